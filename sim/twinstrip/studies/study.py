"""The one mechanism under every study: change dotted keys, run, and read the named results.

A ``Variable`` is a key that it varies, and a ``Target`` a result that it aims at.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from twinstrip import units
from twinstrip.errors import BadValueError, InputError, suggest
from twinstrip.files.document import Document, get_key
from twinstrip.files.scenario import Scenario
from twinstrip.files.shelf import Shelf
from twinstrip.kinds import running
from twinstrip.kinds.scenarios import build_scenario, split_changes
from twinstrip.outcomes.checks import Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.units import show, split_name

# Each dimension that a key may have, and the ending of its column.
_ENDINGS = {
    "length": "m",
    "mass": "kg",
    "time": "s",
    "frequency": "hz",
    "angular speed": "rad_s",
    "acceleration": "m_s2",
    "velocity": "m_s",
    "angle": "rad",
    "force": "n",
    "pressure": "pa",
    "torque": "n_m",
    "stiffness": "n_per_m",
    "damping": "n_s_per_m",
    "density": "kg_per_m3",
    "inertia": "kg_m2",
    "unbalance": "kg_m",
    "area moment": "m4",
    "voltage": "v",
    "current": "ampere",
    "resistance": "ohm",
    "inductance": "henry",
    "generator constant": "v_s_per_m",
    "voltage per acceleration": "v_per_m_s2",
    "voltage per length": "v_per_m",
    "counts per acceleration": "counts_per_m_s2",
    "counts per velocity": "counts_per_m_s",
    "counts per length": "counts_per_m",
    "length per acceleration": "m_per_m_s2",
    "torsional stiffness": "n_m_per_rad",
    "torsional damping": "n_m_s_per_rad",
    "pixels": "px",
    "resolution": "px_per_m",
}
# "g" and "Hz" each have two meanings, which these keys tell apart.
_MEANT = {"amplitude": "acceleration", "rms": "acceleration", "speed": "angular speed"}


@dataclass(frozen=True)
class Variable:
    """A key that holds a number: plain, or written in ``unit``, which is ``factor`` in SI."""

    key: str
    dimension: str | None = None
    unit: str = ""
    factor: float = 1.0
    whole: bool = False

    @classmethod
    def like(cls, key: str, example: Any) -> "Variable | None":
        """The variable that such a value belongs to, or None if it is no number."""
        if type(example) in (int, float):
            return cls(key)
        preferred = [dimension for word, dimension in _MEANT.items() if word in key]
        try:
            dimension = units.parse(example, *preferred, *_ENDINGS)[1]
        except InputError:
            return None
        unit = units.unit_of(example)
        return cls(key, dimension, unit, units.unit_factor(unit, dimension) or 1.0)

    @property
    def column(self) -> str:
        return self.named(self.key)

    def named(self, stem: str) -> str:
        return f"{stem}_{_ENDINGS[self.dimension]}" if self.dimension else stem

    def read(self, value: Any) -> float:
        """A value of this key, in SI."""
        if self.dimension:
            return units.parse(value, self.dimension)[0]
        if type(value) not in (int, float) or not math.isfinite(value):
            raise InputError(
                f"{value!r} is not a plain number, as the other values are. Make it one."
            )
        return float(value)

    def written(self, value: float, digits: int = 12) -> str | float:
        """An SI value as a file would give it."""
        if self.whole:
            return round(value)
        number = f"{value / self.factor:.{digits}g}"
        return f"{number} {self.unit}" if self.dimension else float(number)


def variable_for(key: str, example: Any) -> Variable:
    variable = Variable.like(key, example)
    if variable is None:
        if isinstance(example, str) and units.unit_of(example):
            raise InputError(f"{example!r} cannot be read: {_fault(example)}")
        raise InputError(f'{example!r} is not a number. Write one such as 0.7 or "2 mm".')
    return variable


def _fault(quantity: str) -> str:
    try:
        units.parse(quantity, *_ENDINGS)
    except InputError as error:
        # Without the key's dimension, a list of choices would hold every unit.
        if "Use one such as" not in str(error):
            return str(error)
    return "its unit is unknown. Write it as the model or scenario does."


@dataclass(frozen=True)
class Free:
    """A key that may lie between two SI bounds."""

    variable: Variable
    low: float
    high: float

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 and self.high > 4 * self.low

    def at(self, share: float) -> float:
        if self.logarithmic:
            return float(self.low * (self.high / self.low) ** share)
        return float(self.low + (self.high - self.low) * share)

    def share_of(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def free_keys(table: Mapping[str, Any], place: str) -> tuple[Free, ...]:
    found = []
    for key, bounds in table.items():
        try:
            if not isinstance(bounds, list) or len(bounds) != 2:
                raise InputError('give its two bounds, such as ["1 mm", "5 mm"].')
            variable = variable_for(key, bounds[0])
            low, high = map(variable.read, bounds)
            if low >= high:
                raise InputError("its first bound must be below its second. Swap them.")
        except InputError as error:
            raise BadValueError(f"{place}.{key}", str(error)) from None
        found.append(Free(variable, low, high))
    if not 0 < len(found) <= 12:
        raise BadValueError(place, "give from 1 to 12 keys, each with its two bounds.")
    return tuple(found)


@dataclass(frozen=True)
class Target:
    """A result must lie between two SI limits, and if there is an ``aim``, as near it as may be."""

    name: str
    low: float = -math.inf
    high: float = math.inf
    aim: float | None = None


# A single value is met within this share of it.
_CLOSE_ENOUGH = 0.01


def targets(table: Mapping[str, Any], place: str) -> tuple[Target, ...]:
    found = []
    for name, wanted in table.items():
        dimension = next(
            (d for d in _ENDINGS if split_name(f"x_{_ENDINGS[d]}")[1] == split_name(name)[1]),
            None,
        )

        def read(value: Any, dimension: str | None = dimension, name: str = name) -> float:
            # A result's name ends in its unit, so a plain number is no guess.
            return Variable(name, dimension if isinstance(value, str) else None).read(value)

        try:
            if not isinstance(wanted, dict):
                aim = read(wanted)
                margin = _CLOSE_ENOUGH * abs(aim) or math.inf
                found.append(Target(name, aim - margin, aim + margin, aim))
            elif wanted and wanted.keys() <= {"min", "max"}:
                low = read(wanted["min"]) if "min" in wanted else -math.inf
                high = read(wanted["max"]) if "max" in wanted else math.inf
                if low > high:
                    raise InputError("its min is above its max, so nothing can meet it. Swap them.")
                found.append(Target(name, low, high))
            else:
                raise InputError("give a value, or a table with min, max or both.")
        except InputError as error:
            raise BadValueError(f"{place}.{name}", str(error)) from None
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Study:
    """A scenario whose cases differ in some keys. Its shelf holds every file that they read."""

    document: Document
    model_changes: dict[str, Any]
    shelf: Shelf = field(default_factory=lambda: Shelf(keep_records=True))

    @classmethod
    def of(cls, document: Document, changes: Mapping[str, Any]) -> "Study":
        own, of_model = split_changes(changes)
        return cls(document.with_changes(own), of_model)

    def scenario(self, changes: Mapping[str, Any]) -> Scenario:
        own, of_model = split_changes(changes)
        # A case's paths come from the scenario file, so they are relative to it.
        document = self.document.with_changes(own, from_file=True)
        return build_scenario(document, self.model_changes | of_model, self.shelf)

    def run(self, changes: Mapping[str, Any]) -> Outcome:
        return running.run_case(self.scenario(changes))

    def current(self, key: str) -> Any:
        """A key's value before the study changes it, as its file gives it."""
        if key.startswith("model."):
            return get_key(self.scenario({}).model.document.data, key.removeprefix("model."))
        return get_key(self.document.data, key)

    def error(self, key: str, problem: str) -> InputError:
        return self.document.error([BadValueError(key, problem)])

    def require_result(self, key: str, name: str, known: Iterable[str]) -> None:
        if name not in (names := list(known)):
            raise self.error(key, f"there is no result '{name}'. {suggest(name, names)}")


def target_checks(targets: Iterable[Target], results: Mapping[str, float]) -> list[Check]:
    """A result that a case does not have misses its target."""
    checks = []
    for target in targets:
        value, unit = results.get(target.name), split_name(target.name)[1]
        remedy = "Widen the bounds, free another key, or relax it."
        if value is None:
            checks.append(
                at_least(f"target_{target.name}", 0, 1, "", f"There is no {target.name}.", remedy)
            )
            continue
        fact = f"{target.name} is {show(value, unit)}"
        if math.isfinite(target.low) or math.isfinite(target.high):
            too_low = value - target.low < target.high - value
            compare, limit = (at_least, target.low) if too_low else (at_most, target.high)
            checks.append(compare(f"target_{target.name}", value, limit, unit, f"{fact}.", remedy))
        else:
            reason = f"{fact}, but an aim of zero sets no limit."
            check = at_most(f"target_{target.name}", value, 0, unit, "", "")
            checks.append(check.unjudged(f"{reason} Give min and max to have it judged."))
    return checks
