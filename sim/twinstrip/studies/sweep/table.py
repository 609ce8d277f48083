"""The ``[sweep]`` table: what each key runs through."""

import glob
import math
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field, StrictBool

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document
from twinstrip.files.schema import Table
from twinstrip.files.validation import validate
from twinstrip.studies.study import Target, Variable, targets, variable_for

MOST_CASES = 1_000_000


class RangeTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("count", "step"),)

    start: Any = Field(alias="from")
    to: Any
    count: Annotated[int, Field(strict=True, ge=2)] | None = None
    step: Any = None
    spacing: Literal["linear", "log"] = "linear"


class ScatterTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("tolerance", "sd"),)

    tolerance: Any = None
    sd: Any = None
    mean: Any = None
    distribution: Literal["normal", "uniform"] = "normal"


class SweepTable(Table):
    samples: Annotated[int, Field(strict=True, ge=2)] | None = None
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
    plot: str | None = None
    hold_spring: StrictBool = False
    targets: dict[str, Any] = Field({})


_ENTRY_KEYS = {"from", "to", "count", "step", "glob", "sd", "mean", "distribution"}


@dataclass(frozen=True, eq=False)
class Axis:
    """Values as a file gives them. With a variable they are numbers. A range makes its own."""

    key: str
    variable: Variable | None
    listed: tuple[Any, ...] = ()
    span: tuple[float, float, int, bool] | None = None

    def __len__(self) -> int:
        return self.span[2] if self.span else len(self.listed)

    def __getitem__(self, index: int) -> Any:
        if not (self.span and self.variable):
            return self.listed[index]
        first, last, count, logarithmic = self.span
        share = index / (count - 1)
        value = first * (last / first) ** share if logarithmic else first + (last - first) * share
        value = 0.0 if abs(value) < 1e-14 * abs(last - first) and not logarithmic else value
        written = self.variable.written(value)
        return int(written) if isinstance(written, float) and written.is_integer() else written


@dataclass(frozen=True)
class Scatter:
    """A key drawn at random about its mean, with this standard deviation in SI."""

    variable: Variable
    mean: float
    sd: float
    uniform: bool


@dataclass(frozen=True, eq=False)
class Sweep:
    axes: tuple[Axis, ...]
    scatters: tuple[Scatter, ...]
    samples: int
    seed: int
    plot: str | None
    targets: tuple[Target, ...]
    hold_spring: bool

    @property
    def shape(self) -> tuple[int, ...]:
        return (*map(len, self.axes), self.samples)

    @property
    def size(self) -> int:
        return math.prod(self.shape)


def read_sweep(document: Document, current: Callable[[str], Any]) -> Sweep:
    """``current(key)`` is the value that a key has without the sweep, as its file gives it."""
    data = document.data.get("sweep")
    if not isinstance(data, dict):
        raise document.error(
            [BadValueError("sweep", "is missing. Add the table, with keys to vary.")]
        )
    # A near miss is a misspelling of one of the table's own keys, and no key to vary.
    own = {k: v for k, v in data.items() if get_close_matches(k, SweepTable.model_fields, 1, 0.8)}
    table, problems = validate(SweepTable, own, document, "sweep.")
    entries: list[Axis | Scatter] = []
    for key, given in _keys({key: value for key, value in data.items() if key not in own}):
        try:
            entries += _entry(document, key, given, current, problems)
        except InputError as error:
            problems.append(BadValueError(f"sweep.{key}", str(error)))
    if table is None or problems:
        raise document.error(problems)
    try:
        return _assembled(table, entries)
    except BadValueError as problem:
        raise document.error([problem]) from None


