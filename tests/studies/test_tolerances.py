import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, binomtest, norm

import twinstrip
from helpers import verdict, write
from twinstrip.studies.sweep.findings import estimate_yield

SCATTER = '"model.pendulum.magnification" = { tolerance = "3%" }\n'
THICKNESS = 'samples = 6\n"model.strips.thickness" = { tolerance = "10%" }\n'
HOLD = "hold_spring = true\n"


def sweep(lines, model="eri-1953", top=""):
    return twinstrip.sweep(write("s.toml", f'model = "{model}"\n{top}\n[sweep]\n{lines}'), jobs=1)


def interval(result):
    return result.results["yield_low_share"], result.results["yield_high_share"]


def column(result, name):
    return np.array(result.table("sweep")[name])


def covers(passing, samples, truth):
    found = estimate_yield(passing, np.zeros_like(passing), samples)
    return found.low <= truth <= found.high


@given(st.integers(10, 120), st.floats(0.001, 0.999))
def test_the_interval_covers_a_binomial_yield(samples, truth):
    counts = [k for k in range(samples + 1) if covers(np.arange(samples) < k, samples, truth)]
    coverage = binom.pmf(counts, samples, truth).sum()
    assert 0.92 < coverage < (0.99 if samples * truth * (1 - truth) > 5 else 1.001)


@given(st.integers(10, 100), st.lists(st.floats(-3, 3), min_size=2, max_size=8))
def test_the_interval_covers_the_yield_of_a_grid_that_shares_its_samples(samples, limits):
    draws = np.random.default_rng(0).standard_normal((200, samples))
    truth = norm.cdf(limits).mean()
    hits = [covers(np.greater.outer(limits, row).ravel(), samples, truth) for row in draws]
    assert np.mean(hits) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 200)


def test_a_grid_adds_no_samples():
    lines = f"samples = 25\n{SCATTER}targets.magnification = {{ min = 97.02, max = 98.98 }}\n"
    grid = sweep(f'{lines}"model.pendulum.damping" = [0.55, 0.6, 0.65, 0.7]', "eri-lever-1953")
    assert interval(grid) == pytest.approx(interval(sweep(lines, "eri-lever-1953")))
    truth = norm.cdf(1) - norm.cdf(-1)
    error = np.sqrt(truth * (1 - truth) / 25)
    assert grid.results["yield_error_share"] == pytest.approx(error, abs=0.015)


def test_twenty_of_twenty_is_not_certain():
    result = sweep(f"samples = 20\n{SCATTER}", "eri-lever-1953")
    assert result.results["yield_share"] == 1
    assert result.results["yield_error_share"] > 0.04
    assert interval(result) == pytest.approx(binomtest(20, 20).proportion_ci(), abs=0.03)
    assert any("No target" in note for note in result.notes)


def test_cases_that_cannot_run_widen_the_interval():
    result = sweep(f'samples = 20\n{SCATTER}"model.pendulum.damping" = [0.6, -1]', "eri-lever-1953")
    low, high = interval(result)
    assert low < result.results["yield_share"] == 0.5 < high == 1
    assert verdict(result, "cases_failing") == "not judged"


def period(thickness, nominal_period=1.0, mass=20):
    """Of eri-1953, from K = k + 2EI/(l D²) and M_e = M + I/D², with the nominal k."""
    strips = 2 * 3e9 * 0.002 / 12 / (0.014 * 0.001**2)
    stiffness = 20.3 * (2 * np.pi / nominal_period) ** 2 + strips * (thickness**3 - 0.0002**3)
    return 2 * np.pi * np.sqrt((mass + 0.3) / stiffness)


def test_a_stated_period_retunes_the_spring_and_the_note_says_how_to_hold_it():
    result = sweep(THICKNESS + '"model.pen.length" = { tolerance = "1%" }')
    assert column(result, "period_s") == pytest.approx(1)
    (note,) = (note for note in result.notes if "retuned" in note)
    assert all(word in note for word in ("pendulum.period", "strips.thickness", "hold_spring"))
    assert "pen.length" not in note


@pytest.mark.parametrize(
    ("lines", "top", "keys"),
    [
        ("", "", {}),
        ("", 'set."pendulum.frequency" = "2 Hz"', {"nominal_period": 0.5}),
        (
            'model.pendulum.period = ["1 s", "0.5 s"]',
            "",
            {"nominal_period": np.repeat([1, 0.5], 6)},
        ),
        ('model.pendulum.mass = ["10 kg", "40 kg"]', "", {"mass": np.repeat([10, 40], 6)}),
    ],
)
def test_a_held_spring_lets_the_period_move(lines, top, keys):
    result = sweep(THICKNESS + HOLD + lines, top=top)
    expected = period(column(result, "model.strips.thickness_m"), **keys)
    assert column(result, "period_s") == pytest.approx(expected)
    assert not any("retuned" in note for note in result.notes)


def test_a_stated_strip_frequency_retunes_the_modulus_unless_it_is_held():
    top = 'set."strips.frequency" = "40 Hz"'
    assert any("modulus is retuned" in note for note in sweep(THICKNESS, top=top).notes)
    held = sweep(THICKNESS + HOLD, top=top)
    ratio = column(held, "model.strips.thickness_m") / 0.0002
    assert column(held, "strip_frequency_hz") == pytest.approx(40 * ratio**1.5)


def test_nothing_is_said_to_be_retuned_where_nothing_is():
    top = 'set."pendulum.stiffness" = "200 N/m"'
    for result in (sweep(THICKNESS, top=top), sweep('model.pendulum.period = ["1 s", "2 s"]')):
        assert not any("retuned" in note for note in result.notes)
    with pytest.raises(twinstrip.InputError, match="cannot hold the main spring"):
        sweep(f'{THICKNESS}{HOLD}model.pendulum.period = ["1 s", "2 s"]', top=top)
