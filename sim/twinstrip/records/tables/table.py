"""A text file as named columns of numbers."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from twinstrip.arrays import Array
from twinstrip.records.packed.cell_formats import CellGroup, shown_by
from twinstrip.records.source import Source
from twinstrip.records.tables.dialect import COMMENT, Dialect, detect
from twinstrip.records.tables.header import column_titles, name_and_unit
from twinstrip.records.tables.labels import (
    factor_in_prose,
    is_unit,
    motion_of,
    open_factor,
    plain,
    size_of,
    step_in_prose,
)
from twinstrip.records.tables.rows import (
    Rows,
    Sideways,
    UnitColumn,
    read_sideways,
    scan,
    unit_columns,
)

_RATIO = re.compile(r"ratio|gain|magnification", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column:
    """``name`` is the column's title, or its number from 1. A ``clock`` column is in seconds.

    ``unit`` may be a multiple, such as "0.001 g". ``factor`` quotes a title whose factor could be
    meant either way, so that the values cannot be used until the user settles it. ``unusable``
    says why they cannot be used at all.
    """

    name: str
    unit: str | None
    values: Array
    clock: bool = False
    factor: str | None = None
    titled: bool = True
    unusable: str | None = None
    # Among all the cells of its lines.
    place: int = 0

    def refuse_factor(self, source: Source, example: str) -> None:
        if self.factor:
            raise source.error(
                f"'{self.factor}' has a factor that could multiply or divide. Write it only "
                f"inside the column's unit, as in '{example}'."
            )


@dataclass(frozen=True, eq=False)
class Table:
    """``missing`` counts the cells that the last row lacks. They are NaN in their columns.

    ``factor`` quotes words above the table that scale its values.
    """

    columns: list[Column]
    lines: NDArray[np.int32]
    titles: list[str]
    titled: bool
    missing: int
    dt: float | None
    notes: tuple[str, ...]
    factor: str | None = None
    unit_columns: tuple[UnitColumn, ...] = ()

    def refuse_short_row(self, source: Source) -> None:
        if self.missing:
            raise source.error(
                "the last row is short, so the file seems cut off. Fetch it again, or remove "
                "that row.",
                int(self.lines[-1]),
            )


def read_table(source: Source, *, keep_unusable: bool = False) -> Table:
    sideways = read_sideways(source)
    table = _turned(source, sideways) if sideways else _upright(source)
    for column in table.columns:
        if column.unusable and not keep_unusable:
            raise source.error(column.unusable)
    return table


def _turned(source: Source, rows: Sideways) -> Table:
    titles = [name_and_unit(plain(title)) for title in rows.titles]
    if rows.titles == [""]:
        above = column_titles(rows.prose, Dialect(","), 1)
        titles = above if above and above[0][1] else titles
    columns = [
        Column(name or str(i), unit, values, factor=open_factor(name, unit), titled=bool(name))
        for i, (values, (name, unit)) in enumerate(zip(rows.series, titles, strict=True), 1)
    ]
    return Table(
        columns,
        lines=np.full(len(rows.series[0]), rows.first_line, dtype=np.int32),
        titles=rows.prose,
        titled=True,
        missing=0,
        dt=step_in_prose(rows.prose),
        notes=(*source.notes, *rows.notes),
        factor=factor_in_prose(rows.prose),
    )


def _upright(source: Source) -> Table:
    dialect = detect(source)
    rows = scan(source, dialect)
    above = list(rows.titles.values())
    dt = _take_count_and_step(source, rows) or step_in_prose(above + rows.beside)
    _pad_ended_records(rows, dialect)
    widths: Counter[int] = Counter()
    for block, _ in rows.runs:
        widths[block.shape[1]] += len(block)
    width = widths.most_common(1)[0][0]
    _refuse_damaged_first_row(source, rows, dialect, width)
    missing = _square_up(source, rows, width)
    source.check_count(sum(len(block) for block, _ in rows.runs))
    cells = [np.concatenate([block[:, i] for block, _ in rows.runs]) for i in range(width)]
    while len(cells) > 1 and np.isnan(cells[-1]).all():
        cells.pop()
    fields = dialect.split(rows.first_row) + [""] * width
    dated = [i for i, field in enumerate(fields) if re.search(r"\dT\d\d?:", field)]
    titles = column_titles(above, dialect, width, dated)
    titles = titles or column_titles(above, dialect, len(cells), dated)
    named = titles or [("", None)] * len(cells)
    typed = [*dialect.units[dialect.span[0] if dialect.span else 0 :], *[None] * width]
    lines = np.concatenate([numbers for _, numbers in rows.runs])
    columns = []
    for i, (values, (name, unit)) in enumerate(zip(cells, named, strict=False)):
        if np.isnan(values).all():
            continue
        refuse_hidden_thousands(source, dialect, i, values, lines)
        place = i + (dialect.span[0] if dialect.span else 0)
        column = Column(
            name or str(i + 1),
            one_unit(source, name, unit, typed[i]),
            values,
            clock=":" in fields[i],
            factor=open_factor(name, unit),
            titled=bool(name),
            place=place,
        )
        for group in source.cell_groups:
            if group.column == place and np.isin(group.rows, lines).any():
                column = _as_formatted(source, column, group)
        columns.append(column)
    if not columns:
        raise source.error("the table holds no numbers. Fetch or save it again.")
    notes = [
        *source.notes,
        *rows.notes,
        *_rows_left_above(rows, dialect, width, [name for name, _ in titles]),
    ]
    notes += ["commas were read as decimal marks"] * (dialect.decimal == ",")
    # A factor in one column's title says nothing about the others.
    prose = [line for line in above if not _holds_titles(line, [name for name, _ in titles])]
    factor = factor_in_prose(prose + rows.beside)
    worded, units = above + rows.beside, tuple(unit_columns(source, dialect, rows))
    return Table(columns, lines, worded, bool(titles), missing, dt, tuple(notes), factor, units)


def _as_formatted(source: Source, column: Column, cells: CellGroup) -> Column:
    """A workbook may show a number with a unit, or show another number than it stores."""
    if cells.code is None:
        return replace(
            column,
            unusable=f"the formulas of column '{column.name}' were never calculated, and hold "
            "only a placeholder. Open the workbook in a spreadsheet program, recalculate it and "
            "save it.",
        )
    shown = shown_by(cells.code)
    words = plain(shown.words).strip("()[] ")
    if words not in ("", "%", "-") and is_unit(words):
        column = replace(column, unit=one_unit(source, column.name, column.unit, words))
    title = f"{column.name} ({column.unit})" if column.unit else column.name
    # Under a plain unit, 2% is 0.02 of it. Under "%g" it may be 2 of that, or 0.02.
    in_percent = re.search(r"%|per ?cent|pct", title, re.IGNORECASE)
    plain_percent = (column.unit or _RATIO.search(column.name)) and not in_percent
    if shown.thousands or (shown.percent and not plain_percent) or open_factor(words, None):
        return replace(column, factor=f"{title}, with cells formatted as {cells.code}")
    return column


def _holds_titles(line: str, names: list[str]) -> bool:
    return any(names) and len(names) > 1 and all(name in plain(line) for name in names)


def one_unit(source: Source, name: str, titled: str | None, typed: str | None) -> str | None:
    """The unit in a column's title or in its cells, which must agree."""
    if not (titled and typed and is_unit(titled)):
        return typed or titled
    sizes = [motion_of(unit) or size_of(unit, "time") or unit.lower() for unit in (titled, typed)]
    if sizes[0] != sizes[1]:
        raise source.error(
            f"column '{name}' is titled as {titled}, but its cells say {typed}. Make them agree."
        )
    return titled


