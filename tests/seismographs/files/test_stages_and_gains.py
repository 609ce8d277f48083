"""A model keeps every sign of a station's stages, and names each stage that it cannot hold."""

from pathlib import Path

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from obspy.core import inventory as parts
from scipy import signal

import twinstrip
from helpers import verdict, write
from twinstrip import InputError, Model

G = 9.80665
POLES = [-4.44 + 4.44j, -4.44 - 4.44j]
S = 2j * np.pi * np.array([0.3, 3, 10])
SAMPLING = {
    "decimation_input_sample_rate": 100.0,
    "decimation_factor": 1,
    "decimation_offset": 0,
    "decimation_delay": 0.0,
    "decimation_correction": 0.0,
}
DIGITAL = (3, 1.0, 10.0, "COUNTS", "COUNTS")
ANALOGUE = (2, 1.0, 10.0, "V", "V")


def geophone(s):
    return s**2 / (s - POLES[0]) / (s - POLES[1])


def station(*more, gain=100.0, a0=1.0, overall=1e8, unit="COUNTS"):
    """A geophone, a digitiser, and a stage that is analogue if its number is 2."""
    a0 /= abs(geophone(S[2]))
    sensor = parts.PolesZerosResponseStage(
        1, gain, 10.0, "M/S", "V", "LAPLACE (RADIANS/SECOND)", 10.0, [0j, 0j], POLES, a0
    )
    number = 3 if more and more[0].stage_sequence_number == 2 else 2
    digitiser = parts.CoefficientsTypeResponseStage(
        number, 1e6, 10.0, "V", unit, "DIGITAL", numerator=[], denominator=[], **SAMPLING
    )
    response = parts.Response(
        instrument_sensitivity=parts.InstrumentSensitivity(overall, 10.0, "M/S", unit),
        response_stages=sorted([sensor, digitiser, *more], key=lambda s: s.stage_sequence_number),
    )
    channel = parts.Channel("HHZ", "", 0, 0, 0, 0, sample_rate=100, response=response)
    network = parts.Network("XX", [parts.Station("A", 0, 0, 0, channels=[channel])])
    parts.Inventory([network]).write("s.xml", "STATIONXML")
    return twinstrip.load_model(
        write("m.toml", 'kind = "poles-zeros"\nresponse.inventory = "s.xml"')
    )


def to_velocity(model):
    return model.system()[0, 0](S) * S


def left_out(model):
    return " ".join(c.message for c in model.describe().checks if c.name == "left_out")


def recursive(above, below, as_roots):
    if as_roots:
        zeros, poles, factor = signal.tf2zpk(above, below)
        kind = "DIGITAL (Z-TRANSFORM)"
        return parts.PolesZerosResponseStage(
            *DIGITAL, kind, 10.0, list(zeros + 0j), list(poles + 0j), factor, **SAMPLING
        )
    return parts.CoefficientsTypeResponseStage(
        *DIGITAL, "DIGITAL", numerator=list(above), denominator=list(below), **SAMPLING
    )


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.integers(1, 4),
    st.sampled_from([("highpass", 0.1), ("highpass", 2), ("lowpass", 42), ("bandpass", (1, 40))]),
    st.booleans(),
    st.tuples(*[st.sampled_from([1, -1])] * 3),
)
def test_the_sign_is_the_product_of_the_stages(order, passing, as_roots, signs):
    above, below = signal.butter(order, passing[1], passing[0], fs=100)
    model = station(recursive(signs[0] * above, below, as_roots), gain=100 * signs[1], a0=signs[2])
    assert to_velocity(model) == pytest.approx(np.prod(signs) * 1e8 * geophone(S), rel=1e-3)
    if passing[0] != "lowpass":
        assert "stage 3, a digital filter" in left_out(model)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_anti_alias_filter_is_only_noted(sign):
    weights = sign * signal.firwin(61, 40, fs=100)[:31]
    model = station(parts.FIRResponseStage(*DIGITAL, "ODD", coefficients=list(weights), **SAMPLING))
    assert to_velocity(model) == pytest.approx(sign * 1e8 * geophone(S), rel=1e-3)
    assert not left_out(model) and "(stage 3)" in " ".join(model.describe().notes)


