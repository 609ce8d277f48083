"""A restored trace's columns, peaks and figures, one of which lays it over the scan."""

import math
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Outcome, View, ready, spans_of
from twinstrip.outcomes.views import Curve, Panel
from twinstrip.records.quantities import SI_UNITS
from twinstrip.seismographs.experiments.restore import redrawing
from twinstrip.seismographs.experiments.restore.geometry import Points
from twinstrip.seismographs.experiments.restore.restored import Restored
from twinstrip.seismographs.files.digitised import Digitised, RestoreOptions, scan_image
from twinstrip.solvers.peaks import peak
from twinstrip.units import column_name


@dataclass(frozen=True, eq=False)
class BeforeAndAfter(View):
    figure = "seismographs.figures.restored"
    caption = "The trace as digitised, against time, and as ground motion."

    drawn: tuple[Array, Array] | None
    redrawn: tuple[Array, Array] | None
    panels: tuple[Panel, ...]


def series(restored: Restored) -> Outcome:
    lost, columns = restored.lost, {"time_s": restored.time}
    results: dict[str, float] = {}
    for quantity, values in restored.ground.items():
        name = column_name(quantity, SI_UNITS[quantity])
        columns[name] = np.where(lost, np.nan, values)
        results |= {} if lost.all() else {f"peak_{name}": peak(values[~lost])}
    low, high = restored.band
    results |= {"band_low_hz": low, "band_high_hz": high, "duration_s": restored.time[-1]}
    results |= {f"{name}_share": flag.mean() for name, flag in restored.flags.items()}
    columns[restored.loaded.mechanics.output.column] = restored.pen
    return Outcome({k: float(v) for k, v in results.items()}, columns=columns | restored.flags)


def figures(restored: Restored, points: Points, redrawn: Array) -> Outcome:
    time, lost, trace = restored.time, restored.lost, restored.trace
    name, unit = restored.loaded.mechanics.output
    spans = {name: spans_of(time, flag) for name, flag in restored.flags.items()}
    curves = (
        Curve("as digitised", time, np.where(restored.traced, restored.pen, np.nan)),
        Curve("redrawn from the restored motion", time, np.where(lost, np.nan, redrawn)),
    )
    panels = [Panel(name.capitalize(), unit, curves, spans=spans)]
    for name, values in restored.ground.items():
        curve = Curve("", time, np.where(lost, np.nan, values))
        panels.append(Panel(f"Ground {name}", SI_UNITS[name], (curve,), spans=spans))
    figure = BeforeAndAfter(None, None, tuple(panels))
    if trace.x is None:
        return Outcome(views={"restored": ready(figure)})
    drawn, line = (trace.x, trace.y), redrawing.on_the_sheet(points, redrawn, lost, restored.dt)
    figure = replace(figure, drawn=drawn, redrawn=line)
    overlay = _overlay(trace, restored.options, drawn, line)
    return Outcome(views={"restored": ready(figure)}) + overlay


_MOST_ROWS = 10
_PIXELS_IN_A_ROW = 2000


@dataclass(frozen=True, eq=False)
class Overlay(View):
    """In the scan's pixels. ``box`` is the left, top, right and bottom of the part in ``grey``."""

    figure = "seismographs.figures.overlay"
    caption = "The scan, with the digitised points and the trace that the restored motion draws."

    grey: Array
    box: tuple[int, int, int, int]
    row_count: int
    points: tuple[Array, Array]
    redrawn: tuple[Array, Array]


def _overlay(
    trace: Digitised,
    options: RestoreOptions,
    points: tuple[Array, Array],
    redrawn: tuple[Array, Array],
) -> Outcome:
    """Both pairs are x and y in the trace's frame. NaN breaks the redrawn line."""
    if options.scan is None:
        return Outcome()
    with scan_image.opened(options.scan) as image:
        points = scan_image.in_pixels(trace, *points, image.height)
        redrawn = scan_image.in_pixels(trace, *redrawn, image.height)
        box = _around(points, image.size)
        width, height = box[2] - box[0], box[3] - box[1]
        rows = min(max(round(math.sqrt(width / height)), 1), _MOST_ROWS)
        shrink = math.ceil(max(width / rows, height) / _PIXELS_IN_A_ROW)
        grey = np.asarray(_in_grey(image.crop(box)).reduce(shrink), dtype=np.float32)
    return Outcome(views={"overlay": ready(Overlay(grey, box, rows, points, redrawn))})


def _around(points: tuple[Array, Array], size: tuple[int, int]) -> tuple[int, int, int, int]:
    low, high = np.nanmin(points, axis=1), np.nanmax(points, axis=1)
    margin = 20 + 0.08 * min(high - low)
    left, top = np.clip(low - margin, 0, np.subtract(size, 1)).astype(int).tolist()
    right, bottom = np.clip(high + margin, (left + 1, top + 1), size).astype(int).tolist()
    return left, top, right, bottom


def _in_grey(image: Image.Image) -> Image.Image:
    # Eight bits would clip a deeper scan to white.
    return image.convert("F" if image.mode[0] in "IF" else "L")
