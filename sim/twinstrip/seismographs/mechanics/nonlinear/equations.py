"""A seismograph's nonlinear equations of motion. They stand here alone.

The mechanism has one coordinate u, which sets the mass's displacement δ(u), the pen's angle θ(u)
and the sideways place G(u) of its centre of gravity. The strips' shear s adds to that place. A
motor may turn a wheel, of inertia J and unbalance U, through the angle φ. The energies are

    T = ½ M δ̇² + ½ I θ̇² + ½ m (Ġ + ṡ)² + ½ J φ̇² − U φ̇ δ̇ sin φ
    V = ½ k δ² + W(u) + ½ k_s s²

and the pen's point is at

    y = −(arm · u + σ s)                                                              (1)

with σ = 0 where shear does not reach the trace. The loads are F_x on the mass, F_y on the pen's
centre of gravity, the motor's torque τ, dashpots c on δ and c_s on s, and a force P on the point,
from friction or a stop. With ′ for d/du, so that δ̈ = δ′ ü + δ″ u̇², Lagrange's equations are

    ⎡ M δ′² + I θ′² + m G′²   m G′   −U δ′ sin φ ⎤ ⎡ ü ⎤   ⎡ Q_u − arm P       ⎤
    ⎢ m G′                    m       0          ⎥ ⎢ s̈ ⎥ = ⎢ Q_s − σ P         ⎥      (2)
    ⎣ −U δ′ sin φ             0       J          ⎦ ⎣ φ̈ ⎦   ⎣ τ + U δ″ u̇² sin φ ⎦

    Q_u = δ′ (F_x + U φ̇² cos φ − k δ − c δ̇ − M δ″ u̇²)
          + G′ (F_y − m G″ u̇²) − I θ′ θ″ u̇² − W′                                      (3)
    Q_s = F_y − m G″ u̇² − k_s s − c_s ṡ                                               (4)

The last row of (2) gives φ̈ in terms of ü. With no wheel, α = β = 0.

    φ̈ = α + β ü,    α = (τ + U δ″ u̇² sin φ) / J,    β = U δ′ sin φ / J                (5)

Putting that into the first row leaves

    ⎡ m11  m12 ⎤ ⎡ ü ⎤   ⎡ Q_u + δ′ U α sin φ ⎤     ⎡ arm ⎤
    ⎣ m12  m22 ⎦ ⎣ s̈ ⎦ = ⎣ Q_s                ⎦ − P ⎣ σ   ⎦                           (6)

    m11 = M δ′² + I θ′² + m G′² − J β²,    m12 = m G′,    m22 = m                     (7)

P is not known beforehand while the pen is held, so (6) is solved for P = 0 and per unit of P:

    (ÿ, s̈, φ̈) = free + P · per_force                                                  (8)

The mass's own balance gives the force N that it passes along the strips:

    N = F_x + U (φ̇² cos φ + φ̈ sin φ) − k δ − c δ̇ − M δ̈                                (9)

The state holds y rather than u, so that a stuck pen does not move even by rounding.
"""

import math
from typing import NamedTuple

from twinstrip.arrays import Array
from twinstrip.parts.motor import motor_torque
from twinstrip.solvers.dynamics import Dynamics

# The state. MODE is 0 while the pen is held, and otherwise the sign of its sliding.
# HITS counts its arrivals at a stop. AXIAL_IMPULSE is the integral of N.
PEN, SHEAR, PEN_RATE, SHEAR_RATE, ANGLE, SPEED, MODE, WORK, LOSS, HITS = range(10)
AXIAL_IMPULSE, SIZE = 10, 11
# The parameters. The odd polynomials δ, θ, G and dW/du follow from LAWS on, each with TERMS terms.
MASS, INERTIA, PEN_MASS, SPRING, DASHPOT, SHEAR_SPRING, SHEAR_DASHPOT, ARM, SIGMA = range(9)
FRICTION, TRAVEL, UNBALANCE, WHEEL, X_TERMS, Y_TERMS, FORCE_TERMS, STEP, TERMS, LAWS = range(9, 19)
# The order of those polynomials.
DELTA_LAW, THETA_LAW, G_LAW, W_SLOPE_LAW = range(4)


class Drive(NamedTuple):
    """What the ground or a motor contributes to (6)."""

    on_mass: float  # F_x, or a wheel's U φ̇² cos φ + U α sin φ
    on_pen: float  # F_y
    alpha: float
    beta: float
    power: float


