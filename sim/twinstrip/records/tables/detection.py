"""Tell a table's dialect from a sample of its lines."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise, zip_longest

from twinstrip.records.numbers import to_float
from twinstrip.records.source import Source
from twinstrip.records.tables.clock import join_dates, without_dates
from twinstrip.records.tables.dialect import COMMENT, UNIT_IN_CELL, Dialect
from twinstrip.records.tables.labels import is_unit

_SAMPLE = 40
_NUMERIC_LINE = re.compile(r"""[\s\d+\-−.,;:|/"'eEdDTZAPMUC]*""")
_OPENS_WITH_NUMBER = re.compile(r"""[\s"',;|]*[-+−]?[.,]?\d""")
_LABEL_THEN_NUMBERS = re.compile(r'"?[^\W\d][^,;\t]*[,;\t]( *"?[-+.\d][^,;\t]*(?:[,;\t].*))')
_WORD = re.compile(r"[^\W\d_eE]")
_UNIT_AFTER_NUMBER = re.compile(rf"(?<=\d) ?(?![eEdD][-+ ]?\d){UNIT_IN_CELL}")


def detect(source: Source) -> Dialect:
    lines = [join_dates(line) for line in _spread(source.text, _SAMPLE)]
    rows = [line for line in lines if _OPENS_WITH_NUMBER.match(line)]
    if len(rows) < _SAMPLE // 2:
        lines = [join_dates(line) for line in _spread(source.text, 50 * _SAMPLE)]
        rows = [line for line in lines if _OPENS_WITH_NUMBER.match(line)]
    after_labels = [match[1] for line in lines if (match := _LABEL_THEN_NUMBERS.fullmatch(line))]
    labelled = len(after_labels) > max(len(rows), 3) and not _ends_unlabelled(lines)
    rows = after_labels if labelled else rows
    numeric = [row for row in rows if _NUMERIC_LINE.fullmatch(row)]
    worded = len(numeric) <= len(rows) / 2
    if worded:
        bare = [_UNIT_AFTER_NUMBER.sub("", without_dates(row)) for row in rows]
        numeric = [row for row in bare if _NUMERIC_LINE.fullmatch(row)] or rows
    dialect = Dialect(*_marks(source, [without_dates(row) for row in numeric]), labelled)
    if worded or any(_WORD.search(row) for row in rows[-2:]):
        dialect = replace(dialect, units=_units_in_cells(dialect, lines))
    return dialect if labelled else replace(dialect, span=_span(source, dialect, rows))


