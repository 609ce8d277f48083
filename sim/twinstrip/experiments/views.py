"""Views that every kind of model uses."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from twinstrip.arrays import Array
from twinstrip.experiments.outcome import Columns, View


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Array
    y: Array


@dataclass(frozen=True, eq=False)
class Panel:
    """One quantity against time, in the SI ``unit``. The first curve's peak may be marked.

    ``levels`` are limits to rule across it, and ``spans`` are labelled stretches of time.
    """

    label: str
    unit: str
    curves: tuple[Curve, ...]
    mark_peak: bool = False
    levels: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    spans: dict[str, Array] = field(default_factory=dict)


def panel(label: str, unit: str, time: Array, values: Array, mark_peak: bool = True) -> Panel:
    return Panel(label, unit, (Curve("", time, values),), mark_peak)


@dataclass(frozen=True, eq=False)
class Trace(View):
    figure = "trace"
    caption = "The run against time. Peaks are zero-to-peak."

    panels: tuple[Panel, ...]


@dataclass(frozen=True, eq=False)
class PlainTable(View):
    columns: Columns

    def table(self) -> Columns:
        return self.columns