class Balance(NamedTuple):
    """The two terms of (8) and (9), and the power that the drive supplies and the dashpots take."""

    free_pen: float  # ÿ
    free_shear: float  # s̈
    free_wheel: float  # φ̈
    pen_per_force: float
    shear_per_force: float
    wheel_per_force: float
    free_axial: float  # N
    axial_per_force: float
    power_in: float
    dashpot_power: float


def law(p: Array, which: int, u: float) -> tuple[float, float, float]:
    """An odd polynomial's value and first two derivatives."""
    # Most laws are linear, and skipping the loop saves about a sixth of a motor run.
    if p[TERMS] == 1:
        slope = p[LAWS + which]
        return slope * u, slope, 0.0
    terms = int(p[TERMS])
    start = LAWS + which * terms
    value = slope = bend = 0.0
    for power in range(terms - 1, -1, -1):
        bend = bend * u * u + 2 * slope
        slope = slope * u * u + value
        value = value * u * u + p[start + power]
    return u * value, value + 2 * u * u * slope, u * (6 * slope + 4 * u * u * bend)


def horner(row: Array, start: int, terms: int, share: float) -> float:
    value = 0.0
    for index in range(start + terms - 1, start - 1, -1):
        value = value * share + row[index]
    return value


def motor_drive(
    x: Array, p: Array, row: Array, d_delta: float, dd_delta: float, du: float
) -> Drive:
    """The wheel's force on the mass, and (5).

    ``row`` is the motor's torque curve.
    """
    speed, unbalance, inertia = x[SPEED], p[UNBALANCE], p[WHEEL]
    torque = motor_torque(row, speed)
    coupling = unbalance * math.sin(x[ANGLE])
    alpha = (torque + coupling * dd_delta * du**2.0) / inertia
    beta = coupling * d_delta / inertia
    on_mass = unbalance * speed**2.0 * math.cos(x[ANGLE]) + coupling * alpha
    return Drive(on_mass, 0.0, alpha, beta, torque * speed)


def ground_drive(
    t: float, x: Array, p: Array, row: Array, d_delta: float, d_g: float, du: float
) -> Drive:
    """F_x = force − M a_x and F_y = −m a_y.

    ``row`` is a step's starting time, then the polynomials of a_x, a_y and the force within it.
    """
    share, x_terms, y_terms = (t - row[0]) / p[STEP], int(p[X_TERMS]), int(p[Y_TERMS])
    force = horner(row, 1 + x_terms + y_terms, int(p[FORCE_TERMS]), share)
    on_mass = force - p[MASS] * horner(row, 1, x_terms, share)
    on_pen = -p[PEN_MASS] * horner(row, 1 + x_terms, y_terms, share)
    power = on_mass * d_delta * du + on_pen * (d_g * du + x[SHEAR_RATE])
    return Drive(on_mass, on_pen, 0.0, 0.0, power)


def balance(t: float, x: Array, p: Array, row: Array) -> Balance:
    """Assemble and solve (6). ``du`` is u̇ and ``ds`` is ṡ; ``d_`` marks ′ and ``dd_`` marks ″."""
    arm, sigma, m, ds = p[ARM], p[SIGMA], p[PEN_MASS], x[SHEAR_RATE]
    u, du = -(x[PEN] + sigma * x[SHEAR]) / arm, -(x[PEN_RATE] + sigma * ds) / arm  # (1)
    delta, d_delta, dd_delta = law(p, DELTA_LAW, u)
    _, d_theta, dd_theta = law(p, THETA_LAW, u)
    _, d_g, dd_g = law(p, G_LAW, u)
    d_w, _, _ = law(p, W_SLOPE_LAW, u)
    wheel_inertia = p[WHEEL]
    if wheel_inertia:
        drive = motor_drive(x, p, row, d_delta, dd_delta, du)
    else:
        drive = ground_drive(t, x, p, row, d_delta, d_g, du)

    # The mass matrix, (7).
    m11 = p[MASS] * d_delta**2.0 + p[INERTIA] * d_theta**2.0 + m * d_g**2.0
    m11 -= wheel_inertia * drive.beta**2.0
    m12, m22 = m * d_g, m

    # The generalised forces, (3) and (4). The wheel's terms of (6) are within the drive.
    du2 = du**2.0
    on_pen = drive.on_pen - m * dd_g * du2
    resisting = p[SPRING] * delta + p[DASHPOT] * d_delta * du + p[MASS] * dd_delta * du2
    on_mass = drive.on_mass - resisting
    q_u = d_delta * on_mass + d_g * on_pen - p[INERTIA] * d_theta * dd_theta * du2
    q_u -= d_w
    q_s = on_pen - p[SHEAR_SPRING] * x[SHEAR] - p[SHEAR_DASHPOT] * ds

    # ü and s̈ by Cramer's rule: free for the right side (q_u, q_s), and unit for (−arm, −σ).
    inverse_det = 1 / (m11 * m22 - m12**2.0)
    free_u = (m22 * q_u - m12 * q_s) * inverse_det
    free_s = (m11 * q_s - m12 * q_u) * inverse_det
    unit_u = (m12 * sigma - m22 * arm) * inverse_det
    unit_s = (m12 * arm - m11 * sigma) * inverse_det

    # ÿ from (1), and φ̈ from (5).
    free_pen, free_wheel = -(arm * free_u + sigma * free_s), drive.alpha + drive.beta * free_u
    unit_pen, unit_wheel = -(arm * unit_u + sigma * unit_s), drive.beta * unit_u
    lost = p[DASHPOT] * (d_delta * du) ** 2.0 + p[SHEAR_DASHPOT] * ds**2.0
    # N from (9). U sin φ is J β / δ′.
    inertia = p[MASS] * d_delta - wheel_inertia * drive.beta**2.0 / d_delta
    axial, unit_axial = on_mass - inertia * free_u, -inertia * unit_u
    return Balance(
        free_pen,
        free_s,
        free_wheel,
        unit_pen,
        unit_s,
        unit_wheel,
        axial,
        unit_axial,
        drive.power,
        lost,
    )


