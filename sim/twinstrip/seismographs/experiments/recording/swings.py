"""Read a trace as an observer does: its largest swing, with that swing's period and time."""

import math
from typing import NamedTuple

import numpy as np
from scipy.signal import resample_poly

from twinstrip.arrays import Array
from twinstrip.solvers.peaks import vertex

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
