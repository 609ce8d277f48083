"""A sweep's cases, each known by its number alone.

A model may derive a part from a stated value, such as its spring from its period. Varying another
key then changes that part too, which does not happen to a real instrument.
"""

import json
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.errors import InputError, TwinstripError
from twinstrip.files.models import Derived
from twinstrip.outcomes.checks import Waiver
from twinstrip.solvers.threads import one_thread
from twinstrip.studies.study import Study, target_checks
from twinstrip.studies.sweep.table import Sweep

_DRAWS_AT_ONCE = 1024
# Cases gain nothing from threads, and some libraries under them are not safe with threads.
# A forked worker goes on as the thread that forked it, and so may enter again.
ONE_AT_A_TIME = threading.RLock()

Finished = list[tuple[int, str]]

_OF_THE_MODEL = ("model.", "set.")


@lru_cache(maxsize=256)
def _draws(seed: int, key: str, block: int, uniform: bool) -> Array:
    """Of mean 0 and standard deviation 1. They depend on no other key, and on no worker."""
    random = np.random.default_rng([seed, block, *key.encode()])
    if uniform:
        return random.uniform(-math.sqrt(3), math.sqrt(3), _DRAWS_AT_ONCE)
    return random.standard_normal(_DRAWS_AT_ONCE)


def changes_for(sweep: Sweep, number: int) -> dict[str, Any]:
    """The first key changes slowest. Every point of a grid gets the same random samples."""
    *places, sample = map(int, np.unravel_index(number, sweep.shape))
    changes = {axis.key: axis[place] for axis, place in zip(sweep.axes, places, strict=True)}
    block, offset = divmod(sample, _DRAWS_AT_ONCE)
    for scatter in sweep.scatters:
        draw = _draws(sweep.seed, scatter.variable.key, block, scatter.uniform)[offset]
        changes[scatter.variable.key] = scatter.variable.written(scatter.mean + scatter.sd * draw)
    return changes


@dataclass(frozen=True, eq=False)
class Job:
    """All that a worker needs."""

    study: Study
    sweep: Sweep

    def run(self, numbers: Sequence[int]) -> Finished:
        """Each case's number, and its results and verdicts or its error as JSON."""
        with ONE_AT_A_TIME, progress.shown_by(), one_thread():
            return [(number, json.dumps(self._case(number))) for number in numbers]

    def _case(self, number: int) -> dict[str, Any]:
        try:
            outcome = self.study.run(
                holding(self.study, self.sweep, changes_for(self.sweep, number))
            )
        except TwinstripError as error:
            return {"error": " ".join(str(error).split())}
        except Exception as error:  # one strange case must not end a long sweep
            return {"error": f"unexpected {type(error).__name__}: {error}"}
        checks = (*outcome.checks, *target_checks(self.sweep.targets, outcome.results))
        verdicts = {check.name: check.verdict for check in checks}
        waived = [check.name for check in outcome.checks if isinstance(check.message, Waiver)]
        return {
            "results": outcome.results,
            "checks": verdicts,
            "waived": waived,
            "notes": outcome.notes,
        }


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
    return study.scenario(changes).model.file.derived()


def _derived_if_valid(study: Study, changes: dict[str, Any]) -> tuple[Derived, ...]:
    try:
        return _derived(study, changes)
    except InputError:
        return ()
