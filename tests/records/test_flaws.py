"""Flaws are put into made-up records at known places, and sound records must show none."""

import json

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import twinstrip
from helpers import check, verdict
from twinstrip import GroundMotion, InputError
from twinstrip.records.flaws import find_flaws

TIME = np.arange(6000) / 100
MANY = settings(max_examples=60, derandomize=True, deadline=None)
SEEDS = st.integers(0, 10**6)
FILLERS = [0, -(2**31), 2**31 - 1, -12345, 999999, -999999]


def quake(seed=0, size=1e5, noise=10.0, hertz=5.0):
    random = np.random.default_rng(seed)
    wave = signal.sosfilt(signal.butter(4, hertz, fs=100, output="sos"), random.normal(size=6000))
    wave *= np.exp(-(((TIME - 20) / 4) ** 2))
    return size * wave / np.abs(wave).max() + random.normal(0, noise, 6000)


def kinds(values, counts=True):
    return {flaw.kind: flaw for flaw in find_flaws(np.asarray(values, float), counts)}


def saved(counts, name="a.mseed"):
    obspy.Trace(np.round(counts).astype("i4"), {"delta": 0.01}).write(name, encoding="INT32")
    return name


@MANY
@given(
    seed=SEEDS,
    size=st.sampled_from([0, 3, 20, 100, 3000, 1e6]),
    noise=st.sampled_from([0, 0.2, 0.5, 1, 3, 50]),
    hertz=st.sampled_from([0.3, 2, 10, 40]),
    offset=st.sampled_from([0, 7, -12345, 20000]),
    repeats=st.sampled_from([1, 1, 4]),
)
def test_sound_records_show_no_flaw(seed, size, noise, hertz, offset, repeats):
    counts = np.round(quake(seed, size, noise, hertz) + offset).repeat(repeats)
    if np.ptp(counts):
        assert not kinds(counts)
    assert not kinds(np.pad((counts - offset) * 2.4e-6, 500), counts=False)


SINE = np.sin(2 * np.pi * TIME)
MADE_UP = {
    "step": 1.0 * (TIME > 20),
    "box": 1.0 * (abs(TIME - 20) < 1),
    "spike": 1.0 * (TIME == 20),
    "ramp": np.clip(TIME - 20, 0, 1),
    "trapezoids": np.clip(3 * signal.sawtooth(TIME, 0.5), -1, 1),
    "smooth plateau": np.pad(signal.windows.tukey(1000, 0.2), 500),
    "square": signal.square(TIME * 3),
    "noisy square": signal.square(TIME * 3) + quake(size=0, noise=0.003),
    "stairs": np.floor(TIME / 5) % 4,
    "sine": SINE,
    "slow sine": np.sin(TIME / 3),
    "six samples a cycle": np.sin(np.arange(6000) * np.pi / 3).round(9),
    "half sines": np.maximum(SINE, 0),
    "bursts": SINE * (TIME % 20 < 5),
    "two records": np.r_[quake(noise=1) / 1e5, np.zeros(900), quake(1, noise=1) / 1e5],
}


@pytest.mark.parametrize("name", MADE_UP)
@pytest.mark.parametrize("size", [1, -9999, 0.37])
def test_made_up_signals_show_no_flaw(name, size):
    assert not kinds(MADE_UP[name] * size, counts=False)
    assert not kinds((MADE_UP[name] * size).round(3), counts=False)
    if name not in ("bursts", "two records") and abs(size) > 1:
        assert not kinds((MADE_UP[name] * size).round())


@MANY
@given(
    seed=SEEDS,
    size=st.sampled_from([400, 1e4, 3e6]),
    share=st.floats(0.05, 0.6),
    hertz=st.sampled_from([1, 5, 30]),
    side=st.sampled_from([1, -1]),
    unit=st.sampled_from([1, 3.7e-7]),
)
def test_clipping_on_one_side_at_any_level(seed, size, share, hertz, side, unit):
    true = quake(seed, size, size / 1e3, hertz).round()
    limit = round(share * true.max())
    found = kinds(side * np.minimum(true, limit) * unit, counts=unit == 1)
    assert list(found) == ["clipping"]
    assert np.array_equal(found["clipping"].samples(), np.flatnonzero(true >= limit))


def test_clipping_of_a_sine_with_ripples_and_of_one_sample():
    assert "clipping" in kinds(SINE.clip(-0.7, 0.7), counts=False)
    assert "clipping" in kinds(quake().clip(-3e4, 3e4) + quake(1, 0, 100))
    assert "clipping" in kinds(
        np.minimum(quake(size=9e6, hertz=30), 2**23 - 1).round().clip(-(2**23))
    )


@MANY
@given(
    seed=SEEDS,
    filler=st.sampled_from(FILLERS),
    start=st.sampled_from([0, 300, 1020, 4000]),
    length=st.sampled_from([1, 2, 5, 50, 200, 2000]),
)
def test_a_filler_is_found_to_the_sample(seed, filler, start, length):
    counts = quake(seed, 1e3).round() + 20000
    counts[start : start + length] = filler
    found = kinds(counts)
    assert list(found) == ["filler"]
    assert found["filler"].spans.tolist() == [[start, start + length]]


@pytest.mark.parametrize("filler", [*FILLERS[1:], 1e20])
def test_sentinels_among_physical_values_and_nans(filler):
    values = quake() / 1e5
    values[[100, 103, 2000, 5999]], values[50] = filler, np.nan
    assert kinds(values, counts=False)["filler"].samples().tolist() == [100, 103, 2000, 5999]


