"""Counts are made from a known ground motion by a closed-form response, and must give it back."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import obspy
import pymseed
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from helpers import misfit, verdict, write
from station_samples import (
    BURST,
    FEW,
    START,
    TIME,
    corrected,
    entry,
    geophone,
    inventory,
    saved,
    shape,
    trace,
)
from twinstrip import GroundMotion, InputError
from twinstrip.records.formats import read_channels
from twinstrip.records.response.inventory import find_response
from twinstrip.records.response.removal import interpolated
from twinstrip.records.response.stated import Wanted, analogue_part
from twinstrip.records.source import Source, open_source


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        *[("m/s^2", 1), ("g", 9.80665), ("GAL", 0.01), ("CM/S/S", 0.01), ("NM/SEC**2", 1e-9)],
        *[("um/s", 1e-6), ("MM", 1e-3), ("M/(S**2)", 1)],
    ],
)
def test_any_spelling_of_the_unit(unit, size):
    assert misfit(corrected(50 * BURST, entry(50, unit)).values, BURST * size) < 1e-6


@pytest.mark.parametrize(("unit", "zeros"), [("M", [0j, 0j]), ("M/S", [0j])])
def test_an_accelerometer_described_in_another_quantity(unit, zeros):
    motion = corrected(7 * BURST, entry(7, unit, zeros, at=5))
    assert motion.quantity == "acceleration"
    assert misfit(motion.values, BURST) < 1e-6


@FEW
@given(corner=st.floats(0.5, 10), at=st.sampled_from([0.3, 1, 4.5, 20]))
def test_a_drifting_geophone_wherever_its_gain_is_stated(corner, at):
    roots = geophone(corner)
    counts = np.fft.irfft(np.fft.rfft(BURST) * shape(np.fft.rfftfreq(4000, 0.01), **roots))
    drift = 0.3 * np.sin(2 * np.pi * TIME / 40) * np.hanning(4000)
    motion = corrected(counts + drift, entry(1, "M/S", at=at, **roots))
    assert motion.quantity == "velocity"
    assert misfit(motion.values, BURST) < 0.02


def test_the_pre_filter_option_and_amplified_drift(cli):
    name = saved("a.mseed", trace(BURST + np.sin(2 * np.pi * 0.2 * TIME)))
    inventory(entry(1e6, "M/S", at=20, **geophone(4.5))).write("a.xml", "STATIONXML")
    corners = (0.05, 0.1, 30, 40)
    motion = twinstrip.read_record(name, inventory="a.xml", pre_filter=corners)
    assert verdict(twinstrip.simulate("wood-anderson", motion), "response_removal") == "warn"
    common = ("simulate", "wood-anderson", name, "--inventory", "a.xml", "--no-plots", "--json")
    assert "0.05, 0.1, 30, 40 Hz" in cli(*common, "--pre-filter", *corners).stdout
    with pytest.raises(InputError, match="leaves nothing"):
        twinstrip.read_record(name, inventory="a.xml", pre_filter=(60, 70, 80, 90))


def test_the_epoch_must_cover_the_whole_record():
    new = entry(4, start_date=START)
    assert misfit(corrected(4 * BURST, entry(end_date=START), new, new).values, BURST) < 1e-6
    with pytest.raises(InputError, match=r"2 different responses.*from 2020-01-01"):
        corrected(BURST, entry(), new)
    with pytest.raises(InputError, match="no entry that covers"):
        corrected(BURST, entry(end_date=START + 9), entry(4, start_date=START + 9))


def test_a_blank_location_is_a_code():
    block = "* STATION : STA\n* LOCATION : {}\nZEROS 2\nPOLES 0\nCONSTANT {}\n".format
    name = saved("a.mseed", trace(4 * BURST))
    both = write("both.pz", block("10", 1) + block("", 4))
    assert misfit(twinstrip.read_record(name, inventory=both).values, BURST) < 1e-6
    with pytest.raises(InputError, match=r"STA\.10"):
        twinstrip.read_record(name, inventory=write("ten.pz", block("10", 1)))


def test_poles_and_zeros_are_found_without_a_record():
    channel = entry(1, "M/S", [0j], [-1 + 0j])
    channel.response.response_stages[0].pz_transfer_function_type = "LAPLACE (HERTZ)"
    inventory(channel).write("a.xml", "STATIONXML")
    found = find_response(open_source(Path("a.xml")), Wanted())
    part = analogue_part(found)
    assert (found.quantity, part.zeros, part.poles) == ("velocity", (0,), (-2 * np.pi,))


def test_a_response_is_never_removed_twice():
    metadata = inventory(entry(4))
    done = trace(4 * BURST).remove_response(metadata, "ACC")
    assert misfit(GroundMotion.from_obspy(done, inventory=metadata).values, BURST) < 1e-6
    sac = trace(BURST, sac={"idep": 8})
    for other in (done.integrate(), trace().remove_sensitivity(metadata), sac):
        with pytest.raises(InputError, match="removed twice"):
            GroundMotion.from_obspy(other, inventory=metadata)


def test_notes_of_direction_and_of_obspys_warnings():
    channel = entry(dip=90)
    channel.response.response_stages[0].output_units = "FURLONGS"
    notes = " ".join(corrected(BURST, channel).notes)
    assert "points down" in notes
    assert notes.count("FURLONGS") == 1


def test_interpolation_meets_a_sharp_response_with_a_delay():
    def response(f):
        return shape(f, [0j, 0j], [-0.02 + 6j, -0.02 - 6j]) * np.exp(-2j * np.pi * f * 0.7)

    spline, between = interpolated(response, 1e-5, 45, 1e-3), np.geomspace(0.05, 45, 50001)
    assert spline is not response
    assert np.abs(spline(between) / response(between) - 1).max() < 1e-5


def test_a_long_record_against_obspy():
    long = obspy.read()[0]
    long.data = np.random.default_rng(1).normal(size=70000) * np.hanning(70000)
    corners, name = (0.2, 0.4, 30, 40), saved("a.mseed", long)
    ours = twinstrip.read_record(name, inventory="obspy-example.xml", pre_filter=corners)
    long.remove_response(obspy.read_inventory(), pre_filt=corners)
    assert misfit(ours.values, long.data) < 1e-3


def test_a_files_own_calibration_but_not_with_a_response():
    counts = trace(np.round(4e5 * BURST).astype("i4"), calib=0.25)
    name = saved("a.gse2", counts)
    for motion in (
        twinstrip.read_record(name, unit="nm"),
        GroundMotion.from_obspy(counts, unit="nm"),
    ):
        assert misfit(motion.values, 1e-4 * BURST) < 1e-4
    motion = GroundMotion.from_obspy(counts, inventory=inventory(entry(4e5)))
    assert misfit(motion.values, BURST) < 1e-4


@pytest.mark.parametrize("rate", [128, 100, 3, 0.1, 6000])
def test_a_sac_files_step_is_not_rounded(rate):
    motion = twinstrip.read_record(saved("a.sac", trace(delta=1 / rate)), unit="m")
    assert motion.dt == pytest.approx(1 / rate, rel=1e-12)


@pytest.mark.parametrize(("even", "times"), [(-1, b""), (0, (2 * TIME).astype("<f4").tobytes())])
def test_sac_with_a_fortran_true_or_its_own_times(even, times):
    data = bytearray(Path(saved("a.sac", trace())).read_bytes())
    data[420:424] = even.to_bytes(4, "little", signed=True)
    Path("a.sac").write_bytes(data + times)
    motion = twinstrip.read_record("a.sac", unit="m")
    assert motion.dt == pytest.approx(0.01 if even else 0.02)
    assert misfit(motion.values, BURST) < 1e-6


def test_logs_single_samples_and_mixed_encodings_are_no_damage():
    counts = np.round(1e6 * BURST)
    pieces = [
        trace(counts[:2000].astype("i4")),
        trace(counts[2000:], starttime=START + 20),
        trace([1.0], channel="VMZ"),
        *(trace(np.frombuffer(b"log", "S1"), channel="LOG", delta=0) for _ in range(2)),
    ]
    Path("a").write_bytes(b"".join(Path(saved("p.mseed", p)).read_bytes() for p in pieces))
    motion = twinstrip.read_record("a", unit="um")
    assert misfit(motion.values, BURST) < 1e-5
    assert "LOG, XX.STA..VMZ" in motion.notes[0]


COUNTS = np.round(1e5 * BURST[1700:2300]).astype("i4")


def mseed3(start="2020-01-01T00:00:00Z"):
    record = pymseed.MS3Record()
    record.sourceid, record.samprate, record.reclen = "FDSN:XX_LONGNAME__H_N_E", 100, 512
    record.formatversion, record.encoding = 3, pymseed.DataEncoding.STEIM2
    record.set_starttime_str(start)
    return b"".join(record.generate(COUNTS.tolist(), "i"))


def test_miniseed_3_with_its_time_codes_and_gaps():
    Path("a").write_bytes(mseed3())
    motion = twinstrip.read_record("a", unit="m", detrend="none")
    assert np.array_equal(motion.values, COUNTS)
    assert (motion.dt, motion.codes, motion.azimuth) == (0.01, "XX.LONGNAME..HNE", 90)
    assert motion.start_time.timestamp() == START.timestamp
    Path("a").write_bytes(mseed3() + mseed3("2020-01-01T00:00:07Z"))
    with pytest.raises(InputError, match=r"a gap of 1\.01 s"):
        twinstrip.read_record("a", unit="m")


@settings(FEW, max_examples=150)
@given(place=st.floats(0.002, 0.999), flip=st.integers(0, 255))
def test_miniseed_3_cut_or_corrupt_is_refused_or_true(place, flip):
    data = bytearray(mseed3())
    index = int(place * len(data))
    data[index] ^= flip
    with suppress(InputError):
        (channel,) = read_channels(Source("a", bytes(data if flip else data[:index]), ""))[1]
        assert np.array_equal(channel.values, COUNTS[: len(channel.values)])


def test_a_note_when_export_shortens_a_code(cli):
    Path("a").write_bytes(mseed3())
    common = ("simulate", "wood-anderson", "a", "--unit", "nm", "--no-plots", "--json")
    assert "has XX.LONGN..HNE" in cli(*common, "--export", "mseed").stdout
    assert "cannot hold" not in cli(*common, "--export", "sac").stdout


def test_exported_stationxml_has_a_date_a_rate_and_decimation(cli):
    cli("export", "wood-anderson", "--format", "stationxml", "--out", "r.xml")
    network = obspy.read_inventory("r.xml")[0]
    assert network.start_date == network[0].start_date == network[0][0].start_date < START
    sampling = network[0][0].response.response_stages[-1]
    assert network[0][0].sample_rate == sampling.decimation_input_sample_rate
    assert network[0][0].sample_rate >= 10 * sampling.stage_gain_frequency
    assert "assumed" in network[0][0].comments[0].value


def test_real_files(cli, reference):
    more = reference / "records/more"
    strong = twinstrip.read_record(more / "UU.HRU.01.ENE.mseed", inventory=more / "UU.HRU.xml")
    drifting = twinstrip.read_record(next(more.glob("AV.*.mseed")), inventory=more / "AV.CKT.xml")
    assert strong.peak == pytest.approx(0.4113, rel=1e-3)
    assert drifting.peak == pytest.approx(1.0e-4, rel=0.1)
    for motion, peak, share in (strong, 5.95, 0.002), (drifting, 6.2e-3, 0.05):
        pen = twinstrip.simulate("wood-anderson", motion).results["peak_pen_m"]
        assert pen == pytest.approx(peak, rel=share)
    evt, three = (
        json.loads(cli("inspect", more / name, "--json", "--no-plots").stdout)["channels"][0]
        for name in ("BX456_MOLA-02351.evt", "testdata-3channel-signal.mseed3")
    )
    assert (evt["samples"], evt["peak"]) == (9750, pytest.approx(0.0876948, rel=1e-5))
    assert (three["samples"], three["peak_in_file"]) == (4200, pytest.approx(1.87296e6, rel=1e-5))
