"""Exact stepping of ẋ = a x + b u, y = c x + d u, for an input that is polynomial in each step.

One matrix exponential gives the step. Steps are then taken a block at a time: SciPy's filters
carry the state from block to block, and one matrix product fills in the samples between.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import expm, schur
from scipy.signal import lfilter

from twinstrip.arrays import Array, ComplexArray
from twinstrip.solvers.signals import Kernel, Signal

_BLOCK = 32
# Blocks are worked on in lots that fit the processor's cache.
_BLOCKS_AT_ONCE = 3072
# Samples farther than this from a block reach it through a few sums only.
_NEAR = 8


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
    step = (expm(joined) if a.ndim == 2 else _stacked_expm(joined))[..., :order, :]
    factorials = np.cumprod(np.maximum(np.arange(powers), 1.0))
    responses = step[..., order:] * factorials * size[..., None] * dt
    return step[..., :order], responses @ kernel.weights.T


def _stacked_expm(matrices: Array) -> Array:
    """By scaling, Taylor's series and squaring. SciPy takes a stack one matrix at a time."""
    squarings = np.ceil(np.log2(4 * np.abs(matrices).sum(axis=-1).max(axis=-1))).clip(0)
    small, identity = matrices / 2 ** squarings[:, None, None], np.eye(matrices.shape[-1])
    result = identity + small / 12
    for term in range(11, 0, -1):
        result = identity + small @ result / term
    for count in range(int(squarings.max())):
        result = np.where(squarings[:, None, None] > count, result @ result, result)
    return result


def respond(a: Array, b: Array, c: Array, d: Array, signal: Signal, initial: Array) -> Array:
    """The outputs at the signal's samples, one row an output."""
    transition, taps = discretise(a, b, signal.dt, signal.kernel)
    to_outputs, to_next = _block_maps(transition, taps, c, d, signal.kernel.before)
    window, order = to_next.shape[1] - len(a), len(a)
    tails = _tails(signal.kernel)
    to_next = np.hstack([_digest(to_next[:, :window], tails), to_next[:, window:]])
    to_output = [np.vstack([_digest(m[:window].T, tails).T, m[window:]]) for m in to_outputs]
    width, blocks = to_next.shape[1] - order, -(-signal.count // _BLOCK)
    outputs = np.empty((len(c), blocks, _BLOCK))
    work = np.empty((min(blocks, _BLOCKS_AT_ONCE), width + order))
    triangle, basis = schur(to_next[:, width:], output="complex", check_finite=False)
    state, multiples = initial, _multiples(np.column_stack([c, d]))
    for first in range(0, blocks, _BLOCKS_AT_ONCE):
        rows = work[: blocks - first]
        samples = signal.reach(first * _BLOCK, (first + len(rows)) * _BLOCK)
        _digest(sliding_window_view(samples, window)[::_BLOCK], tails, rows[:, :width])
        states = _recur(triangle, basis, to_next[:, :width] @ rows[:, :width].T, state)
        rows[:, width:], state = states[:, :-1].T, states[:, -1]
        filling = outputs[:, first : first + len(rows)]
        for index, (source, factor) in enumerate(multiples):
            if source == index:
                np.matmul(rows, to_output[index], out=filling[index])
            else:
                np.multiply(filling[source], factor, out=filling[index])
    return outputs.reshape(len(c), -1)[:, : signal.count]


@cache
def _tails(kernel: Kernel) -> Array:
    """Orthonormal weights over the distant samples before a block, which carry all that they do.

    A sinc's tail is smooth but for its sign, so about ten sums stand for over a hundred samples.
    The kernel is symmetric, so the same weights reversed serve after the block.
    """
    far = kernel.before - _NEAR
    if far <= 0:
        return np.zeros((0, 0))
    values = kernel.weights @ np.vander(np.linspace(0, 1, 9), kernel.weights.shape[1], True).T
    shifted = [np.pad(values, ((step, 0), (0, 0)))[:far] for step in range(_BLOCK)]
    # With a constant among them, a record's offset is still passed exactly.
    shifted.append(np.ones((far, 1)))
    weights, sizes, _ = np.linalg.svd(np.hstack(shifted), full_matrices=False)
    return np.ascontiguousarray(weights[:, sizes > 1e-9])


def _digest(windows: Array, tails: Array, out: Array | None = None) -> Array:
    """Each row of samples, with its two distant ends replaced by their sums."""
    (far, sums), (count, window) = tails.shape, windows.shape
    near = window - 2 * far
    out = np.empty((count, near + 2 * sums)) if out is None else out
    out[:, :near] = windows[:, far : far + near]
    # Every fourth window is clear of the last, so the product reads them where they lie.
    for row in range(4 if far else 0):
        np.matmul(windows[row::4, :far], tails, out=out[row::4, near : near + sums])
        np.matmul(windows[row::4, -far:], tails[::-1].copy(), out=out[row::4, near + sums :])
    return out


def _multiples(rows: Array) -> list[tuple[int, float]]:
    """For each output, the first that it is a plain multiple of, which may be itself."""
    found = []
    for index, row in enumerate(rows):
        alike = ((rows != 0) == (row != 0)).all(axis=1)
        source = int(np.argmax(alike)) if np.count_nonzero(row) == 1 else index
        found.append((source, 1.0 if source == index else float(row.sum() / rows[source].sum())))
    return found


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


def _recur(triangle: ComplexArray, basis: ComplexArray, drive: Array, initial: Array) -> Array:
    """Every state of x[k+1] = transition x[k] + drive[k], one column a step.

    The transition's Schur form makes this a cascade of first-order filters. Unlike eigenvectors,
    it stays well conditioned at critical damping.
    """
    states = basis.conj().T @ np.column_stack([initial, drive])
    for row in reversed(range(len(triangle))):
        states[row, 1:] += triangle[row, row + 1 :] @ states[row + 1 :, :-1]
        states[row] = lfilter([1.0], [1.0, -triangle[row, row]], states[row])
    return (basis @ states).real
