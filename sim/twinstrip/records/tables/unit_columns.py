"""Columns of words that give the unit of others, as in "time,value,unit"."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from twinstrip.records.source import Source
from twinstrip.records.tables.dialect import Dialect
from twinstrip.records.tables.labels import motion_of, plain, size_of
from twinstrip.records.tables.rows import Rows

_TITLE = re.compile(r"(.*?)[ _.-]?(?:units?|uom|einheit)(?:[ _]?(.+))?", re.IGNORECASE)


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
