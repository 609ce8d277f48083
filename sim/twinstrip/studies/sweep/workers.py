"""Batches of cases on this machine's cores, or on any executor."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from itertools import islice
from multiprocessing import connection

from twinstrip.errors import TwinstripError
from twinstrip.report.folder import uninterrupted
from twinstrip.studies.sweep.cases import Finished, Job

Batches = Iterator[Sequence[int]]
Keep = Callable[[Finished], None]

_RESTARTS = 3
_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor's documented limit
_jobs: list[Job] = []
# A worker holds it between batches. If it left then, the pool could hang on half a message.
_sending = threading.Lock()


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
    if sys.platform == "win32":
        processes = min(processes, _MOST_ON_WINDOWS)
    for _ in range(_RESTARTS + 1):
        stopped, stop = context.Pipe(duplex=False)
        pool = ProcessPoolExecutor(processes, context, _start, (job, stopped))
        try:
            return drain(partial(_submit, pool), pending(), keep, lambda: processes)
        except BrokenProcessPool:
            continue
        finally:
            with stopped, stop:
                stop.send_bytes(b"stop")
                pool.shutdown(cancel_futures=True)
    raise TwinstripError(
        "Worker processes keep dying, perhaps for want of memory. Finished cases are kept: run it "
        "again with fewer --jobs."
    )


def _start(job: Job, stopped: "connection.Connection") -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _jobs.append(job)
    _sending.acquire()

    def follow_parent() -> None:
        """Leave at once, even in the middle of a batch, when the parent says so or dies."""
        parent = multiprocessing.parent_process()
        assert parent is not None
        connection.wait([stopped, parent.sentinel])
        while not _sending.acquire(timeout=0.1) and parent.is_alive():
            pass
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _submit(pool: ProcessPoolExecutor, numbers: Sequence[int]) -> Future[Finished]:
    # This may fork, and Python drops a Ctrl-C that comes during the fork's hooks.
    with uninterrupted():
        return pool.submit(_run, numbers)


def _run(numbers: Sequence[int]) -> Finished:
    _sending.release()
    try:
        return _jobs[-1].run(numbers)
    finally:
        _sending.acquire()
