import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from twinstrip.solvers import lapack


@given(st.integers(1, 8), st.integers(0, 999))
def test_modes_solve_their_equation_and_have_unit_mass(size, seed):
    roots = np.random.default_rng(seed).normal(size=(2, size, size))
    stiffness, mass = roots @ roots.transpose(0, 2, 1) + np.eye(size)
    given = stiffness.copy(), mass.copy()
    squares, shapes = lapack.symmetric_modes(*given)
    np.testing.assert_allclose(stiffness @ shapes, mass @ shapes * squares, atol=1e-11)
    np.testing.assert_allclose(shapes.T @ mass @ shapes, np.eye(size), atol=1e-12)
    assert (np.diff(squares) >= 0).all()
    np.testing.assert_array_equal(given, (stiffness, mass))


def test_an_oscillator_is_balanced_and_swings_at_its_damped_rate():
    a = np.array([[0, 1], [-1e12, -2 * 0.6 * 1e6]])
    balanced, scale = lapack.balanced(a)
    np.testing.assert_array_equal(balanced, a * scale / scale[:, None])
    assert 0.1 < abs(balanced[0, 1] / balanced[1, 0]) < 10
    assert lapack.eigenvalues(a) == pytest.approx([-0.6e6 + 0.8e6j, -0.6e6 - 0.8e6j])


@pytest.mark.parametrize("mass", [-1.0, np.nan, np.inf])
def test_an_impossible_mass_is_an_error_and_no_number(mass):
    with pytest.raises(np.linalg.LinAlgError):
        lapack.symmetric_modes(np.eye(2), np.diag([1.0, mass]))
