"""The titles of a table's columns, and the units in them."""

import re
from collections.abc import Sequence

from twinstrip.records.tables.dialect import Dialect
from twinstrip.records.tables.labels import is_unit, motion_of, plain, size_of

MOTION_NAME = re.compile("acc|vel|disp", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")
_SUFFIXED = re.compile(
    r"(.+?)(?:_| in | ?/ ?|, ?)((?:[cmnuµμ]?m(?:[_/]s(?:\^?2|²)?)?)|g|gal|m?s|sec|min|hz|rad|n)",
    re.IGNORECASE,
)
_AFTER_COLON = re.compile(r'((?:time|acc|vel|disp)\w*) ?: ?([^\s:,;"]+)', re.IGNORECASE)
_UNIT_THEN_WORDS = re.compile(
    r"([^\s(\[]+(?: [^\s(\[]+){0,2})\s*[(\[](?:in )?([^()\[\]]+)[)\]]"
    r"(?=,? *[(\[]|,? +[^\W\d])(?! (?:per|squared|is|of)\b)"
)
_PLAIN_TIME = re.compile(r"t|time(stamp)?|zeit|temps|tiempo", re.IGNORECASE)
_SETTING = re.compile(r"[^=:]*[=:]\s*[-+]?\.?\d[\d.:,eE+-]*\s*(\(?[^\s()]*\)?)")
_TIMED = re.compile(
    r"(t(?=[_ ])|\w*?(?:time(?:stamp)?|elapsed)|)[-_. ]?(?:in[_ ])?"
    r"([mnuμ]s(?:ecs?)?|(?:milli|micro|nano)s(?:ec(?:ond)?s?)?)",
    re.IGNORECASE,
)
_DIRECTION = re.compile(r"N[-/_]?S|E[-/_]?W|U[-/_]?D|[NEWXYZxyz]")
_SPELLINGS = {"seg": "s", "sek": "s", "с": "s", "秒": "s", "g's": "g"}
_SPELLINGS |= {"millis": "ms", "micros": "us", "nanos": "ns", "ms-2": "m/s2", "ms^-2": "m/s2"}


def column_titles(
    titles: list[str], dialect: Dialect, width: int, dated: Sequence[int] = ()
) -> list[tuple[str, str | None]]:
    """Each column's name and unit, from the last lines above the rows. Empty if they have none.

    The ``dated`` columns may have two titles, since a date and a time are read as one.
    """
    lines = [
        _unmarked(plain(line), dialect) for line in _unbroken(titles) if re.search(r"\w", line)
    ]
    if width > 1:
        lines = [_AFTER_COLON.sub(_bracket_unit, line) for line in lines[-3:]]
    rows = [_row_of_titles(line, dialect, width, dated) for line in lines[-3:]]
    # A logger may put one more row, such as how it sampled, below the units.
    if len(rows) == 3 and all(rows) and _holds_units(rows[1]) and not _holds_units(rows[2]):
        rows.pop()
    fitting = [cells for cells in rows[-2:] if cells]
    if not fitting:
        return []
    last = [cell.strip("()[] ") for cell in fitting[-1]]
    if len(fitting) == 2 and _is_row_of_units(last):
        return [_above_unit(title, unit) for title, unit in zip(fitting[0], last, strict=True)]
    named = [name_and_unit(cell) for cell in fitting[-1]]
    if any(map(_is_time_with_unit, fitting[0])) and not any(unit for _, unit in named):
        units = [name_and_unit(cell)[1] for cell in fitting[0]]
        return [(name, unit) for (name, _), unit in zip(named, units, strict=True)]
    return named


def _unbroken(lines: list[str]) -> list[str]:
    """A title in quotes may hold a line break."""
    if not lines or lines[-1].count('"') % 2 == 0:
        return lines
    opening = [i for i, line in enumerate(lines[:-1]) if line.count('"') % 2]
    return [*lines[: opening[-1]], " ".join(lines[opening[-1] :])] if opening else lines


def _row_of_titles(line: str, dialect: Dialect, width: int, dated: Sequence[int]) -> list[str]:
    cells = _cells(line, dialect, width)
    if not cells and dated and (cells := _cells(line, dialect, width + len(dated))):
        for column in dated:
            del cells[column]
    return cells or _mended(line, dialect, width)


def _holds_units(cells: list[str]) -> bool:
    return any(cells) and _is_row_of_units([cell.strip("()[] ") for cell in cells])


def _above_unit(title: str, unit: str) -> tuple[str, str | None]:
    """A dash in the row of units leaves the title's own unit standing."""
    name, own = name_and_unit(title)
    if not unit or (own and unit in ("-", own)):
        return name, own
    return title, _SPELLINGS.get(unit, unit)


def _unmarked(line: str, dialect: Dialect) -> str:
    """A line without its comment mark. A lone # is the title of a column of row numbers."""
    return line if dialect.separator and line.startswith(("#,", "#;")) else line.lstrip("#%!/ ")


def _is_row_of_units(cells: list[str]) -> bool:
    if any(name_and_unit(cell)[1] and not is_unit(cell) for cell in cells):
        return False
    # Beside a unit of time, the others may be ones that we do not know.
    return all(not cell or is_unit(cell) for cell in cells) or bool(size_of(cells[0], "time"))


def _bracket_unit(match: re.Match[str]) -> str:
    """Turn a title such as "Time: ms" into "Time (ms)"."""
    name, unit = match.groups()
    return f"{name} ({unit})" if motion_of(unit) or size_of(unit, "time") else match[0]


def _cells(line: str, dialect: Dialect, width: int) -> list[str]:
    blank_separated = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]", line)
    candidates = [dialect.split(line)] if dialect.separator else []
    candidates += [re.split(r"\s{2,}|[\t,;]", line.strip()), blank_separated]
    candidates.append(re.split(r"(?<=[)\]])\s+", line.strip()))
    separated = bool(dialect.separator and dialect.separator in line)
    if separated:
        candidates = candidates[:1]
    for cells in candidates:
        while len(cells) > width and not cells[-1]:
            cells = cells[:-1]
        # A lone cell in a wide row is a title line, padded out by a spreadsheet.
        filled = sum(map(bool, cells))
        if len(cells) == width and (filled > 1 or cells[-1]):
            cells = [cell.strip("\"' ") for cell in cells]
            if not _is_remark(cells, separated):
                return cells
    return []


