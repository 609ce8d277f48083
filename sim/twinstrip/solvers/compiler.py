"""Compiling with numba, cached on disk wherever that is possible."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.extending import overload

from twinstrip import progress

# Fused multiply-add and reciprocals. NaN and infinity keep their meaning.
FUSED = {"contract", "arcp"}


class _Notice(event.Listener):  # type: ignore[misc]
    """Explains the wait, once in a process. Loading from the cache runs no compiler pass."""

    given = False

    def on_start(self, _: Any) -> None:
        if not self.given:
            self.given = True
            progress.announce("Compiling the solver for this computer, which takes some seconds.")

    def on_end(self, _: Any) -> None:
        return


_NOTICE = _Notice()


def cached(signature: Any, function: Any, fastmath: bool | set[str] = FUSED) -> Any:
    """Compile a function, and the plain functions that it calls.

    numba caches beside the source or, if that is read-only, in the user's cache folder. With
    neither, it is compiled afresh in each process. It files the cache under the function's name and
    watches that one file only, so the name is made to change with all the sources.
    """
    own = Path(__file__).read_bytes() if Path(__file__).exists() else b""
    sources = b"".join([own, *_sources(function, set())])

    def build(suffix: str, cache: bool) -> Any:
        with event.install_listener("numba:run_pass", _NOTICE):
            options = {"cache": cache, "error_model": "numpy", "fastmath": fastmath}
            return numba.njit([signature], **options)(_named(function, signature, sources, suffix))

    # Unpickling a damaged cache can raise anything, so a spare name is tried. A fault of the
    # function itself is raised last.
    for suffix in ("", "_spare"):
        with suppress(Exception):
            return build(suffix, cache=True)
    return build("", cache=False)


def _sources(function: Any, seen: set[object]) -> Iterator[bytes]:
    """Its file and its constants, and likewise those of what it calls, which is made callable."""
    yield function.__qualname__.encode()
    if (path := inspect.getfile(function)) not in seen:
        seen.add(path)
        with suppress(OSError):
            yield Path(path).read_bytes()
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    for used in (*named, *(cell.cell_contents for cell in function.__closure__ or ())):
        if inspect.isfunction(used) and used not in seen:
            seen.add(_callable_when_compiled(used))
            yield from _sources(used, seen)
        elif isinstance(used, int | float | tuple | np.ndarray):
            yield np.asarray(used).tobytes()


@cache
def _callable_when_compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    options = {"error_model": "numpy", "fastmath": FUSED}
    overload(function, jit_options=options, strict=False)(lambda *types: _named(function, types))
    return function


def _named(function: Any, *marks: object) -> Callable[..., Any]:
    """A copy whose name changes with the ``marks``, which must include its arguments' types.

    In machine code, numba names a record's type only by its turn in the process that compiled it.
    Code for two records, cached by two processes, could otherwise stand in for each other.
    """
    copy = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    digest = hashlib.sha256(repr(marks).encode()).hexdigest()
    copy.__qualname__ = f"{function.__name__}_{digest[:12]}"
    return copy