def test_a_response_list_is_named_wherever_the_model_goes(cli):
    frequencies = np.geomspace(0.01, 50, 60)
    values = abs(1 + 2.5j) / (1 + 0.25j * frequencies)
    rows = zip(frequencies, abs(values), np.degrees(np.angle(values)), strict=True)
    elements = [parts.response.ResponseListElement(*row) for row in rows]
    model = station(parts.ResponseListResponseStage(*ANALOGUE, response_list_elements=elements))
    assert verdict(model.describe(), "left_out") == "warn"
    assert "stage 2, a response list" in cli("export", "m.toml", "--format", "sacpz").stderr


@pytest.mark.parametrize(("kind", "per_hz"), [("RADIANS/SECOND", 2 * np.pi), ("HERTZ", 1)])
def test_analogue_coefficients_become_poles(kind, per_hz):
    def low_pass(s):
        return 1 / (1 + s / (2 * np.pi * 4))

    stage = parts.CoefficientsTypeResponseStage(
        *ANALOGUE,
        f"ANALOG ({kind})",
        numerator=[1 / abs(low_pass(S[2]))],
        denominator=[1, 1 / (4 * per_hz)],
    )
    model, expected = station(stage), 1e8 * geophone(S) * low_pass(S) / abs(low_pass(S[2]))
    assert to_velocity(model) == pytest.approx(expected, rel=1e-3)
    assert not left_out(model)


def test_a_sign_that_a_model_keeps_is_not_said_to_be_dropped():
    station(a0=-1)
    file = Path("s.xml")
    file.write_text(file.read_text().replace("10.0</Normalization", "5.0</Normalization"))
    model = twinstrip.load_model("m.toml")
    assert to_velocity(model) == pytest.approx(-1e8 * geophone(S), rel=1e-3)
    notes = " ".join(model.describe().notes)
    assert "reverse the polarity" in notes and "dropped" not in notes


def test_an_overall_sensitivity_that_the_stages_contradict_is_named():
    assert "negative sign" in left_out(station(overall=-1e8))
    assert not left_out(station(overall=-1e8, gain=-100))
    assert "2 times" in left_out(station(overall=5e7))


@pytest.mark.filterwarnings("ignore")
def test_a_response_in_millivolts_gives_volts():
    model = station(unit="mV")
    assert model.system().output_labels == ["voltage"]
    assert to_velocity(model) == pytest.approx(1e5 * geophone(S), rel=1e-3)


def typed(quantity, zeros, **gain):
    roots = {"zeros": zeros, "poles": [[pole.real, pole.imag] for pole in POLES]}
    file = write("m.toml", 'kind = "poles-zeros"')
    return twinstrip.load_model(file, {"response": {"input": quantity, **roots, **gain}})


