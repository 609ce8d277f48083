"""Checks on any seismograph that need no run: what happens inside the band."""

import math
from dataclasses import replace

import numpy as np

from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.response.band import Band, gains_over
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.units import show

# With more damping than this, a mode's peak is under 16% and hardly a resonance.
_RESONANT_DAMPING = 0.5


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
