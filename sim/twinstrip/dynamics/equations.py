"""The core's equations of motion, in coordinates q of unit mass. They stand here alone.

A shaft has the inertia J, the angle φ, the speed Ω and the complex unbalance u. With z = u e^(jφ),
the kinetic energy is ½ q̇·q̇ + Σ (Ω h·q̇ + ½ J Ω²), where h = ½ G q + h₀ − Im z. So

    q̈ = r − Σ h Ω̇          r = f − K q − C q̇ + Σ (Ω² Re z − Ω G q̇)
    J Ω̇ + h·q̈ = T          for each shaft, under its torque T

and f holds the inputs, the bearings, the first-order states and the contacts. Putting the first
into the second leaves a small system in the shafts' Ω̇. For one shaft, Ω̇ = (T − h·r)/(J − h·h).
"""

import math
from typing import NamedTuple

from twinstrip.arrays import Array
from twinstrip.dynamics.contacts import solve
from twinstrip.dynamics.drives import TorqueLine, torques
from twinstrip.dynamics.problem import Workspace
from twinstrip.solvers.packing import Index, Table


class Term(NamedTuple):
    """It adds gain × something's ``column`` to the rate of the state's ``row``.

    If that is a force, its power counts as work where it ``supplies``, or as loss.
    """

    row: Index
    column: Index
    gain: float
    supplies: float = 0.0
    dissipates: float = 0.0


class ShaftTerm(NamedTuple):
    """One coordinate's part in a shaft's u and h₀. They go by shaft, and then by coordinate."""

    real: float
    imaginary: float
    offset: float


class GyroscopicTerm(NamedTuple):
    shaft: Index
    row: Index
    column: Index
    gain: float


class ShaftRow(NamedTuple):
    """Its unbalance's weight takes the torque Re[(weight_real + j weight_imaginary) e^(jφ)].

    Its motor's lines begin at ``first_line``. If that is −1, Ω̇ is the last input.
    """

    inertia: float
    weight_real: float
    weight_imaginary: float
    first_line: int


class BearingRow(NamedTuple):
    """A bearing's coefficients at one of its ``rows`` speeds of a shaft, and its force at q = 0."""

    bearing: Index
    rows: int
    shaft: Index
    speed: float
    kxx: float
    kxy: float
    kyx: float
    kyy: float
    cxx: float
    cxy: float
    cyx: float
    cyy: float
    force_x: float
    force_y: float


class Parameters(NamedTuple):
    """The terms are in the state, in the inputs, and in the rates that those have given.

    ``contact_rates`` is what a unit force in each contact adds, before the shafts react.
    ``bearing_x`` and ``bearing_y`` go by bearing and coordinate. ``couplings`` is room for each h,
    and ``shaft_system`` for the equations of Ω̇.
    """

    state_terms: Table[Term]
    input_terms: Table[Term]
    rate_terms: Table[Term]
    contact_rates: Array
    shafts: Table[ShaftRow]
    shaft_terms: Table[ShaftTerm]
    gyroscopic_terms: Table[GyroscopicTerm]
    lines: Table[TorqueLine]
    bearing_rows: Table[BearingRow]
    bearing_x: Array
    bearing_y: Array
    couplings: Array
    shaft_system: Array


def free_rates(p: Parameters, space: Workspace) -> None:
    at, state, rates = space.layout, space.state, space.rates
    work = loss = 0.0
    for index in range(p.state_terms.length):
        term = p.state_terms.rows[index]
        value = term.gain * state[term.column]
        rates[0, term.row] += value
        work += term.supplies * value * state[term.row]
        loss -= term.dissipates * value * state[term.row]
    for index in range(p.input_terms.length):
        term = p.input_terms.rows[index]
        value = term.gain * space.inputs[term.column]
        rates[0, term.row] += value
        work += term.supplies * value * state[term.row]
    rates[0, at.work], rates[0, at.loss] = work, loss
    for contact in range(at.contacts):
        for i in range(at.size):
            rates[1 + contact, i] = p.contact_rates[contact, i]
    if p.bearing_rows.length:
        _add_bearings(p, space)
    if at.shafts:
        _add_shafts(p, space)
    for row in range(1 + at.contacts):
        for index in range(p.rate_terms.length):
            term = p.rate_terms.rows[index]
            rates[row, term.row] += term.gain * rates[row, term.column]


