"""Which verdicts rest on which assumptions. test_every_check.py has the checks that test them."""

import re
from dataclasses import replace
from functools import cache

import pytest

import twinstrip
from helpers import check, scenario, verdict
from twinstrip.outcomes.checks import Assumption, Check, at_most, weighed

MARGINS = {"amplification_factor", "separation_margin", "backward_margin", "unstable_band"}
MOTOR = {"motor_capture", "speed_reached"}
LOADS = {"slip_margin", "shaft_stress", "shaft_stress_in_run"}
MOTION = MARGINS | MOTOR | LOADS | {"stability", "bearing_tables"}
RESTING_ON = {
    Assumption.RIGID_SHAFT: MOTION | {"balance_grade", "small_tilt"},
    Assumption.RIGID_BODIES: MOTION | {"balance_grade", "small_tilt"},
    Assumption.ROUND_DISCS: MOTION,
    Assumption.FINE_MESH: MOTION,
    Assumption.FINE_BEARING_TABLES: MOTION,
    Assumption.SMALL_TILT: MARGINS | MOTOR | LOADS | {"stress", "flatness"},
    Assumption.SMALL_ORBIT: MOTOR | LOADS,
    Assumption.ENOUGH_MODES: MOTOR | {"slip_margin", "shaft_stress_in_run", "small_tilt"},
    Assumption.STABLE_RUN: {"slip_margin", "shaft_stress_in_run"},
    Assumption.UNSTRETCHED_STRIPS: {"usable_band"},
    Assumption.BAND_BELOW_STRIPS: {"resonance_in_band", "band_flatness", "cross_axis"},
}


def described(model, changes=None, **limits):
    return twinstrip.load_model(model, changes).describe(**limits)


def spun(model, drive, duration, changes):
    name = scenario(model, f'kind = "spin-up"\n{drive}', f'duration = "{duration}"')
    return twinstrip.run(name, set={f"model.{key}": value for key, value in changes.items()})


@cache
def judged_checks():
    motor = 'motor = { stall_torque = "20 N*m", no_load_speed = "7000 rpm" }'
    ramp = 'speed = [["0 s", "0 rpm"], ["0.1 s", "4000 rpm"]]'
    results = (
        spun("disc-rotor", motor, "0.5 s", {"speed": "8000 rpm"}),
        spun("jeffcott-rotor", ramp, "0.1 s", {"material.strength": "400 MPa"}),
        *map(described, ("scanner-mirror", "ring-on-mandrel", "oil-whirl-rotor", "eri-1953")),
        described("eri-1953", band=("2 Hz", "10 Hz")),
    )
    return [check for result in results for check in result.checks if check.judged]


def doubted_if_broken(assumption, checks):
    passing = (replace(check, status="pass") for check in checks)
    objecting = Check("objecting", "warn", 1, 0, "").testing(assumption)
    *checks, _ = weighed((*passing, objecting))
    return {re.sub(r"_\d+$", "", check.name) for check in checks if check.status == "warn"}


@pytest.mark.parametrize("assumption", RESTING_ON, ids=lambda assumption: assumption.name)
def test_just_these_verdicts_warn_when_an_assumption_is_broken(assumption):
    assert doubted_if_broken(assumption, judged_checks()) == RESTING_ON[assumption]


@pytest.mark.parametrize(
    "assumption", [Assumption.WHOLE_FILE, Assumption.STATIC_STABILITY, *Assumption.TRUE_RECORD]
)
def test_a_check_rests_on_some_without_saying_so(assumption):
    plain = at_most("plain", 0, 1, "", "", "")
    free = replace(plain, name="free").regardless_of(assumption)
    assert doubted_if_broken(assumption, [plain, free]) == {"plain"}


@pytest.mark.parametrize("assumption", [Assumption.SMALL_SWING, Assumption.UNBUCKLED_STRIPS])
def test_a_pens_run_rests_on_the_range_of_its_strips(assumption):
    name = scenario("eri-1953", 'kind = "sine"\namplitude = "1 um"\nfrequency = "5 Hz"')
    result = twinstrip.run(name, set={"model.strips.strength": "1 GPa"})
    assert doubted_if_broken(assumption, result.checks) >= {"strip_buckling", "strip_stress"}


def test_a_name_in_place_of_an_assumption_is_an_error():
    with pytest.raises(TypeError):
        at_most("stress", 0, 1, "", "", "").resting_on("small_tilt")


def test_a_band_past_the_strips_is_in_doubt():
    result = described("eri-1953", band=("2 Hz", "60 Hz"))
    assert "past f₀" in check(result, "cross_axis").message


def test_an_unstable_runs_peak_stress_is_in_doubt():
    held = 'speed = [["0 s", "3000 rpm"], ["0.05 s", "3000 rpm"]]'
    result = spun("oil-whirl-rotor", held, "0.05 s", {"material.strength": "1 GPa"})
    assert verdict(result, "shaft_stress_in_run") == "warn"


def test_a_body_out_of_its_range_casts_doubt_on_the_motion_but_not_on_another_body():
    plate = {"shape": "plate", "edge": "clamped", "major_axis": "70 mm", "minor_axis": "50 mm"}
    plate |= {"tilt": "45 deg"}
    discs = [
        plate | {"position": "100 mm", "thickness": "0.02 mm"},
        plate | {"position": "200 mm", "thickness": "8 mm"},
    ]
    changes = {"discs": discs, "speed": "3000 rpm", "material.strength": "1000 GPa"}
    result = described("jeffcott-rotor", changes)
    assert verdict(result, "stress_disc_1") == "warn"
    assert "see body_resonance and small_deflection" in check(result, "stress_disc_1").message
    assert verdict(result, "stress_disc_2") == "pass"
    assert "body_resonance_disc_1" in check(result, "balance_grade").message
