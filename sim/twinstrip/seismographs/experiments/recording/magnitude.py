"""The magnitude that an instrument gives, and M_L from a Wood-Anderson by the IASPEI standard."""

import math

from twinstrip.files.excitations.record import EARTH_RADIUS, along_the_ground
from twinstrip.outcomes.checks import Assumption, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.seismographs.experiments.recording.surface_magnitude import (
    is_wwssn_long_period,
    surface_magnitude,
)
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.units import show

FARTHEST = 1e6
# Assumed: magnitudes are quoted to a tenth.
_LARGEST_LOSS = 0.05


def magnitudes(
    model: Instrument, run: Outcome, ground: GroundMotion, distance: tuple[float, str]
) -> Outcome:
    """``distance`` is an SI value with its dimension: a length or an angle."""
    metres = along_the_ground(distance)
    if model.is_wood_anderson and run.results.get("peak_pen_m"):
        note = (
            "A distance in degrees leaves out the depth. Give the hypocentre's in km to count it."
        )
        notes = (note,) if distance[1] == "angle" else ()
        return _of_the_pen(model, run.results, metres) + Outcome(notes=notes)
    if is_wwssn_long_period(model):
        trace = run.columns[model.output.column]
        return surface_magnitude(model, trace, ground, math.degrees(metres / EARTH_RADIUS))
    note = (
        "No magnitude is given: it needs a Wood-Anderson's trace that moves, or the response of a "
        "WWSSN long-period."
    )
    return Outcome(notes=(note,))


def local_magnitude(amplitude: float, distance: float) -> Outcome:
    """M_L = log A + 1.11 log R + 0.00189 R − 2.09, with A in nm at V = 1 and R in km."""
    kilometres = distance / 1e3
    magnitude = math.log10(amplitude * 1e9) + 1.11 * math.log10(kilometres)
    magnitude += 0.00189 * kilometres - 2.09
    fact = f"The hypocentre is {show(distance, 'm')} away."
    remedy = "Local magnitude is not defined so far out."
    check = at_most("magnitude_distance", distance, FARTHEST, "m", fact, remedy, "warn")
    note = "The magnitude is from this one component, with southern California's attenuation."
    return Outcome(
        {"local_magnitude": magnitude},
        (check.regardless_of(Assumption.TRUE_RECORD),),
        notes=(note,),
    )


def _of_the_pen(model: Instrument, results: dict[str, float], distance: float) -> Outcome:
    peak = results["peak_pen_m"]
    outcome = local_magnitude(peak / model.magnification, distance)
    magnitude = outcome.results["local_magnitude"]
    if ideal_peak := results.get("peak_linear_pen_m"):
        outcome += _against_an_ideal_pen(magnitude, ideal_peak / peak, peak >= model.travel)
    return outcome


def _against_an_ideal_pen(magnitude: float, ratio: float, clipped: bool) -> Outcome:
    loss = math.log10(ratio)
    fact = (
        f"This pen gives a magnitude of {magnitude:.2f}, and an ideal one {magnitude + loss:.2f}."
    )
    cause = "It hit its stops" if clipped else "Friction held it back"
    remedy = f"{cause}, so the magnitude is only a lower bound."
    limit = 0.0 if clipped else _LARGEST_LOSS
    check = at_most("magnitude_loss", loss, limit, "", fact, remedy, "warn")
    notes = () if check.status == "pass" else (f"The magnitude {magnitude:.2f} is a lower bound.",)
    return Outcome({"linear_local_magnitude": magnitude + loss}, (check,), notes=notes)
