"""Polar plots of a balancing job: the vibration, and the weights."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from twinstrip.report.figures import style
from twinstrip.rotors.experiments.balancing import Polar, Scale
from twinstrip.rotors.files.trials import Plane

_MOST_NAMED = 8
_MARKERS = "s^vDPX*h"


def draw(view: Polar, figure: Figure) -> None:
    named = view.corrections if len(view.corrections) <= _MOST_NAMED else ()
    lines = sum(len(correction.parts) or 1 for correction in named)
    figure.set_size_inches(style.WIDTH, 5.6 + 0.25 * max(lines - 1, 0))
    vibration, weights = figure.subplots(1, 2, subplot_kw={"projection": "polar"})
    _vibration(vibration, view)
    _weights(weights, view)
    for axes in (vibration, weights):
        axes.set_rlim(0, None)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.tick_params(axis="y", labelsize=8, labelcolor="#555555")
        axes.set_anchor("N")
        columns = 2 if axes is vibration else 1
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.09), ncols=columns)


def _vibration(axes: Any, view: Polar) -> None:
    scale = Scale.of(view.first)
    found, *trials = view.vibration / scale.factor
    for index, vector in enumerate(found):
        colour = style.COLOURS[index % len(style.COLOURS)]
        name = f"reading {index + 1}, as found" if len(found) <= _MOST_NAMED else None
        _spoke(axes, vector, "-o", colour, name)
        for plane, run in enumerate(trials):
            _point(axes, run[index], _MARKERS[plane % 8], color=colour, fillstyle="none")
        _point(axes, view.residual[index] / scale.factor, "x", color=colour, zorder=4)
        if view.runout.any():
            _point(axes, view.runout[index] / scale.factor, "+", color=colour)
    for plane in range(min(len(trials), _MOST_NAMED)):
        axes.plot(
            [],
            [],
            _MARKERS[plane],
            color=style.INK,
            fillstyle="none",
            label=f"trial in plane {plane + 1}",
        )
    axes.plot([], [], "x", color=style.INK, label="expected after")
    if view.runout.any():
        axes.plot([], [], "+", color=style.INK, label="runout")
    axes.set_title(f"Vibration{', less runout' if view.runout.any() else ''} ({scale.symbol})")
    _label_in_the_clear(axes, view.vibration.ravel())


def _weights(axes: Any, view: Polar) -> None:
    """Masses and unbalances cannot share a scale, so a mixture is drawn in trial weights."""
    planes = [correction.plane for correction in view.corrections]
    scales, unit = np.abs(view.trials), "trial weights"
    if len({plane.trial.dimension for plane in planes}) == 1:
        first = Scale.of(planes[0].trial)
        scales, unit = np.full(len(planes), first.factor), first.symbol
    # A mass that was taken off is drawn where it was taken.
    trials = view.trials / scales * [-1 if plane.drilled else 1 for plane in planes]
    marks = list(trials)
    for index, (correction, scale) in enumerate(zip(view.corrections, scales, strict=True)):
        colour = _plane_colour(index)
        name = f"plane {index + 1}: {correction.verb} {correction.told(3)}"
        name = name.replace(" deg", "°").replace(" and ", "\nand ")
        whole = correction.done / scale
        parts = [part / scale for part in correction.parts.values()]
        for count, weight in enumerate(parts or [whole]):
            named = not count and len(planes) <= _MOST_NAMED
            line = "--X" if correction.plane.remove else "-o"
            _spoke(axes, weight, line, colour, name if named else None)
        if parts:
            _spoke(axes, whole, ":.", colour, None)
        _point(axes, trials[index], _MARKERS[index % 8], color=colour, fillstyle="none")
        marks += [whole, *parts]
    axes.plot([], [], "s", color=style.INK, fillstyle="none", label="trial weights (open marks)")
    if any(plane.holes for plane in planes):
        axes.plot([], [], ":.", color=style.INK, label="before splitting")
        _holes(axes, planes, float(np.abs(marks).max()))
    verbs = sorted({correction.verb for correction in view.corrections})
    axes.set_title(f"Weights to {' or '.join(verbs)} ({unit})")
    _label_in_the_clear(axes, np.array(marks))


def _holes(axes: Any, planes: list[Plane], largest: float) -> None:
    """A ring of dots for each plane, outside the weights."""
    rings = [(index, plane.holes) for index, plane in enumerate(planes) if plane.holes]
    for ring, (index, holes) in enumerate(rings):
        radii = np.full(holes.count, largest * (1.12 + 0.07 * ring))
        axes.plot(holes.angles, radii, ".", color=_plane_colour(index), alpha=0.5)
    places = " or ".join(sorted({f"{plane.place}s" for plane in planes if plane.holes}))
    axes.plot([], [], ".", color=style.INK, alpha=0.5, label=places)
    axes.set_rmax(largest * (1.14 + 0.07 * len(rings)))


def _plane_colour(index: int) -> str:
    return style.COLOURS[(index + 2) % len(style.COLOURS)]


def _spoke(axes: Any, vector: complex, line: str, colour: str, name: str | None) -> None:
    axes.plot(
        [np.angle(vector)] * 2, [0, abs(vector)], line, markevery=[1], color=colour, label=name
    )


def _point(axes: Any, vector: complex, marker: str, **look: Any) -> None:
    axes.plot(np.angle(vector), abs(vector), marker, **look)


def _label_in_the_clear(axes: Any, vectors: Any) -> None:
    """Put the radii's numbers along the direction farthest from any mark."""
    directions = np.radians(np.arange(22.5, 360, 45))
    gaps = np.abs(np.angle(vectors[:, None] * np.exp(-1j * directions))).min(axis=0)
    axes.set_rlabel_position(np.degrees(directions[np.argmax(gaps)]))
