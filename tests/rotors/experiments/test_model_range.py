"""Verdicts that must not pass for want of looking: where a run ends, large orbits, backward
whirl, and what lies between a table's rows."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import twinstrip
from helpers import RPM, check, scenario, verdict, write
from twinstrip.rotors.mechanics.flexible.steady import farthest_radius


def ramp(model, *points, **changes):
    listed = ", ".join(f'["{time} s", "{speed} rpm"]' for time, speed in points)
    name = scenario(model, f'kind = "spin-up"\nspeed = [{listed}]')
    return twinstrip.run(name, set={f"model.{key}": value for key, value in changes.items()})


@pytest.mark.parametrize(("last", "expected"), [(3000, "fail"), (2000, "warn")])
def test_a_run_that_ends_in_an_unstable_band_fails_and_one_that_leaves_it_warns(last, expected):
    result = ramp("oil-whirl-rotor", (0, 2000), (0.2, 3500), (0.4, last))
    assert verdict(result, "stability") == expected


def test_an_orbit_wider_than_the_shaft_is_said_to_be_outside_the_model():
    result = twinstrip.run("oil-whirl", set={"excitation.speed.1.1": "5400 rpm"})
    assert verdict(result, "stability") == "fail"
    assert "too large for the linear model" in check(result, "small_orbit").message
    assert check(result, "small_orbit").limit == pytest.approx(0.025)


def test_a_rigid_rotor_that_ends_in_its_unstable_band_fails():
    soft = {f"bearings.{i}.{k}": v for i in (0, 1) for k, v in SOFT.items()}
    soft["body.tilt"] = "0 deg"
    found = twinstrip.load_model("scanner-mirror", soft).describe().results
    middle = (found["unstable_1_from_rad_s"] + found["unstable_1_to_rad_s"]) / 2 / RPM
    result = ramp("scanner-mirror", (0, 0), (0.02, middle), speed="100 rpm", **soft)
    assert verdict(result, "unstable_band") == "fail"


SOFT = {"stiffness": "10 kN/m", "damping": "2 N*s/m"}
FAN = """kind = "flexible-rotor"
material = "steel"
sections = [{ length = "450 mm", diameter = "32 mm" }]
discs = [{ position = "430 mm", mass = "12 kg", polar_inertia = "0.28 kg*m^2", transverse_inertia = "0.16 kg*m^2" }]
bearings = [
 { position = "80 mm", stiffness = { xx = "120 MN/m", yy = "120 MN/m" }, damping = "800 N*s/m" },
 { position = "300 mm", stiffness = "120 MN/m", damping = "800 N*s/m" },
]"""


@pytest.mark.parametrize("vertical", ["120 MN/m", "120.001 MN/m"])
def test_a_backward_critical_speed_beside_the_running_speed_warns(vertical):
    found = twinstrip.load_model(write("fan.toml", FAN)).describe().results
    assert found["whirl_index_1"] == pytest.approx(-1)
    for factor, expected in ((0.99, "warn"), (0.5, "pass")):
        speed = f"{factor * found['critical_speed_1_rad_s']} rad/s"
        changes = {"speed": speed, "bearings.0.stiffness.yy": vertical}
        result = twinstrip.load_model("fan.toml", changes).describe()
        assert verdict(result, "separation_margin_1") == expected


@pytest.mark.parametrize(("stiffness", "expected"), [("1 N/m", "warn"), ("1 MN/m", "fail")])
def test_a_one_way_support_excites_backward_whirl_unless_it_is_idle(stiffness, expected):
    spring = f'{{ position = "200 mm", stiffness = {{ xx = "{stiffness}", yy = "0 N/m" }} }}'
    name = write("fan.toml", f"{FAN[:-1]}{spring}]")
    critical = twinstrip.load_model(name).describe().results["critical_speed_1_rad_s"]
    result = twinstrip.load_model(name, {"speed": f"{0.99 * critical} rad/s"}).describe()
    assert verdict(result, "separation_margin_1") == expected


def test_a_rigid_rotors_backward_conical_critical_speed():
    """Ω² = k L²/2 / (I_d + I_p) for two like bearings L apart."""
    text = """kind = "rotor"
    body = { shape = "lumped", mass = "5 kg", polar_inertia = "0.08 kg*m^2", transverse_inertia = "0.045 kg*m^2" }
    bearings = [{ position = "-0.1 m", stiffness = "1 MN/m" }, { position = "0.1 m", stiffness = "1 MN/m" }]"""
    critical = np.sqrt(1e6 * 0.2**2 / 2 / 0.125)
    model = twinstrip.load_model(write("r.toml", text), {"speed": f"{critical / 1.05} rad/s"})
    margin = check(model.describe(), "backward_margin")
    assert (margin.verdict, margin.value) == ("warn", pytest.approx(0.05))


@pytest.mark.parametrize(("rows", "expected"), [(2, "warn"), (3, "warn"), (40, "pass")])
def test_a_table_too_coarse_for_an_oil_films_damping_warns(rows, expected):
    speeds = np.linspace(50, 1000, rows)
    table = {
        "speeds": [f"{s} rad/s" for s in speeds],
        "damping": [f"{5e3 / s} N*s/m" for s in speeds],
    }
    changes = {f"bearings.{i}.{key}": value for i in (0, 1) for key, value in table.items()}
    result = twinstrip.load_model("jeffcott-rotor", changes | {"speed": "600 rad/s"}).describe()
    assert verdict(result, "bearing_interpolation") == expected
    assert verdict(result, "bearing_tables") == expected


parts = st.complex_numbers(max_magnitude=10).map(lambda z: np.round(z, 3))


@given(parts, parts, parts)
def test_the_farthest_point_of_an_ellipse_off_centre(x, y, centre):
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 20001))
    traced = np.abs(centre + (x * turn).real + 1j * (y * turn).real).max()
    assert farthest_radius(np.array([x]), np.array([y]), centre) == pytest.approx(traced, rel=1e-5)


def test_steady_stress_under_sag_and_sideways_whirl_is_that_of_a_run():
    sideways = {"xx": "0.012 MN/m", "yy": "50 MN/m"}
    changes = {"bearings.0.stiffness": sideways, "bearings.1.stiffness": sideways}
    found = ramp("jeffcott-rotor", (0, 1000), (0.3, 1000), gravity=True, **changes).results
    assert found["shaft_stress_pa"] == pytest.approx(found["peak_shaft_stress_pa"], rel=0.016)


@pytest.mark.parametrize("model", ["disc-rotor", "jeffcott-rotor"])
def test_a_peak_too_large_for_the_model_gets_a_note_though_the_rotor_runs_below_it(model):
    def noted(damping):
        changes = {f"bearings.{i}.damping": damping for i in (0, 1)} | {"speed": "300 rpm"}
        result = twinstrip.load_model(model, changes).describe()
        assert verdict(result, "small_orbit") == "pass"
        return any("too large for the linear model" in note for note in result.notes)

    assert noted("0.02 N*s/m")
    assert not noted("500 N*s/m")


@pytest.mark.parametrize("speed", ["3000 rpm", ["2000 rpm", "3000 rpm"]])
def test_the_orbit_of_an_unstable_rotor_is_not_called_small(speed):
    orbit = check(
        twinstrip.load_model("oil-whirl-rotor", {"speed": speed}).describe(), "small_orbit"
    )
    assert orbit.verdict == "not judged"
    assert "unstable" in orbit.message


def test_a_rigid_rotors_orbit_is_not_called_small_in_its_unstable_band():
    soft = {f"bearings.{i}.{k}": v for i in (0, 1) for k, v in SOFT.items()}
    soft["body.tilt"] = "0 deg"
    found = twinstrip.load_model("scanner-mirror", soft).describe().results
    middle = (found["unstable_1_from_rad_s"] + found["unstable_1_to_rad_s"]) / 2
    result = twinstrip.load_model("scanner-mirror", soft | {"speed": f"{middle} rad/s"}).describe()
    assert "unstable" in check(result, "small_orbit").message


def test_an_orbit_needs_a_speed():
    text = f'{FAN}\nunbalances = [{{ position = "430 mm", amount = "250 g*mm" }}]'
    result = twinstrip.load_model(write("fan.toml", text)).describe()
    assert "no operating speed" in check(result, "small_orbit").message
