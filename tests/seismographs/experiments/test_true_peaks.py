"""Peaks between samples, against closed forms and against SciPy on a much finer grid."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import twinstrip
from helpers import el_centro, misfit, pendulum, printed, scenario, verdict, write
from twinstrip import GroundMotion

QUANTITIES = ["acceleration", "velocity", "displacement"]


def packet(dt, frequency, phase=0.0, width=1.0, length=12.0):
    time = np.arange(round(length / dt) + 1) * dt - length / 2
    return np.exp(-((time / width) ** 2)) * np.cos(2 * np.pi * frequency * time + phase)


def finely(model, ground, dt, port="ground_x"):
    system = model.system(linear=True)["pen", port]
    time = np.arange(len(ground)) * dt
    return signal.lsim((system.A, system.B, system.C, system.D), ground, time)[1]


@pytest.mark.parametrize("method", ["auto", "DOP853"])
def test_a_quick_pendulum_on_el_centro(method):
    model, motion = pendulum(0.06, 0.05), GroundMotion(el_centro().values[:300], 0.02)
    smooth = signal.resample(np.pad(motion.values, 300), 900 * 32)[300 * 32 :]
    expected = finely(model, smooth, 0.02 / 32)
    result = twinstrip.simulate(model, motion, method=method)
    assert result.results["peak_pen_m"] == pytest.approx(np.abs(expected).max(), rel=3e-3)
    assert result.results["peak_pen_m"] == printed("0.545e-3")
    assert result.results["peak_time_s"] == pytest.approx(
        np.abs(expected).argmax() / 1600, abs=1e-3
    )
    assert len(result.time) == 300


def test_straight_lines_are_read_at_the_samples():
    for changes in ({}, {"pen.travel": "1 m"}):
        model = pendulum(0.06, 0.05, **changes)
        result = twinstrip.simulate(model, el_centro(), interpolation="linear")
        expected = np.abs(finely(model, el_centro().values, 0.02)).max()
        assert result.results["peak_pen_m"] == pytest.approx(expected, rel=1e-6)


@given(
    st.floats(0.005, 5),
    st.floats(0, 2),
    st.floats(1, 21),
    st.floats(0, 6.3),
    st.sampled_from(QUANTITIES),
)
def test_a_band_limited_peak_does_not_change_when_the_record_is_upsampled(
    period, damping, frequency, phase, quantity
):
    model = pendulum(period, damping)
    coarse, fine = (
        twinstrip.simulate(model, GroundMotion(packet(dt, frequency, phase), dt, quantity))
        for dt in (0.02, 0.02 / 7)
    )
    assert coarse.results["peak_pen_m"] == pytest.approx(fine.results["peak_pen_m"], rel=1e-3)
    assert coarse.results["peak_pen_m"] >= np.abs(fine["pen"]).max() * (1 - 1e-3)


def test_the_highest_crest_of_a_long_record_may_have_the_lowest_samples():
    """At a quarter of the sampling rate, samples can show 71% of a crest."""
    steps = np.arange(100_000)
    early, late = (np.exp(-(((steps - at) / 8000) ** 2)) for at in (25_000, 75_000))
    ground = early * np.cos(np.pi * steps / 2) + 1.2 * late * np.cos(np.pi * (steps / 2 + 1 / 4))
    result = twinstrip.simulate(pendulum(1e3, 0.7), GroundMotion(ground, 0.01, "displacement"))
    assert np.abs(result["pen"]).max() < 1.01
    assert result.results["peak_pen_m"] == pytest.approx(1.2, rel=1e-3)
    assert result.results["peak_time_s"] == pytest.approx(750, abs=2)


@pytest.mark.parametrize("cycles_a_step", [1, 7, 400.3])
@pytest.mark.parametrize("real", [{}, {"pen.travel": "1 m"}])
def test_ringing_that_the_samples_hide_doubles_a_step(cycles_a_step, real):
    period = 0.01 / cycles_a_step
    result = twinstrip.simulate(pendulum(period, 0, **real), GroundMotion(np.ones(70), 0.01))
    assert result.results["peak_pen_m"] == pytest.approx(2 * (period / 2 / np.pi) ** 2, rel=1e-3)


@pytest.mark.parametrize("real", [{}, {"model.pen.travel": "1 m"}])
def test_ringing_far_above_the_drive(real):
    sine = 'kind = "sine"\ndirection = "y"\namplitude = "1 m/s^2"\nfrequency = "0.5 Hz"'
    result = twinstrip.run(scenario("eri-1953", sine, 'duration = "4 s"'), set=real)
    ground = np.cos(np.pi * np.arange(5000) * 2e-5)
    expected = np.abs(finely(twinstrip.load_model("eri-1953"), ground, 2e-5, "ground_y")).max()
    assert result.results["peak_pen_m"] == pytest.approx(expected, rel=1e-3)
    assert result.results["peak_pen_m"] == printed("45.0e-6")
    assert len(result.time) == 129


def test_a_record_that_starts_in_motion():
    ground = GroundMotion(1e-4 * np.sin(2 * np.pi * np.arange(600) * 0.01), 0.01, "displacement")
    omega = 2 * np.pi / 5
    expected = signal.lsim(([100, 0, 0], [1, 0.6 * omega, omega**2]), ground.values, ground.time)[1]
    result = twinstrip.simulate(pendulum(5, 0.3, 100, **{"pen.travel": "1 m"}), ground)
    assert misfit(result["pen"], expected) < 1e-3
    assert result.results["peak_pen_m"] == printed("11.98e-3")


@settings(max_examples=30)
@given(
    st.sampled_from(["wood-anderson", "eri-1953", "vibration-table"]),
    st.floats(0.2, 8),
    st.floats(0, 1.5),
    st.tuples(*[st.sampled_from(QUANTITIES)] * 2),
    st.sampled_from(["bandlimited", "linear"]),
    st.integers(0, 1000),
)
def test_a_real_pen_becomes_the_ideal_one(name, period, damping, quantities, interpolation, seed):
    """The records start with a value and a slope."""
    ideal = {"pendulum.period": f"{period} s", "pendulum.damping": damping}
    real = ideal | {"pen.friction": "1e-22 m", "pen.travel": "1 m"}
    real |= {} if name == "wood-anderson" else {"strips.large_deflection": bool(seed % 2)}
    walks = np.random.default_rng(seed).normal(size=(2, 90)).cumsum(axis=1) * 1e-10
    along, across = map(GroundMotion, walks, (0.02, 0.02), quantities)
    ours, theirs = (
        twinstrip.simulate(
            twinstrip.load_model(name, changes),
            along,
            transverse=across,
            interpolation=interpolation,
        )
        for changes in (real, ideal)
    )
    assert misfit(ours["pen"], theirs["pen"]) < 1e-4
    assert ours.results["peak_pen_m"] == pytest.approx(theirs.results["peak_pen_m"], rel=2e-3)


def test_a_millimetre_at_100_km_is_magnitude_3():
    """Four samples a cycle, which straddle every crest of the trace."""
    s = 2j * np.pi * 10
    response = 2080 * s**2 / ((s + 5.49779) ** 2 + 5.60886**2)
    ground = 1e-3 / abs(response) * packet(0.025, 10, np.pi / 4 - np.angle(response), 3, 30)
    result = twinstrip.simulate(
        "wood-anderson", GroundMotion(ground, 0.025, "displacement"), distance="100 km"
    )
    assert np.abs(result["pen"]).max() < 0.72e-3
    assert result.results["local_magnitude"] == pytest.approx(
        np.log10(1e6 / 2080) + 0.319, abs=1e-3
    )


def test_a_clipped_magnitude_is_a_lower_bound():
    s = 2j * np.pi * 2
    ground = (
        packet(0.01, 2, width=3, length=30)
        * 0.2
        / abs(2080 * s**2 / ((s + 5.49779) ** 2 + 5.60886**2))
    )
    model = twinstrip.load_model("wood-anderson", {"pen.travel": "20 mm"})
    result = twinstrip.simulate(
        model, GroundMotion(ground, 0.01, "displacement"), distance="100 km"
    )
    assert result.results["local_magnitude"] == printed("4.30")
    assert result.results["linear_local_magnitude"] == printed("5.30")
    assert verdict(result, "magnitude_loss") == "warn"
    assert "The magnitude 4.30 is a lower bound." in result.notes


@given(
    st.sampled_from([200, 225, 256, 257, 16385, 16450, 40000]),
    st.sampled_from([0.0, 0.16, 0.4096, 0.5, 1.0]),
    st.floats(0.03, 0.3),
    st.floats(0.02, 1),
    st.integers(0, 999),
)
def test_a_peak_is_found_wherever_it_lies_in_noise(count, place, period, damping, seed):
    """The burst may lie near an end, or where the search passes from one stretch to the next."""
    noise = np.random.default_rng(seed).normal(size=count)
    noise *= 1 + 2 * np.exp(-(((np.arange(count) - place * count) / 20) ** 2))
    ground = np.convolve(np.pad(noise, 20), signal.firwin(41, 0.6))
    model, dt = pendulum(period, damping), 0.02
    system = model.system()["pen", "ground_x"]
    fine = signal.resample(ground, 64 * len(ground))[: 64 * (len(ground) - 1) + 1]
    top, bottom = signal.ss2tf(system.A, system.B, system.C, system.D)
    top, bottom, _ = signal.cont2discrete((top[0, -1:], bottom), dt / 64, "foh")
    expected = np.abs(signal.lfilter(top[0], bottom, fine)).max()
    found = twinstrip.simulate(model, GroundMotion(ground, dt)).results["peak_pen_m"]
    assert found == pytest.approx(expected, rel=1e-3)


@given(st.floats(1, 5), st.floats(0.02, 30))
def test_a_transient_that_dies_within_the_first_step(decades, damping):
    """A geophone's voltage follows its coil's speed, which peaks soon after a step of acceleration."""
    rate = 2 * np.pi * 10**decades
    pendulum = f'mass = "10 g"\nfrequency = "{10**decades} Hz"\ndamping = {damping}'
    coil = 'constant = "28.8 V/(m/s)"\nresistance = "375 ohm"'
    write("quick.toml", f'kind = "geophone"\n[pendulum]\n{pendulum}\n[coil]\n{coil}\n')
    root = np.sqrt(complex(1 - damping**2))
    turned = (np.arccos(complex(damping)) / root).real if root else 1.0
    result = twinstrip.simulate("quick.toml", GroundMotion(np.full(10, 1e-5), 0.01))
    expected = 28.8e-5 / rate * np.exp(-damping * abs(turned))
    assert result.results["peak_voltage_v"] == pytest.approx(expected, rel=1e-3, abs=0)
