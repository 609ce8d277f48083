"""The peak responses of oscillators in every horizontal direction."""

from functools import cache
from typing import Any

import numpy as np
from numba import types

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.solvers.compiler import cached
from twinstrip.solvers.oscillators import STEPS_AT_ONCE, at_substeps, step_coefficients
from twinstrip.solvers.signals import Signal

_DIRECTIONS = np.radians(np.arange(180.0))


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
                    _compiled()(along, across, compass, table[i], states[i], peaks[i])
            report(start / steps)
    return peaks


@cache
def _compiled() -> Any:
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
