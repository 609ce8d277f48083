"""A run's envelope over the steady curve."""

import numpy as np
from matplotlib.figure import Figure

from twinstrip.outcomes.spinning import RunUp
from twinstrip.outcomes.views import plot_points
from twinstrip.report.figures import style
from twinstrip.report.figures.style import RPM


def draw(view: RunUp, figure: Figure) -> None:
    axes, size = figure.subplots(), float(view.envelope.max())
    factor = style.in_units(axes.yaxis, f"{view.label}, zero-to-peak", size, "m")
    axes.plot(view.steady_speed / RPM, view.steady / factor, color=style.GREY, label="steady")
    speed, envelope = plot_points(view.speed, view.envelope)
    # What follows the top speed is a coast down, unless the speed only hunts.
    turn = int(np.argmax(speed)) if speed[-1] < 0.8 * speed.max() else len(speed) - 1
    if speed[0] > 0.99 * speed.max() > speed[-1]:
        turn = 0
    if turn:
        axes.plot(
            speed[: turn + 1] / RPM, envelope[: turn + 1] / factor, lw=1.1, label="running up"
        )
    if turn < len(speed) - 1:
        axes.plot(
            speed[turn:] / RPM,
            envelope[turn:] / factor,
            lw=1.1,
            color=style.RED,
            label="coasting down",
        )
    top = max(size, min(view.steady.max(), 1.6 * size)) * 1.08 or 1.0
    axes.set(xlabel="Speed (rpm)", xlim=(0, view.steady_speed[-1] / RPM), ylim=(0, top / factor))
    style.mark_frequencies(axes, view.marks, "rad/s")
    style.legend_below(figure)
