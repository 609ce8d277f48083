"""Twin strips at large angles. Their mass matrix varies, so they have equations of their own.

The coordinate u sets the mass's displacement δ(u), the pen's angle θ(u) and the sideways place
G(u) of its centre of gravity. The strips' shear s adds to that place. A motor may turn a wheel, of
inertia J and unbalance U, through the angle φ. The energies are

    T = ½ M δ̇² + ½ I θ̇² + ½ m (Ġ + ṡ)² + ½ J φ̇² − U φ̇ δ̇ sin φ
    V = ½ k δ² + W(u) + ½ k_s s²

and the pen's point is at −(arm · u + σ s), with σ = 0 where shear does not reach the trace. The
loads are F_x on the mass, F_y on the pen's centre of gravity, the motor's torque τ, dashpots c on δ
and c_s on s, and a force P on the point. With ′ for d/du, Lagrange's equations are

    ⎡ M δ′² + I θ′² + m G′²   m G′   −U δ′ sin φ ⎤ ⎡ ü ⎤   ⎡ Q_u − arm P       ⎤
    ⎢ m G′                    m       0          ⎥ ⎢ s̈ ⎥ = ⎢ Q_s − σ P         ⎥      (1)
    ⎣ −U δ′ sin φ             0       J          ⎦ ⎣ φ̈ ⎦   ⎣ τ + U δ″ u̇² sin φ ⎦

    Q_u = δ′ (F_x + U φ̇² cos φ − k δ − c δ̇ − M δ″ u̇²)
          + G′ (F_y − m G″ u̇²) − I θ′ θ″ u̇² − W′                                      (2)
    Q_s = F_y − m G″ u̇² − k_s s − c_s ṡ                                               (3)

The mass's own balance gives the force N that it passes along the strips:

    N = F_x + U (φ̇² cos φ + φ̈ sin φ) − k δ − c δ̇ − M δ̈                                (4)
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from twinstrip.arrays import Array
from twinstrip.dynamics.drives import TorqueLine, torque_lines, torques
from twinstrip.dynamics.problem import Equations, States, Workspace
from twinstrip.errors import SolverError
from twinstrip.seismographs.mechanics.mechanism import Flywheel, Mechanism
from twinstrip.solvers.packing import Table
from twinstrip.units import show

LAW_TERMS = 10


class BentStrips(NamedTuple):
    """δ, θ, G and W′ are given as the coefficients of u, u³, u⁵ and so on."""

    mass: float
    inertia: float
    pen_mass: float
    spring: float
    dashpot: float
    shear_spring: float
    shear_dashpot: float
    arm: float
    sigma: float
    displacement: Array
    angle: Array
    centre: Array
    bending_moment: Array


class _Parameters(NamedTuple):
    """``on_mass`` and ``on_pen`` are F_x and F_y for a unit of each input."""

    strips: BentStrips
    on_mass: Array
    on_pen: Array
    unbalance: float
    wheel_inertia: float
    motor: Table[TorqueLine]


def _law(terms: Array, u: float) -> tuple[float, float, float]:
    """An odd polynomial's value and first two derivatives."""
    value = slope = bend = 0.0
    for power in range(LAW_TERMS - 1, -1, -1):
        bend = bend * u * u + 2 * slope
        slope = slope * u * u + value
        value = value * u * u + terms[power]
    return u * value, value + 2 * u * u * slope, u * (6 * slope + 4 * u * u * bend)