def _rows_left_above(rows: Rows, dialect: Dialect, width: int, names: list[str]) -> list[str]:
    """A note on the lines above the table that could be rows of it."""
    left = []
    for number, line in rows.titles.items():
        if line.lstrip().startswith(COMMENT) or _holds_titles(line, names):
            continue
        cells = [cell for cell in dialect.split(line) if cell]
        found = sum(dialect.value(cell) is not None for cell in cells)
        if found >= width and 2 * found >= len(cells) and (width > 1 or len(cells) == 1):
            left.append(number)
    if not left:
        return []
    where = f"lines {left[0]} to {left[-1]}" if len(left) > 1 else f"line {left[0]}"
    return [f"the numbers in {where} were taken as part of the heading"]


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


def _refuse_damaged_first_row(source: Source, rows: Rows, dialect: Dialect, width: int) -> None:
    """A row with one spoilt cell must not pass for the last of the titles."""
    number, line = max(rows.titles.items(), default=(0, ""))
    cells = dialect.split(line)
    spoilt = [cell for cell in cells if dialect.value(cell) is None]
    remark = line.lstrip().startswith(COMMENT)
    if len(cells) == width and len(spoilt) == 1 and not remark:
        like_a_number = re.fullmatch(r"\W*\d[\d.,eE+-]*\D{0,2}", spoilt[0])
        if like_a_number or (width > 1 and len(rows.titles) > 1 and re.search(r"\d", spoilt[0])):
            raise source.error(
                f"{spoilt[0]!r} is not a number. Mend it, or start its line with #.",
                number,
            )


