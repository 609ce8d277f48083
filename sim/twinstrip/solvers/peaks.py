"""The peak of a signal: at its samples, or between them.

Where only samples are known, a parabola through three of them gives the interpolated peak. Where
the function is known, it is sampled again more closely.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from twinstrip.arrays import Array

# With this many samples in a cycle, a parabola finds a sinusoid's peak to 0.06%.
SAMPLES_PER_CYCLE = 16
# Such a sample is within 2% of its peak, so no lower one can belong to the highest.
_CONTENDER = 0.97
_NEIGHBOURS = np.array([[-1], [0], [1]])


class Peak(NamedTuple):
    """The largest zero-to-peak amplitude, when it occurs, and the signal's sign there."""

    size: float
    time: float
    sign: float = 1.0

    def scaled(self, factor: float) -> "Peak":
        return Peak(self.size * abs(factor), self.time, self.sign * float(np.sign(factor)))


def peak(values: Array) -> float:
    """The largest zero-to-peak amplitude among the samples."""
    return float(max(values.max(), -values.min(), 0.0))


def peak_index(values: Array) -> int:
    high, low = int(values.argmax()), int(values.argmin())
    return high if values[high] >= -values[low] else low


def peak_at_samples(values: Array, dt: float, start: float = 0.0) -> Peak:
    index = peak_index(values)
    return Peak(abs(float(values[index])), start + index * dt, -1.0 if values[index] < 0 else 1.0)


def vertex(before: Array, here: Array, after: Array) -> tuple[Array, Array]:
    """Of the parabola through three samples: its place in steps from the middle, and its value."""
    bend, rise = 2 * here - before - after, after - before
    shift = rise / np.where(bend, 2 * bend, np.inf)
    return shift, here + shift * rise / 4


def interpolated_maximum(values: Array) -> float:
    """The highest value of a smooth signal, which is taken to lie beside its highest sample."""
    if len(values) < 3:
        return float(values.max())
    top = int(np.argmax(values[1:-1]))
    before, here, after = values[top : top + 3]
    # A flat top is a pen on its stop or stuck, and has no peak above it.
    if before <= here > after:
        _, here = vertex(before, here, after)
    return float(max(here, values[0], values[-1]))


def interpolated_peak(values: Array, dt: float, start: float = 0.0) -> Peak:
    return interpolated_peaks(values[None, None], dt, np.array([start]))[0]


def interpolated_peaks(stretches: Array, dt: float, starts: Array) -> list[Peak]:
    """Of several smooth signals. ``stretches`` goes by signal, by start, and by sample."""
    length, values = stretches.shape[2], stretches.reshape(-1)
    sizes = np.abs(values).reshape(len(stretches), -1)
    firsts = np.arange(0, sizes.size + 1, sizes.shape[1])
    largest = firsts[:-1] + sizes.argmax(axis=1)

    def placed(size: float, index: int, shift: float = 0.0) -> Peak:
        stretch, sample = divmod(index % sizes.shape[1], length)
        time = float(starts[stretch] + (sample + shift) * dt)
        return Peak(float(size), time, -1.0 if values[index] < 0 else 1.0)

    peaks = [placed(abs(values[index]), index) for index in largest.tolist()]
    if length < 3:
        return peaks
    found = (sizes > _CONTENDER * sizes.take(largest)[:, None]).ravel().nonzero()[0]
    places = found % length
    # At either end of a stretch, the parabola is that of the next sample in.
    inward = (places == 0).astype(int) - (places == length - 1)
    before, here, after = values[found + inward + _NEIGHBOURS] * np.sign(values[found])
    shift, heights = vertex(before, here, after)
    # Flat tops are left alone here too.
    rounded = (2 * here > before + after) & (before != here) & (after != here)
    heights *= rounded & (np.abs(inward + shift) <= 0.5) & (np.abs(shift) <= 1)
    for signal, (first, last) in enumerate(pairwise(found.searchsorted(firsts).tolist())):
        if first < last:
            top = first + heights[first:last].argmax()
            between = placed(heights[top], int(found[top]), inward[top] + shift[top])
            peaks[signal] = max(peaks[signal], between)
    return peaks


def refined_maximum(
    function: Callable[[Array], Array], grid: Array, top: int, points: int, rounds: int = 1
) -> tuple[float, float]:
    """The place and value of the maximum beside ``grid[top]``, from ever finer grids."""
    for _ in range(rounds):
        grid = np.linspace(grid[max(top - 1, 0)], grid[min(top + 1, len(grid) - 1)], points)
        values = function(grid)
        top = int(values.argmax())
    return float(grid[top]), float(values[top])
