"""Run a scenario over lists, ranges, records and tolerances."""

import hashlib
import itertools
import math
import re
import time
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from twinstrip import progress
from twinstrip.errors import InputError
from twinstrip.outcomes.outcome import Outcome
from twinstrip.studies.study import Study
from twinstrip.studies.sweep import code, journal, workers
from twinstrip.studies.sweep.cases import ONE_AT_A_TIME, Finished, Job, changes_for
from twinstrip.studies.sweep.findings import findings
from twinstrip.studies.sweep.table import Sweep, read_sweep

# A batch is this much work: little to lose at a kill, and much beside the cost of sending it.
_BATCH_SECONDS = 0.25
_LARGEST_BATCH = 200
# The keys that may name a file.
_FILE_KEY = re.compile(r"(.*\.)?(model|file|inventory|transverse|mandrel|compare|excitation|body)")


def sweep(study: Study, folder: Path | None, jobs: int | None, scheduler: str | None) -> Outcome:
    """Run the cases that the folder's journal does not hold yet, and sum them all up."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}.")
    # A worker forked while another thread's sweep holds a lock would wait for it for ever.
    with nullcontext() if scheduler else ONE_AT_A_TIME:
        return _sweep(study, folder, jobs, scheduler)


def _sweep(study: Study, folder: Path | None, jobs: int | None, scheduler: str | None) -> Outcome:
    plan = read_sweep(study.document, study.current)
    for axis in plan.axes:
        if axis.key in (*study.model_changes, *study.document.outside):
            raise study.error(f"sweep.{axis.key}", "is swept, so it cannot be set too. Drop one.")
    _read_files(study, plan)
    job = Job(study, plan)
    with journal.opened(folder, _fingerprint(study, plan)) as finished:
        done = finished.done(plan.size)
        count = resumed = sum(done)
        with progress.task(f"Sweeping {plan.size:,} cases") as report:

            def keep(batch: Finished) -> None:
                nonlocal count
                finished.add(batch)
                for number, _ in batch:
                    count, done[number] = count + 1 - done[number], 1
                report(count / plan.size)

            processes = jobs or workers.cores()
            size = _batch_size(job, done, keep, processes)

            def pending() -> workers.Batches:
                numbers = (number for number in range(plan.size) if not done[number])
                while batch := list(itertools.islice(numbers, size)):
                    yield batch

            job = replace(job, study=replace(study, shelf=study.shelf.packed()))
            if scheduler:
                from twinstrip.studies.sweep.cluster import run_on_cluster

                run_on_cluster(job, pending(), keep, scheduler)
            else:
                workers.run_locally(job, pending, keep, max(min(processes, plan.size - count), 1))
        finished.forget_others()
        if resumed:
            progress.announce(f"{resumed:,} of {plan.size:,} cases were already done.")
        return findings(study, plan, finished)


def _read_files(study: Study, plan: Sweep) -> None:
    """Put every file on the shelf, and refuse at once what no case could accept."""
    first = changes_for(plan, 0)
    naming = [axis for axis in plan.axes if axis.variable is None and _FILE_KEY.fullmatch(axis.key)]
    total = math.prod(map(len, naming))
    with progress.task("Reading the files") as report:
        for count, values in enumerate(itertools.product(*(axis.listed for axis in naming))):
            report(count / total)
            with suppress(InputError):
                study.scenario(
                    first | {axis.key: v for axis, v in zip(naming, values, strict=True)}
                )
    problems = []
    for number in {0, plan.size // 2, plan.size - 1}:
        try:
            study.scenario(changes_for(plan, number))
            return
        except InputError as error:
            problems.append(error)
    if len({str(problem) for problem in problems}) == 1 and "unknown key" in str(problems[0]):
        raise problems[0]


def _fingerprint(study: Study, plan: Sweep) -> str:
    """Of the scenario, every file that it reads, and the program's own code."""
    digest = hashlib.sha256(repr((study.document.data, study.model_changes, plan.axes)).encode())
    digest.update("\n".join(study.shelf.contents()).encode(errors="replace"))
    digest.update(code.digest().encode())
    return digest.hexdigest()[:32]


def _batch_size(job: Job, done: bytearray, keep: workers.Keep, processes: int) -> int:
    """Run two cases here. The first loads and compiles what all need, and the second is timed."""
    seconds = _BATCH_SECONDS
    for _ in range(2):
        if (number := done.find(0)) >= 0:
            start = time.perf_counter()
            batch = job.run([number])
            seconds = time.perf_counter() - start
            keep(batch)
    return max(
        1, min(int(_BATCH_SECONDS / seconds), _LARGEST_BATCH, done.count(0) // (4 * processes))
    )
