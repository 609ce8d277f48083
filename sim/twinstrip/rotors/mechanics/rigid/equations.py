"""A rigid rotor's equations of motion, in axes that turn with it. They stand here alone.

The coordinates q are the axis's offsets ξ, η and slopes a, b. With the angle φ, Ω = φ̇, the kinetic
energy is ½ q̇ᵀM q̇ + Ω g·q̇ + ½ Ω² (J + 2 u·q + qᵀC q), where

    M = diag(m, m, Sxx + Szz, Syy + Szz)        u = (Ux, Uy, Sxz, Syz)
    C = diag(m, m, Szz − Sxx, Szz − Syy)        d = (Sxx − Syy)/2
    g = (−Uy − mη,  Ux + mξ,  −Syz − (Szz + d) b,  Sxz + (Szz − d) a)
"""

from twinstrip.arrays import Array
from twinstrip.parts.motor import drag_torque, motor_torque
from twinstrip.solvers.dynamics import Dynamics

# The parameters. K0, K1 and K2 are the bearings' Σk, Σkz and Σkz²; C0 to C2 are those of c.
MASS, SXX, SYY, SZZ, UX, UY, SXZ, SYZ, K0, K1, K2, C0, C1, C2, HAS_MOTOR = range(15)
# The state is q, q̇, and then these.
ANGLE, SPEED, WORK, LOSS = range(8, 12)


def rates(t: float, x: Array, p: Array, row: Array, out: Array) -> None:
    """``row`` is a motor's curve, or else the prescribed angular acceleration."""
    xi, eta, a, b, speed = x[0], x[1], x[2], x[3], x[SPEED]
    m, szz, d = p[MASS], p[SZZ], (p[SXX] - p[SYY]) / 2
    # Bearings damp the velocity in fixed axes.
    v0, v1, v2, v3 = x[4] - speed * eta, x[5] + speed * xi, x[6] - speed * b, x[7] + speed * a
    drag0, drag1 = p[C0] * v0 + p[C1] * v2, p[C0] * v1 + p[C1] * v3
    drag2, drag3 = p[C1] * v0 + p[C2] * v2, p[C1] * v1 + p[C2] * v3
    # u + C q, the centrifugal load for each unit of Ω².
    w0, w1 = p[UX] + m * xi, p[UY] + m * eta
    w2, w3 = p[SXZ] + (szz - p[SXX]) * a, p[SYZ] + (szz - p[SYY]) * b
    f0 = speed * (speed * w0 + 2 * m * x[5]) - p[K0] * xi - p[K1] * a - drag0
    f1 = speed * (speed * w1 - 2 * m * x[4]) - p[K0] * eta - p[K1] * b - drag1
    f2 = speed * (speed * w2 + 2 * szz * x[7]) - p[K1] * xi - p[K2] * a - drag2
    f3 = speed * (speed * w3 - 2 * szz * x[6]) - p[K1] * eta - p[K2] * b - drag3
    g0, g1, g2, g3 = -w1, w0, -p[SYZ] - (szz + d) * b, p[SXZ] + (szz - d) * a
    m2, m3 = p[SXX] + szz, p[SYY] + szz
    # The equation of φ, with q̈ eliminated: inertia · Ω̇ = torque − load.
    polar = p[SXX] + p[SYY] + (p[UX] + w0) * xi + (p[UY] + w1) * eta
    polar += (p[SXZ] + w2) * a + (p[SYZ] + w3) * b
    inertia = polar - (g0 * g0 + g1 * g1) / m - g2 * g2 / m2 - g3 * g3 / m3
    load = (g0 * f0 + g1 * f1) / m + g2 * f2 / m2 + g3 * f3 / m3 - 2 * d * x[6] * x[7]
    load += 2 * speed * (w0 * x[4] + w1 * x[5] + w2 * x[6] + w3 * x[7])
    load += xi * drag1 - eta * drag0 + a * drag3 - b * drag2
    if p[HAS_MOTOR]:
        torque = motor_torque(row, speed)
        braking = drag_torque(row, speed, torque - load)
        gain = (torque - load - braking) / inertia
    else:
        gain, braking = row[0], 0.0
        torque = inertia * gain + load
    out[0], out[1], out[2], out[3] = x[4], x[5], x[6], x[7]
    out[4], out[5] = (f0 - gain * g0) / m, (f1 - gain * g1) / m
    out[6], out[7] = (f2 - gain * g2) / m2, (f3 - gain * g3) / m3
    out[ANGLE], out[SPEED], out[WORK] = speed, gain, torque * speed
    out[LOSS] = v0 * drag0 + v1 * drag1 + v2 * drag2 + v3 * drag3 + braking * speed


DYNAMICS = Dynamics(rates)
