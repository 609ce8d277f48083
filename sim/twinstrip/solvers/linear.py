"""The response of a linear state-space system to sampled inputs, by any method.

The true peaks of its outputs may lie between the samples.
The exact solution is evaluated again on a fine grid, but only in those steps that could hold a
peak. Within a step, a signal exceeds its samples by at most

    (the largest second difference of the samples nearby) / 2  +  (its free ringing)

The first term covers all that a band-limited input forces. The second covers modes above the
Nyquist frequency, which the samples may hide. A band-limited input excites those only as it
starts, so the first block shows how large they are. A mode that is too fast for the fine grid
may be gone before its first point, so ``linear_pieces``, which serves inputs that jump, then
searches the first step.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag, expm, matrix_balance

from twinstrip.arrays import Array, Indices, Mask
from twinstrip.errors import SolverError
from twinstrip.solvers import exact, ivp, linear_pieces
from twinstrip.solvers.exact import BLOCK, Driven
from twinstrip.solvers.linear_pieces import peaks_of_free_motion
from twinstrip.solvers.peaks import SAMPLES_PER_CYCLE, Peak, interpolated_peaks, peak_at_samples
from twinstrip.solvers.piecewise import Piecewise
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal

# A mode that needs more points in a step is sampled at scattered phases, which finds its envelope.
_MOST_POINTS = 509
# After the first step, this many points show whatever has not died away by then.
_POINTS_FOR_DECAY = 16
_FIRST_BLOCKS, _BLOCKS_AT_ONCE, _VALUES_AT_ONCE = 8, 512, 2**15
_IN_BLOCK = np.arange(BLOCK + 1)[:, None]


class Gauge(NamedTuple):
    """An extra output, c x + d u, of which only the peak is wanted.

    Below ``negligible``, a long run's peak is sought between its likeliest samples only.
    """

    c: Array
    d: Array
    negligible: float = 0.0


class Response(NamedTuple):
    """The outputs at the samples, and their peaks and the gauges' between the samples too."""

    outputs: dict[str, Array]
    peaks: dict[str, Peak]


class Part(NamedTuple):
    """The response to one input: each block's first state, as a column."""

    system: Driven
    states: Array


def respond(
    system: Any,
    inputs: Mapping[str, Signal],
    solver: Solver,
    initial: Array | None = None,
    gauges: Mapping[str, Gauge] | None = None,
    since: int = 0,
) -> Response:
    """The response of a ``control.StateSpace``. Peaks count from sample ``since`` on.

    The inputs share one step and length; a ``Piecewise`` one comes alone.
    The state starts at ``initial``, or at rest.
    """
    rows = dict(zip(system.output_labels, map(Gauge, system.C, system.D), strict=True))
    rows |= gauges or {}
    columns = [system.input_labels.index(name) for name in inputs]
    a, scale = _balanced(system.A)
    b = system.B.take(columns, 1) / scale[:, None]
    state = np.zeros(len(a)) if initial is None else initial / scale
    live = _reached(a, b.any(axis=1) | (state != 0))
    a, b, state = a.take(live, 0).take(live, 1), b.take(live, 0), state[live]
    c = (np.array([row.c for row in rows.values()]) * scale).take(live, 1)
    d = np.array([row.d for row in rows.values()]).take(columns, 1)

    sources, factors = _multiples(np.concatenate([c, d], axis=1))
    own = sorted({source for source, factor in zip(sources, factors, strict=True) if factor} or {0})
    c, d, signals = c.take(own, 0), d.take(own, 0), list(inputs.values())
    # One array for all: the allocator reuses that, where it gives several back to the system.
    scaled = sum(factor != 1 for factor in factors[: len(system.output_labels)])
    room = exact.room_for(len(own) + scaled, signals[0])
    if isinstance(signals[0], Piecewise):
        assert len(signals) == 1 and not since
        total, found = linear_pieces.respond(a, b[:, 0], c, d[:, 0], signals[0], state, solver)
    else:
        total, parts = _superposed(a, b, c, d, signals, state, solver, room[: len(own)])
        dt = signals[0].dt
        if all(signal.kernel.bandwidth for signal in signals):
            negligible = np.array([row.negligible for row in rows.values()])
            found = true_peaks(parts, total, since, negligible[own])
        else:
            found = [peak_at_samples(row[since:], dt, since * dt) for row in total]

    response = Response({}, {})
    spare = iter(room[len(own) :, : total.shape[1]])
    for name, source, factor in zip(rows, sources, factors, strict=True):
        index = own.index(source) if factor else 0
        response.peaks[name] = found[index].scaled(factor)
        if name in system.output_labels:
            response.outputs[name] = (
                total[index] if factor == 1 else np.multiply(total[index], factor, out=next(spare))
            )
    return response


def _balanced(a: Array) -> tuple[Array, Array]:
    """D⁻¹ a D and the diagonal of D: in a stiff model, the states differ by many orders."""
    if not np.isfinite(a).all():
        raise np.linalg.LinAlgError("Array must not contain infs or NaNs")
    # SciPy casts the scales to integers that it does not use, and warns if they are too large.
    with np.errstate(invalid="ignore"):
        balanced, (scale, _) = matrix_balance(a, permute=False, separate=True)
    return balanced, scale


