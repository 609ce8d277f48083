"""Plain text and CSV: columns with or without time, or one series wrapped over many rows."""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from twinstrip.records.channel import Channel, azimuth_of
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import (
    gain_in_prose,
    is_factor,
    is_setting,
    motion_of,
    offset_in_prose,
    time_unit_in_prose,
    unit_in_prose,
)
from twinstrip.records.tables.roles import TimeBase, is_counter, is_time, time_column, timed_columns
from twinstrip.records.tables.rows import unit_for
from twinstrip.records.tables.table import Column, Table, one_unit, read_table
from twinstrip.records.timing import unit_by_step
from twinstrip.units import GRAVITY

NAME = "text"

_MAGNITUDE = re.compile(r"absolute acceleration|gFTotal|TgF|(?-i:aT)", re.I)
# Physics Toolbox's titles for g-force.
_IN_G = ("gFx", "gFy", "gFz")
_SPECTRUM = re.compile(r"(natural )?(period|freq(uency)?)", re.I)


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> list[Channel]:
    table = read_table(source, keep_unusable=True)
    if len(table.columns) > 1 and _SPECTRUM.fullmatch(table.columns[0].name):
        raise source.error(
            f"its first column is '{table.columns[0].name}', so it holds a spectrum. Use the "
            "record that it came from."
        )
    table = _with_units_of_columns(source, _unfolded(table))
    timed = {
        column: timing
        for column, timing in timed_columns(source, table).items()
        if not (_MAGNITUDE.fullmatch(column.name) and len(table.columns) > 2)
    }
    for column in table.columns:
        if column.unusable and (column not in timed or all(other.unusable for other in timed)):
            raise source.error(column.unusable)
    if not timed:
        raise source.error("the table has times but no values. Add a column of ground motion.")
    bases = {base for base, _ in timed.values() if base}
    notes = table.notes
    if not bases and (skips := np.flatnonzero(np.diff(table.lines) > 1)).size:
        notes += (
            f"lines without numbers, from line {table.lines[skips[0]] + 1}, were passed over as "
            "if no sample were missing there",
        )
    unit = unit_in_prose(table.titles)
    factor, offset = _factor_and_offset(table)
    channels = []
    for (column, (base, question)), name in zip(timed.items(), _names([*timed]), strict=True):
        channel = Channel(
            name=name,
            values=column.values,
            unit=column.unit or ("g" if column.name in _IN_G else unit),
            dt=table.dt,
            factor=column.factor or factor,
            offset=offset,
            unusable=column.unusable,
            azimuth=_direction(column.name),
            alias=column.name if len(timed) == 1 else None,
            lines=table.lines,
            notes=notes,
        )
        if base:
            channel = _on(base, channel, table, question, one_of_several=len(bases) > 1)
        channels.append(channel)
    if bases or table.titled or len(channels) == 1 or len(timed) < len(table.columns):
        table.refuse_short_row(source)
        return _with_gravity_marked(channels)
    return _wrapped_or_columns(table, channels)


def _with_units_of_columns(source: Source, table: Table) -> Table:
    if not table.unit_columns:
        return table
    time, columns = time_column(table), []
    for column in table.columns:
        timed = column is time or is_time(column)
        unit = unit_for(column.name, column.place, timed, table.unit_columns)
        # A column with a unit of its own may be of something else, such as temperature.
        other = column.unit and not timed and not motion_of(column.unit)
        if other or column.clock or (not timed and is_counter(column, table)):
            unit = None
        columns.append(replace(column, unit=one_unit(source, column.name, column.unit, unit)))
    return replace(table, columns=columns)


def _factor_and_offset(table: Table) -> tuple[str | None, str | None]:
    """The words for each, from the heading or from a column that repeats it in every row."""
    factor, offset = table.factor or gain_in_prose(table.titles), offset_in_prose(table.titles)
    for column in table.columns:
        if is_setting(column.name, column.values):
            words = f"{column.name} = {np.nanmax(column.values):g}"
            if is_factor(column.name, column.values):
                factor = factor or words
            else:
                offset = offset or words
    return factor, offset


