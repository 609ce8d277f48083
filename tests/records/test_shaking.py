"""Peak velocity, Arias intensity and duration, against eqsig and closed forms."""

import numpy as np
import pytest

from twinstrip import read_record
from twinstrip.records.inspection import MEASURES, inspect, measure
from twinstrip.records.options import ReadOptions

DT, RATE = 0.01, 4 * np.pi
TIME = np.arange(2001) * DT
WAVE = np.cos(RATE * TIME)
STEADY = [1 / RATE, np.pi / (2 * 9.80665) * 10, 18]


def test_against_eqsig():
    import eqsig

    motion = read_record("el-centro-1940.csv")
    theirs = eqsig.AccSignal(np.array(motion.values), motion.dt)
    peak, arias, duration = measure(motion.values, motion.dt, "acceleration", False)[0].values()
    assert peak == pytest.approx(theirs.pgv, rel=1e-9)
    # eqsig takes g as 9.81, and rounds both ends of the duration inwards to a sample.
    assert arias == pytest.approx(eqsig.im.calc_arias_intensity(theirs)[-1] * 9.81 / 9.80665)
    assert duration == pytest.approx(eqsig.im.calc_sig_dur(theirs), abs=2 * motion.dt)


@pytest.mark.parametrize(
    ("values", "quantity", "raw"),
    [
        (WAVE, "acceleration", False),
        (WAVE + 3, "acceleration", True),
        (np.sin(RATE * TIME) / RATE, "velocity", False),
        (np.sin(RATE * TIME) / RATE**2, "displacement", False),
    ],
)
def test_a_steady_wave(values, quantity, raw):
    if raw:
        values = values[:-1]
    assert list(measure(values, DT, quantity, raw)[0].values()) == pytest.approx(STEADY, rel=0.005)


def test_drift_offsets_and_noise_are_not_given_as_measures():
    found, notes = measure(WAVE + 0.005, DT, "acceleration", False)
    assert found["peak_velocity_m_s"] is None and "integration drift" in notes[0]
    assert found["duration_5_95_s"] == pytest.approx(18, rel=0.005)
    assert measure(WAVE + 0.5, DT, "acceleration", False)[0] == dict.fromkeys(MEASURES)
    noise = np.random.default_rng(0).normal(size=2000)
    assert measure(noise, DT, "displacement", False)[0] == dict.fromkeys(MEASURES)


@pytest.mark.parametrize("fault", ["uneven", "nan", "no unit"])
def test_imperfect_files(tmp_path, fault):
    time = TIME + (fault == "uneven") * 0.003 * np.sin(np.arange(2001))
    values = np.cos(RATE * time)
    values[500] = np.nan if fault == "nan" else values[500]
    header = "time (s),acc" + " (m/s2)" * (fault != "no unit")
    path = tmp_path / "a.csv"
    np.savetxt(path, np.column_stack([time, values]), delimiter=",", header=header, comments="")
    facts = inspect(path, ReadOptions())[1][0].facts
    expected = pytest.approx(STEADY, rel=0.02) if fault == "uneven" else [None] * 3
    assert [facts[key] for key in MEASURES] == expected
