"""What formats share that have labelled header lines, and often a row for each instant."""

import math
import re
from array import array
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.channel import moment
from twinstrip.records.numbers import split_blanks, to_float
from twinstrip.records.quantities import motion_unit
from twinstrip.records.source import Source

_STAMP = r"(\d{1,4})\D+(\d\d?)\D+(\d{1,4})\D+(\d\d?)\D+(\d\d?)(?:[ :-]+(\d\d?(?:\.\d+)?))?"
_ZONES = {"GMT": 0, "UTC": 0, "UT": 0, "BTM": 8, "BJT": 8, "JST": 9}


@dataclass(frozen=True)
class Header:
    """A file's lines from index ``start`` up to ``stop``."""

    source: Source
    start: int
    stop: int

    def find(self, pattern: str) -> re.Match[str] | None:
        """The first match of a pattern in any of them."""
        lines = self.source.lines[self.start : self.stop]
        return next(filter(None, (re.search(pattern, text, re.I | re.A) for text in lines)), None)

    def need(self, pattern: str, what: str) -> re.Match[str]:
        if match := self.find(pattern):
            return match
        raise self.source.error(
            f"the header that starts here lacks {what}. Mend it, or fetch the file again.",
            self.start + 1,
        )

    def unit(self, pattern: str, *, needed: bool = False) -> str | None:
        """The unit in "gal (cm/s/s)". A bracket that says more, such as a factor, stays."""
        if not (match := self.need(pattern, "the unit") if needed else self.find(pattern)):
            return None
        unit, _, again = (part.strip(" )") for part in match[1].partition("("))
        plain = not again or motion_unit(unit) == motion_unit(again)
        return (unit if plain else match[1].strip()) or None


def zone_in(text: str) -> float | None:
    """The hours ahead of UTC that a label such as GMT+08 or BTM stands for."""
    match = re.search(rf"\b({'|'.join(_ZONES)})\b(?: *([+-]\d\d?):?([0-5]\d)?\b)?", text.upper())
    if not match:
        return None
    hours = float(match[2] or 0)
    return _ZONES[match[1]] + hours + math.copysign(float(match[3] or 0) / 60, hours)


def in_utc(text: str, hours_ahead: float | None) -> datetime | None:
    """A date and clock time, with the year first or, if it has four digits, after day and month."""
    match = re.search(_STAMP, text[:200], re.ASCII)
    if not match or hours_ahead is None:
        return None
    year, month, day, hour, minute, second = (float(part or 0) for part in match.groups())
    if len(match[3]) == 4:
        year, day = day, year
    elif year < 100:
        # The first strong-motion record is from 1933.
        year += 1900 if year > 32 else 2000
    local = moment(year, month, day, hour, 60 * minute + second) if day <= 31 else None
    return local and local - timedelta(hours=hours_ahead)


def without_start(earthquake: datetime | None) -> tuple[str, ...]:
    """The note for a header that times the earthquake, but not the first sample."""
    if not earthquake:
        return ()
    when = f"{earthquake:%Y-%m-%d %H:%M:%S} UTC"
    return (f"its start time is unknown: the header gives only the earthquake's, {when}",)


def read_rows(
    source: Source, start: int, columns: int, width: int | None = None, *, ragged: bool = False
) -> Array:
    """Every row from line index ``start``, as one array for each column.

    Numbers that touch are told apart by ``width``. Empty fields of a ``ragged`` table are NaN.
    """
    end = len(source.lines)
    while end > start and _is_trailer(source.lines[end - 1]):
        end -= 1
    values = array("d")
    for index in range(start, end):
        text = source.lines[index].rstrip(", \t")
        if not text:
            continue
        row = _numbers(text.split(",") if "," in text else text.split(), columns)
        if row is None and width and len(text) <= columns * width and len(text) % width == 0:
            fields = [text[i * width : (i + 1) * width] for i in range(columns)]
            row = _numbers(fields, columns, ragged=ragged)
        row = row or _numbers(split_blanks(text), columns)
        if row is None:
            raise source.error(
                f"{text.strip()[:40]!r} stands where a row of {columns} numbers should be. "
                "Mend the line, or fetch the file again.",
                index + 1,
            )
        values.extend(row)
    if not values or (end == len(source.lines) and _ends_mid_number(source, start)):
        raise source.error("the file is cut off. Fetch it again.", len(source.lines))
    return np.frombuffer(values).reshape(-1, columns).T.copy()


def counted(source: Source, found: int, promised: float, slack: float = 0) -> tuple[str, ...]:
    """Refuse too few rows. Too many are kept, with a note."""
    count = source.check_count(promised + 0.5)
    if found < count - slack:
        raise source.error(
            f"the file is cut off: its header promises {count} rows, but only {found} follow. "
            "Fetch it again.",
            len(source.lines),
        )
    return (f"its header counts {count} rows; all {found} were read",) * (found != count)


def _numbers(fields: list[str], count: int, *, ragged: bool = False) -> list[float] | None:
    row = []
    for field in fields:
        value = to_float(field)
        if value is not None and math.isfinite(value):
            row.append(value)
        elif ragged and not field.strip():
            row.append(math.nan)
        else:
            return None
    return row if len(row) == count else None


def _is_trailer(text: str) -> bool:
    return not re.search(r"\d", text) or bool(re.match(r"\W*[A-Za-z]{4}", text))


def _ends_mid_number(source: Source, start: int) -> bool:
    """Whether the last number has no line end, and fewer decimals than all those above it."""
    if source.text[-1].isspace():
        return False
    rows = source.lines[max(start, len(source.lines) - 20) :]
    *above, last = [len(re.split(r"[,\s]", row.strip())[-1].partition(".")[2]) for row in rows]
    return len(set(above)) == 1 and last < above[0]
