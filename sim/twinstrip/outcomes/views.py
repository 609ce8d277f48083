"""Views that every kind of model uses, and long traces cut down for drawing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Chart, Columns, View
from twinstrip.records.writing import Stamp, waveform_bytes
from twinstrip.solvers.peaks import Peak


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Array
    y: Array


@dataclass(frozen=True, eq=False)
class Panel:
    """One quantity against time, in the SI ``unit``. The first curve's peak may be marked.

    ``levels`` are limits to rule across it, and ``spans`` are labelled stretches of time. ``peak``
    is the true one, where that may lie between the curve's points.
    """

    label: str
    unit: str
    curves: tuple[Curve, ...]
    mark_peak: bool = False
    levels: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    spans: dict[str, Array] = field(default_factory=dict)
    peak: Peak | None = None


def panel(label: str, unit: str, time: Array, values: Array, mark_peak: bool = True) -> Panel:
    return Panel(label, unit, (Curve("", time, values),), mark_peak)


@dataclass(frozen=True, eq=False)
class Trace(View):
    figure = "report.figures.trace"
    caption = "The run against time. Peaks are zero-to-peak."

    panels: tuple[Panel, ...]
    axis: str = "Time (s)"

    def charts(self) -> tuple[Chart, ...]:
        return tuple(
            Chart((self.axis, ""), (p.label, p.unit), {c.label: (c.x, c.y) for c in p.curves})
            for p in self.panels
        )


@dataclass(frozen=True, eq=False)
class Waveform(View):
    """An evenly sampled series, to be written in seismological formats."""

    values: Array
    dt: float
    stamp: Stamp
    endings: tuple[str, ...]

    def files(self) -> dict[str, bytes]:
        return {
            name: waveform_bytes(self.values, self.dt, self.stamp, name) for name in self.endings
        }


@dataclass(frozen=True, eq=False)
class PlainTable(View):
    columns: Columns

    def table(self) -> Columns:
        return self.columns


def plot_points(x: Array, y: Array, buckets: int = 3000) -> tuple[Array, Array]:
    """Few enough points to draw, keeping the highest and lowest of every stretch."""
    size = -(-len(y) // buckets)
    if size <= 2:
        return x, y
    whole = len(y) // size * size
    # A gap must not hide the peak beside it.
    filled = np.nan_to_num(y) if np.isnan(y.sum()) else y
    blocks, starts = filled[:whole].reshape(-1, size), np.arange(0, whole, size)
    rest = filled[whole - 1 :]
    ends = [0, whole - 1 + rest.argmin(), whole - 1 + rest.argmax(), len(y) - 1]
    kept = np.unique(np.concatenate([starts + blocks.argmin(1), starts + blocks.argmax(1), ends]))
    return x[kept], y[kept]
