"""The band over which any seismograph's response is flat, and the checks that need no run."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.outcomes.grids import refined_grid
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, Instrument
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show

# The paper's rule: work below this share of the strips' frequency f0.
WORKING_SHARE = 0.9
# This far from its corners, a response is on its asymptote.
_FAR = 1e3
_CLOSER = np.linspace(0, 1, 33)

Band = tuple[float, float]

# With more damping than this, a mode's peak is under 16% and hardly a resonance.
_RESONANT_DAMPING = 0.5


def over_nominal(model: Instrument, frequencies: Array) -> Array:
    """What turns a response to acceleration into one to the measured quantity, over its nominal
    sensitivity."""
    return (math.tau * frequencies) ** (2 - DERIVATIVE[model.measures]) / model.sensitivity


@lru_cache(maxsize=4)
def gains_over(model: Instrument, band: Band) -> tuple[Array, dict[tuple[str, str], Array]]:
    """Frequencies that cover a band, and each response there ``over_nominal``."""
    grid = _band_grid(model, band)
    responses = model.transfer(grid)
    gains = np.abs(list(responses.values())) * over_nominal(model, grid)
    return grid, dict(zip(responses, gains, strict=True))


def _band_grid(model: Instrument, band: Band) -> Array:
    """Frequencies that cover a band, which may reach down to zero or up without end."""
    low = band[0] or min(model.corners[0], band[1]) / _FAR
    high = band[1] if math.isfinite(band[1]) else max(model.corners[1], low) * _FAR
    # The nudge keeps a round frequency off an undamped pole.
    modes = [(mode.frequency, mode.damping) for mode in model.modes]
    return refined_grid(low, high, modes, per_decade=40) * (1 + 1e-13)


@lru_cache(maxsize=16)
def usable_band(model: Instrument, tolerance: float) -> Band | None:
    """The widest band, on the right side of f* and below 0.9 f0, that is flat within tolerance."""
    low, high = model.flat_side
    if isinstance(model, TwinStrip):
        high = min(high, WORKING_SHARE * model.strip_frequency)
    if low >= high:
        return None
    grid = _band_grid(model, (low, high))
    flat = np.concatenate([[False], _error(model, grid) <= tolerance, [False]])
    starts, stops = (flat[1:] != flat[:-1]).nonzero()[0].reshape(-1, 2).T
    if not len(starts):
        return None
    widest = np.argmax(grid[stops - 1] / grid[starts])
    first, last = starts[widest], stops[widest] - 1
    return (
        _edge(model, grid[first], grid[first - 1], tolerance) if first else low,
        _edge(model, grid[last], grid[last + 1], tolerance) if last + 1 < len(grid) else high,
    )


def _error(model: Instrument, frequencies: Array) -> Array:
    along = model.transfer(frequencies)[model.output.name, "ground_x"]
    return np.abs(np.abs(along) * over_nominal(model, frequencies) - 1)


def _edge(model: Instrument, inside: float, outside: float, tolerance: float) -> float:
    grid = inside * (1 - _CLOSER) + outside * _CLOSER
    error = _error(model, grid)
    crossing = max(int(np.argmax(error > tolerance)), 1)
    pair = slice(crossing - 1, crossing + 1)
    return float(np.interp(tolerance, error[pair], grid[pair]))


def resonances(model: Instrument) -> list[float]:
    return [mode.frequency for mode in model.modes if mode.damping < _RESONANT_DAMPING]


def span(band: Band) -> str:
    end = f"to {show(band[1], 'Hz')}" if math.isfinite(band[1]) else "up"
    return f"from {show(band[0], 'Hz')} {end}"


def band_rules(model: Instrument, limits: SeismographLimits, usable: Band | None) -> Outcome:
    """Checks over the band that the user asks for or, if none, over the usable band."""
    band = limits.band or usable
    if band is None:
        message = (
            f"Nowhere is the {model.measures} response flat within "
            f"{show(limits.tolerance, 'share')}. Move its resonances apart, or change the damping. "
            "Give a band to have it checked."
        )
        return Outcome(checks=(Check("usable_band", "warn", 0, 1, message, bound="min"),))
    placed = (*_placement(model, band), _resonance_in_band(model, band))
    if limits.band:
        return Outcome(checks=placed) + _flatness(model, limits, band)
    tolerance = show(limits.tolerance, "share")
    fact = f"The {model.measures} response is flat within {tolerance} {span(band)}."
    exists = Check("usable_band", "pass", 1, 1, fact, bound="min").resting_on(
        Assumption.UNSTRETCHED_STRIPS
    )
    if not model.has_flat_part:
        fact += " That is under a decade, so its gain is stated with a period."
        exists = (
            replace(exists, status="warn", value=0, message=fact)
            if model.flat
            else exists.unjudged(fact)
        )
    return Outcome(checks=(exists, *(unless_asked(check, limits) for check in placed)))


def unless_asked(check: Check, limits: SeismographLimits) -> Check:
    if limits.band or check.status != "pass":
        return check
    return check.unjudged(
        "The usable band is chosen so that this holds. Give checks.band to have it judged."
    )


def _flatness(model: Instrument, limits: SeismographLimits, band: Band) -> Outcome:
    grid, gains = gains_over(model, band)
    errors = np.abs(gains[model.output.name, "ground_x"] - 1)
    error, where = errors.max(), grid[np.argmax(errors)]
    fact = f"The response strays from flat by {show(error, 'share')}, at {show(where, 'Hz')}."
    remedy = "Narrow the band, move the period away from it, or bring the damping nearer 0.65."
    check = at_most("band_flatness", error, limits.tolerance, "share", fact, remedy, "warn")
    return Outcome({"band_error_share": error}, (check.resting_on(Assumption.BAND_BELOW_STRIPS),))


def _placement(model: Instrument, band: Band) -> list[Check]:
    if not isinstance(model, Seismograph):
        return []
    low, high = band
    checks = []
    pendulum = f"the pendulum's f* is {show(model.frequency, 'Hz')}"
    if model.measures == "displacement":
        fact = f"The band starts at {show(low, 'Hz')}; {pendulum}."
        remedy = "Displacement is recorded above f*: lengthen the period or raise the band."
        checks.append(at_least("band_above_pendulum", low, model.frequency, "Hz", fact, remedy))
    elif model.measures == "acceleration":
        fact = f"The band ends at {show(high, 'Hz')}; {pendulum}."
        remedy = "Acceleration is recorded below f*: stiffen the pendulum or lower the band."
        checks.append(at_most("band_below_pendulum", high, model.frequency, "Hz", fact, remedy))
    return checks


def _resonance_in_band(model: Instrument, band: Band) -> Check:
    inside = [f for f in resonances(model) if band[0] <= f <= band[1]]
    listed = " and ".join(show(f, "Hz") for f in inside)
    held = f"a resonance at {listed}" if inside else "no resonance"
    fact = f"The band {span(band)} holds {held}."
    remedy = "Move it out of the band, or damp it to 0.5 or more."
    check = at_most("resonance_in_band", len(inside), 0, "", fact, remedy)
    return check.resting_on(Assumption.BAND_BELOW_STRIPS)
