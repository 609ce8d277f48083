"""The compiled path: Dormand and Prince's adaptive 8(5,3) method, with dense output and events.

To compile quickly it is all plain loops, and does without slices, ``min`` and ``max``.
"""

import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Generic

import numba
import numpy as np
from numba import types

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.dynamics.contacts import any_held, evaluate, settle, tripped_guard
from twinstrip.dynamics.problem import FreeRates, Parameters, Problem, Workspace
from twinstrip.errors import SolverError
from twinstrip.solvers import pace
from twinstrip.solvers.compiler import cached
from twinstrip.solvers.packing import packed

_SAMPLES_AT_ONCE = 16_000
# The stepper returns this often, so that progress shows and Ctrl-C works.
_STEPS_AT_ONCE = 200_000
_MOST_STEPS = 5e8
# A guard is looked at this many times in each step.
_LOOKS = 4
_FINEST_EVENT = 1e-11
# The angle in radians that a shaft may turn in one step, where there are contacts.
_MOST_TURNED = 1.0

_METHOD = tomllib.loads(Path(__file__).with_name("dormand_prince.toml").read_text("utf-8"))
_NODES = np.array(_METHOD["nodes"])
_STAGES, _ERRORS = (
    np.array([np.pad(row, (0, 16 - len(row))) for row in _METHOD[name]])
    for name in ("stages", "errors")
)
# The seven terms of the dense output. The first three match the step's end and both its rates.
_STEP, _OPENING, _CLOSING = _STAGES[12], *np.eye(16)[[0, 12]]
_DENSE = [_STEP, _OPENING - _STEP, 2 * _STEP - _OPENING - _CLOSING, *_METHOD["dense"]]
_WEIGHTS, _ERROR_ROWS, _DENSE_ROWS = np.vstack([_STAGES, _ERRORS, _DENSE]), 16, 18


@dataclass(eq=False)
class _Stepping(Generic[Parameters]):
    """All that carries over from one step to the next. A ``next_step`` of zero reports failure.

    ``start`` and ``end`` are the states at those ends of the step, and ``dense`` its curve.
    """

    parameters: Parameters
    space: Workspace
    start: Array
    end: Array
    stages: Array
    dense: Array
    atol: Array
    rtol: float
    dt: float
    next_step: float
    time: float = 0.0
    least_headway: float = _FINEST_EVENT
    samples_done: int = 0


def chunks(problem: Problem[Parameters], rtol: float, report: progress.Report) -> Iterator[Array]:
    """The states at the problem's samples, some columns at a time."""
    if problem.fastest_rate * problem.dt * problem.count / 3 > _MOST_STEPS:
        raise SolverError(
            f"the model's fastest motion, at {problem.fastest_rate:.3g} rad/s, would need too many "
            'steps. Shorten the run, soften the model, or set solver.method = "Radau".'
        )
    equations, size, opening = (
        problem.equations,
        problem.equations.layout.size,
        problem.inputs(0, 1),
    )
    run = packed(
        _Stepping(
            parameters=equations.parameters,
            space=replace(equations.workspace(*opening.terms.shape[1:]), step=opening.step),
            start=problem.initial.values,
            end=np.zeros(size),
            stages=np.zeros((16, size)),
            dense=np.zeros((7, size)),
            atol=rtol * problem.sizes,
            rtol=rtol,
            dt=problem.dt,
            next_step=min(problem.dt, 0.1 / problem.fastest_rate),
        )
    )
    advance = _compiled(equations.free_rates, run.dtype)
    headway = pace.Pace("auto", problem.dt * problem.count, pace.COMPILED, report)
    while (done := int(run["samples_done"])) < problem.count:
        out = np.empty((size, min(_SAMPLES_AT_ONCE, problem.count - done)))
        edges, origins, terms, _ = problem.inputs(max(done - 1, 0), done + out.shape[1])
        advance(run, *(np.ascontiguousarray(part, float) for part in (edges, origins, terms)), out)
        filled = int(run["samples_done"]) - done
        yield out[:, :filled]
        if run["next_step"] == 0 or not filled:
            raise SolverError(
                f"the run diverged or stalled at {run['time']:.6g} s. Check the inputs' sizes."
            )
        # It returns early only when it has used up its steps.
        headway.spent(_STEPS_AT_ONCE if filled < out.shape[1] else 0, run["time"])


def _weighted(
    run: _Stepping[Parameters], row: int, count: int, first: int
) -> tuple[float, float, float, float]:
    """Sums of ``count`` stages, for four states at once, since most of a run is spent here.

    The record's arrays have room for whole blocks of four, and hold zeros beyond their ends.
    """
    a = b = c = d = 0.0
    for stage in range(count):
        weight, rates = _WEIGHTS[row, stage], run.stages
        a, b = a + weight * rates[stage, first], b + weight * rates[stage, first + 1]
        c, d = c + weight * rates[stage, first + 2], d + weight * rates[stage, first + 3]
    return a, b, c, d


