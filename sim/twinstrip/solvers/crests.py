"""The peak of a finely sampled signal, placed between its samples by a parabola."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from twinstrip.arrays import Array

# With this many samples in a cycle, a parabola finds a sinusoid's crest to 0.06%.
SAMPLES_PER_CYCLE = 16
# Such a sample is within 2% of its crest, so no lower one can belong to the highest.
_CONTENDER = 0.97
_NEIGHBOURS = np.array([[-1], [0], [1]])


class Peak(NamedTuple):
    """The largest zero-to-peak amplitude, when it occurs, and the signal's sign there."""

    size: float
    time: float
    sign: float = 1.0

    def scaled(self, factor: float) -> "Peak":
        return Peak(self.size * abs(factor), self.time, self.sign * float(np.sign(factor)))


def peak_at_samples(values: Array, dt: float, start: float = 0.0) -> Peak:
    high, low = int(values.argmax()), int(values.argmin())
    index = high if values[high] >= -values[low] else low
    return Peak(abs(float(values[index])), start + index * dt, -1.0 if values[index] < 0 else 1.0)


def peak_between_samples(values: Array, dt: float, start: float = 0.0) -> Peak:
    return peaks_between_samples(values[None, None], dt, np.array([start]))[0]


def peaks_between_samples(stretches: Array, dt: float, starts: Array) -> list[Peak]:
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
    bend = 2 * here - before - after
    # A flat top is a pen on its stop or stuck, and has no crest above it.
    rounded = (bend > 0) & (before != here) & (after != here)
    shift = (after - before) / np.where(rounded, 2 * bend, 1.0)
    near = rounded & (np.abs(inward + shift) <= 0.5) & (np.abs(shift) <= 1)
    heights = np.where(near, here + shift * (after - before) / 4, 0.0)
    for signal, (first, last) in enumerate(pairwise(found.searchsorted(firsts).tolist())):
        if first < last:
            top = first + heights[first:last].argmax()
            crest = placed(heights[top], int(found[top]), inward[top] + shift[top])
            peaks[signal] = max(peaks[signal], crest)
    return peaks
