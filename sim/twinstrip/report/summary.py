"""``summary.json``, and the rows that the terminal and the report show of it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from twinstrip.experiments.checks import SEVERITY, Check
from twinstrip.experiments.outcome import Outcome
from twinstrip.units import show, split_name
from twinstrip.version import FORMAT, __version__

_LABELS = {"pendulum_frequency": "pendulum frequency f*", "strip_frequency": "strip frequency f₀"}


def summary(outcome: Outcome) -> dict[str, Any]:
    """Plain data, exactly as it is after a trip through JSON."""
    data = {
        "format": FORMAT,
        "version": __version__,
        "title": outcome.title,
        "inputs": outcome.inputs,
        "results": outcome.results,
        "checks": [asdict(check) for check in outcome.checks],
        "notes": outcome.notes,
    }
    return json.loads(to_json(data))


def to_json(data: Any) -> str:
    return json.dumps(data, indent=2, allow_nan=False, default=str) + "\n"


def label(name: str) -> str:
    stem = split_name(name)[0].removesuffix("_share")
    model, dot, stem = stem.rpartition(".")
    return f"{model}{': ' * bool(dot)}{_LABELS.get(stem, stem.replace('_', ' '))}"


def result_rows(results: Mapping[str, float]) -> list[tuple[str, str]]:
    """Each result's label, and its value in a convenient unit."""
    return [(label(name), show(value, split_name(name)[1])) for name, value in results.items()]


def check_rows(checks: tuple[Check, ...]) -> list[tuple[str, str, str, str, str]]:
    """Status, label, value, limit and message, the worst first."""
    return [
        (
            check.status,
            check.name.replace("_", " "),
            show(check.value, check.unit),
            f"{'≤' if check.bound == 'max' else '≥'} {show(check.limit, check.unit)}",
            check.message,
        )
        for check in sorted(checks, key=lambda check: -SEVERITY[check.status])
    ]