def _spread(text: str, count: int) -> list[str]:
    """About so many lines from all through a text, in order."""
    if len(text) < 30 * count:
        return text.split("\n")
    end = -1
    lines = []
    for place in range(0, len(text), len(text) // count):
        if place > end:
            start = text.rfind("\n", end + 1, place) + 1 or end + 1
            end = text.find("\n", place) % (len(text) + 1)
            lines.append(text[start : min(end, start + 20000)])
    return lines


def _ends_unlabelled(lines: list[str]) -> bool:
    """Whether the words that open most rows are settings, which end before the rows do."""
    last = [line for line in lines if line.strip()][-2:]
    return all(re.match(r"[,;\t]+[-+.]?\d", line) for line in last)


def _marks(source: Source, rows: list[str]) -> tuple[str | None, str]:
    """The separator and the decimal mark."""
    # A column that is mostly 0 may show its decimal mark only between the sampled rows.
    if not any("," in row or "." in row for row in rows):
        marked = re.compile(r"^[-+\d \t;|]*\d,\d[-+\d \t;|,eE]*$", re.MULTILINE)
        if "," in source.text and (found := marked.findall(source.text)):
            rows = rows + found[:: len(found) // _SAMPLE + 1]
    stripped = [row.strip() for row in rows]

    def mostly(pattern: str) -> bool:
        return sum(map(bool, map(re.compile(pattern).search, stripped))) > len(rows) / 2

    separator = next((mark for mark in ";|\t" if mostly(re.escape(mark))), None)
    if separator == "\t" and mostly(r",\s*\t"):
        separator = ","
    elif separator == "\t" and mostly(r"\d +[-+.\d]|\t\t"):
        separator = None
    elif separator is None and mostly(","):
        decimals_only = mostly(r"^(\s*[-+−]?[\d:]+(,\d+)?([eE][-+]?\d+)?(\s+|$))+$")
        if not decimals_only or (not mostly(r"\s") and _two_whole_columns(source, stripped)):
            separator = ","
    if not any("," in row and (separator != "," or '"' in row) for row in rows):
        return separator, "."
    fields = "\n".join(field for row in stripped for field in Dialect(separator).split(row))
    commas = len(re.findall(r"(?m),\d+([eE][-+]?\d+)?$", fields))
    points = len(re.findall(r"(?m)\.\d+([eEdD][-+]?\d+)?$", fields))
    return separator, "," if commas > points else "."


def _two_whole_columns(source: Source, rows: list[str]) -> bool:
    """Whether rows such as "3,25" are two whole numbers, or else one with a decimal comma."""
    if ":" in rows[-1]:
        return True
    lines = [line.strip() for line in source.text[:60000].split("\n")[:-1]]
    more = [line for line in lines if re.fullmatch(r"[-+−]?\d+,\d+([eE][-+]?\d+)?", line)]
    pairs = [row.split(",") for row in max(more, rows, key=len) if row.count(",") == 1]
    if any(
        re.match(r"0\d", right) or left == "-0" or "e" in right.lower() for left, right in pairs
    ):
        return False
    firsts = [to_float(left) or 0.0 for left, _ in pairs]
    two_titles = re.compile(r"(?i)[^,]+[)\]] ?, ?[^,]+[)\]]|x(_\w+)? ?, ?y(_\w+)?|\w+_\w+,\w+_\w+")
    if all(a < b for a, b in pairwise(firsts)) or any(map(two_titles.fullmatch, lines[:50])):
        return True
    # Of so many decimal fractions, some would have begun with 0.
    if len(more) >= 30 and _are_two_titles(lines[: lines.index(more[0])]):
        return True
    raise source.error(
        f"{rows[0]!r} could be two columns, or one number with a decimal comma. "
        "Save the file with decimal points, or with semicolons between its columns."
    )


def _are_two_titles(heading: list[str]) -> bool:
    """Whether a heading ends in two titles. "Acceleration, gal" is one title with its unit."""
    cells = Dialect(",").split(next(filter(None, reversed(heading)), ""))
    worded = all(re.search(r"[^\W\d]", cell) for cell in cells)
    return len(cells) == 2 and worded and (is_unit(cells[0]) or not is_unit(cells[1]))


def _units_in_cells(dialect: Dialect, lines: list[str]) -> tuple[str | None, ...]:
    """For each column, the unit that most of its cells end in."""
    if dialect.separator is None:
        lines = [re.sub(r"(?<=\d) (?=[^\W\d])", "", line) for line in lines]
    rows = [dialect.split(line) for line in lines[len(lines) // 2 :] if line.strip()]
    cell = re.compile(rf"[-+−]?[\d.,]*\d(?:[eE][-+]?\d+)? ?(?![eEdD][-+]?\d)({UNIT_IN_CELL})")
    units = []
    for column in zip_longest(*rows, fillvalue=""):
        found = Counter(match[1] for field in column if (match := cell.fullmatch(field)))
        unit, count = found.most_common(1)[0] if found else ("", 0)
        units.append(unit if count > len(rows) / 2 and is_unit(unit) else None)
    return tuple(units) if any(units) else ()


def _span(source: Source, dialect: Dialect, rows: list[str]) -> tuple[int, int | None] | None:
    """The cells that hold the table, if words such as settings stand beside its first rows."""
    if dialect.separator is None or not rows:
        return None

    def numbers(cells: list[str]) -> list[int]:
        values = map(dialect.value, cells)
        return [i for i, value in enumerate(values) if value is not None and not math.isnan(value)]

    filled = {i for row in rows[-3:] for i in numbers(dialect.split(row))}
    if not filled:
        return None
    first, last = min(filled), max(filled)
    left, right = False, []
    for line in source.text[:20000].split("\n", 100)[:100]:
        if not _WORD.search(line) or line.lstrip().startswith(COMMENT):
            continue
        cells = dialect.split(line)
        words = [i for i, cell in enumerate(cells) if dialect.value(cell) is None]
        if words and filled <= set(numbers(cells)):
            # In "dt,0.01" above a lone column, the number belongs to the word.
            left |= words[0] < first and (last > first or not cells[first - 1])
            right += [i for i in words if i > last][:1]
    return (first * left, min(right, default=None)) if left or right else None
