"""Several models' traces, to one scale where they are alike in size and unit."""

from matplotlib.figure import Figure

from twinstrip.outcomes.comparison import Comparison
from twinstrip.report.figures import style
from twinstrip.report.figures.trace import draw_panel
from twinstrip.report.plot_points import plot_points
from twinstrip.solvers.peaks import peak
from twinstrip.text import printable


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
