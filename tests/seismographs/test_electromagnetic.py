"""Galvanometers, geophones, poles and zeros and users' systems, against their circuits and ObsPy."""

import json
from pathlib import Path

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import ortho_group

import twinstrip
from helpers import el_centro, misfit, printed, scenario, verdict, write
from twinstrip import GroundMotion, InputError, Model

GALVANOMETER = """kind = "galvanometer"
pendulum = { period = "15 s", damping = 0.93 }
galvanometer = { period = "100 s", damping = 1.0, coupling = 0.047, magnification = 1500, at = "15 s" }"""
GEOPHONE = """kind = "geophone"
pendulum = { frequency = "4.5 Hz", damping = 0.27, mass = "11 g" }
coil = { constant = "28.8 V*s/m", resistance = "380 ohm", load = "2700 ohm" }"""
SHORT_PERIOD = """kind = "poles-zeros"
[response]
input = "displacement"
zeros = [[0, 0], [0, 0], [0, 0]]
poles = [[-3.725, 6.220], [-3.725, -6.220], [-5.612, 0], [-13.24, 0], [-21.08, 0]]
magnification = 25000
at = "1 s"
"""
KINDS = {"galvanometer": GALVANOMETER, "geophone": GEOPHONE, "poles-zeros": SHORT_PERIOD}
S = 1j * np.geomspace(0.01, 300, 23)


def load(text, **changes):
    return twinstrip.load_model(write("m.toml", text), changes)


def response(model, s=S):
    """The main output over ground acceleration."""
    return model.system()[0, 0](s)


@settings(max_examples=10)
@given(st.floats(50, 2000), st.floats(50, 2000), st.floats(10, 5000), st.floats(0, 0.3))
def test_a_galvanometer_is_its_circuit(near, far, shunt, open_damping):
    """Mass, mirror and two loop currents, solved together with nothing eliminated."""
    mass, inertia, ws, wg, gs, gg, path = 11.0, 1e-7, 0.42, 0.063, 30.0, 3e-3, 1.0

    def circuit(s):
        equations = [
            [mass * (s**2 + 2 * open_damping * ws * s + ws**2), 0, gs, 0],
            [0, inertia * (s**2 + 2 * open_damping * wg * s + wg**2), 0, -gg],
            [-gs * s, 0, near + shunt, -shunt],
            [0, gg * s, -shunt, far + shunt],
        ]
        return np.linalg.solve(equations, [[-mass, 1], [0, 0], [0, 0], [0, 0]])[:2] * [
            [1],
            [-2 * path],
        ]

    q2 = (near + shunt) * (far + shunt) - shunt**2
    hs = open_damping + gs**2 * (far + shunt) / (2 * mass * ws * q2)
    hg = open_damping + gg**2 * (near + shunt) / (2 * inertia * wg * q2)
    coupling = (shunt * gs * gg / q2) ** 2 / (4 * mass * inertia * hs * hg * ws * wg)
    pendulum = {"frequency": f"{ws} rad/s", "damping": hs, "mass": "11 kg"}
    mirror = {"frequency": f"{wg} rad/s", "damping": hg, "coupling": coupling, "at": "1 rad/s"}
    mirror["magnification"] = float(abs(circuit(1j)[1, 0]))
    system = load(GALVANOMETER, pendulum=pendulum, galvanometer=mirror).system()
    ours = system[["mass", "pen"], ["ground_x", "force"]](S).transpose(2, 0, 1)
    assert ours == pytest.approx(np.array([circuit(s) for s in S]), rel=1e-7)


def test_galitzins_constants_give_his_formula():
    pendulum = {"period": "21.8 s", "mu_squared": 0.04, "reduced_length": "123.8 mm"}
    mirror = {"period": "24.5 s", "transfer_factor": "38 1/s", "light_path": "1040 mm"}
    model = load(GALVANOMETER, pendulum=pendulum, galvanometer=mirror)
    s = 2j * np.pi / np.array([1, 5, 10, 20, 50])
    assert list(abs(response(model, s) * s**2)) == [
        printed(v) for v in ("101.2", "465.1", "728.0", "675.7", "158.8")
    ]
    results = model.describe().results
    assert (results["magnification"], results["magnification_period_s"]) == (
        printed("773.1"),
        printed("13.45"),
    )


