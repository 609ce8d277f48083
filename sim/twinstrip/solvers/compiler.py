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
import numpy as np
from numba import types
from numba.core import event
from numba.core.caching import FunctionCache

from twinstrip import progress
from twinstrip.solvers import pointers
from twinstrip.solvers.dynamics import Dynamics, Equation

# Fused multiply-add and reciprocals. NaN and infinity keep their meaning.
_FUSED = {"contract", "arcp"}
# These save compiling. Equations and helpers make no arrays, and only compiled code calls a helper.
_LEAN = {"no_rewrites": True, "_nrt": False}
_INLINED = _LEAN | {"forceinline": True, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
_EQUATION = types.void(types.float64, *[pointers.POINTER] * 4)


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


def cached(compiler: Any, signature: Any, function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function, and the plain functions that it calls.

    numba caches beside the source or, if that is read-only, in the user's cache folder. With
    neither, it is compiled afresh in each process.
    """
    function = _linked(function)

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


def _linked(function: Any) -> Callable[..., Any]:
    """A copy that calls compiled helpers, and whose name changes with its sources.

    numba files its cache under that name. It watches only the function's own file, and would miss
    a change to a helper or a constant imported by name from another.
    """
    names, digest = dict(function.__globals__), hashlib.sha256()
    for path in (inspect.getfile(function), __file__, pointers.__file__):
        with suppress(OSError):
            digest.update(Path(path).read_bytes())
    for name in function.__code__.co_names:
        if inspect.isfunction(used := names.get(name)):
            names[name] = _helper(used)
            digest.update(names[name].py_func.__qualname__.encode())
        elif isinstance(used, int | float | tuple | np.ndarray):
            digest.update(np.asarray(used).tobytes())
    linked = FunctionType(function.__code__, names)
    linked.__qualname__ = f"{function.__qualname__}_{digest.hexdigest()[:12]}"
    return linked


@cache
def _helper(function: Callable[..., Any]) -> Any:
    helper = numba.njit(error_model="numpy", fastmath=_FUSED, **_INLINED)(_linked(function))
    # numba would compile it anew for each constant that it is called with.
    typed = helper.get_call_template
    helper.get_call_template = lambda given, named: typed([*map(types.unliteral, given)], named)
    return helper


def _nothing(t: float, state: Any, parameters: Any, row: Any, out: Any) -> None:
    return


@cache
def _equation(function: Equation) -> Any:
    return cached(numba.cfunc, _EQUATION, function, fastmath=_FUSED, **_LEAN)


@cache
def compile_dynamics(dynamics: Dynamics) -> tuple[Any, ...]:
    """The rates, guards and switch as C functions, which one compiled stepper can call."""
    functions = (dynamics.rates, dynamics.guards, dynamics.switch)
    return tuple(_equation(function or _nothing) for function in functions)
