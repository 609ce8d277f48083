"""A rigid rotor's equations of motion. They are in the rotating frame, where its inertia is fixed.

The coordinates q are the axis's offsets ξ, η and slopes a, b. With the angle φ, Ω = φ̇, the kinetic
energy is ½ q̇ᵀM q̇ + Ω g·q̇ + ½ Ω² (J + 2 u·q + qᵀC q), where

    M = diag(m, m, Sxx + Szz, Syy + Szz)        u = (Ux, Uy, Sxz, Syz)
    C = diag(m, m, Szz − Sxx, Szz − Syy)        d = (Sxx − Syy)/2
    g = (−Uy − mη,  Ux + mξ,  −Syz − (Szz + d) b,  Sxz + (Szz − d) a)
"""

from typing import Any, NamedTuple

from twinstrip.arrays import Array
from twinstrip.dynamics.drives import TorqueLine, torque_lines, torques
from twinstrip.dynamics.problem import ContactLaw, Equations, Layout, Workspace
from twinstrip.parts.motor import Drive
from twinstrip.solvers.packing import Table

LAYOUT = Layout.of(coordinates=4, shafts=1)


class Constants(NamedTuple):
    """``k0``, ``k1`` and ``k2`` are the bearings' Σk, Σkz and Σkz², and likewise for c."""

    sxx: float
    syy: float
    szz: float
    mass: float
    ux: float
    uy: float
    sxz: float
    syz: float
    k0: float
    k1: float
    k2: float
    c0: float
    c1: float
    c2: float


class _Parameters(NamedTuple):
    constants: Constants
    motor: Table[TorqueLine]


Four = tuple[float, float, float, float]


def accelerations(p: Constants, x: Array, speed: Any) -> tuple[Four, Four, float, float, float]:
    """For x = (q, q̇): q̈ at a steady speed, and what a unit Ω̇ takes from it; the inertia and the
    load of ``inertia · Ω̇ = torque − load``; and the power that the bearings take.

    It takes many states too, as columns of x with a speed for each.
    """
    xi, eta, a, b = x[0], x[1], x[2], x[3]
    m, szz, d = p.mass, p.szz, (p.sxx - p.syy) / 2
    # Bearings damp the velocity in fixed axes.
    v0, v1, v2, v3 = x[4] - speed * eta, x[5] + speed * xi, x[6] - speed * b, x[7] + speed * a
    drag0, drag1 = p.c0 * v0 + p.c1 * v2, p.c0 * v1 + p.c1 * v3
    drag2, drag3 = p.c1 * v0 + p.c2 * v2, p.c1 * v1 + p.c2 * v3
    # u + C q, the centrifugal load for each unit of Ω².
    w0, w1 = p.ux + m * xi, p.uy + m * eta
    w2, w3 = p.sxz + (szz - p.sxx) * a, p.syz + (szz - p.syy) * b
    f0 = speed * (speed * w0 + 2 * m * x[5]) - p.k0 * xi - p.k1 * a - drag0
    f1 = speed * (speed * w1 - 2 * m * x[4]) - p.k0 * eta - p.k1 * b - drag1
    f2 = speed * (speed * w2 + 2 * szz * x[7]) - p.k1 * xi - p.k2 * a - drag2
    f3 = speed * (speed * w3 - 2 * szz * x[6]) - p.k1 * eta - p.k2 * b - drag3
    g0, g1, g2, g3 = -w1, w0, -p.syz - (szz + d) * b, p.sxz + (szz - d) * a
    m2, m3 = p.sxx + szz, p.syy + szz
    # The equation of φ, with q̈ eliminated.
    polar = (
        p.sxx + p.syy + (p.ux + w0) * xi + (p.uy + w1) * eta + (p.sxz + w2) * a + (p.syz + w3) * b
    )
    inertia = polar - (g0 * g0 + g1 * g1) / m - g2 * g2 / m2 - g3 * g3 / m3
    load = (g0 * f0 + g1 * f1) / m + g2 * f2 / m2 + g3 * f3 / m3 - 2 * d * x[6] * x[7]
    load += 2 * speed * (w0 * x[4] + w1 * x[5] + w2 * x[6] + w3 * x[7])
    load += xi * drag1 - eta * drag0 + a * drag3 - b * drag2
    loss = v0 * drag0 + v1 * drag1 + v2 * drag2 + v3 * drag3
    return (
        (f0 / m, f1 / m, f2 / m2, f3 / m3),
        (g0 / m, g1 / m, g2 / m2, g3 / m3),
        inertia,
        load,
        loss,
    )


def _free_rates(p: _Parameters, space: Workspace) -> None:
    at, state, rates = space.layout, space.state, space.rates
    speed = state[at.speed]
    steady, reaction, inertia, load, loss = accelerations(p.constants, state, speed)
    if p.motor.length:
        torque, drag = torques(p.motor, 0, speed, load)
        spin_up = (torque - drag - load) / inertia
    else:
        spin_up = space.inputs[0]
        torque, drag = inertia * spin_up + load, 0.0
    for i in range(4):
        rates[0, i] = state[at.velocity + i]
        rates[0, at.velocity + i] = steady[i] - spin_up * reaction[i]
    rates[0, at.angle], rates[0, at.speed] = speed, spin_up
    rates[0, at.work], rates[0, at.loss] = torque * speed, loss + drag * speed


def equations(constants: Constants, drive: Drive) -> Equations[_Parameters]:
    parameters = _Parameters(constants, torque_lines(drive))
    return Equations(_free_rates, parameters, LAYOUT, Table(ContactLaw))
