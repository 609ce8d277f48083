import pickle
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from packed_samples import CSV, PACKED, ROWS, SAW, lvm, saved, xlsx, zipped
from record_samples import GALS, SAMPLES
from twinstrip import InputError
from twinstrip.records.formats import read_channels
from twinstrip.records.source import open_source
from twinstrip.records.tables.table import read_table

# Each of these starts a process, so they get few examples.
APART = ("xlsx", "xls", "mat", "mat4")


def written(content):
    Path("record.dat").write_bytes(content)
    return Path("record.dat")


def read(content, **options):
    return twinstrip.read_record(written(content), **options)


@pytest.mark.parametrize("name", PACKED)
def test_each_format_by_its_content(name):
    motion = read(PACKED[name], unit="gal" if name == "npy" else None)
    assert motion.values == pytest.approx(SAW / 100)
    assert motion.dt == pytest.approx(0.01)
    assert not any("UTF-8" in note for note in motion.notes)


def spoilt(name, edits, share):
    content = bytearray(PACKED[name])
    for place, patch in edits:
        start = int(place * len(content))
        content[start : start + len(patch)] = patch
    try:
        assert np.isfinite(read(content[: int(share * len(content))], unit="gal").values).all()
    except InputError as error:
        assert str(error).startswith("record.dat")


PATCHES = st.binary(max_size=4) | st.sampled_from(
    [b"9e99", b"\n", b"\t", b",", b"\xff\xff\xff\x7f"]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), PATCHES), min_size=1, max_size=3)
SHARES = st.just(1) | st.floats(0.1, 1)


@pytest.mark.parametrize("name", [name for name in PACKED if name not in APART])
@settings(max_examples=20)
@given(edits=EDITS, share=SHARES)
def test_a_cut_or_corrupt_file_gives_a_result_or_a_clear_error(name, edits, share):
    spoilt(name, edits, share)


@pytest.mark.parametrize("name", APART[:3])
@settings(max_examples=3, deadline=None)
@given(edits=EDITS, share=SHARES)
def test_so_does_a_workbook_or_a_mat_file(name, edits, share):
    spoilt(name, edits, share)


def test_a_download_pairs_its_horizontals_and_notes_the_rest():
    east = SAMPLES["knet"]
    members = {
        "event/a.EW": east,
        "event/a.NS": east.replace(b"E-W", b"N-S"),
        "__MACOSX/event/._a.EW": b"\0\5\26\7",
        "spectrum.csv": "Period,damping=5%\n" + "".join(f"0.{i},1\n" for i in range(10)),
        "station.xml": "<FDSNStationXML/>",
    }
    assert read(zipped(members), azimuth=45).values == pytest.approx(2**0.5 * GALS / 100, abs=1e-5)
    motion = read(zipped(members), channel=2)
    assert (motion.azimuth, motion.source["channel"].split()[0]) == (0, "a.NS")
    assert motion.values == pytest.approx(GALS / 100, abs=1e-5)
    for name in list(members)[2:]:
        assert any(f"passed over {name}" in note for note in motion.notes)
    assert open_source(Path("record.dat")).text == members["station.xml"]


def test_an_archive_is_its_own_inventory():
    names = ("obspy-example.mseed", "obspy-example.xml")
    both = written(zipped({name: open_source(Path(name)).data for name in names}))
    apart = twinstrip.read_record(names[0], channel="EHN", inventory=names[1])
    together = twinstrip.read_record(both, channel="EHN", inventory=str(both))
    assert together.values == pytest.approx(apart.values, rel=1e-12, abs=0)


def test_members_that_cannot_be_unpacked_are_named():
    locked = bytearray(zipped({"saw.csv": CSV}))
    locked[locked.index(b"PK\1\2") + 8] |= 1
    with pytest.raises(InputError, match=r"saw\.csv: it is encrypted"):
        read(locked)
    with pytest.raises(InputError, match="other than deflate"):
        read(zipped({"saw.csv": CSV}, zipfile.ZIP_BZIP2))


def test_nested_archives_share_one_limit():
    inner = zipped({"zeros": b"0\n" * 2**21})
    with pytest.raises(InputError, match="over 32 MiB"):
        read(zipped({f"{n}.zip": inner for n in range(9)}))


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match="line is over the limit"):
        read(b"1" * 9 * 2**20)


def test_a_sheet_is_a_table_with_its_own_row_numbers():
    source = open_source(written(xlsx({"One": ROWS, "Two": ROWS[:9]}, top=5)))
    table = read_table(source)
    assert table.columns[1].values == pytest.approx(SAW)
    assert table.lines[0] == 6
    assert "sheet 'One', row 6" in str(source.error("wrong", 6))
    assert "only 'One' was read" in source.notes[0]
    assert [c.name for c in read_channels(source)[1]] == ["One acc", "Two acc"]


def test_dates_over_midnight_and_formulas():
    # Day 43831 is 2020-01-01.
    rows = [
        [f'<c s="1"><v>{43831 + (i - 2) / 86400}</v></c>', f"<c><f>1+1</f><v>{value}</v></c>"]
        for i, value in enumerate(SAW)
    ]
    motion = read(xlsx({"Log": [["time", "acc (gal)"], *rows]}))
    assert motion.start_time.isoformat() == "2019-12-31T23:59:58+00:00"
    assert (motion.dt, motion.values) == (pytest.approx(1), pytest.approx(SAW / 100))


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")
def test_a_sparse_giant_sheet_is_refused_by_name():
    corner = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    with pytest.raises(InputError, match="sheet 'Run' spans far more cells"):
        read(xlsx({"Run": ROWS}, extra=corner))


def test_arrays_are_never_unpickled_nor_sized_by_their_header(monkeypatch):
    objects = saved(np.save, np.array([{}, 1], dtype=object))
    for loader in ("load", "loads"):
        monkeypatch.delattr(pickle, loader)
    with pytest.raises(InputError, match="never loaded"):
        read(objects)
    with pytest.raises(InputError, match="cut off"):
        read(PACKED["npy"].replace(b"(20, 2), }" + b" " * 10, b"(200000000000, 2), }"))


def test_mat_version_7_3_has_a_remedy():
    with pytest.raises(InputError, match="'-v7'"):
        read(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400))


def test_labview_has_a_start_and_shows_a_pause_between_segments():
    assert read(lvm()).start_time.isoformat() == "2020-02-03T04:05:06+00:00"
    with pytest.raises(InputError, match="gap"):
        read(lvm((0, 0.3)))


# The workbooks' and the MAT-file's values are as python-calamine and SciPy give them.
@pytest.mark.parametrize(
    ("name", "channel", "samples", "peak"),
    [
        ("ce14196p.zip", 2, 2000, 246.104),
        ("Northridge.xlsx", 0, 3989, 0.5683),
        ("run50.xls", 1, 1111, 55.75785),
        ("strong-motion.mat", 0, 23800, 332.216),
        ("short.lvm", 1, 10, 1.22209),
        ("multi_time_column.lvm", 1, 3, 5.2231 / 9.80665),
        ("F0000CH1.CSV", 0, 2500, 5.08),
    ],
)
def test_real_files(reference, name, channel, samples, peak):
    values = read_channels(open_source(reference / "records/more" / name))[1][channel].values
    assert (len(values), np.abs(values).max()) == (samples, pytest.approx(peak, rel=1e-5))
