"""A sweep's cases, each known by its number alone."""

import json
import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.errors import TwinstripError
from twinstrip.outcomes.checks import Waiver
from twinstrip.solvers.threads import one_thread
from twinstrip.studies.study import Study, target_checks
from twinstrip.studies.sweep.retuning import holding
from twinstrip.studies.sweep.table import Sweep

_DRAWS_AT_ONCE = 1024
# Cases gain nothing from threads, and some libraries under them are not safe with threads.
# A forked worker goes on as the thread that forked it, and so may enter again.
ONE_AT_A_TIME = threading.RLock()

Finished = list[tuple[int, str]]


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
