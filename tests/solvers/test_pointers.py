import numba
import numpy as np
import pytest

from twinstrip.solvers.pointers import LANES, offset, weighted_sum


@numba.njit
def summed(base, weights, count, rows, out):
    weighted_sum(
        base.ctypes, 3.0, weights.ctypes, count, rows.ctypes, rows.shape[1], offset(out.ctypes, 1)
    )


@pytest.mark.parametrize("width", [LANES, 3 * LANES])
@pytest.mark.parametrize("count", [0, 1, 13, 16])
def test_it_is_a_matrix_product_and_writes_nowhere_else(width, count):
    random = np.random.default_rng(count)
    weights, rows = random.normal(size=16), random.normal(size=(16, width))
    rows[count:] = np.nan
    fenced = np.full(width + 2, 7.0)
    base = random.normal(size=width)
    summed(base, weights, count, rows, fenced)
    np.testing.assert_allclose(
        fenced, [7, *base + 3 * weights[:count] @ rows[:count], 7], atol=1e-14
    )