def _superposed(
    a: Array,
    b: Array,
    c: Array,
    d: Array,
    signals: list[Signal],
    state: Array,
    solver: Solver,
    room: Array,
) -> tuple[Array, list[Part]]:
    """The sum of the responses to each input, and what each of them needs to be looked into."""
    total, parts = None, list[Part]()
    for signal, load, direct in zip(signals, b.T, d.T, strict=True):
        feed = direct[:, None]
        # A system driven by u̇ is one driven by u, through the state z = x − b u.
        for _ in range(signal.derivative):
            load, feed = a @ load, np.column_stack([c @ load, feed])
        system = exact.Driven(a, load, c, feed, signal)
        if solver.method == "auto":
            outputs, states = system.respond(state, None if parts else room)
        else:
            outputs, states = ivp.respond(system, state, solver)
        parts.append(Part(system, states))
        total = outputs if total is None else np.add(total, outputs, out=total)
        state = np.zeros(len(a))
    assert total is not None
    # Overflow never recovers, so the last sample tells.
    if not np.isfinite(total[:, -1]).all():
        time = np.argmin(np.isfinite(total).all(axis=0)) * signal.dt
        raise SolverError(f"The run diverged at {time:.6g} s. Check the size of the input.")
    return total, parts


def _reached(a: Array, started: Mask) -> Indices:
    """The states that can move. The rest stay exactly zero, as a balanced pen's shear does."""
    live, feeds = started if started.any() else ~started, a != 0
    for _ in a:
        live = live | feeds.dot(live)
    return live.nonzero()[0]


def _multiples(rows: Array) -> tuple[list[int], list[float]]:
    """For each row of [c, d], an earlier row or itself, and the factor that it is of that one.

    Scaling an output is cheaper than computing it. Only rows with one entry are matched. An
    empty row has the factor 0.
    """
    first_to_use: dict[int, tuple[int, float]] = {}
    sources, factors = [], []
    for index, row in enumerate(rows.tolist()):
        used = [column for column, entry in enumerate(row) if entry]
        source, factor = index, float(bool(used))
        if len(used) == 1:
            source, entry = first_to_use.setdefault(used[0], (index, row[used[0]]))
            factor = row[used[0]] / entry
        sources.append(source)
        factors.append(factor)
    return sources, factors


def true_peaks(parts: Sequence[Part], outputs: Array, since: int, negligible: Array) -> list[Peak]:
    """The peak of each row of ``outputs``, the parts' sum, from the block of sample ``since`` on.

    While an output is sure to stay ``negligible``, only its likeliest blocks are searched.
    """
    dt, first = parts[0].system.signal.dt, since // BLOCK
    outputs, grid = outputs[:, first * BLOCK :], _FineGrid(parts)
    last = outputs.shape[1] - 1
    sizes, margins = _sizes_and_margins(outputs)
    peaks = [
        peak_at_samples(row[start : start + BLOCK + 1], dt, (first * BLOCK + start) * dt)
        for row, start in zip(outputs, (sizes.argmax(axis=1) * BLOCK).tolist(), strict=True)
    ]
    waiting = np.ones(sizes.shape[1], dtype=bool)
    likeliest = (sizes + margins).argpartition(-min(_FIRST_BLOCKS, len(waiting)))
    blocks = np.array(sorted({0, *likeliest[:, -_FIRST_BLOCKS:].ravel().tolist()}))
    steps = grid.steps_in(first + blocks)
    margins += grid.ringing(steps[:, :, 0])[:, None]
    searched = 0
    if grid.misses_the_start and not first:
        peaks, searched = list(map(max, peaks, grid.opening_peaks(steps[:, 0, 0]))), 1
    enough = _to_beat(peaks)
    while True:
        # The samples go by place in the block and by block. Their sizes go by output first.
        samples = blocks * BLOCK + _IN_BLOCK
        ends = np.abs(outputs[:, np.minimum(samples, last)])
        bounds = np.maximum(ends[:, :-1], ends[:, 1:]) + margins[:, None, blocks]
        promising = (bounds > enough[:, None, None]).any(axis=0)
        promising &= (samples[:-1] >= searched) & (samples[:-1] < last)
        starts = (first * BLOCK + samples[:-1][promising]) * dt
        peaks = grid.raised(peaks, steps[:, promising], starts)
        waiting[blocks], enough = False, np.maximum(_to_beat(peaks), negligible)
        waiting &= (sizes + margins > enough[:, None]).any(axis=0)
        blocks = waiting.nonzero()[0][:_BLOCKS_AT_ONCE]
        if not len(blocks):
            return peaks
        steps = grid.steps_in(first + blocks)


def _to_beat(peaks: list[Peak]) -> Array:
    return np.array([peak.size * (1 + 1e-9) for peak in peaks])


