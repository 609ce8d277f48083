from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter, lsim

import twinstrip
from helpers import ROOT, check, el_centro, scenario, verdict, write
from twinstrip.api.studies import _study
from twinstrip.files.measured import read_measured
from twinstrip.studies.fit.checks import misfit
from twinstrip.studies.fit.comparison import Comparison
from twinstrip.studies.fit.estimate import descend, estimate
from twinstrip.studies.search import read_fit


def measured(title, *columns):
    np.savetxt("m.csv", np.column_stack(columns), delimiter=",", header=title, comments="")
    return "m.csv"


def fitting(model, free):
    return write("s.toml", f'model = "{model}"\n[fit.free]\n{free}')


def released(time, start, period, damping, width):
    """A release under Coulomb friction, swing by swing, in closed form."""
    decay, rate = 2 * np.pi * damping / period, 2 * np.pi * np.sqrt(1 - damping**2) / period
    pen, begun = np.full_like(time, start), 0.0
    while abs(start) > width:
        centre, since = np.sign(start) * width, np.clip(time - begun, 0, np.pi / rate)
        swing = centre + (start - centre) * np.exp(-decay * since) * (
            np.cos(rate * since) + decay / rate * np.sin(rate * since)
        )
        pen = np.where(time >= begun, swing, pen)
        start, begun = (
            centre - (start - centre) * np.exp(-decay * np.pi / rate),
            begun + np.pi / rate,
        )
    return pen


@pytest.mark.parametrize("seed", [0, 1])
def test_a_noisy_release_gives_period_damping_and_friction(seed):
    time, truth = (
        np.arange(0, 30, 0.01),
        {"pendulum.period_s": 6.3, "pendulum.damping": 0.08, "pen.friction_m": 2e-3},
    )
    pen = released(time, 0.04, *truth.values()) + np.random.default_rng(seed).normal(
        0, 4e-4, len(time)
    )
    result = twinstrip.fit("release-test", measured("time (s),pen (mm)", time, pen * 1e3))
    for name, value in truth.items():
        assert result.results[f"model.{name}"] == pytest.approx(value, rel=0.02)
    error = result.results["model.pendulum.damping_standard_error"]
    assert abs(result.results["model.pendulum.damping"] - 0.08) < 4 * error < 0.003
    assert {c.status for c in result.checks} == {"pass"}
    result.save("o")
    assert twinstrip.load_model("o/model.toml").describe().results["period_s"] == pytest.approx(
        6.3, rel=1e-3
    )


def test_cone_friction_from_knights_series_is_that_of_a_straight_line():
    load, expansion = np.loadtxt(
        ROOT / "scenarios/knight-expansion.csv", delimiter=",", skiprows=4
    ).T
    (slope, _), covariance = np.polyfit(load, expansion, 1, cov=True)
    wedge = np.tan(np.radians(18)) * 127 / 776.73 / slope
    friction = np.tan(np.arctan(wedge) - np.radians(18))
    error = wedge * np.sqrt(covariance[0, 0]) / slope * (1 + friction**2) / (1 + wedge**2)
    results = twinstrip.fit("fit-cone-friction", "knight-expansion.csv").results
    assert results["model.cone.friction"] == pytest.approx(friction, rel=1e-3)
    assert results["model.cone.friction_standard_error"] == pytest.approx(error, rel=1e-3)
    assert friction == pytest.approx(0.05, abs=error)


def test_a_frequency_response_with_phase():
    frequency = np.geomspace(0.2, 10, 25)
    ratio = frequency * 0.7
    gain = 2500 * -(ratio**2) / (1 - ratio**2 + 1.1j * ratio)
    free = 'model.pendulum = { period = ["0.3 s", "3 s"], damping = [0.1, 1], magnification = [500, 5000] }'
    data = measured(
        "frequency (Hz),magnification,phase (deg)", frequency, abs(gain), np.angle(gain, deg=True)
    )
    results = twinstrip.fit(fitting("wood-anderson", free), data).results
    found = [results[f"model.pendulum.{key}"] for key in ("period_s", "damping", "magnification")]
    assert found == pytest.approx([0.7, 0.55, 2500], rel=1e-5)


def test_a_trace_cannot_separate_magnification_from_scale():
    trace = twinstrip.simulate("eri-lever-1953", el_centro(), scale=0.002)
    noisy = trace["pen"] + np.random.default_rng(0).normal(0, 1e-5, 1560)
    free = (
        '[fit.free]\n"excitation.scale" = [1e-3, 1e-2]\n"model.pendulum.magnification" = [20, 200]'
    )
    name = scenario("eri-lever-1953", f'kind = "record"\nfile = "el-centro-1940.csv"\n{free}')
    result = twinstrip.fit(name, measured("time_s,pen_m", trace.time, noisy))
    assert result.results["excitation.scale"] * result.results[
        "model.pendulum.magnification"
    ] == pytest.approx(0.196, rel=1e-3)
    separable = check(result, "keys_separable")
    assert separable.status == "warn"
    assert "excitation.scale and model.pendulum.magnification" in separable.message