def _pad_ended_records(rows: Rows, dialect: Dialect) -> None:
    """Of records side by side, each with its time, the last may end first and leave no cells."""
    widths = [block.shape[1] for block, _ in rows.runs]
    if widths[-1] >= widths[0] or widths != sorted(widths, reverse=True):
        return
    titles = column_titles(list(rows.titles.values()), dialect, widths[0])
    ends = set(widths) - {widths[0]}
    several = sum(len(block) for block, _ in rows.runs if block.shape[1] in ends) > 1
    if titles and several and all(size_of(titles[end][1], "time") for end in ends):
        rows.runs[:] = [
            (np.pad(block, [(0, 0), (0, widths[0] - width)], constant_values=np.nan), lines)
            for (block, lines), width in zip(rows.runs, widths, strict=True)
        ]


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


def refuse_hidden_thousands(
    source: Source, dialect: Dialect, column: int, values: Array, lines: NDArray[np.int32]
) -> None:
    """Refuse a column such as 845, 1.261, 990, in which 1.261 may well be 1261."""
    sane = np.abs(values) < 1e15
    values, lines = values[sane], lines[sane]
    size = np.abs(values)
    whole = size % 1 == 0
    if whole.all() or size[~whole].min() < 1 or size.max() >= 1000 or not size[whole].any():
        return
    mark = re.escape(dialect.decimal)
    marked, bare = int(np.argmin(whole)), int(np.argmax(size * whole))
    text = source.lines

    def cell(row: int) -> str:
        return [*dialect.split(text[lines[row] - 1]), *[""] * (column + 1)][column]

    sample = np.flatnonzero(~whole)[:200]
    if dialect.decimal in cell(bare) or not all(
        re.fullmatch(rf"[-+−]?\d{{1,3}}{mark}\d{{3}}", cell(row)) for row in sample
    ):
        return
    # Rounded steps such as 1, 1.778, 3.162, 5.623, 10 look the same, but are smooth as they are.
    grouped = np.where(whole, values, 1000 * values)
    rough = [np.abs(np.diff(series)).sum() / np.ptp(series) for series in (values, grouped)]
    if rough[0] > 1.01 * rough[1] or (rough[0] > 1.01 and size[bare] > 10 * size[~whole].max()):
        raise source.error(
            f"{cell(marked)} stands beside {cell(bare)} (line {lines[bare]}), so its "
            f"'{dialect.decimal}' may separate thousands. Save the file without such separators, "
            "or with the same number of decimals in every row.",
            int(lines[marked]),
        )
