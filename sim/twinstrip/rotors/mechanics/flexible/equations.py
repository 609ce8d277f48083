"""A flexible rotor's equations of motion in a few modes, in fixed axes. They stand here alone.

The coordinates η are those of the x plane's modes and then the y plane's, each of unit mass, and
count from the sag at the start. With the angle φ and Ω = φ̇, the kinetic energy is

    ½ η̇·η̇ + Ω h·η̇ + ½ J Ω²        h = ½ G (sag + η) + Σ U (−sin θ, cos θ)

So, with r the rest of the modal force, η̈ = r − h Ω̇ and (J − h·h) Ω̇ = T − h·r. What the modes do
not hold of a bearing, which is its damping, cross-coupling and change with speed, acts as a force.
"""

import math

from twinstrip.arrays import Array
from twinstrip.parts.motor import drag_torque, motor_torque
from twinstrip.solvers.dynamics import Dynamics

# The parameters start with these. MODES counts those of one plane, and the weight of the unbalances
# takes the torque WEIGHT_COS cos φ − WEIGHT_SIN sin φ. Then come:
# - for each coordinate, its rate squared; the real and the imaginary part of its unbalance; ½ G sag
# - the matrix P of G = [0 P; −Pᵀ 0], by rows
# - for each bearing, its count of speeds; each coordinate's motion there; its table
MODES, BEARINGS, HAS_MOTOR, POLAR, WEIGHT_COS, WEIGHT_SIN, HEAD = range(7)
# A table's row: the speed; stiffness and damping, each as xx, xy, yx, yy; the force at η = 0.
ROW = 11
# The state is these, and then η and η̇.
ANGLE, SPEED, WORK, LOSS, MOTION = range(5)


def reaction(p: Array, row: int, x: float, y: float, vx: float, vy: float) -> tuple[float, float]:
    """The force on a bearing, by the row of its table that starts at ``row``."""
    return (
        p[row + 1] * x + p[row + 2] * y + p[row + 5] * vx + p[row + 6] * vy + p[row + 9],
        p[row + 3] * x + p[row + 4] * y + p[row + 7] * vx + p[row + 8] * vy + p[row + 10],
    )


def add_bearings(state: Array, p: Array, out: Array) -> None:
    """Add the bearings' forces to η̈, and write the power that they take."""
    m, speed = int(p[MODES]), state[SPEED]
    rate, start, loss = MOTION + 2 * m, HEAD + 8 * m + m * m, 0.0
    for _ in range(int(p[BEARINGS])):
        shape, row = start + 1, start + 1 + 2 * m
        start = row + ROW * int(p[start])
        x = y = vx = vy = 0.0
        for i in range(m):
            x += p[shape + i] * state[MOTION + i]
            y += p[shape + m + i] * state[MOTION + m + i]
            vx += p[shape + i] * state[rate + i]
            vy += p[shape + m + i] * state[rate + m + i]
        while row + ROW < start and speed >= p[row + ROW]:
            row += ROW
        fx, fy = reaction(p, row, x, y, vx, vy)
        if row + ROW < start and speed > p[row]:
            share = (speed - p[row]) / (p[row + ROW] - p[row])
            next_x, next_y = reaction(p, row + ROW, x, y, vx, vy)
            fx, fy = fx + share * (next_x - fx), fy + share * (next_y - fy)
        for i in range(m):
            out[rate + i] -= p[shape + i] * fx
            out[rate + m + i] -= p[shape + m + i] * fy
        loss += fx * vx + fy * vy
    out[LOSS] = loss


def rates(t: float, state: Array, p: Array, row: Array, out: Array) -> None:
    """``row`` is a motor's curve, or else the prescribed angular acceleration."""
    m, speed = int(p[MODES]), state[SPEED]
    n = 2 * m
    rate, real, imag, sag, coupling = MOTION + n, HEAD + n, HEAD + 2 * n, HEAD + 3 * n, HEAD + 4 * n
    cos, sin = math.cos(state[ANGLE]), math.sin(state[ANGLE])
    # Until the end, h stands in the place of η̇, and r in that of η̈.
    for i in range(m):
        j = m + i
        tilt_x = tilt_y = swing_x = swing_y = 0.0
        for k in range(m):
            to_x, to_y = p[coupling + i * m + k], p[coupling + k * m + i]
            tilt_x += to_x * state[MOTION + m + k]
            swing_x += to_x * state[rate + m + k]
            tilt_y -= to_y * state[MOTION + k]
            swing_y -= to_y * state[rate + k]
        out[MOTION + i] = p[sag + i] + tilt_x / 2 - p[real + i] * sin - p[imag + i] * cos
        out[MOTION + j] = p[sag + j] + tilt_y / 2 + p[real + j] * cos - p[imag + j] * sin
        pull_x, pull_y = (
            p[real + i] * cos - p[imag + i] * sin,
            p[real + j] * sin + p[imag + j] * cos,
        )
        out[rate + i] = speed * (speed * pull_x - swing_x) - p[HEAD + i] * state[MOTION + i]
        out[rate + j] = speed * (speed * pull_y - swing_y) - p[HEAD + j] * state[MOTION + j]
    add_bearings(state, p, out)
    inertia, load = p[POLAR], p[WEIGHT_COS] * cos - p[WEIGHT_SIN] * sin
    for i in range(n):
        inertia -= out[MOTION + i] * out[MOTION + i]
        load += out[MOTION + i] * out[rate + i]
    if p[HAS_MOTOR]:
        torque = motor_torque(row, speed)
        braking = drag_torque(row, speed, torque - load)
        gain = (torque - load - braking) / inertia
        out[LOSS] += braking * speed
    else:
        gain = row[0]
        torque = inertia * gain + load
    for i in range(n):
        out[rate + i] -= gain * out[MOTION + i]
        out[MOTION + i] = state[rate + i]
    out[ANGLE], out[SPEED], out[WORK] = speed, gain, torque * speed


DYNAMICS = Dynamics(rates)
