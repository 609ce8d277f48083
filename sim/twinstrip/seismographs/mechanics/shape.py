"""The shape of a response: where it bends, where it is flat, and where it peaks."""

import math
from typing import NamedTuple

import numpy as np

from twinstrip.arrays import Array
from twinstrip.seismographs.mechanics.poles import Factored
from twinstrip.solvers.peaks import refined_maximum

# This far beyond its last corner, a response is on its asymptote.
_FAR, _COUNTED = 1e3, 50.0
_PER_DECADE = 24
# Assumed: a response has a flat part if it stays within ±5% for a decade.
_RIPPLE, _WIDE = 1.05 / 0.95, 10.0


class Plateau(NamedTuple):
    """The widest stretch of a response that is flat, in Hz, and its gain there."""

    low: float
    high: float
    level: float

    @property
    def is_wide(self) -> bool:
        return self.high >= _WIDE * self.low

    @property
    def middle(self) -> float:
        return math.sqrt(self.low * self.high)


def corners(response: Factored) -> tuple[float, float]:
    sizes = [abs(root) / math.tau for root in (*response.zeros, *response.poles) if root]
    return min(sizes), max(sizes)


def _gains(response: Factored) -> tuple[Array, Array]:
    """Frequencies that show its whole shape, with each mode among them, and the gain at each."""
    low, high = corners(response)
    count = round(_PER_DECADE * math.log10(_FAR**2 * high / low))
    modes = [abs(pole) / math.tau * (1 + 1e-9) for pole in response.poles if pole.imag > 0]
    frequencies = np.union1d(np.geomspace(low / _FAR, high * _FAR, count), modes)
    return frequencies, np.abs(response.at(math.tau * frequencies))


def plateau(response: Factored, holding: float | None = None) -> Plateau:
    """A wide one that holds this frequency, or else the widest.

    One that runs on without end counts only for a little past the corners, since real sensors
    leave their nominal poles there. Its level is its asymptote.
    """
    frequencies, gains = _gains(response)
    onward = np.where(np.tri(len(gains), dtype=bool).T, gains, gains[:, None])
    flat = np.maximum.accumulate(onward, 1) <= _RIPPLE * np.minimum.accumulate(onward, 1)
    ends = flat.sum(axis=1) - 1
    low, high = corners(response)
    counted = np.clip(frequencies, low / _COUNTED, high * _COUNTED)
    # The slight second factor breaks ties among those that run on.
    widths = counted[ends] / counted * (frequencies[ends] / frequencies) ** 1e-6
    if holding:
        holds = (frequencies <= holding) & (holding <= frequencies[ends])
        widths[holds & (frequencies[ends] >= _WIDE * frequencies)] *= _FAR**4
    first = int(np.argmax(widths))
    last = int(ends[first])
    level = float(np.median(gains[first : last + 1]))
    if last == len(gains) - 1 and len(response.zeros) == len(response.poles):
        level = abs(response.constant)
    elif first == 0 and last > 0:
        level = float(abs(response.at(frequencies[:1] / _FAR)[0]))
    return Plateau(float(frequencies[first]), float(frequencies[last]), level)


def peak(response: Factored) -> float | None:
    """The frequency of its highest gain. There is none if it rises to an end, or is undamped."""
    frequencies, gains = _gains(response)
    top = int(np.argmax(gains))
    undamped = any(pole and -pole.real < 1e-9 * abs(pole) for pole in response.poles)
    if undamped or gains[top] <= (1 + 1e-6) * max(gains[0], gains[-1]):
        return None
    frequency, _ = refined_maximum(
        lambda finer: np.abs(response.at(math.tau * finer)), frequencies, top, points=21, rounds=7
    )
    return frequency
