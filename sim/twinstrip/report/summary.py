"""``summary.json``, and the rows that the terminal and the report show of it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from twinstrip.experiments.checks import SEVERITY, Check
from twinstrip.experiments.outcome import Outcome
from twinstrip.records.motion import SI_UNITS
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


def channel_rows(channels: list[dict[str, Any]]) -> list[tuple[str, ...]]:
    """What `inspect` found, under a heading. A question mark is what the file cannot say."""
    rows: list[tuple[str, ...]] = [
        ("channel", "quantity", "unit", "samples", "step", "peak", "start")
    ]
    for channel in channels:
        quantity, dt = channel["quantity"], channel["dt_s"]
        rows.append(
            (
                channel["name"],
                quantity or "?",
                channel["unit"] or ("counts" if quantity else "?"),
                str(channel["samples"]),
                show(dt, "s", 6) if dt else "?",
                show(channel["peak"], SI_UNITS[quantity])
                if quantity
                else f"{channel['peak_in_file']:.6g}",
                channel["start_time"] or "?",
            )
        )
    return rows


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
