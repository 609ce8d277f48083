import re
from pathlib import Path

import control
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import twinstrip
from helpers import check, el_centro, misfit, pendulum, scenario
from twinstrip import GroundMotion
from twinstrip.seismographs.mechanics.paper import Paper

REAL = {"pen.friction": "0.3 mm", "pen.travel": "8 mm"}
MODELS = [("wood-anderson", 3e-4), ("eri-1953", 0.005), ("accelerograph", 1)]


def closed_form(start, width, ratio):
    points = [start]
    while abs(points[-1]) > width:
        points.append(-np.sign(points[-1]) * ((abs(points[-1]) - width) / ratio - width))
    return points[1:]


@pytest.mark.parametrize("method", ["auto", "DOP853"])
def test_release_turns_and_rests_where_the_bulletins_say(method):
    changes = {"solver.method": method, "duration": "16 s"}
    results = twinstrip.run("release-test", set=changes).results
    found = [results[name] for name in ("turning_point_1_m", "turning_point_2_m", "final_pen_m")]
    assert found == pytest.approx(closed_form(0.04, 5e-4, 5), abs=0.04e-6)


@given(st.floats(1.0, 8.0), st.floats(0.03, 0.4), st.sampled_from(["wiechert", "eri-1953"]))
def test_any_release_matches_the_closed_form(ratio, share, model):
    changes = {
        "pendulum.damping": f"{ratio}:1",
        "pen.friction": f"{10 * share} mm",
        "pendulum.period": "1 s",
    }
    if model == "eri-1953":
        changes["pen.recording"] = "mirror"
    name = scenario(model, 'kind = "release"\ndeflection = "10 mm"', 'duration = "10 s"')
    pen = twinstrip.run(name, set={f"model.{k}": v for k, v in changes.items()})["pen"]
    points = closed_form(0.01, share / 100, ratio)
    turning = np.round(200 * np.arange(1, len(points) + 1)).astype(int)
    step = round(
        len(pen) / 10 / np.sqrt(1 - np.log(ratio) ** 2 / (np.pi**2 + np.log(ratio) ** 2)) / 400
    )
    assert pen[turning * step] == pytest.approx(points, abs=1e-8)
    assert pen[-1] == pytest.approx(points[-1], abs=1e-8)


@pytest.mark.parametrize("method", ["auto", "RK45"])
@pytest.mark.parametrize("name", ["wood-anderson", "accelerograph"])
def test_a_force_below_friction_moves_nothing(name, method):
    model = twinstrip.load_model(name, {"pen.friction": "1 mm"})
    static = model.system(linear=True)["pen", "ground_x"].dcgain()
    ramp = np.sin(np.linspace(0, np.pi, 40)) ** 2 * 1e-3 / static
    below, above = (
        twinstrip.simulate(model, GroundMotion(k * ramp, 0.05), method=method) for k in (0.97, 1.1)
    )
    assert not below["pen"].any()
    assert below.results["stuck_share"] == 1
    assert above["pen"].max() > 1e-5


@pytest.mark.parametrize(("name", "scale"), MODELS[:2])
def test_the_fast_path_agrees_with_dop853_and_events(name, scale):
    model = twinstrip.load_model(name, REAL)
    fast, slow = (
        twinstrip.simulate(model, el_centro(), scale=scale, method=m) for m in ("auto", "DOP853")
    )
    assert misfit(fast["pen"], slow["pen"]) < 1e-4
    assert fast.results["peak_pen_m"] == 0.008
    assert check(fast, "off_scale").status == "fail"
    assert fast.results["stuck_share"] > 0.03


@pytest.mark.parametrize(("name", "scale"), MODELS)
@pytest.mark.parametrize("quantity", ["acceleration", "velocity"])
def test_vanishing_nonlinearity_gives_the_linear_result(name, scale, quantity):
    changes = {"pen.friction": "1e-18 m", "pen.travel": "1 m"}
    changes |= {} if name == "wood-anderson" else {"strips.large_deflection": True}
    along = GroundMotion(el_centro().values[:400], 0.02, quantity)
    keys = {"scale": scale * 1e-5, "transverse": GroundMotion(along.values[::-1], 0.02)}
    real, ideal = (
        twinstrip.simulate(twinstrip.load_model(name, c), along, **keys) for c in (changes, {})
    )
    assert misfit(real["pen"], ideal["pen"]) < 1e-6
    assert misfit(real["mass"], ideal["mass"]) < 1e-6


