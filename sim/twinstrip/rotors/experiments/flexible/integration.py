"""Integrate a flexible rotor through a spin-up, keeping a bounded trace."""

import math
from dataclasses import dataclass, replace

import numpy as np

from twinstrip.arrays import Array, ComplexArray, Mask
from twinstrip.errors import SolverError
from twinstrip.files.scenario import Scenario
from twinstrip.outcomes import spinning
from twinstrip.outcomes.bounded_trace import BoundedTrace
from twinstrip.parts.motor import Motor, SpeedHistory
from twinstrip.rotors.experiments.flexible.waterfall import Windows
from twinstrip.rotors.experiments.orbit_watch import OrbitWatch
from twinstrip.rotors.mechanics.bodies.workpiece import Workpiece
from twinstrip.rotors.mechanics.flexible import equations
from twinstrip.rotors.mechanics.flexible.equations import ANGLE, MOTION, SPEED
from twinstrip.rotors.mechanics.flexible.reduced import Reduced
from twinstrip.solvers.dynamics import Problem
from twinstrip.solvers.nonlinear import stream
from twinstrip.solvers.peaks import SAMPLES_PER_CYCLE
from twinstrip.units import show

# Far finer than the modes match the whole.
_RTOL = 1e-7
# Whirl of this share of the shaft's length, or a slope of one, has outgrown the rotor.
_OUTGROWN = 0.2
# A motor's speed ripples within each turn, and may stray this share beyond a bearing's table.
_RIPPLE = 1e-3


@dataclass(frozen=True, eq=False)
class FlexibleRun:
    """The thinned run, its first and last states, and what its orbits and waterfall draw.

    A place's signals are ``orbit NODE``, ``x NODE`` and ``y NODE``, and a disc's ``grip NUMBER``.
    """

    bounded: BoundedTrace
    first: Array
    last: Array
    orbits: dict[str, dict[str, ComplexArray]]
    windows: Windows


class _Paths:
    """The motion of some nodes, about where the weight rests at the speed of the moment."""

    def __init__(self, reduced: Reduced, nodes: list[int], low: float, top: float) -> None:
        self._reduced, self._nodes = reduced, nodes
        self._speeds, self._centres = np.linspace(low, top, 257), None
        if reduced.rotor.gravity and any(b.speeds for b in reduced.rotor.bearings):
            self._centres = reduced.at_nodes(nodes, reduced.settled(self._speeds).T)

    def of(self, states: Array) -> ComplexArray:
        paths = self._reduced.at_nodes(self._nodes, self._reduced.split(states)[0])
        if self._centres is not None:
            paths -= [np.interp(states[SPEED], self._speeds, row) for row in self._centres]
        return paths


def integrate(
    scenario: Scenario,
    reduced: Reduced,
    drive: Motor | SpeedHistory,
    duration: float,
    speeds: tuple[float, float],
) -> FlexibleRun:
    """``speeds`` are the lowest and the highest that the run can have."""
    rotor, problem = reduced.rotor, _problem(scenario, reduced, drive, duration, speeds)
    probes = list(dict.fromkeys(rotor.probes.values()))
    nodes = list(dict.fromkeys([*probes, *rotor.bearing_nodes]))
    radii = [f"orbit {node}" for node in nodes]
    forces = [f"bearing_{i}_force" for i in range(1, len(rotor.bearings) + 1)]
    grips = {f"grip {i}": i - 1 for i, disc in enumerate(rotor.discs, 1) if _gripped(disc.body)}
    bounded = BoundedTrace(problem.count, [*radii, *forces, *grips, "orbit", "slope", "stress"])
    watch, windows = OrbitWatch(ANGLE, SPEED, rotor.speeds), Windows(problem.count, problem.dt)
    motion, last = _Paths(reduced, nodes, *speeds), problem.initial
    solver = replace(scenario.solver, rtol=scenario.solver.rtol or _RTOL)
    for time, rows in stream(problem, solver):
        states = np.ascontiguousarray(rows.T)
        with np.errstate(all="ignore"):
            paths, slope = motion.of(states), reduced.largest_slope(states)
            sizes = np.abs(paths)
            within = (sizes.max(axis=0) < _OUTGROWN * rotor.nodes[-1]) & (slope < 1)
        _stop_outside(scenario, reduced, time, states[SPEED], within)
        signals = {"time": time, "speed": states[SPEED], "turned": states[ANGLE], "slope": slope}
        signals |= dict(zip(radii, sizes, strict=True))
        for node, path in zip(probes, paths, strict=False):
            signals |= {f"x {node}": path.real, f"y {node}": path.imag}
        loads = np.linalg.norm(reduced.bearing_forces(states), axis=1)
        signals |= dict(zip(forces, loads, strict=True))
        signals["orbit"] = sizes[: len(probes)].max(axis=0)
        signals["stress"] = reduced.largest_stress(states)
        for name, disc in grips.items():
            gain = np.diff(states[SPEED], prepend=last[SPEED]) / problem.dt
            if isinstance(drive, SpeedHistory):
                gain = drive.rotation(time)[2]
            signals[name] = _grip_used(reduced, disc, states, gain)
        bounded.add(signals)
        watch.add(rows, signals["orbit"])
        windows.add(states[SPEED], paths[: len(probes)])
        last = rows[-1]
    orbits = {}
    for moment, rows in watch.stretches.items():
        paths, title = motion.of(rows.T), f"{moment}, {show(round(rows[-1, SPEED], 6), 'rad/s')}"
        orbits[title] = {name: paths[nodes.index(node)] for name, node in rotor.probes.items()}
    return FlexibleRun(bounded, problem.initial, last, orbits, windows)


