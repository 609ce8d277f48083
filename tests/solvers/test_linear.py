import control
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import twinstrip
from helpers import el_centro, misfit, pendulum
from twinstrip import GroundMotion
from twinstrip.solvers.settings import METHODS

MODELS = {
    "accelerograph": lambda: twinstrip.load_model("accelerograph"),
    "eri-1953": lambda: twinstrip.load_model("eri-1953"),
    "undamped strips": lambda: twinstrip.load_model("vibration-table", {"pendulum.damping": 0}),
    "stiff strips": lambda: twinstrip.load_model("accelerograph", {"strips.frequency": "50 kHz"}),
    "undamped": lambda: pendulum(1, 0),
    "critical": lambda: pendulum(1, 1),
    "nearly critical": lambda: pendulum(1, 1 + 1e-12),
    "overdamped": lambda: pendulum(1, 500),
    "very stiff": lambda: pendulum(1e-5, 0.05),
    "very slow": lambda: pendulum(1e4, 0.7),
}


@pytest.mark.parametrize("name", MODELS)
def test_exact_agrees_with_forced_response(name):
    model, along = MODELS[name](), el_centro()
    across = GroundMotion(along.values[::-1], along.dt)
    result = twinstrip.simulate(model, along, transverse=across, interpolation="linear")
    system = model.system()[:, ["ground_x", "ground_y"]]
    expected = control.forced_response(system, along.time, [along.values, across.values])
    for label, theirs in zip(system.output_labels, expected.outputs, strict=True):
        assert misfit(result[label], theirs) < 1e-9


@pytest.mark.parametrize("interpolation", ["linear", "bandlimited"])
def test_exact_agrees_with_dop853(interpolation):
    exact, stepped = (
        twinstrip.simulate("eri-1953", el_centro(), interpolation=interpolation, method=method)
        for method in ("auto", "DOP853")
    )
    assert misfit(stepped["pen"], exact["pen"]) < 1e-5


@pytest.mark.parametrize("method", METHODS[1:])
def test_no_method_skips_a_tiny_late_pulse(method):
    pulse = np.zeros(400)
    pulse[300] = 1e-9
    result = twinstrip.simulate(
        pendulum(1, 0), GroundMotion(pulse, 0.01), interpolation="linear", method=method
    )
    omega, after = 2 * np.pi, result.time[301:] - 3
    triangle = 1e-11 * np.sinc(0.01) ** 2 * np.sin(omega * after) / omega
    assert misfit(result["pen"][301:], triangle) < 1e-5


def test_a_hopeless_method_is_refused_at_once():
    with pytest.raises(twinstrip.TwinstripError, match=r"RK45 would need.*Radau"):
        twinstrip.simulate(pendulum(1e-6, 0.05), el_centro(), method="RK45")


def test_a_long_run_carries_its_state_between_chunks():
    values = np.ones(300_001)
    result = twinstrip.simulate(pendulum(3, 0), GroundMotion(values, 0.01))
    omega = 2 * np.pi / 3
    assert misfit(result["pen"], (1 - np.cos(omega * result.time)) / omega**2) < 1e-9


@given(st.floats(0.01, 10), st.floats(0, 3), st.floats(1, 20))
def test_band_limited_input_of_any_quantity_gives_the_spectral_answer(period, damping, frequency):
    """A wave packet, known in closed form as displacement, velocity and acceleration."""
    time = np.arange(1200) * 0.02 - 12
    exponent, slope = -(time**2) + 2j * np.pi * frequency * time, -2 * time + 2j * np.pi * frequency
    packet = np.exp(exponent)
    forms = {
        "displacement": packet,
        "velocity": slope * packet,
        "acceleration": (slope**2 - 2) * packet,
    }
    # A complex frequency makes the transform hold for an undamped pendulum too.
    decay, omega = np.exp(-0.1 * (time + 12)), 2 * np.pi / period
    s = 2j * np.pi * np.fft.rfftfreq(16384, 0.02) + 0.1
    spectrum = np.fft.rfft(forms["acceleration"].real * decay, 16384)
    expected = np.fft.irfft(spectrum / (s**2 + 2 * damping * omega * s + omega**2))[:1200] / decay
    for quantity, values in forms.items():
        result = twinstrip.simulate(
            pendulum(period, damping), GroundMotion(values.real, 0.02, quantity)
        )
        assert misfit(result["pen"], expected) < 1e-3


def test_velocity_in_straight_lines_is_acceleration_in_steps():
    velocity = np.random.default_rng(1).normal(size=200)
    model = twinstrip.load_model("eri-1953")
    result = twinstrip.simulate(
        model, GroundMotion(velocity, 0.01, "velocity"), interpolation="linear"
    )
    system = model.system()["pen", "ground_x"]
    steps = np.append(np.diff(velocity) / 0.01, 0)
    _, expected, _ = signal.lsim(
        (system.A, system.B, system.C, system.D), steps, result.time, interp=False
    )
    assert misfit(result["pen"], expected) < 1e-9
    assert "taken to hold before the start" in result.notes[0]