@pytest.mark.parametrize("bent", [False, True])
def test_energy_balances_through_sticking_and_impacts(bent):
    model = twinstrip.load_model(
        "eri-1953", REAL | {"strips.large_deflection": bent, "pen.offset": "3 mm"}
    )
    ground = el_centro().values[:500] * 0.005
    result = twinstrip.simulate(model, GroundMotion(ground, 0.02), interpolation="linear")
    results = result.results
    assert results["stored_j"] + results["dissipated_j"] == pytest.approx(
        results["work_j"], rel=1e-7
    )
    mean = (ground[1:] + ground[:-1]) / 2
    assert results["work_j"] == pytest.approx(-20 * mean @ np.diff(result["mass"]), rel=0.02)


def test_bent_strips_settle_on_the_static_solution():
    changes = {
        "strips.large_deflection": True,
        "pendulum.stiffness": "0 N/m",
        "pendulum.damping": 1,
    }
    changes["strips.youngs_modulus"] = "206 GPa"
    force = 0.970698 * 2 * (206e9 * 0.0014 * 9e-5**3 / 12) * 0.3 / (0.019 * 0.0038)
    ramp = np.minimum(np.arange(1500) / 500, 1) * -force / 2.1
    result = twinstrip.simulate(
        twinstrip.load_model("vibration-table", changes), GroundMotion(ramp, 0.01)
    )
    assert result["angle"][-1] == pytest.approx(0.3, rel=1e-5)
    assert result["mass"][-1] == pytest.approx(1.020286 * 0.0038 * 0.3, rel=1e-5)


def test_a_swing_past_the_exact_law_stops_the_run():
    with pytest.raises(twinstrip.TwinstripError, match=r"at [\d.]+ s the pen passed.*pen.travel"):
        twinstrip.simulate(
            twinstrip.load_model("eri-1953", {"strips.large_deflection": True}), el_centro()
        )


@pytest.mark.parametrize("name", ["eri-1953", "eri-1953-elastic"])
def test_in_the_control_system_a_pen_that_has_run_into_a_stop_goes_no_further(name):
    system = twinstrip.load_model(name, {"pen.travel": "1 mm"}).system()
    pen = np.array([system.output(0, x, [0, 0, 0])[0] for x in np.eye(system.nstates)])
    half = system.nstates // 2
    there = np.eye(system.nstates)[0] * 1.001e-3 / pen[0]
    pressed = [0, 0, 1e3 * np.sign(control.dcgain(twinstrip.load_model(name).system())[0, 2])]
    rates = system.dynamics(0, there + np.roll(there, half), pressed)
    assert pen @ rates == pytest.approx(0, abs=1e-12)
    if half == 2:
        assert rates == pytest.approx(system.dynamics(0, there, pressed), rel=1e-12)


def test_a_stop_holds_the_mechanism_rather_than_cutting_the_trace():
    """A steady push holds the pen on its stop. Let go, it swings as if released from there."""
    push = np.append(np.full(3000, 1.0), np.zeros(1000))
    model = pendulum(1, 0, **{"pen.travel": "5 mm"})
    pen = twinstrip.simulate(model, GroundMotion(push, 1e-3), interpolation="linear")["pen"]
    assert np.all(pen[500:2999] == 0.005)
    assert pen[3500] == pytest.approx(-0.005, rel=1e-4)


@pytest.mark.parametrize("scale", [0.01, 1.0])
def test_what_is_tied_to_the_pen_goes_no_further_than_its_stops_allow(scale):
    model = pendulum(1, 0.2, 200, **REAL)
    results = twinstrip.simulate(model, el_centro(), scale=scale).results
    assert results["peak_mass_m"] == pytest.approx(0.008 / 200, rel=1e-9)
    # A mirror's beam turns by twice its angle, on an arm of 105 mm.
    model = twinstrip.load_model("eri-1953", REAL | {"pen.recording": "mirror"})
    results = twinstrip.simulate(model, el_centro(), scale=scale).results
    assert results["peak_angle_rad"] == pytest.approx(0.008 / 0.21, rel=1e-9)


