"""Excitation ``statics``: the strips bent slowly, exactly and by the paper's approximations."""

from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import at_most
from twinstrip.outcomes.outcome import Chart, Columns, Outcome, View, ready
from twinstrip.outcomes.views import PlainTable
from twinstrip.seismographs.experiments.describe import describe, strip_stress
from twinstrip.seismographs.files.excitations import Statics
from twinstrip.seismographs.files.twin_strip import TwinStripScenario
from twinstrip.seismographs.mechanics import elastica
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show, split_name


class Bending(PlainTable):
    figure = "seismographs.figures.strips:draw_bending"
    caption = "The strips' restoring force, and how far the pen strays from proportion."

    def charts(self) -> tuple[Chart, ...]:
        (first, x), *others = self.columns.items()

        def axis(column: str) -> tuple[str, str]:
            name, unit = split_name(column)
            return name.replace("_", " ").capitalize(), unit

        return tuple(Chart(axis(first), axis(name), {"": (x, y)}) for name, y in others[:3])


@dataclass(frozen=True, eq=False)
class Coefficients(View):
    """For each theory, α, β and γ against l/D."""

    figure = "seismographs.figures.strips:draw_coefficients"
    caption = "P = P₁(1 + αθ²), Q = P₁θβ and M = (EIθ/l)(1 + γθ), after the paper's Figs. 2 to 4."

    slenderness: Array
    theories: dict[str, tuple[Array, ...]]

    def table(self) -> Columns:
        return {"slenderness": self.slenderness} | {
            f"{name}_{theory}": values
            for theory, three in self.theories.items()
            for name, values in zip(("alpha", "beta", "gamma"), three, strict=True)
        }


def _coefficients() -> Coefficients:
    n, angle = np.geomspace(0.7, 14, 40), 2e-3
    bent = [elastica.bend(value, np.array([angle])) for value in n]
    force, shear, moment = (
        np.ravel([getattr(b, k) for b in bent]) for k in ("force", "shear", "moment")
    )
    first = 2 * n * angle
    exact = ((force / first - 1) / angle**2, shear / first / angle, (moment / angle - 1) / angle)
    theories = {"exact": exact, "first": elastica.first_approximation(n)}
    return Coefficients(n, theories | {"second": elastica.second_approximation(n)})


def run(scenario: TwinStripScenario[Statics]) -> Outcome:
    model = scenario.model.mechanics
    excitation = scenario.excitation
    strips, n = model.strips, model.strips.slenderness
    largest = model.largest_angle
    if excitation.angle and excitation.angle > largest:
        what = "strips and their flat paper" if model.pen.on_flat_paper else "strips"
        raise scenario.error(
            "excitation.angle", f"these {what} are solved up to {largest:.3g} rad only. Reduce it."
        )
    angle = np.linspace(0, excitation.angle or min(0.3, largest), 61)[1:]
    bent, newtons = elastica.bend(n, angle), strips.rigidity / strips.length**2
    linear, pen = 2 * n * angle * newtons, model.bent_trace(bent)
    # Elastic strips stretch in proportion to their force.
    shift = bent.shift + model.give * bent.force / (2 * n**2)
    error = pen / (model.arm * shift * n) * (1 + model.give) - 1
    # The second approximation has a pole, past which it means nothing.
    sound = np.where((n * angle) ** 2 < 11, angle, np.nan)
    columns = {
        "angle_rad": angle,
        "mass_m": shift * strips.length,
        "pen_m": pen,
        "force_N": bent.force * newtons,
        "linear_force_N": linear,
        "first_approximation_N": linear * (1 + elastica.first_approximation(n)[0] * angle**2),
        "second_approximation_N": linear
        * (1 + elastica.second_approximation(n, sound)[0] * angle**2),
        "linearity_error_share": error,
        "stress_pa": strips.stress(bent),
    }
    results = {f"peak_{name}": columns[name][-1] for name in ("pen_m", "angle_rad", "stress_pa")}
    results |= {
        "restoring_force_n": columns["force_N"][-1],
        "linearity_error_share": abs(error[-1]),
    }
    # Flat paper and the strips err in opposite ways, so the worst need not be at the end.
    worst = np.argmax(np.abs(error))
    strays = error[worst]
    fact = (
        f"At {show(pen[worst], 'm')} the pen strays from proportion by {show(strays, 'share', 3)}."
    )
    remedy = "Swing less, or widen strips.spacing."
    straight = at_most(
        "linearity", abs(strays), scenario.limits.linearity, "share", fact, remedy, "warn"
    )
    outcome = Outcome(
        results,
        (straight,),
        views={"statics": ready(Bending(columns)), "coefficients": _coefficients},
    ) + _loaded(model, excitation, angle[-1])
    if strips.strength is None:
        outcome += Outcome(
            notes=("No safe swing is given: it needs strips.strength or a material.",)
        )
    return (
        outcome
        + strip_stress(model, scenario.limits, angle[-1])
        + describe(scenario.model, scenario.limits)
    )


def _loaded(model: TwinStrip, loads: Statics, angle: float) -> Outcome:
    if not (loads.axial_load or loads.side_load or loads.couple):
        return Outcome()
    length, newtons = model.strips.length, model.strips.rigidity / model.strips.length**2
    given = loads.axial_load / newtons, loads.side_load / newtons, loads.couple / newtons / length
    force, shear, moment, tip = elastica.loaded(model.strips.slenderness, angle, *given)
    results = {
        "loaded_force_n": force * newtons,
        "loaded_shear_n": shear * newtons,
        "loaded_moment_n_m": moment * newtons * length,
        "loaded_tip_m": tip * length,
    }
    note = "Only the loaded results include the loads. They follow the paper's first approximation."
    return Outcome(results, notes=(note,))
