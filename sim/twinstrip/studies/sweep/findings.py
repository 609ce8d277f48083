"""What a finished sweep shows: its table and verdicts, its yield, and the inputs that matter."""

import json
import math
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.stats import rankdata

from twinstrip.arrays import Array, Mask
from twinstrip.errors import InputError
from twinstrip.kinds.running import with_drawing
from twinstrip.outcomes.checks import NOT_JUDGED, Check, at_most
from twinstrip.outcomes.outcome import Outcome, View, ready
from twinstrip.studies.study import Study
from twinstrip.studies.sweep.cases import changes_for, holding, retuning_notes
from twinstrip.studies.sweep.journal import Journal
from twinstrip.studies.sweep.table import Axis, Sweep
from twinstrip.studies.views import Histogram, SweepAxis, SweepGrid, Yield
from twinstrip.units import show, split_name

_MOST_NOTES = 20

STATUSES = ("pass", "warn", "fail", "error", NOT_JUDGED)

_Z = 1.959964  # for 95%


def _inputs(plan: Sweep, number: int) -> dict[str, Any]:
    """A case's values by column: numbers in SI, and the rest as text."""
    changes = changes_for(plan, number)
    variables = {axis.key: axis.variable for axis in plan.axes}
    variables |= {scatter.variable.key: scatter.variable for scatter in plan.scatters}
    return {
        variable.column if variable else key: (variable.read if variable else _text)(changes[key])
        for key, variable in variables.items()
    }


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=str)


@dataclass(frozen=True, eq=False)
class CaseTable(View):
    """One row a case, read from the journal as it is written out."""

    plan: Sweep
    journal: Journal
    results: list[str]
    checks: list[str]
    judged: frozenset[str]

    def rows(self) -> Iterator[list[Any]]:
        verdicts = [f"check.{name}" for name in self.checks]
        yield ["case", *_inputs(self.plan, 0), *self.results, "status", *verdicts, "error"]
        for number, row in self.journal:
            yield [
                number + 1,
                *_inputs(self.plan, number).values(),
                *map(row.get("results", {}).get, self.results),
                case_status(row, self.judged),
                *map(row.get("checks", {}).get, self.checks),
                row.get("error"),
            ]


def findings(study: Study, plan: Sweep, journal: Journal) -> Outcome:
    names: dict[str, dict[str, None]] = {"results": {}, "checks": {}, "notes": {}}
    counts, judged = dict.fromkeys(STATUSES, 0), judged_somewhere(journal)
    values = np.full(plan.size, np.nan)
    failing, undecided = np.zeros((2, plan.size), dtype=bool)
    shown, reason, working = plan.plot or _first_that_varies(journal), "", 0
    for number, row in journal:
        status = case_status(row, judged)
        failing[number], undecided[number] = status == "fail", status in ("error", NOT_JUDGED)
        counts[status] += 1
        reason = reason or row.get("error", "")
        if status != "error":
            working = working or number
            values[number] = row["results"].get(shown, np.nan)
            for kind, seen in names.items():
                if kind != "notes" or len(seen) <= _MOST_NOTES:
                    seen.update(dict.fromkeys(row[kind]))
    if counts["error"] == plan.size:
        raise InputError(f"No case could run. The first says: {reason}")
    study.require_result("sweep.plot", shown, names["results"])
    for target in plan.targets:
        study.require_result(f"sweep.targets.{target.name}", target.name, names["results"])
    results: dict[str, float] = {"cases": plan.size} | {
        f"cases_{status.replace(' ', '_')}": count for status, count in counts.items()
    }
    summary: dict[str, Any] = {"lowest": np.nanmin, "mean": np.nanmean, "highest": np.nanmax}
    figure = _figure(plan, shown, values, failing, undecided)
    table = CaseTable(plan, journal, list(names["results"]), list(names["checks"]), judged)
    case = changes_for(plan, working)
    notes = retuning_notes(study, plan, case)
    if never := [name for name in names["checks"] if name not in judged]:
        notes.append(f"Not judged in any case, so no status covers them: {', '.join(never)}.")
    scenario = study.scenario(holding(study, plan, case))
    outcome = Outcome(
        results=results | {f"{word}.{shown}": float(of(values)) for word, of in summary.items()},
        checks=sweep_checks(counts, reason, judged),
        views={"sweep": ready(figure), "sweep.csv": ready(table)},
        notes=(*notes, *_few(list(names["notes"]))),
        title=study.document.data.get("title", study.document.name),
        inputs=scenario.inputs() | _origins(study),
        headline=("yield_*", "lowest.*", "mean.*", "highest.*", "*.influence"),
        finding=_finding(shown, values, counts),
    )
    outcome = with_drawing(outcome, scenario.model)
    return outcome + _tolerances(plan, figure) if isinstance(figure, Histogram) else outcome


