"""Constant torque, drag and coasting, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import twinstrip
from helpers import check, scenario, verdict, write
from twinstrip.dynamics.problem import Layout, States
from twinstrip.errors import TwinstripError
from twinstrip.parts.motor import Drag, Motor
from twinstrip.rotors.experiments.whirling import _Turns

# J = 0.01 kg·m², and it bounces at 200 rad/s with 5% of critical damping.
WHEEL = """kind = "rotor"
speed = "300 rad/s"
bearings = [
    { position = "-0.2 m", stiffness = "100 kN/m", damping = "50 N*s/m" },
    { position = "0.2 m", stiffness = "100 kN/m", damping = "50 N*s/m" },
]
[body]
shape = "lumped"
mass = "5 kg"
polar_inertia = "0.01 kg*m^2"
transverse_inertia = "0.005 kg*m^2"
"""
WINDAGE = 'windage = "1.6 N*m", windage_speed = "400 rad/s"'


def run(drive, seconds, unbalance=0, **changes):
    write("wheel.toml", f'{WHEEL}unbalance = "{unbalance} g*mm"')
    name = scenario("wheel.toml", f'kind = "spin-up"\n{drive}', f'duration = "{seconds} s"')
    return twinstrip.run(name, set=changes)


@pytest.mark.parametrize(
    ("drive", "expected"),
    [
        ('motor.torque = "1 N*m"', lambda t: 100 * t),
        ('motor.torque = "1 N*m"\ndrag.constant = "0.4 N*m"', lambda t: 60 * t),
        (f'motor.torque = "0.9 N*m"\ndrag = {{ {WINDAGE} }}', lambda t: 300 * np.tanh(0.3 * t)),
        (
            'motor = { stall_torque = "4 N*m", no_load_speed = "400 rad/s" }\n'
            'drag.viscous = "0.01 N*m*s/rad"',
            lambda t: 200 * (1 - np.exp(-2 * t)),
        ),
        ('coast_from = "400 rad/s"', lambda t: 400 + 0 * t),
        ('coast_from = "400 rad/s"\ndrag.viscous = "0.01 N*m*s/rad"', lambda t: 400 * np.exp(-t)),
        (f'coast_from = "400 rad/s"\ndrag = {{ {WINDAGE} }}', lambda t: 400 / (1 + 0.4 * t)),
    ],
)
def test_a_balanced_rotor_follows_the_closed_form(drive, expected):
    result = run(drive, 2)
    assert result["speed_rad_s"] == pytest.approx(expected(result["time_s"]), rel=1e-6, abs=1e-6)


def test_a_rotor_coasts_to_rest_when_the_closed_form_says():
    drive = 'coast_from = "400 rad/s"\ndrag = { constant = "2 N*m", viscous = "0.01 N*m*s/rad" }'
    result = run(drive, 2)
    assert result.results["coast_time_s"] == pytest.approx(np.log(3), rel=1e-4)
    assert result.results["final_speed_rad_s"] == 0
    assert verdict(result, "motor_capture") == verdict(result, "speed_reached") == "not judged"


@pytest.mark.parametrize("method", ["auto", "RK45"])
def test_a_shaking_rotor_stays_at_rest_and_loses_just_its_energy(method):
    drive = 'coast_from = "400 rad/s"\ndrag.constant = "20 N*m"'
    result = run(drive, 0.3, 2000, **{"solver.method": method})
    time, speed = result["time_s"], result["speed_rad_s"]
    assert not speed[time > 0.21].any()
    assert result.results["dissipated_j"] == pytest.approx(800, rel=0.01)
    assert result.results["stored_j"] == pytest.approx(-result.results["dissipated_j"], rel=1e-6)


def test_a_constant_torque_is_captured_by_what_drag_leaves_it():
    # At resonance, vibration takes U²Ω³/c = 2 N·m.
    drive = 'motor.torque = "1.3 N*m"\ndrag.constant = "0.7 N*m"'
    weak = run(drive, 12, 5000)
    assert verdict(weak, "motor_capture") == "fail"
    needed = weak.results["passing_stall_torque_n_m"]
    assert needed == pytest.approx(1.05 * 2.7, rel=0.02)
    strong = run(drive, 12, 5000, **{"excitation.motor.torque": f"{needed} N*m"})
    assert verdict(strong, "motor_capture") == verdict(strong, "speed_reached") == "pass"


def test_verdicts_follow_what_the_run_can_reach():
    short = run('motor.torque = "1 N*m"', 1, 100)
    assert verdict(short, "motor_capture") == verdict(short, "speed_reached") == "not judged"
    assert "that this run can reach" in check(short, "motor_capture").message
    held_back = run('motor.torque = "1 N*m"\ndrag.viscous = "0.01 N*m*s/rad"', 1, 100)
    assert verdict(held_back, "speed_reached") == "fail"


@settings(max_examples=15, derandomize=True, deadline=None)
@given(*[st.sampled_from([0.0, 1e-9, 1e-3, 0.5])] * 3, st.floats(0.1, 30))
def test_the_reach_is_the_speed_of_a_free_wheel(constant, viscous, windage, duration):
    motor = Motor.constant(2.0, Drag(constant, viscous, windage))
    free = solve_ivp(lambda _, w: motor.spare_torque(w) / 0.3, (0, duration), [0.0], rtol=1e-8)
    assert motor.reach(0.3, duration) == pytest.approx(free.y[0, -1], rel=1e-5)
    assert motor.reach(0.3, duration) <= motor.settling_speed * (1 + 1e-9)


@pytest.mark.parametrize(
    ("operating", "title", "speed"),
    [((60, 60), "At the operating speed", 60), (None, "At the top speed", 100)],
)
def test_orbits_are_whole_turns_at_a_working_speed(operating, title, speed):
    time = np.linspace(0, 10, 5001)
    states = States(Layout.of(0, shafts=1), np.zeros((4, len(time))))
    states.angle[:], states.speed[:] = 100 * time - 5 * time**2, 100 - 10 * time
    watch = _Turns(operating)
    for piece in np.array_split(np.arange(len(time)), 7):
        watch.add(states[piece], states.speed[0, piece])
    assert watch.stretches[title].speed[0, -1] == pytest.approx(speed, rel=0.02)
    for stretch in watch.stretches.values():
        assert np.ptp(stretch.angle) == pytest.approx(6 * np.pi, rel=0.02)


@pytest.mark.parametrize(
    ("model", "drive", "words"),
    [
        ("disc-rotor", 'motor.torque = "1 N*m"\ndrag.constant = "1 N*m"', "never start"),
        ("disc-rotor", 'coast_from = "9 Hz"\ndrag.windage = "1 N*m"', "windage_speed"),
        ("disc-rotor", 'speed = [["0 s", "0 Hz"], ["1 s", "9 Hz"]]\ndrag = {}', "prescribed"),
    ],
)
def test_a_drive_that_cannot_be_run_is_refused(model, drive, words):
    with pytest.raises(TwinstripError, match=words):
        twinstrip.run(scenario(model, f'kind = "spin-up"\n{drive}', 'duration = "1 s"'))


def test_a_flywheel_takes_a_constant_torque():
    name = scenario("sprung-motor", 'kind = "spin-up"\nmotor.torque = "9 mN*m"', 'duration = "1 s"')
    wheel = {"model.flywheel.unbalance": "0.001 g*mm", "model.flywheel.inertia": "1e-3 kg*m^2"}
    assert twinstrip.run(name, set=wheel).results["final_speed_rad_s"] == pytest.approx(9, rel=1e-6)


def test_a_lumped_body_moves_as_the_disc_with_its_inertias():
    disc = {"shape": "disc", "diameter": "0.2 m", "thickness": "0.3 m", "unbalance": "9 g*mm"}
    disc["material"] = {"name": "steel", "density": "8000 kg/m^3"}
    mass = 8000 * np.pi * 0.1**2 * 0.3
    lumped = {"shape": "lumped", "mass": f"{mass} kg", "unbalance": "9 g*mm"}
    lumped["polar_inertia"] = f"{mass * 0.1**2 / 2} kg*m^2"
    lumped["transverse_inertia"] = f"{mass * (0.1**2 / 4 + 0.3**2 / 12)} kg*m^2"
    name = write("wheel.toml", WHEEL.partition("[body]")[0])
    solid, given = (twinstrip.load_model(name, {"body": b}).describe() for b in (disc, lumped))
    assert given.results == pytest.approx({key: solid.results[key] for key in given.results})
    assert solid.results.keys() - given.results.keys() == {"peak_stress_pa"}
    assert verdict(given, "stress") == "not judged"


@pytest.mark.parametrize("transverse", ["0.004 kg*m^2", ["0.01 kg*m^2", "0.03 kg*m^2"]])
def test_inertias_that_no_body_has_are_refused(transverse):
    with pytest.raises(TwinstripError, match="no body's"):
        twinstrip.load_model(write("wheel.toml", WHEEL), {"body.transverse_inertia": transverse})
