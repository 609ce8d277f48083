"""Quantities against time, one above another."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twinstrip.outcomes.views import Panel, Trace, plot_points
from twinstrip.report.figures import style
from twinstrip.solvers.peaks import peak, peak_index
from twinstrip.text import printable
from twinstrip.units import show

_TINTS = {"stuck": "#bbbbbb", "gap": "#cc79a7", "end": "#56b4e9"}


def draw(view: Trace, figure: Figure) -> None:
    count = len(view.panels)
    figure.set_size_inches(style.WIDTH, max(4.2, 1.7 + 1.7 * count))
    ratios = [1.0] * (count - 1) + [1.6 if count < 4 else 1.0]
    stack = figure.subplots(count, sharex=True, squeeze=False, height_ratios=ratios)[:, 0]
    for axes, panel in zip(stack, view.panels, strict=True):
        draw_panel(axes, panel, style.BLUE if panel is view.panels[-1] else "#555555")
    stack[-1].set_xlabel(view.axis)
    figure.align_ylabels()
    style.legend_below(figure)


def draw_panel(axes: Axes, panel: Panel, colour: str, size: float | None = None) -> float:
    """Draw one panel, and return what its values were divided by."""
    size = size or max(peak(np.nan_to_num(plot_points(c.x, c.y)[1])) for c in panel.curves)
    label = textwrap.fill(printable(panel.label), 14, max_lines=3, break_long_words=False)
    factor = style.in_units(axes.yaxis, label, size, panel.unit)
    colours = (colour, style.ORANGE, style.GREEN, style.RED)
    for index, curve in enumerate(panel.curves):
        x, y = plot_points(curve.x, curve.y)
        name = curve.label if len(panel.curves) > 1 else None
        axes.plot(x, y / factor, color=colours[index % 4], lw=0.9, label=name, zorder=3 - index / 9)
    for (name, levels), dashes in zip(panel.levels.items(), ("--", ":", "-."), strict=False):
        for level in levels:
            axes.axhline(level / factor, color=style.RED, ls=dashes, lw=0.9, label=name)
    for name, spans in panel.spans.items():
        if len(spans):
            tint = _TINTS.get(name, style.RED)
            bars = [(start, end - start) for start, end in spans]
            across = axes.get_xaxis_transform()
            axes.broken_barh(
                bars, (0, 1), transform=across, color=tint, alpha=0.3, lw=0, label=name
            )
    axes.margins(x=0, y=0.1)
    if panel.mark_peak and size and np.isfinite(panel.curves[0].y[peak_index(panel.curves[0].y)]):
        curve = panel.curves[0]
        index = peak_index(curve.y)
        time, value = curve.x[index], curve.y[index]
        between = panel.peak is not None and panel.peak.size > 1.02 * abs(value)
        if panel.peak:
            time, value = panel.peak.time, panel.peak.sign * panel.peak.size
        axes.plot(time, value / factor, "o", color=style.RED, markersize=4, zorder=5, clip_on=False)
        text = (
            f"● peak {show(abs(value), panel.unit)} at {show(time, 's')}"
            + ", between samples" * bool(between)
        )
        axes.set_title(text, loc="right", color=style.RED, fontsize=9, pad=2)
    return factor