@pytest.mark.parametrize(
    ("text", "name", "value", "power"),
    [
        ("10 V/g", "v_per_m_s2", 10 / G, 0),
        ("100 mV/G", "v_per_m_s2", 0.1 / G, 0),
        ("-2 V/(m/s^2)", "v_per_m_s2", -2, 0),
        ("2 V/m/s/s", "v_per_m_s2", 2, 0),
        ("2 V·s²/m", "v_per_m_s2", 2, 0),
        ("3 mV/gal", "v_per_m_s2", 0.3, 0),
        ("4e6 counts/g", "counts_per_m_s2", 4e6 / G, 0),
        ("4 COUNTS/(M/S**2)", "counts_per_m_s2", 4, 0),
        ("76 mm/g", "m_per_m_s2", 0.076 / G, 0),
        ("28 N/A", "v_per_m_s", 28, 1),
        ("0.7 V/ips", "v_per_m_s", 0.7 / 0.0254, 1),
        ("6e8 counts/(m/s)", "counts_per_m_s", 6e8, 1),
        ("6e8 counts/m/s", "counts_per_m_s", 6e8, 1),
        ("6e8 count*s/m", "counts_per_m_s", 6e8, 1),
        ("0.6 counts per nm/s", "counts_per_m_s", 6e8, 1),
        ("8 V/mm", "v_per_m", 8000, 2),
        ("2 counts/nm", "counts_per_m", 2e9, 2),
    ],
)
def test_a_sensitivity_says_its_output_and_its_quantity(text, name, value, power):
    """The roots are a high-pass for one quantity, and are typed for displacement."""
    model = typed("displacement", [[0, 0]] * (4 - power), sensitivity=text)
    assert model.system()[0, 0](S) * S**power == pytest.approx(value * geophone(S), rel=1e-6)
    described = model.describe()
    assert described.results[f"sensitivity_{name}"] == pytest.approx(abs(value))
    assert not any("gallon" in note for note in described.notes)


@pytest.mark.parametrize("text", ["10 V", "10 g/V", "10 counts", "10 V/kg", "1 s^2", "0 V/g"])
def test_what_is_no_sensitivity_is_refused(text):
    with pytest.raises(InputError, match=r"response\.sensitivity"):
        typed("acceleration", [], sensitivity=text)


@pytest.mark.parametrize("form", ["sacpz", "stationxml"])
def test_a_reversed_accelerometer_is_drawn_and_exported(cli, form):
    roots = "poles = [[-900, 900], [-900, -900]]"
    keys = f'input = "acceleration"\nsensitivity = "-10 V/g"\n{roots}'
    model = twinstrip.load_model(write("m.toml", f'kind = "poles-zeros"\n[response]\n{keys}'))
    assert any("-1.02 V/(m/s²)" in text.get_text() for text in model.plot("model").findobj(Text))
    cli("export", "m.toml", "--format", form, "--out", "r.txt")
    again = twinstrip.load_model(
        write("n.toml", 'kind = "poles-zeros"\nresponse.inventory = "r.txt"')
    )
    assert again.system()[0, 0](1j) == pytest.approx(-10 / G, rel=0.002)


def test_a_zero_in_the_right_half_plane_does_not_reverse_a_sensitivity():
    model = typed("velocity", [[0, 0], [0, 0], [1e5, 0]], sensitivity="800 V/(m/s)", at="10 Hz")
    assert to_velocity(model) == pytest.approx(800 * geophone(S), rel=1e-3)


def two_outputs(*labels):
    return control.ss(-1, 1, [[1000], [2]], 0, outputs=list(labels))


@pytest.mark.parametrize(
    ("system", "output", "name", "gain"),
    [
        (two_outputs("counts", "voltage"), None, "voltage", 2),
        (two_outputs("counts", "voltage"), "counts", "counts", 1000),
        (two_outputs("pen", "counts"), "counts", "counts", 2),
        (two_outputs("mass", "Volts"), None, "voltage", 2),
        (control.tf(3, [1, 1]), "counts", "counts", 3),
        (control.tf(3, [1, 1], outputs="mass"), "pen", "pen", 3),
    ],
)
def test_an_output_is_chosen_by_its_name(system, output, name, gain):
    found = Model.from_control(system, output=output).system()
    assert found.output_labels == [name] and found[0, 0](0) == pytest.approx(gain)


@pytest.mark.parametrize(
    ("system", "output"),
    [(two_outputs("pen", "mass"), "voltage"), (control.tf(3, [1, 1], outputs="current"), None)],
)
def test_an_output_is_never_given_anothers_name(system, output):
    with pytest.raises(InputError, match="output"):
        Model.from_control(system, output=output)
