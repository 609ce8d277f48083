"""Nonlinear and switching equations, written once for the compiled path and for SciPy's."""

from collections.abc import Callable
from dataclasses import dataclass

from twinstrip.arrays import Array

Equation = Callable[[float, Array, Array, Array, Array], None]
Segments = Callable[[int, int], tuple[Array, Array]]


@dataclass(frozen=True)
class Dynamics:
    """Plain functions of ``(t, state, parameters, row, out)`` that only index their arrays.

    ``row`` describes the input during the present segment of time.

    - ``rates`` writes the state's derivative.
    - ``guards`` writes ``guard_count`` values, each of which turns negative at an event.
    - ``switch`` changes the state in place at an event. ``out[0]`` is the guard's index.

    They may call other plain functions, from any file. Write a square as ``x**2.0``: a whole
    power takes far longer to compile.
    """

    rates: Equation
    guards: Equation | None = None
    switch: Equation | None = None
    guard_count: int = 0


@dataclass(frozen=True, eq=False)
class Problem:
    """Equations to be sampled ``count`` times, every ``dt`` from zero.

    ``segments(start, stop)`` gives edges in time that cover those samples, and a row for each
    segment between them. No step crosses an edge, so the input may jump there. ``scale`` is each
    state's typical size, or infinity for one that needs no error control. ``fastest_rate`` is the
    largest pole's magnitude, in 1/s. The input needs only every ``oversampling``-th sample.
    """

    dynamics: Dynamics
    parameters: Array
    initial: Array
    scale: Array
    fastest_rate: float
    dt: float
    count: int
    segments: Segments
    oversampling: int = 1