def _gripped(body: object) -> bool:
    return (
        isinstance(body, Workpiece) and body.mandrel.respond(np.array([body.load]))["grip"][0] > 0
    )


def _grip_used(reduced: Reduced, index: int, states: Array, gain: Array) -> Array:
    rotor, disc = reduced.rotor, reduced.rotor.discs[index]
    assert isinstance(disc.body, Workpiece)
    (axis,) = reduced.at_nodes([rotor.node_at(disc.position)], reduced.accelerations(states, gain))
    turning = (1j * gain - states[SPEED] ** 2) * disc.body.offset * np.exp(1j * states[ANGLE])
    return disc.body.grip_used(gain, np.abs(axis + turning + 1j * rotor.gravity))


def _stop_outside(
    scenario: Scenario, reduced: Reduced, time: Array, speed: Array, within: Mask
) -> None:
    """Stop where the speed leaves a bearing's table, or the whirl is not ``within`` bounds."""
    sound = int(np.argmin(np.append(within, False)))
    low, high = reduced.rotor.table_speeds
    early = speed[:sound]
    outside = (early > high * (1 + _RIPPLE)) | ((early < low * (1 - _RIPPLE)) & (low > 0))
    if outside.any():
        first = int(np.argmax(outside))
        raise scenario.error(
            "duration",
            f"at {show(time[first], 's')} the speed leaves the bearings' tables, which hold from "
            f"{show(low, 'rad/s')} to {show(high, 'rad/s')}. End the run before then, or extend "
            "the tables.",
        )
    if sound < len(time):
        last = max(sound - 1, 0)
        raise SolverError(
            f"the run diverged at {show(time[last], 's')} and {show(speed[last], 'rad/s')}: the "
            "whirl outgrew the rotor. It is unstable there, or on an undamped resonance; "
            "`twinstrip check` on the model shows which. Add damping, keep away from that speed, "
            "or end the run sooner."
        )


def _problem(
    scenario: Scenario,
    reduced: Reduced,
    drive: Motor | SpeedHistory,
    duration: float,
    speeds: tuple[float, float],
) -> Problem:
    top, rates = speeds[1], reduced.frequencies.ravel()
    # Free vibration far above the speed is hardly excited, and need not be resolved.
    ringing = min(reduced.frequencies[:, 0].max(), 20 * top)
    per_radian = max(spinning.SAMPLES_PER_TURN * top, SAMPLES_PER_CYCLE * ringing)
    dt = spinning.even_step(duration, math.tau / per_radian)
    if isinstance(drive, Motor):
        edges, rows = np.array([0.0, np.inf]), drive.row()[None]
    else:
        edges, rows = np.array([*drive.times, np.inf]), drive.accelerations[:, None].copy()
    # The whirl at the top speed, well damped, sets the motion's size.
    size = np.abs(reduced.response(np.array([top]), 0.5)).max()
    size = max(size, np.abs(reduced.settled(np.array(speeds))).max(), 1e-20)
    scale = np.full(MOTION + 2 * reduced.size, np.inf)
    scale[[ANGLE, SPEED]] = 1.0, top
    scale[MOTION:] = size * np.append(np.ones_like(rates), np.maximum(rates, top))
    return Problem(
        dynamics=equations.DYNAMICS,
        parameters=reduced.parameters(motor=isinstance(drive, Motor)),
        initial=reduced.initial(),
        scale=scale,
        fastest_rate=float(np.abs(reduced.roots(top)).max()),
        dt=dt,
        count=scenario.sample_count(duration, dt),
        segments=lambda start, stop: (edges, rows),
    )