def test_a_gain_may_be_stated_at_the_peak():
    even = {"pendulum.damping": 1, "galvanometer.period": "15 s", "galvanometer.coupling": 0}
    results = load(GALVANOMETER, **even, **{"galvanometer.at": "peak"}).describe().results
    assert results["magnification"] == pytest.approx(1500)
    assert results["magnification_period_s"] == pytest.approx(15 / np.sqrt(3))


@pytest.mark.parametrize("load_ohms", [2700, 100, None])
def test_a_geophone_with_its_load(load_ohms):
    text = GEOPHONE.replace(
        ', load = "2700 ohm"', f', load = "{load_ohms} ohm"' if load_ohms else ""
    )
    total, rate = 380 + (load_ohms or np.inf), 9 * np.pi
    gain, damping = 28.8 * (1 - 380 / total), 0.27 + 28.8**2 / (2 * 0.011 * rate * total)
    model = load(text)
    assert response(model) == pytest.approx(gain * S / (S**2 + 2 * damping * rate * S + rate**2))
    results = model.describe().results
    assert (results["sensitivity_v_per_m_s"], results["damping"]) == pytest.approx((gain, damping))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("form", ["stationxml", "sacpz"])
def test_obspy_draws_the_same_trace_from_the_export_which_loads_again(cli, kind, form):
    from obspy import Trace, read_inventory
    from obspy.io.sac.sacpz import attach_paz
    from obspy.signal.invsim import simulate_seismometer

    model = load(KINDS[kind])
    cli("export", "m.toml", "--format", form, "--against", "displacement", "--out", "r.txt")
    if form == "sacpz":
        attach_paz(trace := Trace(), "r.txt")
        paz = {key: trace.stats.paz[key] for key in ("poles", "zeros", "gain")}
    else:
        stage = read_inventory("r.txt")[0][0][0].response.get_paz()
        paz = {
            "poles": stage.poles,
            "zeros": stage.zeros,
            "gain": stage.normalization_factor * stage.stage_gain,
        }
    time = np.arange(12000) * 0.05 - 60
    ground = 1e-6 * np.exp(-((time / 8) ** 2)) * np.sin(0.5 * time + 0.2 * time**2)
    plain = {"taper": False, "zero_mean": False, "pitsasim": False, "simulate_sensitivity": False}
    theirs = simulate_seismometer(ground.copy(), 20.0, paz_simulate=paz, **plain)
    ours = twinstrip.simulate(model, GroundMotion(ground, 0.05, "displacement"))
    assert misfit(ours.to_obspy().data, theirs) < 1e-4
    again = load('kind = "poles-zeros"\nresponse.inventory = "r.txt"')
    assert response(again) == pytest.approx(response(model), rel=1e-6)
    assert again.system().output_labels[0] == model.system().output_labels[0]


def test_a_channel_of_a_real_inventory():
    import obspy

    inventory = obspy.read_inventory()
    inventory.write("station.xml", "STATIONXML")
    text = 'kind = "poles-zeros"\n[response]\ninventory = "station.xml"\nchannel = "BW.RJOB..EHZ"'
    with pytest.raises(InputError, match=r"response\.date"):
        load(text)
    model, frequencies = load(text + "\ndate = 2009-08-24"), np.array([0.003, 0.02, 1.0])
    theirs = inventory.get_response("BW.RJOB..EHZ", obspy.UTCDateTime(2009, 8, 24))
    expected = theirs.get_evalresp_response_for_frequencies(frequencies, "ACC")
    assert response(model, 2j * np.pi * frequencies) == pytest.approx(expected, rel=0.02)
    assert model.describe().results["sensitivity_counts_per_m_s"] == pytest.approx(
        2.5168e9, rel=0.02
    )


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_sweeps_compares_and_draws(cli, kind):
    write("m.toml", KINDS[kind])
    top = 'compare = ["wood-anderson"]\n[sweep]\n"excitation.amplitude" = ["1 nm", "3 nm"]'
    name = scenario("m.toml", 'kind = "sine"\namplitude = "1 nm"\nfrequencies = ["0.5 Hz"]', top)
    steady = abs(response(twinstrip.load_model("m.toml"), 1j * np.pi)) * np.pi**2 * 1e-9
    table = twinstrip.sweep(name, jobs=1).table("sweep")
    peaks = table.get("peak_pen_m") or table["peak_voltage_v"]
    assert peaks == pytest.approx([steady, 3 * steady], rel=1e-4)
    if kind == "geophone":
        cli("run", name, "--out", "o")
        assert Path("o/steady.csv").read_text().startswith("frequency_hz,simulated_v,theory_v")


