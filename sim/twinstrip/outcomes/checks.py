"""Verdicts, and what they rest on."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntFlag, auto
from typing import Literal

Status = Literal["pass", "warn", "fail"]
NOT_JUDGED = "not judged"
# The verdicts in the order in which they are shown.
VERDICTS = ("fail", "warn", NOT_JUDGED, "pass")
SEVERITY: dict[Status, int] = {"pass": 0, "warn": 1, "fail": 2}


class Waiver(str):
    """Why a check is not judged, where it is known to ask nothing and so can hide no failure."""


class Assumption(IntFlag):
    """What one check tests, and others rest on. Join several with ``|``.

    They are integers, so that ``dataclasses.asdict`` of a check can still be written as JSON.
    """

    NONE = 0
    WHOLE_FILE = auto()
    UNCLIPPED_RECORD = auto()
    GAPLESS_RECORD = auto()
    KNOWN_SENSOR = auto()
    TRUE_RECORD = UNCLIPPED_RECORD | GAPLESS_RECORD | KNOWN_SENSOR
    # Of seismographs.
    SMALL_SWING = auto()
    UNBUCKLED_STRIPS = auto()
    UNSTRETCHED_STRIPS = auto()
    BAND_BELOW_STRIPS = auto()
    # Of rotors.
    STATIC_STABILITY = auto()
    STABLE_RUN = auto()
    RIGID_SHAFT = auto()
    RIGID_BODIES = auto()
    ROUND_DISCS = auto()
    FINE_MESH = auto()
    FINE_BEARING_TABLES = auto()
    ENOUGH_MODES = auto()
    SMALL_TILT = auto()
    SMALL_ORBIT = auto()
    QUASI_STATIC_BODY = auto()
    SMALL_DEFLECTION = auto()
    # What a rotor's modes rest on, and its whirl, and the loads of a run.
    RIGID_PARTS = RIGID_SHAFT | RIGID_BODIES
    ROTOR_MODEL = RIGID_PARTS | ROUND_DISCS | FINE_MESH | FINE_BEARING_TABLES
    LINEAR_WHIRL = ROTOR_MODEL | SMALL_TILT
    ROTOR_RUN = LINEAR_WHIRL | SMALL_ORBIT | ENOUGH_MODES


# Every check rests on these, unless it says otherwise.
_PRESUMED = Assumption.WHOLE_FILE | Assumption.TRUE_RECORD | Assumption.STATIC_STABILITY
_EVERY = ~Assumption.NONE
# What a check is told when it rests on one that is broken. Of the others, it is told where to look.
REASONS = {
    Assumption.WHOLE_FILE: "Part of the file was left out.",
    Assumption.UNCLIPPED_RECORD: "The record is clipped, so this is in doubt.",
    Assumption.GAPLESS_RECORD: "Part of the record is missing, so this is in doubt.",
    Assumption.KNOWN_SENSOR: "The sensor's response is not sure, so this is in doubt.",
    Assumption.SMALL_SWING: "The strips left the model's range, so this is not sure.",
    Assumption.UNBUCKLED_STRIPS: "The strips left the model's range, so this is not sure.",
    Assumption.UNSTRETCHED_STRIPS: "That leaves out the strips' stretch: see strip_stretch.",
    Assumption.BAND_BELOW_STRIPS: "The band reaches past f₀, where the model no longer holds.",
    Assumption.STABLE_RUN: "Unstable whirl grows from whatever free motion the run happens to "
    "hold. A knock would bring it on sooner, so the run's peaks are no upper bound.",
}


@dataclass(frozen=True)
class Check:
    """A value against its limit, both in the SI ``unit``. The message says what to change.

    ``bound`` tells whether the limit is the most or the least that the value may be. ``judged`` is
    false where the run cannot tell, or the check cannot fail; the message then says why.
    """

    name: str
    status: Status
    value: float
    limit: float
    message: str
    unit: str = ""
    bound: Literal["max", "min"] = "max"
    judged: bool = True
    _tests: Assumption = field(default=Assumption.NONE, repr=False, compare=False)
    _rests_on: Assumption = field(default=_PRESUMED, repr=False, compare=False)

    def testing(self, assumptions: Assumption) -> "Check":
        """Unless it passes, they are broken."""
        return replace(self, _tests=self._tests | assumptions)

    def resting_on(self, assumptions: Assumption) -> "Check":
        """It is at best a warning if one of them is broken."""
        return replace(self, _rests_on=self._rests_on | assumptions)

    def regardless_of(self, assumptions: Assumption) -> "Check":
        return replace(self, _rests_on=self._rests_on & ~assumptions)

    @property
    def verdict(self) -> str:
        """What to show and count: its status, or "not judged"."""
        return self.status if self.judged else NOT_JUDGED

    def unjudged(self, reason: str) -> "Check":
        """Its status is "pass", so that it stops no script, but it is never shown as one."""
        return replace(self, status="pass", message=reason, judged=False)

    def doubted(self, reason: str) -> "Check":
        """At best a warning, because it rests on a model that is outside its range."""
        if not self.judged:
            return self
        status: Status = "warn" if self.status == "pass" else self.status
        return replace(self, status=status, message=f"{self.message} {reason}")

    @property
    def excess(self) -> float:
        """How far the value is past its limit, as a share of it. Negative when within."""
        over = (self.value - self.limit) / (abs(self.limit) or 1.0)
        return over if self.bound == "max" else -over


def broken(checks: Iterable[Check]) -> dict[Assumption, list[str]]:
    """Each assumption that is found broken, with the names of the checks that find it so."""
    found: dict[Assumption, list[str]] = {}
    for check in checks:
        for assumption in check._tests if check.status != "pass" else ():
            found.setdefault(assumption, []).append(check.name)
    return found


def weighed(checks: tuple[Check, ...], among: Assumption = _EVERY) -> tuple[Check, ...]:
    """No check passes that rests on a broken assumption. Doubt spreads here and nowhere else."""
    if not (found := broken(checks)):
        return checks

    def weigh(check: Check) -> Check:
        exposed = check._rests_on.value & among.value & ~check._tests.value
        causes = [cause for cause in found if cause.value & exposed]
        reasons = [REASONS[cause] for cause in causes if cause in REASONS]
        if names := [name for cause in causes if cause not in REASONS for name in found[cause]]:
            listed = " and ".join(dict.fromkeys(names))
            reasons.append(f"This rests on a model that is outside its range: see {listed}.")
        return check.doubted(" ".join(dict.fromkeys(reasons))) if reasons else check

    return tuple(map(weigh, checks))


def at_most(
    name: str, value: float, limit: float, unit: str, fact: str, remedy: str, level: Status = "fail"
) -> Check:
    """``fact`` states what was found. ``remedy`` is added when the limit is exceeded."""
    within = value <= limit + 1e-9 * abs(limit)
    message = fact if within else f"{fact} {remedy}"
    return Check(name, "pass" if within else level, float(value), float(limit), message, unit)


def at_least(
    name: str, value: float, limit: float, unit: str, fact: str, remedy: str, level: Status = "fail"
) -> Check:
    check = at_most(name, -value, -limit, unit, fact, remedy, level)
    return Check(name, check.status, float(value), float(limit), check.message, unit, "min")
