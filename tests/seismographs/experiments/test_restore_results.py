"""The date, files and reading of a restored trace, on sines whose ground motion is known."""

import io
import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy.io.sac.sacpz import attach_paz

import twinstrip
from helpers import verdict
from twinstrip.errors import InputError
from twinstrip.files.reading import find
from twinstrip.kinds.models import build_model
from twinstrip.seismographs.experiments.restore import catalogue, waveforms
from twinstrip.seismographs.experiments.restore.deconvolution import Restored
from twinstrip.seismographs.files.digitised import Digitised, restore_options
from twinstrip.seismographs.files.station_log import correction

SIZE, MARKS = 1e-4, np.array([12.5, 72.5, 132.5])
PENDULUM = {"pendulum.period": "9 s", "pendulum.damping": 0.4, "pendulum.magnification": 200}
GEOPHONE = """kind = "poles-zeros"
[response]
input = "velocity"
zeros = [[0, 0], [0, 0]]
poles = [[-0.4, 0.4], [-0.4, -0.4]]
constant = -30
output = "voltage"
"""


def burst(name="wiechert", period=20.0, band=None, changes=None, marks=None, **options):
    """Sixty waves that swell to SIZE at the thirtieth, and what the instrument draws of them."""
    loaded = build_model(find(name, "model"), changes or (PENDULUM if name == "wiechert" else {}))
    dt = period / 40
    turns = np.arange(2400) / 40
    ground = SIZE * np.sin(math.tau * turns) * np.sin(math.pi * turns / 60) ** 2
    frequencies = np.maximum(np.fft.rfftfreq(2400, dt), 1e-9)
    pen = np.fft.irfft(np.fft.rfft(ground) * loaded.mechanics.response(frequencies, "displacement"))
    return Restored(
        loaded=loaded,
        trace=Digitised("trace.csv", pen, x=turns),
        options=restore_options(options),
        dt=dt,
        pen=pen,
        traced=np.ones(2400, bool),
        band=band or (0.25 / period, 6 / period),
        ground={"displacement": ground},
        flags={"end": (turns < 2) | (turns > 58)},
        mark_times=marks,
    )


def read(restored):
    return catalogue.reading(restored, waveforms.stamp_of(restored))


def flagged(restored, name, first, last):
    mask = (np.arange(2400) >= first) & (np.arange(2400) < last)
    traced = ~mask if name == "gap" else restored.traced
    return replace(restored, flags=restored.flags | {name: mask}, traced=traced)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.sampled_from("+-−"), st.integers(0, 9), st.integers(0, 59), st.integers(0, 599))
def test_a_correction_reads_the_same_however_it_is_written(sign, hours, minutes, tenths):
    size, seconds = 3600 * hours + 60 * minutes + tenths / 10, f"{tenths / 10:04.1f}"
    for text in (f"{hours}:{minutes:02}:{seconds}", f"{hours}h {minutes}m {seconds}s", f"{size} s"):
        assert correction(sign + text).seconds == pytest.approx(size if sign == "+" else -size)


