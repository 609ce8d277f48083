"""The same equations, uncompiled, on SciPy's ``solve_ivp``, restarted at each edge and event."""

from collections.abc import Callable, Iterator
from typing import Any, Generic

import numpy as np
from scipy.integrate import solve_ivp

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.dynamics import contacts
from twinstrip.dynamics.problem import Equations, Parameters, Problem, Segments
from twinstrip.errors import SolverError
from twinstrip.solvers import ivp, pace
from twinstrip.solvers.settings import Solver

_SAMPLES_AT_ONCE = 1024
_LOOKS = 4


class Segment(Generic[Parameters]):
    """The equations under the inputs of one segment of time."""

    def __init__(self, equations: Equations[Parameters], segments: Segments, index: int) -> None:
        self.equations, self._space = equations, equations.workspace(*segments.terms.shape[1:])
        self._space.polynomials = segments.terms[index]
        self._space.origin, self._space.step = segments.origins[index], segments.step

    def rates(self, t: float, state: Array) -> Array:
        self._space.state = state
        contacts.evaluate(self.equations.free_rates, self.equations.parameters, t, self._space)
        return self._space.rates[0].copy()

    def guards(self, t: float, state: Array) -> Array:
        self._space.state = state
        if contacts.any_held(self._space):
            self.rates(t, state)
        contacts.tripped_guard(self._space)
        return np.minimum(self._space.guards, 1e300)

    def settle(self, t: float, state: Array, guard: int = -1) -> None:
        self._space.state = state
        contacts.settle(self.equations.free_rates, self.equations.parameters, t, guard, self._space)


def chunks(
    problem: Problem[Parameters], solver: Solver, report: progress.Report
) -> Iterator[Array]:
    """The states at the problem's samples, some columns at a time."""
    equations, duration = problem.equations, problem.dt * problem.count
    longest = problem.dt * problem.oversampling * (0.5 if equations.layout.contacts else 8)
    options = ivp.options(solver, problem.sizes, longest, problem.fastest_rate, duration)
    headway = pace.Pace(solver.method, duration, pace.SCIPY, report)
    t, state = 0.0, problem.initial.values.copy()
    yield state[:, None].copy()
    for start in range(1, problem.count, _SAMPLES_AT_ONCE):
        times = np.arange(start, min(start + _SAMPLES_AT_ONCE, problem.count)) * problem.dt
        out = np.empty((len(state), len(times)))
        segments = problem.inputs(start - 1, start + len(times))
        for index, end in enumerate([*np.minimum(segments.edges[1:-1], times[-1]), times[-1]]):
            segment, stalls = Segment(equations, segments, index), 0
            while t < end:
                # After events that make no headway, step blind a moment, so chatter cannot hang.
                blind = min(1e-9 * 4.0**stalls, 1.0) * longest if stalls > 2 else None
                stop = min(end, t + blind) if blind else end
                solution = _solve(segment, (t, stop), state, options, headway, watch=not blind)
                reached = solution.t[-1]
                inside = slice(*np.searchsorted(times, [t, reached], side="right"))
                if len(times[inside]):
                    out[:, inside] = solution.sol(times[inside])
                stalls = stalls + 1 if reached - t < 1e-9 * longest else 0
                t, state = reached, solution.y[:, -1].copy()
                if found := [i for i, at in enumerate(solution.t_events or ()) if len(at)]:
                    segment.settle(t, state, found[0])
        yield out


def _solve(
    segment: Segment[Parameters],
    span: tuple[float, float],
    state: Array,
    options: dict[str, Any],
    headway: pace.Pace,
    watch: bool,
) -> Any:
    events = None
    if segment.equations.layout.contacts:
        # A jump in the input can trip a guard with no crossing to find.
        values = segment.guards(span[0], state)
        if values.min() < 0:
            segment.settle(span[0], state, int(np.argmin(values)))
        if watch:
            events = [_event(segment.guards, index, span[0]) for index in range(len(values))]

    def rates(t: float, state: Array) -> Array:
        headway.spent(1, t)
        return segment.rates(t, state)

    with np.errstate(all="ignore"):
        solution = solve_ivp(rates, span, state, dense_output=True, events=events, **options)
        if events and solution.success and (missed := _missed_event(solution, segment.guards)):
            solution = solve_ivp(
                rates, (span[0], missed), state, dense_output=True, events=events, **options
            )
    if not solution.success or not np.isfinite(solution.y[:, -1]).all():
        raise SolverError(
            f"{options['method']} diverged or stalled at {solution.t[-1]:.6g} s. Try "
            'solver.method = "auto", and check the inputs\' sizes.'
        )
    return solution


def _missed_event(solution: Any, guards: Callable[[float, Array], Array]) -> float | None:
    """A time within a step at which a guard was tripped. solve_ivp looks at steps' ends only."""
    inside = np.linspace(solution.t[:-1], solution.t[1:], _LOOKS + 1)[1:-1].T.ravel()
    states = solution.sol(inside).T
    return next((t for t, x in zip(inside, states, strict=True) if guards(t, x).min() < 0), None)


def _event(guards: Callable[[float, Array], Array], index: int, start: float) -> Any:
    def event(t: float, state: Array) -> float:
        # A guard often starts at exactly zero, which must not count as its next crossing.
        return 1e-300 if t == start else guards(t, state)[index] or 1e-300

    event.terminal, event.direction = True, -1  # type: ignore[attr-defined]
    return event
