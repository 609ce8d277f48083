"""What every model gets from the core: each drive, each integrator, and results that converge."""

import numpy as np
import pytest

import twinstrip
from helpers import misfit, scenario

BENT = {"strips.large_deflection": True}
MACHINES = {
    "pendulum": ("sprung-motor", {}),
    "real pen": ("vibration-table", {"pen.friction": "0.05 mm", "pen.travel": "3 mm"}),
    "elastic strips": ("vibration-table", {"strips.elastic": True}),
    "large deflection": ("vibration-table", BENT | {"pen.friction": "0.05 mm"}),
    "rigid rotor": ("disc-rotor", {}),
    "flexible rotor": ("jeffcott-rotor", {}),
}
EVERY_MACHINE = pytest.mark.parametrize(("model", "changes"), MACHINES.values(), ids=MACHINES)


def spun(model, changes, drive, seconds, **own):
    name = scenario(model, f'kind = "spin-up"\n{drive}', f'duration = "{seconds} s"')
    return twinstrip.run(name, set={f"model.{k}": v for k, v in changes.items()} | own)


def inertia_of(model):
    loaded = twinstrip.load_model(model)
    wheel = loaded.describe().summary()["inputs"]["model"].get("flywheel")
    return wheel["inertia"] if wheel else loaded.describe().results["polar_inertia_kg_m2"]


@EVERY_MACHINE
def test_dry_drag_brings_any_shaft_to_rest_and_keeps_it_there(model, changes):
    """It takes JΩ/T, less the little that vibration takes."""
    drive = f'coast_from = "10 rad/s"\ndrag.constant = "{10 * inertia_of(model)} N*m"'
    result = spun(model, changes, drive, 1.5)
    assert result.results["coast_time_s"] == pytest.approx(1.0, rel=5e-3)
    assert result["speed"].min() == result["speed"][-1] == result.results["final_speed_rad_s"] == 0


@EVERY_MACHINE
def test_a_motor_against_viscous_drag_nears_its_speed_as_a_first_order_lag(model, changes):
    inertia = inertia_of(model)
    drive = f'motor.torque = "{10 * inertia} N*m"\ndrag.viscous = "{2 * inertia} N*m*s/rad"'
    result = spun(model, changes, drive, 1.0)
    assert misfit(result["speed"], 5 * (1 - np.exp(-2 * result.time))) < 5e-3
    found = result.results
    assert found["stored_j"] + found["dissipated_j"] == pytest.approx(found["work_j"], rel=1e-6)


@pytest.mark.parametrize("method", ["DOP853", "LSODA"])
@EVERY_MACHINE
def test_scipys_integrators_agree_with_the_compiled_stepper(model, changes, method):
    drive = (
        f'motor = {{ stall_torque = "{200 * inertia_of(model)} N*m", no_load_speed = "60 rad/s" }}'
    )
    ours, theirs = (
        spun(model, changes, drive, 0.1, **{"solver.method": m, "solver.rtol": 1e-10})
        for m in ("auto", method)
    )
    for signal in ("speed", "pen" if "pen" in ours else "orbit"):
        assert misfit(ours[signal], theirs[signal]) < 1e-5


def jolted(amplitude, **own):
    pulse = f'kind = "pulse"\nshape = "box"\namplitude = "{amplitude}"\nwidth = "0.05 s"\nstart = "0.1 s"'
    real = {"model.strips.damping": 0, "model.pen.friction": "0.1 mm", "model.pen.travel": "2 mm"}
    return twinstrip.run(scenario("eri-1953-elastic", pulse, 'duration = "0.25 s"'), set=real | own)


@pytest.mark.parametrize("amplitude", ["0.006 mm", "0.03 mm", "0.5 mm/s", "0.05 m/s^2"])
def test_elastic_strips_with_a_real_pen_converge_under_a_box_pulse(amplitude):
    coarse, fine = (jolted(amplitude, **{"solver.rtol": rtol})["pen"] for rtol in (1e-9, 1e-12))
    assert misfit(coarse, fine) < 1e-5


def test_with_hardly_any_friction_that_jump_is_the_linear_models():
    result = jolted("0.006 mm", **{"model.pen.friction": "1e-12 m"})
    assert misfit(result["pen"], result["linear_pen"]) < 1e-3


def test_a_pen_that_is_pressed_onto_its_stop_comes_to_lie_there():
    push = 'kind = "pulse"\nshape = "step"\namplitude = "0.01 m/s^2"'
    real = {"model.pen.friction": "0.1 mm", "model.pen.travel": "2 mm"}
    result = twinstrip.run(scenario("eri-1953-elastic", push, 'duration = "4 s"'), set=real)
    assert np.all(result["pen"][result.time > 3] == 0.002)
