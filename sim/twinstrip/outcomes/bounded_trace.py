"""A finely sampled run as a trace of bounded length, with its peaks kept."""

from collections.abc import Iterable

import numpy as np

from twinstrip.arrays import Array
from twinstrip.solvers.peaks import interpolated_maximum

MOST_ROWS = 200_000


class BoundedTrace:
    """Keeps every n-th sample. For watched signals it also keeps the envelope, which is the
    largest size from one kept sample to the next, and the peak with its time and speed."""

    def __init__(self, count: int, watched: Iterable[str]) -> None:
        self.stride = -(-count // MOST_ROWS)
        self._rows = -(-count // self.stride)
        self._seen = 0
        self.signals: dict[str, Array] = {}
        self.envelopes: dict[str, Array] = {name: np.zeros(self._rows) for name in watched}
        self.peaks = dict.fromkeys(self.envelopes, 0.0)
        self.at_peak: dict[str, dict[str, float]] = {}

    def add(self, signals: dict[str, Array]) -> None:
        count = len(signals["time"])
        kept = np.arange(-self._seen % self.stride, count, self.stride)
        first = -(-self._seen // self.stride)
        if not self.signals:
            # One large block gets large pages, which are several times cheaper to touch.
            self.signals = dict(zip(signals, np.empty((len(signals), self._rows)), strict=True))
        for name, values in signals.items():
            self.signals[name][first : first + len(kept)] = values[
                -self._seen % self.stride :: self.stride
            ]
        starts = kept if self._seen % self.stride == 0 else np.append(0, kept)
        for name, envelope in self.envelopes.items():
            size = np.abs(signals[name])
            rows = envelope[self._seen // self.stride :][: len(starts)]
            np.maximum(
                rows, np.maximum.reduceat(size, starts) if self.stride > 1 else size, out=rows
            )
            if (highest := interpolated_maximum(size)) >= self.peaks[name]:
                index = np.argmax(size)
                self.peaks[name] = highest
                self.at_peak[name] = {key: float(signals[key][index]) for key in ("time", "speed")}
        self._seen += count

    def notes(self) -> tuple[str, ...]:
        if self.stride == 1:
            return ()
        return (
            f"The trace keeps one sample in {self.stride}. Its envelope columns and all peaks "
            "come from every sample.",
        )
