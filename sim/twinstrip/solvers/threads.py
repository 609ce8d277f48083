"""One thread for linear algebra.

The matrices here are small. NumPy and SciPy each keep a pool of spinning threads, which slow each
other severalfold. One thread also gives the same digits on any number of cores.
"""

from contextlib import AbstractContextManager
from functools import cache
from importlib import import_module
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _pools() -> Any:
    # The controller sees only the libraries that are loaded when it is made.
    import_module("scipy.linalg")
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    return _pools().limit(limits=1)
