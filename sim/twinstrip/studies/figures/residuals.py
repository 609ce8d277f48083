"""A fit and its residuals."""

import numpy as np
from matplotlib.figure import Figure

from twinstrip.report.figures import style
from twinstrip.solvers.peaks import peak
from twinstrip.studies.views import Residuals
from twinstrip.text import printable


def draw(view: Residuals, figure: Figure) -> None:
    both, left = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    x = view.x / style.in_units(
        left.xaxis, view.against[0].capitalize(), peak(view.x), view.against[1]
    )
    name, unit = view.signal
    factor = style.in_units(both.yaxis, printable(name).capitalize(), peak(view.measured), unit)
    dots = {"marker": "o", "linestyle": "", "markersize": 4 if len(x) < 100 else 1.5}
    order = np.argsort(x) if view.relative else np.arange(len(x))
    both.plot(x, view.measured / factor, color=style.GREY, label="measured", **dots)
    both.plot(x[order], view.fitted[order] / factor, label="fitted")
    residual = view.measured / view.fitted - 1 if view.relative else view.measured - view.fitted
    size = style.in_units(
        left.yaxis, "Residual", peak(residual), "share" if view.relative else unit
    )
    left.plot(x, residual / size, color=style.RED, **dots)
    left.axhline(0, color=style.INK, lw=0.8)
    if view.relative:
        both.set(
            xlim=(x.min() / 1.1, x.max() * 1.1),
            ylim=(view.measured.min() / factor / 1.3, view.measured.max() / factor * 1.3),
        )
        style.logarithmic(both, "x")
        style.logarithmic(both, "y")
    figure.align_ylabels()
    style.legend_below(figure)
