"""Batches of cases on a Dask cluster whose workers share no disk with the user."""

import uuid
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from typing import Any

from twinstrip import progress
from twinstrip.errors import TwinstripError
from twinstrip.studies.sweep.cases import Finished, Job
from twinstrip.studies.sweep.workers import Batches, Keep, drain
from twinstrip.version import __version__

try:
    import distributed
except ImportError:
    raise TwinstripError(
        "--scheduler needs Dask. In twinstrip's folder, run: pip install '.[cluster]'"
    ) from None

_CONNECT_SECONDS = 10
_jobs: dict[str, Job] = {}


class _Delivery(distributed.WorkerPlugin):
    """The scheduler hands this to each worker once, also to one that joins or restarts later."""

    def __init__(self, name: str, job: Job) -> None:
        self.name, self.job, self.version = name, job, __version__

    def setup(self, worker: Any) -> None:
        if self.version != __version__:
            raise TwinstripError(f"a worker has twinstrip {__version__}, not {self.version}")
        _jobs[self.name] = self.job

    def teardown(self, worker: Any) -> None:
        _jobs.pop(self.name, None)


def _run(name: str, numbers: Sequence[int]) -> Finished:
    return _jobs[name].run(numbers)


def run_on_cluster(job: Job, batches: Batches, keep: Keep, address: str) -> None:
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise TwinstripError(
            f"--scheduler {address}: no scheduler answers ({error}). Start one with "
            "`dask scheduler`, and give the address that it prints."
        ) from None
    name = f"twinstrip-{uuid.uuid4().hex}"
    try:
        client.register_plugin(_Delivery(name, job), name=name)
        if not client.nthreads():
            progress.announce(f"Waiting for a worker: start one with `dask worker {address}`.")
        submit = partial(client.get_executor(pure=False).submit, _run, name)
        drain(submit, batches, keep, lambda: max(len(client.nthreads()), 1) + 1)
    except (
        OSError,
        CancelledError,
        RuntimeError,
        ImportError,
        TwinstripError,
        distributed.KilledWorker,
    ) as error:
        raise TwinstripError(
            f"--scheduler {address}: the cluster failed ({error!r}). Each worker needs this "
            "version of twinstrip. Finished cases are kept: run it again."
        ) from None
    finally:
        with suppress(Exception):
            if client.status == "running":
                client.unregister_worker_plugin(name)
        client.close(timeout=_CONNECT_SECONDS)
