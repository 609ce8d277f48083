"""The equations of a linear mechanism of any number of modes, with a real pen or a motor.

The modes q have unit mass. The pen's point is at y = c·q, and the seismic mass at δ = b·q. A motor
may turn a wheel on that mass, of inertia J and unbalance U, through the angle φ. With κ = U sin φ
and a force P on the point, from friction or a stop,

    q̈ = g + b κ φ̈ + c P,      g = e_x a_x + e_y a_y + b F − Ω² q − C q̇                (1)
    J φ̈ = τ + κ b·q̈                                                                  (2)

where F is the force on the mass, or the wheel's U φ̇² cos φ. Putting (1) into (2) gives

    φ̈ = (τ + κ b·g + κ b·c P) / (J − κ² b·b)                                          (3)
    ÿ = c·g + κ b·c φ̈ + c·c P                                                         (4)

The state begins as that of the two-coordinate equations. It holds y beside q, so that a stuck pen
does not move even by rounding.
"""

import math
from typing import NamedTuple

from twinstrip.arrays import Array
from twinstrip.parts.motor import motor_torque
from twinstrip.seismographs.mechanics.nonlinear.equations import (
    ANGLE,
    HITS,
    LOSS,
    MODE,
    PEN,
    PEN_RATE,
    SHEAR,
    SHEAR_RATE,
    SPEED,
    WORK,
)
from twinstrip.solvers.dynamics import Dynamics

# The state goes on with the integrals of a_x, a_y, the force on the mass and P, then q, then q̇.
IMPULSES = HITS + 1
MODES = IMPULSES + 4
# The parameters. From ROWS on, each mode has a row: the five entries below, then its row of C.
COUNT, FRICTION, TRAVEL, UNBALANCE, WHEEL, X_TERMS, Y_TERMS, FORCE_TERMS, STEP, ROWS = range(10)
SQUARE, ALONG, ACROSS, AT_MASS, AT_PEN, DAMPING = range(6)


class Drive(NamedTuple):
    along: float  # a_x
    across: float  # a_y
    force: float  # F
    torque: float  # τ
    coupling: float  # κ


class Balance(NamedTuple):
    """(3) and (4), for P = 0 and per unit of P."""

    free_pen: float
    pen_per_force: float
    free_wheel: float
    wheel_per_force: float


def input_at(share: float, row: Array, start: int, end: int) -> float:
    """The polynomial whose terms are row[start:end]."""
    value, power = 0.0, 1.0
    for index in range(start, end):
        value += row[index] * power
        power *= share
    return value


def drive_at(t: float, x: Array, p: Array, row: Array) -> Drive:
    """``row`` is the torque curve or a step's inputs, as for the two-coordinate equations."""
    if p[WHEEL]:
        whirl = p[UNBALANCE] * x[SPEED] ** 2.0 * math.cos(x[ANGLE])
        torque = motor_torque(row, x[SPEED])
        return Drive(0.0, 0.0, whirl, torque, p[UNBALANCE] * math.sin(x[ANGLE]))
    share, across = (t - row[0]) / p[STEP], 1 + int(p[X_TERMS])
    force = across + int(p[Y_TERMS])
    return Drive(
        input_at(share, row, 1, across),
        input_at(share, row, across, force),
        input_at(share, row, force, force + int(p[FORCE_TERMS])),
        0.0,
        0.0,
    )


def row_of(p: Array, mode: int) -> int:
    return ROWS + mode * (DAMPING + int(p[COUNT]))


def forces_on(mode: int, x: Array, p: Array, drive: Drive) -> tuple[float, float, float]:
    """The parts of g in (1): the drive's, the spring's and the dashpots'."""
    count, at = int(p[COUNT]), row_of(p, mode)
    driving = p[at + ALONG] * drive.along + p[at + ACROSS] * drive.across
    drag = 0.0
    for other in range(count):
        drag += p[at + DAMPING + other] * x[MODES + count + other]
    return driving + p[at + AT_MASS] * drive.force, p[at + SQUARE] * x[MODES + mode], drag


def balance(x: Array, p: Array, drive: Drive) -> Balance:
    bg = cg = bb = bc = cc = 0.0
    for mode in range(int(p[COUNT])):
        driving, spring, drag = forces_on(mode, x, p, drive)
        at, g = row_of(p, mode), driving - spring - drag
        b, c = p[at + AT_MASS], p[at + AT_PEN]
        bg, cg, bb, bc, cc = bg + b * g, cg + c * g, bb + b * b, bc + b * c, cc + c * c
    if not p[WHEEL]:
        return Balance(cg, cc, 0.0, 0.0)
    kappa = drive.coupling
    inertia = p[WHEEL] - kappa**2.0 * bb
    free, unit = (drive.torque + kappa * bg) / inertia, kappa * bc / inertia
    return Balance(cg + kappa * bc * free, cc + kappa * bc * unit, free, unit)


