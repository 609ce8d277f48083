"""Magnitudes by the IASPEI standard: M_L from a Wood-Anderson, and Ms_20 from a WWSSN long-period.

A trace is read as an observer does: its largest swing, with that swing's period and time.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.signal import resample_poly

from twinstrip.arrays import Array, ComplexArray
from twinstrip.files.excitations.record import EARTH_RADIUS, along_the_ground
from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.horizontals import named_vertical
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.solvers.peaks import vertex
from twinstrip.units import show

# With this many samples in a period, a parabola finds a peak's height to 0.01%.
_SAMPLES_PER_PERIOD = 32
_MOST_UPSAMPLING = 16


class Swing(NamedTuple):
    """From a peak to the next trough, or the reverse, across the zero line.

    ``amplitude`` is half its height, and ``period`` twice its duration. ``time`` is its middle,
    counted from the first sample.
    """

    amplitude: float
    period: float
    time: float


def largest_swing(
    values: Array, dt: float, shortest: float = 0.0, longest: float = math.inf
) -> Swing | None:
    """The largest swing whose period is within two limits, or None if the trace has none.

    The trace is taken as band-limited between its samples, and as centred on zero.
    """
    factor = math.ceil(_SAMPLES_PER_PERIOD * dt / shortest) if shortest else 1
    if (factor := min(factor, _MOST_UPSAMPLING)) > 1:
        values, dt = resample_poly(values, factor, 1, window=("kaiser", 9.0)), dt / factor
    places, heights = _extremes(values)
    amplitudes, periods = (heights[1:] + heights[:-1]) / 2, 2 * dt * np.diff(places)
    # A wave of just the limiting period must not be lost to the error of reading it.
    (within,) = np.nonzero((periods >= 0.999 * shortest) & (periods <= 1.001 * longest))
    if not len(within):
        return None
    best = within[np.argmax(amplitudes[within])]
    time = dt * (places[best] + places[best + 1]) / 2
    return Swing(float(amplitudes[best]), float(periods[best]), float(time))


def _extremes(values: Array) -> tuple[Array, Array]:
    """The place, in samples, and the size of the extreme between each two zero crossings."""
    crossings = np.flatnonzero(np.diff(values > 0)) + 1
    if len(crossings) < 2:
        return np.empty(0), np.empty(0)
    sizes = np.abs(values[crossings[0] : crossings[-1]])
    starts = crossings[:-1] - crossings[0]
    (tops,) = np.nonzero(sizes == np.repeat(np.maximum.reduceat(sizes, starts), np.diff(crossings)))
    tops = tops[np.searchsorted(tops, starts)] + crossings[0]
    shift, heights = vertex(values[tops - 1], values[tops], values[tops + 1])
    return tops + shift, np.abs(heights)


ML_FARTHEST = 1e6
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
    check = at_most("magnitude_distance", distance, ML_FARTHEST, "m", fact, remedy, "warn")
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


MS_PERIODS, MS_NEAREST, MS_FARTHEST = (18.0, 22.0), 20.0, 160.0
# Assumed: a swing below this share of the trace's largest may be noise, or another wave's tail.
_LEAST_SHARE = 0.1
# Assumed: a response within this share of a known shape, over these periods, is that instrument's.
_ALIKE, _COMPARED_AT = 0.15, np.geomspace(5, 100, 14)
# Hagiwara's Ts, hs, Tg, hg and σ². First IASPEI's standard, then Albuquerque's nominal 30-100,
# then Chandra's (1970) 15-100 and 30-100 at peak magnifications of 1500, 3000 and 6000.
_LONG_PERIODS = (
    (15, 0.9647, 98.07, 1.0301, 0.0324),
    (30, 1.96, 98.1, 0.95, 0.0392),
    *((15, 0.93, 100, 1, coupling) for coupling in (0.047, 0.204, 0.805)),
    *((30, 1.5, 100, 1, coupling) for coupling in (0.044, 0.195, 0.767)),
)


def is_wwssn_long_period(model: Instrument) -> bool:
    return any(_has_shape(model, constants) for constants in _LONG_PERIODS)


def surface_magnitude(
    model: Instrument, trace: Array, ground: GroundMotion, degrees: float
) -> Outcome:
    swing = largest_swing(trace, ground.dt, *MS_PERIODS)
    gain = float(_magnification(model, np.array([swing.period]))[0]) if swing else 1.0
    outcome = from_swing(swing, gain, float(np.abs(trace).max()), ground, degrees)
    notes = [
        "Ms_20 is from this one station, and is meant for shallow earthquakes. The depth is not "
        "checked, nor whether the swing that was read is a surface wave."
    ]
    if not _has_shape(model, _LONG_PERIODS[0]):
        notes.append("Ms_20's standard response is the 15-100, which may pick another swing.")
    return outcome + Outcome(notes=tuple(notes) if swing else ())


def from_swing(
    swing: Swing | None, gain: float, peak: float, ground: GroundMotion, degrees: float
) -> Outcome:
    """Ms_20 = log(A/T) + 1.66 log Δ + 0.3, with the ground's A in nm, T in s and Δ in degrees.

    ``gain`` is the magnification at the swing's period, and ``peak`` the whole trace's.
    """
    checks = (_distance(degrees), _component(ground))
    if swing is None:
        fact = "The trace has no swing with a period of 18 to 22 s."
        remedy = "Give a record that holds the surface waves."
        wave = at_least("ms_wave", 0, _LEAST_SHARE, "share", fact, remedy, "warn")
        return Outcome(checks=(*checks, wave), notes=(f"No Ms_20 is given. {fact}",))
    amplitude = swing.amplitude / gain
    share = swing.amplitude / max(peak, swing.amplitude)
    fact = (
        f"The largest swing of 18 to 22 s, at {show(swing.time, 's')}, is "
        f"{show(share, 'share', 3)} of the trace's peak."
    )
    remedy = "It may be noise: look at the trace, and choose the surface waves with a window."
    wave = at_least("ms_wave", share, _LEAST_SHARE, "share", fact, remedy, "warn")
    magnitude = math.log10(amplitude * 1e9 / swing.period) + 1.66 * math.log10(degrees) + 0.3
    results = {
        "ms_20": magnitude,
        "ms_20_amplitude_m": amplitude,
        "ms_20_period_s": swing.period,
        "ms_20_time_s": swing.time,
    }
    return Outcome(results, (*checks, wave))


def _magnification(model: Instrument, periods: Array) -> Array:
    return np.abs(model.response(1 / periods, "displacement"))


def standard_response(frequencies: Array) -> ComplexArray:
    """Of IASPEI's WWSSN long-period to ground displacement, at no particular gain."""
    return _shape(frequencies, _LONG_PERIODS[0])


