"""Files that follow a format's rules, but differ from its usual look."""

import bz2
import io
import tarfile
from pathlib import Path

import numpy as np
import obspy
import pytest

import record_samples as samples
import twinstrip
from record_samples import DT, GALS, block, encoded
from twinstrip import InputError

OBSPY = Path(obspy.__file__).parent / "io"
ONE_COLUMN = block(GALS, 1, ".1f")


def read(content, **options):
    Path("r").write_bytes(content if isinstance(content, bytes) else encoded(content))
    return twinstrip.read_record("r", **options)


def rows(pattern):
    return [
        pattern.format(t=i * DT, ms=10 * i, n=i + 1, a=a, g=a / 980.665) for i, a in enumerate(GALS)
    ]


def changed(lines, old, new):
    assert any(old in line for line in lines)
    return [line.replace(old, new) for line in lines]


def shipped(name):
    if not (OBSPY / name).exists():
        pytest.skip("this ObsPy has no test data")
    return OBSPY / name


PEER = samples.peer()[:4]
CSMIP = samples.csmip_v1()[:27]
SPACED = "60 POINTS OF ACCEL DATA EQUALLY SPACED AT .010 SEC. (UNITS: G)"
IN_G = block(GALS / 980.665, 8, "9.6f")
PAIRS = rows("{t:7.3f}{a:7.1f}")