def _finding(shown: str, values: Array, counts: dict[str, int]) -> str:
    words = {"error": "could not run"}
    parts = (f"{count:,} {words.get(status, status)}" for status, count in counts.items() if count)
    stem, unit = split_name(shown)
    low, high = (show(float(end(values)), unit) for end in (np.nanmin, np.nanmax))
    cases = f"{len(values):,} cases ({', '.join(parts)})"
    return f"over {cases}, {stem.replace('_', ' ')} runs from {low} to {high}"


def _tolerances(plan: Sweep, spread: Histogram) -> Outcome:
    estimate, notes = spread.estimate, []
    if spread.undecided.all():
        notes.append("The yield says nothing, since no case was judged.")
    elif count := int(spread.undecided.sum()):
        notes.append(
            f"{count:,} cases could not be run or judged. The yield and the low end of its "
            "interval count them as failing, and the high end as passing."
        )
    if not plan.targets and not spread.failing.any():
        notes.append(
            "No target limits a result, and a warning does not lower the yield, so it does not "
            "show that the tolerances are tight enough. Add limits under sweep.targets."
        )
    results = {
        "yield_share": estimate.share,
        "yield_error_share": estimate.error,
        "yield_low_share": estimate.low,
        "yield_high_share": estimate.high,
    }
    influence = {f"{key}.influence": value for key, value in spread.influence.items()}
    return Outcome(results | influence, notes=tuple(notes))


def _first_that_varies(journal: Journal) -> str:
    """The result to draw when none is named. An input that is merely repeated says nothing."""
    rows = (row["results"] for _, row in journal if "results" in row)
    first: dict[str, float] = next(rows, {})
    varied: set[str] = set()
    for row in rows:
        varied |= {k for k, v in first.items() if not math.isclose(v, row.get(k, v), rel_tol=1e-9)}
        if next(iter(first)) in varied:
            break
    return min(first, key=lambda name: name not in varied, default="")


def _few(notes: list[str]) -> tuple[str, ...]:
    more = ["Other cases have more notes like these."] if len(notes) > _MOST_NOTES else []
    return (*notes[: 3 if more else _MOST_NOTES], *more)


def _origins(study: Study) -> dict[str, Any]:
    sources = (value for key, value in study.shelf.kept.items() if key[0] == "source")
    checksums = {s.name: s.sha256 for s in sources if not isinstance(s, InputError)}
    return {"sweep": study.document.data["sweep"], "sha256": checksums}


