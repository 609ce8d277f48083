"""``summary.json``, and the rows that the terminal and the report show of it."""

import json
from collections.abc import Mapping
from typing import Any

from twinstrip.outcomes.checks import VERDICTS, Check
from twinstrip.outcomes.outcome import Outcome
from twinstrip.records.quantities import SI_UNITS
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


def shaking_rows(channels: list[dict[str, Any]]) -> list[tuple[str, ...]]:
    """The measures of the channels whose quantity is known. Notes explain a question mark."""
    units = {"peak_velocity_m_s": "m/s", "arias_intensity_m_s": "m/s", "duration_5_95_s": "s"}
    rows = [
        (c["name"], *("?" if c[key] is None else show(c[key], u, 3) for key, u in units.items()))
        for c in channels
        if c["quantity"]
    ]
    heading = ("channel", "peak velocity", "Arias intensity", "5–95% duration")
    return [heading, *rows] if rows else []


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