def test_a_pendulum_typed_as_poles_is_that_pendulum():
    roots = {"zeros": [[0, 0]] * 2, "poles": [[-5.49779, 5.60886], [-5.49779, -5.60886]]}
    typed = load(SHORT_PERIOD, response={"input": "displacement", "magnification": 2080, **roots})
    ours, known = (
        twinstrip.simulate(model, el_centro(), scale=1e-4, distance="50 km").results
        for model in (typed, "wood-anderson")
    )
    for name in ("peak_pen_m", "magnification", "band_low_hz", "local_magnitude"):
        assert ours[name] == pytest.approx(known[name], rel=1e-4)


def random_roots(random, count, highest):
    rates = 10 ** random.uniform(0, highest, count)
    pairs = -rates[: count // 3] * np.exp(1j * random.uniform(0, 1.3, count // 3))
    return np.concatenate([pairs, pairs.conj(), -rates[count // 3 * 2 :]])


def pulse_through(zeros, poles, width, quantity="acceleration"):
    """A Gaussian pulse's run, and the same trace from the pulse's Fourier transform."""
    dt, centre, rates = 0.01, 15, 2 * np.pi * np.fft.rfftfreq(2**15, 0.01)
    s = 1j * rates[:, None]
    gain = np.prod(s - zeros, axis=1) / np.prod(s - poles, axis=1)
    pulse = width * np.sqrt(2 * np.pi) * np.exp(-((rates * width) ** 2) / 2 - 1j * rates * centre)
    constant = 1 / np.abs(gain).max()
    roots = {"zeros": zeros, "poles": poles}
    roots = {key: [[z.real, z.imag] for z in found.tolist()] for key, found in roots.items()}
    model = load(SHORT_PERIOD, response={"input": quantity, "constant": float(constant), **roots})
    ground = np.exp(-(((np.arange(3000) * dt - centre) / width) ** 2) / 2)
    result = twinstrip.simulate(model, GroundMotion(ground, dt, quantity))
    return result, np.fft.irfft(constant * gain * pulse / dt)[:3000]


@given(st.integers(0, 10**6), st.integers(10, 24))
def test_many_poles_spread_over_decades_give_the_fourier_transforms_trace(seed, count):
    random = np.random.default_rng(seed)
    poles, zeros = random_roots(random, count, 4), random_roots(random, count // 4, 4)
    result, expected = pulse_through(zeros, poles, 0.2)
    assert misfit(result["pen"], expected) < 1e-5


@given(st.integers(0, 10**6), st.integers(6, 20), st.sampled_from([0.05, 0.2, 1.5]))
def test_a_trace_lost_in_numerical_error_never_passes(seed, count, width):
    random = np.random.default_rng(seed)
    poles, zeros = random_roots(random, count, 4), random_roots(random, count - 1, 2)
    result, expected = pulse_through(zeros, poles, width)
    assert misfit(result["pen"], expected) < 0.01 or verdict(result, "numerical_error") == "warn"


def test_a_spike_at_the_start_does_not_hide_numerical_error():
    # In this band the gain is under 1e-20, so all that is drawn is error.
    roots = f"zeros = {[[0, 0]] * 8}\npoles = {[[-1000 * k, 0] for k in range(3, 11)]}"
    write(
        "m.toml",
        f'kind = "poles-zeros"\n[response]\ninput = "acceleration"\nconstant = 1.0\n{roots}',
    )
    noise = 'kind = "noise"\nrms = "1 um"\nband = ["0.5 Hz", "2 Hz"]'
    result = twinstrip.run(scenario("m.toml", noise, 'duration = "20 s"'))
    assert verdict(result, "numerical_error") == "warn"


def building(storeys):
    """The roof's acceleration over the ground's, for a shear building."""
    stiffness = 400 * (2 * np.eye(storeys) - np.eye(storeys, k=1) - np.eye(storeys, k=-1))
    stiffness[-1, -1] = 400
    forces = np.hstack([-stiffness, -0.004 * stiffness - 0.1 * np.eye(storeys)])
    a = np.vstack([np.eye(storeys, 2 * storeys, storeys), forces])
    return control.ss(a, np.repeat([0.0, -1.0], storeys)[:, None], forces[-1:], 0)


@pytest.mark.parametrize("storeys", [1, 5, 30])
@pytest.mark.parametrize("name", ["accelerograph", "wood-anderson"])
def test_an_instrument_on_a_buildings_roof(storeys, name):
    joined = twinstrip.load_model(name).system()["pen", "ground_x"] * building(storeys)
    motion = GroundMotion(el_centro().values[:400], 0.02)
    result = twinstrip.simulate(Model.from_control(joined), motion, interpolation="linear")
    assert (
        misfit(result["pen"], control.forced_response(joined, motion.time, motion.values).outputs)
        < 1e-6
    )
    assert json.dumps(result.summary())


@settings(max_examples=25)
@given(
    st.integers(0, 3),
    st.sampled_from(["displacement", "velocity", "acceleration"]),
    st.integers(0, 999),
)
def test_any_form_of_one_system_gives_one_model(at_origin, quantity, seed):
    random = np.random.default_rng(seed)
    pair = -random.uniform(0.1, 3) + 1j * random.uniform(1, 9)
    given_as = control.zpk(
        [0] * at_origin, [pair, pair.conjugate(), *-random.uniform(0.5, 9, 2)], -7.0
    )
    turned = control.similarity_transform(
        control.ss(given_as), ortho_group.rvs(4, random_state=seed)
    )
    expected = given_as(S) / S ** (2 - ["displacement", "velocity", "acceleration"].index(quantity))
    for system in (given_as, turned):
        model = Model.from_control(system, input=quantity)
        assert response(model) == pytest.approx(expected, rel=1e-5, abs=1e-9 * abs(expected).max())


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (control.tf(1, [1, -0.1, 4]), "unstable"),
        (control.ss(control.tf(1, [1, 1, 0])), "unstable"),
        (control.ss(np.diag([1.0, -1]), [[0], [1]], [[0, 1]], 0), "unstable"),
        (control.tf(1, [1, 0, 2, 0, 1]), "unstable"),
        (control.tf([1, 0, 0], [1, 1]), "improper"),
        (control.tf(1, [1, 0.5], 0.1), "discrete"),
        (control.tf(0, [1, 1]), "does not reach"),
        (control.tf(2, 1), "there is none"),
        (control.rss(2, 2, 1), "choose"),
        ("wood-anderson", "no linear system"),
    ],
)
def test_a_system_that_is_no_instrument_is_refused(system, words):
    with pytest.raises(InputError, match=words):
        Model.from_control(system)


@pytest.mark.parametrize(
    ("kind", "change", "words"),
    [
        ("galvanometer", "galvanometer.coupling=1", "below 1"),
        ("galvanometer", "galvanometer.transfer_factor=38 1/s", "light_path"),
        ("galvanometer", "galvanometer.at=15", "no unit"),
        ("poles-zeros", "response.poles.2=[5.612, 0]", "unstable"),
        ("poles-zeros", "response.poles.1=[-3.725, -6.2]", "conjugate"),
        ("poles-zeros", "response.zeros=" + str([[0, 0]] * 8), "improper"),
        ("poles-zeros", "response.inventory=none.xml", "Keep one"),
        ("geophone", "coil.load=2700 V", "resistance"),
    ],
)
def test_bad_input_exits_2(cli, kind, change, words):
    error = cli("describe", write("m.toml", KINDS[kind]), "--set", change, code=2).stderr
    assert "m.toml" in error
    assert words in error


def test_a_response_with_no_flat_part_is_not_nagged_about_it():
    result = twinstrip.simulate(load(SHORT_PERIOD), el_centro(), scale=1e-5)
    assert verdict(result, "record_in_band") == verdict(result, "usable_band") == "not judged"
    assert (
        result.results["peak_magnification"] / 25000,
        result.results["peak_magnification_period_s"],
    ) == (printed("1.3703"), printed("0.680"))
    assert verdict(load(SHORT_PERIOD, flat=True).describe(), "usable_band") == "warn"


@pytest.mark.parametrize("at", [{}, {"at": "1 Hz"}])
def test_a_shelf_far_above_the_band_is_not_taken_for_it(at):
    roots = {
        "zeros": [[0, 0], [0, 0], [-3000, 0]],
        "poles": [[-0.037, 0.037], [-0.037, -0.037], [-300, 0]],
    }
    model = load(
        SHORT_PERIOD,
        response={"input": "velocity", "constant": 150.0, "output": "voltage", **roots, **at},
    )
    assert model.describe().results["sensitivity_v_per_m_s"] == pytest.approx(1500, rel=1e-3)
