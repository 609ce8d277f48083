"""Removing a response keeps the signal, or a check says that it did not."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.core import inventory as parts

import twinstrip
from helpers import check, misfit, verdict
from station_samples import (
    BURST,
    FEW,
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


def burst(hertz, at, width=2.0, time=TIME):
    return np.sin(2 * np.pi * hertz * (time - at)) * np.exp(-(((time - at) / width) ** 2))


def through(ground, **roots):
    gain = shape(np.fft.rfftfreq(len(ground), 0.01), **roots)
    return np.fft.irfft(np.fft.rfft(ground) * gain)


def judged(motion):
    return twinstrip.response_spectrum(motion, [1], 0.05)


def read(counts, channel, **options):
    inventory(channel).write("a.xml", "STATIONXML")
    return twinstrip.read_record(saved("a.mseed", trace(counts)), inventory="a.xml", **options)


@FEW
@given(corner=st.sampled_from([1 / 120, 1, 4.5]), at=st.floats(0, 600), hertz=st.floats(4, 20))
def test_an_event_anywhere_in_a_record_keeps_its_size(corner, at, hertz):
    ground = burst(hertz, at, time=np.arange(-2000, 62000) / 100)
    counts = through(ground, **geophone(corner))[2000:-2000]
    motion = corrected(counts, entry(1, "M/S", at=20, **geophone(corner)))
    assert misfit(motion.values, ground[2000:-2000]) < 0.02
    assert {c.status for c in judged(motion).checks} == {"pass"}


def test_an_event_just_below_a_geophones_corner_passes():
    ground = burst(2, 20)
    motion = corrected(through(ground, **geophone(4.5)), entry(1, "M/S", at=20, **geophone(4.5)))
    assert misfit(motion.values, ground) < 0.02
    assert {c.status for c in judged(motion).checks} == {"pass"}


@pytest.mark.parametrize("hertz", [0.7, 1.2, 44, 48])
@pytest.mark.parametrize("width", [2, 1e9])
def test_what_the_pre_filter_takes_out_warns(hertz, width):
    counts = through(burst(hertz, 20, width), **geophone(4.5))
    motion = corrected(counts, entry(1, "M/S", at=20, **geophone(4.5)))
    assert verdict(judged(motion), "signal_removed") == "warn"


@pytest.mark.parametrize("corner", [1 / 120, 1, 4.5])
def test_noise_and_drift_that_it_takes_out_do_not(corner):
    noise = np.random.default_rng(2).normal(0, 0.01, 4000) + TIME / 400
    counts = through(BURST, **geophone(corner)) + noise
    motion = corrected(counts, entry(1, "M/S", at=20, **geophone(corner)))
    assert verdict(judged(motion), "signal_removed") == "pass"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        *[({"taper": 0.0}, "pass"), ({"taper": 0.02}, "pass"), ({"taper": 0.3}, "warn")],
        *[({"window": (1, 9)}, "pass"), ({"window": (9, 30)}, "warn")],
        *[({"bandpass": (1, 20)}, "pass"), ({"bandpass": (10, 20)}, "warn")],
        ({"pre_filter": (8, 10, 30, 40)}, "warn"),
    ],
)
def test_what_the_user_asks_for_is_judged_too(options, expected):
    motion = read(burst(6, 4, 1), entry(), **options)
    assert verdict(judged(motion), "signal_removed") == expected
    assert (motion.peak > 0.9) == (expected == "pass")


def test_a_run_that_ends_before_the_strong_motion_warns():
    result = twinstrip.simulate("wood-anderson", GroundMotion(BURST, 0.01), set={"duration": "9 s"})
    assert verdict(result, "signal_removed") == "warn"


@pytest.mark.parametrize("gain_stage", [False, True])
def test_a_sensitivity_alone_is_not_sure(gain_stage):
    channel = entry(5, "M/S")
    stage = parts.ResponseStage(1, 5, 1, "M/S", "COUNTS")
    channel.response.response_stages = [stage] * gain_stage
    motion = corrected(5 * BURST, channel)
    assert misfit(motion.values, BURST) < 1e-5
    assert "no poles or zeros" in check(judged(motion), "response_removal").message


@pytest.mark.parametrize("factor", [1e-3, 40])
def test_stages_that_disagree_with_the_sensitivity(factor):
    channel = entry(factor, "M/S", at=20, **geophone(1))
    channel.response.instrument_sensitivity.value /= factor
    counts = through(BURST, **geophone(1))
    for gain, size in (None, 1), ("sensitivity", 1), ("stages", 1 / factor):
        motion = read(counts, channel, gain=gain)
        assert misfit(motion.values, size * BURST) < 1e-3
        assert verdict(judged(motion), "response_removal") == "warn"
    chosen = GroundMotion.from_obspy(trace(counts), inventory=inventory(channel), gain="stages")
    assert misfit(chosen.values, BURST / factor) < 1e-3


@pytest.mark.parametrize("negative", ["A0", "A0 elsewhere", "sensitivity", "gain and sensitivity"])
def test_a_negative_sign_is_kept_or_noted(negative):
    channel = entry(1, "M/S", at=20, **geophone(1))
    stage = channel.response.response_stages[0]
    stage.normalization_factor *= -1 if "A0" in negative else 1
    stage.normalization_frequency = 21 if "elsewhere" in negative else 20
    stage.stage_gain *= -1 if "gain" in negative else 1
    channel.response.instrument_sensitivity.value *= -1 if "sensitivity" in negative else 1
    motion = corrected(-through(BURST, **geophone(1)), channel)
    dropped = any("was dropped" in note for note in motion.notes)
    assert misfit(motion.values, -BURST if dropped else BURST) < 1e-3


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("kind", "scale"), [("RADIANS/SECOND", 2 * np.pi), ("HERTZ", 1)])
def test_an_analogue_stage_given_by_coefficients(kind, scale, sign):
    pole = {"zeros": [], "poles": [-2 * np.pi * 9]}
    channel, gain = entry(), 1 / abs(1 + 1j / 9)
    stage = parts.CoefficientsTypeResponseStage(
        *(2, gain, 1.0, "COUNTS", "COUNTS", f"ANALOG ({kind})"),
        numerator=[sign],
        denominator=[1, 1 / (9 * scale)],
    )
    channel.response.response_stages.append(stage)
    channel.response.instrument_sensitivity.value = gain
    counts = sign * 2 * np.pi * 9 * through(BURST, **pole)
    assert misfit(corrected(counts, channel).values, BURST) < 1e-5


def test_a_curved_polynomial_is_named_as_unsupported():
    channel = entry()
    stage = parts.PolynomialResponseStage(2, 1, 1, "V", "COUNTS", 0, 50, 0, 1, 0, [0, 1, 2])
    channel.response.response_stages.append(stage)
    with pytest.raises(InputError, match=r"stage 2 is a polynomial.*not supported"):
        corrected(BURST, channel)
