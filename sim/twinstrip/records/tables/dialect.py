"""How a table writes its rows: separator, decimal mark, dates and units, and how to tell them."""

import csv
import math
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import pairwise, zip_longest

from twinstrip.records.numbers import split_blanks, to_float
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import is_unit

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY, _YEAR = r"(?P<day>\d\d?)", r"(?P<year>\d{4})"
_NAMED_DATES = [
    re.compile(rf"(?<![\w.]){date}(?=[ ,;\t]+\d\d?:\d\d)", re.IGNORECASE | re.ASCII)
    for date in (
        rf"{_DAY}\.?[-/ ]{_MONTH}[-/ ]{_YEAR}",
        rf"{_YEAR}[-/ ]{_MONTH}[-/ ]{_DAY}",
        rf"{_MONTH} +{_DAY},? {_YEAR}",
    )
]
_DATE = r"\d{1,4}[-/.](?:\d{1,2}|[A-Za-z]{3})[-/.]\d{1,4}"
_DATE_THEN_TIME = re.compile(rf"""({_DATE})"?[ ,;\t]+"?(?=\d\d?:\d\d)""")
ZONE = r"Z|UTC|[+-]\d\d:?\d\d"
_CLOCK = re.compile(
    rf"(?:({_DATE})T)?(?:(\d\d?):)?(\d\d?):(\d\d(?:[.,]\d+|:\d{{3}})?) ?([AP]M)? ?({ZONE})?",
    re.ASCII,
)

COMMENT = ("#", "%", "!", "//")
CELL_ERROR = r"#(N/A|[A-Z/0]+[!?])"
_MISSING = {"", "nan", "-nan", "na", "n/a", "null", "none", "inf", "-inf", "--"}
UNIT_IN_CELL = r"(?:[^\W\d]|°)[\w/^]*"

_SAMPLE = 40
_NUMERIC_LINE = re.compile(r"""[\s\d+\-−.,;:|/"'eEdDTZAPMUC]*""")
_OPENS_WITH_NUMBER = re.compile(r"""[\s"',;|]*[-+−]?[.,]?\d""")
_LABEL_THEN_NUMBERS = re.compile(r'"?[^\W\d][^,;\t]*[,;\t]( *"?[-+.\d][^,;\t]*(?:[,;\t].*))')
_WORD = re.compile(r"[^\W\d_eE]")
_UNIT_AFTER_NUMBER = re.compile(rf"(?<=\d) ?(?![eEdD][-+ ]?\d){UNIT_IN_CELL}")


def join_dates(line: str) -> str:
    """The line with each date and its time as one word, and with months as numbers."""
    if ":" not in line:
        return line
    if re.search(r"[A-Za-z]{3}", line):
        for pattern in _NAMED_DATES:
            line = pattern.sub(_in_numbers, line)
    line = re.sub(r"(?<=\d) (?=(?:[AP]M|UTC)\b)", "", line)
    return _DATE_THEN_TIME.sub(r"\1T", line)


def _in_numbers(date: re.Match[str]) -> str:
    return f"{date['year']}-{_MONTHS.index(date['month'].lower()) + 1}-{date['day']}"


def without_dates(line: str) -> str:
    return re.sub(rf"{_DATE}T", "", join_dates(line)) if ":" in line else line


def clock_seconds(field: str) -> float | None:
    """Seconds since 1970 for a date that begins with its year, or else since midnight."""
    match = _CLOCK.fullmatch(field)
    if not match:
        return None
    date, hours, minutes, seconds, half, zone = match.groups()
    if date and hours is None:
        hours, minutes, seconds = minutes, seconds[:2], "0"
    hour = int(hours or 0) % 12 + 12 * (half == "PM") if half else int(hours or 0)
    total = hour * 3600 + int(minutes) * 60 + float(re.sub("[,:]", ".", seconds))
    if zone and zone[0] in "+-":
        total -= int(f"{zone[0]}1") * (int(zone[1:3]) * 3600 + int(zone[-2:]) * 60)
    if not date or not re.fullmatch(r"\d{4}\D\d+\D\d+", date):
        return total
    year, month, day = map(int, re.split(r"\D", date))
    try:
        return datetime(year, month, day, tzinfo=UTC).timestamp() + total
    except ValueError:
        return None


@dataclass(frozen=True)
class Dialect:
    """``separator`` is None for blanks. ``labelled`` rows open with a word, such as a station.

    ``span`` is the slice of each line's cells that is the table, where settings stand beside it.
    ``units`` are those typed after the numbers of each column.
    """

    separator: str | None
    decimal: str = "."
    labelled: bool = False
    span: tuple[int, int | None] | None = None
    units: tuple[str | None, ...] = ()

    def split(self, line: str) -> list[str]:
        """The cells of a line that belong to the table."""
        cells = self._cells(line)
        if self.units:
            cells = [
                re.sub(rf"(?<=\d) ?{re.escape(unit)}$", "", cell) if unit else cell
                for cell, unit in zip_longest(cells, self.units[: len(cells)])
            ]
        return cells[slice(*self.span)] if self.span else cells

    def beside(self, line: str) -> str:
        """The rest of the line."""
        cells = self._cells(line)
        del cells[slice(*self.span or (0, None))]
        return " ".join(cells).strip()

    def _cells(self, line: str) -> list[str]:
        if not line.isascii():
            line = unicodedata.normalize("NFKC", line)
        line = join_dates(line)
        if self.separator is None and self.units:
            line = re.sub(r"(?<=\d) (?=[^\W\d])", "", line)
        if self.separator is None:
            return split_blanks(line.replace('"', " "))
        if '"' in line:
            with suppress(csv.Error):
                reader = csv.reader([line], delimiter=self.separator, skipinitialspace=True)
                return [field.strip() for field in next(reader)]
        return [field.strip() for field in line.split(self.separator)]

    def value(self, field: str) -> float | None:
        """A field's number, NaN if it is marked as missing, or None if it is text."""
        field = field.strip("'")
        if field.lower() in _MISSING or (field[0] == "#" and re.fullmatch(CELL_ERROR, field)):
            return math.nan
        if ":" in field:
            return clock_seconds(field)
        if self.decimal == "." and (number := to_float(field)) is not None:
            return number
        grouping = "." if self.decimal == "," else ","
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{grouping} \xa0\u202f']\d{{3}})+(\D\d+)?", field):
            field = re.sub(rf"[{grouping} \xa0\u202f']", "", field)
        elif grouping in field:
            return None
        return to_float(field.replace(",", "."))

    def row(self, line: str) -> list[float] | None:
        """A line's numbers, with NaN for its words, or None if the line is prose."""
        fields = self.split(line)
        values = [self.value(field) for field in fields]
        if not values or (values[0] is None and not self.labelled):
            return None
        words = [field for field, value in zip(fields, values, strict=True) if value is None]
        # Only a separator can tell a column of labels from a sentence that opens with a number.
        if words and (self.separator is None or any(re.match(r"\(?[-+.\d]", w) for w in words)):
            return None
        row = [math.nan if value is None else value for value in values]
        return None if words and all(map(math.isnan, row)) else row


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
