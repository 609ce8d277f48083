"""What a spin-up says of any rotor's drive: where it stays, and whether it gets there."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Check, at_least
from twinstrip.outcomes.spinning import COASTING
from twinstrip.parts.motor import Motor, SpeedHistory
from twinstrip.rotors.experiments.resonance import RunSpeeds
from twinstrip.rotors.experiments.validity import NO_SPEED
from twinstrip.units import show

# A speed that changes by less than this share counts as held.
_STEADY = 0.01


def run_speeds(
    drive: Motor | SpeedHistory, time: Array, speed: Array, top: float, has_speed: bool
) -> RunSpeeds:
    """``has_speed`` tells whether the model gives an operating speed."""
    held = _held_speeds(drive, time, speed)
    unsettled = isinstance(drive, Motor) and not drive.coasts and not held
    return RunSpeeds(top, held, unsettled and not has_speed, float(speed[-1]))


def _held_speeds(drive: Motor | SpeedHistory, time: Array, speed: Array) -> tuple[float, ...]:
    """Where the run stays: the level stretches of a history, or where a motor has settled."""
    if isinstance(drive, Motor):
        late = speed[time >= 0.8 * time[-1]]
        settled = not drive.coasts and np.ptp(late) < _STEADY * late.mean()
        return (float(late.mean()),) if settled else ()
    ends = np.unique(np.minimum([*drive.times, time[-1]], time[-1]))
    stretches = pairwise(drive.rotation(ends)[1].tolist())
    return tuple((a + b) / 2 for a, b in stretches if abs(b - a) < _STEADY * a)


def speed_reached(
    motor: Motor,
    operating: tuple[float, float] | None,
    steady_torque: Callable[[Array], Array],
    capture: Check,
) -> Check:
    """``capture`` is the check of ``motor_verdict``, whose value is the final speed."""
    final = capture.value
    if motor.coasts or not operating:
        reason = COASTING if motor.coasts else NO_SPEED
        return at_least("speed_reached", final, 0.0, "rad/s", "", "").unjudged(reason)
    # Any motor reaches a range that starts from rest, so its top counts.
    target = operating[0] or operating[1]
    wanted = np.array([0.99 * target])
    fact = f"The motor reaches {show(final / target, 'share', 3)} of the operating speed."
    remedy = "Use a stronger or faster motor."
    check = at_least("speed_reached", final, wanted[0], "rad/s", fact, remedy)
    if check.status == "pass" or capture.status == "fail" or wanted >= motor.settling_speed:
        return check
    if motor.spare_torque(wanted) > steady_torque(wanted):
        return check.unjudged(f"{fact} The run ends while it still gains speed: lengthen it.")
    return check
