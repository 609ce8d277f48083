"""Drawing a view, and the figures that all subjects share."""

from pathlib import Path
from typing import TYPE_CHECKING

from twinstrip import lazy
from twinstrip.outcomes.outcome import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(view: View, title: str, figure: "Figure | None" = None) -> "Figure":
    """Draw a view, on a figure that pyplot does not know unless one is given."""
    from matplotlib.figure import Figure

    from twinstrip.report.figures import style

    with style.applied():
        figure = figure or Figure()
        figure.set_size_inches(style.WIDTH, 5.4)
        figure.set_layout_engine("constrained")
        style.entitle(figure, title)
        module, _, name = str(view.figure).partition(":")
        lazy.load(f"{module}:{name or 'draw'}")(view, figure)
    return figure


def write(view: View, title: str, folder: Path, name: str) -> None:
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    from twinstrip.report.figures import style

    figure = draw(view, title)
    FigureCanvasAgg(figure)
    with style.applied():
        # While a figure has a layout engine, even an idle one, saving it draws it twice.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        figure.set_layout_engine(None)
        for ending in view.formats:
            figure.savefig(folder / f"{name}.{ending}", dpi=figure.dpi)
