"""The peak responses of many oscillators by one exact step: to one input, or in every direction."""

from functools import cache
from typing import Any

import numpy as np
from numba import types

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.solvers.compiler import cached
from twinstrip.solvers.exact import discretise
from twinstrip.solvers.signals import Signal, straight_lines

STEPS_AT_ONCE = 16384
_LANES = 32
# Where each quantity starts in a lot: the states, their peaks, the step's matrix and taps, and 2h.
_X, _V, _PSEUDO, _ABSOLUTE, _XX, _XV, _VX, _VV, _X0, _X1, _V0, _V1, _DRAG = range(
    0, 13 * _LANES, _LANES
)

_DIRECTIONS = np.radians(np.arange(180.0))


def peak_responses(signal: Signal, rates: Array, dampings: Array, substeps: Array) -> Array:
    """For each ẍ + 2hω ẋ + ω² x = −u, the peaks of |ω² x| and of the absolute acceleration.

    For each oscillator, every step of the signal is cut into at least its number of straight
    pieces, and peaks are read at their ends.
    """
    order = np.argsort(-substeps, kind="stable")
    order = np.pad(order, (0, -len(order) % _LANES), mode="edge").reshape(-1, _LANES)
    # Oscillators are stepped in lots, each as finely as its most demanding member.
    substeps = substeps.copy()
    substeps[order] = substeps[order[:, :1]]
    coefficients = step_coefficients(rates * signal.dt / substeps, dampings)
    peaks = np.zeros((4, len(rates)))
    table = np.vstack([peaks, coefficients])
    lots = np.ascontiguousarray(table[:, order].transpose(1, 0, 2))
    steps = signal.count - 1
    with progress.task("Spectrum") as report:
        for start in range(0, steps, STEPS_AT_ONCE):
            pieces = signal.input_pieces(start, min(start + STEPS_AT_ONCE, steps))
            for parts in np.unique(substeps):
                inputs = at_substeps(pieces, int(parts))
                for lot in np.flatnonzero(substeps[order[:, 0]] == parts):
                    _compiled()(inputs, lots[lot].reshape(-1))
            report(start / steps)
    peaks[:, order] = lots[:, :4].transpose(1, 0, 2)
    return peaks[2:]


def step_coefficients(turns: Array, dampings: Array) -> Array:
    """A column for each oscillator: the matrix and taps of a step of ``turns`` radians, and 2h."""
    # The states ω² x and ω ẋ are alike in size at any period.
    a = np.zeros((len(turns), 2, 2))
    a[:, 0, 1], a[:, 1, 0], a[:, 1, 1] = turns, -turns, -2 * dampings * turns
    transition, taps = discretise(a, np.column_stack([0 * turns, -turns]), 1.0, straight_lines())
    table = np.vstack([transition.reshape(-1, 4).T, taps.reshape(-1, 4).T, 2 * dampings])
    table[np.abs(table) < 1e-100] = 0.0
    return table


def at_substeps(pieces: Array, parts: int) -> Array:
    """Each step's polynomial at the ends of its equal parts."""
    return pieces @ np.vander(np.linspace(0, 1, parts + 1), pieces.shape[1], True).T


@cache
def _compiled() -> Any:
    signature = types.void(types.float64[:, ::1], types.float64[::1])
    return cached(signature, _step_lot, fastmath=True)


def _step_lot(inputs: Array, lot: Array) -> None:
    """Step some oscillators side by side. In one array of fixed layout, they are vectorised."""
    for step in range(inputs.shape[0]):
        for part in range(inputs.shape[1] - 1):
            # The tiny offset keeps a dying response clear of slow denormal numbers.
            start, end = inputs[step, part] + 1e-150, inputs[step, part + 1]
            for i in range(_LANES):
                x, v = lot[_X + i], lot[_V + i]
                new_x = (
                    lot[_XX + i] * x + lot[_XV + i] * v + lot[_X0 + i] * start + lot[_X1 + i] * end
                )
                new_v = (
                    lot[_VX + i] * x + lot[_VV + i] * v + lot[_V0 + i] * start + lot[_V1 + i] * end
                )
                lot[_X + i], lot[_V + i] = new_x, new_v
                # Adding the excess, unlike max, does not compile to a slow masked store.
                lot[_PSEUDO + i] += max(abs(new_x) - lot[_PSEUDO + i], 0.0)
                total = abs(new_x + lot[_DRAG + i] * new_v)
                lot[_ABSOLUTE + i] += max(total - lot[_ABSOLUTE + i], 0.0)


def peaks_by_direction(
    signals: tuple[Signal, Signal], angle: float, rates: Array, dampings: Array, substeps: Array
) -> Array:
    """The peak of |ω² x| for each oscillator (rows) at each whole degree from the first input.

    The second input points ``angle`` radians from the first. No history is kept.
    """
    table = np.ascontiguousarray(step_coefficients(rates * signals[0].dt / substeps, dampings).T)
    states, peaks = np.zeros((len(rates), 4)), np.zeros((len(rates), len(_DIRECTIONS)))
    compass = np.array([np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)])
    steps = signals[0].count - 1
    with progress.task("RotD") as report:
        for start in range(0, steps, STEPS_AT_ONCE):
            pieces = [s.input_pieces(start, min(start + STEPS_AT_ONCE, steps)) for s in signals]
            for parts in np.unique(substeps):
                along, second = (at_substeps(piece, int(parts)) for piece in pieces)
                across = (second - np.cos(angle) * along) / np.sin(angle)
                for i in np.flatnonzero(substeps == parts):
                    _compiled_trace()(along, across, compass, table[i], states[i], peaks[i])
            report(start / steps)
    return peaks


@cache
def _compiled_trace() -> Any:
    rows, row = types.float64[:, ::1], types.float64[::1]
    return cached(types.void(rows, rows, rows, row, row, row), _trace, fastmath=True)


def _trace(
    along: Array, across: Array, compass: Array, table: Array, state: Array, peaks: Array
) -> None:
    xx, xv, vx, vv = table[0], table[1], table[2], table[3]
    x0, x1, v0, v1 = table[4], table[5], table[6], table[7]
    x, v, y, w = state[0], state[1], state[2], state[3]
    least = peaks.min()
    for step in range(along.shape[0]):
        raised = False
        for part in range(along.shape[1] - 1):
            # The tiny offset keeps a dying response clear of slow denormal numbers.
            start, end = along[step, part] + 1e-100, along[step, part + 1]
            x, v = xx * x + xv * v + x0 * start + x1 * end, vx * x + vv * v + v0 * start + v1 * end
            start, end = across[step, part] + 1e-100, across[step, part + 1]
            y, w = xx * y + xv * w + x0 * start + x1 * end, vx * y + vv * w + v0 * start + v1 * end
            # A point nearer the centre than the least peak can raise none.
            if x * x + y * y > least * least:
                raised = True
                for k in range(len(peaks)):
                    peaks[k] += max(abs(x * compass[0, k] + y * compass[1, k]) - peaks[k], 0.0)
        if raised and step % 16 == 0:
            least = peaks.min()
    state[0], state[1], state[2], state[3] = x, v, y, w
