"""The surface-wave magnitude Ms_20 from a WWSSN long-period trace, by the IASPEI standard."""

import math

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.horizontals import named_vertical
from twinstrip.seismographs.experiments.recording.swings import Swing, largest_swing
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.units import show

PERIODS, NEAREST, FARTHEST = (18.0, 22.0), 20.0, 160.0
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
    swing = largest_swing(trace, ground.dt, *PERIODS)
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
        check = at_least("ms_distance", degrees, NEAREST, "deg", fact, remedy, "warn")
    else:
        check = at_most("ms_distance", degrees, FARTHEST, "deg", fact, remedy, "warn")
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
