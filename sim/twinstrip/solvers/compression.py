"""A low-rank form for the far ends of a block's window of input samples.

With the windowed sinc, a block of 32 steps depends on 287 samples. Most are far from the block,
where the sinc is smooth but for its alternating sign. The coefficients that any linear system
gives to those samples therefore lie close to the span of a dozen orthonormal vectors, the
columns of B. Split the window w, and a row g of its coefficients, into (early, near, late). Then

    g · w ≈ compress(g) · compress(w),    compress(w) = (w_near, Bᵀ w_early, B̃ᵀ w_late)

The kernel is symmetric, so B̃ is B with its rows reversed. A short kernel has no far samples, and
``compress`` then only copies.
"""

from functools import cache

import numpy as np

from twinstrip.arrays import Array
from twinstrip.solvers.signals import Kernel

# Samples up to this far outside a block are kept as they are.
_NEAR = 8
_SMALLEST_SINGULAR_VALUE = 1e-9
# Overlapping windows would be copied before a product. Every fourth starts 4 × 32 samples on,
# clear of the previous one's 119 far samples, so BLAS can read them in place. A few are
# sooner copied.
_INTERLEAVE, _FEW = 4, 64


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
