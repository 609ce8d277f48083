"""Set a seismograph's nonlinear equations up for the solvers."""

import math

import numpy as np

from twinstrip.arrays import Array
from twinstrip.mechanics.motion import equations
from twinstrip.mechanics.motion.equations import LOSS, MODE
from twinstrip.mechanics.motor import Motor
from twinstrip.mechanics.seismograph import Seismograph
from twinstrip.solvers.dynamics import Problem


def wheel_of(model: Seismograph) -> tuple[float, float]:
    assert model.flywheel and model.flywheel.inertia
    return model.flywheel.unbalance, model.flywheel.inertia


def motor_problem(model: Seismograph, motor: Motor, dt: float, count: int) -> Problem:
    mechanism, wheel = model.mechanism(), wheel_of(model)
    swing = model.magnification * wheel[0] / mechanism.mass or 1.0
    edges, rows = np.array([0.0, np.inf]), motor.row()[None]
    initial = np.zeros(LOSS + 1)
    initial[MODE] = 1.0
    return Problem(
        dynamics=equations.SMOOTH,
        parameters=mechanism.parameters(0.0, math.inf, wheel),
        initial=initial,
        scale=_scale(model, swing, motor.no_load_speed),
        fastest_rate=_fastest_rate(model),
        dt=dt,
        count=count,
        segments=lambda start, stop: (edges, rows),
    )


def _scale(model: Seismograph, swing: float, speed: float = 1.0) -> Array:
    """Typical sizes of the states, for a pen that swings about this far."""
    slowest, fastest = (math.tau * model.modes[i].frequency for i in (0, -1))
    return np.array([swing, swing, swing * slowest, swing * fastest, 1.0, speed, *[np.inf] * 3])


def _fastest_rate(model: Seismograph) -> float:
    return max(math.tau * mode.frequency * max(1.0, 2 * mode.damping) for mode in model.modes)