@pytest.mark.parametrize(
    ("options", "seconds"),
    [
        ({"mark_time": "1950-03-01T12:00"}, -12.5),
        ({"mark_time": "1950-03-01 13:00+01:00", "mark_number": 2}, -72.5),
        ({"mark_time": "1950-03-01T12:00", "clock_correction": "-1m 05s"}, -77.5),
        ({"start": "1950-03-01T12:00", "clock_correction": "+12.3 s"}, 12.3),
        (
            {
                "start": "1950-03-01T21:00+09:00",
                "clock_correction": ["1950-03-02T15:00=+14 s", "1950-03-01T15:00=+10 s"],
            },
            11,
        ),
    ],
)
def test_the_start(options, seconds):
    start = waveforms.stamp_of(burst(marks=MARKS, **options)).start_time
    assert start == datetime(1950, 3, 1, 12, tzinfo=UTC) + timedelta(seconds=seconds)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mark_time": "1950-03-01T12:00"}, "Give --marks"),
        ({"mark_time": "1950"}, "no date and time"),
        ({"mark_time": "1950-03-01T12:00", "start": "1950-03-01T12:00"}, "Keep one"),
        ({"mark_time": "1950-03-01T12:00", "mark_number": 4, "marks": MARKS}, "are 3 marks"),
        ({"clock_correction": "+1 s"}, "no time to correct"),
        ({"clock_correction": 12.3}, "no clock correction"),
        ({"clock_correction": "1:05"}, "no clock correction"),
        ({"clock_correction": ["+1 s", "+2 s"]}, "a date each"),
        (
            {"start": "1950-03-05", "clock_correction": ["1950-03-01=1 s", "1950-03-02=2 s"]},
            "before and after",
        ),
        ({"depth": "10 km"}, "Give --distance"),
        ({"distance": 300}, "no unit"),
        ({"tolerance": "pendulum.perod=5%"}, "pendulum.period"),
        ({"tolerance": "pendulum.period=0.5"}, "no unit"),
        ({"tolerance": "pendulum.period=10 s"}, "smaller than the constant"),
        ({"tolerance": "paper.speed=1%", "marks": MARKS}, "paper's speed"),
        ({"tolerance": "paper.mark_interval=1%"}, "does not change"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        read(burst(changes=PENDULUM | {"paper.speed": "1 mm/s"}, **options))


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("wiechert", "1889-04-17T17:21:00.25"),
        ("wwssn-lp-15-100", "1964-03-28T03:36:00"),
        ("volts.toml", "1899-01-01T00:00:00"),
    ],
)
def test_obspy_removes_the_response_to_the_same_ground_motion(name, start, tmp_path):
    (tmp_path / "volts.toml").write_text(GEOPHONE)
    name = str(tmp_path / name) if "." in name else name
    restored = burst(name, start=start, codes="OLD.POTSDAM..BHN")
    outcome = waveforms.files(restored, waveforms.stamp_of(restored))
    files = {ending: io.BytesIO(data) for ending, data in outcome.views["pen"]().files().items()}
    inventory = obspy.read_inventory(files["xml"])
    taper = {"pre_filt": (0.005, 0.01, 0.3, 0.5), "water_level": None}
    for ending in ("mseed", "sac"):
        (trace,) = obspy.read(files[ending])
        assert (trace.id, trace.stats.starttime) == ("OL.POTSD..BHN", obspy.UTCDateTime(start))
        found = trace.copy().remove_response(inventory, "DISP", **taper).data
        assert found == pytest.approx(restored.ground["displacement"], abs=0.003 * SIZE)
    attach_paz(trace, io.StringIO(files["sacpz"].read().decode()))
    trace.simulate(dict(trace.stats.paz, sensitivity=1), pre_filt=taper["pre_filt"], pitsasim=False)
    constant = float(files["sacpz"].getvalue().split()[-1]) / trace.stats.paz.gain
    assert trace.data / constant == pytest.approx(found, abs=0.003 * SIZE)
    assert "OL.POTSD..BHN" in " ".join(outcome.notes)


def test_what_was_not_traced_is_a_gap_and_friction_is_named():
    restored = flagged(burst(changes=PENDULUM | {"pen.friction": "1 mm"}), "gap", 100, 140)
    outcome = waveforms.files(restored, waveforms.stamp_of(restored))
    files = outcome.views["pen"]().files()
    assert [len(part) for part in obspy.read(io.BytesIO(files["mseed"]))] == [100, 2260]
    assert [len(part) for part in obspy.read(io.BytesIO(files["sac"]))] == [2400]
    assert "bridge" in " ".join(outcome.notes)
    assert "pen's friction" in " ".join(outcome.notes)


@pytest.mark.parametrize("name", ["wiechert", "galitzin"])
def test_the_reading_and_ms(name):
    outcome = read(burst(name, distance="50 deg", start="1950-03-01T12:00", codes="XX.A..LHZ"))
    assert outcome.results["reading_amplitude_m"] == pytest.approx(SIZE, rel=1e-3)
    assert outcome.results["reading_period_s"] == pytest.approx(20, rel=1e-3)
    assert outcome.results["reading_time_s"] == pytest.approx(600, abs=0.01)
    assert "1950-03-01 12:10:00.00 UTC" in outcome.notes[0]
    expected = math.log10(1e5 / 20) + 1.66 * math.log10(50) + 0.3
    assert outcome.results["ms_20"] == pytest.approx(expected, abs=0.003)
    assert {check.verdict for check in outcome.checks} == {"pass"}


