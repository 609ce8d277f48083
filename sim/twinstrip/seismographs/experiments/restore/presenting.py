"""A restored trace's columns, peaks and figures, one of which lays it over the scan.

The restored motion is also run forward through the model, and held against the user's points.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image
from scipy import fft

from twinstrip.arrays import Array, Mask
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Outcome, View, ready, spans_of
from twinstrip.outcomes.views import Curve, Panel
from twinstrip.records.processing import band_gain, padded_length
from twinstrip.records.quantities import SI_UNITS
from twinstrip.seismographs.experiments.recording import nonlinear
from twinstrip.seismographs.experiments.restore.deconvolution import Bridged, Restored
from twinstrip.seismographs.experiments.restore.geometry import Points
from twinstrip.seismographs.files.digitised import Digitised, RestoreOptions, scan_image
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.solvers import linear
from twinstrip.solvers.peaks import peak
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal
from twinstrip.units import column_name, show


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
    drawn, line = (trace.x, trace.y), _on_the_sheet(points, redrawn, lost, restored.dt)
    figure = replace(figure, drawn=drawn, redrawn=line)
    overlay = over_the_scan(trace, restored.options, drawn, line)
    return Outcome(views={"restored": ready(figure)}) + overlay


_MOST_ROWS = 10
_PIXELS_IN_A_ROW = 2000


@dataclass(frozen=True, eq=False)
class Overlay(View):
    """In the scan's pixels. ``box`` is the left, top, right and bottom of the part in ``grey``."""

    figure = "seismographs.figures.restored:draw_overlay"
    caption = "The scan, with the digitised points and the trace that the restored motion draws."

    grey: Array
    box: tuple[int, int, int, int]
    row_count: int
    points: tuple[Array, Array]
    redrawn: tuple[Array, Array]


def over_the_scan(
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


# Assumed: a redrawn trace that is further off than this no longer looks like the original.
_MISFIT = 0.25


def redraw(
    model: Instrument, bridged: Bridged, acceleration: Array, dt: float, low: float
) -> Array:
    """What the instrument draws for that motion, on the trace's own base line.

    The base line is whatever is left over at frequencies below the band.
    """
    inputs = {"ground_x": Signal.from_samples(acceleration, dt, "bandlimited", 0)}
    if isinstance(model, Seismograph) and not model.is_linear:
        response = nonlinear.driven(model, inputs, Solver(), 0.0, peak(bridged.pen) or 1.0, 0)
    else:
        response = linear.respond(model.linear_system(), inputs, Solver())
    drawn = response.outputs[model.output.name]
    length = padded_length(len(drawn), dt, low)
    below = 1 - band_gain(fft.rfftfreq(length, dt), low, np.inf)
    wander = fft.irfft(fft.rfft(bridged.pen - drawn, length) * below, length)[: len(drawn)]
    return (drawn + wander)[bridged.inside] + bridged.mean


def misfit_check(points: Points, redrawn: Array, lost: Mask, dt: float) -> Check:
    """At the points' own times, each weighted by the time that it stands for."""
    even = np.arange(len(redrawn)) * dt
    weights = np.gradient(points.time) * (np.interp(points.time, even, lost.astype(float)) == 0)
    misses = weights * (points.pen - np.interp(points.as_found, even, redrawn)) ** 2
    mean = np.average(points.pen, weights=weights) if weights.any() else 0.0
    size = np.sum(weights * (points.pen - mean) ** 2)
    misfit, worst = np.sqrt(misses.sum() / (size or 1.0)), np.argmax(misses)
    fact = (
        f"Redrawn by the model, the motion misses the points by {show(misfit, 'share', 2)}"
        f" of their rms, and most at {show(points.time[worst], 's')} (point "
        f"{points.numbers[worst] + 1})."
    )
    remedy = "Look at restored.png there. Check the points and the model, or raise the band's top."
    check = at_most("redrawn", misfit, _MISFIT, "share", fact, remedy, "warn")
    return check if size else check.unjudged("No moving point lies outside the flagged stretches.")


def _on_the_sheet(points: Points, redrawn: Array, lost: Mask, dt: float) -> tuple[Array, Array]:
    """The redrawn line's x and y among the points, broken at the seam and where it is flagged."""
    sheet, even = points.sheet, np.arange(len(redrawn)) * dt
    assert sheet
    run = np.interp(even, points.time, sheet.timed(sheet.lean.placing)[0])
    shifts = sheet.shifts[np.minimum(np.searchsorted(points.time, even), len(points.time) - 1)]
    line = sheet.lean.placing.drawn(run, redrawn) - shifts
    line[lost | (np.diff(shifts, prepend=shifts[0]) != 0)] = complex(np.nan, np.nan)
    return line.real, line.imag
