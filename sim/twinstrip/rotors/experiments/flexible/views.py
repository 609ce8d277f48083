"""The data of a flexible rotor's figures."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from twinstrip.arrays import Array, ComplexArray, Mask
from twinstrip.outcomes.outcome import Chart, Columns, View
from twinstrip.rotors.experiments.flexible import loads
from twinstrip.rotors.experiments.flexible.survey import Survey
from twinstrip.rotors.experiments.views import Landmarks, whirl_charts
from twinstrip.rotors.mechanics.flexible import steady, whirl
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.units import show

_MOST_SHAPES, _MOST_ORBITS = 8, 6


@dataclass(frozen=True, eq=False)
class ProbeBode(View):
    figure = "rotors.figures.probe_bode"
    caption = (
        "Steady whirl and bearing forces under the rotor's own unbalance, zero-to-peak. "
        "An unstable band is left blank: whirl never becomes steady there."
    )

    speed: Array
    probes: dict[str, ComplexArray]
    forces: dict[str, Array]
    unstable: Mask
    landmarks: Landmarks

    @property
    def orbits(self) -> dict[str, Array]:
        return {name: steady.major_radius(*xy) for name, xy in self.probes.items()}

    def charts(self) -> tuple[Chart, ...]:
        return whirl_charts(self.speed, self.orbits, self.forces)

    def table(self) -> Columns:
        columns: Columns = {"speed_rad_s": self.speed, "speed_rpm": self.speed * 30 / np.pi}
        for name, (x, y) in self.probes.items():
            columns[f"{name}_m"] = steady.major_radius(x, y)
            columns[f"{name}_minor_m"] = (np.abs(x + 1j * y) - np.abs(x - 1j * y)) / 2
            for axis, motion in (("x", x), ("y", y)):
                columns[f"{name}_{axis}_m"] = np.abs(motion)
                columns[f"{name}_{axis}_phase_deg"] = np.degrees(np.angle(motion))
        columns |= {f"{name}_force_N": force for name, force in self.forces.items()}
        return columns | {"unstable": self.unstable.astype(int)}


def bode(survey: Survey) -> ProbeBode:
    rotor, grid = survey.rotor, survey.grid
    q = steady.response(rotor, grid)
    forces = {f"bearing_{i}": f for i, f in enumerate(loads.bearing_forces(rotor, grid, q), 1)}
    probes = loads.at_probes(rotor, q)
    return ProbeBode(grid, probes, forces, survey.unstable(grid), survey.landmarks)


@dataclass(frozen=True, eq=False)
class TrackedCampbell(View):
    figure = "rotors.figures.tracked_campbell"
    caption = "Damped whirl frequencies in fixed axes. Each colour follows one mode by its shape."

    speed: Array
    modes: whirl.Modes
    landmarks: Landmarks

    def table(self) -> Columns:
        columns, modes = {"speed_rad_s": self.speed}, self.modes
        for index in range(modes.roots.shape[1]):
            sense, name = modes.whirl_index[:, index], f"mode_{index + 1}"
            hertz = modes.frequencies[:, index] / (2 * np.pi)
            columns[f"{name}_hz"] = np.where(sense < 0, -hertz, hertz)
            columns[f"{name}_log_decrement"] = modes.log_decrements[:, index]
            columns[f"{name}_whirl_index"] = sense
        return columns


def campbell(survey: Survey) -> TrackedCampbell:
    speed = np.linspace(*survey.shown, 100)
    return TrackedCampbell(speed, whirl.campbell(survey.rotor, speed), survey.landmarks)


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


def mode_shapes(survey: Survey) -> ModeShapes:
    """At the critical speeds or, if there are none, at the operating speed."""
    rotor = survey.rotor
    shapes = {
        f"Critical speed {number}: {show(c.speed, 'rad/s')}, {c.direction}": c.shape
        for number, c in enumerate(survey.criticals[:_MOST_SHAPES], 1)
    }
    return _drawn(rotor, shapes or _natural(rotor, float(loads.top_speed(survey)[0]), 4))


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


def bending(survey: Survey) -> Bending:
    rotor, sag = survey.rotor, loads.sagged(survey)
    position, (_, y) = _between_nodes(rotor.nodes, sag.q.reshape(2, -1, 2).astype(complex))
    speed = np.zeros(1)
    weight = steady.bending_stress(rotor, speed, np.zeros((1, rotor.size), complex), sag)[0]
    stresses = {"own weight": weight}
    if survey.operating and not survey.unsteady:
        name = "weight and steady whirl" if rotor.gravity else "steady whirl"
        stresses[f"{name} at the running speeds"] = loads.shaft_stress(survey).max(axis=0)
    panels = [
        Panel("Sag on the bearings", "Height", "m", position, {"own weight": y.real}),
        Panel("Bending stress", "Stress", "Pa", steady.stress_positions(rotor), stresses),
    ]
    return Bending(panels, *_places(rotor))


@dataclass(frozen=True, eq=False)
class Ellipses(View):
    """For each speed, each probe's complex x and y."""

    figure = "rotors.figures.ellipses"
    caption = "Steady orbits in fixed axes. Spin is anticlockwise, and arrows show the whirl."

    orbits: dict[str, dict[str, ComplexArray]]


def orbit_speeds(survey: Survey) -> dict[str, float]:
    """The operating speed, and the peaks in view that have a top. None is unstable."""
    speeds = {"Operating speed": float(loads.top_speed(survey)[0])} if survey.operating else {}
    for number, (peak, critical) in enumerate(zip(survey.peaks, survey.criticals, strict=True), 1):
        if peak.excited and critical.damping_ratio > 1e-6 and critical.speed <= survey.shown[1]:
            speeds[f"Critical speed {number}"] = critical.speed
    stable = [item for item in speeds.items() if not survey.unstable(np.array(item[1:]))[0]]
    return dict(stable[:_MOST_ORBITS])


def ellipses(survey: Survey) -> Ellipses:
    rotor, speeds = survey.rotor, orbit_speeds(survey)
    states = steady.response(rotor, np.array(list(speeds.values())))
    return Ellipses(
        {
            f"{name}: {show(speed, 'rad/s')}": loads.at_probes(rotor, q)
            for (name, speed), q in zip(speeds.items(), states, strict=True)
        }
    )
