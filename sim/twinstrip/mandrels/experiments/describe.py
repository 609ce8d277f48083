"""A mandrel's stiffness, and what it does at one load."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.limits import Limits
from twinstrip.mandrels.experiments import checks
from twinstrip.mandrels.files.mandrel import LoadedMandrel
from twinstrip.mandrels.mechanics import grip
from twinstrip.mandrels.mechanics.model import Mandrel
from twinstrip.mandrels.mechanics.sleeve import Chain
from twinstrip.outcomes.outcome import Chart, Outcome, View
from twinstrip.units import show

_EMPIRICAL = (
    "The gripping force follows Knight's empirical formula, which is confirmed in trend only. "
    "It is capped at what the wedge can give."
)
# Knight compared his sleeves at this radial expansion.
_TYPICAL_EXPANSION = 127e-6


@dataclass(frozen=True, eq=False)
class Hysteresis(View):
    figure = "mandrels.figures.hysteresis"
    caption = (
        "Expansion and grip against axial load. On unloading, friction first holds the sleeve."
    )

    load: Array
    signals: dict[str, Array]

    def charts(self) -> tuple[Chart, ...]:
        shown = {"expansion": "m", "grip": "N"}
        return tuple(
            Chart(
                ("Axial load", "N"),
                (name.capitalize(), unit),
                {"": (self.load, self.signals[name])},
            )
            for name, unit in shown.items()
            if name in self.signals
        )


def describe(loaded: LoadedMandrel, limits: Limits) -> Outcome:
    """With an actuator that sets the load, also what that load does."""
    model, outcome = loaded.mechanics, constants(loaded)
    if isinstance(model, Mandrel) and model.actuator_load:
        outcome += Outcome({"actuator_load_n": model.actuator_load})
        outcome += at_load(model, limits, model.actuator_load)
    return outcome + Outcome(views={"hysteresis": partial(_typical_cycle, model)})


def respond(model: Mandrel | Chain, load: Array) -> dict[str, Array]:
    return (
        model.respond(load)
        if isinstance(model, Mandrel)
        else {"expansion": load * model.compliance}
    )


def _typical_cycle(model: Mandrel | Chain) -> Hysteresis:
    top = _TYPICAL_EXPANSION / model.system().D.item()
    if isinstance(model, Mandrel) and model.fit:
        top = model.actuator_load or max(top, 3 * model.axial_stiffness * model.fit.clearance)
    load = top * (1 - np.abs(np.linspace(-1, 1, 401)))
    return Hysteresis(load, respond(model, load))


def constants(loaded: LoadedMandrel) -> Outcome:
    model = loaded.mechanics
    chain = model.chain if isinstance(model, Mandrel) else model
    results = {
        "compliance_m_per_n": chain.compliance,
        "first_hypothesis_compliance_m_per_n": chain.beam_compliance,
        "end_section_share": chain.end_compliance / chain.compliance,
        "beam_inertia_m4": chain.beam_inertia,
    }
    if not isinstance(model, Mandrel):
        return Outcome(results)
    rigid_ends = chain.compliance / chain.beam_compliance
    results = {
        "axial_stiffness_n_per_m": model.axial_stiffness,
        "first_hypothesis_stiffness_n_per_m": model.axial_stiffness * rigid_ends,
        "radial_stiffness_n_per_m": model.radial_stiffness,
        "end_section_share": results["end_section_share"],
        "beam_inertia_m4": chain.beam_inertia,
        "end_length_m": chain.end_length,
    }
    if model.fit:
        results["closing_load_n"] = model.axial_stiffness * model.fit.clearance
        results |= _actuation(model, results["closing_load_n"], "closing_")
    if locking := grip.locking_up(model.diameter, chain.length, chain.beams // 2):
        results["locking_exponent"] = locking.exponent
        if locking.pressure:
            results["locking_pressure_at_1kn_pa"] = locking.pressure
    return Outcome(results, (checks.self_locking(model),))


def _actuation(model: Mandrel, load: float, prefix: str) -> dict[str, float]:
    results = {}
    if model.nut:
        results[f"{prefix}nut_torque_n_m"] = model.nut.torque_for(load)
    if model.cylinder:
        results[f"{prefix}cylinder_bore_m"] = model.cylinder.bore_for(load)
    return results


def at_load(model: Mandrel, limits: Limits, load: float) -> Outcome:
    """Results and checks once the load has risen to this."""
    state = {name: float(values[0]) for name, values in model.respond(np.array([load])).items()}
    results = {
        "peak_expansion_m": state["expansion"],
        "peak_bending_stress_pa": state["stress"],
        "peak_end_stress_pa": state["end_stress"],
    }
    stresses = checks.yielding(model, limits, state["stress"], state["end_stress"])
    outcome = Outcome(results | _actuation(model, load, ""), tuple(stresses))
    if model.fit is None:
        return outcome
    verdicts = [checks.clearance_closed(model, load)]
    if state["grip"]:
        verdicts.append(checks.grip_formula_range(model, load))
    slip, cutting = state["slip_torque"], model.fit.cutting_torque
    fact = f"At {show(load, 'N')} it slips at {show(slip, 'N·m')} against {show(cutting, 'N·m')}."
    margin = slip / cutting if cutting else checks.BOUNDLESS_MARGIN
    remedy = "Raise the load, or cut more lightly."
    verdicts.append(checks.slip_margin(model, limits, load, margin, fact, remedy))
    results = {
        "peak_grip_n": state["grip"],
        "peak_contact_pressure_pa": state["pressure"],
        "peak_slip_torque_n_m": slip,
    }
    return outcome + Outcome(results, tuple(verdicts), notes=(_EMPIRICAL,))
