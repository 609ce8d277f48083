import csv
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import agency_samples
import record_samples
import twinstrip
from agency_samples import AGENCIES, EAST, NORTH, TIMES, UP, rows
from record_samples import DT, SAMPLES, START, encoded
from twinstrip import InputError
from twinstrip.records.channel import azimuth_of
from twinstrip.records.formats import format_of, read_channels
from twinstrip.records.quantities import motion_unit
from twinstrip.records.source import Source, open_source


def read(content, **options):
    Path("record.dat").write_bytes(content)
    return twinstrip.read_record("record.dat", **options)


def changed(name, *pairs, **options):
    content, east = AGENCIES[name]
    for old, new in pairs:
        assert old.encode() in content
        content = content.replace(old.encode(), new.encode())
    return read(content, channel=east, **options)


def is_east(motion):
    return motion.values == pytest.approx(EAST / 100, abs=1e-5)


@pytest.mark.parametrize("name", AGENCIES)
@pytest.mark.parametrize(
    ("ending", "encoding"), [("\n", "utf-8"), ("\r\r\n", "cp932"), ("\r\n", "utf-16")]
)
def test_values_step_direction_and_start(name, ending, encoding):
    content, east = AGENCIES[name]
    motion = read(content.decode().replace("\n", ending).encode(encoding), channel=east)
    assert is_east(motion)
    assert (motion.dt, motion.quantity, motion.azimuth) == (pytest.approx(DT), "acceleration", 90)
    start = motion.start_time and motion.start_time.isoformat()
    assert start == (None if name in ("bhrc", "usc_1", "usc_2") else f"{START}+00:00")


@pytest.mark.parametrize("name", AGENCIES)
@settings(max_examples=25)
@given(share=st.floats(0, 1, exclude_max=True))
def test_a_cut_file_is_whole_or_refused(name, share):
    content, east = AGENCIES[name]
    try:
        motion = read(content[: int(share * len(content))], channel=east, detrend="none")
    except InputError as error:
        assert str(error).startswith("record.dat")
    else:
        # JMA's header has no count, so a cut between rows cannot be seen.
        count = len(motion.values) if name == "jma" else len(EAST)
        assert motion.values == pytest.approx(EAST[:count] / 100, abs=1e-5)


PATCHES = st.binary(max_size=4) | st.sampled_from([b"9e999", b"-", b"\n", b"0", b"/", b"9" * 12])


@pytest.mark.parametrize("name", AGENCIES)
@settings(max_examples=30)
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PATCHES), max_size=4))
def test_a_corrupt_file_gives_a_result_or_a_clear_error(name, edits):
    content = bytearray(AGENCIES[name][0])
    for share, length, patch in edits:
        start = int(share**2 * len(content))
        content[start : start + length] = patch
    try:
        assert np.isfinite(read(content, channel=1).values).all()
    except InputError as error:
        assert str(error).startswith("record.dat")


def test_jma_in_its_other_header_styles():
    motion = changed(
        "jma", (" SAMPLING RATE= 100", "Sampling Freq= 50"), ("2001 02", "95 2"), ("\n", ",,,,\n")
    )
    assert is_east(motion)
    assert (motion.dt, motion.start_time.isoformat()) == (0.02, "1995-02-03T04:05:06+00:00")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("jma", "gal(cm/s/s)", "gal(x100)"), ("cwb", "gal.", "counts."), ("usc_1", "G/10", "G*3")],
)
def test_an_unknown_scale_is_not_ignored(name, old, new):
    with pytest.raises(InputError, match="unit"):
        changed(name, (old, new))


def test_cwb_signs_zones_and_gaps():
    assert changed("cwb", ("E(+)", "E(-)")).values == pytest.approx(-EAST / 100)
    assert changed("cwb", ("GMT+08", "UTC")).start_time.hour == 12
    assert changed("cwb", ("(GMT+08)", "")).start_time is None
    with pytest.raises(InputError, match="gap"):
        changed("cwb", ("     0.590", "     0.990"))


def test_unam_across_midnight_and_decimated():
    motion = changed("unam", ("04:05:00", "23:59:50"), ("04:05:06", "00:00:10"), ("/100", "/200"))
    assert (motion.dt, motion.start_time.isoformat()) == (DT, "2001-02-04T00:00:10+00:00")


def test_unam_channels_of_different_lengths_whose_numbers_touch():
    data = rows(UP, EAST + 2e5, NORTH)
    data[50:] = [" " * 10 + row[10:] for row in data[50:]]
    content = encoded(agency_samples.unam("/50/60/60", data))
    up, east, _ = read_channels(Source("record", content, ""))[1]
    assert up.values == pytest.approx(UP[:50])
    assert east.values == pytest.approx(EAST + 2e5)


def test_an_earthquakes_time_is_no_start_time():
    motion = changed("csmnc", ("RECORDER TIME: 2001-02-03 12:05:06 BTM", ""))
    assert motion.start_time is None
    assert "2001-02-03 04:05:00 UTC" in motion.notes[0]


