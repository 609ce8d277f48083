"""Several models' peaks side by side, and their traces, to one scale where they are alike."""

from matplotlib.figure import Figure

from twinstrip.outcomes.comparison import Comparison, Peaks
from twinstrip.outcomes.views import plot_points
from twinstrip.report.figures import style
from twinstrip.report.figures.trace import draw_panel
from twinstrip.report.summary import label
from twinstrip.solvers.peaks import peak
from twinstrip.text import printable
from twinstrip.units import split_name


def draw(view: Comparison, figure: Figure) -> None:
    count = len(view.panels)
    figure.set_size_inches(style.WIDTH, 1.2 + (2.1 if count < 4 else 1.4) * count)
    stack = figure.subplots(count, sharex=True, sharey=view.one_scale, squeeze=False)[:, 0]
    size = max(peak(panel.curves[0].y) for panel in view.panels) if view.one_scale else None
    first = view.panels[0].curves[0]
    x, y = plot_points(first.x, first.y)
    for index, (axes, panel) in enumerate(zip(stack, view.panels, strict=True)):
        factor = draw_panel(axes, panel, style.BLUE, size)
        axes.set_title(printable(panel.curves[0].label), loc="left", pad=2)
        if index and view.one_scale:
            name = f"{printable(first.label)}, for comparison"
            axes.plot(x, y / factor, color="#bbbbbb", lw=0.9, label=name)
    stack[-1].set_xlabel("Time (s)")
    figure.align_ylabels()
    if view.one_scale:
        style.legend_below(figure)
    else:
        figure.supxlabel(
            "The scales differ: each trace fills its own panel.", weight="bold", size=10
        )


def draw_peaks(view: Peaks, figure: Figure) -> None:
    figure.set_size_inches(style.WIDTH, 1.6 + 0.4 * len(view.models))
    row = figure.subplots(1, len(view.results), sharey=True, squeeze=False)[0]
    for axes, (name, values) in zip(row, view.results.items(), strict=True):
        factor = style.in_units(
            axes.xaxis, label(name).capitalize(), values.max(), split_name(name)[1]
        )
        bars = axes.barh([printable(model) for model in view.models], values / factor, height=0.6)
        axes.bar_label(bars, fmt="%.3g", padding=2)
        axes.margins(x=0.25)
        axes.grid(False, axis="y")
    row[0].invert_yaxis()
