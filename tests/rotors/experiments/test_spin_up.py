import json

import control
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import twinstrip
from helpers import RPM, check, misfit, scenario
from twinstrip.rotors.experiments.resonance import required_margin
from twinstrip.spin_up import MOST_ROWS

# A long narrow plate nearly along the axis, on soft undamped bearings of tilt stiffness 288 N·m.
PADDLE = {"body.tilt": "0 deg", "body.couple_unbalance": "1 g*cm^2"} | {
    f"bearings.{i}.{key}": value
    for i in (0, 1)
    for key, value in (("stiffness", "10 kN/m"), ("damping", "0 N*s/m"))
}
MASS = 2212.19 * np.pi * 0.1143 * 0.0808223 * 0.0127
BAND = [np.sqrt(288 / (MASS * (0.1143**2 / 4 - s))) for s in (0.0127**2 / 12, 0.0808223**2 / 4)]


def spin(model, points, **changes):
    pairs = json.dumps([[f"{t} s", f"{speed} rad/s"] for t, speed in points])
    name = scenario(model, f'kind = "spin-up"\nspeed = {pairs}')
    return twinstrip.run(name, set=changes)


def on_model(changes):
    return {f"model.{key}": value for key, value in changes.items()}


def test_unstable_band_has_its_closed_form_edges():
    result = twinstrip.load_model("scanner-mirror", PADDLE | {"speed": "400 rad/s"}).describe()
    edges = [result.results[f"unstable_1_{end}_rad_s"] for end in ("from", "to")]
    assert edges == pytest.approx(BAND, rel=1e-5)
    assert check(result, "unstable_band").status == "fail"


@pytest.mark.parametrize(("speed", "grows"), [(300, False), (400, True), (520, False)])
def test_free_response_grows_only_inside_the_band(speed, grows):
    damped = PADDLE | {f"bearings.{i}.damping": "2 N*s/m" for i in (0, 1)}
    system = twinstrip.load_model("scanner-mirror", damped).system(speed)
    size = np.abs(control.initial_response(system, np.linspace(0, 3, 600), np.eye(8)[2]).outputs)
    assert size[:, -50:].max() > 100 if grows else size[:, -50:].max() < 0.01


@pytest.mark.parametrize("method", ["auto", "RK45"])
def test_a_diverging_run_says_where(method):
    changes = on_model(PADDLE) | {"solver.method": method, "solver.rtol": 1e-6}
    with pytest.raises(twinstrip.TwinstripError, match=r"diverged at [\d.]+ s and 3\d+ rpm"):
        spin("scanner-mirror", [(0, 0), (0.3, 400), (100, 400)], **changes)


def test_symmetric_rotor_against_the_textbook_equations_in_fixed_axes():
    result = spin(
        "disc-rotor", [(0, 0), (0.3, 900)], **{"model.body.couple_unbalance": "20 g*cm^2"}
    )
    mass = 7850 * np.pi * 0.01 * 0.02
    polar, across, z = mass * 0.005, mass * (0.0025 + 0.02**2 / 12), np.array([-0.05, 0.15])

    def rates(t, state):
        offset, slope, offset_rate, slope_rate = state
        forces = -1e6 * (offset + slope * z) - 100 * (offset_rate + slope_rate * z)
        drive = ((3000 * t) ** 2 - 3000j) * np.exp(1500j * t**2)
        gyroscopic = 1j * polar * (3000 * t * slope_rate + 1500 * slope)
        pull, moment = forces.sum() + 1e-4 * drive, forces @ z + 2e-6 * drive + gyroscopic
        return [offset_rate, slope_rate, pull / mass, moment / across]

    span, start = (0, 0.31), np.zeros(4, complex)
    path = solve_ivp(rates, span, start, "DOP853", result.time, rtol=1e-10, atol=1e-15).y[0]
    assert misfit(result["x"] + 1j * result["y"], path) < 1e-6


def test_campbell_lines_are_the_roots_of_the_gyroscopic_quartic():
    undamped = {f"bearings.{i}.damping": "0 N*s/m" for i in (0, 1)}
    table = twinstrip.load_model("disc-rotor", undamped).describe().table("campbell")
    mass = 7850 * np.pi * 0.01 * 0.02
    modes = 2 * np.pi * np.array([table[f"mode_{i}_hz"] for i in (1, 2, 3, 4)]).T
    for speed, found in zip(table["speed_rad_s"], modes, strict=True):
        tilt = [-mass * (0.0025 + 0.02**2 / 12), mass * 0.005 * speed, 25000]
        quartic = np.polysub(np.polymul([-mass, 0, 2e6], tilt), [1e10])
        assert found == pytest.approx(np.sort(np.roots(quartic)), rel=1e-8)


