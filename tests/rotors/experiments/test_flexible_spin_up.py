"""A flexible rotor's spin-up.

The peaks expected are those of unreduced runs by a separate program, and for the stepped rotor
also of ROSS 3.0.0.
"""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from helpers import RPM, misfit, scenario, verdict, write
from twinstrip.api.model import loaded
from twinstrip.dynamics.integration import rates_of
from twinstrip.dynamics.problem import States
from twinstrip.errors import InputError, SolverError
from twinstrip.parts.motor import SpeedHistory
from twinstrip.rotors.experiments.flexible.waterfall import Windows
from twinstrip.rotors.mechanics.flexible import mode_choice, steady

STEPPED = (Path(__file__).parent / "stepped-rotor.toml").as_posix()


def run(model, drive, duration=None, top="", **changes):
    top = f'duration = "{duration} s"\n{top}' if duration else top
    name = scenario(model, f'kind = "spin-up"\n{drive}', top)
    return twinstrip.run(name, set={f"model.{key}": value for key, value in changes.items()})


def ramp(first, last, seconds):
    return f'speed = [["0 s", "{first} rpm"], ["{seconds} s", "{last} rpm"]]'


def motor(torque):
    return f'motor = {{ stall_torque = "{torque} N*m", no_load_speed = "6000 rpm" }}'


def mechanics(model, **changes):
    return loaded(twinstrip.load_model(model, changes)).mechanics


@pytest.mark.parametrize(
    ("model", "drive", "duration", "microns", "when", "final_rpm"),
    [
        (STEPPED, ramp(0, 6000, 2), 2, 155.73, 0.9197, 6000),
        (STEPPED, motor(300), 2, 179.30, 0.9990, 4180.29),
        ("jeffcott-rotor", motor(0.015), 20, 2202, None, 2239.15),
        ("jeffcott-rotor", motor(0.04), 6, 2497, 4.941, 2690.8),
    ],
)
def test_peaks_match_unreduced_runs(model, drive, duration, microns, when, final_rpm):
    result = run(model, drive, duration)
    found = result.results
    assert found["peak_orbit_m"] == pytest.approx(microns * 1e-6, rel=0.005)
    assert when is None or found["peak_time_s"] == pytest.approx(when, rel=0.005)
    assert found["final_speed_rad_s"] == pytest.approx(final_rpm * RPM, rel=0.005)
    assert verdict(result, "reduced_model") == "pass"
    if "motor" in drive:
        assert verdict(result, "motor_capture") == ("pass" if when else "fail")


@pytest.mark.parametrize(
    ("model", "drive", "duration", "changes"),
    [
        ("jeffcott-rotor", motor(0.03), 4, {}),
        ("jeffcott-rotor", motor(0.2) + '\ndrag = { constant = "1 mN*m" }', 1, {"gravity": True}),
        ("jeffcott-rotor", 'motor = { torque = "0.2 N*m" }', 1, {"bearings.0.damping": "0 N*s/m"}),
        ("jeffcott-rotor", 'coast_from = "2400 rpm"\ndrag = { constant = "0.2 N*m" }', 1, {}),
        ("oil-whirl-rotor", ramp(1000, 1200, 0.3), 0.3, {"gravity": True}),
    ],
)
def test_work_is_stored_or_dissipated(model, drive, duration, changes):
    found = run(model, drive, duration, **changes).results
    assert found["dissipated_j"] > 0
    left = found["work_j"] - found["stored_j"]
    assert left == pytest.approx(found["dissipated_j"], rel=1e-4)


@pytest.mark.parametrize("drive", [ramp(0, 6000, 1), motor(3)])
def test_a_very_stiff_shaft_gives_the_rigid_rotors_run(drive):
    shared = """
bearings = [
    { position = "0 mm", stiffness = "0.2 MN/m", damping = "60 N*s/m" },
    { position = "300 mm", stiffness = "0.1 MN/m", damping = "40 N*s/m" },
]
"""
    flexible = """kind = "flexible-rotor"
material = { density = "0.001 kg/m^3", youngs_modulus = "2e5 GPa", poisson_ratio = 0.3 }
sections = [{ length = "300 mm", diameter = "40 mm", elements = 3 }]
unbalances = [{ position = "200 mm", amount = "100 g*mm" }]
[[discs]]
position = "200 mm"
mass = "4 kg"
polar_inertia = "0.005 kg*m^2"
transverse_inertia = "0.02 kg*m^2"
"""
    rigid = """kind = "rotor"
[body]
shape = "lumped"
mass = "4 kg"
polar_inertia = "0.005 kg*m^2"
transverse_inertia = "0.02 kg*m^2"
unbalance = "100 g*mm"
"""
    centred = shared.replace('"0 mm"', '"-200 mm"').replace('"300 mm"', '"100 mm"')
    ours = run(write("flexible.toml", shared + flexible), drive, 1).results
    theirs = run(write("rigid.toml", centred + rigid), drive, 1).results
    assert ours["peak_orbit_disc_1_m"] == pytest.approx(theirs["peak_orbit_m"], rel=1e-3)
    for name in ("peak_bearing_motion_m", "peak_bearing_force_n", "final_speed_rad_s"):
        assert ours[name] == pytest.approx(theirs[name], rel=1e-3)
    assert ours["dissipated_j"] == pytest.approx(theirs["dissipated_j"], rel=1e-3)


