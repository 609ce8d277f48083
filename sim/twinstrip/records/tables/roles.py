"""What a table's columns are for: time, a count of the rows, or values."""

import re
from datetime import datetime

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.channel import utc
from twinstrip.records.source import Source
from twinstrip.records.tables.header import MOTION_NAME
from twinstrip.records.tables.labels import size_of
from twinstrip.records.tables.table import Column, Table

_TIME_NAME = re.compile(
    r"t|.*(time|zeit|temps|tiempo|tempo|時間|時刻|时间|время|elapsed).*|sec\w*", re.I
)
_COUNTER_NAME = re.compile(r"index|i|n|#|no\.?|nr\.?|samples?|id|point|row", re.I)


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
