"""What a table's columns are for: time, a count of the rows, or values.

Where a file has several times, each channel is matched to the one that it runs on.
"""

import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.channel import utc
from twinstrip.records.source import Source
from twinstrip.records.tables.header import MOTION_NAME
from twinstrip.records.tables.labels import TIME_UNITS, size_of
from twinstrip.records.tables.table import Column, Table

_TIME_NAME = re.compile(
    r"t|.*(time|zeit|temps|tiempo|tempo|時間|時刻|时间|время|elapsed).*|sec\w*", re.I
)
_COUNTER_NAME = re.compile(r"index|i|n|#|no\.?|nr\.?|samples?|id|point|row", re.I)

_NUMBERED_TIME = re.compile(r"t[ _.-]?(\w|\d+)", re.IGNORECASE)
_TIME_WORDS = {"t", "time", "times", "timestamp"}


def is_time(column: Column) -> bool:
    # The ms of "vel_ms" is metres per second.
    in_time = size_of(column.unit, "time") and (
        not MOTION_NAME.search(column.name) or _TIME_NAME.fullmatch(column.name)
    )
    named = _TIME_NAME.fullmatch(column.name) and not re.search("series|history", column.name, re.I)
    return bool(
        column.clock or in_time or (named and (column.unit is None or len(column.name) < 7))
    )


def is_counter(column: Column, table: Table) -> bool:
    """Whether a column only numbers the rows."""
    if len(table.columns) == 1 or column.unit:
        return False
    steps = np.diff(column.values)
    if column.values[0] in (0, 1) and np.all(steps == 1):
        return True
    # N may as well be north.
    counts = column.name != "N" or np.all((steps > 0) & (steps % 1 == 0))
    return bool(_COUNTER_NAME.fullmatch(column.name) and counts and len(table.columns) > 2)


def without_counters(table: Table) -> list[Column]:
    """The columns of a table of pairs, less any that number its rows."""
    kept = [c for c in table.columns if c.name.lower() in ("x", "y") or not is_counter(c, table)]
    return kept if len(kept) >= 2 else table.columns


def time_column(table: Table) -> Column | None:
    """The column titled as time or, failing that, a first column that rises steadily."""
    if len(table.columns) < 2:
        return None
    titled = [column for column in table.columns if is_time(column)]
    if titled:
        # Phone apps give an epoch count beside the seconds elapsed.
        return min(titled, key=lambda column: not column.unit and abs(column.values[0]) > 1e8)
    for column in table.columns[:2]:
        if column.unit is None and not is_counter(column, table):
            steps = np.diff(column.values)
            steps = steps[np.isfinite(steps)]
            usual = np.median(steps) if len(steps) else 0.0
            steady = usual > 0 and np.mean(np.abs(steps / usual - 1) < 0.6) > 0.75
            return column if steady and column is not table.columns[-1] else None
    return None


def seconds(source: Source, column: Column) -> tuple[Array, datetime | None]:
    """A time column in seconds, or as it is if it has no unit, and its first date if it says."""
    times = column.values
    if column.clock:
        if 1e6 < times[0] < 2e11:
            return times, utc(times[0])
        days = np.concatenate([[0], np.cumsum(np.diff(times) < -80000)])
        return times + 86400 * days, None
    column.refuse_factor(source, "time (10^-3 s)")
    if column.unit is None:
        return times, None
    factor = size_of(column.unit, "time")
    if factor is None:
        raise source.error(
            f"'{column.unit}' in the title of '{column.name}' is not a unit of time. "
            "Change the title to one such as 'time (s)'."
        )
    return (times if factor == 1 else times * factor), None


@dataclass(frozen=True, eq=False)
class TimeBase:
    """``times`` are in seconds unless they are ``bare``, which is to have no unit."""

    name: str
    times: Array
    bare: bool
    start: datetime | None = None

    def agrees_with(self, other: "TimeBase") -> bool:
        """Whether the two measure the same duration, as a date and the seconds elapsed do."""
        both = np.isfinite(self.times) & np.isfinite(other.times)
        if both.sum() < 2:
            return False
        own, theirs = self.times[both], other.times[both]
        for one in TIME_UNITS.values() if self.bare else [1.0]:
            for two in TIME_UNITS.values() if other.bare else [1.0]:
                slack = max(_tick(own) * one, _tick(theirs) * two, 0.005 * float(np.ptp(own)) * one)
                if abs(np.ptp(own) * one - np.ptp(theirs) * two) <= slack:
                    return True
        return False


