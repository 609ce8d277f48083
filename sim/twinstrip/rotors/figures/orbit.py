"""The axis's path, seen along it."""

import math

import numpy as np
from matplotlib.figure import Figure

from twinstrip.report.figures import style
from twinstrip.rotors.experiments.views import Orbits
from twinstrip.rotors.figures.against_speed import place_name


def draw(view: Orbits, figure: Figure) -> None:
    columns = min(len(view.paths), 3)
    rows = math.ceil(len(view.paths) / columns)
    figure.set_size_inches(style.WIDTH, 1.2 + rows * (3 if columns > 2 else 3.8))
    for number, (moment, paths) in enumerate(view.paths.items(), 1):
        axes = figure.add_subplot(rows, columns, number)
        size = max(np.abs(path).max() for path in paths.values())
        factor = style.in_units(axes.xaxis, "x", size, "m")
        style.in_units(axes.yaxis, "y", size, "m")
        for name, path in paths.items():
            points = np.column_stack([path.real, path.imag]) / factor
            (line,) = axes.plot(*points.T, lw=1, label=place_name(name))
            if len(path) > 1 and np.abs(path).max() > 0.1 * size:
                # The path is straightest where it moves fastest.
                at = np.abs(np.diff(path)).argmax()
                arrow = {"arrowstyle": "-|>", "color": line.get_color(), "shrinkA": 0, "shrinkB": 0}
                axes.annotate("", points[at + 1], points[at], arrowprops=arrow)
        reach = 1.15 * size / factor or 1.0
        axes.set(title=moment, xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    style.legend_below(figure)
