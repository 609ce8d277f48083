"""An axis of speed in rpm, with a rotor's critical, unstable and operating speeds on it."""

from matplotlib.axes import Axes

from twinstrip.report.figures import style
from twinstrip.report.figures.style import RPM
from twinstrip.rotors.experiments.views import AnyAnalysis


def place_name(place: str) -> str:
    return "body's centre" if place == "orbit" else place.replace("_", " ")


def mark(axes: Axes, analysis: AnyAnalysis, labelled: bool = True) -> None:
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
