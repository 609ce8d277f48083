"""Run a seismograph's nonlinear equations."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import compress

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import SolverError
from twinstrip.parts.motor import Motor
from twinstrip.seismographs.experiments.recording.peak_watch import PeakWatch
from twinstrip.seismographs.experiments.recording.segments import input_segments
from twinstrip.seismographs.mechanics.nonlinear.equations import (
    ANGLE,
    HITS,
    LOSS,
    MODE,
    PEN,
    PEN_RATE,
    SHEAR_RATE,
    SIZE,
    SPEED,
    WORK,
)
from twinstrip.seismographs.mechanics.nonlinear.mechanism import AnyMechanism, Mechanism
from twinstrip.seismographs.mechanics.nonlinear.modal import ModalMechanism
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.solvers.dynamics import Problem, Segments
from twinstrip.solvers.linear import Response
from twinstrip.solvers.nonlinear import stream
from twinstrip.solvers.peaks import SAMPLES_PER_CYCLE, Peak
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal
from twinstrip.units import show

_MOST_OVERSAMPLING = 512


def driven(
    model: Seismograph,
    inputs: Mapping[str, Signal],
    solver: Solver,
    deflection: float,
    swing: float,
    since: int,
) -> Response:
    """The response to sampled inputs, from rest at a deflection. ``swing`` is its likely size."""
    first = next(iter(inputs.values()))
    mechanism = _mechanism(model, 0.5 / first.dt)
    felt = {k: signal for k, signal in inputs.items() if mechanism.feels_across or k != "ground_y"}
    terms, segments = input_segments(felt, first.dt)
    parameters = mechanism.parameters(
        model.friction_force, model.travel, input_terms=terms, step=first.dt
    )
    initial = _initial_state(model, mechanism, felt, deflection)
    problem = _problem(
        model, mechanism, parameters, segments, first.dt, first.count, initial, swing, 1.0
    )
    if first.kernel.bandwidth:
        problem = _oversampled(model, mechanism, problem, first.kernel.bandwidth)
    peaks: dict[str, Peak] = {}
    watch = PeakWatch(model, problem, peaks, since * first.dt, bool(first.kernel.bandwidth))
    parts = list(_signals(mechanism, problem, solver, watch))
    return Response({name: np.concatenate([p[name] for p in parts]) for name in parts[0]}, peaks)


def with_motor(
    model: Seismograph,
    motor: Motor,
    top: float,
    solver: Solver,
    dt: float,
    count: int,
    peaks: dict[str, Peak],
) -> Iterator[dict[str, Array]]:
    """The response to a motor on the flywheel, some samples at a time. It fills in ``peaks``."""
    assert model.flywheel and model.flywheel.inertia
    mechanism = _mechanism(model, 0.5 / dt)
    wheel = model.flywheel.unbalance, model.flywheel.inertia
    edges, rows = np.array([0.0, np.inf]), motor.row()[None]
    parameters = mechanism.parameters(model.friction_force, model.travel, wheel)
    swing = model.magnification * wheel[0] / mechanism.mass
    initial = _initial_state(model, mechanism, {}, 0.0)
    problem = _problem(
        model, mechanism, parameters, lambda *_: (edges, rows), dt, count, initial, swing, top
    )
    problem = _oversampled(model, mechanism, problem, 0.0)
    return _signals(mechanism, problem, solver, PeakWatch(model, problem, peaks), wheel)


def _mechanism(model: Seismograph, highest_drive: float) -> AnyMechanism:
    mechanism = model.mechanism()
    return mechanism.up_to(highest_drive) if isinstance(mechanism, ModalMechanism) else mechanism


def _fastest_rates(model: Seismograph, mechanism: AnyMechanism) -> tuple[float, float]:
    """The fastest rate of swinging, and of swinging or decay, among the modes that are run."""
    modes = model.modes
    if isinstance(mechanism, ModalMechanism):
        modes = tuple(compress(modes, mechanism.kept))
    pole = max(mode.frequency * max(1.0, 2 * mode.damping) for mode in modes)
    return math.tau * modes[-1].frequency, math.tau * pole


def _initial_state(
    model: Seismograph, mechanism: AnyMechanism, inputs: Mapping[str, Signal], deflection: float
) -> Array:
    """A record of displacement may start in motion. That is an impulse, which no friction holds."""
    blows = {
        port: signal.pieces(0, 1)[0, 1] / signal.dt
        for port, signal in inputs.items()
        if signal.derivative == 2
    }
    if not isinstance(mechanism, Mechanism):
        return mechanism.initial(deflection, blows)
    linear, initial = model.equations, np.zeros(SIZE)
    impulse = sum((linear.loads[k] * size for k, size in blows.items()), np.zeros(len(linear.mass)))
    rates = np.linalg.solve(linear.mass, impulse)
    initial[PEN], initial[PEN_RATE] = deflection, linear.outputs["pen"] @ rates
    initial[SHEAR_RATE] = rates[1] if mechanism.shear_spring else 0.0
    return initial


def _problem(
    model: Seismograph,
    mechanism: AnyMechanism,
    parameters: Array,
    segments: Segments,
    dt: float,
    count: int,
    initial: Array,
    swing: float,
    speed: float,
) -> Problem:
    equations = mechanism.equations
    switching = model.friction_force > 0 or math.isfinite(model.travel)
    initial[MODE] = np.sign(initial[PEN_RATE]) or 1.0
    if model.friction_force and not initial[PEN_RATE]:
        initial[MODE] = equations.mode_at_rest(0.0, initial, parameters, segments(0, 1)[1][0])
    swing = min(swing, model.travel) or 1.0
    slowest, (fastest, pole) = math.tau * model.modes[0].frequency, _fastest_rates(model, mechanism)
    scale = np.full(SIZE, np.inf) if isinstance(mechanism, Mechanism) else mechanism.scale(swing)
    scale[: SPEED + 1] = swing, swing, swing * slowest, swing * fastest, 1.0, speed
    return Problem(
        dynamics=equations.SWITCHING if switching else equations.SMOOTH,
        parameters=parameters,
        initial=initial,
        scale=scale,
        fastest_rate=pole,
        dt=dt,
        count=count,
        segments=segments,
    )


def _oversampled(
    model: Seismograph, mechanism: AnyMechanism, problem: Problem, bandwidth: float
) -> Problem:
    """Sampled finely enough to show the peaks of an input and of every mode."""
    cycles = max(bandwidth, _fastest_rates(model, mechanism)[0] / math.tau * problem.dt)
    # A power of two leaves the trace's own times as they are, to the last bit.
    factor = 2 ** max(math.ceil(math.log2(SAMPLES_PER_CYCLE * cycles) - 1e-9), 0)
    factor = min(factor, _MOST_OVERSAMPLING)
    return replace(
        problem,
        dt=problem.dt / factor,
        count=(problem.count - 1) * factor + 1,
        segments=lambda start, stop: problem.segments(start // factor, -(-stop // factor)),
        oversampling=factor,
    )


def _signals(
    mechanism: AnyMechanism,
    problem: Problem,
    solver: Solver,
    watch: PeakWatch,
    wheel: tuple[float, float] = (0.0, 0.0),
) -> Iterator[dict[str, Array]]:
    """The outputs, and what is needed to judge the pen. ``stored`` holds at a piece's end only."""
    at_first, seen = mechanism.energy(problem.initial, wheel), 0
    for time, states in stream(problem, solver):
        if isinstance(mechanism, Mechanism) and math.isfinite(mechanism.reach):
            within = np.abs(mechanism.coordinate(states)) <= mechanism.reach
            if not within.all():
                raise SolverError(
                    f"at {show(time[np.argmin(within)], 's')} the pen passed "
                    f"{show(mechanism.reach * mechanism.arm, 'm')}, where the strips' exact "
                    "law ends. Scale the input down, or add stops with pen.travel."
                )
        watch.see(mechanism, time, states)
        rows = slice(-seen % problem.oversampling, None, problem.oversampling)
        seen, time, states = seen + len(time), time[rows], np.ascontiguousarray(states[rows])
        if not len(time):
            continue
        signals = mechanism.outputs(states) | {
            "held": states[:, MODE] == 0,
            "hits": states[:, HITS],
        }
        stored = np.full(len(time), mechanism.energy(states[-1], wheel) - at_first)
        signals |= {"work": states[:, WORK], "lost": states[:, LOSS], "stored": stored}
        if wheel[1]:
            signals |= {
                "time": time,
                "speed": states[:, SPEED],
                "turned": states[:, ANGLE],
            }
        yield signals
