import json
from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.core.inventory import Response
from obspy.io.sac import attach_paz
from obspy.io.stationxml.core import validate_stationxml
from obspy.signal.invsim import simulate_seismometer
from scipy import signal

import twinstrip
from helpers import el_centro, misfit, write
from record_samples import GALS, encoded, peer
from twinstrip import GroundMotion, InputError

EXAMPLE = {"channel": "EHN", "inventory": "obspy-example.xml"}


def test_window_detrend_taper_and_band_pass_against_obspy():
    ours = twinstrip.read_record(
        "el-centro-1940.csv", window=(1, 28), detrend="linear", taper=0.1, bandpass=(1, 5)
    )
    cut = signal.detrend(el_centro().values[50:1401]) * signal.windows.tukey(1351, 0.2)
    # Far above its corners, a digital Butterworth filter is the analogue one.
    fine = obspy.Trace(signal.resample(np.pad(cut, 500), 2351 * 16), {"delta": 0.02 / 16})
    fine.filter("highpass", freq=1, zerophase=True).filter("lowpass", freq=5, zerophase=True)
    assert misfit(ours.values, fine.data[::16][500:-500]) < 1e-3
    assert len(ours.notes) == 5
    assert "the taper took out" in ours.notes[-1]


def test_rotation_of_two_files():
    east = peer()
    write("e.at2", encoded(east).decode())
    write("s.at2", encoded(east).decode().replace("090", "180").replace("OF G", "OF CM/S/S"))
    motion = twinstrip.read_record("e.at2", transverse="s.at2", azimuth=30)
    expected = GALS / 100 * (np.sin(np.pi / 6) - np.cos(np.pi / 6) / 980.665)
    assert motion.values == pytest.approx(expected, abs=1e-6)
    with pytest.raises(InputError, match="30 deg or more apart"):
        twinstrip.read_record("e.at2", transverse="e.at2", azimuth=30)


def test_rotation_within_one_file_against_obspy():
    corners = (0.5, 1, 30, 40)
    ours = twinstrip.read_record(
        "obspy-example.mseed", inventory="obspy-example.xml", azimuth=40, pre_filter=corners
    )
    stream = obspy.read().remove_response(obspy.read_inventory(), pre_filt=corners)
    theirs = stream.rotate("NE->RT", back_azimuth=220).select(component="R")[0].data
    # The two tapers differ in shape, so the ends are left out.
    assert misfit(ours.values[300:-300], theirs[300:-300]) < 1e-3


@pytest.mark.parametrize(
    ("unit", "quantity", "size"), [("M/S", "velocity", 1), ("nm/s**2", "acceleration", 1e-9)]
)
def test_a_response_in_any_unit(unit, quantity, size):
    inventory, trace = obspy.read_inventory().select(station="RJOB", channel="EHZ"), obspy.read()[0]
    trace.data = np.sin(np.arange(3000) * np.pi / 10) * np.hanning(3000) * 50
    for station in inventory[0]:
        response = station[0].response = Response.from_paz([], [], 50.0, output_units="COUNTS")
        response.instrument_sensitivity.input_units = response.response_stages[0].input_units = unit
    motion = GroundMotion.from_obspy(trace, inventory=inventory)
    assert motion.quantity == quantity
    assert misfit(motion.values, trace.data / 50 * size) < 1e-3


def test_a_resp_file_against_obspy():
    resp = obspy.core.util.get_example_file("RESP.NZ.CRLZ.10.HHZ")
    path, corners = obspy.core.util.get_example_file("CRLZ.HHZ.10.NZ.SAC"), (0.05, 0.1, 30, 40)
    ours = twinstrip.read_record(path, inventory=resp, pre_filter=corners)
    theirs = obspy.read(path)[0].remove_response(obspy.read_inventory(resp), pre_filt=corners)
    assert misfit(ours.values[2000:-2000], theirs.data[2000:-2000]) < 1e-3


def test_wood_anderson_against_obspy():
    # ObsPy takes the ground to be at rest before the record, and the taper makes it so.
    motion = twinstrip.read_record("obspy-example.mseed", **EXAMPLE, taper=0.025)
    paz = {
        "poles": [-6.283 + 4.7124j, -6.283 - 4.7124j],
        "zeros": [0j],
        "gain": 1.0,
        "sensitivity": 2080,
    }
    theirs = simulate_seismometer(
        np.pad(motion.values, 3000),
        100,
        paz_simulate=paz,
        taper=False,
        zero_mean=False,
        pitsasim=False,
    )
    assert (
        misfit(twinstrip.simulate("wood-anderson-obspy", motion)["pen"], theirs[3000:-3000]) < 5e-3
    )


