"""What bearings' tables leave unknown: beyond their ends, and between their rows."""

import math
from dataclasses import replace

import numpy as np

from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.flexible import loads, stability
from twinstrip.rotors.experiments.flexible.analysis import FlexibleAnalysis
from twinstrip.rotors.experiments.resonance import HARMLESS, SHARPEST, Peak, required_margin
from twinstrip.units import show

# Assumed: changes in a speed, and in an orbit or a damping, that could sway an engineer.
_SPEED_CHANGE, _SIZE_CHANGE = 0.05, 0.15
# The results that are compared, with their names in a sentence, their units and their limits.
_COMPARED = {
    "onset_speed_rad_s": ("the onset of instability", "rad/s", _SPEED_CHANGE),
    "steady_peak_speed_rad_s": ("the speed of the highest peak", "rad/s", _SPEED_CHANGE),
    "steady_peak_orbit_m": ("the highest peak", "m", _SIZE_CHANGE),
    "steady_orbit_m": ("the steady orbit", "m", _SIZE_CHANGE),
    "least_log_decrement": ("the least log decrement", "", _SIZE_CHANGE),
}


def assess(analysis: FlexibleAnalysis, found: Outcome) -> Outcome:
    """``found`` has the analysis's stability and steady whirl."""
    if math.isinf(analysis.rotor.table_speeds[1]):
        return Outcome()
    between = _between_rows(analysis, found).testing(Assumption.FINE_BEARING_TABLES)
    return Outcome(checks=(*_reach(analysis), between))


def _reach(analysis: FlexibleAnalysis) -> list[Check]:
    """A critical speed just outside the tables would break a margin unseen."""
    low, high = analysis.rotor.table_speeds
    if not (ranges := list(analysis.operating_ranges.values())):
        return []
    slowest, fastest = np.min(ranges), np.max(ranges)
    sides = {"below": 1 - low / slowest if low else 1.0, "above": high / (fastest or high) - 1}
    checks = [
        at_least(
            "bearing_tables",
            reach,
            required_margin(SHARPEST, below=side == "below"),
            "share",
            f"The bearings' tables reach {show(reach, 'share', 3)} {side} the running speeds.",
            "A critical speed just beyond them would be too close, and unseen. Extend the tables.",
            "warn",
        )
        for side, reach in sides.items()
    ]
    return [max(checks, key=lambda check: check.excess).resting_on(Assumption.ROTOR_MODEL)]


def _between_rows(analysis: FlexibleAnalysis, found: Outcome) -> Check:
    """The same rotor with a spline through the rows, which fits them just as well."""
    bearings = tuple(bearing.interpolated("spline") for bearing in analysis.rotor.bearings)
    if bearings == analysis.rotor.bearings:
        blank = at_most("bearing_interpolation", 0.0, _SIZE_CHANGE, "share", "", "")
        return blank.unjudged("The bearings' tables are taken as straight between their rows.")
    other = FlexibleAnalysis(replace(analysis.rotor, bearings=bearings), analysis.run)
    again = (stability.assess(other) + loads.steady_whirl(other)).results
    pairs = [
        (*_COMPARED[name], found.results[name], again[name])
        for name in _COMPARED
        if name in found.results and name in again
    ]
    if other.criticals:
        speeds = np.array([critical.speed for critical in other.criticals])
        pairs += [
            ("a critical speed", "rad/s", _SPEED_CHANGE, own, speeds[np.abs(speeds - own).argmin()])
            for own in (peak.critical for peak in analysis.peaks if _may_matter(analysis, peak))
        ]
    changes = [
        (
            abs(theirs - ours) / (max(abs(ours), abs(theirs)) or 1.0),
            limit,
            f"{what} would be {show(theirs, unit)}, and not {show(ours, unit)}",
        )
        for what, unit, limit, ours, theirs in pairs
    ]
    if bool(other.bands) != bool(analysis.bands):
        would = "would" if other.bands else "would not"
        changes.append((1.0, _SPEED_CHANGE, f"the rotor {would} become unstable"))
    change, limit, effect = max(
        changes, key=lambda c: c[0] / c[1], default=(0.0, _SIZE_CHANGE, "no result would change")
    )
    fact = f"With a spline through the rows of the bearings' tables, {effect}."
    remedy = "The answer depends on how the rows are joined. Give more rows, closer together."
    return at_most("bearing_interpolation", change, limit, "share", fact, remedy, "warn")


def _may_matter(analysis: FlexibleAnalysis, peak: Peak) -> bool:
    """A well damped peak needs no margin, and its speed is ill defined."""
    return peak.amplification > HARMLESS and peak.critical <= analysis.shown[1]
