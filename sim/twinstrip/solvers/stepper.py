"""The compiled path: Dormand and Prince's adaptive 8(5,3) method, with dense output and events.

Its coefficients are read from SciPy's ``DOP853``. To compile quickly it takes its arrays as bare
pointers, and does without ``min`` and ``max``. ``given`` is the parameters and the input's row,
and ``work`` is the working memory, in rows of one ``width``.
"""

import ctypes
import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numba
import numpy as np
from numba import types
from scipy.integrate import DOP853

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.errors import SolverError
from twinstrip.solvers import pace
from twinstrip.solvers.compiler import cached, compile_dynamics
from twinstrip.solvers.dynamics import Problem
from twinstrip.solvers.pointers import LANES, POINTER, copy, evaluate, offset, weighted_sum

_SAMPLES_AT_ONCE = 16384
# The stepper returns this often, so that progress shows and Ctrl-C works.
_STEPS_AT_ONCE = 200_000
_MOST_STEPS = 5e8
# A guard is looked at this many times in each step.
_LOOKS = 4
_FINEST_EVENT = 1e-11
_C_POINTER = ctypes.POINTER(ctypes.c_double)

# Stages 0 to 11 make the step, 12 is the rate at its end, and 13 to 15 serve dense output.
_STAGES = np.zeros((16, 16))
_STAGES[:12, :12], _STAGES[12, :12], _STAGES[13:] = DOP853.A, DOP853.B, DOP853.A_EXTRA
_NODES = np.concatenate([DOP853.C, [1.0], DOP853.C_EXTRA])
_ERRORS = np.array([DOP853.E5, DOP853.E3])
# The seven terms of the dense output. The first three match the step's end and both its rates.
_STEP, _OPENING, _CLOSING = _STAGES[12], *np.eye(16)[[0, 12]]
_DENSE = np.array([_STEP, _OPENING - _STEP, 2 * _STEP - _OPENING - _CLOSING, *DOP853.D])

# The rows of the working memory. After the 16 stages come the dense output's terms and their
# weights, the state as a step starts and as it ends, a trial state, zeros, and the guards' values.
# A row is at least four wide, so two hold the weights.
_TERMS, _WEIGHTS, _STATE, _END, _TRIAL, _ZEROS, _GUARDS = 16, 23, 25, 26, 27, 28, 29