def _assembled(table: SweepTable, entries: list[Axis | Scatter]) -> Sweep:
    scatters = tuple(entry for entry in entries if isinstance(entry, Scatter))
    if not entries:
        raise BadValueError(
            "sweep", 'varies nothing. Add a key, such as "excitation.scale" = [1, 2].'
        )
    if bool(scatters) != bool(table.samples):
        raise BadValueError("sweep.samples", "and tolerances go together. Give both, or neither.")
    axes = tuple(entry for entry in entries if isinstance(entry, Axis))
    wanted = targets(table.targets, "sweep.targets")
    sweep = Sweep(
        axes, scatters, table.samples or 1, table.seed, table.plot, wanted, table.hold_spring
    )
    if sweep.size > MOST_CASES:
        raise BadValueError(
            "sweep",
            f"has {sweep.size:,} cases, over the limit of {MOST_CASES:,}. Use fewer values.",
        )
    return sweep


def _keys(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted dotted key as nested tables, so follow them to the values."""
    for key, value in table.items():
        # `tolerance` is also a key of [checks], where it would hold a list or a table.
        inner = value if isinstance(value, dict) else {}
        scatters = type(inner.get("tolerance")) in (str, int, float)
        if inner and not scatters and not inner.keys() & _ENTRY_KEYS:
            yield from _keys(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _entry(
    document: Document,
    key: str,
    given: Any,
    current: Callable[[str], Any],
    problems: list[BadValueError],
) -> list[Axis | Scatter]:
    if isinstance(given, list) and given:
        return [_listed(key, given)]
    pattern = given.get("glob") if isinstance(given, dict) and len(given) == 1 else given
    if isinstance(pattern, str) and glob.has_magic(pattern):
        found = glob.glob(pattern, root_dir=document.folder, recursive=True)  # noqa: PTH207
        # The same cases in the same order on every system.
        names = sorted(name.replace(os.sep, "/") for name in found)
        if not names:
            raise InputError(f"no file matches {pattern!r} beside the scenario. Check the pattern.")
        return [Axis(key, None, tuple(names))]
    if not isinstance(given, dict) or not given:
        raise InputError("give a list, a range, a glob of records, or a tolerance.")
    schema = ScatterTable if given.keys() & ScatterTable.model_fields.keys() else RangeTable
    table, mistakes = validate(schema, given, document, f"sweep.{key}.")
    problems += mistakes
    if isinstance(table, RangeTable):
        return [_range(key, table)]
    return [_scatter(key, table, current(key))] if isinstance(table, ScatterTable) else []


def _listed(key: str, values: list[Any]) -> Axis:
    variables = [Variable.like(key, value) for value in values]
    alike = all(variables) and len({variable.dimension for variable in variables if variable}) == 1
    return Axis(key, variables[0] if alike else None, tuple(values))


def _range(key: str, table: RangeTable) -> Axis:
    variable = variable_for(key, table.start)
    first, last = variable.read(table.start), variable.read(table.to)
    logarithmic = table.spacing == "log"
    if logarithmic and (first * last <= 0 or not table.count):
        raise InputError("a log range needs a count, and two ends of one sign. Mend it.")
    count = table.count
    if count is None:
        step = variable.read(table.step)
        if step == 0 or (last - first) / step < 1 - 1e-9:
            raise InputError(
                "its step does not lead from its start to its end. Give one no longer than the "
                "range, and negative if the range falls."
            )
        count = int(min((last - first) / step, 1e15) + 1e-9) + 1
        last = first + (count - 1) * step
    return Axis(key, variable, span=(first, last, min(count, 10**15), logarithmic))


def _scatter(key: str, table: ScatterTable, current: Any) -> Scatter:
    centre = current if table.mean is None else table.mean
    variable = Variable.like(key, centre)
    if variable is None:
        raise InputError("the key has no number to vary about. Check it, or give a mean.")
    mean, given = variable.read(centre), table.sd if table.tolerance is None else table.tolerance
    if isinstance(given, str) and (percent := re.fullmatch(r"\s*(\d+\.?\d*)\s*%\s*", given)):
        spread = abs(mean) * float(percent[1]) / 100
    else:
        spread = variable.read(given)
    if spread <= 0:
        raise InputError(
            "its spread comes to nothing. Give one above zero, with a unit if need be."
        )
    uniform = table.distribution == "uniform"
    if table.tolerance is not None:
        spread /= np.sqrt(3) if uniform else 3
    return Scatter(variable, mean, float(spread), uniform)