def test_measurements_need_units(cli):
    data = measured("time,pen", np.arange(9), np.arange(9))
    assert "time (s)" in cli("fit", "release-test", data, code=2).stderr


def test_fit_takes_magnification_against_period():
    periods = np.geomspace(0.2, 5, 12)
    gain = 2080 / np.hypot(1 - (periods / 1.1) ** 2, 1.4 * periods / 1.1)
    np.savetxt(
        "m.csv", np.c_[periods, gain], delimiter=",", header="period (s),magnification", comments=""
    )
    text = 'model = "wood-anderson"\n[fit.free]\n"model.pendulum.period" = ["0.5 s", "2 s"]'
    results = twinstrip.fit(write("s.toml", text), "m.csv").results
    assert results["model.pendulum.period_s"] == pytest.approx(1.1, rel=1e-5)


RESPONSE = 'model.pendulum = { period = ["0.1 s", "10 s"], damping = [0.01, 2], magnification = [10, 1000] }'
PERIOD = '[fit.free]\n"model.pendulum.period" = ["0.5 s", "2 s"]'


def pendulum_gain(frequency, period, damping, magnification):
    ratio = frequency * period
    return magnification * -(ratio**2) / (1 - ratio**2 + 2j * damping * ratio)


@pytest.mark.parametrize(("start", "time_offset"), [(1.7, True), (0.05, False)])
def test_a_pen_with_friction_that_was_let_go_late(start, time_offset):
    time = np.arange(0, 25, 0.1)
    pen = released(time - start, 0.04, 5.3, 0.12, 8e-4) + 2e-3
    pen += np.random.default_rng(0).normal(0, 3e-4, len(time))
    offsets = {"fit.zero_offset": True, "fit.time_offset": time_offset}
    result = twinstrip.fit("release-test", measured("time (s),pen (m)", time, pen), set=offsets)
    if not time_offset:
        assert verdict(result, "time_shift") == verdict(result, "within_bounds") == "warn"
        assert "time_offset = true" in check(result, "time_shift").message
        return
    found = result.results
    for name, unit, truth in [
        ("model.pendulum.period", "_s", 5.3),
        ("model.pendulum.damping", "", 0.12),
        ("model.pen.friction", "_m", 8e-4),
        ("time_offset", "_s", start),
        ("zero_offset", "_m", 2e-3),
    ]:
        error = found[f"{name}_standard_error{unit}"]
        assert abs(found[name + unit] - truth) < 3.5 * error < truth / 10
    assert {c.verdict for c in result.checks} == {"pass"}


@pytest.mark.parametrize(("first", "start"), [(-20, -7.3), (0, -4.6), (1.7e9, 1.7e9 + 9.2)])
def test_the_start_of_a_record_is_found_many_periods_away(first, start):
    fine = np.arange(0, 10, 0.01)
    ground = np.random.default_rng(1).normal(0, 1e-3, len(fine)) * np.sin(fine * np.pi / 10) ** 2
    ground = lfilter([1], [1, -1.6, 0.64], ground)
    np.savetxt("g.csv", np.c_[fine, ground], delimiter=",", header="time_s,acc_m_s2", comments="")
    run, rate = np.arange(0, 30, 0.01), 2 * np.pi / 1.1
    pen = lsim(([2080], [1, 1.4 * rate, rate**2]), np.pad(ground, (0, 2000)), run)[1]
    time = first + np.arange(0, 20, 0.07)
    seen = np.interp(time - start, run, pen) + np.random.default_rng(0).normal(0, 1e-4, len(time))
    name = scenario("wood-anderson", f'kind = "record"\nfile = "g.csv"\n{PERIOD}')
    data = measured("time (s),pen (m)", time, seen)
    results = twinstrip.fit(name, data, set={"fit.time_offset": True}).results
    assert results["time_offset_s"] - start == pytest.approx(0, abs=2e-3)
    assert results["model.pendulum.period_s"] == pytest.approx(1.1, rel=5e-3)


def test_a_sweep_keeps_its_rate_when_only_its_beginning_was_measured():
    time, rate = np.arange(0, 6, 0.002), 2 * np.pi / 1.1
    ground = 0.01 * np.cos(2 * np.pi * (0.5 * time + 0.1 * time**2))
    pen = lsim(([2080], [1, 1.4 * rate, rate**2]), ground, time)[1]
    sweep = (
        'kind = "sine"\namplitude = "0.01 m/s2"\nsweep = ["0.5 Hz", "2.5 Hz"]\nspacing = "linear"'
    )
    name = scenario("wood-anderson", f"{sweep}\n{PERIOD}", 'duration = "10 s"')
    result = twinstrip.fit(name, measured("time (s),pen (m)", time[::20], pen[::20]))
    assert result.results["model.pendulum.period_s"] == pytest.approx(1.1, rel=1e-3)


