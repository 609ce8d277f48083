"""A trace before and after it is restored, and its points and redrawn line over the scan."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from twinstrip.outcomes.views import plot_points
from twinstrip.report.figures import style
from twinstrip.report.figures.trace import draw_panel
from twinstrip.seismographs.experiments.restore.presenting import BeforeAndAfter, Overlay


def draw(view: BeforeAndAfter, figure: Figure) -> None:
    before = view.drawn is not None
    figure.set_size_inches(style.WIDTH, 7 + 2 * before)
    grid = figure.add_gridspec(1 + before, height_ratios=(1, 3.6)[not before :])
    if view.drawn is not None and view.redrawn is not None:
        axes = figure.add_subplot(grid[0])
        for line, colour in ((view.drawn, "#555555"), (view.redrawn, style.ORANGE)):
            x, y = plot_points(*line)
            axes.plot(x * 1e3, y * 1e3, color=colour, lw=0.6)
        axes.set(xlabel="Along the paper (mm)", ylabel="Across (mm)")
        axes.set_title("Before: as digitised", loc="left")
        axes.margins(x=0)
    stack: Any = grid[-1].subgridspec(len(view.panels), 1).subplots(sharex=True)
    for index, (axes, panel) in enumerate(zip(stack, view.panels, strict=True)):
        draw_panel(axes, panel, style.BLUE if index else "#555555")
    stack[0].set_title("Against time" if before else "Before", loc="left")
    stack[1].set_title("After: the ground's motion, in the band", loc="left")
    stack[-1].set_xlabel("Time (s)")
    figure.align_ylabels()
    style.legend_below(figure)


_MOST_DOTS = 20_000


def draw_overlay(view: Overlay, figure: Figure) -> None:
    left, top, right, bottom = view.box
    edges = np.linspace(left, right, view.row_count + 1)
    shape = (bottom - top) / (edges[1] - edges[0])
    height = min((style.WIDTH - 0.8) * shape, 10.0)
    figure.set_size_inches(style.WIDTH, view.row_count * (max(height, 0.6) + 0.35) + 1.1)
    dark, light = np.percentile(view.grey, (0.1, 99.9))
    # Paler than the scan, so that colours show on its ink.
    shades = {"cmap": "gray", "vmin": dark - (light - dark), "vmax": light}
    stack = figure.subplots(view.row_count, squeeze=False)[:, 0]
    for axes, start, end in zip(stack, edges, edges[1:], strict=False):
        axes.imshow(view.grey, extent=(left, right, bottom, top), **shades)
        here = np.flatnonzero((view.points[0] >= start) & (view.points[0] <= end))
        x, y = (values[here[:: 1 + len(here) // _MOST_DOTS]] for values in view.points)
        first = axes is stack[0]
        axes.plot(
            *view.redrawn, color=style.RED, lw=0.7, zorder=3, label="Redrawn" if first else None
        )
        axes.plot(x, y, ".", color=style.BLUE, ms=4, mew=0, label="Digitised" if first else None)
        axes.set(xlim=(start, end), ylim=(bottom, top))
        axes.grid(False)
    stack[len(stack) // 2].set_ylabel("Down the scan (px)")
    stack[-1].set_xlabel("Along the scan (px)")
    figure.legend(loc="outside lower center", ncols=2, markerscale=2)
