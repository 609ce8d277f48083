"""The one mechanism under every study: change dotted keys, run, and read the named results."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from twinstrip.errors import BadValueError, InputError, suggest
from twinstrip.files.document import Document, get_key
from twinstrip.files.scenario import Scenario
from twinstrip.files.shelf import Shelf
from twinstrip.kinds import running
from twinstrip.kinds.scenarios import build_scenario, split_changes
from twinstrip.outcomes.checks import Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.studies.variables import Target
from twinstrip.units import show, split_name


@dataclass(frozen=True, eq=False)
class Study:
    """A scenario whose cases differ in some keys. Its shelf holds every file that they read."""

    document: Document
    model_changes: dict[str, Any]
    shelf: Shelf = field(default_factory=lambda: Shelf(keep_records=True))

    @classmethod
    def of(cls, document: Document, changes: Mapping[str, Any]) -> "Study":
        own, of_model = split_changes(changes)
        return cls(document.with_changes(own), of_model)

    def scenario(self, changes: Mapping[str, Any]) -> Scenario:
        own, of_model = split_changes(changes)
        # A case's paths come from the scenario file, so they are relative to it.
        document = self.document.with_changes(own, from_file=True)
        return build_scenario(document, self.model_changes | of_model, self.shelf)

    def run(self, changes: Mapping[str, Any]) -> Outcome:
        return running.run_case(self.scenario(changes))

    def current(self, key: str) -> Any:
        """A key's value before the study changes it, as its file gives it."""
        if key.startswith("model."):
            return get_key(self.scenario({}).model.document.data, key.removeprefix("model."))
        return get_key(self.document.data, key)

    def error(self, key: str, problem: str) -> InputError:
        return self.document.error([BadValueError(key, problem)])

    def require_result(self, key: str, name: str, known: Iterable[str]) -> None:
        if name not in (names := list(known)):
            raise self.error(key, f"there is no result '{name}'. {suggest(name, names)}")


def target_checks(targets: Iterable[Target], results: Mapping[str, float]) -> list[Check]:
    """A result that a case does not have misses its target."""
    checks = []
    for target in targets:
        value, unit = results.get(target.name), split_name(target.name)[1]
        remedy = "Widen the bounds, free another key, or relax it."
        if value is None:
            checks.append(
                at_least(f"target_{target.name}", 0, 1, "", f"There is no {target.name}.", remedy)
            )
        elif math.isfinite(target.low) or math.isfinite(target.high):
            too_low = value - target.low < target.high - value
            compare, limit = (at_least, target.low) if too_low else (at_most, target.high)
            checks.append(
                compare(
                    f"target_{target.name}",
                    value,
                    limit,
                    unit,
                    f"{target.name} is {show(value, unit)}.",
                    remedy,
                )
            )
        else:
            reason = f"{target.name} is {show(value, unit)}, but an aim of zero sets no limit."
            check = at_most(f"target_{target.name}", value, 0, unit, "", "")
            checks.append(check.unjudged(f"{reason} Give min and max to have it judged."))
    return checks
