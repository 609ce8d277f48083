"""A rotor's steady response to its unbalance, at each probe."""

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twinstrip.arrays import Array
from twinstrip.report.figures import style
from twinstrip.report.figures.style import RPM
from twinstrip.rotors.experiments.views import Bode
from twinstrip.rotors.figures import speed_axis
from twinstrip.rotors.figures.speed_axis import place_name

_DASHES = ("-", "--", "-.", ":")
# A curve below this fraction of the highest is rounding.
_STILL = 1e-6


def draw(view: Bode, figure: Figure) -> None:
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
        speed_axis.mark(axes, view.analysis, labelled=axes is orbit)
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
