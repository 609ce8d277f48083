"""Exact stepping of ẋ = a x + b u, y = c x + d u, for an input that is polynomial in each step.

One matrix exponential gives the step. Steps are then taken a block at a time: SciPy's filters
carry the state from block to block, and one matrix product fills in the samples between.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import expm, schur
from scipy.signal import lfilter

from twinstrip.arrays import Array
from twinstrip.solvers.signals import Kernel, Signal

_BLOCK = 32
_BLOCKS_AT_ONCE = 4096


def discretise(a: Array, b: Array, dt: float, kernel: Kernel) -> tuple[Array, Array]:
    """The step x[k+1] = transition x[k] + taps · (the samples that the kernel reaches).

    ``a`` and ``b`` may be stacks, for many systems at once.
    """
    order, powers = a.shape[-1], kernel.weights.shape[1]
    size = np.abs(b).max(axis=-1, keepdims=True) + 1e-300
    # A chain of integrators generates τ^p/p!, so the exponential holds the response to each.
    joined = np.zeros((*a.shape[:-2], order + powers, order + powers))
    joined[..., :order, :order] = a * dt
    joined[..., :order, order] = b / size
    joined[..., order:, order:] = np.eye(powers, k=1)
    step = expm(joined)[..., :order, :]
    factorials = np.cumprod(np.maximum(np.arange(powers), 1.0))
    responses = step[..., order:] * factorials * size[..., None] * dt
    return step[..., :order], responses @ kernel.weights.T


def respond(a: Array, b: Array, c: Array, d: Array, signal: Signal, initial: Array) -> Array:
    """The outputs at the signal's samples, one row an output."""
    transition, taps = discretise(a, b, signal.dt, signal.kernel)
    to_outputs, to_next = _block_maps(transition, taps, c, d, signal.kernel.before)
    width = to_next.shape[1] - len(a)
    blocks = -(-signal.count // _BLOCK)
    outputs = np.empty((len(c), blocks, _BLOCK))
    work = np.empty((min(blocks, _BLOCKS_AT_ONCE), width + len(a)))
    state = initial
    for first in range(0, blocks, _BLOCKS_AT_ONCE):
        rows = work[: blocks - first]
        length = (len(rows) - 1) * _BLOCK + width
        samples = signal.padded[first * _BLOCK :][:length]
        if len(samples) < length:
            samples = np.concatenate([samples, np.zeros(length - len(samples))])
        rows[:, :width] = sliding_window_view(samples, width)[::_BLOCK]
        states = _recur(to_next[:, width:], to_next[:, :width] @ rows[:, :width].T, state)
        rows[:, width:], state = states[:, :-1].T, states[:, -1]
        for output, matrix in zip(outputs, to_outputs, strict=True):
            np.matmul(rows, matrix, out=output[first : first + len(rows)])
    return outputs.reshape(len(c), -1)[:, : signal.count]


def _block_maps(
    transition: Array, taps: Array, c: Array, d: Array, before: int
) -> tuple[Array, Array]:
    """Maps from (a block's samples, its first state) to its outputs and to the next state."""
    order, reach = taps.shape
    width = _BLOCK + reach - 1
    states = np.zeros((_BLOCK + 1, order, width + order))
    states[0, :, width:] = np.eye(order)
    for step in range(_BLOCK):
        np.matmul(transition, states[step], out=states[step + 1])
        states[step + 1, :, step : step + reach] += taps
    # Denormal numbers, from a mode that dies within a block, would slow the products a hundredfold.
    states[np.abs(states) < 1e-200] = 0.0
    outputs = c @ states[:-1]
    steps = np.arange(_BLOCK)
    outputs[steps, :, steps + before] += d
    return np.ascontiguousarray(outputs.transpose(1, 2, 0)), states[-1]


def _recur(transition: Array, drive: Array, initial: Array) -> Array:
    """Every state of x[k+1] = transition x[k] + drive[k], one column a step.

    The Schur form makes this a cascade of first-order filters. Unlike eigenvectors, it stays
    well conditioned at critical damping.
    """
    triangle, basis = schur(transition, output="complex", check_finite=False)
    states = basis.conj().T @ np.column_stack([initial, drive])
    for row in reversed(range(len(triangle))):
        states[row, 1:] += triangle[row, row + 1 :] @ states[row + 1 :, :-1]
        states[row] = lfilter([1.0], [1.0, -triangle[row, row]], states[row])
    return (basis @ states).real
