import json
import re
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from twinstrip.outcomes.checks import Check
from twinstrip.outcomes.comparison import combine
from twinstrip.outcomes.outcome import Aside, Outcome
from twinstrip.report.page import page
from twinstrip.report.summary import answer, check_rows, main_results, rows


def check(verdict, name="stress"):
    if verdict == "not judged":
        return Check(name, "pass", 1, 2, "").unjudged("No speed is given.")
    return Check(name, verdict, 1, 2, f"It may {verdict}.")


def test_the_sentence_names_the_chief_results_and_what_failed():
    outcome = Outcome(
        {"mass_kg": 2, "period_s": 3, "peak_pen_m": 0.004},
        (check("pass"), check("fail", "pen_swing"), check("not judged")),
        headline=("peak_*", "absent", "period_s"),
    )
    assert main_results(outcome) == [("peak pen", "4 mm"), ("period", "3 s")]
    assert answer(outcome) == (
        "Peak pen is 4 mm and period is 3 s; "
        "1 check fails (pen swing), 1 passes and 1 is not judged."
    )
    assert answer(Outcome()) == "There are no results."


@settings(max_examples=30, derandomize=True)
@given(st.lists(st.sampled_from(["pass", "warn", "fail", "not judged"]), max_size=12))
def test_every_check_is_counted_once_under_its_own_verdict(verdicts):
    shown = rows(Outcome(checks=tuple(map(check, verdicts))))
    said = re.findall(r"(\d+) (?:checks? )?(?:is |are )?(pass|warn|fail|not judged)", shown.answer)
    assert {word: int(n) for n, word in said} == {v: verdicts.count(v) for v in verdicts}
    assert len(shown.passes) == verdicts.count("pass")
    assert len(shown.objections) == verdicts.count("warn") + verdicts.count("fail")


def test_a_comparison_shows_each_model_by_name_and_no_modes():
    a, b = (Outcome({"mode_1_hz": 5, "peak_pen_m": peak}) for peak in (0.002, 0.001))
    outcome = combine("a", a, {"b": b}, ("peak_pen_m",))
    assert main_results(outcome) == [("a: peak pen", "2 mm"), ("b: peak pen", "1 mm")]
    assert answer(outcome) == "Among 2 models, peak pen runs from 1 mm (b) to 2 mm (a)."


def test_the_page_folds_passes_but_no_warning_or_change_to_the_data(tmp_path):
    pictures = [(tmp_path / f"{name}.png", name) for name in ("model", "trace", "bode")]
    for path, _ in pictures:
        path.write_bytes(b"")
    outcome = Outcome(
        checks=tuple(map(check, ("pass", "warn", "not judged"))),
        notes=("It was scaled.", Aside("An index is a number.")),
    )
    whole = page(outcome, pictures, [])
    unfolded = re.sub(r"(?s)</summary>.*?</details>", "", whole)
    for text in ("It may warn.", "It was scaled.", "1 not judged"):
        assert text in unfolded
    for text in ("It may pass.", "An index", "No speed"):
        assert text in whole
        assert text not in unfolded
    assert re.findall(r'alt="(\w+)"', whole) == ["trace", "model", "bode"]


def test_the_terminal_is_short_and_all_prints_everything(cli):
    short = cli("describe", "scanner-mirror").stdout
    assert len(short.splitlines()) <= 24
    assert "critical speed 1" in short
    assert "critical speed 2" not in short
    assert "fail, flatness" in short
    assert "not judged" in short
    whole = cli("describe", "scanner-mirror", "--all").stdout
    summary = json.loads(cli("describe", "scanner-mirror", "--json").stdout)
    listed = [line for line in whole.splitlines() if line.startswith("  ")]
    assert len(listed) == len(summary["results"]) + len(summary["checks"])
    assert not Path("outputs").exists()


def test_a_warning_within_its_limit_says_that_it_is_in_doubt():
    met, missed = check("pass"), Check("stress", "warn", 3, 2, "")
    limits = [check_rows((each,))[0][3] for each in (met, met.doubted("Out of range."), missed)]
    assert limits == ["≤ 2", "≤ 2, but in doubt", "≤ 2"]
