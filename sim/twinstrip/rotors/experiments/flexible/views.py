"""The data of a flexible rotor's figures."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from twinstrip.arrays import Array, ComplexArray
from twinstrip.outcomes.outcome import View
from twinstrip.rotors.experiments.flexible import loads
from twinstrip.rotors.experiments.flexible.analysis import FlexibleAnalysis
from twinstrip.rotors.experiments.views import Orbits
from twinstrip.rotors.mechanics.flexible import steady, whirl
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.units import show

_MOST_SHAPES, _MOST_ORBITS = 8, 6
_TURN = np.exp(2j * np.pi * np.linspace(0, 1, 121))


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    quantity: str
    unit: str
    position: Array
    curves: dict[str, Array]


@dataclass(frozen=True, eq=False)
class AlongShaft(View):
    figure = "rotors.figures.along_shaft"

    panels: list[Panel]
    bearings: list[float]
    discs: list[float]


class ModeShapes(AlongShaft):
    caption = "Each mode at the moment of its largest deflection, and the size of its orbits."


class Bending(AlongShaft):
    caption = "The shaft's sag, were it horizontal, and its nominal bending stress."


def _places(rotor: FlexibleRotor) -> tuple[list[float], list[float]]:
    bearings = [b.position for b in rotor.bearings if b.may_carry and b.direct.max() > 0]
    return bearings, [d.position for d in rotor.discs]


def mode_shapes(analysis: FlexibleAnalysis) -> ModeShapes:
    """At the critical speeds or, if there are none, at the operating speed."""
    rotor = analysis.rotor
    shapes = {
        f"Critical speed {number}: {show(c.speed, 'rad/s')}, {c.direction}": c.shape
        for number, c in enumerate(analysis.criticals[:_MOST_SHAPES], 1)
    }
    return _drawn(rotor, shapes or _natural(rotor, analysis.top_speed, 4))


def free_shapes(rotor: FlexibleRotor) -> ModeShapes:
    """Of a shaft that is not held, and so has no critical speeds worked out."""
    return _drawn(rotor, _natural(rotor, rotor.table_speeds[0], 6))


def _natural(rotor: FlexibleRotor, speed: float, count: int) -> dict[str, ComplexArray]:
    modes, when = (
        whirl.elastic_modes(rotor, speed, count),
        show(speed, "rad/s") if speed else "rest",
    )
    return {
        f"Mode {number} at {when}: {show(rate / (2 * np.pi), 'Hz')}": shape
        for number, (rate, shape) in enumerate(zip(modes.frequencies, modes.shapes, strict=True), 1)
    }


def _drawn(rotor: FlexibleRotor, shapes: dict[str, ComplexArray]) -> ModeShapes:
    panels = []
    for title, shape in shapes.items():
        planes = shape.reshape(2, -1, 2)
        position, (x, y) = _between_nodes(rotor.nodes, planes)
        size = steady.major_radius(x, y)
        widest = size.argmax()
        # The moment at which the widest orbit is at the end of its major axis.
        turn = np.exp(-0.5j * np.angle(x[widest] ** 2 + y[widest] ** 2))
        now = (x * turn).real + 1j * (y * turn).real
        curves = {
            "deflection": (now / now[widest]).real,
            "orbit's semi-major axis": size / size[widest],
        }
        panels.append(Panel(title, "Relative size", "", position, curves))
    return ModeShapes(panels, *_places(rotor))


def _between_nodes(nodes: Array, planes: ComplexArray) -> tuple[Array, ComplexArray]:
    """A smooth curve through each plane's displacements and slopes, for drawing."""
    position = np.union1d(nodes, np.linspace(nodes[0], nodes[-1], 100))
    return position, CubicHermiteSpline(nodes, planes[..., 0], planes[..., 1], axis=1)(position)


def bending(analysis: FlexibleAnalysis) -> Bending:
    rotor, sag = analysis.rotor, steady.sag(analysis.rotor, analysis.top_speed)
    position, (_, y) = _between_nodes(rotor.nodes, sag.q.reshape(2, -1, 2).astype(complex))
    speed = np.zeros(1)
    weight = steady.bending_stress(rotor, speed, np.zeros((1, rotor.size), complex), sag)[0]
    stresses = {"own weight": weight}
    if not analysis.unsteady:
        name = "weight and steady whirl" if rotor.gravity else "steady whirl"
        stresses[f"{name} at the running speeds"] = loads.shaft_stress(analysis).max(axis=0)
    panels = [
        Panel("Sag on the bearings", "Height", "m", position, {"own weight": y.real}),
        Panel("Bending stress", "Stress", "Pa", steady.stress_positions(rotor), stresses),
    ]
    return Bending(panels, *_places(rotor))


class Ellipses(Orbits):
    caption = "Steady orbits in fixed axes. Spin is anticlockwise, and arrows show the whirl."


def orbit_speeds(analysis: FlexibleAnalysis) -> dict[str, float]:
    """The operating speed, and the peaks in view that have a top. None is unstable."""
    speeds = {"Operating speed": analysis.top_speed} if analysis.operating else {}
    for number, (peak, critical) in enumerate(
        zip(analysis.peaks, analysis.criticals, strict=True), 1
    ):
        if peak.excited and critical.damping_ratio > 1e-6 and critical.speed <= analysis.shown[1]:
            speeds[f"Critical speed {number}"] = critical.speed
    stable = [item for item in speeds.items() if not analysis.unstable(np.array(item[1:]))[0]]
    return dict(stable[:_MOST_ORBITS])


def ellipses(analysis: FlexibleAnalysis) -> Ellipses:
    orbits = {}
    for name, speed in orbit_speeds(analysis).items():
        probes = analysis.steady(np.array([speed])).probes
        paths = {
            probe: (x * _TURN).real + 1j * (y * _TURN).real for probe, (x, y) in probes.items()
        }
        orbits[f"{name}: {show(speed, 'rad/s')}"] = paths
    return Ellipses(orbits)
