"""The twin strips' checks that need no run: the paper's design rules, and the cross axis."""

import numpy as np

from twinstrip.outcomes.checks import Assumption, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.response.band import WORKING_SHARE, Band, gains_over
from twinstrip.seismographs.experiments.response.rules import unless_asked
from twinstrip.seismographs.experiments.response.strip_stretch import with_stretch
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.elastic import ElasticTwinStrip
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show

_MAX_SLENDERNESS = 5
# The paper says "several times" and "in the vicinity". These numbers are assumed.
_MIN_FREQUENCY_RATIO = 3
_MAX_PIVOT_SHARE = 0.5
# A smaller share is rounding error.
_NIL = 1e-12


def design_rules(model: TwinStrip) -> Outcome:
    strips, distance = model.strips, abs(model.pivot_distance)
    checks = [
        at_most(
            "strip_slenderness",
            strips.slenderness,
            _MAX_SLENDERNESS,
            "",
            f"The strips are {show(strips.slenderness)} times as long as they are apart.",
            "They may resonate below f₀, which this model leaves out. Shorten strips.length or "
            "widen strips.spacing.",
            "warn",
        ),
        at_most(
            "pen_balance",
            distance,
            _MAX_PIVOT_SHARE * strips.length,
            "m",
            f"The pen's centre of gravity is {show(distance, 'm')} from its pivot.",
            f"Counterweight it towards pen.offset = {show(-strips.length / 2, 'm')}; for a bar, "
            "use pen.bar.tail or pen.bar.counterweight.",
            "warn",
        ),
    ]
    if isinstance(model, ElasticTwinStrip):
        checks[0] = checks[0].unjudged(
            "The resonances that this rule guards against are in the model of elastic strips."
        )
    if model.measures == "acceleration":
        ratio = model.strip_frequency / model.frequency
        fact = f"The strips' f₀ is {show(ratio)} times the pendulum's f*."
        remedy = "Thicken or shorten the strips, or lighten the pen."
        checks.append(at_least("frequency_ratio", ratio, _MIN_FREQUENCY_RATIO, "", fact, remedy))
    return Outcome(checks=tuple(checks))


def with_band_rules(
    model: TwinStrip, limits: SeismographLimits, usable: Band | None, outcome: Outcome
) -> Outcome:
    """The checks on any seismograph's band, which ``outcome`` holds, and those of the strips."""
    band = limits.band or usable
    outcome = with_stretch(model, limits, band, outcome)
    if band is None:
        return outcome
    high, limit = band[1], WORKING_SHARE * model.strip_frequency
    fact = f"The band ends at {show(high / model.strip_frequency, digits=3)} of the strips' f₀."
    remedy = "Work below 0.9 f₀: thicken or shorten the strips, or lighten the pen."
    below = at_most("band_below_strips", high, limit, "Hz", fact, remedy)
    elastic = isinstance(model, ElasticTwinStrip)
    if high > (model.highest_frequency if elastic else model.strip_frequency):
        below = below.testing(Assumption.BAND_BELOW_STRIPS)
    outcome += Outcome(checks=(unless_asked(below, limits),))
    grid, gains = gains_over(model, band)
    across = gains["pen", "ground_y"]
    share, where = across.max(), grid[np.argmax(across)]
    fact = (
        f"Motion across the axis writes up to {show(share, 'share')} as much as motion "
        f"along it, at {show(where, 'Hz')}."
    )
    remedy = "Bring the pen's centre of gravity to its pivot, raise f₀, or narrow the band."
    check = at_most("cross_axis", share, limits.cross_axis, "share", fact, remedy, "warn")
    if share < _NIL:
        check = check.unjudged(
            "A mirror that is balanced exactly writes nothing of motion across the axis. Give "
            "pen.offset the error that a real one may have."
        )
    angle_share = gains["angle", "ground_y"].max() * model.arm
    results = {"cross_axis_share": share, "cross_axis_angle_share": angle_share}
    return outcome + Outcome(results, (check.resting_on(Assumption.BAND_BELOW_STRIPS),))
