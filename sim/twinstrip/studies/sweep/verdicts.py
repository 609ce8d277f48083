"""From the verdicts of each case's checks to the case's status, and the sweep's own checks."""

from collections.abc import Mapping, Set
from typing import Any

from twinstrip.outcomes.checks import NOT_JUDGED, Check, at_most
from twinstrip.studies.sweep.journal import Journal

STATUSES = ("pass", "warn", "fail", "error", NOT_JUDGED)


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
