"""Verdicts."""

from dataclasses import dataclass, replace
from typing import Literal

Status = Literal["pass", "warn", "fail"]
NOT_JUDGED = "not judged"
# The verdicts in the order in which they are shown.
VERDICTS = ("fail", "warn", NOT_JUDGED, "pass")
SEVERITY: dict[Status, int] = {"pass": 0, "warn": 1, "fail": 2}


class Waiver(str):
    """Why a check is not judged, where it is known to ask nothing and so can hide no failure."""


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
