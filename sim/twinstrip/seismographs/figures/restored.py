"""A trace before and after it is restored."""

from typing import Any

from matplotlib.figure import Figure

from twinstrip.report.figures import style
from twinstrip.report.figures.trace import draw_panel
from twinstrip.report.plot_points import plot_points
from twinstrip.seismographs.experiments.restore.presenting import BeforeAndAfter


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