def _shape(frequencies: Array, constants: tuple[float, ...]) -> ComplexArray:
    ts, hs, tg, hg, coupling = constants
    s, ws, wg = 1j * math.tau * frequencies, math.tau / ts, math.tau / tg
    uncoupled = (s**2 + 2 * hs * ws * s + ws**2) * (s**2 + 2 * hg * wg * s + wg**2)
    return s**3 / (uncoupled - 4 * hs * hg * ws * wg * coupling * s**2)


def _has_shape(model: Instrument, constants: tuple[float, ...]) -> bool:
    shape = np.abs(_shape(1 / _COMPARED_AT, constants))
    ratios = _magnification(model, _COMPARED_AT) / shape
    return bool(np.ptp(ratios) < _ALIKE * (ratios.max() + ratios.min()))


def _distance(degrees: float) -> Check:
    fact = f"The epicentre is {show(degrees, 'deg')} away."
    remedy = "Ms_20 is defined only from 20 to 160 deg."
    if degrees < 90:
        check = at_least("ms_distance", degrees, MS_NEAREST, "deg", fact, remedy, "warn")
    else:
        check = at_most("ms_distance", degrees, MS_FARTHEST, "deg", fact, remedy, "warn")
    return check.regardless_of(Assumption.TRUE_RECORD)


def _component(ground: GroundMotion) -> Check:
    vertical = named_vertical(ground)
    fact = f"{ground.name} is a {'vertical' if vertical else 'horizontal'} component."
    remedy = "Ms_20 is defined on the vertical: choose that channel."
    check = at_least("ms_component", vertical, 1, "", fact, remedy, "warn")
    if vertical or ground.azimuth is not None:
        return check.regardless_of(Assumption.TRUE_RECORD)
    return check.unjudged(
        f"{ground.name} is not known to be vertical, and Ms_20 holds only if it is."
    )
