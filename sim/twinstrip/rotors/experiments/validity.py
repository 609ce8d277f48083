"""Whether a rotor's motion is small enough for its linear model."""

from collections.abc import Sequence

import numpy as np

from twinstrip.outcomes.checks import Assumption, Check, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.units import show

NO_SPEED = "The model gives no operating speed. Add speed."
UNSTABLE = "The rotor is unstable at a speed that it stays at, so its whirl never becomes steady."

# Assumed: the equations drop terms of the slope squared, which is then 1%.
_SMALL_SLOPE = 0.1
# A slope below this is rounding.
_NO_SLOPE = 1e-15
# Assumed: the largest orbit of a body whose shaft is not given, as a fraction of its radius, and
# the widest radial clearance of a journal bearing or a seal, as a fraction of its diameter.
_OF_THE_BODY, _WIDEST_CLEARANCE = 0.2, 0.003


def small_tilt(slope: float) -> Check:
    """Of a run's largest slope."""
    fact = f"The axis tilts by up to {show(slope, 'rad')}."
    remedy = "That is beyond the small motions that the model holds for. Balance or damp the rotor."
    check = at_most("small_tilt", slope, _SMALL_SLOPE, "rad", fact, remedy)
    if slope < _NO_SLOPE:
        return check.unjudged("Nothing in the model tilts the axis.")
    return check.testing(Assumption.SMALL_TILT).resting_on(
        Assumption.RIGID_PARTS | Assumption.ENOUGH_MODES
    )


def _largest_orbit(rotor: Rotor | FlexibleRotor) -> tuple[float, str]:
    if isinstance(rotor, FlexibleRotor):
        return max(section.diameter for section in rotor.sections) / 2, "the shaft's radius"
    if rotor.shaft:
        return rotor.shaft.diameter / 2, "the shaft's radius"
    return _OF_THE_BODY * rotor.body.extent[0], "a fifth of the body's radius"


def steady_peak(rotor: Rotor | FlexibleRotor, orbit: float, speed: float) -> Outcome:
    """``small_orbit`` does not cover a peak that the rotor does not stay at, so a note does."""
    radius, what = _largest_orbit(rotor)
    note = (
        f"The steady peak of {show(orbit, 'm')} at {show(speed, 'rad/s')} is over {what}, and too "
        "large for the linear model: a real rotor that lingered there would rub or yield first."
    )
    results = {"steady_peak_orbit_m": orbit, "steady_peak_speed_rad_s": speed}
    return Outcome(results, notes=(note,) if orbit > radius else ())


def small_orbit(
    rotor: Rotor | FlexibleRotor, orbit: float, at_bearings: Sequence[float], unknown: str
) -> Check:
    """Of the largest radius anywhere, and at each bearing. A run's peaks, or steady whirl's.

    ``unknown`` says why the orbit may be larger than that, if it may.
    """
    radius, what = _largest_orbit(rotor)
    fact = f"The orbit reaches {show(orbit, 'm')}; {what} is {show(radius, 'm')}."
    remedy = (
        "That is too large for the linear model: a real rotor would rub or yield first. Balance or "
        "damp the rotor."
    )
    checks = [at_most("small_orbit", orbit, radius, "m", fact, remedy, "warn")]
    for index, motion in enumerate(at_bearings if isinstance(rotor, FlexibleRotor) else ()):
        assert isinstance(rotor, FlexibleRotor)
        # Only a film of fluid pushes across the way that it is pressed.
        if (film := rotor.bearings[index].table[0])[:, 0, 1].tolist() != film[:, 1, 0].tolist():
            ends = np.cumsum([section.length for section in rotor.sections[:-1]])
            # At a step, the thinner side is the journal, whichever way round the rotor is given.
            sides = rotor.bearings[index].position + 1e-6 * rotor.length * np.array([-1, 1])
            journal = min(rotor.sections[side].diameter for side in np.searchsorted(ends, sides))
            clearance = _WIDEST_CLEARANCE * journal
            fact = (
                f"The shaft moves by {show(motion, 'm')} in bearing {index + 1}, whose film of "
                f"fluid is assumed to be at most {show(clearance, 'm')} thick."
            )
            checks.append(at_most("small_orbit", motion, clearance, "m", fact, remedy, "warn"))
    worst = checks[0] if checks[0].status != "pass" else max(checks, key=lambda c: c.excess)
    if unknown and worst.status == "pass":
        return worst.unjudged(unknown)
    if not orbit:
        return worst.unjudged("Nothing in the model makes the rotor whirl.")
    return worst.testing(Assumption.SMALL_ORBIT)
