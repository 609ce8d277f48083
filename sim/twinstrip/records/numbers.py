"""Numbers as Fortran programs print them, and blocks of them."""

import math
import re
from itertools import pairwise

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.source import Source

DECIMAL = r"\d+\.?\d*|\.\d+"
NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?"
# A row of a header's integers. Fortran prints stars for one that is too wide.
INTEGERS = r"[-\d\s*]+$"
_PLAIN = re.compile(NUMBER, re.ASCII)
# 1.5E 03 has a blank for a plus, and 1.5-103 has no room for its E.
_ODD_EXPONENT = re.compile(r"([+-]?\d*\.\d+)(?:[eEdD] (\d\d)|([+-]\d{3}))", re.ASCII)
_TOUCHING = re.compile(r"(?<=[\d.])(?=[+-]\d*\.)")


def to_float(field: str) -> float | None:
    field = field.strip().replace("−", "-")
    if _PLAIN.fullmatch(field):
        return float(field.lower().replace("d", "e"))
    if odd := _ODD_EXPONENT.fullmatch(field):
        return float(f"{odd[1]}e{odd[2] or odd[3]}")
    return None


def split_blanks(line: str) -> list[str]:
    """Fields between blanks, also where a minus sign touches the number before it."""
    return _TOUCHING.sub(" ", re.sub(r"(?<=\d[eEdD]) (?=\d\d\b)", "+", line)).split()


def read_block(
    source: Source, start: int, count: float, width: int | None = None
) -> tuple[Array, int]:
    """Read ``count`` numbers from line index ``start``, in fields of a width or between blanks.

    Returns them with any others on their last line, and the index of the next line.
    """
    count = source.check_count(count, start)
    values: list[float] = []
    index = start
    fields: list[str] = []
    while len(values) < count and index < len(source.lines):
        line = source.lines[index].rstrip()
        index += 1
        before = fields
        if width:
            fields = [line[i : i + width] for i in range(0, len(line), width)]
        else:
            fields = split_blanks(line)
        for field in fields:
            value = to_float(field)
            if value is None or not math.isfinite(value):
                if index == len(source.lines) or not re.search(r"\d", line):
                    raise _cut_off(source, len(values), count, index)
                raise source.error(
                    f"{field.strip()[:30]!r} stands where value {len(values) + 1} of {count} "
                    "should be. Mend the line, or fetch the file again.",
                    index,
                )
            values.append(value)
        if index == len(source.lines) and _ends_mid_number(source, before + fields, width):
            raise _cut_off(source, len(values) - 1, count, index)
    if len(values) < count:
        raise _cut_off(source, len(values), count, len(source.lines))
    return np.array(values), index


def read_series(
    source: Source, start: int, count: float, width: int | None = None
) -> tuple[Array, tuple[str, ...]]:
    """Read a file's last block, with a note if more numbers follow than its header counts."""
    values, index = read_block(source, start, count, width)
    following = "".join(source.lines[index : index + 2]).split()
    if len(values) > count or (following and re.match(r"[+-]?\.?\d", following[0])):
        note = f"more numbers follow the {count:.0f} that the header counts; they were left out"
        return values[: int(count)], (note,)
    return values, ()


def _ends_mid_number(source: Source, fields: list[str], width: int | None) -> bool:
    if len(fields) < 2 or source.text[-1].isspace():
        return False
    if width:
        return len(fields[-1]) < width
    # Fixed formats give every number as many characters after its point.
    tails = [len(field.partition(".")[2]) for field in fields]
    return len(set(tails[:-1])) == 1 and tails[-1] < tails[0]


def _cut_off(source: Source, found: int, count: int, line: int) -> Exception:
    return source.error(
        f"the file is cut off: its header promises {count} values, but only {found} follow. "
        "Fetch it again.",
        line,
    )


def is_table(lines: list[str]) -> bool:
    """Whether the values were given titles, separators, or a column of times or numbers."""
    rows = [[to_float(field) for field in split_blanks(line)] for line in lines if line.strip()]
    if len(rows) < 3:
        return False
    if None in rows[0] and re.search(r"[,;]|[^\W\d]{3}", "".join(lines[:2])):
        return True
    firsts = [row[0] for row in rows if len(row) in (2, 3) and row[0] is not None]
    steps = np.diff(firsts)
    return len(firsts) == len(rows) and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.05)


def field_width(text: str, default: int) -> int:
    """The width in a Fortran format such as (8f10.6)."""
    match = re.search(r"\(\s*\d*\s*[IFEG]([1-9]\d?)[.)]", text, re.IGNORECASE | re.ASCII)
    return int(match[1]) if match else default


def width_of_row(row: str, default: int) -> int:
    """The width of a row's fields, if its decimal points are evenly spaced."""
    points = [match.start() for match in re.finditer(r"\.", row)]
    widths = {after - before for before, after in pairwise(points)}
    return widths.pop() if len(widths) == 1 and len(points) > 2 else default
