"""Find the block of numeric rows in a text, between its titles and its trailer.

Many plain rows are read at once. Whatever is unusual is left for reading line by line. A column of
words may give the unit of others, as in "time,value,unit". Series may also run along a line of
text, and not down a column.
"""

import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.records.source import Source
from twinstrip.records.tables.dialect import (
    CELL_ERROR,
    COMMENT,
    ZONE,
    Dialect,
    clock_seconds,
    join_dates,
)
from twinstrip.records.tables.labels import motion_of, plain, size_of

_FIRST_CHUNK, _CHUNK = 2**8, 2**19
_MAX_PROSE_LINES = 2000

_TITLE = re.compile(r"(.*?)[ _.-]?(?:units?|uom|einheit)(?:[ _]?(.+))?", re.IGNORECASE)

_MOST_LINES, _FEWEST_SAMPLES = 200, 8
# Several rows are series only if they are this many times as long as they are many. Untitled
# ones may still be one series wrapped, unless no program would wrap at their length.
_SLENDER, _NEVER_WRAPPED = 8, 2000
_NUMBER = re.compile(r"""["']?([-+−]?[.,]?\d[^a-df-z]*|nan)""", re.IGNORECASE)


@dataclass
class Rows:
    """``runs`` are stretches of rows of one width, each with its rows' line numbers.

    ``titles`` are the lines above them, by line number. ``beside`` is the text next to them.
    """

    runs: list[tuple[Array, NDArray[np.int32]]] = field(default_factory=list)
    titles: dict[int, str] = field(default_factory=dict)
    beside: list[str] = field(default_factory=list)
    first_row: str = ""
    notes: list[str] = field(default_factory=list)


def scan(source: Source, dialect: Dialect) -> Rows:
    rows = Rows()
    prose: list[tuple[int, str]] = []
    with progress.task(f"Reading {source.name}") as report:
        for number, chunk, share in _chunks(source.text, rows):
            report(share)
            block = read_block(chunk, dialect) if rows.runs and not prose else None
            if block is None:
                _line_by_line(source, dialect, chunk, number, rows, prose)
            else:
                rows.runs.append((block, np.arange(number, number + len(block), dtype=np.int32)))
    if not rows.runs:
        raise _no_numbers(source)
    if prose:
        number, line = prose[0]
        cells = dialect.split(line)
        like_a_row = (
            dialect.separator
            and len(cells) == rows.runs[-1][0].shape[1]
            and all(re.search(r"\d", cell) for cell in cells if cell)
            and any(dialect.value(cell) is not None for cell in cells if cell)
        )
        numeric = re.fullmatch(r"""[\s"(]*[-+.\d][\s\d"()+\-.,;:eET]*""", line)
        if like_a_row or (numeric and re.search(r"\d", line)):
            raise source.error(f"{line[:40]!r} is cut off or damaged. Mend or remove it.", number)
        rows.notes.append(f"the text from line {number} on ({line[:30]!r}) was left out")
    if rows.beside:
        rows.notes.append(f"the cells beside the table ({rows.beside[0][:30]!r}) are not its data")
    return rows


def _chunks(text: str, rows: Rows) -> Iterator[tuple[int, str, float]]:
    """Whole lines, a piece at a time, so that a long file is never split up all at once.

    The piece that holds the first row is read line by line, so pieces grow only after it.
    """
    start, number, size = 0, 1, _FIRST_CHUNK
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        chunk = text[start:end].removesuffix("\n")
        yield number, chunk, start / len(text)
        start, number = end, number + chunk.count("\n") + 1
        size = min(8 * size, _CHUNK) if rows.runs else size


def _line_by_line(
    source: Source,
    dialect: Dialect,
    chunk: str,
    first: int,
    rows: Rows,
    prose: list[tuple[int, str]],
) -> None:
    run: list[list[float]] = []
    numbers: list[int] = []

    def close_run() -> None:
        if run:
            rows.runs.append((np.array(run), np.array(numbers, dtype=np.int32)))
            run.clear()
            numbers.clear()

    for number, line in enumerate(chunk.split("\n"), first):
        bare = line.strip(' \t,;|"\xa0')
        if not bare:
            continue
        if bare.startswith(COMMENT) and not re.match(CELL_ERROR, bare):
            if not run and not rows.runs:
                rows.titles[number] = line
            continue
        if dialect.span and (beside := dialect.beside(line)):
            rows.beside.append(beside)
            if not any(dialect.split(line)) and (run or rows.runs):
                continue
        row = dialect.row(re.split(r"\s#\s", line)[0])
        if row is None or (not run and not rows.runs and all(map(math.isnan, row))):
            close_run()
            if rows.runs:
                prose.append((number, line))
            else:
                rows.titles[number] = line
            if len(prose) + len(rows.titles) > _MAX_PROSE_LINES:
                raise _no_numbers(source)
            continue
        if prose:
            _resume_after_prose(source, rows, prose, len(row))
        if not run and not rows.runs:
            rows.first_row = line
        if run and len(row) != len(run[0]):
            close_run()
        run.append(row)
        numbers.append(number)
    close_run()


