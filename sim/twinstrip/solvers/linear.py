"""The response of a linear state-space system to sampled inputs, by any method."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.linalg import matrix_balance

from twinstrip.arrays import Array, Mask
from twinstrip.errors import SolverError
from twinstrip.solvers import exact, ivp
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal


def respond(
    system: Any, inputs: Mapping[str, Signal], solver: Solver, initial: Array | None = None
) -> dict[str, Array]:
    """Each output of a ``control.StateSpace`` at the inputs' sample times.

    The inputs share one step and length. The state starts at ``initial``, or at rest.
    """
    # Displacements and velocities differ by many orders in a stiff model.
    a, (scale, _) = matrix_balance(system.A, permute=False, separate=True)
    c = system.C * scale
    state = np.zeros(len(a)) if initial is None else initial / scale
    total = None
    for name, signal in inputs.items():
        column = system.input_labels.index(name)
        b, d = system.B[:, column] / scale, system.D[:, column]
        for _ in range(signal.derivative):
            b, d = _absorb_derivative(a, b, c, d)
        if solver.method == "auto":
            live = _reached(a, (b != 0) | (state != 0))
            part = exact.respond(a[np.ix_(live, live)], b[live], c[:, live], d, signal, state[live])
        else:
            part = ivp.respond(a, b, c, d, signal, state, solver)
        total = part if total is None else np.add(total, part, out=total)
        state = np.zeros(len(a))
    assert total is not None
    # Overflow never recovers, so the last sample tells.
    if not np.isfinite(total[:, -1]).all():
        time = np.argmin(np.isfinite(total).all(axis=0)) * signal.dt
        raise SolverError(f"The run diverged at {time:.6g} s. Check the size of the input.")
    return dict(zip(system.output_labels, total, strict=True))


def _reached(a: Array, started: Mask) -> Mask:
    """The states that can move. The rest stay exactly zero, as a balanced pen's shear does."""
    live = started if started.any() else ~started
    for _ in a:
        live = live | (a[:, live] != 0).any(axis=1)
    return live


def _absorb_derivative(a: Array, b: Array, c: Array, d: Array) -> tuple[Array, Array]:
    """Turn a system driven by u̇ into one driven by u, through the state z = x − b u."""
    if d.any():
        raise ValueError("an output would need the derivative of the input itself")
    return a @ b, c @ b