@pytest.mark.parametrize("name", ["wood-anderson", "wiechert"])
def test_local_magnitude(name):
    # At its own period, a Wood-Anderson draws 1/(2h) of the ground's motion.
    expected = math.log10(1e5 / 1.4) + 1.11 * math.log10(50) + 0.00189 * 50 - 2.09
    outcome = read(burst(name, 0.8, distance="40 km", depth="30 km"))
    assert outcome.results["local_magnitude"] == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize(
    "options",
    [
        {"distance": "15 deg"},
        {"distance": "100 km"},
        {"distance": "50 deg", "depth": "300 km"},
        {"distance": "50 deg", "band": (0.05, 0.3)},
        {"distance": "50 deg", "period": 10},
    ],
)
def test_no_magnitude_outside_its_range(options):
    outcome = read(burst(**options))
    assert not {"ms_20", "local_magnitude"} & outcome.results.keys()
    assert any(note.startswith("No magnitude") for note in outcome.notes)


@pytest.mark.parametrize("flag", ["clipped", "gap", "end"])
def test_a_flagged_largest_swing_leaves_a_lower_bound(flag):
    outcome = read(flagged(burst(), flag, 800, 1600))
    assert outcome.results["reading_amplitude_m"] < 0.75 * SIZE
    assert verdict(outcome, "reading_complete") == "warn"
    assert "at least" in outcome.notes[0]


def test_a_gap_may_hide_the_largest_swing():
    assert verdict(read(flagged(burst(), "gap", 200, 260)), "reading_complete") == "not judged"


@pytest.mark.parametrize(
    ("tolerance", "corners"),
    [
        ("pendulum.magnification=10%", [{"v": 180}, {"v": 220}]),
        ("pendulum.period=500 ms", [{"own": 8.5}, {"own": 9.5}]),
        ("paper.speed=2%", [{"period": 20 / 1.02}, {"period": 20 / 0.98}]),
        (
            {"pendulum.damping": 0.1, "pendulum.period": "5%"},
            [{"h": 0.3, "own": 9.45}, {"h": 0.5, "own": 8.55}],
        ),
    ],
)
def test_the_range_within_tolerances(tolerance, corners):
    def gain(period=20, own=9, h=0.4, v=200):
        return v / math.hypot(1 - (period / own) ** 2, 2 * h * period / own)

    changes = PENDULUM | {"paper.speed": "1 mm/s"}
    results = read(burst(changes=changes, tolerance=tolerance, distance="50 deg")).results
    for end, choose in (("low", min), ("high", max)):
        ratio = choose(gain() / gain(**corner) for corner in corners)
        assert results[f"reading_amplitude_{end}_m"] == pytest.approx(SIZE * ratio, rel=2e-3)
        shift = math.log10(ratio * 20 / results[f"reading_period_{end}_s"])
        assert results[f"ms_20_{end}"] - results["ms_20"] == pytest.approx(shift, abs=2e-3)


def test_the_written_pen_gives_the_written_ground_motion(tmp_path):
    pen = burst()
    table = np.c_[pen.time, pen.pen]
    np.savetxt(tmp_path / "in.csv", table, delimiter=",", header="time_s,pen_m", comments="")
    model = twinstrip.load_model("wiechert", PENDULUM | {"pen.friction": "0 mm"})
    options = {"start": "1906-04-18T13:12", "clock_correction": "+2 s", "distance": "80 deg"}
    result = twinstrip.restore(model, tmp_path / "in.csv", band=(0.0125, 0.3), **options)
    result.save(tmp_path / "out", plots=False)
    (ours,) = obspy.read(tmp_path / "out/displacement.mseed")
    (theirs,) = obspy.read(tmp_path / "out/pen.mseed")
    inventory = obspy.read_inventory(tmp_path / "out/pen.xml")
    theirs.remove_response(inventory, "DISP", None, (0.005, 0.01, 0.3, 0.5))
    theirs.trim(ours.stats.starttime, ours.stats.endtime)
    assert theirs.data == pytest.approx(ours.data, abs=0.003 * SIZE)
