"""Series that run along a line of text, and not down a column."""

import re
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.source import Source
from twinstrip.records.tables.dialect import COMMENT, Dialect

_MOST_LINES, _FEWEST_SAMPLES = 200, 8
# Several rows are series only if they are this many times as long as they are many. Untitled
# ones may still be one series wrapped, unless no program would wrap at their length.
_SLENDER, _NEVER_WRAPPED = 8, 2000
_NUMBER = re.compile(r"""["']?([-+−]?[.,]?\d[^a-df-z]*|nan)""", re.IGNORECASE)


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