def _resume_after_prose(
    source: Source, rows: Rows, prose: list[tuple[int, str]], width: int
) -> None:
    """Numbers follow prose: either all above was a heading, or the prose is damage."""
    few = sum(len(block) for block, _ in rows.runs) <= 5
    unlike = all(block.shape[1] != width or np.isnan(block).any() for block, _ in rows.runs)
    if not (few and unlike):
        number, line = prose[0]
        raise source.error(
            f"{line[:40]!r} stands among the rows of numbers. Mend it, or start it with #.", number
        )
    above = ", ".join(str(number) for _, lines in rows.runs for number in lines)
    rows.notes.append(f"the numbers in line {above} were taken as part of the heading")
    rows.runs.clear()
    rows.titles.update(prose)
    prose.clear()


def _no_numbers(source: Source) -> Exception:
    return source.error(
        "no table of numbers was found, and it is in no record format that twinstrip knows. "
        "If it is not cut off, save it as text with columns of time and value."
    )


def read_block(chunk: str, dialect: Dialect) -> Array | None:
    """The lines as one array, if they are nothing but rows of one width."""
    if not re.search(r"\d", chunk[:200]) or dialect.units:
        return None
    if ":" not in chunk:
        return _numbers(chunk, dialect)
    fields = dialect.split(chunk.partition("\n")[0])
    column = next((i for i, field in enumerate(fields) if ":" in field), None)
    if column is None or dialect.span:
        return None
    return _with_clock(chunk, dialect, column)


def _numbers(chunk: str, dialect: Dialect) -> Array | None:
    separator = dialect.separator
    if dialect.decimal == ",":
        if separator == "," or "." in chunk:
            return None
        chunk = chunk.replace(",", ".")
    count = chunk.count("\n") + 1
    if separator and chunk.endswith(separator):
        chunk = f"{chunk}\n".replace(f"{separator}\n", f"{separator}nan\n")
    if dialect.span:
        start, stop = dialect.span
        empty = (separator or "") * start
        if stop is not None or f"\n{chunk}".count(f"\n{empty}") != count:
            return None
        chunk = f"\n{chunk}".replace(f"\n{empty}", "\n")[1:]
    try:
        block = np.loadtxt(
            io.StringIO(chunk), delimiter=separator, comments=None, quotechar='"', ndmin=2
        )
    except ValueError:
        return None
    return block if len(block) == count else None


def _with_clock(chunk: str, dialect: Dialect, column: int) -> Array | None:
    """Each different minute is read once, and the seconds as plain numbers."""
    mark = re.escape(dialect.separator or "")
    cell = rf"[^{mark}\n]*{mark}" if mark else r"[ \t]*\S+[ \t]+"
    end = mark or r"[ \t]"
    point = r"\." if dialect.separator == "," else "[.,]"
    rows = re.findall(
        rf'(?m)^((?:{cell}){{{column}}})"?([^:\n]*:\d\d):(\d\d(?:{point}\d+|:\d{{3}})?)'
        rf'( ?[AP]M|)( ?(?:{ZONE})|)"?({end}.*|)$',
        chunk,
    )
    if len(rows) != chunk.count("\n") + 1:
        return None
    before, minutes, seconds, halves, zones, after = zip(*rows, strict=True)
    keys = list(zip(minutes, halves, zones, strict=True))
    starts = {key: clock_seconds(join_dates("{}:00{}{}".format(*key).strip())) for key in set(keys)}
    block = _numbers("\n".join(map("0".join, zip(before, after, strict=True))), dialect)
    if block is None or None in starts.values():
        return None
    within = np.array(" ".join(seconds).replace(",", ".").replace(":", ".").split(), dtype=float)
    block[:, column] = np.array([starts[key] for key in keys]) + within
    return block


@dataclass(frozen=True)
class UnitColumn:
    """``place`` counts all the cells of a line. ``subject`` is the name in its title, if any."""

    place: int
    subject: str
    unit: str


def unit_columns(source: Source, dialect: Dialect, rows: Rows) -> list[UnitColumn]:
    whole = replace(dialect, span=None)
    first = whole.split(rows.first_row)
    places = [i for i, cell in enumerate(first) if whole.value(cell) is None and _may_be_unit(cell)]
    if not places:
        return []
    heading = (whole.split(plain(line).lstrip("#% ")) for line in rows.titles.values())
    titles = [[], *(cells for cells in heading if len(cells) >= len(first))][-1]
    found = [
        UnitColumn(place, (about[1] or about[2] or "").lower(), first[place])
        for place in places
        if titles and (about := _TITLE.fullmatch(titles[place]))
    ]
    lines = source.text.split("\n") if found else []
    for number in (n for _, numbers in rows.runs if found for n in numbers.tolist()):
        cells = whole.split(lines[number - 1])
        for column in found:
            if column.place < len(cells) and cells[column.place] not in ("", column.unit):
                raise source.error(
                    f"column '{titles[column.place]}' changes from {column.unit} to "
                    f"{cells[column.place]}. Give all its rows one unit.",
                    number,
                )
    return found