@pytest.mark.parametrize("method", ["auto", "RK45"])
@pytest.mark.parametrize("friction", ["0 mm", "1e-9 mm", "1 um"])
def test_chatter_at_a_stop_cannot_hang(method, friction):
    changes = {
        "pen.travel": "1 um",
        "pen.friction": friction,
        "strips.damping": 0,
        "pen.offset": "20 mm",
    }
    noise = GroundMotion(np.random.default_rng(0).normal(size=60) * 1e-3, 0.01)
    pen = twinstrip.simulate(twinstrip.load_model("eri-1953", changes), noise, method=method)["pen"]
    assert np.abs(pen).max() == pytest.approx(1e-6, rel=1e-6)


@pytest.mark.parametrize(
    ("excitation", "top"),
    [
        ('kind = "sine"\ndrive = "flywheel"\nfrequency = "4 Hz"', ""),
        ('kind = "sine"\ndrive = "flywheel"\nfrequencies = ["4 Hz", "9 Hz"]', ""),
        ('kind = "sine"\namplitude = "0.1 mm"\nsweep = ["2 Hz", "6 Hz"]', 'duration = "9 s"'),
        ('kind = "spin-up"\nspeed = [["0 s", "0 Hz"], ["20 s", "8 Hz"]]', ""),
        (
            'kind = "spin-up"\nmotor = {stall_torque = "9 mN*m", no_load_speed = "9 Hz"}',
            'duration = "20 s"',
        ),
    ],
)
def test_every_excitation_takes_a_real_pen(excitation, top):
    changes = {"model.pen.travel": "3 mm", "model.pen.friction": "0.05 mm"}
    results = twinstrip.run(scenario("vibration-table", excitation, top), set=changes).results
    assert results["peak_pen_m"] == 0.003 < results["peak_linear_pen_m"]
    if "frequencies" not in excitation:
        assert results["stored_j"] + results["dissipated_j"] == pytest.approx(
            results["work_j"], rel=1e-6
        )


@pytest.mark.parametrize("name", ["wiechert", "eri-1953-smoked"])
def test_the_nonlinear_system_has_the_linear_one_as_its_linear_part(name):
    model = twinstrip.load_model(name)
    system, linear = model.system(), model.system(linear=True)
    assert isinstance(system, control.NonlinearIOSystem)
    assert not isinstance(system, control.StateSpace)
    rest = np.zeros(system.nstates), np.zeros(3)
    found = system.linearize(*rest, params={"friction": 0}, eps=1e-9)
    assert found(7j) == pytest.approx(linear(7j), rel=1e-6, abs=1e-9)
    assert system.dynamics(0, rest[0], [1e-9, 0, 0])[system.state_labels.index("pen_rate")] == 0


@given(st.floats(-0.1, 0.1), st.floats(-0.05, 0.05))
def test_the_point_stays_an_arm_from_its_pivot(deflection, offset):
    flat, drum = (
        Paper(arm=0.3, offset=offset, drum_radius=r).arc(np.array(deflection)) for r in (None, 0.1)
    )
    rest = np.sqrt(0.09 - offset**2)
    assert np.hypot(rest - flat, deflection - offset) == pytest.approx(0.3)
    point = np.array(
        [rest - 0.1 * np.sin(drum / 0.1), 0.1 * (1 - np.cos(drum / 0.1)), deflection - offset]
    )
    assert np.linalg.norm(point) == pytest.approx(0.3)


def test_the_sheet_is_at_true_scale(cli):
    cli("run", "smoked-paper", "--out", "o")
    points = (2 * np.pi * 36 + 24) / 25.4 * 72
    assert float(
        re.search(r'width="([\d.]+)pt"', Path("o/paper.svg").read_text())[1]
    ) == pytest.approx(points)
    assert float(
        re.search(rb"MediaBox \[ 0 0 ([\d.]+)", Path("o/paper.pdf").read_bytes())[1]
    ) == pytest.approx(points)
    with Image.open("o/paper.png") as image:
        assert image.width / image.info["dpi"][0] * 72 == pytest.approx(points, abs=0.5)
