"""Compiling with numba, cached on disk wherever that is possible."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba import types
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from twinstrip import progress
from twinstrip.solvers import pointers
from twinstrip.solvers.dynamics import Dynamics, Equation

# Fused multiply-add and reciprocals. NaN and infinity keep their meaning.
_FUSED = {"contract", "arcp"}
# Helpers are called from compiled code alone, and make no arrays.
_LEAN = {"no_cfunc_wrapper": True, "no_rewrites": True, "_nrt": False}
_EQUATION = types.void(types.float64, *[pointers.POINTER] * 4)

_Helpers = tuple[Callable[..., Any], ...]


class _Notice(event.Listener):  # type: ignore[misc]
    """Explains the wait, once in a process. Loading from the cache runs no compiler pass."""

    given = False

    def on_start(self, _: Any) -> None:
        if not self.given:
            self.given = True
            progress.announce("Compiling the solver for this computer, which takes a few seconds.")

    def on_end(self, _: Any) -> None:
        return


_NOTICE = _Notice()


def cached(
    compiler: Any,
    signature: Any,
    function: Callable[..., Any],
    helpers: _Helpers = (),
    **options: Any,
) -> Any:
    """Compile a function. numba caches beside the source or, if that is read-only, in the
    user's cache folder. With neither, it is compiled afresh in each process."""

    for helper in helpers:
        _register(helper)
    function = _named_by_its_sources(function, helpers)

    def build(cache: bool) -> Any:
        with event.install_listener("numba:run_pass", _NOTICE):
            return compiler(signature, cache=cache, error_model="numpy", **options)(function)

    # Unpickling a damaged cache can raise anything. A fault of the function itself is raised last.
    with suppress(Exception):
        return build(cache=True)
    with suppress(Exception):
        FunctionCache(function).flush()
        return build(cache=True)
    return build(cache=False)


def _named_by_its_sources(function: Any, helpers: _Helpers) -> Callable[..., Any]:
    """A copy whose name changes with all that goes into its compiled code.

    numba files its cache under that name. It watches only the function's own file, and would miss
    a change to a helper or a constant from another.
    """
    digest, parts = hashlib.sha256(), (function, *helpers)
    for path in sorted({__file__, pointers.__file__, *map(inspect.getfile, parts)}):
        with suppress(OSError):
            digest.update(Path(path).read_bytes())
    for part in parts:
        values = map(part.__globals__.get, part.__code__.co_names)
        digest.update(repr([v for v in values if isinstance(v, int | float)]).encode())
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__qualname__}_{digest.hexdigest()[:12]}"
    return named


def _nothing(t: float, state: Any, parameters: Any, row: Any, out: Any) -> None:
    return


@cache
def _register(helper: Callable[..., Any]) -> None:
    register_jitable(error_model="numpy", forceinline=True, fastmath=_FUSED, **_LEAN)(helper)


@cache
def _equation(function: Equation, helpers: _Helpers) -> Any:
    return cached(numba.cfunc, _EQUATION, function, helpers, fastmath=_FUSED)


@cache
def compile_dynamics(dynamics: Dynamics) -> tuple[Any, ...]:
    """The rates, guards and switch as C functions, which one compiled stepper can call."""
    functions = (dynamics.rates, dynamics.guards, dynamics.switch)
    return tuple(_equation(function or _nothing, dynamics.helpers) for function in functions)