def _free_rates(parameters: _Parameters, space: Workspace) -> None:
    """``du`` is u̇ and ``ds`` is ṡ; ``d_`` marks ′ and ``dd_`` marks ″."""
    p, at, state, rates = parameters.strips, space.layout, space.state, space.rates
    u, s, du, ds = state[0], state[1], state[at.velocity], state[at.velocity + 1]
    delta, d_delta, dd_delta = _law(p.displacement, u)
    _, d_theta, dd_theta = _law(p.angle, u)
    _, d_g, dd_g = _law(p.centre, u)
    f_x = f_y = 0.0
    for index in range(space.input_count):
        f_x += parameters.on_mass[index] * space.inputs[index]
        f_y += parameters.on_pen[index] * space.inputs[index]
    rates[0, 0], rates[0, 1] = du, ds
    rates[0, at.work] = f_x * d_delta * du + f_y * (d_g * du + ds)
    rates[0, at.loss] = p.dashpot * (d_delta * du) ** 2.0 + p.shear_dashpot * ds**2.0
    speed = state[at.speed] if at.shafts else 0.0
    coupling = parameters.unbalance * math.sin(state[at.angle]) if at.shafts else 0.0
    f_x += parameters.unbalance * speed**2.0 * math.cos(state[at.angle]) if at.shafts else 0.0

    # (2) and (3), and the matrix of (1).
    on_pen = f_y - p.pen_mass * dd_g * du**2.0
    on_mass = f_x - p.spring * delta - p.dashpot * d_delta * du - p.mass * dd_delta * du**2.0
    q_u = d_delta * on_mass + d_g * on_pen - p.inertia * d_theta * dd_theta * du**2.0
    q_u -= _law(p.bending_moment, u)[0]
    q_s = on_pen - p.shear_spring * s - p.shear_dashpot * ds
    # With s̈ = Q_s/m − G′ ü from its second row, this is what remains of the first.
    inertia, h = p.mass * d_delta**2.0 + p.inertia * d_theta**2.0, -coupling * d_delta

    for row in range(1 + at.contacts):
        if row:
            q_u, q_s, on_mass = -p.arm, -p.sigma, 0.0
        ddu, wheel = (q_u - d_g * q_s) / inertia, 0.0
        if at.shafts:
            load = h * ddu - (0.0 if row else coupling * dd_delta * du**2.0)
            torque, drag = (0.0, 0.0) if row else torques(parameters.motor, 0, speed, load)
            wheel = (torque - drag - load) / (parameters.wheel_inertia - h * h / inertia)
            ddu -= h * wheel / inertia
            rates[row, at.angle], rates[row, at.speed] = 0.0 if row else speed, wheel
            rates[row, at.work] += torque * speed
            rates[row, at.loss] += drag * speed
        dds = q_s / p.pen_mass - d_g * ddu
        rates[row, at.velocity], rates[row, at.velocity + 1] = ddu, dds
        rates[row, at.integral] = on_mass + coupling * wheel - p.mass * d_delta * ddu  # (4)
        if at.contacts:
            rates[row, at.slip_rate] = -p.arm * ddu - p.sigma * dds


@dataclass(frozen=True, eq=False, kw_only=True)
class BentMechanism(Mechanism):
    """Its coordinates are u and s. The laws of its ``strips`` hold for |u| up to ``reach``.

    Its ``system`` is the linear one in those coordinates, and serves only to lay out the state.
    """

    strips: BentStrips
    reach: float

    @cached_property
    def basis(self) -> Array:
        return np.diag([self.strips.displacement[0], 1.0])

    def equations(self) -> Equations[_Parameters]:
        on_mass = {"ground_x": -self.strips.mass, "force": 1.0}
        wheel = self.flywheel or Flywheel(0.0)
        parameters = _Parameters(
            self.strips,
            np.array([on_mass.get(name, 0.0) for name in self.inputs]),
            np.array([-self.strips.pen_mass * (name == "ground_y") for name in self.inputs]),
            wheel.unbalance,
            wheel.inertia or 0.0,
            torque_lines(self.motor),
        )
        return Equations(_free_rates, parameters, self.system.layout, self.system.contact_laws)

    def outputs(self, states: States) -> dict[str, Array]:
        u, p = states.position[0], self.strips
        return super().outputs(states) | {
            "angle": _odd(p.angle)(u),
            "mass": _odd(p.displacement)(u),
        }

    def energy(self, state: States) -> float:
        p, (u, s), (du, ds) = self.strips, state.position, state.velocity
        shift, turn, swing = (
            _odd(law).deriv()(u) * du for law in (p.displacement, p.angle, p.centre)
        )
        twice = p.mass * shift**2 + p.inertia * turn**2 + p.pen_mass * (swing + ds) ** 2
        twice += p.spring * _odd(p.displacement)(u) ** 2 + p.shear_spring * s**2
        if self.motor and self.flywheel and self.flywheel.inertia:
            (angle,), (speed,), wheel = state.angle, state.speed, self.flywheel
            twice += speed * (
                self.flywheel.inertia * speed - 2 * wheel.unbalance * shift * math.sin(angle)
            )
        return float(twice / 2 + _odd(p.bending_moment).integ()(u))

    def refuse_beyond_range(self, time: Array, states: States) -> None:
        within = np.abs(states.position[0]) <= self.reach
        if not within.all():
            raise SolverError(
                f"at {show(time[np.argmin(within)], 's')} the pen passed "
                f"{show(self.reach * self.strips.arm, 'm')}, where the strips' exact law ends. "
                "Scale the input down, or add stops with pen.travel."
            )


def _odd(terms: Array) -> Polynomial:
    return Polynomial(np.kron(terms, [0.0, 1.0]))