def test_a_run_at_speed_starts_in_steady_whirl_about_its_sag():
    """The amplitudes are ROSS's, between two rows of the bearings' table."""
    result = run("oil-whirl-rotor", ramp(1500, 1500, 0.2), gravity=True)
    turned = 1500 * RPM * result["time_s"]
    for axis, microns, degrees in (("x", 16.7194, -177.39), ("y", 16.8625, 90.67)):
        expected = microns * 1e-6 * np.cos(turned + np.radians(degrees))
        assert misfit(result[f"disc_1_{axis}_m"], expected) < 0.005


def test_a_balanced_rotor_rests_in_its_sag():
    """The reactions are ROSS's."""
    result = run("two-disc-rotor", ramp(0, 100, 1), gravity=True, unbalances=[])
    assert result.results["peak_orbit_m"] < 1e-7
    assert result["bearing_1_force_N"] == pytest.approx(494.275, rel=1e-3)
    assert result["bearing_2_force_N"] == pytest.approx(556.172, rel=1e-3)
    # Under the heavier disc: the far reaction, less the weight of the shaft between.
    moment = 556.172 * 0.5 - 7810 * 9.8065 * np.pi * 0.025**2 * 0.5**2 / 2
    stress = moment / (np.pi * 0.05**3 / 32)
    assert result.results["peak_shaft_stress_pa"] == pytest.approx(stress, rel=1e-3)
    assert verdict(result, "reduced_model") == "not judged"


def test_a_workpiece_held_at_speed_uses_the_grip_of_steady_whirl():
    ring = {"shape": "workpiece", "mandrel": "lathe-mandrel", "position": "1500 mm"}
    ring |= {"diameter": "120 mm", "length": "40 mm", "eccentricity": "0.03 mm"}
    changes = {"discs.1": ring, "speed": "3000 rpm"}
    expected = twinstrip.load_model("two-disc-rotor", changes).describe().results
    found = run("two-disc-rotor", ramp(3000, 3000, 0.1), **changes).results
    margin = "disc_2_slip_margin"
    assert found[margin] == pytest.approx(expected[margin], rel=0.005)


def test_oil_whirl_grows_past_its_onset_and_fails():
    result = twinstrip.run("oil-whirl")
    rpm, orbit = result["speed_rad_s"] / RPM, result["orbit_m"]
    assert orbit[rpm > 3600].max() > 2 * orbit[abs(rpm - 2516) < 100].max()
    assert verdict(result, "stability") == "fail"


def test_an_unstable_run_stops_with_its_time_and_speed():
    with pytest.raises(SolverError, match="outgrew") as stopped:
        run("oil-whirl-rotor", ramp(1000, 8000, 0.5), 10)
    assert re.search(r"diverged at [\d.]+ s and 8,?000 rpm", str(stopped.value))


@pytest.mark.parametrize(
    ("drive", "cause"),
    [
        (ramp(0, 2000, 1), "rest is below the bearings' tables"),
        (motor(10), "rest is below the bearings' tables"),
        (ramp(1000, 9500, 1), "9,?500 rpm is above"),
        ('coast_from = "1100 rpm"\ndrag = { constant = "30 N*m" }', "the speed leaves"),
    ],
)
def test_a_run_outside_the_bearings_tables_is_refused(drive, cause):
    with pytest.raises(InputError, match=cause):
        run("oil-whirl-rotor", drive, 1)


@pytest.mark.parametrize("method", ["RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA"])
def test_every_method_gives_the_same_run(method):
    drive = 'coast_from = "2400 rpm"\ndrag = { constant = "2 N*m" }'
    ours = run("jeffcott-rotor", drive, 0.01, f'solver.method = "{method}"')
    assert misfit(ours["x_m"], run("jeffcott-rotor", drive, 0.01)["x_m"]) < 1e-4


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.floats(1000, 9000), st.floats(-500, 500), st.integers(0, 99))
def test_the_equations_agree_with_the_matrices(rpm, gain, seed):
    rotor = mechanics("oil-whirl-rotor", gravity=True)
    reduced = mode_choice.choose(rotor, 2000 * RPM, 1000 * RPM, 3000 * RPM, 1.0).reduced
    system = reduced.system(SpeedHistory((0.0, 1.0), (0.0, gain)))
    random = np.random.default_rng(seed)
    states = States(system.layout, 1e-3 * random.standard_normal((system.layout.size, 1)))
    states.angle[:], states.speed[:] = seed, rpm * RPM
    rates = rates_of(system.equations(), states[0], np.array([gain]))
    expected = reduced.accelerations(system, states, np.array([gain]))[:, 0]
    assert misfit(rates.velocity, expected) < 1e-10


def test_the_sag_follows_bearings_that_change_with_speed():
    rotor = mechanics("oil-whirl-rotor", gravity=True)
    reduced = mode_choice.choose(rotor, 1000 * RPM, 1000 * RPM, 3000 * RPM, 1.0).reduced
    moved = reduced.expanded(reduced.settled(np.array([3000 * RPM])))[0]
    assert misfit(moved, steady.sag(rotor, 3000 * RPM).q - reduced.sag.ravel()) < 1e-3


def test_the_waterfall_tells_forward_whirl_from_backward():
    time = np.arange(8000) * 1e-3
    path = 3 * np.exp(2j * np.pi * 50 * time) + np.exp(-2j * np.pi * 20 * time) + 7
    windows = Windows(len(time), 1e-3)
    for piece in np.array_split(path, 7):
        windows.add(np.full(len(piece), 100 * np.pi), piece[None])
    view = windows.waterfall(0, "")
    for hertz, amplitude in ((50, 3), (-20, 1), (20, 0), (0, 0)):
        line = view.amplitude[:, np.abs(view.frequency - hertz).argmin()]
        assert line == pytest.approx(amplitude, abs=0.01)
