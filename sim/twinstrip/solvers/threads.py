"""One thread for linear algebra.

The matrices here are small. NumPy and SciPy each keep a pool of spinning threads, which slow each
other severalfold. One thread also gives the same digits on any number of cores.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any

from threadpoolctl import ThreadpoolController

_limited = ContextVar("limited", default=False)


@cache
def _pools() -> Any:
    # The controller sees only the libraries that are loaded when it is made.
    import_module("scipy.linalg")
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Within another such block it costs nothing, so many short runs can share one."""
    if _limited.get():
        yield
        return
    token = _limited.set(True)
    try:
        with _pools().limit(limits=1):
            yield
    finally:
        _limited.reset(token)
