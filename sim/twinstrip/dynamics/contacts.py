"""Stick, slip and stops, for any equations and any number of contacts.

A sliding contact bears its friction. A held one bears whatever keeps it still, until that is more
than friction or a stop can give. Each contact has three guards, which turn negative at an event:
held, it may break away up or down; sliding, it may meet either stop, or come to rest.
"""

from twinstrip.arrays import Array
from twinstrip.dynamics.problem import GUARDS, FreeRates, Parameters, Workspace

# What is left of a sum, as a fraction of its terms, when they cancel but for rounding.
_ROUNDING = 1e-10
# A gap of this fraction of the travel does not matter, and nor does a blow from so far.
_GENTLE = 1e-9


def solve(system: Array, size: int, width: int) -> None:
    """Solve in place a small square system, whose right sides follow it as more columns.

    It must need no pivoting. An unknown that others can stand in for, as when two contacts hold
    the same motion, is taken as zero.
    """
    for row in range(size):
        factor = 1 / system[row, row]
        for column in range(width):
            system[row, column] *= factor
    for pivot in range(size if size > 1 else 0):
        factor = 1 / system[pivot, pivot] if abs(system[pivot, pivot]) > _ROUNDING else 0.0
        for column in range(pivot, width):
            system[pivot, column] *= factor
        for row in range(size):
            factor = system[row, pivot]
            if row != pivot and factor != 0:
                for column in range(pivot, width):
                    system[row, column] -= factor * system[pivot, column]


def _solve_held(space: Workspace) -> None:
    """The last column of ``forces`` has the change in slip rate that each held contact needs, and
    the force of each sliding one. It becomes the force of each."""
    at = space.layout
    for k in range(at.contacts):
        for j in range(at.contacts):
            mobility = space.rates[1 + j, at.slip_rate + k]
            space.forces[k, j] = 1.0 * (j == k) if space.state[at.sliding + k] else mobility
    solve(space.forces, at.contacts, at.contacts + 1)


def _add_contacts(space: Workspace) -> None:
    at, count, state, rates = space.layout, space.layout.contacts, space.state, space.rates
    for k in range(count):
        sliding = state[at.sliding + k]
        friction = -sliding * space.contacts.rows[k].friction
        space.forces[k, count] = friction if sliding else -rates[0, at.slip_rate + k]
    _solve_held(space)
    for k in range(count):
        force = space.forces[k, count]
        for i in range(at.sliding):
            rates[0, i] += force * rates[1 + k, i]
        rates[0, at.loss] -= force * state[at.slip_rate + k]
    for k in range(count):
        rates[0, at.slip + k] = state[at.slip_rate + k]
        # One that has given way still rests while another holds the same motion.
        own = space.forces[k, count] * rates[1 + k, at.slip_rate + k]
        if not state[at.sliding + k] or abs(rates[0, at.slip_rate + k]) < _ROUNDING * abs(own):
            rates[0, at.slip_rate + k] = 0.0


def evaluate(
    free_rates: FreeRates[Parameters], parameters: Parameters, t: float, space: Workspace
) -> None:
    """Find the contacts' forces, and the state's derivative as the first row of ``rates``."""
    for index in range(space.input_count):
        fraction, value = (t - space.origin) / space.step, 0.0
        for power in range(space.powers - 1, -1, -1):
            value = value * fraction + space.polynomials[index, power]
        space.inputs[index] = value
    for row in range(1 + space.layout.contacts):
        for i in range(space.layout.size):
            space.rates[row, i] = 0.0
    free_rates(parameters, space)
    if space.layout.contacts:
        _add_contacts(space)


def any_held(space: Workspace) -> bool:
    held = False
    for i in range(space.layout.sliding, space.layout.hits):
        held |= not space.state[i]
    return held


