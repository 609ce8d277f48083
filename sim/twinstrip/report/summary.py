"""``summary.json``, and what the terminal and the report show of it: one sentence, and rows."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from twinstrip.outcomes.checks import NOT_JUDGED, VERDICTS, Check
from twinstrip.outcomes.outcome import Aside, Outcome
from twinstrip.units import show, split_name
from twinstrip.version import FORMAT, __version__

_LABELS = {"pendulum_frequency": "pendulum frequency f*", "strip_frequency": "strip frequency f₀"}
_ABOUT_A_KEY = {
    "_standard_error": "standard error",
    "_margin_95": "95% margin",
    ".influence": "influence",
}


def summary(outcome: Outcome) -> dict[str, Any]:
    """Plain data, exactly as it is after a trip through JSON."""
    data = {
        "format": FORMAT,
        "version": __version__,
        "title": outcome.title,
        "inputs": outcome.inputs,
        "results": outcome.results,
        "checks": [{k: v for k, v in vars(c).items() if k[0] != "_"} for c in outcome.checks],
        "notes": outcome.notes,
    }
    return json.loads(to_json(data))


def to_json(data: Any) -> str:
    return json.dumps(data, indent=2, allow_nan=False, default=str) + "\n"


def label(name: str) -> str:
    stem = split_name(name)[0]
    if stem.startswith(("model.", "excitation.")):
        for ending, words in _ABOUT_A_KEY.items():
            stem = stem.replace(ending, f", {words}")
        return stem
    model, dot, stem = stem.rpartition(".")
    return f"{model}{': ' * bool(dot)}{_LABELS.get(stem, stem.replace('_', ' '))}"


def result_rows(results: Mapping[str, float]) -> list[tuple[str, str]]:
    """Each result's label, and its value in a convenient unit."""
    return [(label(name), show(value, split_name(name)[1])) for name, value in results.items()]


def check_rows(checks: tuple[Check, ...]) -> list[tuple[str, str, str, str, str]]:
    """Verdict, label, value, limit and message, the worst first. One not judged has no value."""
    return [
        (
            check.verdict,
            check.name.replace("_", " "),
            show(check.value, check.unit) * check.judged,
            _limit(check) * check.judged,
            check.message,
        )
        for check in sorted(checks, key=lambda check: VERDICTS.index(check.verdict))
    ]


def _limit(check: Check) -> str:
    """A warning beside a limit that is met would look like a mistake."""
    doubt = ", but in doubt" * (check.status == "warn" and check.excess <= 0)
    return f"{'≤' if check.bound == 'max' else '≥'} {show(check.limit, check.unit)}{doubt}"


# A sentence names no more results, and no more checks of one verdict, than this.
_MOST_NAMED = 2
# The verb for one check, and for several.
_VERBS = {
    "fail": ("fails", "fail"),
    "warn": ("warns", "warn"),
    "pass": ("passes", "pass"),
    NOT_JUDGED: ("is not judged", "are not judged"),
}


CheckRow = tuple[str, str, str, str, str]


@dataclass(frozen=True)
class Rows:
    """An outcome as text, sorted into what comes first and what may be folded.

    A result is a label and a value, and a check a status, label, value, limit and message. What was
    not judged is a label and a reason. ``results`` has them all, the main ones too.
    """

    title: str
    answer: str
    tally: str
    main_results: list[tuple[str, str]]
    results: list[tuple[str, str]]
    objections: list[CheckRow]
    passes: list[CheckRow]
    unjudged: list[tuple[str, str]]
    notes: list[str]
    asides: list[str]


def rows(outcome: Outcome) -> Rows:
    checks = check_rows(outcome.checks)
    return Rows(
        title=outcome.title,
        answer=answer(outcome),
        tally=tally(outcome.checks),
        main_results=main_results(outcome),
        results=result_rows(outcome.results),
        objections=[row for row in checks if row[0] in ("fail", "warn")],
        passes=[row for row in checks if row[0] == "pass"],
        unjudged=[(row[1], row[4]) for row in checks if row[0] == NOT_JUDGED],
        notes=[note for note in outcome.notes if not isinstance(note, Aside)],
        asides=[note for note in outcome.notes if isinstance(note, Aside)],
    )


def main_results(outcome: Outcome) -> list[tuple[str, str]]:
    """The label, and the value with its unit, of each result that matters most."""
    results = outcome.leading()
    if model := outcome.first_model:
        results = {name if "." in name else f"{model}.{name}": v for name, v in results.items()}
    return result_rows(results)


def answer(outcome: Outcome) -> str:
    """One sentence: what was found, and how the checks came out."""
    named = (f"{name} is {value}" for name, value in main_results(outcome)[:_MOST_NAMED])
    found = outcome.finding or " and ".join(named)
    sentence = "; ".join(filter(None, (found, tally(outcome.checks)))) or "there are no results"
    # A key such as model.pen.offset keeps its spelling.
    is_key = "." in sentence.partition(" ")[0]
    return f"{sentence if is_key else sentence[0].upper() + sentence[1:]}."


def tally(checks: Sequence[Check]) -> str:
    """As "1 check fails (stress), 4 pass and 2 are not judged". Empty if there are none."""
    parts: list[str] = []
    for verdict, verbs in _VERBS.items():
        names = [check.name.replace("_", " ") for check in checks if check.verdict == verdict]
        if not names:
            continue
        several = len(names) > 1
        noun = "" if parts else f" check{'s' * several}"
        part = f"{len(names)}{noun} {verbs[several]}"
        if verdict in ("fail", "warn") and len(names) <= _MOST_NAMED:
            part += f" ({', '.join(names)})"
        parts.append(part)
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))