def _take_stages(
    free_rates: FreeRates[Parameters], run: _Stepping[Parameters], first: int, last: int, h: float
) -> None:
    space = run.space
    for stage in range(first, last):
        for block in range((space.layout.size + 3) // 4):
            sums = _weighted(run, stage, stage, 4 * block)
            for lane in range(4):
                space.state[4 * block + lane] = run.start[4 * block + lane] + h * sums[lane]
        evaluate(free_rates, run.parameters, run.time + _NODES[stage] * h, space)
        for i in range(space.layout.size):
            run.stages[stage, i] = space.rates[0, i]


def _combine(run: _Stepping[Parameters], first_row: int, rows: int, count: int, h: float) -> None:
    """Fill the first ``rows`` of ``dense`` with sums of the stages."""
    for row in range(rows):
        for block in range((run.space.layout.size + 3) // 4):
            sums = _weighted(run, first_row + row, count, 4 * block)
            for lane in range(4):
                run.dense[row, 4 * block + lane] = h * sums[lane]


def _error(run: _Stepping[Parameters], h: float) -> float:
    """End the step at the last stage's state, and give its error over the tolerance."""
    fifth, third, size = 0.0, 0.0, run.space.layout.size
    _combine(run, _ERROR_ROWS, 2, 13, h)
    for i in range(size):
        run.end[i] = run.space.state[i]
        before, after = abs(run.start[i]), abs(run.end[i])
        weight = 1 / (run.atol[i] + run.rtol * (before if before > after else after))
        fifth += (run.dense[0, i] * weight) ** 2.0
        third += (run.dense[1, i] * weight) ** 2.0
    return 0.0 if fifth == 0 else fifth / math.sqrt((fifth + 0.01 * third) * size)


def _on_curve(run: _Stepping[Parameters], fraction: float) -> None:
    """Make the workspace's state that at a fraction of the step."""
    for i in range(run.space.layout.size):
        total = 0.0
        for term in range(6, -1, -1):
            total = (total + run.dense[term, i]) * (1 - fraction if term % 2 else fraction)
        run.space.state[i] = run.start[i] + total


@cache
def _compiled(free_rates: FreeRates[Parameters], record: np.dtype[np.void]) -> Any:
    def advance(
        run: _Stepping[Parameters], edges: Array, origins: Array, terms: Array, out: Array
    ) -> None:
        """Fill the columns of ``out`` with the next samples, or as many as its steps allow."""
        space, dt, first, samples = run.space, run.dt, run.samples_done, out.shape[1]
        size, filled, segment, fresh = space.layout.size, 0, 0, True
        for _ in range(_STEPS_AT_ONCE):
            t, wanted = run.time, run.next_step
            while segment + 1 < len(origins) and t >= edges[segment + 1]:
                segment, fresh = segment + 1, True
            limit = (first + samples - 1) * dt
            if segment + 1 < len(origins) and edges[segment + 1] < limit:
                limit = edges[segment + 1]
            space.origin = origins[segment]
            for index in range(space.input_count):
                for power in range(space.powers):
                    space.polynomials[index, power] = terms[segment, index, power]
            for shaft in range(space.layout.shafts if space.layout.contacts else 0):
                # While all is held, no error shows how fast the unbalance's force is turning.
                turned = wanted * abs(run.start[space.layout.speed + shaft])
                wanted *= _MOST_TURNED / turned if turned > _MOST_TURNED else 1.0
            # The step is what is left of it in the rounded time, since a pulse's forces are huge.
            reached = t + wanted if t + wanted < limit else limit
            h = reached - t
            # The last step left its closing rate as stage 0, unless something has jumped since.
            _take_stages(free_rates, run, 0 if fresh else 1, 13, h)
            error, fresh = _error(run, h), False
            growth = 0.9 * (error + 1e-30) ** -0.125
            growth = 6.0 if growth > 6 else growth if growth > 0.2 else 0.2
            if reached < limit or not error <= 1 or (growth < 1 and h > 0.01 * wanted):
                run.next_step = h * growth
            if t + 0.25 * run.next_step == t or run.next_step < 1e-15 * dt:
                run.next_step = 0.0
                break
            if not error <= 1:
                continue
            if space.layout.contacts or (first + filled) * dt <= reached:
                _take_stages(free_rates, run, 13, 16, h)
                _combine(run, _DENSE_ROWS, 7, 16, h)
            # Look along the step until a guard is negative, and then bisect to just past it.
            before, after, guard = 0.0 if space.layout.contacts else 1.0, 1.0, -1
            while after - before > (
                0.0 if guard < 0 else _FINEST_EVENT if before else run.least_headway
            ):
                fraction = before + 1 / _LOOKS if guard < 0 else (before + after) / 2
                _on_curve(run, fraction)
                if any_held(space):
                    evaluate(free_rates, run.parameters, t + fraction * h, space)
                tripped = tripped_guard(space)
                if tripped < 0:
                    before = fraction
                else:
                    after, guard = fraction, tripped
            # Events that make no headway are put ever later, so chatter cannot hang.
            stalled = guard >= 0 and (after < 1e-6 or not before)
            coarser = 4 * run.least_headway if run.least_headway < 0.025 else 0.1
            run.least_headway = coarser if stalled else _FINEST_EVENT
            run.time = t + after * h if after < 1 else reached
            while filled < samples and (first + filled) * dt <= run.time:
                _on_curve(run, ((first + filled) * dt - t) / h)
                for i in range(size):
                    out[i, filled] = space.state[i]
                filled += 1
            if guard >= 0:
                _on_curve(run, (run.time - t) / h)
                settle(free_rates, run.parameters, run.time, guard, space)
                fresh = True
            for i in range(size):
                run.start[i] = run.end[i] if guard < 0 else space.state[i]
                run.stages[0, i] = run.stages[12, i]
            if filled == samples:
                break
        run.samples_done = first + filled

    row, rows, blocks = types.float64[::1], types.float64[:, ::1], types.float64[:, :, ::1]
    return cached(types.void(numba.from_dtype(record), row, row, blocks, rows), advance)
