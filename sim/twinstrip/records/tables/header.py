"""What the lines above a table say: column titles, units and the time step."""

import re
from unicodedata import normalize

from twinstrip.records.motion import motion_unit
from twinstrip.records.numbers import NUMBER
from twinstrip.records.tables.dialect import Dialect
from twinstrip.units import unit_factor

_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")
_SUFFIXED = re.compile(
    r"(.+?)(?:_| in | ?/ ?|, ?)((?:[cmnuµμ]?m(?:[_/]s(?:\^?2|²)?)?)|g|gal|m?s|sec|min|hz|rad|n)",
    re.IGNORECASE,
)
_DATE_TITLE = re.compile(r'"?\b(date|datum|fecha)\b"?[ ,;\t]+', re.IGNORECASE)
_UNIT_WORD = r"[(\[]?([\w%µ/^*²]+)"


def column_titles(titles: list[str], dialect: Dialect, width: int) -> list[tuple[str, str | None]]:
    """Each column's name and unit, from the last lines above the rows. Empty if they have none."""
    lines = [normalize("NFKC", line).lstrip("#%!/ ") for line in titles if re.search(r"\w", line)]
    # A date and a time in two columns are read as one.
    fitting = [
        cells
        for line in lines[-2:]
        if (
            cells := _cells(line, dialect, width)
            or _cells(_DATE_TITLE.sub("", line), dialect, width)
        )
    ]
    if not fitting:
        return []
    last = [cell.strip("()[] ") for cell in fitting[-1]]
    units_row = all(
        not cell or motion_unit(cell) or unit_factor(cell, "time") or cell in ("Hz", "-")
        for cell in last
    )
    if units_row and len(fitting) == 2:
        return [(name, unit or None) for name, unit in zip(fitting[0], last, strict=True)]
    return [_name_and_unit(cell) for cell in fitting[-1]]


def _cells(line: str, dialect: Dialect, width: int) -> list[str]:
    blank_separated = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]", line)
    candidates = [dialect.split(line)] if dialect.separator else []
    candidates += [re.split(r"\s{2,}|[\t,;]", line.strip()), blank_separated]
    if dialect.separator and dialect.separator in line:
        candidates = candidates[:1]
    for cells in candidates:
        while len(cells) > width and not cells[-1]:
            cells = cells[:-1]
        # A lone cell in a wide row is a title line, padded out by a spreadsheet.
        filled = sum(map(bool, cells))
        if len(cells) == width and (filled > 1 or cells[-1]) and not re.search("[=:]", line):
            return [cell.strip("\"' ") for cell in cells]
    return []


def _name_and_unit(cell: str) -> tuple[str, str | None]:
    if match := _BRACKETED.fullmatch(cell):
        return match[1] or cell, match[2] or None
    if match := _SUFFIXED.fullmatch(cell):
        return match[1], match[2].replace("_", "/")
    return cell, None


def unit_in_prose(titles: list[str]) -> str | None:
    """The unit of motion in lines such as "IN UNITS OF CM/S" or "units: g", if they give one."""
    lead = r"units?\s*(?:of|are|is|in|[:=,;\t])|(?:acceleration|velocity|displacement) in"
    pattern = rf"\b(?:{lead})\s*{_UNIT_WORD}"
    found = [unit for line in titles for unit in re.findall(pattern, line, re.IGNORECASE)]
    units = {motion_unit(unit): unit for unit in found if motion_unit(unit)}
    return next(iter(units.values())) if len(units) == 1 else None


def step_in_prose(titles: list[str]) -> float | None:
    """The step in lines such as "dt = 0.02 s" or "sampling rate: 100 Hz". It needs its unit."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", "\n".join(titles))
    words = r"\b(?:dt|time ?step|(?:sampl\w+ )?interval|spacing of|sampl\w+ (?:rate|frequency))"
    match = re.search(rf"{words}\s*[:=]?\s*({NUMBER})\s*(ms|s|sec|seconds|hz|sps)\b", text, re.I)
    number = float(match[1].lower().replace("d", "e")) if match else 0.0
    if not match or number <= 0:
        return None
    return {"hz": 1 / number, "sps": 1 / number, "ms": number / 1e3}.get(match[2].lower(), number)
