"""The Campbell diagram, over the modes' log decrements."""

import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure

from twinstrip.report.figures import style
from twinstrip.report.figures.style import RPM
from twinstrip.rotors.experiments.views import Campbell
from twinstrip.rotors.figures import speed_axis


def draw(view: Campbell, figure: Figure) -> None:
    modes = view.modes
    hertz = np.where(modes.whirling, modes.frequencies / (2 * np.pi), np.nan)
    decrements = np.where(modes.whirling, modes.log_decrements, np.nan)
    damped = bool((np.abs(decrements) > 1e-6).any())
    figure.set_size_inches(style.WIDTH, 7.2 if damped else 5)
    panels = figure.subplots(1 + damped, sharex=True, squeeze=False)[:, 0]
    rpm, whirl = view.speed / RPM, panels[0]
    for axes, values in zip(panels, (hertz, decrements), strict=False):
        for mode, (curve, index) in enumerate(zip(values.T, modes.whirl_index.T, strict=True)):
            colour, backward = style.COLOURS[mode % 6], index < 0
            # One more point, so that a mode which changes direction stays joined.
            joined = backward | np.append(backward[1:], False) | np.append(False, backward[:-1])
            axes.plot(rpm, np.where(backward, np.nan, curve), color=colour)
            axes.plot(rpm, np.where(joined & backward.any(), curve, np.nan), "--", color=colour)
    whirl.plot([], [], color=style.INK, label="forward whirl")
    whirl.plot([], [], "--", color=style.INK, label="backward whirl")
    whirl.plot(rpm, rpm / 60, color=style.GREY, lw=1, label="1× speed")
    criticals = np.array([peak.critical for peak in view.analysis.peaks]) / RPM
    whirl.plot(criticals, criticals / 60, "o", color=style.INK, markersize=4)
    top = 1.05 * np.nanmax(hertz, initial=rpm[-1] / 60)
    whirl.set(ylabel="Whirl frequency (Hz)", xlim=(0, rpm[-1]), ylim=(0, top))
    if damped:
        decay = panels[1]
        decay.axhline(0, color=style.INK, lw=0.8)
        decay.set_yscale("symlog", linthresh=0.1)
        low, high = np.nanmin(decrements), np.nanmax(decrements)
        decay.set(ylabel="Log decrement (below 0: unstable)")
        decay.set_ylim(min(1.3 * low, -0.01), max(1.3 * high, 0.01))
        ticks = np.array([0.05, 0.1, 0.3, 1, 3, 10, 30])
        if max(high, -low) < 0.1:
            decay.set_yscale("linear")
        else:
            decay.yaxis.set_major_locator(ticker.FixedLocator([*-ticks, 0, *ticks]))
            decay.yaxis.set_major_formatter("{x:g}")
    panels[-1].set(xlabel="Speed (rpm)")
    for axes in panels:
        speed_axis.mark(axes, view.analysis, labelled=axes is whirl)
    figure.align_ylabels()
    style.legend_below(figure, 4)