def rates(t: float, x: Array, p: Array, row: Array, out: Array) -> None:
    """(8), where P is the friction on a sliding pen, or whatever keeps ÿ = 0 for a held one."""
    solved = balance(t, x, p, row)
    mode, pen_rate = x[MODE], x[PEN_RATE]
    force = -mode * p[FRICTION] if mode else -solved.free_pen / solved.pen_per_force
    out[PEN] = pen_rate
    out[PEN_RATE] = solved.free_pen + force * solved.pen_per_force if mode else 0.0
    out[SHEAR], out[SHEAR_RATE] = x[SHEAR_RATE], solved.free_shear + force * solved.shear_per_force
    out[ANGLE], out[SPEED] = x[SPEED], solved.free_wheel + force * solved.wheel_per_force
    out[WORK], out[LOSS] = solved.power_in, solved.dashpot_power - force * pen_rate
    out[AXIAL_IMPULSE] = solved.free_axial + force * solved.axial_per_force
    out[MODE] = out[HITS] = 0.0


def reserves(t: float, x: Array, p: Array, row: Array) -> tuple[float, float]:
    """How much more force a resting pen can bear before it slides up, and down."""
    solved = balance(t, x, p, row)
    pull = solved.free_pen / solved.pen_per_force  # −P for ÿ = 0 in (8)
    up = 1.0 if x[PEN] >= p[TRAVEL] else p[FRICTION] - pull
    down = 1.0 if x[PEN] <= -p[TRAVEL] else p[FRICTION] + pull
    return up, down


def mode_at_rest(t: float, x: Array, p: Array, row: Array) -> float:
    up, down = reserves(t, x, p, row)
    return 1.0 if up < 0 else -1.0 if down < 0 else 0.0


def guards(t: float, x: Array, p: Array, row: Array, out: Array) -> None:
    """Held, it may break away up or down. Sliding, it may meet either stop or come to rest."""
    if x[MODE]:
        out[0], out[1] = p[TRAVEL] - x[PEN], p[TRAVEL] + x[PEN]
        out[2] = x[MODE] * x[PEN_RATE] if p[FRICTION] else 1.0
    else:
        out[0], out[1] = reserves(t, x, p, row)
        out[2] = 1.0


def switch(t: float, x: Array, p: Array, row: Array, out: Array) -> None:
    side = 1.0 if out[0] == 0 else -1.0
    if not x[MODE]:
        x[MODE] = side
        return
    if out[0] < 2:
        x[PEN] = side * p[TRAVEL]
        x[HITS] += 1
    # An impulse on the point brings it to rest, with no bounce.
    solved = balance(t, x, p, row)
    impulse = -x[PEN_RATE] / solved.pen_per_force
    x[SHEAR_RATE] += impulse * solved.shear_per_force
    x[SPEED] += impulse * solved.wheel_per_force
    x[LOSS] -= impulse * x[PEN_RATE] / 2
    x[PEN_RATE] = 0.0
    x[MODE] = mode_at_rest(t, x, p, row)


SMOOTH = Dynamics(rates)
SWITCHING = Dynamics(rates, guards, switch, guard_count=3)
