"""Sweeps and designs of a pendulum whose checks are replaced by ones with known verdicts."""

import pytest

import twinstrip
from helpers import check, verdict, write
from twinstrip.outcomes.checks import Waiver, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.studies.study import Study

KEY = "model.pendulum.magnification"
DESIGN = f'[design]\nmaximize = "magnification"\nfree."{KEY}" = [10, 100]\n'


@pytest.fixture
def study(monkeypatch):
    """Each check is given its limit, and the magnification above which it is not judged."""

    def prepare(lines, reason="It cannot tell.", **checks):
        def run(self, changes):
            value, made = changes[KEY], []
            for name, (limit, reach) in checks.items():
                found = at_most(name, value, limit, "", "", "")
                made.append(found if value <= reach else found.unjudged(reason))
            return Outcome({"magnification": value}, tuple(made))

        monkeypatch.setattr(Study, "run", run)
        return write("s.toml", f'model = "eri-lever-1953"\n{lines}')

    return prepare


@pytest.mark.parametrize("more", ["", "model.pendulum.damping = { from = 0.1, to = 1, count = 7 }"])
def test_a_sweep_never_counts_it_as_a_pass(study, more):
    lines = f'[sweep]\n{more}\n"{KEY}" = [10, 20, 30, 40, 60, 80, 90]'
    result = twinstrip.sweep(study(lines, stress=(50, 70), never=(0, 0), easy=(99, 99)), jobs=1)
    table = result.table("sweep")
    expected = ["pass"] * 4 + ["fail"] + ["not judged"] * 2
    assert table["status"][:7] == table["check.stress"][:7] == expected
    assert set(table["check.never"]) == {"not judged"}
    assert result.results["cases_not_judged"] * 2 == result.results["cases_pass"]
    assert any(note.endswith(": never.") for note in result.notes)
    result.save("o")


@pytest.mark.parametrize("reach", [0, 98])
def test_a_yield_never_counts_it_as_a_pass(study, reach):
    lines = f'[sweep]\nsamples = 30\n"{KEY}" = {{ tolerance = 3 }}'
    result = twinstrip.sweep(study(lines, stress=(200, reach)), jobs=1)
    judged = sum(value <= reach for value in result.table("sweep")[KEY])
    assert result.results["yield_share"] == pytest.approx(judged / 30)
    assert result.results["yield_high_share"] == 1
    assert verdict(result, "cases_failing") == "not judged"


@pytest.mark.parametrize("reach", [50.5, 70, 99])
def test_a_design_does_not_escape_a_check_by_leaving_it_unjudged(study, reach):
    result = twinstrip.design(study(DESIGN + "targets.magnification.min = 20", stress=(50, reach)))
    assert result.results[KEY] == pytest.approx(50, rel=1e-4)
    assert verdict(result, "stress") == verdict(result, "design") == "pass"


def test_a_design_may_lie_where_a_check_asks_nothing(study):
    lines = DESIGN.replace('maximize = "magnification"', "targets.magnification = 90")
    result = twinstrip.design(study(lines, Waiver("It needs none."), margin=(50, 70)))
    assert result.results[KEY] == pytest.approx(90, rel=1e-4)
    assert verdict(result, "design") == "pass"


def test_a_case_passes_where_a_check_asks_nothing(study):
    path = study(f'[sweep]\n"{KEY}" = [10, 60, 90]', Waiver("None."), a=(50, 70), b=(99, 99))
    assert twinstrip.sweep(path, jobs=1).table("sweep")["status"] == ["pass", "fail", "pass"]


def test_a_design_is_not_blocked_by_a_check_that_is_never_judged(study):
    result = twinstrip.design(study(DESIGN, stress=(50, 100), never=(0, 0)))
    assert verdict(result, "design") == "pass"
    assert check(result, "design").message.endswith("Not judged: never.")


def test_a_design_that_nothing_could_fail_is_not_judged(study):
    result = twinstrip.design(study(DESIGN + "targets.magnification = 0", never=(0, 0)))
    assert verdict(result, "design") == verdict(result, "target_magnification") == "not judged"


def test_a_target_that_nothing_could_meet_is_refused(study):
    with pytest.raises(twinstrip.InputError, match="min is above its max"):
        twinstrip.design(study(DESIGN + "targets.magnification = { min = 2, max = 1 }"))