def test_campbell_follows_modes_through_a_crossing():
    changes = {"bearings.0.position": "-40 mm", "bearings.1.position": "40 mm"}
    table = twinstrip.load_model("disc-rotor", changes).describe().table("campbell")
    modes = np.array([table[f"mode_{i}_hz"] for i in (1, 2, 3, 4)])
    # With the disc centred, the two bouncing modes feel no spin, and the forward tilt crosses one.
    assert sorted(np.ptp(modes, axis=1) < 1e-6) == [False, False, True, True]
    assert modes[2, 0] < modes[3, 0]
    assert modes[2, -1] > modes[3, -1]


def test_a_slow_run_up_approaches_the_steady_peak():
    peaks = [spin("disc-rotor", [(0, 400), (t, 750)]).results["peak_orbit_m"] for t in (1, 8, 64)]
    errors = np.abs(np.array(peaks) / 360.54e-6 - 1)
    assert errors[0] > errors[1] > errors[2]
    # A resonance of decay rate σ, crossed at α rad/s², falls short by 2 (α/σ²)² at most.
    assert errors[2] < 2 * (350 / 64 / 16.85**2) ** 2


@pytest.mark.parametrize(
    ("model", "torque", "changes"),
    [
        ("sprung-motor", 0.008, {}),
        ("vibration-table", 0.3, {"flywheel.unbalance": "3000 g*mm"}),
        ("disc-rotor", 20, {"body.unbalance": "2000 g*mm"}),
        ("scanner-mirror", 3, {"body.unbalance": "300 g*mm", "body.unbalance_angle": "30 deg"}),
    ],
)
def test_motor_work_is_stored_or_dissipated(model, torque, changes):
    motor = f'motor = {{ stall_torque = "{torque} N*m", no_load_speed = "9000 rpm" }}'
    name = scenario(model, f'kind = "spin-up"\n{motor}', 'duration = "6 s"')
    result = twinstrip.run(name, set=on_model(changes))
    speed, results = result["speed"], result.results
    work = np.trapezoid(torque * (1 - speed / (9000 * RPM)) * speed, result.time)
    assert results["work_j"] == pytest.approx(work, rel=1e-5)
    assert results["stored_j"] + results["dissipated_j"] == pytest.approx(
        results["work_j"], rel=1e-8
    )


@pytest.mark.parametrize(
    ("model", "changes", "motor"),
    [
        ("sprung-motor", {}, {"stall_torque": "6 mN*m", "no_load_speed": "1200 rpm"}),
        (
            "disc-rotor",
            {"body.unbalance": "1500 g*mm"},
            {"stall_torque": "2 N*m", "no_load_speed": "12000 rpm"},
        ),
    ],
)
def test_the_advised_torque_gets_through(model, changes, motor):
    name = scenario(model, 'kind = "spin-up"', 'duration = "60 s"')
    changes = on_model(changes) | {"excitation.motor": motor}
    weak = twinstrip.run(name, set=changes)
    assert check(weak, "motor_capture").status == "fail"
    advised = f"{weak.results['passing_stall_torque_n_m']} N*m"
    strong = twinstrip.run(name, set=changes | {"excitation.motor.stall_torque": advised})
    assert check(strong, "motor_capture").status == "pass"


def test_a_torque_table_gives_its_closed_form_speed():
    table = '[["0 rpm", "2 N*m"], ["100 rad/s", "2 N*m"], ["200 rad/s", "0 N*m"]]'
    name = scenario("disc-rotor", f'kind = "spin-up"\nmotor.table = {table}', 'duration = "3 s"')
    result = twinstrip.run(name, set={"model.body.unbalance": "0 g*mm"})
    knee = 50 * 7850 * np.pi * 0.01 * 0.02 * 0.005
    share = result.time / knee
    assert (
        misfit(result["speed"], np.where(share < 1, 100 * share, 200 - 100 * np.exp(1 - share)))
        < 1e-7
    )


def test_a_motor_on_scipy_agrees_with_the_compiled_path():
    fast, slow = (
        twinstrip.run("motor-escape", set={"duration": "8 s", "solver.method": method})
        for method in ("auto", "DOP853")
    )
    assert misfit(fast["pen"], slow["pen"]) < 1e-6


def test_the_table_settles_on_its_steady_amplitude_after_crossing_both_resonances():
    changes = {"model.pen.offset": "19.95 mm", "model.strips.damping": 0.001}
    result = spin("vibration-table", [(0, 0), (20, 120 * np.pi), (70, 120 * np.pi)], **changes)
    assert check(result, "resonances_crossed").value == 2
    assert result["pen"][-2000:].max() == pytest.approx(0.8887e-3, rel=5e-3)