VARIANTS = {
    "PEER with times": [*PEER, *rows("{t:.2f} {g:.7f}")],
    "PEER with numbers": [*PEER, *rows("{n} {g:.7f}")],
    "PEER with titles": [*PEER, "Time(s) Acc(g)", *rows("{t:.2f} {g:.7f}")],
    "PEER from a spreadsheet": [*PEER, *(",".join(row.split()) for row in samples.peer()[4:])],
    "PEER with the step first": samples.peer("DT= .01 SEC, NPTS= 60"),
    "CSMIP V1 with a step": [*CSMIP, SPACED, *IN_G],
    "CSMIP V1 in wider fields": [*CSMIP, SPACED, *block(GALS / 980.665, 8, "10.7f")],
    "CSMIP V2 in g": [*samples.csmip_v2()[:45], SPACED, *IN_G],
    "SMC with more digits": [*samples.smc()[:28], *block(GALS, 5, "14.7E")],
    "pairs": ["units: gal", *("".join(PAIRS[i : i + 7]) for i in range(0, 60, 7))],
    "millis": ["millis,a (gal)", *rows("{ms},{a}")],
    "time_us": ["time_us,a (gal)", *rows("{ms}000,{a}")],
    "timeMs": ["timeMs,a (gal)", *rows("{ms},{a}")],
    "milliseconds": ["Time in milliseconds,a (gal)", *rows("{ms},{a}")],
    "titles with blanks": ["Time (ms) Ground acceleration (gal)", *rows("{ms} {a}")],
    "titles with colons": ["Run 1: Time (ms),Run 1: a (gal)", *rows("{ms},{a}")],
    "Spanish": ["Tiempo (seg),a (gal)", *rows("{t:.2f},{a}")],
    "north-south": ["units: gal", "Time (s),Acc (NS)", *rows("{t:.2f},{a}")],
    "colon before ms": ["time,gFx,TgF", *rows("12:30:01:{ms:03d},{g:.7f},1")],
    "named month": ["Timestamp,a (gal)", *rows("12-Mar-2021 10:00:00.{ms:03d},{a}")],
    "SLIST": [
        "TIMESERIES XX_A__HNE_D, 60 samples, 100 sps, 2001-02-03T04:05:06, SLIST, FLOAT, CM/S**2",
        *block(GALS, 6, "9.1f"),
    ],
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants(name):
    motion = read(VARIANTS[name])
    assert motion.values == pytest.approx(GALS / 100, abs=1e-5)
    assert (motion.dt, motion.quantity) == (pytest.approx(DT), "acceleration")


@pytest.mark.parametrize(
    ("words", "factor"),
    [
        ("Units are in g", 9.80665),
        ("units: m s-2", 1),
        ("units: m.s-2", 1),
        ("Units: cm / s^2", 0.01),
        ("units are cm per sec per sec", 0.01),
        ("in units of cm/sec squared", 0.01),
        ("units: in/s/s", 0.0254),
        ("#AmplitudeUnit: gal. Offset removed", 0.01),
    ],
)
def test_the_whole_unit_is_read_from_prose(words, factor):
    motion = read([words, *ONE_COLUMN], dt=DT)
    assert motion.quantity == "acceleration"
    assert motion.values == pytest.approx(GALS * factor)


@pytest.mark.parametrize("words", ["units: g x 10^-3", "units of g / 10", "Depth units: km"])
def test_prose_that_does_not_give_the_unit(words):
    with pytest.raises(InputError, match="--unit"):
        read([words, *ONE_COLUMN], dt=DT)


@pytest.mark.parametrize(
    "words",
    ["# Time step (s): 0.01", "dt (ms),10", "fs = 100 Hz", "# sample_rate_hz: 100", "dt = 1/100 s"],
)
def test_the_step_in_prose(words):
    assert read([words, *ONE_COLUMN], unit="gal").dt == pytest.approx(DT)


def tarred():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.EW"))
    return buffer.getvalue()


REFUSED = {
    "promises": [*PEER, *rows("{t:.2f} {g:.7f}")[:40]],
    "count the samples": ["60", "0.01", *ONE_COLUMN],
    "spectrum": ["Period (s),PSA (g)", *rows("{t:.2f},{a}")],
    "web page": ["<!DOCTYPE html>", "<p>404</p>"],
    "LFS": ["version https://git-lfs.github.com/spec/v1", "size 12"],
    "give this file by --inventory": ["ZEROS 1", "0 0", "POLES 1", "-1 0", "CONSTANT 1"],
    "describes a sensor": ['<?xml version="1.0"?>', "<FDSNStationXML/>"],
    "two files": ["43981 1 4", "01|"],
    "archive": tarred(),
    "Unpack": bz2.compress(b"1\n2\n"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals_say_what_the_file_is(words):
    with pytest.raises(InputError, match=words):
        read(REFUSED[words], unit="g", dt=DT)


def test_cosmos_counts_of_a_velocity_sensor_are_not_turned_into_g():
    lines = samples.cosmos()
    lines[14] = lines[14][:8] + f"{2:8d}" + lines[14][16:]
    with pytest.raises(InputError, match="--inventory"):
        read(lines)


def test_cosmos_falls_back_on_the_recorders_step_if_the_duration_agrees():
    lines = samples.cosmos()
    reals = samples.slots(100, -999.0, _22=2.0, _34=DT, _42=9.80665, _47=2.0)
    lines[25:42] = block(reals, 6, "13.6f")
    assert read(lines).dt == DT
    with pytest.raises(InputError, match="--dt"):
        read(changed(lines, "approx  1", "approx  9"))


@pytest.mark.parametrize(
    "name",
    [
        "mseed/tests/data/fullseed.mseed",
        "mseed/tests/data/various_noise_records.mseed",
        "sac/tests/data/testxy.sac",
        "wav/tests/data/3cssan.reg.8.1.RNON.wav",
    ],
)
def test_waveforms_that_open_like_text(name):
    trace = min(obspy.read(shipped(name)), key=lambda trace: trace.id)
    motion = twinstrip.read_record(shipped(name), unit="m", channel=1, detrend="none")
    assert motion.values == pytest.approx(trace.data)


@pytest.mark.parametrize(
    "lines",
    [
        ["* STATION  NOWH", "* INPUT UNIT  NM", "CONSTANT 1e-7", "ZEROS 2", "POLES 0", "* end"],
        [
            *("* STATION (KSTNM): ELSE", "ZEROS 0", "POLES 0", "CONSTANT 5"),
            *("* STATION (KSTNM): NOWH", "ZEROS 2", "0 0", "POLES 0", "CONSTANT 100"),
        ],
    ],
)
def test_pole_zero_layouts(lines):
    """Both are an accelerometer with 100 counts for each m/s²."""
    wave = np.sin(np.arange(2000) * np.pi / 10) * np.hanning(2000)
    trace = obspy.Trace((100 * wave).astype("f4"), {"delta": DT, "station": "NOWH"})
    Path("pz").write_bytes(encoded(lines))
    motion = read(samples.waveform("SAC", trace), inventory="pz")
    assert motion.quantity == "acceleration"
    assert motion.values == pytest.approx(wave, abs=0.01)


def test_a_pole_zero_comment_names_the_sensors_kind():
    lines = ["* SENSITIVITY : 1e9 (M/S)", "ZEROS 1", "POLES 1", "-10 0", "CONSTANT 1e10"]
    Path("pz").write_bytes(encoded(lines))
    assert read(samples.waveform("SAC"), inventory="pz").quantity == "velocity"


def test_stages_that_contradict_the_sensitivity_give_way_to_it():
    trace, inventory = obspy.read()[0], obspy.read_inventory()
    sound = trace.copy().remove_response(inventory)
    inventory.get_response(trace.id, trace.stats.starttime).instrument_sensitivity.value *= 1000
    motion = twinstrip.GroundMotion.from_obspy(trace, inventory=inventory)
    assert np.ptp(np.diff(motion.values)) == pytest.approx(
        np.ptp(np.diff(sound.data)) / 1000, rel=0.1
    )
    assert "times its overall sensitivity" in motion.notes[-1]