def _figure(plan: Sweep, name: str, values: Array, failing: Mask, undecided: Mask) -> View:
    if not plan.scatters:
        axes, shape = tuple(map(_axis, plan.axes)), plan.shape[:-1]
        return SweepGrid(
            axes, name, values.reshape(shape), failing.reshape(shape), undecided.reshape(shape)
        )
    # Rank correlations within each point of the grid, where only the tolerances differ.
    ranks = rankdata(values.reshape(-1, plan.samples), axis=1, nan_policy="omit").ravel()
    known, influence = np.isfinite(ranks), {}
    for scatter in plan.scatters:
        key = scatter.variable.key
        draws = np.fromiter(
            (scatter.variable.read(changes_for(plan, i)[key]) for i in range(plan.samples)), float
        )
        drawn = np.resize(rankdata(draws), plan.size)[known]
        varies = np.ptp(ranks[known]) > 0 and np.nanmax(values) - np.nanmin(
            values
        ) > 1e-12 * np.nanmax(np.abs(values))
        influence[key] = float(np.corrcoef(drawn, ranks[known])[0, 1]) if varies else 0.0
    ordered = dict(sorted(influence.items(), key=lambda item: -abs(item[1])))
    estimate = estimate_yield(~failing & ~undecided, undecided, plan.samples)
    return Histogram(name, values, failing, undecided, estimate, ordered)


def _axis(axis: Axis) -> SweepAxis:
    given = [axis[i] for i in range(len(axis))]
    if axis.variable is None:
        return SweepAxis(
            axis.key, np.arange(len(given), dtype=float), labels=list(map(_text, given))
        )
    numbers = np.array(list(map(axis.variable.read, given))) / axis.variable.factor
    return SweepAxis(
        axis.key, numbers, axis.variable.unit, logarithmic=bool(axis.span and axis.span[3])
    )


def judged_somewhere(journal: Journal) -> frozenset[str]:
    verdicts = (pair for _, row in journal for pair in row.get("checks", {}).items())
    return frozenset(name for name, verdict in verdicts if verdict != NOT_JUDGED)


def case_status(row: dict[str, Any], judged: Set[str]) -> str:
    """A case is not judged if none of its checks is, or one is not that other cases could tell."""
    if "error" in row:
        return "error"
    asked = judged - set(row.get("waived", ()))
    verdicts = {verdict for name, verdict in row["checks"].items() if name in asked}
    return next((v for v in ("fail", NOT_JUDGED, "warn", "pass") if v in verdicts), NOT_JUDGED)


def sweep_checks(
    counts: Mapping[str, int], first_error: str, judged: Set[str]
) -> tuple[Check, ...]:
    errors, failures = counts["error"], counts["fail"]
    fact, remedy = f"{errors} cases could not run.", f"The first says: {first_error}"
    not_run = at_most("cases_not_run", errors, 0, "", fact, remedy, "warn")
    fact = f"{failures} cases fail a check."
    failing = at_most("cases_failing", failures, 0, "", fact, "sweep.csv says which.")
    if not judged:
        failing = failing.unjudged("No check or target could fail. Add limits under sweep.targets.")
    elif not failures and (undecided := errors + counts[NOT_JUDGED]):
        failing = failing.unjudged(
            f"No case is known to fail, but {undecided} could not be run or judged. "
            "sweep.csv says which."
        )
    return not_run, failing


def estimate_yield(passing: Mask, undecided: Mask, samples: int) -> Yield:
    """The sample's number changes fastest along the masks.

    An undecided case is no pass, but it might have been one, so the upper end counts it.
    """
    centre, error = _centre_and_error(passing, samples)
    best, best_error = _centre_and_error(passing | undecided, samples)
    low, high = max(centre - _Z * error, 0.0), min(best + _Z * best_error, 1.0)
    return Yield(float(passing.mean()), error, low, high, samples)


def _centre_and_error(passing: Mask, samples: int) -> tuple[float, float]:
    """The Agresti-Coull interval, with each sample's share of the grid in place of its 0 or 1.

    The points of a grid share their samples, so only the samples are independent. Adding z²/2
    that pass and z²/2 that fail keeps the error from vanishing when all of them agree.
    """
    shares = np.append(passing.reshape(-1, samples).mean(axis=0), [0.0, 1.0])
    weights = np.append(np.ones(samples), [_Z**2 / 2] * 2)
    centre = float(np.average(shares, weights=weights))
    return centre, math.sqrt(np.average((shares - centre) ** 2, weights=weights) / weights.sum())