def _sizes_and_margins(outputs: Array) -> tuple[Array, Array]:
    """By output and block: its largest sample, and how far the input may force it past one."""
    count, blocks = len(outputs), max(-(-(outputs.shape[1] - 1) // BLOCK), 1)
    # Sizes and second differences, with a spare block at each end.
    largest = np.zeros((2, count, blocks + 2))
    for first in range(0, blocks, _BLOCKS_AT_ONCE):
        samples = outputs[:, first * BLOCK : (first + _BLOCKS_AT_ONCE) * BLOCK + 2]
        starts = np.arange(0, min(blocks - first, _BLOCKS_AT_ONCE) * BLOCK, BLOCK)
        work = np.empty((2, *samples.shape))
        np.abs(samples, out=work[0])
        rises = samples[:, 1:] - samples[:, :-1]
        np.subtract(rises[:, 1:], rises[:, :-1], out=work[1, :, :-2])
        work[1, :, -2:] = 0.0
        np.abs(work[1], out=work[1])
        # Sizes are in the order of their bits, which compare faster.
        found = np.maximum.reduceat(work.view(np.int64), starts, axis=2).view(float)
        largest[:, :, first + 1 : first + 1 + len(starts)] = found
    sizes, bends = largest[0, :, 1:-1], largest[1]
    np.maximum(sizes[:, :-1], np.abs(outputs[:, BLOCK : blocks * BLOCK : BLOCK]), out=sizes[:, :-1])
    return sizes, np.maximum(bends[:, 1:-1], np.maximum(bends[:, :-2], bends[:, 2:])) / 2


class _FineGrid:
    """The outputs at the ends of ``points`` equal parts of a step.

    A step's state and its input's polynomial make one state z of a free system, ż = J z. So the
    outputs at τ = i/points are (c, d) exp(J/points)^i z. The parts' z stand one above another.
    """

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts, step = parts, parts[0].system.signal.dt
        self.poles = np.linalg.eigvals(parts[0].system.a).astype(complex)
        # The points in a step that resolve the input and each mode's swing, or its decay too.
        per_cycle, cycles = 2 * SAMPLES_PER_CYCLE, (self.poles * (step / math.tau)).tolist()
        bandwidth = max(part.system.signal.kernel.bandwidth for part in parts)
        for_swing = math.ceil(per_cycle * max(bandwidth, *(pole.imag for pole in cycles)))
        for_decay = math.ceil(per_cycle * max(map(abs, cycles)))
        self.points = min(max(for_swing, min(for_decay, _POINTS_FOR_DECAY), 2), _MOST_POINTS)
        self.resolved, self.dt = for_swing <= _MOST_POINTS, step / self.points
        self.misses_the_start = for_decay > 1.25 * self.points
        self.readings = np.concatenate([self._reading(part.system) for part in parts], axis=1)

    def _reading(self, system: Driven) -> Array:
        """By output: the matrix from z to the output's values."""
        (joined, scales), (count, order) = system.free_system, system.c.shape
        fed = system.feed.shape[1]
        rows = np.zeros(((self.points + 1) * count, len(joined)))
        rows[:count, :order] = system.c
        # J takes the coefficients times their scales, and the result takes them as they are.
        rows[:count, order : order + fed] = system.feed / scales[:fed]
        onward, done = expm(joined / self.points), count
        while done < len(rows):
            more = min(done, len(rows) - done)
            rows[:more].dot(onward, out=rows[done : done + more])
            done, onward = done + more, onward.dot(onward)
        rows[:, order:] *= scales
        return np.ascontiguousarray(rows.reshape(-1, count, len(joined)).transpose(1, 2, 0))

    def steps_in(self, blocks: Indices) -> Array:
        """z, by step and by block."""
        return np.concatenate([p.system.steps_in(blocks, p.states[:, blocks]) for p in self.parts])

    def opening_peaks(self, opening: Array) -> list[Peak]:
        """Within the first step, whose z is given."""
        systems, step = [part.system for part in self.parts], self.dt * self.points
        rates = block_diag(*(system.free_system[0] for system in systems)) / step
        scales = np.concatenate([np.append(np.ones(len(s.a)), s.free_system[1]) for s in systems])
        reading = self.readings[:, :, 0] / scales
        return peaks_of_free_motion(rates, reading, opening * scales, step, self.poles)

    def ringing(self, steps: Array) -> Array:
        """How far each output strays, in these steps, from straight lines between its samples."""
        values, shares = steps.T @ self.readings, np.arange(self.points + 1) / self.points
        values -= values[..., :: self.points] @ np.array([1 - shares, shares])
        return np.abs(values, out=values).reshape(len(values), -1).max(axis=1)

    def raised(self, peaks: list[Peak], steps: Array, starts: Array) -> list[Peak]:
        """The peaks, or higher ones within these steps."""
        at_once = _VALUES_AT_ONCE // self.points
        for first in range(0, len(starts), at_once):
            values = steps[:, first : first + at_once].T @ self.readings
            times = starts[first : first + at_once]
            if not self.resolved:
                # Each sample stands alone, so no parabola is drawn through them.
                times = (times[:, None] + np.arange(self.points + 1) * self.dt).ravel()
                values = values.reshape(len(values), -1, 1)
            peaks = list(map(max, peaks, interpolated_peaks(values, self.dt, times)))
        return peaks