def chunks(problem: Problem, rtol: float, report: progress.Report) -> Iterator[Array]:
    """The states at the problem's samples, some rows at a time."""
    if problem.fastest_rate * problem.dt * problem.count / 3 > _MOST_STEPS:
        raise SolverError(
            f"the model's fastest motion, at {problem.fastest_rate:.3g} rad/s, would need too many "
            'steps. Shorten the run, soften the model, or set solver.method = "Radau".'
        )
    rates, guards, switch = (equation.address for equation in compile_dynamics(problem.dynamics))
    size = len(problem.initial)
    first_step = min(problem.dt, 0.1 / problem.fastest_rate)
    clock = np.array([0.0, first_step, _FINEST_EVENT])
    headway = pace.Pace("auto", problem.dt * problem.count, pace.COMPILED, report)
    width, guard_count = -(-size // LANES) * LANES, problem.dynamics.guard_count
    work = np.zeros(_GUARDS * width + guard_count)
    work[_STATE * width :][:size] = problem.initial
    advance = partial(
        _call,
        rates=rates,
        guards=guards,
        switch=switch,
        size=size,
        width=width,
        guard_count=guard_count,
        rtol=rtol,
        atol=rtol * problem.scale,
        dt=problem.dt,
        parameters=problem.parameters,
        clock=clock,
        work=work,
    )
    done = 0
    while done < problem.count:
        out = np.empty((min(_SAMPLES_AT_ONCE, problem.count - done), size))
        edges, rows = problem.segments(max(done - 1, 0), done + len(out))
        filled = advance(
            first=done,
            samples=len(out),
            segments=len(rows),
            row_length=rows.shape[1],
            edges=edges,
            rows=rows,
            out=out,
        )
        done += filled
        yield out[:filled]
        if clock[1] == 0 or not filled:
            raise SolverError(
                f"the run diverged or stalled at {clock[0]:.6g} s. Check the inputs' sizes."
            )
        # It returns early only when it has used up its steps.
        headway.spent(_STEPS_AT_ONCE if filled < len(out) else 0, clock[0])


def _call(**arguments: Any) -> int:
    """Run the compiled ``_advance``. A C function takes no names, so they are put in order here."""
    values = [
        np.ascontiguousarray(arguments[name], float).ctypes.data_as(_C_POINTER)
        if kind is Array
        else arguments[name]
        for name, kind in _advance.__annotations__.items()
        if name != "return"
    ]
    return int(_compiled().ctypes(*values))


@cache
def _compiled() -> Any:
    in_c = {int: types.intp, float: types.float64, Array: POINTER}
    *arguments, result = (in_c[kind] for kind in _advance.__annotations__.values())
    return cached(numba.cfunc, result(*arguments), _advance, fastmath={"contract"})


def _take_stages(
    rates: int, first: int, last: int, t: float, h: float, given: Any, work: Array, width: int
) -> None:
    state, trial = offset(work, _STATE * width), offset(work, _TRIAL * width)
    for stage in range(first, last):
        weighted_sum(state, h, offset(_STAGES.ctypes, 16 * stage), stage, work, width, trial)
        evaluate(rates, t + _NODES[stage] * h, trial, given, offset(work, stage * width))


def _combine(table: Array, count: int, stages: int, work: Array, width: int) -> None:
    """Fill the terms with sums of the stages, one for each row of a table."""
    for row in range(count):
        weights, term = offset(table, row * stages), offset(work, (_TERMS + row) * width)
        weighted_sum(offset(work, _ZEROS * width), 1.0, weights, stages, work, width, term)


def _error(h: float, rtol: float, atol: Array, size: int, work: Array, width: int) -> float:
    """The error of the step to the trial state, over its tolerance."""
    _combine(offset(_ERRORS.ctypes, 0), 2, 13, work, width)
    fifth = third = 0.0
    for i in range(size):
        before, after = abs(work[_STATE * width + i]), abs(work[_TRIAL * width + i])
        weight = 1 / (atol[i] + rtol * (before if before > after else after))
        fifth += (work[_TERMS * width + i] * weight) ** 2.0
        third += (work[(_TERMS + 1) * width + i] * weight) ** 2.0
    return 0.0 if fifth == 0 else h * fifth / math.sqrt((fifth + 0.01 * third) * size)


def _on_curve(share: float, h: float, work: Array, width: int) -> None:
    """Make the trial state that at a share of the step."""
    weights, odd = offset(work, _WEIGHTS * width), share
    for pair in range(4):
        weights[2 * pair], weights[2 * pair + 1] = odd, odd * (1 - share)
        odd *= share * (1 - share)
    state, trial = offset(work, _STATE * width), offset(work, _TRIAL * width)
    weighted_sum(state, h, weights, 7, offset(work, _TERMS * width), width, trial)


def _first_event(
    guards: int,
    count: int,
    t: float,
    h: float,
    resolution: float,
    given: Any,
    work: Array,
    width: int,
) -> tuple[float, int]:
    """The share of the step just past its first event, and that guard's index or −1.

    It looks along the step until a guard is negative, and then bisects.
    """
    point, values = offset(work, _TRIAL * width), offset(work, _GUARDS * width)
    before, after, guard = 0.0, 1.0, -1
    while after - before > (0.0 if guard < 0 else resolution):
        share = before + 1 / _LOOKS if guard < 0 else (before + after) / 2
        _on_curve(share, h, work, width)
        evaluate(guards, t + share * h, point, given, values)
        index = 0
        while index < count and not values[index] < 0:
            index += 1
        if index < count:
            after, guard = share, index
        else:
            before = share
    return after, guard


def _advance(
    rates: int,
    guards: int,
    switch: int,
    size: int,
    width: int,
    guard_count: int,
    segments: int,
    row_length: int,
    first: int,
    samples: int,
    rtol: float,
    dt: float,
    parameters: Array,
    edges: Array,
    rows: Array,
    atol: Array,
    clock: Array,
    work: Array,
    out: Array,
) -> int:
    """Fill ``out`` from sample ``first`` on, and return how many rows were filled.

    The state and ``clock`` (time, next step, event resolution) carry over to the next call. A next
    step of zero reports failure.
    """
    state = offset(work, _STATE * width)
    trial, end = offset(work, _TRIAL * width), offset(work, _END * width)
    t, wanted, resolution = clock[0], clock[1], clock[2]
    filled, segment, fresh = 0, 0, True
    if first == 0:
        copy(state, size, out)
        filled = 1
    last_time = (first + samples - 1) * dt
    for _ in range(_STEPS_AT_ONCE):
        if filled == samples:
            break
        while segment + 1 < segments and t >= edges[segment + 1]:
            segment, fresh = segment + 1, True
        given, limit = (parameters, offset(rows, segment * row_length)), last_time
        if segment + 1 < segments and edges[segment + 1] < limit:
            limit = edges[segment + 1]
        h = wanted if wanted < limit - t else limit - t
        # The last step left its closing rate as stage 0, unless something has jumped since.
        _take_stages(rates, 0 if fresh else 1, 13, t, h, given, work, width)
        fresh = False
        error = _error(h, rtol, atol, size, work, width)
        growth = 0.9 * (error + 1e-30) ** -0.125
        growth = 6.0 if growth > 6 else growth if growth > 0.2 else 0.2
        if not error <= 1:
            wanted = h * growth
            if t + wanted == t or wanted < 1e-15 * dt:
                wanted = 0.0
                break
            continue
        if h == wanted or growth < 1:
            wanted = h * growth
        copy(trial, size, end)
        reached, guard = (limit if h == limit - t else t + h), -1
        if guard_count or (first + filled) * dt <= reached:
            _take_stages(rates, 13, 16, t, h, given, work, width)
            _combine(offset(_DENSE.ctypes, 0), 7, 16, work, width)
        if guard_count:
            share, guard = _first_event(guards, guard_count, t, h, resolution, given, work, width)
            # Events that make no headway are located ever more coarsely, so chatter cannot hang.
            stalled = guard >= 0 and (share < 1e-6 or share < 4 * resolution)
            resolution = (
                (4 * resolution if resolution < 0.025 else 0.1) if stalled else _FINEST_EVENT
            )
            if guard >= 0 and share < 1:
                reached = t + share * h
                _on_curve(share, h, work, width)
                copy(trial, size, end)
        while filled < samples and (first + filled) * dt <= reached:
            _on_curve(((first + filled) * dt - t) / h, h, work, width)
            copy(trial, size, offset(out, filled * size))
            filled += 1
        t = reached
        copy(end, size, state)
        copy(offset(work, 12 * width), size, work)
        if guard >= 0:
            trial[0], fresh = guard, True
            evaluate(switch, t, state, given, trial)
    clock[0], clock[1], clock[2] = t, wanted, resolution
    return filled
