"""LAPACK's routines for small matrices, called directly.

NumPy's and SciPy's own functions spend several times as long on their arguments.
"""

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import lapack

from twinstrip.arrays import Array, ComplexArray


def balanced(matrix: Array) -> tuple[Array, Array]:
    """D⁻¹ A D, whose rows and columns are alike in size, and the diagonal of D."""
    found, _, _, scale, _ = lapack.dgebal(_finite(matrix), scale=1)
    return found, scale


def eigenvalues(matrix: Array) -> ComplexArray:
    real, imaginary, _, _, failed = lapack.dgeev(_finite(matrix), compute_vl=0, compute_vr=0)
    if failed:
        raise LinAlgError("Eigenvalues did not converge")
    return real + 1j * imaginary


def symmetric_modes(a: Array, b: Array) -> tuple[Array, Array]:
    """The rising λ of A v = λ B v, and each v as a column, with vᵀ B v = 1."""
    values, vectors, failed = lapack.dsygvd(_finite(a), _finite(b))
    if failed:
        raise LinAlgError("Matrix is not positive definite")
    return values, vectors


def _finite(matrix: Array) -> Array:
    if np.count_nonzero(np.isfinite(matrix)) < matrix.size:
        raise LinAlgError("Array must not contain infs or NaNs")
    return matrix
