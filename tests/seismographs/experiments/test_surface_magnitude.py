import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from helpers import verdict, write
from twinstrip.seismographs.experiments.recording.magnitude import largest_swing

IASPEI = """kind = "poles-zeros"
[response]
input = "displacement"
zeros = [[0, 0], [0, 0], [0, 0]]
poles = [[-0.4018, 0.08559], [-0.4018, -0.08559], [-0.04841, 0], [-0.08816, 0]]
magnification = 1
at = "15 s"
"""


def train(time, period, middle, width=400):
    return np.exp(-(((time - middle) / width) ** 4)) * np.sin(2 * np.pi * (time - middle) / period)


def run(model="wwssn-lp-15-100", period=20, distance="60 deg", dt=1.0, codes="XX.A..LHZ"):
    ground = 11.202e-6 * train(np.arange(0, 1600, dt), period, 800.3)
    motion = twinstrip.GroundMotion(ground, dt, "displacement", codes=codes)
    return twinstrip.simulate(model, motion, distance=distance)


@pytest.mark.parametrize("model", ["wwssn-lp-15-100", "wwssn-lp-30-100", "own.toml"])
@pytest.mark.parametrize(("distance", "dt"), [("60 deg", 1.0), ("6671.7 km", 4.0)])
def test_11_202_um_at_20_s_and_60_deg_is_magnitude_6(model, distance, dt):
    write("own.toml", IASPEI)
    result = run(model, distance=distance, dt=dt)
    assert result.results["ms_20"] == pytest.approx(6, abs=0.001)
    assert {verdict(result, f"ms_{name}") for name in ("distance", "wave", "component")} == {"pass"}
    assert any("depth is not checked" in note for note in result.notes)


@pytest.mark.parametrize("period", [18, 22])
def test_the_response_is_divided_out_at_the_waves_own_period(period):
    found = run(period=period).results
    assert found["ms_20"] == pytest.approx(6 + np.log10(20 / period), abs=0.001)


def test_what_is_outside_the_standard_is_said():
    assert verdict(run(distance="19 deg"), "ms_distance") == "warn"
    assert verdict(run(codes=None), "ms_component") == "not judged"
    assert verdict(run(period=12), "ms_wave") == "warn"
    assert "ms_20" not in run("wiechert").results


@pytest.mark.parametrize("distance", ["0 km", "-3 deg", "181 deg", "60", "3 kg"])
def test_a_distance_that_is_none_is_refused(distance):
    with pytest.raises(twinstrip.InputError, match="distance"):
        run(distance=distance)


def test_local_magnitude_takes_degrees_too():
    angle, length = (run("wood-anderson", distance=d).results for d in ("1 deg", "111.195 km"))
    assert angle["local_magnitude"] == pytest.approx(length["local_magnitude"], abs=1e-5)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(18, 22), st.floats(0.1, 6), st.floats(700, 900))
def test_a_swing_is_read_between_samples_beside_a_larger_wave(period, dt, middle):
    time = np.arange(0, 3200, dt)
    trace = train(time, period, middle) + 5 * train(time, 45, 2400)
    swing = largest_swing(trace, dt, 18 - 0.1, 22 + 0.1)
    assert swing.amplitude == pytest.approx(1, rel=1e-3)
    assert swing.period == pytest.approx(period, rel=2e-3)
    assert swing.time == pytest.approx(middle, abs=80)


def test_a_trace_that_does_not_swing_has_no_swing():
    assert largest_swing(np.zeros(50), 1.0, 18, 22) is None
    assert largest_swing(np.sin(np.linspace(0, 5, 50)), 1.0) is None
