"""The response of a linear state-space system to sampled inputs, by any method."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import matrix_balance

from twinstrip.arrays import Array, Indices, Mask
from twinstrip.errors import SolverError
from twinstrip.solvers import exact, ivp, linear_pieces
from twinstrip.solvers.linear_peaks import Part, true_peaks
from twinstrip.solvers.peaks import Peak, peak_at_samples
from twinstrip.solvers.piecewise import Piecewise
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal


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
