"""The Bode plot and the Campbell diagram, on an axis of speed with the rotor's landmarks."""

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twinstrip.arrays import Array
from twinstrip.report.figures import style
from twinstrip.report.figures.style import RPM
from twinstrip.rotors.experiments.views import AnyAnalysis, Bode, Campbell

_DASHES = ("-", "--", "-.", ":")
# A curve below this fraction of the highest is rounding.
_STILL = 1e-6


def draw_bode(view: Bode, figure: Figure) -> None:
    figure.set_size_inches(style.WIDTH, 7.8)
    orbit, phase, force = figure.subplots(3, sharex=True, height_ratios=(2, 1.2, 1.5))
    rpm = view.speed / RPM
    names = list(dict.fromkeys([*view.orbits, *view.forces]))
    shown = np.where(view.unstable, np.nan, rpm)
    _magnitudes(orbit, shown, view.orbits, "Orbit, semi-major axis", "m", names)
    _magnitudes(force, shown, view.forces, "Bearing force", "N", names)
    for index, (x, _) in enumerate(view.whirl.probes.values()):
        if np.abs(x).max() <= _STILL * view.whirl.largest.max():
            continue
        # Phases linger at quarter turns, so the break goes between two of them.
        angle = 45 - (45 - np.degrees(np.angle(x))) % 360
        wraps = np.flatnonzero(np.abs(np.diff(angle)) > 270) + 1
        broken = np.insert(shown, wraps, np.nan), np.insert(angle, wraps, np.nan)
        phase.plot(*broken, _DASHES[index % 4], color=style.COLOURS[index % 8])
    phase.yaxis.set_major_locator(ticker.MultipleLocator(90))
    phase.set(ylabel="Phase of x (degrees)", ylim=(-320, 50))
    force.set(xlabel="Speed (rpm)", xlim=(0, rpm[-1]))
    if not any(size.any() for size in view.orbits.values()):
        note = "No unbalance moves the probes. Give unbalances."
        orbit.text(0.5, 0.7, note, ha="center", transform=orbit.transAxes, backgroundcolor="white")
    for axes in (orbit, phase, force):
        _mark(axes, view.analysis, labelled=axes is orbit)
    figure.align_ylabels()
    style.legend_below(figure, 5)


def _magnitudes(
    axes: Axes, rpm: Array, curves: dict[str, Array], label: str, unit: str, names: list[str]
) -> None:
    """A curve's place among ``names`` gives its colour, the same in every panel."""
    typical = max(float(np.percentile(curve, 60)) for curve in curves.values())
    top = max(curve.max() for curve in curves.values())
    factor = style.in_units(axes.yaxis, label, typical, unit)
    for name, curve in curves.items():
        index = names.index(name)
        still = ", still" if curve.max() <= top * _STILL else ""
        colour, dashes = style.COLOURS[index % 8], _DASHES[index % 4]
        axes.plot(rpm, curve / factor, dashes, color=colour, label=place_name(name) + still)
    if typical > 0:
        axes.set_ylim(typical / 1e3 / factor, min(top, 1e3 * typical) * 2 / factor)
        style.logarithmic(axes, "y")


def draw_campbell(view: Campbell, figure: Figure) -> None:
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
        _mark(axes, view.analysis, labelled=axes is whirl)
    figure.align_ylabels()
    style.legend_below(figure, 4)


def place_name(place: str) -> str:
    return "body's centre" if place == "orbit" else place.replace("_", " ")


def _mark(axes: Axes, analysis: AnyAnalysis, labelled: bool = True) -> None:
    marks = {f"{i}:": peak.critical for i, peak in enumerate(analysis.peaks, 1)}
    limits = axes.get_xlim()
    style.mark_frequencies(axes, marks, "rad/s", labelled)
    axes.plot([], [], ":", color=style.GREY, label="critical speed")
    for low, high in analysis.bands:
        axes.axvspan(low / RPM, high / RPM, color=style.RED, alpha=0.2, label="unstable band")
    if end := analysis.searched[0] / RPM:
        axes.axvspan(0, end, color=style.GREY, alpha=0.15, lw=0, label="no bearing data")
    if analysis.operating:
        low, high = analysis.operating
        half = max(high - low, 0.004 * limits[1] * RPM) / 2
        ends = ((low + high) / 2 - half) / RPM, ((low + high) / 2 + half) / RPM
        axes.axvspan(*ends, color=style.GREEN, alpha=0.35, lw=0, label="operating speed")
    axes.set_xlim(limits)
