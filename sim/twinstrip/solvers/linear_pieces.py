"""The response of ẋ = a x + b u, y = c x + d u to a piecewise input, and its true peaks.

Within a piece, x and the input's polynomial make one free system, which a matrix exponential
carries to any instant. At an edge, an impulse I and a doublet D add b I + a b D to x.

Every edge sets the fast modes ringing anew. So each piece is searched for peaks on its own, on a
grid that resolves every mode for as long as that mode lasts.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from twinstrip import progress
from twinstrip.arrays import Array, ComplexArray
from twinstrip.errors import SolverError
from twinstrip.solvers import ivp, pace
from twinstrip.solvers.exact import with_input_generator
from twinstrip.solvers.peaks import SAMPLES_PER_CYCLE, Peak, interpolated_peak, peak_at_samples
from twinstrip.solvers.piecewise import Piecewise
from twinstrip.solvers.settings import EXPLICIT_METHODS, Solver

# A mode is gone after this many of its time constants.
_LIFETIME = 20
# A mode that needs more points is sampled at scattered phases, which finds its envelope.
_FEWEST_POINTS, _MOST_POINTS, _POINTS_AT_ONCE = 32, 4_000_037, 2**16
_CLOSE_POINTS = 512

# The outputs at a count of instants, given the first (from the piece's start) and their step.
_Reader = Callable[[float, float, int], Array]


class _Stretch(NamedTuple):
    """The part of a piece that the run covers."""

    start: float
    end: float
    read: _Reader


def respond(
    a: Array, b: Array, c: Array, d: Array, signal: Piecewise, initial: Array, solver: Solver
) -> tuple[Array, list[Peak]]:
    """The outputs at the signal's samples, one row each, and their peaks over the whole run."""
    time, poles = np.arange(signal.count) * signal.dt, np.linalg.eigvals(a).astype(complex)
    stretches = list(_exact(a, b, c, d, signal, initial))
    if solver.method != "auto":
        states = _exact(a, b, np.eye(len(a)), np.zeros(len(a)), signal, initial)
        sizes = np.array([peak.size for peak in _peaks(list(states), poles)])
        scale = np.maximum(sizes, 1e-6 * sizes.max() or 1.0)
        stretches = list(_integrated(a, b, c, d, signal, initial, solver, scale))
    outputs = np.empty((len(c), signal.count))
    outputs[:, 0] = c @ initial
    for start, end, read in stretches:
        first, stop = map(int, np.searchsorted(time, [start, end], side="right"))
        for at in range(first, stop, _POINTS_AT_ONCE):
            count = min(_POINTS_AT_ONCE, stop - at)
            outputs[:, at : at + count] = read(time[at] - start, signal.dt, count)
    if not np.isfinite(outputs).all():
        raise SolverError("The run diverged. Check the size of the input.")
    return outputs, _peaks(stretches, poles)


def peaks_of_free_motion(
    rates: Array, reading: Array, state: Array, length: float, poles: ComplexArray
) -> list[Peak]:
    """Of the outputs ``reading`` z, as ż = ``rates`` z runs from a state for a length of time."""
    return _peaks([_Stretch(0.0, length, partial(_free_motion, rates, reading, state))], poles)


def _covered(a: Array, b: Array, signal: Piecewise) -> Iterator[tuple[Array, Array, Array]]:
    """For each piece of the run: its start and end, the jump in x, and its polynomial over that."""
    curve, last = signal.curve, (signal.count - 1) * signal.dt
    ends = np.append(curve.edges[1:], np.inf).clip(max=last)
    for i in np.flatnonzero(ends > curve.edges):
        terms = curve.terms[i, : np.flatnonzero(curve.terms[i]).max(initial=0) + 1]
        share = (ends[i] - curve.edges[i]) / curve.lengths[i]
        jump = b * curve.impulses[i] + a @ b * curve.doublets[i]
        yield np.array([curve.edges[i], ends[i]]), jump, terms * share ** np.arange(len(terms))


def _exact(
    a: Array, b: Array, c: Array, d: Array, signal: Piecewise, state: Array
) -> Iterator[_Stretch]:
    for (start, end), jump, terms in _covered(a, b, signal):
        joined, scales = with_input_generator(a, b, end - start, len(terms))
        whole = np.concatenate([state + jump, terms * scales])
        reading = np.column_stack([c, d / scales[0], np.zeros((len(c), len(terms) - 1))])
        yield _Stretch(start, end, partial(_free_motion, joined / (end - start), reading, whole))
        state = (expm(joined) @ whole)[: len(a)]


