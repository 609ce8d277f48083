"""Exact stepping of ẋ = a x + b u, y = c x + d u, for an input that is polynomial in each step.

Within step k the input is u = Σ_p w_p[k] τ^p, for 0 ≤ τ ≤ 1. So one step is, exactly,

    x[k+1] = Φ x[k] + Γ w[k]                                                          (1)
    Φ = exp(a dt),    Γ_p = dt ∫₀¹ exp(a dt (1 − τ)) b τ^p dτ                         (2)

A Python loop over (1) would be slow, so it is lifted to blocks of N steps. The window v holds all
the samples that a block depends on, shortened as explained below. The interpolation
kernel gives w[k+i] = P_i v. Applying (1) i times gives

    x[k+i] = G_i v + Φ^i x[k],    G_0 = 0,    G_(i+1) = Φ G_i + Γ P_i                 (3)

and from that the lifted system, for i = 0 … N − 1:

    x[k+N] = G_N v + Φ^N x[k]                                                         (4)
    y[k+i] = c G_i v + d u[k+i] + c Φ^i x[k]                                          (5)

(5) is one matrix product for many blocks. (1), (3) and (4) are recursions of one form, which
``_recur`` solves in log₂ of their length.

The far ends of the window have a low-rank form.
With the windowed sinc, a block of 32 steps depends on 287 samples. Most are far from the block,
where the sinc is smooth but for its alternating sign. The coefficients that any linear system
gives to those samples therefore lie close to the span of a dozen orthonormal vectors, the
columns of B. Split the window w, and a row g of its coefficients, into (early, near, late). Then

    g · w ≈ compress(g) · compress(w),    compress(w) = (w_near, Bᵀ w_early, B̃ᵀ w_late)

The kernel is symmetric, so B̃ is B with its rows reversed. A short kernel has no far samples, and
``compress`` then only copies.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.linalg import expm

from twinstrip.arrays import Array, Indices
from twinstrip.solvers.signals import Kernel, Signal, sliding_windows

_BLOCK_DOUBLINGS = 5
BLOCK = 2**_BLOCK_DOUBLINGS  # N
# Blocks are worked on in batches that fit the processor's cache.
_BLOCKS_AT_ONCE = 3072
# Denormal numbers, from a mode that has died away, would slow the products a hundredfold.
_GONE = 1e-100

# Samples up to this far outside a block are kept as they are.
_NEAR = 8
_SMALLEST_SINGULAR_VALUE = 1e-9
# Overlapping windows would be copied before a product. Every fourth starts 4 × 32 samples on,
# clear of the previous one's 119 far samples, so BLAS can read them in place. A few are
# sooner copied.
_INTERLEAVE, _FEW = 4, 64


@dataclass(frozen=True, eq=False)
class Driven:
    """A system with one input. Column p of ``d`` feeds its curve's p-th derivative through."""

    a: Array
    b: Array
    c: Array
    d: Array
    signal: Signal

    @cached_property
    def free_system(self) -> tuple[Array, Array]:
        """See ``with_input_generator``."""
        powers = self.signal.kernel.weights.shape[1]
        return with_input_generator(self.a, self.b, self.signal.dt, powers)

    @cached_property
    def feed(self) -> Array:
        """``d`` for the first coefficients of a step's polynomial, as that step starts."""
        powers = range(min(self.d.shape[1], self.signal.kernel.weights.shape[1]))
        return self.d[:, : len(powers)] * [math.factorial(p) / self.signal.dt**p for p in powers]

    @cached_property
    def _step(self) -> tuple[Array, Array]:
        """Φ, Φ², Φ⁴ … as far as a batch reaches or until they vanish, and Γ."""
        (joined, scales), order = self.free_system, len(self.a)
        step = expm(joined)[:order]
        reach = min(self.signal.count + BLOCK, _BLOCKS_AT_ONCE * BLOCK)
        squares = [step[:, :order]]
        for _ in range(reach.bit_length() - 1):
            squares.append(squares[-1].dot(squares[-1]))
        powers = np.array(squares)
        powers[np.abs(powers) < _GONE] = 0.0
        return powers[powers.any(axis=(1, 2))], step[:, order:] * scales

    def respond(self, initial: Array, out: Array | None = None) -> tuple[Array, Array]:
        """The outputs at the samples, one row each, and each block's first state as a column.

        The outputs are written into ``out``, from ``room_for``, if that is given.
        """
        signal, count, (powers, _) = self.signal, len(self.c), self._step
        to_last_state, to_outputs = self._lifted()
        (order, width), blocks = to_last_state.shape, -(-signal.count // BLOCK)
        outputs = (room_for(count, signal) if out is None else out).reshape(count, blocks, BLOCK)
        work = np.empty((min(blocks, _BLOCKS_AT_ONCE), width + order))
        states, basis = np.empty((order, blocks + 1)), far_basis(signal.kernel, BLOCK)
        states[:, 0] = initial
        for first in range(0, blocks, _BLOCKS_AT_ONCE):
            # A row for each block: its window, then its first state.
            rows = work[: blocks - first]
            last = first + len(rows)
            samples = signal.samples_for_steps(first * BLOCK, last * BLOCK)
            windows = sliding_windows(samples, BLOCK + signal.kernel.taps - 1, BLOCK)
            compress(windows, basis, out=rows[:, :width])
            states[:, first + 1 : last + 1] = to_last_state @ rows[:, :width].T
            _recur(powers[_BLOCK_DOUBLINGS:], states[:, first : last + 1], 1)  # (4)
            rows[:, width:] = states[:, first:last].T
            np.matmul(rows, to_outputs, out=outputs[:, first:last])  # (5)
        return outputs.reshape(count, -1)[:, : signal.count], states[:, :-1]

    def _lifted(self) -> tuple[Array, Array]:
        """G_N, and for each output the matrix of (5): (y[k] … y[k+N−1]) = (v, x[k]) @ matrix."""
        (powers, gamma), polynomials = self._step, block_polynomials(self.signal.kernel, BLOCK)
        order, (terms, _, width) = len(gamma), polynomials.shape
        polynomials, fed = polynomials.reshape(terms, -1), self.feed.shape[1]
        # to_state[:, i] is [G_i, Φ^i] of (3).
        to_state = np.zeros((order, BLOCK + 1, width + order))
        to_state[:, 0, width:] = np.eye(order)
        to_state[:, 1:, :width] = (gamma @ polynomials).reshape(order, BLOCK, width)
        side_by_side = to_state.reshape(order, -1)
        _recur(powers, side_by_side, width + order)
        to_outputs = (self.c @ side_by_side).reshape(len(self.c), BLOCK + 1, -1)[:, :-1]
        if self.feed.any():
            to_outputs[..., :width] += self.feed.dot(polynomials[:fed]).reshape(-1, BLOCK, width)
        return to_state[:, -1, :width], np.ascontiguousarray(to_outputs.transpose(0, 2, 1))

    def steps_in(self, blocks: Indices, first_states: Array) -> Array:
        """x and then w, by step and by block, for some blocks whose first states are known."""
        signal, order, (powers, gamma) = self.signal, len(self.a), self._step
        windows = [signal.samples_for_steps(k * BLOCK, (k + 1) * BLOCK) for k in blocks.tolist()]
        compressed = compress(np.array(windows), far_basis(signal.kernel, BLOCK))
        polynomials = block_polynomials(signal.kernel, BLOCK)
        steps = np.empty((order + len(polynomials), BLOCK * len(blocks)))
        terms = steps[order:].reshape(-1, len(blocks))
        np.matmul(polynomials.reshape(len(terms), -1), compressed.T, out=terms)
        steps[:order, : len(blocks)] = first_states
        steps[:order, len(blocks) :] = gamma @ steps[order:, : -len(blocks)]
        _recur(powers, steps[:order], len(blocks))  # (1)
        return steps.reshape(len(steps), BLOCK, -1)


def _recur(powers: Array, terms: Array, width: int) -> None:
    """Turn x_0, f_0, f_1 … into x_0, x_1, x_2 …, in place, where x_(i+1) = T x_i + f_i.

    Each term is ``width`` columns, and ``powers`` are T, T², T⁴ … After the pass with Tⁿ, every
    term has gathered the 2n − 1 before it.
    """
    for power in powers:
        if width >= terms.shape[1]:
            return
        terms[:, width:] += power @ terms[:, :-width]
        width *= 2


def discretise(a: Array, b: Array, dt: float, kernel: Kernel) -> tuple[Array, Array]:
    """Φ, and Γ with a column for each tap of the kernel, for a stack of systems."""
    order = a.shape[-1]
    joined, scales = with_input_generator(a, b, dt, kernel.weights.shape[1])
    step = _stacked_expm(joined)[:, :order]
    return step[..., :order], step[..., order:] * scales[:, None] @ kernel.weights.T


def with_input_generator(a: Array, b: Array, dt: float, powers: int) -> tuple[Array, Array]:
    """The system joined to a chain of integrators that generates its input, with τ as time.

    Its exponential holds Φ and every integral of (2). The chain's states start at the
    coefficients of the input's polynomial, times the scales that are returned too.
    """
    order, size = a.shape[-1], np.abs(b).max(axis=-1, keepdims=True)
    size[size == 0] = 1.0
    joined = np.zeros((*a.shape[:-2], order + powers, order + powers))
    joined[..., :order, :order] = a * dt
    joined[..., :order, order] = b / size
    joined[..., order:, order:] = np.eye(powers, k=1)
    return joined, size * [math.factorial(power) * dt for power in range(powers)]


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


def room_for(outputs: int, signal: Signal) -> Array:
    """An empty row for each output, in whole blocks."""
    return np.empty((outputs, -(-signal.count // BLOCK) * BLOCK))


@cache
def far_basis(kernel: Kernel, block: int) -> Array:
    """B, with a row for each early sample, for blocks of ``block`` steps.

    A system integrates the interpolated input, so its coefficients are combinations of the
    kernel's weights at times within the block. B is their leading left singular vectors.
    """
    far = kernel.before - _NEAR
    if far <= 0:
        return np.zeros((0, 0))
    powers = np.vander(np.linspace(0, 1, 9), kernel.weights.shape[1], increasing=True)
    within_step = kernel.weights @ powers.T
    columns = [np.pad(within_step, ((step, 0), (0, 0)))[:far] for step in range(block)]
    # With a constant among them, a record's offset is still passed exactly.
    columns.append(np.ones((far, 1)))
    vectors, singular_values, _ = np.linalg.svd(np.hstack(columns), full_matrices=False)
    return np.ascontiguousarray(vectors[:, singular_values > _SMALLEST_SINGULAR_VALUE])


@cache
def block_polynomials(kernel: Kernel, block: int) -> Array:
    """By power and by step: the row that gives that coefficient from a compressed window."""
    rows = [np.pad(kernel.weights.T, ((0, 0), (i, block - 1 - i))) for i in range(block)]
    return np.stack([compress(row, far_basis(kernel, block)) for row in rows], axis=1)


def compress(windows: Array, basis: Array, out: Array | None = None) -> Array:
    """(w_near, Bᵀ w_early, B̃ᵀ w_late) for each row w of ``windows``."""
    (far, rank), (count, window) = basis.shape, windows.shape
    near = window - 2 * far
    out = np.empty((count, near + 2 * rank)) if out is None else out
    out[:, :near] = windows[:, far : far + near]
    if far:
        reversed_basis = basis[::-1].copy()
        stride = _INTERLEAVE if count > _FEW else 1
        for start in range(stride):
            rows = slice(start, None, stride)
            np.matmul(windows[rows, :far], basis, out=out[rows, near : near + rank])
            np.matmul(windows[rows, -far:], reversed_basis, out=out[rows, near + rank :])
    return out