def _reaction(row: BearingRow, x: float, y: float, vx: float, vy: float) -> tuple[float, float]:
    return (
        row.kxx * x + row.kxy * y + row.cxx * vx + row.cxy * vy + row.force_x,
        row.kyx * x + row.kyy * y + row.cyx * vx + row.cyy * vy + row.force_y,
    )


def _add_bearings(p: Parameters, space: Workspace) -> None:
    """Each bearing's rows rise in speed, and straight lines join them."""
    at, state, rates, rows = space.layout, space.state, space.rates, p.bearing_rows.rows
    index, end = 0, p.bearing_rows.length
    while index < end:
        bearing, speed = rows[index].bearing, state[at.speed + rows[index].shaft]
        x = y = vx = vy = 0.0
        for i in range(at.coordinates):
            along, across = p.bearing_x[bearing, i], p.bearing_y[bearing, i]
            x, vx = x + along * state[i], vx + along * state[at.velocity + i]
            y, vy = y + across * state[i], vy + across * state[at.velocity + i]
        last = index + rows[index].rows - 1
        while index < last and speed >= rows[index + 1].speed:
            index += 1
        fx, fy = _reaction(rows[index], x, y, vx, vy)
        if index < last and speed > rows[index].speed:
            fraction = (speed - rows[index].speed) / (rows[index + 1].speed - rows[index].speed)
            next_x, next_y = _reaction(rows[index + 1], x, y, vx, vy)
            fx, fy = fx + fraction * (next_x - fx), fy + fraction * (next_y - fy)
        for i in range(at.coordinates):
            rates[0, at.velocity + i] -= p.bearing_x[bearing, i] * fx + p.bearing_y[bearing, i] * fy
        rates[0, at.loss] += fx * vx + fy * vy
        index = last + 1


def _add_shafts(p: Parameters, space: Workspace) -> None:
    at, state, rates, h, system = (
        space.layout,
        space.state,
        space.rates,
        p.couplings,
        p.shaft_system,
    )
    shafts, size = at.shafts, at.coordinates
    for k in range(shafts):
        speed, shaft = state[at.speed + k], p.shafts.rows[k]
        cos, sin = math.cos(state[at.angle + k]), math.sin(state[at.angle + k])
        for i in range(size):
            part = p.shaft_terms.rows[k * size + i]
            h[k, i] = part.offset - part.real * sin - part.imaginary * cos
            rates[0, at.velocity + i] += speed * speed * (part.real * cos - part.imaginary * sin)
        # The weight's torque waits in the place of Ω̇.
        rates[0, at.speed + k] = shaft.weight_real * cos - shaft.weight_imaginary * sin
    for index in range(p.gyroscopic_terms.length):
        term = p.gyroscopic_terms.rows[index]
        h[term.shaft, term.row] += 0.5 * term.gain * state[term.column]
        swing = term.gain * state[at.velocity + term.column]
        rates[0, at.velocity + term.row] -= state[at.speed + term.shaft] * swing
    for k in range(shafts):
        speed, shaft = state[at.speed + k], p.shafts.rows[k]
        driven = shaft.first_line >= 0
        for other in range(shafts):
            inertia = shaft.inertia if other == k else 0.0
            for i in range(size):
                inertia -= h[k, i] * h[other, i]
            system[k, other] = inertia if driven else 1.0 * (other == k)
        for row in range(1 + at.contacts):
            load = rates[row, at.speed + k]
            for i in range(size):
                load += h[k, i] * rates[row, at.velocity + i]
            system[k, shafts + row] = -load if driven else 0.0
        if driven:
            torque, drag = torques(p.lines, shaft.first_line, speed, -system[k, shafts])
            system[k, shafts] += torque - drag
            rates[0, at.work] += torque * speed
            rates[0, at.loss] += drag * speed
        else:
            system[k, shafts] = space.inputs[space.input_count - 1]
    solve(system, shafts, shafts + 1 + at.contacts)
    for row in range(1 + at.contacts):
        for k in range(shafts):
            for i in range(size):
                rates[row, at.velocity + i] -= h[k, i] * system[k, shafts + row]
        for k in range(shafts):
            if p.shafts.rows[k].first_line < 0:
                torque = (
                    rates[row, at.speed + k] + p.shafts.rows[k].inertia * system[k, shafts + row]
                )
                for i in range(size):
                    torque += h[k, i] * rates[row, at.velocity + i]
                rates[row, at.work] += torque * state[at.speed + k]
            rates[row, at.speed + k] = system[k, shafts + row]