def _tick(times: Array) -> float:
    """The resolution of a clock that ticks more slowly than samples come, or else 0."""
    steps = np.diff(times)
    return (
        float(np.median(steps[steps > 0])) if np.mean(steps == 0) > 0.1 and steps.max() > 0 else 0
    )


def advances(values: Array) -> bool:
    """Whether values could be a clock's. A latency has a unit of time too, but is none."""
    steps = np.diff(values[np.abs(values) < 1e100])
    return bool(np.sum(steps > 0) > max(1, 10 * int(np.sum(steps < 0))))


def named_alike(channel: str, bases: list[TimeBase]) -> TimeBase | None:
    """The one time base whose name marks it as a channel's own, as "time B" is for "acc B"."""

    def words(name: str) -> set[str]:
        found = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)
        return {word.lower() for word in found} - _TIME_WORDS

    marks = [words(base.name) for base in bases]
    common = set.intersection(*marks)
    shared = [len(own - common) * (own - common <= words(channel)) for own in marks]
    best = max(shared)
    return bases[shared.index(best)] if best and shared.count(best) == 1 else None


def which_of(channel: str, bases: list[TimeBase]) -> str:
    names = " or ".join(f"'{base.name}'" for base in bases[:6])
    return (
        f"'{channel}' could run on {names}, which disagree. Name its time after it, as in "
        "'time_B' for 'acc_B'"
    )


def timed_columns(source: Source, table: Table) -> dict[Column, tuple[TimeBase | None, str | None]]:
    """Each column of values with its time base, and the question if that is not certain."""
    first = time_column(table)
    rest = [c for c in table.columns if c is not first and not is_counter(c, table)]
    values = [column for column in rest if not is_time(column)]
    if first is None:
        return dict.fromkeys(values, (None, None))
    main = _base(source, first)
    numbered = [c for c in values[:-1] if not c.unit and _NUMBERED_TIME.fullmatch(c.name)]
    others = [
        column
        for column in rest
        if (is_time(column) or (column in numbered and _NUMBERED_TIME.fullmatch(first.name)))
        and (column.clock or not column.unit or size_of(column.unit, "time"))
        and advances(column.values)
    ]
    values = [column for column in values if column not in others]
    if not others:
        rivals = _untitled_rivals(table, main)
        return {column: (main, rivals.get(column)) for column in values}
    bases = {c: main if c is first else _base(source, c) for c in (first, *others)}
    order = [column for column in table.columns if column in bases or column in values]
    return {column: _own_base(column, order, bases, main) for column in values}


def _base(source: Source, column: Column) -> TimeBase:
    times, start = seconds(source, column)
    return TimeBase(column.name, times, not column.clock and column.unit is None, start)


def _own_base(
    column: Column, order: list[Column], bases: dict[Column, TimeBase], main: TimeBase
) -> tuple[TimeBase, str | None]:
    """By its name, or else by its place, where times and values take turns."""
    among = list(bases.values())
    if column.titled and (named := named_alike(column.name, among)):
        return named, None
    if (order[0] in bases) != (order[-1] in bases):
        order = order if order[0] in bases else order[::-1]
        runs: list[list[TimeBase]] = [[]]
        for other in order[: order.index(column)]:
            runs = [*runs[:-1], [*runs[-1], bases[other]]] if other in bases else [*runs, []]
        among = next(filter(None, reversed(runs)))
    own = main if main in among else among[0]
    if not all(base is own or own.agrees_with(base) for base in among):
        return own, which_of(column.name, among)
    coarse = _tick(own.times[np.isfinite(own.times)]) and own.agrees_with(main)
    return main if coarse else own, None


def _untitled_rivals(table: Table, main: TimeBase) -> dict[Column, str]:
    """Columns in pairs may each have their own time, though no title says so."""
    columns = table.columns
    if len(columns) < 4 or len(columns) % 2 or any(c.unit for c in columns[2::2]):
        return {}
    rivals = {}
    for before, column in zip(columns[2::2], columns[3::2], strict=True):
        known = before.values[np.abs(before.values) < 1e100]
        steps = np.diff(known)
        if len(steps) < 8 or steps.min() <= 0 or np.std(steps) > 0.3 * steps.mean():
            return {}
        if not main.agrees_with(TimeBase(before.name, before.values, bare=True)):
            rivals[column] = (
                f"column '{before.name}' rises steadily, so it may be the time of the next "
                "column. Title the columns, as in 'time A (s),acc A (g),time B (s),acc B (g)'"
            )
    return rivals