def _free_motion(
    rates: Array, reading: Array, state: Array, first: float, step: float, count: int
) -> Array:
    """By doubling: the instants found so far, all carried on by as many steps."""
    states, done = np.empty((count, len(state))), 1
    states[0] = expm(rates * first) @ state if first else state
    onward = expm(rates * step).T if count > 1 else rates
    while done < count:
        more = min(done, count - done)
        np.matmul(states[:more], onward, out=states[done : done + more])
        done, onward = done + more, onward @ onward
    return reading @ states.T


def _integrated(
    a: Array,
    b: Array,
    c: Array,
    d: Array,
    signal: Piecewise,
    state: Array,
    solver: Solver,
    scale: Array,
) -> Iterator[_Stretch]:
    """What ``_exact`` gives, by one of SciPy's methods, which starts again at each edge."""
    duration, fastest = signal.count * signal.dt, np.abs(np.linalg.eigvals(a)).max()
    options = ivp.options(solver, scale, duration, fastest, duration)
    if solver.method not in EXPLICIT_METHODS:
        options["jac"] = lambda t, x: a

    def solved(start: float, length: float, terms: Array, state: Array) -> tuple[_Reader, Array]:
        def rates(t: float, x: Array) -> Array:
            headway.spent(1, start + t)
            return a @ x + b * polyval(t / length, terms)

        def read(first: float, step: float, count: int) -> Array:
            time = first + np.arange(count) * step
            return c @ solution.sol(time) + np.outer(d, polyval(time / length, terms))

        solution = solve_ivp(rates, (0, length), state, dense_output=True, **options)
        if not solution.success:
            raise SolverError(
                f"{solver.method} stopped after {start + solution.t[-1]:.6g} s: "
                f'{solution.message} Try "auto".'
            )
        return read, solution.y[:, -1]

    with progress.task(f"Integrating with {solver.method}") as report:
        headway = pace.Pace(solver.method, duration, pace.SCIPY, report)
        for (start, end), jump, terms in _covered(a, b, signal):
            reader, state = solved(start, end - start, terms, state + jump)
            yield _Stretch(start, end, reader)


def _grids(length: float, poles: ComplexArray) -> Iterator[tuple[float, float, int, bool]]:
    """First instant, step and count, and whether that resolves the modes that are still alive."""
    lives, first = _LIFETIME / np.maximum(-poles.real, _LIFETIME / length / 2), 0.0
    lives = lives.clip(max=length)
    for end in np.union1d(lives, [length]):
        cycles = np.abs(poles[lives >= end]).max(initial=0.0) * (end - first) / math.tau
        needed = max(math.ceil(2 * SAMPLES_PER_CYCLE * cycles), _FEWEST_POINTS)
        points = min(needed, _MOST_POINTS)
        step = (end - first) / points
        for at in range(0, points, _POINTS_AT_ONCE):
            yield first + at * step, step, min(_POINTS_AT_ONCE, points - at) + 1, needed == points
        first = end


def _peaks(stretches: list[_Stretch], poles: ComplexArray) -> list[Peak]:
    best: dict[int, tuple[Peak, _Stretch, float]] = {}
    for stretch in stretches:
        for first, step, count, resolved in _grids(stretch.end - stretch.start, poles):
            for row, values in enumerate(stretch.read(first, step, count)):
                if resolved:
                    peak = interpolated_peak(values, step, first)
                else:
                    peak = peak_at_samples(values, step, first)
                if row not in best or peak.size > best[row][0].size:
                    best[row] = peak, stretch, step if resolved else 0.0
    return [_polished(row, *found) for row, found in best.items()]


def _polished(row: int, peak: Peak, stretch: _Stretch, step: float) -> Peak:
    """Sought again close by, so that it does not depend on where the grid fell."""
    if step and peak.size:
        first, last = max(peak.time - step, 0.0), min(peak.time + step, stretch.end - stretch.start)
        values = stretch.read(first, (last - first) / _CLOSE_POINTS, _CLOSE_POINTS + 1)[row]
        peak = interpolated_peak(values, (last - first) / _CLOSE_POINTS, first)
    return peak._replace(time=float(stretch.start + peak.time))