def tripped_guard(space: Workspace) -> int:
    """Fill in the guards, and give the lowest that is negative, or −1.

    If any contact is held, the state must just have been evaluated.
    """
    at, count, state, guards = space.layout, space.layout.contacts, space.state, space.guards
    for k in range(count):
        friction, travel = space.contacts.rows[k].friction, space.contacts.rows[k].travel
        slip, sliding, force = state[at.slip + k], state[at.sliding + k], space.forces[k, count]
        if sliding:
            up, down = travel - slip, travel + slip
        else:
            up = friction + force if slip < travel else 1.0
            down = friction - force if slip > -travel else 1.0
        guards[GUARDS * k], guards[GUARDS * k + 1] = up, down
        guards[GUARDS * k + 2] = sliding * state[at.slip_rate + k] if sliding and friction else 1.0
    lowest, tripped = 0.0, -1
    for index in range(GUARDS * count):
        if guards[index] < lowest:
            lowest, tripped = guards[index], index
    return tripped


def switch(guard: int, space: Workspace) -> None:
    """Change a state that has just been evaluated, as a guard demands."""
    at, state, k = space.layout, space.state, guard // GUARDS
    side, stopped = 1.0 - 2.0 * (guard % GUARDS), guard % GUARDS < 2
    sliding, law = state[at.sliding + k], space.contacts.rows[k]
    onward = sliding * space.rates[0, at.slip_rate + k]
    turning = onward + 2 * law.friction * space.rates[1 + k, at.slip_rate + k] < 0
    if not sliding:
        state[at.sliding + k] = side
    elif not stopped and (onward > 0 or turning):
        # It only passes through rest. To halt it would be a blow, if a huge force is acting.
        state[at.sliding + k] = sliding if onward > 0 else -sliding
    else:
        if stopped:
            state[at.slip + k] = side * law.travel
            state[at.hits + k] += 1
        blow = stopped and state[at.slip_rate + k] ** 2.0 > _GENTLE * law.travel * abs(onward)
        _halt(k, blow, space)


def _halt(k: int, blow: bool, space: Workspace) -> None:
    """Bring a contact to rest by an impulse.

    Friction passes on no ``blow``, so of the others only those at a stop bear one, if it presses
    them there. A gentler impulse parts none, or blows would follow each other without end.
    """
    at, count, state = space.layout, space.layout.contacts, space.state
    halted = abs(state[at.slip_rate + k])
    for j in range(count if blow else 0):
        at_stop = abs(state[at.slip + j]) >= (1 - _GENTLE) * space.contacts.rows[j].travel
        state[at.sliding + j] = 0.0 if at_stop else 1.0
    state[at.sliding + k] = 0.0
    for _ in range(count):
        for j in range(count):
            space.forces[j, count] = 0.0 if state[at.sliding + j] else -state[at.slip_rate + j]
        _solve_held(space)
        parted, pull = k, 0.0
        for j in range(count if blow else 0):
            if j != k and space.forces[j, count] * state[at.slip + j] > pull:
                parted, pull = j, space.forces[j, count] * state[at.slip + j]
        if parted == k:
            break
        state[at.sliding + parted] = 1.0
    for j in range(count):
        state[at.loss] -= 0.5 * space.forces[j, count] * state[at.slip_rate + j]
    for j in range(count):
        for i in range(at.loss):
            state[i] += space.forces[j, count] * space.rates[1 + j, i]
    for j in range(count):
        rate = state[at.slip_rate + j]
        if not state[at.sliding + j] or abs(rate) <= _ROUNDING * halted:
            state[at.slip_rate + j] = state[at.sliding + j] = 0.0
        else:
            state[at.sliding + j] = 1.0 if rate > 0 else -1.0


def settle(
    free_rates: FreeRates[Parameters],
    parameters: Parameters,
    t: float,
    guard: int,
    space: Workspace,
) -> None:
    """Act on a guard, unless it is −1, and then let go of each contact that cannot hold."""
    for _ in range(space.layout.contacts + 2):
        evaluate(free_rates, parameters, t, space)
        if guard < 0:
            guard = tripped_guard(space)
            if guard < 0 or space.state[space.layout.sliding + guard // GUARDS]:
                return
        switch(guard, space)
        guard = -1
