"""Run a problem by any method."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.dynamics import scipy_methods
from twinstrip.dynamics.problem import Equations, Parameters, Problem, Segments, States
from twinstrip.solvers.settings import Solver

_RTOL = 1e-9


def stream(problem: Problem[Parameters], solver: Solver) -> Iterator[tuple[Array, States]]:
    """Times and states, in pieces, so that a long run needs little memory."""
    solver = replace(solver, rtol=solver.rtol or problem.rtol)
    if problem.equations.layout.contacts:
        at_start = _settled(problem.equations, problem.initial, problem.inputs(0, 1))[0]
        problem = replace(problem, initial=at_start)
    with progress.task("Integrating") as report:
        if solver.method == "auto":
            from twinstrip.dynamics import stepper

            pieces = stepper.chunks(problem, solver.rtol or _RTOL, report)
        else:
            pieces = scipy_methods.chunks(problem, solver, report)
        done = 0
        for values in pieces:
            if count := values.shape[1]:
                time = np.arange(done, done + count) * problem.dt
                yield time, States(problem.equations.layout, values)
            done += count


def rates_of(equations: Equations[Parameters], state: States, inputs: Array) -> States:
    """The derivative of any state, for an integrator that finds no events."""
    steady = Segments(np.array([0.0, np.inf]), np.zeros(1), inputs[None, :, None], 1.0)
    state, segment = _settled(equations, state, steady)
    return States(equations.layout, segment.rates(0.0, state.values))


def _settled(
    equations: Equations[Parameters], state: States, segments: Segments
) -> tuple[States, scipy_methods.Segment[Parameters]]:
    """A copy at time zero, in which each contact slides as it moves, or is held if it can be."""
    state = States(equations.layout, state.values.copy())
    state.sliding[:] = np.sign(state.slip_rate)
    # Without friction, nothing but a stop can hold one.
    free = np.array([not law.friction for law in equations.contacts.rows], bool)
    state.sliding[free & (state.sliding == 0)] = 1.0
    segment = scipy_methods.Segment(equations, segments, 0)
    segment.settle(0.0, state.values)
    return state, segment
