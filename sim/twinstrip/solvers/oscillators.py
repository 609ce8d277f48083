"""The peak responses of many oscillators to one input, by the same exact step."""

from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.solvers.compiler import cached
from twinstrip.solvers.exact import discretise
from twinstrip.solvers.signals import Signal, straight_lines

_STEPS_AT_ONCE = 16384


def peak_responses(signal: Signal, rates: Array, dampings: Array, substeps: int) -> Array:
    """For each ẍ + 2hω ẋ + ω² x = −u, the peaks of |ω² x| and of the absolute acceleration.

    Each of the signal's steps is cut into ``substeps`` straight pieces, and peaks are read at
    their ends.
    """
    # The states ω² x and ω ẋ are alike in size at any period.
    a = np.zeros((len(rates), 2, 2))
    a[:, 0, 1], a[:, 1, 0], a[:, 1, 1] = rates, -rates, -2 * dampings * rates
    b = np.column_stack([np.zeros_like(rates), -rates])
    transition, taps = discretise(a, b, signal.dt / substeps, straight_lines())
    terms = np.vstack([transition.reshape(-1, 4).T, taps.reshape(-1, 4).T, 2 * dampings])
    terms = np.ascontiguousarray(np.where(np.abs(terms) < 1e-100, 0.0, terms))
    states, steps = np.zeros((4, len(rates))), signal.count - 1
    with progress.task("Spectrum") as report:
        for start in range(0, steps, _STEPS_AT_ONCE):
            pieces = signal.input_pieces(start, min(start + _STEPS_AT_ONCE, steps))
            shares = np.vander(np.linspace(0, 1, substeps + 1), pieces.shape[1], increasing=True)
            _compiled()(pieces @ shares.T, terms, *states)
            report(start / steps)
    return states[2:]


@cache
def _compiled() -> Any:
    matrix, vector = types.float64[:, ::1], types.float64[::1]
    return cached(numba.njit, types.void(matrix, matrix, *[vector] * 4), _step_all, fastmath=True)


def _step_all(
    inputs: Array, terms: Array, x: Array, v: Array, pseudo: Array, absolute: Array
) -> None:
    # The inner loop runs across oscillators, so that it is vectorised.
    for step in range(inputs.shape[0]):
        for part in range(inputs.shape[1] - 1):
            # The tiny offset keeps a dying response clear of slow denormal numbers.
            start, end = inputs[step, part] + 1e-150, inputs[step, part + 1]
            for i in range(len(x)):
                new_x = (
                    terms[0, i] * x[i]
                    + terms[1, i] * v[i]
                    + terms[4, i] * start
                    + terms[5, i] * end
                )
                new_v = (
                    terms[2, i] * x[i]
                    + terms[3, i] * v[i]
                    + terms[6, i] * start
                    + terms[7, i] * end
                )
                x[i], v[i] = new_x, new_v
                pseudo[i] = max(pseudo[i], abs(new_x))
                absolute[i] = max(absolute[i], abs(new_x + terms[8, i] * new_v))