def _on(
    base: TimeBase, channel: Channel, table: Table, question: str | None, one_of_several: bool
) -> Channel:
    """The channel with its times. Without them, if they may be another's."""
    if question:
        return replace(channel, dt=None, timing_question=question)
    settled = not base.bare or (table.dt and unit_by_step(base.times, table.dt))
    if not settled and (words := time_unit_in_prose(table.titles)):
        question = (
            f"the time column has no unit, but the heading says '{words}'. Give each column one "
            "title, with its unit, as in 'time (ms)'"
        )
    rows, notes = slice(None), channel.notes
    if one_of_several:
        # The shorter record leaves its cells empty.
        filled = np.flatnonzero(~(np.isnan(base.times) & np.isnan(channel.values)))
        rows = slice(filled[0], filled[-1] + 1)
        notes += (f"the time of '{channel.name}' is column '{base.name}'",)
    return replace(
        channel,
        values=channel.values[rows],
        lines=table.lines[rows],
        times=base.times[rows],
        times_lack_unit=base.bare,
        dt=table.dt if base.bare else None,
        start_time=base.start,
        timing_question=question,
        notes=notes,
    )


def _names(columns: list[Column]) -> list[str]:
    """An untitled channel is named by its number among the channels, and twins get theirs too."""
    counts = Counter(column.name for column in columns if column.titled)
    return [
        str(number)
        if not column.titled
        else column.name + f" ({number})" * (counts[column.name] > 1)
        for number, column in enumerate(columns, 1)
    ]


def _direction(title: str) -> float | None:
    """The azimuth in a title such as "N-S" or "acc_east". A number is more likely a sensor's."""
    title = re.sub(r"\b([NSEW])[/_]([NSEW])\b", r"\1-\2", title)
    words = re.findall(r"[^\W_]+(?:-[^\W_]+)?", title)
    named = [word for word in words if not word.isdigit() and (len(word) > 1 or word.isupper())]
    found = {azimuth_of(word) for word in named} - {None}
    return found.pop() if len(found) == 1 else None


def _unfolded(table: Table) -> Table:
    """Several pairs of time and value to a row, as on punched cards, become one pair to a row."""
    width = len(table.columns)
    if table.titled or width < 4 or width % 2 or table.missing % 2 or len(table.lines) < 5:
        return table
    count = (len(table.lines) * width - table.missing) // 2
    times = np.column_stack([column.values for column in table.columns[::2]]).ravel()[:count]
    if not np.all(np.diff(times) > 0):
        return table
    values = np.column_stack([column.values for column in table.columns[1::2]]).ravel()[:count]
    if np.all(np.diff(values) > 0):
        return table
    return replace(
        table,
        columns=[Column("time", None, times), Column("1", None, values)],
        lines=np.repeat(table.lines, width // 2)[:count],
        missing=0,
        notes=(*table.notes, f"each row was read as {width // 2} pairs of time and value"),
    )


def _with_gravity_marked(channels: list[Channel]) -> list[Channel]:
    """A phone's three axes share gravity between them, however it lies."""
    units = [motion_of(channel.unit) for channel in channels]
    axes = {i: unit[1] for i, unit in enumerate(units) if unit and unit[0] == "acceleration"}
    for start in range(0, len(axes) - 2, 3):
        three = list(axes)[start : start + 3]
        pull = math.hypot(*(np.nanmedian(channels[i].values) * axes[i] for i in three))
        if abs(pull / GRAVITY - 1) < 0.15:
            channels = [
                replace(c, stage="gravity") if i in three else c for i, c in enumerate(channels)
            ]
    return channels


def _wrapped_or_columns(table: Table, columns: list[Channel]) -> list[Channel]:
    """Untitled columns without time: several channels, or one series read left to right."""
    cells = np.column_stack([column.values for column in columns])
    series = cells.ravel()[: cells.size - table.missing]
    filled = len(series) - int(np.argmax(~np.isnan(series[::-1])))
    wrapped = replace(
        columns[0],
        name="rows",
        azimuth=None,
        values=series[:filled],
        lines=np.repeat(table.lines, len(columns))[:filled],
        notes=(*table.notes, f"the {len(columns)} values of each row were read left to right"),
    )
    # Ground motion is smoothest in the order of time, also across the ends of the rows.
    across_ends = np.nansum(np.abs(cells[1:, 0] - cells[:-1, -1]))
    down = np.nansum(np.abs(np.diff(cells, axis=0))) / len(columns)
    if filled < cells.size or across_ends < 0.75 * down:
        return [wrapped]
    return [*columns, wrapped]