def test_the_pen_goes_out_with_its_time_and_codes(cli):
    cli(
        "run",
        "obspy-example",
        "--no-plots",
        "--out",
        "o",
        "--set",
        'excitation.export=["mseed", "sac"]',
    )
    expected, original = twinstrip.run("obspy-example"), obspy.read().select(channel="EHN")[0]
    for trace in (expected.to_obspy(), obspy.read("o/pen.mseed")[0], obspy.read("o/pen.sac")[0]):
        assert (trace.id, trace.stats.starttime, trace.stats.delta) == (
            original.id,
            original.stats.starttime,
            0.01,
        )
        assert misfit(trace.data, expected["pen"]) < 1e-7


@pytest.mark.parametrize(
    ("model", "change", "zeros", "poles"),
    [
        ("wood-anderson", "title=<A & B>", 2, 2),
        ("eri-1953", "title=POLES", 2, 2),
        ("accelerograph", "measures=acceleration", 2, 4),
        ("accelerograph", "pen.offset=100 mm", 1, 4),
        ("vibration-table", "pen.recording=mirror", 4, 4),
    ],
)
def test_exported_responses_equal_the_bode_data(cli, model, change, zeros, poles):
    common = (model, "--set", change)
    cli("export", *common, "--format", "stationxml", "--out", "r.xml")
    assert validate_stationxml("r.xml")[0]
    response = obspy.read_inventory("r.xml")[0][0][0].response
    assert (len(response.get_paz().zeros), len(response.get_paz().poles)) == (zeros, poles)
    cli("bode", *common, "--against", "displacement", "--out", "o", "--no-plots")
    frequency, gain, phase = np.loadtxt("o/bode.csv", delimiter=",", skiprows=1).T[:3].copy()
    ours = gain * np.exp(1j * np.radians(phase))
    assert response.get_evalresp_response_for_frequencies(frequency, "DISP") == pytest.approx(
        ours, rel=1e-6
    )
    holder = obspy.Trace()
    attach_paz(holder, write("r.pz", cli("export", *common, "--format", "sacpz").stdout))
    paz = holder.stats.paz
    assert signal.freqs_zpk(paz.zeros, paz.poles, paz.gain, 2 * np.pi * frequency)[
        1
    ] == pytest.approx(ours, rel=1e-6)


@pytest.mark.parametrize("damping", [0.0, 0.05, 0.3])
def test_band_limited_spectra_against_a_finely_upsampled_record(damping):
    motion, periods = el_centro(), np.array([0.06, 0.07, 0.09, 0.13, 0.3, 2])
    fine = signal.resample(np.pad(motion.values, (0, 2536)), 4096 * 64)[: 1559 * 64 + 1]
    table = twinstrip.response_spectrum(motion, periods, damping).table("spectrum")
    for index, rate in enumerate(2 * np.pi / periods):
        for column, numerator in (("sd_m", [1]), ("sa_m_s2", [2 * damping * rate, rate**2])):
            system = np.trim_zeros(numerator, "f"), [1, 2 * damping * rate, rate**2]
            top, bottom, _ = signal.cont2discrete(system, 0.02 / 64, "foh")
            assert table[column][index] == pytest.approx(
                np.abs(signal.lfilter(top[0], bottom, fine)).max(), rel=0.01
            )


def test_spectrum_and_inspect_from_the_command_line(cli):
    cli(
        "spectrum",
        "el-centro-1940.csv",
        "--periods",
        "1e-5,0.5",
        "--damping",
        "2%",
        "--interpolation",
        "linear",
        "--out",
        "o",
    )
    table = np.genfromtxt("o/spectrum.csv", delimiter=",", names=True)
    assert table["psa_m_s2"][0] == pytest.approx(0.31882 * 9.80665, rel=1e-4)
    assert table["sd_m"][1] / 0.0254 == pytest.approx(2.674, abs=5e-4)
    (channel,) = json.loads(cli("inspect", "el-centro-1940.csv", "--json", "--out", "o").stdout)[
        "channels"
    ]
    assert (channel["samples"], channel["dt_s"], channel["peak"]) == (
        1560,
        0.02,
        pytest.approx(0.31882 * 9.80665),
    )
    assert Path("o/record.png").exists()