def test_volume_one_in_narrow_fields_and_under_bhrcs_title():
    lines = agency_samples.usc_1("7.4f")
    assert read(encoded(lines)).values == pytest.approx(EAST / 100, abs=5e-5)
    assert read(encoded(["* VOL1DS", *lines[1:]])).values == pytest.approx(EAST / 100, abs=5e-5)


def test_volume_one_with_a_margin_and_times_that_touch_the_values():
    pairs = np.column_stack([99.8 + TIMES, EAST / 100]).ravel()
    data = [f" {row}" for row in record_samples.block(pairs, 10, "7.3f")]
    content = encoded([*agency_samples.usc_1()[:27], *data])
    assert read(content).values == pytest.approx(EAST / 100 * 0.980665, abs=1e-6)


@pytest.mark.parametrize("ending", ["W", "W, (XYZ)", "W (XYZ, STATION 1)  ", "270,"])
def test_a_peer_component_before_its_agency(ending):
    assert (
        read(SAMPLES["peer"].replace(b"Nowhere, 090", b"Dam (top), " + ending.encode())).azimuth
        == 270
    )


TITLED = ["smc", "cosmos", "csmip_v1", "csmip_v2", "esm", "itaca", "geonet", "knet"]


@pytest.mark.parametrize("name", [*TITLED, "afad", "cwb", "csmnc", "jma", "bhrc", "usc_1", "usc_2"])
def test_a_table_below_a_formats_title_is_a_table(name):
    title = (SAMPLES.get(name) or AGENCIES[name][0]).decode().splitlines()[:2]
    content = encoded([*title, "time (s),acc (gal)", *rows(TIMES, EAST, between=",")])
    assert format_of(Source("record", content, "")).NAME == "text"


@pytest.mark.parametrize(("name", "length"), [("knet", 17), ("esm", 7), ("itaca", 10)])
def test_a_table_below_a_whole_header_is_not_read_as_one_series(name, length):
    content = encoded([*getattr(record_samples, name)()[:length], *rows(TIMES, EAST)])
    assert is_east(read(content, unit="gal"))


def test_a_header_that_only_opens_like_knets():
    header = ["Origin Time     03/02/2001 04:05:06", "Lat.            30.1 N", "Station  NOW"]
    assert is_east(read(encoded([*header, *rows(EAST)]), unit="gal", dt=DT))


def test_compass_directions():
    names = ["N", "w", "S", "East", "N-S", "E_W", "WE", "SW", "N08W", "S22.5E", "UP", "U-D", "L"]
    expected = [0, 270, 180, 90, 0, 90, 90, 225, 352, 157.5, None, None, None]
    assert [azimuth_of(name) for name in names] == expected


def test_geonet_starts_before_its_buffer_by_the_samples_put_in_front():
    lines = record_samples.geonet()
    lines[19] = lines[19][:8] + "     250" + lines[19][16:]
    assert read(encoded(lines)).start_time.isoformat() == "2001-02-03T04:05:03.500000+00:00"


# The format, azimuths and start that each file's header gives.
REAL = {
    "2-ECU.dat": ("CWB", [None, 0, 90], "2018-02-06 15:50:29"),
    "20170720223109_0921.txt": ("AFAD", [0, 90, None], "2017-07-20 22:30:58"),
    "ACAC8903.101": ("UNAM ASA", [None, 90, 0], "1989-03-10 05:20:30"),
    "ua0001.dat": ("CSMNC", [90], "None"),
    "5526-1.V1": ("BHRC", [50, None, 140], "None"),
    "017m30bt.s0a": ("USC", [352] * 3, "None"),
    "017m30cc.y0a": ("USC", [0], "None"),
    "CHICHI04-CHY039-E.at2": ("PEER", [90], "None"),
    "CHICHI04-CHY039-N.at2": ("PEER", [0], "None"),
}


@pytest.mark.parametrize("name", REAL)
def test_real_files_against_their_index(reference, name):
    folder = reference / "records/more"
    with (folder / "index.tsv").open() as file:
        row = next(row for row in csv.DictReader(file, delimiter="\t") if row["path"] == name)
    kind, channels = read_channels(open_source(folder / name))
    first = channels[0]
    assert (kind, [c.azimuth for c in channels], str(first.start_time)[:19]) == REAL[name]
    assert len(first.values) == int(row["samples"])
    assert first.dt == (None if row["dt_s"] == "uneven" else float(row["dt_s"]))
    listed = [float(peak) for peak in row["peak_SI"].split(";")]
    peaks = [np.abs(c.values).max() * motion_unit(c.unit)[1] for c in channels]
    assert peaks[: len(listed)] == pytest.approx(listed, rel=1e-5)
    motion = twinstrip.read_record(folder / name, channel=1, detrend="none")
    assert motion.peak == pytest.approx(listed[0], rel=0.01)


def test_real_geonet_peak_time(reference):
    path = reference / "records/geonet/20161113_110259_WTMC_20.V2A"
    motion = twinstrip.read_record(path, channel=1)
    seconds = motion.start_time.timestamp() + np.abs(motion.values).argmax() * motion.dt
    # The uncorrected record peaks at 11:03:04.6.
    assert seconds % 3600 == pytest.approx(184.6, abs=0.05)