def rates(t: float, x: Array, p: Array, row: Array, out: Array) -> None:
    """P is the friction on a sliding pen, or whatever keeps ÿ = 0 for a held one."""
    count, drive = int(p[COUNT]), drive_at(t, x, p, row)
    solved = balance(x, p, drive)
    force = -x[MODE] * p[FRICTION] if x[MODE] else -solved.free_pen / solved.pen_per_force
    wheel = solved.free_wheel + force * solved.wheel_per_force
    supplied, lost = 0.0, -force * x[PEN_RATE]
    for mode in range(count):
        driving, spring, drag = forces_on(mode, x, p, drive)
        at, rate = row_of(p, mode), x[MODES + count + mode]
        reaction = p[at + AT_MASS] * drive.coupling * wheel + p[at + AT_PEN] * force
        out[MODES + mode], out[MODES + count + mode] = rate, driving - spring - drag + reaction
        supplied, lost = supplied + driving * rate, lost + drag * rate
    out[PEN] = x[PEN_RATE]
    out[PEN_RATE] = solved.free_pen + force * solved.pen_per_force if x[MODE] else 0.0
    out[ANGLE], out[SPEED] = x[SPEED], wheel
    out[WORK], out[LOSS] = drive.torque * x[SPEED] if p[WHEEL] else supplied, lost
    out[IMPULSES], out[IMPULSES + 1] = drive.along, drive.across
    out[IMPULSES + 2], out[IMPULSES + 3] = drive.force + drive.coupling * wheel, force
    out[SHEAR] = out[SHEAR_RATE] = out[MODE] = out[HITS] = 0.0


def reserves(t: float, x: Array, p: Array, row: Array) -> tuple[float, float]:
    """How much more force a resting pen can bear before it slides up, and down."""
    solved = balance(x, p, drive_at(t, x, p, row))
    pull = solved.free_pen / solved.pen_per_force
    return (
        p[FRICTION] - pull if x[PEN] < p[TRAVEL] else 1.0,
        p[FRICTION] + pull if x[PEN] > -p[TRAVEL] else 1.0,
    )


def mode_at_rest(t: float, x: Array, p: Array, row: Array) -> float:
    up, down = reserves(t, x, p, row)
    return 1.0 if up < 0 else -1.0 if down < 0 else 0.0


def guards(t: float, x: Array, p: Array, row: Array, out: Array) -> None:
    """Held, it may break away up or down. Sliding, it may meet either stop or come to rest."""
    out[2] = x[MODE] * x[PEN_RATE] if x[MODE] and p[FRICTION] else 1.0
    if x[MODE]:
        out[0], out[1] = p[TRAVEL] - x[PEN], p[TRAVEL] + x[PEN]
    else:
        out[0], out[1] = reserves(t, x, p, row)


def halt(t: float, x: Array, p: Array, row: Array) -> None:
    """An impulse on the point brings it to rest, with no bounce."""
    count, drive = int(p[COUNT]), drive_at(t, x, p, row)
    solved = balance(x, p, drive)
    impulse = -x[PEN_RATE] / solved.pen_per_force
    for mode in range(count):
        at = row_of(p, mode)
        through_wheel = p[at + AT_MASS] * drive.coupling * solved.wheel_per_force
        x[MODES + count + mode] += impulse * (p[at + AT_PEN] + through_wheel)
    x[SPEED] += impulse * solved.wheel_per_force
    x[LOSS] -= impulse * x[PEN_RATE] / 2
    x[PEN_RATE] = 0.0


def switch(t: float, x: Array, p: Array, row: Array, out: Array) -> None:
    side = 1.0 if out[0] == 0 else -1.0
    if x[MODE] and out[0] < 2:
        x[PEN], x[HITS] = side * p[TRAVEL], x[HITS] + 1
    if x[MODE]:
        halt(t, x, p, row)
    x[MODE] = mode_at_rest(t, x, p, row) if x[MODE] else side


SMOOTH = Dynamics(rates)
SWITCHING = Dynamics(rates, guards, switch, guard_count=3)