def _is_remark(cells: list[str], separated: bool) -> bool:
    """Whether a line is one such as "key: value". Titles may hold those marks too."""
    marked = [cell for cell in cells if re.search("[=:]", cell)]
    if not marked:
        return False
    units = [name_and_unit(cell)[1] for cell in cells]
    if len(cells) == 1:
        return not (MOTION_NAME.match(cells[0]) and motion_of(units[0]))
    if all(map(_BRACKETED.fullmatch, cells)) and (
        all(map(motion_of, units)) or not all(map(_SETTING.fullmatch, marked))
    ):
        return False
    if any(_is_time_with_unit(cell) for cell in cells if not _SETTING.fullmatch(cell)):
        return False
    worded = any(unit and cell not in marked for cell, unit in zip(cells, units, strict=True))
    return not separated or not (
        any(map(_PLAIN_TIME.fullmatch, cells))
        or (worded and not all(map(_SETTING.fullmatch, marked)))
    )


def _is_time_with_unit(cell: str) -> bool:
    return bool(size_of(name_and_unit(cell)[1], "time"))


def _mended(line: str, dialect: Dialect, width: int) -> list[str]:
    """Titles that are too many, because one holds the separator or the last have no values."""
    if not dialect.separator or dialect.span or width < 2:
        return []
    outside = rf"{re.escape(dialect.separator)}(?![^(\[]*[)\]])"
    line = line[:20000].rstrip(f"{dialect.separator} ")
    splits = [re.split(pattern, line) for pattern in (outside, f"{outside}(?! )")]
    if all(name_and_unit(cell.strip("\"' "))[1] for cell in splits[0][1:width]):
        splits.append(splits[0][:width])
    for cells in ([cell.strip("\"' ") for cell in split] for split in splits):
        timed = any(_is_time_with_unit(c) or _PLAIN_TIME.fullmatch(c) for c in cells)
        if len(cells) == width and timed and not any(map(_SETTING.fullmatch, cells)):
            return cells
    return []


def name_and_unit(cell: str) -> tuple[str, str | None]:
    if _DIRECTION.fullmatch(cell):
        return cell, None
    match = _BRACKETED.fullmatch(cell)
    # Words may follow the unit, as in "time (ms) since trigger" or "acc (g) [raw]".
    inner = _UNIT_THEN_WORDS.match(cell)
    if inner and not (match and is_unit(match[2])) and not _DIRECTION.fullmatch(inner[2]):
        timed = size_of(inner[2], "time") and _PLAIN_TIME.fullmatch(inner[1].split()[0])
        if timed or motion_of(inner[2]):
            return cell, inner[2]
    if match:
        # NS is north-south here, not nanoseconds. A force's N has a name that says so.
        if _DIRECTION.fullmatch(match[2]) and (match[2] != "N" or MOTION_NAME.search(match[1])):
            return cell, None
        return match[1] or cell, _SPELLINGS.get(match[2], match[2]) or None
    if (match := _TIMED.fullmatch(cell)) and (match[1] or len(cell) > 2):
        return match[1] or cell, _SPELLINGS.get(match[2].lower(), match[2].lower())
    if (match := _SUFFIXED.fullmatch(cell)) and not (match[2] in "nN" and MOTION_NAME.search(cell)):
        return match[1], match[2].replace("_", "/")
    return cell, None
