"""A scan in grey, with the digitised points and the redrawn trace over it."""

import numpy as np
from matplotlib.figure import Figure

from twinstrip.report.figures import style
from twinstrip.seismographs.experiments.restore.presenting import Overlay

_MOST_DOTS = 20_000


def draw(view: Overlay, figure: Figure) -> None:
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
