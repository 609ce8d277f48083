import gzip
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from record_samples import DT, GALS, SAMPLES, START, UNITS, encoded, peer, waveform
from twinstrip import InputError
from twinstrip.records.inspection import inspect
from twinstrip.records.options import ReadOptions


def read(content, **options):
    Path("record.dat").write_bytes(content)
    return twinstrip.read_record("record.dat", **options)


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_by_its_content(name):
    motion = read(SAMPLES[name], unit=UNITS.get(name))
    assert motion.values == pytest.approx(GALS / 100, abs=1e-5)
    assert (motion.dt, motion.quantity) == (DT, "acceleration")
    assert motion.azimuth == (None if name == "csv" else 90)
    if name not in ("peer", "old_peer", "itaca", "csv"):
        assert motion.start_time.isoformat() == f"{START}+00:00"


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in ("gzip", *UNITS)])
@pytest.mark.parametrize(
    ("ending", "encoding"), [("\r\n", "utf-8-sig"), ("\r\r\n", "cp1252"), ("\r", "utf-16")]
)
def test_line_ends_and_encodings(name, ending, encoding):
    text = SAMPLES[name].decode().replace("\n", ending) + "\x1a"
    assert read(text.encode(encoding)).values == pytest.approx(GALS / 100, abs=1e-5)


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "csv"])
@given(share=st.floats(0, 1, exclude_max=True))
def test_a_cut_file_is_whole_or_refused(name, share):
    content = SAMPLES[name][: int(share * len(SAMPLES[name]))]
    try:
        motion = read(content, unit=UNITS.get(name))
    except InputError as error:
        assert str(error).startswith("record.dat")
    else:
        # miniSEED has no overall count, so a cut between its records cannot be seen.
        count = len(motion.values) if name == "mseed" and len(content) % 256 == 0 else len(GALS)
        assert motion.values == pytest.approx(GALS[:count] / 100, abs=1e-5)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=60)
@given(
    edits=st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 12),
            st.binary(max_size=4) | st.sampled_from([b"9e99", b"-", b"\n", b"0", b"999999999"]),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_a_corrupt_file_gives_a_result_or_a_clear_error(name, edits):
    content = bytearray(SAMPLES[name])
    for share, length, patch in edits:
        start = int(share * len(content))
        content[start : start + length] = patch
    try:
        assert np.isfinite(read(content, unit=UNITS.get(name)).values).all()
        assert inspect(Path("record.dat"), ReadOptions())[1]
    except InputError as error:
        assert str(error).startswith("record.dat")


def test_gaps_are_refused_with_their_place_or_filled():
    whole = obspy.Trace(
        np.arange(100, dtype="f4") - 49.5, {"delta": DT, "starttime": obspy.UTCDateTime(START)}
    )
    start = whole.stats.starttime
    content = waveform(
        "MSEED", whole.slice(start, start + 0.3), whole.slice(start + 0.5, start + 1)
    )
    with pytest.raises(InputError, match=r"gap of 0.2 s ends at sample 32 \(0.5 s\).*--fill"):
        read(content, unit="m")
    filled = read(content, unit="m", fill=True)
    assert filled.values == pytest.approx(whole.data)
    assert "filled" in filled.notes[0]


def test_counts_need_a_response_and_several_channels_a_choice():
    with pytest.raises(InputError, match=r"3 channels.*--channel.*'BW.RJOB..EHE'"):
        twinstrip.read_record("obspy-example.mseed")
    with pytest.raises(InputError, match=r"--inventory.*--unit"):
        twinstrip.read_record("obspy-example.mseed", channel="ehz")


def test_a_pickle_is_never_loaded():
    class Trap:
        def __reduce__(self):
            return Path("sprung").touch, ()

    with pytest.raises(InputError):
        read(pickle.dumps(["obspy.core.stream", Trap(), bytes(500)], protocol=2))
    assert not Path("sprung").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")
@pytest.mark.parametrize("bomb", ["header", "gzip"])
def test_bombs_are_refused_within_a_gigabyte(bomb):
    if bomb == "header":
        Path("bomb").write_bytes(encoded(peer("NPTS= 1000000000, DT= .01 SEC")))
    else:
        Path("bomb").write_bytes(gzip.compress(b"0\n" * 2**23) * 200)
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))"
    code = f"{limit}; from twinstrip.cli import main; main()"
    command = [sys.executable, "-c", code, "simulate", "wood-anderson", "bomb"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert "limit" in done.stderr
