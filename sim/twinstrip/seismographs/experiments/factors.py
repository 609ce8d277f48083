"""Excitation ``factors``: the paper's magnification factors a, b and c against f/f0."""

from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Columns, Outcome, View, ready
from twinstrip.seismographs.experiments.describe import describe
from twinstrip.seismographs.files.excitations import Factors
from twinstrip.seismographs.files.twin_strip import TwinStripScenario
from twinstrip.seismographs.mechanics.elastic import ElasticTwinStrip
from twinstrip.seismographs.mechanics.twin_strip import magnification_factors

_NOT_ELASTIC = (
    "The factors are the paper's, for strips that neither stretch nor have mass. The Bode plot and "
    "the checks are those of the elastic strips."
)


@dataclass(frozen=True, eq=False)
class FactorCurves(View):
    """For each factor, its curves by the value of the ratio that is varied."""

    figure = "seismographs.figures.strips:draw_factors"
    caption = "Magnification over its nominal value, well above f*. A perfect magnifier gives 1."

    ratio: Array
    curves: dict[str, dict[float, Array]]
    mass_ratio: float

    def table(self) -> Columns:
        varied = {"a": "offset_ratio", "b": "mass_ratio", "c": "offset_ratio"}
        return {"frequency_ratio": self.ratio} | {
            f"{factor}_at_{varied[factor]}_{value:g}": curve
            for factor, family in self.curves.items()
            for value, curve in family.items()
        }


def run(scenario: TwinStripScenario[Factors]) -> Outcome:
    model = scenario.model.mechanics
    excitation = scenario.excitation
    length_ratio = model.pen.length / model.strips.length
    offsets = excitation.offset_ratios or (2 * model.pen.offset / model.strips.length,)
    masses = excitation.mass_ratios or (model.mass_ratio,)
    mass_ratio = excitation.mass_ratio or model.mass_ratio
    # Mid-points of the steps, so that no round mass ratio puts its pole on the grid.
    ratio = (np.arange(1500) + 0.5) / 1000

    def factors(mass: float, offset: float) -> tuple[Array, Array, Array]:
        # 2r/l = −1 is L = 0, which leaves no choice of M0/Me.
        return magnification_factors(ratio, 1.0 if offset == -1 else mass, offset, length_ratio)

    curves = {
        "b": {mass: factors(mass, 0.0)[1] for mass in masses},
        "a": {offset: factors(mass_ratio, offset)[0] for offset in offsets},
        "c": {offset: factors(mass_ratio, offset)[2] for offset in offsets},
    }
    view = FactorCurves(ratio, curves, mass_ratio)
    notes = (_NOT_ELASTIC,) if isinstance(model, ElasticTwinStrip) else ()
    return Outcome(views={"factors": ready(view)}, notes=notes) + describe(
        scenario.model, scenario.limits
    )
