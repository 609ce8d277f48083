"""Batches of cases on this machine's cores, or on any executor."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from itertools import islice
from typing import Any

from twinstrip.errors import TwinstripError
from twinstrip.studies.sweep.cases import Finished, Job

Batches = Iterator[Sequence[int]]
Keep = Callable[[Finished], None]

_RESTARTS = 3
_jobs: list[Job] = []


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def drain(
    submit: Callable[[Sequence[int]], Future[Finished]],
    batches: Batches,
    keep: Keep,
    width: Callable[[], int],
) -> None:
    """Keep a few batches in flight for each worker, so that memory does not grow with the sweep."""
    flying: set[Future[Finished]] = set()
    try:
        while flying := flying | set(
            map(submit, islice(batches, max(2 * width() - len(flying), 0)))
        ):
            landed, _ = wait(flying, return_when=FIRST_COMPLETED)
            for future in landed:
                keep(future.result())
                flying.remove(future)
    finally:
        for future in flying:
            if not future.cancel() and future.done() and not future.exception():
                keep(future.result())


def run_locally(job: Job, pending: Callable[[], Batches], keep: Keep, processes: int) -> None:
    """``pending()`` gives the batches still to do, afresh after a worker has died."""
    if processes == 1:
        for batch in pending():
            keep(job.run(batch))
        return None
    # Forked workers need no imports, and no guard in the user's script.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    for _ in range(_RESTARTS + 1):
        pool: Any = ProcessPoolExecutor(processes, context, _start, (job, os.getpid()))
        try:
            return drain(partial(pool.submit, _run), pending(), keep, lambda: processes)
        except BrokenProcessPool:
            continue
        finally:
            # Only the pool knows which of this process's children are its own.
            workers = list(pool._processes.values())
            pool.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.terminate()
    raise TwinstripError(
        "Worker processes keep dying, perhaps for want of memory. Finished cases are kept: run it "
        "again with fewer --jobs."
    )


def _start(job: Job, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _jobs.append(job)

    def follow_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _run(numbers: Sequence[int]) -> Finished:
    return _jobs[-1].run(numbers)