@pytest.mark.parametrize("points", [12, 60])
def test_one_pendulum_does_not_fit_two_resonances(cli, points):
    frequency = np.geomspace(0.3, 20, points)
    gain = abs(
        pendulum_gain(frequency, 0.85, 0.3, 140) / (1 - (frequency / 14) ** 2 + 0.01j * frequency)
    )
    data = measured("frequency (Hz),magnification", frequency, gain)
    arguments = ("fit", fitting("wood-anderson", RESPONSE), data, "--out", "o", "--no-plots")
    assert "This model does not fit" in " ".join(cli(*arguments).stdout.split())
    assert "standard errors cannot be trusted" in Path("o/model.toml").read_text()
    cli(*arguments, "--strict", code=1)


@pytest.mark.parametrize(
    "title",
    ["gain (dB)", "Amplitude [dB]", "magnitude_db", "Amplitude ratio", "amplitude_ratio (-)"],
)
def test_a_magnification_in_decibels_or_as_an_amplitude_ratio(title):
    column = [-20, 0, 20, 40] if "db" in title.lower() else [0.1, 1, 10, 100]
    data = read_measured(measured(f"frequency (Hz),{title}", [1, 2, 3, 4], column))
    assert (data.per, list(data.y)) == ("displacement", pytest.approx([0.1, 1, 10, 100]))


def test_decibels_with_a_reference():
    data = read_measured(measured("frequency (Hz),pen (dB re 1 mm)", [1, 2, 3, 4], [0, 20, 0, 0]))
    assert (data.per, data.unit, data.y[1]) == (None, "m", pytest.approx(0.01))


def test_what_a_few_exact_points_cannot_tell_is_not_judged():
    frequency = np.geomspace(0.2, 10, 12)
    data = measured("frequency (Hz),gain", frequency, abs(pendulum_gain(frequency, 1, 0.5, 100)))
    name = fitting("wood-anderson", RESPONSE)
    result = twinstrip.fit(name, data)
    assert (verdict(result, "misfit"), verdict(result, "residuals_random")) == (
        "pass",
        "not judged",
    )
    with pytest.raises(twinstrip.InputError, match="time_offset"):
        twinstrip.fit(name, data, set={"fit.time_offset": True})


def trial(name, data, truth):
    """Whether each 95% margin holds the truth, and the verdict on the misfit.

    The descent begins at the truth, since scouting for the minimum is what takes the time.
    """
    study = _study(name, None)
    plan = read_fit(study.document)
    comparison = Comparison(study, plan, read_measured(data))
    ranges = [*plan.free, *([comparison.start] if comparison.start else [])]
    point = np.array([each.share_of(value) for each, value in zip(ranges, truth, strict=False)])
    found = estimate(comparison, descend(comparison, point))
    wrong = np.append(
        found.point - point, comparison.term_values(found.point) - truth[len(point) :]
    )
    return abs(wrong) < found.student(0.95) * found.errors, misfit(comparison, found).status


def response_trial(random, points, noise, phase_noise=0.0, memory=0.0):
    truth = random.uniform([0.5, 0.2, 50], [2, 0.8, 500])
    frequency = np.geomspace(0.1, 10, points)
    gain = pendulum_gain(frequency, *truth)
    errors = lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(0, noise, points + 50))
    title, columns = "frequency (Hz),gain", [frequency, abs(gain) * np.exp(errors[50:])]
    if phase_noise:
        title += ",phase (rad)"
        columns.append(np.angle(gain) + random.normal(0, phase_noise, points))
    return trial(fitting("wood-anderson", RESPONSE), measured(title, *columns), truth)


def release_trial(random, points, noise):
    period, start, zero = random.uniform([0.7, 0.2, -1e-3], [1.5, 1, 1e-3])
    time = np.linspace(0, 3, points)
    pen = released(time - start, 0.01, period, 0.7, 1e-9) + zero + random.normal(0, noise, points)
    release = (
        'kind = "release"\ndeflection = "10 mm"\n[fit]\nzero_offset = true\ntime_offset = true'
    )
    name = scenario("wood-anderson", f"{release}\n{PERIOD}")
    return trial(name, measured("time (s),pen (m)", time, pen), np.array([period, start, zero]))


TRIALS = {
    "six points": lambda random: response_trial(random, 6, 0.02),
    "noisier phase": lambda random: response_trial(random, 15, 0.005, phase_noise=0.1),
    "correlated noise": lambda random: response_trial(random, 100, 0.02, memory=0.8),
    "both offsets": lambda random: release_trial(random, 40, 1e-4),
}


@pytest.mark.parametrize("kind", TRIALS)
def test_margins_cover_the_truth_about_as_often_as_they_claim(kind):
    random = np.random.default_rng(0)
    covered, statuses = zip(*(TRIALS[kind](random) for _ in range(30)), strict=True)
    # Of 90 independent values, 95% are covered, with a binomial deviation of 2.3%.
    assert 0.88 <= np.mean(covered) < 1
    assert set(statuses) == {"pass"}


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(8, 100), st.floats(0.01, 0.3))
def test_a_noisy_but_right_fit_is_no_misfit(seed, points, noise):
    assert response_trial(np.random.default_rng(seed), points, noise)[1] == "pass"
