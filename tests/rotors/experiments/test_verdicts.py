"""What a rotor's verdicts say, and when they hold back."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from helpers import RPM, check, scenario, verdict

DISC_MASS = 7850 * np.pi * 0.01 * 0.02
CRITICAL = np.sqrt(2e6 / DISC_MASS)


def centred(damping):
    return {"bearings.0.position": "-150 mm"} | {
        f"bearings.{i}.damping": f"{damping} N*s/m" for i in (0, 1)
    }


def run(model, drive, changes, top=""):
    name = scenario(model, f'kind = "spin-up"\n{drive}', top)
    return twinstrip.run(name, set={f"model.{key}": value for key, value in changes.items()})


def driven(model, torque, rpm, seconds, changes):
    motor = f'motor = {{ stall_torque = "{torque} N*m", no_load_speed = "{rpm} rpm" }}'
    return run(model, motor, changes, f'duration = "{seconds} s"')


def spun(model, points, changes):
    pairs = json.dumps([[f"{time} s", f"{rpm} rpm"] for time, rpm in points])
    return run(model, f"speed = {pairs}", changes)


def described(model, changes, **limits):
    return twinstrip.load_model(model, changes).describe(**limits)


@pytest.mark.parametrize("damping", [0, 1e-4, 0.02])
def test_a_flywheel_is_captured_at_any_damping(damping):
    result = driven("sprung-motor", 0.008, 1200, 40, {"pendulum.damping": damping})
    assert verdict(result, "motor_capture") == "fail"
    assert check(result, "motor_capture").limit == pytest.approx(8 * np.pi, rel=2e-3)
    if damping:
        peak = (2e-3 * 8 * np.pi) ** 2 / (4 * damping * 2.3)
        assert result.results["resonance_torque_n_m"] == pytest.approx(peak, rel=5e-3)
    else:
        assert "passing_stall_torque_n_m" not in result.results


@pytest.mark.parametrize("damping", [0, 1])
def test_a_rotor_captured_late_in_the_run_fails(damping):
    # Unloaded, it would reach the critical speed at 27 s, and be 7% past it at the end.
    result = driven("disc-rotor", 0.8, 12000, 30.5, centred(damping) | {"body.unbalance": "6 g*dm"})
    assert result.results["final_speed_rad_s"] == pytest.approx(CRITICAL, rel=0.01)
    assert verdict(result, "motor_capture") == "fail"


@pytest.mark.parametrize(
    ("torque", "rpm", "seconds", "changes", "expected"),
    [
        (0.04, 1200, 10, {"pendulum.damping": 0}, "pass"),
        (0.008, 1200, 3, {"pendulum.damping": 0}, "warn"),
        # The peak takes 14 mN·m, and the motor gives 32.
        (0.04, 1200, 0.5, {}, "pass"),
        (0.008, 120, 20, {}, "not judged"),
        # The load has no peak. At 4 Hz it takes 0.69 mN·m, and the motor gives 0.24.
        (0.0003, 1200, 240, {"pendulum.damping": 0.4}, "fail"),
    ],
)
def test_capture_of_brisk_short_slow_and_weak_runs(torque, rpm, seconds, changes, expected):
    result = driven("sprung-motor", torque, rpm, seconds, changes)
    assert verdict(result, "motor_capture") == expected


def test_a_balanced_rotor_and_a_short_run_show_nothing():
    result = driven("disc-rotor", 2, 9000, 0.2, {"body.unbalance": "0 g*mm", "speed": "3000 rpm"})
    for name in ("motor_capture", "speed_reached", "balance_grade", "small_tilt", "unstable_band"):
        assert verdict(result, name) == "not judged"


@pytest.mark.parametrize(("position", "factor"), [(0, 1), (75, 1.5), (150, 2), (-300, 3)])
def test_each_plane_gets_its_share_of_the_unbalance(position, factor):
    weight = {"mass": "0.3 g", "radius": "100 mm", "position": f"{position} mm"}
    changes = centred(100) | {"speed": "3000 rpm", "body.unbalance": "0 g*mm", "weights": [weight]}
    result = described("disc-rotor", changes, balance_grade="G2.5")
    whole = 3e-5 * 3000 * RPM / DISC_MASS * 1e3
    assert result.results["balance_grade"] == pytest.approx(factor * whole, rel=1e-3)
    assert verdict(result, "balance_grade") == ("pass" if factor == 1 else "fail")


@settings(max_examples=10)
@given(st.integers(-400, 100))
def test_a_stated_grade_comes_back_wherever_the_bearings_are(position):
    changes = {"bearings.0.position": f"{position - 1} mm", "bearings.1.position": "101 mm"}
    assert described("scanner-prism", changes).results["balance_grade"] == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("points", "margin"),
    [
        ([(0, 0), (0.2, 5538), (0.4, 5538)], "fail"),
        ([(0, 0), (0.2, 5500)], "pass"),
        ([(0, 9000), (0.3, 0)], "pass"),
    ],
)
def test_a_resonance_above_the_operating_speed_is_judged_if_the_run_meets_it(points, margin):
    # The peak is at 5538 rpm, as in test_published.
    result = spun("disc-rotor", points, {"speed": "3000 rpm"})
    assert verdict(result, "amplification_factor_1") == "warn"
    assert verdict(result, "separation_margin_1") == margin


def test_an_unstable_band_that_only_the_run_crosses_is_warned_of():
    paddle = {"body.tilt": "0 deg", "speed": "1000 rpm"}
    paddle |= {f"bearings.{i}.stiffness": "10 kN/m" for i in (0, 1)}
    paddle |= {f"bearings.{i}.damping": "2 N*s/m" for i in (0, 1)}
    assert verdict(described("scanner-mirror", paddle), "unstable_band") == "pass"
    assert verdict(spun("scanner-mirror", [(0, 0), (0.1, 6000)], paddle), "unstable_band") == "warn"


def test_what_lacks_a_speed_a_strength_or_a_requirement_is_not_judged():
    idle = described("disc-rotor", {})
    for name in ("stress", "balance_grade", "separation_margin_1"):
        assert verdict(idle, name) == "not judged"
    material = {"density": "7850 kg/m^3", "youngs_modulus": "207 GPa", "poisson_ratio": 0.3}
    damped = described("disc-rotor", centred(1500) | {"speed": "99 Hz", "body.material": material})
    assert verdict(damped, "stress") == verdict(damped, "separation_margin_1") == "not judged"


def test_nothing_passes_on_a_broken_assumption():
    shaft = {"diameter": "8 mm", "length": "300 mm", "material": "steel"}
    thin = described("disc-rotor", {"speed": "1000 rpm", "shaft": shaft})
    assert verdict(thin, "separation_margin_1") == "warn"
    assert "rigid_shaft" in check(thin, "separation_margin_1").message
    assert verdict(thin, "stress") == "pass"
    assert verdict(described("scanner-prism", {"body.length": "1 m"}), "stress") == "warn"


@pytest.mark.parametrize("model", ["scanner-mirror", "scanner-prism"])
def test_there_is_one_flatness(model):
    result = spun(model, [(0, 0), (0.1, 5000)], {"speed": "5000 rpm"})
    waves = check(result, "flatness").value
    face = result._outcome.views["deflection"]().face
    others = result.results["flatness_waves"], result["flatness_waves"][-1]
    assert (*others, np.ptp(face.height) / 632.8e-9) == pytest.approx([waves] * 3, rel=5e-4)
    if model == "scanner-mirror":
        # Twice the converged thick-plate deflection of test_plates_and_prisms.
        assert waves == pytest.approx(2 * 6.395 / 0.6328, rel=2e-3)


def test_an_overdamped_critical_speed_is_not_called_a_peak():
    # Unbalance response peaks only below a damping of 1/√2. This is several times critical.
    damping = {f"bearings.{i}.damping": "20000 N*s/m" for i in (0, 1)}
    result = twinstrip.load_model("disc-rotor", damping).describe()
    (found,) = (check for check in result.checks if check.name == "amplification_factor_1")
    assert found.value == 0
    assert "has no peak" in found.message
