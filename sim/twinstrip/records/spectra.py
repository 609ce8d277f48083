"""The peak responses of damped oscillators to a ground motion."""

import math

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.horizontals import Horizontals
from twinstrip.records.quantities import QUANTITIES
from twinstrip.solvers.signals import Signal
from twinstrip.solvers.threads import one_thread

# Straight pieces then keep a band-limited peak within 0.4%, down to three samples a period.
_PIECES_PER_PERIOD, _MOST_PIECES = 48, 16


def peak_accelerations(
    motion: GroundMotion, periods: Array, dampings: Array, interpolation: str
) -> Array:
    """Pseudo and absolute accelerations, each with a row for each damping.

    Band-limited peaks are sought between samples. With straight lines they are read at the
    samples, as data centres do.
    """
    from twinstrip.solvers.oscillators import peak_responses

    oscillators = _oscillators(periods, dampings, motion.dt, interpolation)
    with one_thread():
        peaks = peak_responses(_signal(motion, interpolation), *oscillators)
    return peaks.reshape(2, len(dampings), len(periods))


def rotated_accelerations(
    both: Horizontals, periods: Array, dampings: Array, interpolation: str
) -> tuple[Array, Array]:
    """RotD50 and RotD100: the median and the largest pseudo-acceleration over all directions."""
    from twinstrip.solvers.oscillators import peaks_by_direction

    first, second = (_signal(motion, interpolation) for motion in both.pair)
    oscillators = _oscillators(periods, dampings, first.dt, interpolation)
    with one_thread():
        peaks = peaks_by_direction((first, second), both.angle, *oscillators)
    peaks = peaks.reshape(len(dampings), len(periods), -1)
    return np.median(peaks, axis=2), peaks.max(axis=2)


def _signal(motion: GroundMotion, interpolation: str) -> Signal:
    derivative = QUANTITIES.index(motion.quantity)
    return Signal.from_samples(motion.values, motion.dt, interpolation, derivative)


def _oscillators(
    periods: Array, dampings: Array, dt: float, interpolation: str
) -> tuple[Array, Array, Array]:
    """Each one's angular frequency, damping, and number of straight pieces in a step."""
    rates = np.tile(math.tau / periods, len(dampings))
    substeps = np.ones_like(rates)
    if interpolation == "bandlimited":
        needed = np.clip(_PIECES_PER_PERIOD * rates * dt / math.tau, 2, _MOST_PIECES)
        substeps = 2 ** np.ceil(np.log2(needed))
    return rates, np.repeat(dampings, len(periods)), substeps
