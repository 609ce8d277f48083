"""A text file as named columns of numbers."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from twinstrip.arrays import Array
from twinstrip.records.source import Source
from twinstrip.records.tables import dialect as dialects
from twinstrip.records.tables.header import column_titles
from twinstrip.records.tables.prose import step_in_prose
from twinstrip.records.tables.rows import Rows, scan


@dataclass(frozen=True, eq=False)
class Column:
    """``name`` is the column's title, or its number from 1. A ``clock`` column is in seconds."""

    name: str
    unit: str | None
    values: Array
    clock: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """``missing`` counts the cells that the last row lacks. They are NaN in their columns."""

    columns: list[Column]
    lines: NDArray[np.int32]
    titles: list[str]
    titled: bool
    missing: int
    dt: float | None
    notes: tuple[str, ...]

    def refuse_short_row(self, source: Source) -> None:
        if self.missing:
            raise source.error(
                "the last row is short, so the file seems cut off. Fetch it again, or remove "
                "that row.",
                int(self.lines[-1]),
            )


def read_table(source: Source) -> Table:
    dialect = dialects.detect(source)
    rows = scan(source, dialect)
    dt = _take_count_and_step(source, rows) or step_in_prose(rows.titles)
    width = max(rows.runs, key=lambda run: len(run[0]))[0].shape[1]
    _refuse_damaged_first_row(source, rows, dialect, width)
    missing = _square_up(source, rows, width)
    source.check_count(sum(len(block) for block, _ in rows.runs))
    cells = [np.concatenate([block[:, i] for block, _ in rows.runs]) for i in range(width)]
    while len(cells) > 1 and np.isnan(cells[-1]).all():
        cells.pop()
    titles = column_titles(rows.titles, dialect, width) or column_titles(
        rows.titles, dialect, len(cells)
    )
    named = titles or [("", None)] * len(cells)
    fields = dialect.split(rows.first_row) + [""] * width
    columns = [
        Column(name or str(i + 1), unit, values, ":" in fields[i])
        for i, (values, (name, unit)) in enumerate(zip(cells, named, strict=False))
        if not np.isnan(values).all()
    ]
    if not columns:
        raise source.error("the table holds no numbers. Fetch or save it again.")
    notes = [*rows.notes, *(["commas were read as decimal marks"] * (dialect.decimal == ","))]
    lines = np.concatenate([numbers for _, numbers in rows.runs])
    return Table(columns, lines, rows.titles, bool(titles), missing, dt, tuple(notes))


def _take_count_and_step(source: Source, rows: Rows) -> float | None:
    """Remove an opening row that gives the count of what follows, and perhaps the step."""
    block, lines = rows.runs[0]
    first = block[0]
    rest = [(block[1:], lines[1:]), *rows.runs[1:]][len(block) == 1 :]
    if not rest or len(first) > 2 or not np.isfinite(first).all():
        return None
    counts = (sum(len(b) for b, _ in rest), sum(b.size for b, _ in rest))
    alone = len(first) != rest[0][0].shape[1]
    with_step = len(first) == 2 and 0 < float(first[1]) <= 10
    if len(first) == 1 and first[0] > 5 and first[0] + 1 in counts and rest[0][0].shape[1] == 1:
        raise source.error(
            "this line seems to count the samples, and the next to give their step. Put both on "
            "one line, or start both with #.",
            int(lines[0]),
        )
    if first[0] in counts and (alone or with_step):
        rows.runs[:] = rest
        rows.notes.append(f"line {lines[0]} was read as the count{' and step' * with_step}")
        return float(first[1]) if with_step else None
    if with_step and first[0].is_integer() and first[0] > max(*counts, rest[0][0][0, 0]):
        raise source.error(
            f"this line seems to count {first[0]:.0f} samples, but fewer follow, so the file is "
            "cut off. Fetch it again, or remove the line.",
            int(lines[0]),
        )
    return None


def _refuse_damaged_first_row(
    source: Source, rows: Rows, dialect: dialects.Dialect, width: int
) -> None:
    """A row with one spoilt cell must not pass for the last of the titles."""
    line = rows.titles[-1] if rows.titles else ""
    cells = dialect.split(line)
    spoilt = [cell for cell in cells if dialect.value(cell) is None]
    remark = line.lstrip().startswith(dialects.COMMENT)
    if len(cells) == width and len(spoilt) == 1 and not remark:
        like_a_number = re.fullmatch(r"\W*\d[\d.,eE+-]*\D{0,2}", spoilt[0])
        if like_a_number or (width > 1 and rows.titles[:-1] and re.search(r"\d", spoilt[0])):
            raise source.error(
                f"{spoilt[0]!r} is not a number. Mend it, or start its line with #.",
                int(rows.runs[0][1][0]) - 1,
            )


def _square_up(source: Source, rows: Rows, width: int) -> int:
    """Make every row as wide as the rest. Only the last may lack cells; return how many."""
    missing = 0
    for index, (block, lines) in enumerate(rows.runs):
        extra = block.shape[1] - width
        if extra > 0 and np.isnan(block[:, width:]).all():
            rows.runs[index] = (block[:, :width], lines)
        elif extra < 0 and index == len(rows.runs) - 1 and len(block) == 1:
            missing = -extra
            rows.runs[index] = (np.hstack([block, np.full((1, missing), np.nan)]), lines)
        elif extra:
            raise source.error(
                f"this row has {block.shape[1]} cells where the others have {width}. Mend it.",
                int(lines[0]),
            )
    return missing
