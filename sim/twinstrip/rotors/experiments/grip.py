"""Whether a workpiece stays on its mandrel."""

from dataclasses import replace
from typing import TypeGuard

import numpy as np

from twinstrip.arrays import Array
from twinstrip.mandrels.experiments.describe import BOUNDLESS_MARGIN, at_load, slip_margin
from twinstrip.outcomes.checks import Assumption
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.body import Spinning
from twinstrip.rotors.experiments.critical_speeds import NO_SPEED
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.bodies import Body
from twinstrip.rotors.mechanics.bodies.workpiece import Workpiece
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.units import show


def holds(body: Body | None) -> TypeGuard[Workpiece]:
    """Whether it is a workpiece that its mandrel grips."""
    return isinstance(body, Workpiece) and bool(
        body.mandrel.respond(np.array([body.load]))["grip"][0]
    )


def used(rotor: Rotor, states: Array, angular_acceleration: Array) -> Array:
    """The share of the grip in use in each state."""
    assert isinstance(rotor.body, Workpiece)
    acceleration = rotor.acceleration(states, angular_acceleration, rotor.body.offset)
    return rotor.body.grip_used(angular_acceleration, np.abs(acceleration))


def assess(rotor: Rotor, limits: RotorLimits, worst: tuple[float, str] | None = None) -> Outcome:
    """``worst`` is a run's largest share used, and when. Without one, steady speed is judged."""
    if worst is None and holds(rotor.body):
        speed = np.array([rotor.speeds[1] if rotor.speeds else 0.0])
        worst = used(rotor, rotor.steady(speed), np.zeros(1))[0], f"at {show(speed[0], 'rad/s')}"
    return judge(Spinning.of(rotor), limits, worst)


def judge(rotor: Spinning, limits: RotorLimits, worst: tuple[float, str] | None) -> Outcome:
    """``worst`` is the largest share of the grip used, and when; None if nothing grips."""
    body = rotor.body
    if not isinstance(body, Workpiece):
        return Outcome()
    clamped = at_load(body.mandrel, limits, body.load)
    # Its margin against cutting alone gives way to the one below.
    clamped = replace(clamped, checks=tuple(c for c in clamped.checks if c.name != "slip_margin"))
    if worst is None:
        margin, fact = 0.0, "Nothing grips the workpiece."
    else:
        margin = min(1 / worst[0], BOUNDLESS_MARGIN) if worst[0] else BOUNDLESS_MARGIN
        fact = f"Torque and unbalance use {show(worst[0], 'share', 3)} of the grip, {worst[1]}."
    remedy = "Raise the clamping load, accelerate or cut more gently, or centre the workpiece."
    check = slip_margin(body.mandrel, limits, body.load, margin, fact, remedy)
    if not rotor.speeds and check.verdict == "pass":
        check = check.unjudged(f"{fact} {NO_SPEED}")
    check = check.resting_on(Assumption.ROTOR_RUN | Assumption.STABLE_RUN)
    return clamped + Outcome({"slip_margin": margin}, (check,))
