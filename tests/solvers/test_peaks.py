"""Peaks between samples, against curves whose tops are known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from twinstrip.solvers import peaks


@settings(derandomize=True, max_examples=50)
@given(st.floats(0.1, 8.9), st.sampled_from([-1.0, 1.0]))
def test_a_parabola_has_its_own_top_as_its_interpolated_peak(place, sign):
    values = sign * (100 - (np.arange(10.0) - place) ** 2)
    assert peaks.vertex(*values[3:6]) == pytest.approx((place - 4, sign * 100), abs=1e-9)
    # Two equal samples are taken as a flat top.
    if np.diff(values).all():
        found = peaks.interpolated_peak(values, 0.5, start=2.0)
        assert found == pytest.approx((100, 2 + place / 2, sign))
        if 0.5 < place < 8.5:
            assert peaks.interpolated_maximum(sign * values) == pytest.approx(100)


def test_a_flat_top_has_no_peak_above_it():
    values = np.array([0.0, 0.5, 1.0, 1.0, 1.0, 0.2])
    assert peaks.interpolated_maximum(values) == peaks.interpolated_peak(values, 1.0).size == 1


def test_finer_grids_find_the_resonance_of_an_oscillator():
    def gain(ratio):
        return 1 / np.abs(1 - ratio**2 + 0.2j * ratio)

    grid = np.linspace(0, 3, 7)
    found = peaks.refined_maximum(gain, grid, 2, points=21, rounds=7)
    assert found == pytest.approx((0.98**0.5, 5 / 0.99**0.5))