@given(
    st.integers(0, 360), st.integers(0, 360), st.sampled_from([10, 45, 80]), st.floats(0.03, 0.2)
)
def test_counterweights_cut_the_bearing_force_a_thousandfold(angle, stray, tilt, plane):
    weights = [{"mass": "20 g", "radius": "30 mm", "position": "70 mm", "angle": f"{stray} deg"}]
    changes = {
        "body.tilt": f"{tilt} deg",
        "body.unbalance": "200 g*mm",
        "body.unbalance_angle": f"{angle} deg",
        "shaft": {"diameter": "20 mm", "length": "0.3 m", "position": "2 cm", "material": "steel"},
        "balancing.planes": ["-0.05 m", f"{plane} m"],
        "weights": weights,
    }
    bare = twinstrip.load_model("scanner-mirror", changes).describe().results
    for i in (1, 2):
        keys = {"mass": "kg", "position": "m", "angle": "deg"}
        weight = {
            k: f"{bare[f'counterweight_{i}_{k}_{unit}']:.6g} {unit}" for k, unit in keys.items()
        }
        weights.append(weight | {"radius": f"{bare['counterweight_radius_m']} m"})
    balanced = twinstrip.load_model("scanner-mirror", changes).describe().results
    assert balanced["steady_bearing_force_n"] < bare["steady_bearing_force_n"] / 1000


def test_the_built_in_counterweights_work_through_the_run():
    bare, weighted = (twinstrip.run(f"mirror-{n}").results for n in ("bare", "counterweighted"))
    assert weighted["peak_bearing_force_n"] < bare["peak_bearing_force_n"] / 1000


def test_amplification_factor_and_margins_of_a_jeffcott_rotor():
    mass = 7850 * np.pi * 0.01 * 0.02
    critical = np.sqrt(2e6 / mass)
    damping = 100 / (mass * critical)
    for share, status in (
        (1.0, "fail"),
        (1.1, "fail"),
        (1.2, "pass"),
        (0.85, "fail"),
        (0.7, "pass"),
    ):
        changes = {"bearings.0.position": "-150 mm", "speed": f"{share * critical} rad/s"}
        result = twinstrip.load_model("disc-rotor", changes).describe()
        assert check(result, "separation_margin_1").status == status
    # The half-power points of r²/√((1 − r²)² + (2ζr)²).
    edges = [
        (1 - 2 * damping**2 + s * 2 * damping * np.sqrt(1 - damping**2)) ** -0.5 for s in (1, -1)
    ]
    expected = (1 - 2 * damping**2) ** -0.5 / (edges[1] - edges[0])
    assert result.results["amplification_factor_1"] == pytest.approx(expected, rel=1e-3)
    assert [required_margin(3.5, below) for below in (True, False)] == pytest.approx([0.085, 0.185])
    assert [required_margin(99, below) for below in (True, False)] == [0.16, 0.26]


def test_a_balance_grade_sets_the_unbalance():
    result = twinstrip.load_model("scanner-prism").describe(balance_grade="G1")
    assert result.results["unbalance_kg_m"] == pytest.approx(
        1.130 * 2.5e-3 / (200 * np.pi), rel=5e-4
    )
    assert check(result, "balance_grade").status == "fail"


def test_the_long_prism_run_keeps_a_bounded_trace():
    result = twinstrip.run("prism-run-up")
    assert len(result.time) <= MOST_ROWS
    assert result["orbit_envelope"].max() == pytest.approx(
        result.results["steady_orbit_m"], rel=1e-4
    )
    assert result["deflection"][-1] == pytest.approx(222e-9, rel=2e-3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ('model.bearings=[{position="0 m", stiffness="1 N/m"}]', "at least two"),
        ("model.bearings.1.position=-120 mm", "different positions"),
        ("model.body.minor_axis=10 in", "body.minor_axis"),
        ("model.body.tilt=100 deg", "0 to 90"),
        ("model.body.shape=plat", "Did you mean 'plate'?"),
        ("model.body.thicknes=1 mm", "Did you mean 'thickness'?"),
        ("model.body.material=alumnium", "Did you mean 'aluminium'?"),
        ("model.body.unbalance=1 kg*m", "more than this rotor's mass"),
        ('excitation.speed=[["0 s", "0 Hz"], ["2 s", "1 Hz"], ["1 s", "2 Hz"]]', "out of order"),
        ("model=eri-1953", "flywheel: is missing"),
    ],
)
def test_bad_input_exits_2(cli, change, words):
    assert words in cli("run", "mirror-bare", "--set", change, code=2).stderr
