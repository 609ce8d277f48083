"""How a table writes its rows: the separator, the decimal mark, and clock times."""

import csv
import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise

from twinstrip.records.numbers import split_blanks, to_float
from twinstrip.records.source import Source

COMMENT = ("#", "%", "!", "//")
CELL_ERROR = r"#(N/A|[A-Z/0]+[!?])"
_MISSING = {"", "nan", "-nan", "na", "n/a", "null", "none", "inf", "-inf", "--"}
_DATE = r"\d{1,4}[-/.](?:\d{1,2}|[A-Z][a-z]{2})[-/.]\d{1,4}"
_DATE_THEN_TIME = re.compile(rf"({_DATE})[ ,;\t]+(?=\d\d?:\d\d)")
_CLOCK = re.compile(
    rf"(?:({_DATE})T)?(?:(\d\d?):)?(\d\d?):(\d\d(?:[.,]\d+|:\d{{3}})?)"
    r" ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?",
    re.ASCII,
)
_NUMERIC_LINE = re.compile(r"""[\s\d+\-−.,;:|/"'eEdDTZAPMUC]*""")
_OPENS_WITH_NUMBER = re.compile(r"""[\s"',;]*[-+−]?[.,]?\d""")
_LABEL_THEN_NUMBERS = re.compile(r'"?[^\W\d][^,;\t]*[,;\t]( *"?[-+.\d][^,;\t]*[,;\t].*)')


@dataclass(frozen=True)
class Dialect:
    """``separator`` is None for blanks. ``labelled`` rows open with a word, such as a station."""

    separator: str | None
    decimal: str = "."
    labelled: bool = False

    def split(self, line: str) -> list[str]:
        if not line.isascii():
            line = unicodedata.normalize("NFKC", line)
        if ":" in line:
            line = _DATE_THEN_TIME.sub(r"\1T", line)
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
        if values and values[0] is None and not self.labelled:
            return None
        words = [field for field, value in zip(fields, values, strict=True) if value is None]
        # Only a separator can tell a column of labels from a sentence that opens with a number.
        if words and (self.separator is None or any(re.match(r"\(?[-+.\d]", w) for w in words)):
            return None
        row = [math.nan if value is None else value for value in values]
        return None if words and all(map(math.isnan, row)) else row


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


def detect(source: Source) -> Dialect:
    """Tell the dialect from the lines that hold only numbers, near the start and the middle."""
    text = source.text
    middle = len(text) // 2
    lines = text[:60000].split("\n")
    if len(text) > 120000:
        lines = lines[:-1] + text[middle : middle + 20000].split("\n")[1:-1]
    rows = [line for line in lines if _OPENS_WITH_NUMBER.match(line)]
    after_labels = [match[1] for line in lines if (match := _LABEL_THEN_NUMBERS.fullmatch(line))]
    labelled = len(after_labels) > max(len(rows), 3)
    rows = after_labels if labelled else rows
    rows = [row for row in rows if _NUMERIC_LINE.fullmatch(row)] or rows
    rows = [_DATE_THEN_TIME.sub("", row).strip() for row in rows]

    def mostly(pattern: str) -> bool:
        return sum(bool(re.search(pattern, row)) for row in rows) > len(rows) / 2

    separator = next((mark for mark in ";|\t" if mostly(re.escape(mark))), None)
    if mostly(r",\s*\t") and separator == "\t":
        separator = ","
    elif separator == "\t" and mostly(r"\d +[-+.\d]|\t\t"):
        separator = None
    elif separator is None and mostly(","):
        decimals_only = mostly(r"^(\s*[-+−]?[\d:]+(,\d+)?([eE][-+]?\d+)?(\s+|$))+$")
        if not decimals_only or (not mostly(r"\s") and _two_whole_columns(source, rows)):
            separator = ","
    fields = [field for row in rows for field in Dialect(separator).split(row)]
    commas = sum(bool(re.search(r",\d+([eE][-+]?\d+)?$", field)) for field in fields)
    points = sum(bool(re.search(r"\.\d+([eEdD][-+]?\d+)?$", field)) for field in fields)
    return Dialect(separator, "," if commas > points else ".", labelled)


def _two_whole_columns(source: Source, rows: list[str]) -> bool:
    """Whether rows such as "3,25" are two whole numbers, or else one with a decimal comma."""
    pairs = [row.split(",") for row in rows if row.count(",") == 1]
    if any(
        re.match(r"0\d", right) or left == "-0" or "e" in right.lower() for left, right in pairs
    ):
        return False
    firsts = [to_float(left) or 0.0 for left, _ in pairs]
    if all(a < b for a, b in pairwise(firsts)):
        return True
    raise source.error(
        f"{rows[0]!r} could be two columns, or one number with a decimal comma. "
        "Save the file with decimal points, or with semicolons between its columns."
    )
