"""SciPy's ``solve_ivp``, with tolerances and step limit taken from the model.

Its defaults do not suit instruments: an unlimited step jumps over a pulse that follows a quiet
stretch, and an absolute tolerance of 1e-6 is larger than most of the motions here.
"""

from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.errors import SolverError
from twinstrip.solvers import pace
from twinstrip.solvers.exact import BLOCK, Driven
from twinstrip.solvers.settings import EXPLICIT_METHODS, Solver

_MAX_STEPS = 5_000_000


def options(
    solver: Solver, scale: Array | float, input_step: float, fastest_rate: float, duration: float
) -> dict[str, Any]:
    """Arguments for ``solve_ivp``.

    ``scale`` is the states' typical size, ``input_step`` the longest step that cannot miss a
    feature of the input, and ``fastest_rate`` the largest pole's magnitude in 1/s.
    """
    rtol = solver.rtol or (1e-7 if solver.method == "RK23" else 1e-9)
    max_step = input_step
    if solver.method in EXPLICIT_METHODS and fastest_rate > 0:
        max_step = min(max_step, np.pi / 2 / fastest_rate)
    max_step = solver.max_step or max_step
    if duration / max_step > _MAX_STEPS:
        raise SolverError(
            f"solver.method: {solver.method} would need over {duration / max_step:.2g} steps of "
            f'{max_step:.3g} s. Use "auto", or "Radau" for a stiff model, or a shorter duration.'
        )
    return {"method": solver.method, "rtol": rtol, "atol": rtol * scale, "max_step": max_step}


def respond(system: Driven, initial: Array, solver: Solver) -> tuple[Array, Array]:
    """What ``Driven.respond`` gives, by one of SciPy's methods."""
    a, b, signal = system.a, system.b, system.signal
    dt, last = signal.dt, signal.count - 1
    time = np.arange(signal.count) * dt
    # The response to the input's peak at a quarter of the Nyquist frequency is a low estimate.
    forced = np.linalg.solve((0.1 + 1j) * np.pi / 4 / dt * np.eye(len(a)) - a, b)
    scale = max(np.abs(forced).max() * np.abs(signal.samples).max(), np.abs(initial).max()) or 1.0
    chosen = options(solver, scale, dt, np.abs(np.linalg.eigvals(a)).max(), time[-1])
    if solver.method not in EXPLICIT_METHODS:
        chosen["jac"] = lambda t, state: a
    pieces = signal.pieces(0, signal.count)
    powers = np.arange(pieces.shape[1])

    with progress.task(f"Integrating with {solver.method}") as report:
        headway = pace.Pace(solver.method, time[-1], pace.SCIPY, report)

        def rates(t: float, state: Array) -> Array:
            step = min(int(t / dt), last)
            headway.spent(1, t)
            return a @ state + b * (pieces[step] @ (t / dt - step) ** powers)

        solution = solve_ivp(rates, (0, time[-1]), initial, t_eval=time, **chosen)
    if not solution.success:
        reached = solution.t[-1] if len(solution.t) else 0.0
        raise SolverError(
            f'{solver.method} stopped after {reached:.6g} s: {solution.message} Try "auto".'
        )
    fed = system.feed @ pieces[:, : system.feed.shape[1]].T
    return system.c @ solution.y + fed, solution.y[:, ::BLOCK]
