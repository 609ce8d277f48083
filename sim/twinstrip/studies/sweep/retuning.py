"""Parts that a model derives from a stated value, such as its spring from its period.

Varying another key then changes that part too, which does not happen to a real instrument.
"""

import math
from collections.abc import Iterator
from typing import Any

from twinstrip.errors import InputError
from twinstrip.files.models import Derived
from twinstrip.studies.study import Study
from twinstrip.studies.sweep.table import Sweep

_OF_THE_MODEL = ("model.", "set.")


def holding(study: Study, plan: Sweep, changes: dict[str, Any]) -> dict[str, Any]:
    """A case's changes, with the nominal parts in place of the stated values if the plan asks.

    The nominal model is the file's, with each tolerance at its mean. Only a change to a stated
    value itself moves it.
    """
    if not plan.hold_spring or not (parts := _derived(study, changes)):
        return changes
    means = {s.variable.key: s.variable.written(s.mean) for s in plan.scatters}
    kept = {
        key: value
        for key, value in changes.items()
        if not key.startswith(_OF_THE_MODEL) or any(_states(key, part) for part in parts)
    }
    held = dict(changes)
    for part in _derived(study, means | kept):
        if any(part.key == own.key for own in parts):
            held[f"model.{part.key}"] = f"{part.value:.17g} {part.unit}"
    # The key that is set last wins, and one that the scenario sets too keeps its early place.
    if any(_states(key, part) for key in changes for part in parts):
        for part in _derived(study, held):
            problem = f"cannot hold {part.name} while {part.key} is set too. Drop that setting."
            raise study.error("sweep.hold_spring", problem)
    return held


def retuning_notes(study: Study, plan: Sweep, case: dict[str, Any]) -> list[str]:
    """What the varied keys retune, found by changing one at a time in a case that could run."""
    models = next((axis.listed for axis in plan.axes if axis.key == "model"), ())
    causes: dict[tuple[str, str], dict[str, None]] = {}
    for base in [case | {"model": model} for model in models] or [case]:
        parts = _derived_if_valid(study, base)
        for key, value in _trials(plan) if parts else ():
            moved = {p.key: p.value for p in _derived_if_valid(study, base | {key: value})}
            for part in parts:
                same = math.isclose(moved.get(part.key, part.value), part.value, rel_tol=1e-9)
                if not same and not _states(key, part):
                    causes.setdefault((part.stated, part.name), {})[key] = None
    if not plan.hold_spring:
        return [
            f"The model states {stated}, so {name} is retuned in every case to keep it, whatever "
            f"the value of {', '.join(keys)}. To keep the nominal part instead, add "
            "hold_spring = true under [sweep]."
            for (stated, name), keys in causes.items()
        ]
    return [
        f"hold_spring keeps {name} that gives the nominal model its {stated}."
        for stated, name in causes
    ] or ["hold_spring changes nothing here, since no varied key retunes a spring."]


def _trials(plan: Sweep) -> Iterator[tuple[str, Any]]:
    for axis in (axis for axis in plan.axes if axis.key.startswith(_OF_THE_MODEL)):
        for index in range(0, len(axis), max(len(axis) // 8, 1)):
            yield axis.key, axis[index]
        yield axis.key, axis[len(axis) - 1]
    for scatter in plan.scatters:
        for side in (-1, 1):
            yield scatter.variable.key, scatter.variable.written(scatter.mean + side * scatter.sd)


def _states(key: str, part: Derived) -> bool:
    """Whether the key is the stated value, or a table that holds it."""
    return f"{part.stated}.".startswith(f"{key.partition('.')[2]}.")


def _derived(study: Study, changes: dict[str, Any]) -> tuple[Derived, ...]:
    model = study.scenario(changes).model
    return model.file.derived()


def _derived_if_valid(study: Study, changes: dict[str, Any]) -> tuple[Derived, ...]:
    try:
        return _derived(study, changes)
    except InputError:
        return ()
