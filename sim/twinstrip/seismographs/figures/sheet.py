"""A sheet of smoked or photographic paper at true scale. Lengths here are in millimetres."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import ndimage

from twinstrip.arrays import Array
from twinstrip.outcomes.views import plot_points
from twinstrip.report.figures import style
from twinstrip.seismographs.experiments.recording.run import Sheet

_INCH = 25.4
_MARGIN, _NARROWEST, _WIDEST, _TALLEST = 12.0, 150.0, 1500.0, 600.0
_QUIET_TURNS = 40
_SOOT, _THIN_SOOT, _SCRATCH = (0.07, 0.06, 0.055), (0.25, 0.2, 0.16), "#f4ead2"
_BROMIDE, _SILVER = (0.95, 0.93, 0.87), "#1d1a17"
# The line is faintest where the spot outruns the paper by this factor. It is illustrative.
_FAINTEST_AT, _SHADES = 300.0, 12


def draw(view: Sheet, figure: Figure) -> None:
    paper = view.paper
    assert paper.speed
    title = " ".join(figure.get_suptitle().split())
    figure.suptitle("")
    figure.set_layout_engine("none")
    time, pen = plot_points(view.time, view.pen, 40_000)
    if len(time) < 20_000:
        # Between samples the pen also follows its arc.
        time = np.linspace(0, time[-1], 6 * len(time))
        pen = np.interp(time, view.time, view.pen)
    swing = min(np.abs(pen).max() * 1e3, _TALLEST / 2)
    turn = math.tau * paper.drum_radius * 1e3 if paper.drum_radius else math.inf
    width = turn if paper.drum_radius else paper.speed * time[-1] * 1e3 + 1e-9
    if paper.drum_radius and paper.pitch:
        time, pen = _with_quiet_turns(view, time, pen, turn, swing)
    x, y = (1e3 * part for part in paper.drawn(time, pen))
    # The pen lifts for a millimetre or a sixtieth of the interval, whichever is less.
    lift = min(1e-3 / paper.speed, paper.mark_interval / 60)
    y = np.where(np.mod(-time, paper.mark_interval) < lift, np.nan, y)
    cut = width > _WIDEST
    width = min(width, _WIDEST)
    top, bottom = min(np.nanmax([*y, 0]), _TALLEST / 2), max(np.nanmin([*y, 0]), -_TALLEST / 2)
    right = max(width, _NARROWEST) + _MARGIN
    extent = (-_MARGIN, right, bottom - 2.2 * _MARGIN, top + _MARGIN)
    figure.set_size_inches((extent[1] - extent[0]) / _INCH, (extent[3] - extent[2]) / _INCH)
    figure.set_dpi(min(200, 4500 / max(figure.get_size_inches())))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    ground = np.array([[_BROMIDE]]) if paper.photographic else _smoke(extent)
    axes.imshow(ground, extent=extent, aspect="auto", interpolation="none")
    if paper.drum_radius:
        y = np.where(np.diff(np.floor(x / turn), prepend=np.floor(x[0] / turn)) != 0, np.nan, y)
        x = np.mod(x, turn)
    during = (time >= 0) & (time <= view.time[-1])
    ink = _SILVER if paper.photographic else _SCRATCH
    axes.plot(x, np.where(during, np.nan, y), color=ink, lw=0.3, alpha=0.5)
    y = np.where(during, y, np.nan)
    if paper.photographic:
        _expose(axes, x, y)
    else:
        for thickness, alpha in ((1.8, 0.1), (0.55, 1.0)):
            axes.plot(x, y, color=ink, lw=thickness, alpha=alpha)
    _inscribe(axes, view, title, (right - _MARGIN, bottom), cut, ink)
    axes.set(xlim=extent[:2], ylim=extent[2:])


def _with_quiet_turns(
    view: Sheet, time: Array, pen: Array, turn: float, swing: float
) -> tuple[Array, Array]:
    """The drum turns before and after the run too, with the pen at rest."""
    paper = view.paper
    assert paper.speed
    period = turn / 1e3 / paper.speed
    turns = min(_QUIET_TURNS, 1 + math.ceil(swing / 1e3 / paper.pitch))
    step = period / min(2 * turn, 4000)
    before = np.arange(-turns * period, 0, step)
    after = np.arange(time[-1] + step, (math.floor(time[-1] / period) + turns + 1) * period, step)
    rest = [np.zeros_like(before), pen, np.zeros_like(after)]
    return np.concatenate([before, time, after]), np.concatenate(rest)


def _expose(axes: Axes, x: Array, y: Array) -> None:
    """The exposure falls as the spot's speed, and the line's darkness as the logarithm of that."""
    run, rise = np.diff(x), np.diff(y)
    slowness = np.maximum(np.cos(np.arctan2(rise, run)), 1 / _FAINTEST_AT)
    shades = np.round(-np.log(slowness) / math.log(_FAINTEST_AT) * _SHADES)
    for shade in np.unique(shades[np.isfinite(shades)]):
        # One path for each shade keeps the SVG and PDF small.
        steps = np.flatnonzero(shades == shade)
        points = np.union1d(steps, steps + 1)
        breaks = np.flatnonzero(shades[points[:-1]] != shade) + 1
        fade = shade / _SHADES
        axes.plot(
            np.insert(x[points], breaks, np.nan),
            np.insert(y[points], breaks, np.nan),
            color=_SILVER,
            lw=1.1 - 0.7 * fade,
            alpha=1 - 0.88 * fade,
            solid_capstyle="butt",
        )


def _smoke(extent: tuple[float, float, float, float]) -> Array:
    """Soot lies in soft bands along the drum's turning, and thins at the sheet's edges."""
    random = np.random.default_rng(1953)
    size = np.array([extent[3] - extent[2], extent[1] - extent[0]])
    shape = np.maximum(size * min(2.0, 700 / size.max()), 8).astype(int)
    thin = np.full(shape, 0.22)
    for blur, strength in (((14, 120), 0.09), ((30, 40), 0.05), ((0.6, 0.8), 0.025)):
        cloud = ndimage.gaussian_filter(random.normal(size=shape), blur)
        thin += strength * (cloud - cloud.mean()) / cloud.std()
    edges = [np.exp(-np.minimum(np.arange(n), np.arange(n)[::-1]) / 7) for n in shape]
    thin = np.clip(thin + 0.5 * np.add.outer(*edges), 0, 1)[..., None]
    return thin * _THIN_SOOT + (1 - thin) * _SOOT


def _inscribe(
    axes: Axes, view: Sheet, title: str, corner: tuple[float, float], cut: bool, ink: str
) -> None:
    """The title, the speed, and a scale bar, below the trace."""
    assert view.paper.speed
    right, base = corner[0], corner[1] - 0.9 * _MARGIN
    facts = f"{view.paper.speed * 6e4:.4g} mm a minute, marked every {view.paper.mark_interval:g} s"
    if cut:
        facts += f". Only the first {_WIDEST:g} mm are shown"
    title = textwrap.shorten(title, int((right - 30) / 2.2), placeholder=" …")
    family = ["DejaVu Serif", *style.fonts()]
    axes.text(0, base, title, color=ink, size=11, style="italic", family=family)
    axes.text(0, base - 6, facts, color=ink, size=7.5, family=family, alpha=0.8)
    axes.plot([right - 20, right], [base + 1] * 2, "|-", color=ink, lw=0.6, mew=0.6, ms=4)
    axes.text(right - 10, base - 6, "20 mm", color=ink, size=7.5, family=family, ha="center")
