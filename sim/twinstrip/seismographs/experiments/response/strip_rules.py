"""The twin strips' checks that need no run: the paper's design rules, and the cross axis.

One more is how far strips that stretch and have mass depart from the paper's, within a band.
"""

import math
from dataclasses import replace

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.response.rules import (
    WORKING_SHARE,
    Band,
    gains_over,
    over_nominal,
    unless_asked,
)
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

# Away from its resonances the departure is smooth, so a few frequencies find its peak.
_SPREAD = np.linspace(0, 1, 12)
_ABOUT_A_MODE = (-1.0, -0.5, 0.0, 0.5, 1.0)
_REMEDY = (
    "Widen strips.spacing, shorten the strips or lessen pen.inertia; or set strips.elastic = true "
    "to simulate it."
)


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


def with_stretch(
    model: TwinStrip, limits: SeismographLimits, band: Band | None, outcome: Outcome
) -> Outcome:
    """The band's checks and ``strip_stretch``. They cannot pass where elastic strips would not."""

    def judge(share: float, fact: str) -> Check:
        return at_most("strip_stretch", share, limits.tolerance, "share", fact, _REMEDY, "warn")

    if isinstance(model, ElasticTwinStrip):
        reason = "The strips are elastic, so their stretch is simulated."
        return outcome + Outcome(checks=(judge(0, "").unjudged(reason),))
    # Further beam modes would slow every case of a sweep, and lie far above any band.
    elastic = ElasticTwinStrip.like(model, beam_modes=1)
    if not elastic.is_stable:
        fact = "Strips that stretch could not hold this inverted pendulum up."
        remedy = "Stiffen the main spring, shorten the period, or widen strips.spacing."
        return outcome + Outcome(
            checks=(replace(judge(1, ""), status="warn", message=f"{fact} {remedy}"),)
        )
    if band is None:
        reason = "There is no usable band. Give checks.band to have it judged."
        return outcome + Outcome(checks=(judge(0, "").unjudged(reason),))
    grid = _grid(model, elastic, band)
    ours, papers = _gain(elastic, grid), _gain(model, grid)
    closer = np.append(_about_its_peak(grid, ours / papers), _about_its_peak(grid, ours))
    if len(closer):
        grid = np.append(grid, closer)
        ours, papers = (
            np.append(ours, _gain(elastic, closer)),
            np.append(papers, _gain(model, closer)),
        )
    departures = np.abs(ours / papers - 1)
    worst = np.argmax(departures)
    stretch = judge(
        departures[worst],
        f"Strips that stretch would change the response by up to "
        f"{show(departures[worst], 'share', 3)} within the band, at {show(grid[worst], 'Hz')}.",
    )
    error = float(np.abs(ours - 1).max())
    checks = (_allowing_for(error, check) for check in outcome.checks)
    results = outcome.results | {"strip_stretch_share": stretch.value}
    return replace(
        outcome, results=results, checks=(*checks, stretch.testing(Assumption.UNSTRETCHED_STRIPS))
    )


def _allowing_for(error: float, check: Check) -> Check:
    """``error`` is how far the elastic strips' response strays from flat."""
    if check.name == "band_flatness" and error > max(check.value, check.limit):
        fact = f"{check.message} With strips that stretch it strays by {show(error, 'share')}."
        return replace(check, status="warn", value=error, message=fact)
    return check


def _grid(model: TwinStrip, elastic: ElasticTwinStrip, band: Band) -> Array:
    high = band[1] if math.isfinite(band[1]) else 2 * max(band[0], elastic.modes[-1].frequency)
    low = band[0] or min(model.frequency, high) / 30
    near = [
        mode.frequency * (1 + max(mode.damping, 1e-6) * side)
        for mode in (*elastic.modes, *model.modes)
        for side in _ABOUT_A_MODE
    ]
    grid = [*(low * (high / low) ** _SPREAD[:-1]).tolist(), high, *near]
    # The nudge keeps it off an undamped pole.
    return np.array(sorted(f for f in grid if low <= f <= high)) * (1 + 1e-9)


def _about_its_peak(grid: Array, ratio: Array) -> Array:
    """More frequencies where a ratio is furthest from one, unless that is at an end of the band."""
    at = int(np.argmax(np.abs(ratio - 1)))
    if at in (0, len(grid) - 1):
        return grid[:0]
    return grid[at - 1] + (grid[at + 1] - grid[at - 1]) * _SPREAD[1:-1]


def _gain(model: TwinStrip, frequencies: Array) -> Array:
    """The pen's response along the axis over its nominal sensitivity, and no other response."""
    linear = model.equations
    pen = linear.steady(frequencies, linear.outputs["pen"][None], linear.loads["ground_x"][None])
    return np.abs(pen[0, 0]) * over_nominal(model, frequencies)