def _may_be_unit(cell: str) -> bool:
    return bool(motion_of(cell) or size_of(cell, "time"))


def unit_for(name: str, place: int, timed: bool, columns: Sequence[UnitColumn]) -> str | None:
    """From the one that is named after a column, or else the next that suits it, or the last."""
    suited = [column for column in columns if timed != bool(motion_of(column.unit))]
    named = [column for column in suited if column.subject == name.lower()]
    after = [column for column in suited if column.place > place]
    return next((column.unit for column in (*named, *after, *suited[::-1])), None)


@dataclass(frozen=True, eq=False)
class Sideways:
    """Each series with the title that opens its line, and the other lines of the file."""

    titles: list[str]
    series: list[Array]
    first_line: int
    prose: list[str]
    notes: tuple[str, ...]


def read_sideways(source: Source) -> Sideways | None:
    """None unless the file's numbers stand in one row, or in a few very long ones."""
    if any(source.text.count("\n", 0, end) > _MOST_LINES for end in (20000, None)):
        return None
    rows, prose = {}, []
    lines = source.text.split("\n")
    for number, line in enumerate(lines, 1):
        title, cells = _split(line)
        if len(cells) >= _FEWEST_SAMPLES and _NUMBER.fullmatch(cells[0]):
            rows[number] = title, cells
        elif len(cells) >= _FEWEST_SAMPLES and re.search("[,;|\t]", line) and len(line) < 1e4:
            return None  # titles of columns
        elif cells and not title and all(map(_NUMBER.fullmatch, cells)):
            return None  # a shorter row
        elif line.strip():
            prose.append(line)
    widths = {len(cells) for _, cells in rows.values()}
    if len(widths) != 1 or (width := widths.pop()) < _SLENDER * len(rows):
        return None
    # A row of settings above a table is no series.
    below = [line for line in lines[min(rows) :] if line in prose and re.search(r"\d", line)]
    if len(below) > 3 or sum(len(line) for line in prose) > 100 * width:
        return None
    source.check_count(width)
    titles = [title for title, _ in rows.values()]
    if len(rows) > 1 and not all(titles) and width < _NEVER_WRAPPED:
        first = min(rows)
        if width < 40 or not _rises(_values(source, rows[first][1], first)):
            return None
    series = [_values(source, cells, line) for line, (_, cells) in rows.items()]
    note = f"{'each' if len(rows) > 1 else 'its one'} row of numbers was read as a series"
    times, values = series[0][::2], series[0][1::2]
    if len(rows) == 1 and width % 2 == 0 and _rises(times) and not _rises(values):
        titles, series = ["", ""], [times, values]
        note = "its one row of numbers was read as pairs of time and value"
    return Sideways(titles, series, min(rows), prose, (note,))


def _split(line: str) -> tuple[str, list[str]]:
    """The title that opens a line, if one does, and the cells after it."""
    line = line.strip(" \t,;|")
    if not line or line.startswith(COMMENT):
        return "", []
    line = line[1:-1] if line[0] + line[-1] == "[]" else line
    middle = line[len(line) // 3 :]
    separator = next((mark for mark in ";|\t" if mark in middle), None)
    if not separator and "," in middle and not re.search(r"\d +[-+\d]", middle):
        separator = ","
    cells = Dialect(separator).split(line) if '"' in line else line.split(separator)
    cells = [cell.strip() for cell in cells]
    words = next((i for i, cell in enumerate(cells[:6]) if _NUMBER.fullmatch(cell)), 0)
    return " ".join(cells[:words]), cells[words:]


def _values(source: Source, cells: list[str], line: int) -> Array:
    joined = "\n".join(cells)
    if "," in joined and "." not in joined:
        cells = joined.replace(",", ".").split("\n")
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        values = list(map(Dialect(None).value, cells))
    if None in values:
        place = values.index(None)
        raise source.error(
            f"value {place + 1}, {cells[place][:30]!r}, is not a number. Mend it.", line
        )
    return np.array(values)


def _rises(values: Array) -> bool:
    """Whether values rise as steadily as time does."""
    if not np.all(np.abs(values) < 1e100):
        return False
    steps = np.diff(values)
    return bool(steps.min() > 0 and np.mean(steps > 0.7 * steps.mean()) > 0.9)