@pytest.mark.parametrize("start", [1900, 4000, 5700])
@pytest.mark.parametrize("how", ["held", "zero", "line"])
def test_dead_stretches(start, how):
    counts = quake(size=2e3, noise=20).round()
    before, after = counts[start - 1], counts[min(start + 300, 5999)]
    filling = {"held": before, "zero": 0, "line": np.linspace(before, after, 300).round()}
    counts[start : start + 300] = filling[how]
    (found,) = kinds(counts).values()
    assert found.spans.ravel() == pytest.approx([start, start + 300], abs=32)


def test_a_filler_is_a_gap_and_counts_only_within_the_window():
    counts = quake(size=1e3) + 20000
    true = twinstrip.simulate("wood-anderson", saved(counts), unit="nm/s").results["peak_pen_m"]
    counts[4000:4050] = 0
    with pytest.raises(InputError, match=r"filler value 0 .* 50 samples.*\(40 s\).*--fill"):
        twinstrip.read_record(saved(counts), unit="nm/s")
    for way in ({"fill": True}, {"window": (0, 35)}):
        result = twinstrip.simulate("wood-anderson", "a.mseed", unit="nm/s", **way)
        assert result.results["peak_pen_m"] == pytest.approx(true, rel=0.01)
        assert verdict(result, "record_gaps") == "pass"


@pytest.mark.parametrize("missing", ["filler", "nan", "rows"])
def test_a_bridge_over_strong_motion_warns(missing):
    rows = np.c_[TIME, quake() / 1e5]
    rows[2000:2020, 1] = -12345 if missing == "filler" else np.nan
    rows = rows[~np.isnan(rows[:, 1])] if missing == "rows" else rows
    np.savetxt("a.csv", rows, delimiter=",", header="time (s),acc (m/s^2)", comments="")
    for window, expected in ((0, 50), "warn"), ((30, 50), None):
        motion = twinstrip.read_record("a.csv", fill=True, window=window)
        found = {c.name: c.status for c in twinstrip.response_spectrum(motion, [1]).checks}
        assert found.get("record_gaps") == expected


def test_what_rests_on_a_clipped_record_is_in_doubt(cli):
    name = saved(quake().clip(-3e4, 3e4))
    result = twinstrip.simulate("wood-anderson", name, unit="nm/s", distance="50 km")
    assert "clipped, so this is in doubt" in check(result, "pen_swing").message
    assert verdict(result, "usable_band") == verdict(result, "magnitude_distance") == "pass"
    assert any("is a lower bound" in note for note in result.notes)
    common = (name, "--unit", "nm/s", "--no-plots")
    assert "warn, record clipping" in cli("spectrum", *common, "--periods", "1").stdout
    assert "clipped at -30000 and 30000" in cli("inspect", *common).stdout
    (flaw,) = json.loads(cli("inspect", *common, "--json").stdout)["channels"][0]["flaws"]
    assert flaw["samples"] == np.sum(np.abs(quake().round()) >= 3e4)


def test_an_array_and_a_rotated_pair_are_screened_too():
    clipped = GroundMotion(quake().clip(-3e4, 3e4) / 1e5, 0.01)
    assert verdict(twinstrip.response_spectrum(clipped, [1]), "record_clipping") == "warn"
    pair = [
        obspy.Trace(counts.round().astype("i4"), {"delta": 0.01, "channel": code})
        for counts, code in ((quake(), "HHN"), (quake(1).clip(-3e4, 3e4), "HHE"))
    ]
    obspy.Stream(pair).write("pair.mseed")
    turned = twinstrip.read_record("pair.mseed", unit="nm/s", azimuth=30)
    assert verdict(twinstrip.response_spectrum(turned, [1]), "record_clipping") == "warn"


@MANY
@given(seed=SEEDS, value=st.sampled_from([123456, -88888888, 2**23 - 1]), count=st.integers(1, 9))
def test_a_spike_of_any_value_is_found(seed, value, count):
    counts = np.round(quake(seed))
    counts[500 : 500 + count] = value
    assert kinds(counts).keys() == {"spike"}
    assert kinds(counts)["spike"].spans.tolist() == [[500, 500 + count]]


@MANY
@given(seed=SEEDS, limits=st.sampled_from([(-3e4, 3e4), (-2e4, None), (None, 2e4)]))
def test_clipping_ahead_of_the_digitisers_noise_is_found(seed, limits):
    noise = np.random.default_rng(seed).normal(0, 10, 6000)
    assert "clipping" in kinds(np.round(np.clip(quake(seed), *limits) + noise))


@pytest.mark.parametrize("counts", [True, False])
@pytest.mark.parametrize("level", [0, 999, -9999, -12345])
def test_the_level_at_which_a_record_rests_is_no_filler(level, counts):
    values = np.full(6000, float(level))
    values[2000:2400] += np.round(5e4 * np.sin(np.arange(400) / 3 + 1))
    assert "filler" not in kinds(values, counts)


@pytest.mark.parametrize("level", [0, 999, 3000])
def test_a_sudden_event_without_noise_is_sound(level):
    ringing = (TIME > 20) * np.exp(-abs(TIME - 20)) * np.cos(40 * TIME)
    assert not kinds(np.round(level + 1e5 * ringing))


def test_a_filler_just_above_an_event_is_not_taken_for_clipping():
    counts = np.round(quake(size=6e4, hertz=10))
    counts[1980:2030] = 99999
    assert kinds(counts).keys() == {"filler"}


def test_miniseed_of_negative_counts_is_not_taken_for_text():
    counts = np.round(quake(size=50, noise=3)) - 12400
    motion = twinstrip.read_record(saved(counts), unit="m/s", detrend="mean")
    assert motion.values == pytest.approx(counts - counts.mean())
