"""PEER AT2, VT2 and DT2: a few title lines, a line with count and step, then the values."""

import re
from dataclasses import replace

from twinstrip.records.channel import Channel, azimuth_of
from twinstrip.records.formats import text
from twinstrip.records.numbers import NUMBER, is_table, read_series, to_float
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import unit_in_prose

NAME = "PEER"

_LABELS_FIRST = re.compile(rf"NPTS\s*=\s*(\d+)[\s,;]*DT\s*=\s*({NUMBER})\s*(ms)?", re.IGNORECASE)
_LABELS_LAST = re.compile(rf"^\s*(\d+)[\s,]+({NUMBER})\s+NPTS[\s,]*DT()", re.IGNORECASE)


def _count_line(source: Source) -> tuple[int, re.Match[str]] | None:
    for index, line in enumerate(source.head[:30]):
        line = re.sub(r"(?i)(DT\s*=\s*\d*),(?=\d)", r"\1.", line)
        # A comment that quotes a PEER header usually tops a table with a time column.
        if not line.startswith("#") and (
            match := _LABELS_FIRST.search(line) or _LABELS_LAST.search(line)
        ):
            return index, match
    return None


def recognises(source: Source) -> bool:
    # A banner alone may top a table that someone has made from the file.
    cut_off = source.head[0].startswith("PEER ") and len(source.head) < 6
    return cut_off or _count_line(source) is not None


def read(source: Source) -> list[Channel]:
    found = _count_line(source)
    if not found:
        raise source.error(
            "this PEER file is cut off or damaged: it has no line such as "
            "'NPTS= 4000, DT= .01 SEC'. Fetch it again."
        )
    index, match = found
    count, dt = int(match[1]), (to_float(match[2]) or 0.0) * (1e-3 if match[3] else 1)
    titles = [line for line in source.lines[:index] if line.strip()]
    # The component is last, but for the agency in brackets, which may have a comma of its own.
    place = re.sub(r"\([^()]*\)?\s*$", "", titles[-2]) if len(titles) >= 3 else ""
    component = place.rstrip(", \t").split(",")[-1].split("(")[0].strip()
    if not re.fullmatch(r"[\w-]{1,6}", component):
        component = "1"
    azimuth = None if component == "1" else azimuth_of(component)
    if is_table(source.lines[index + 1 : index + 9]):
        return _from_table(source, index, count, dt, unit_in_prose(titles))
    values, notes = read_series(source, index + 1, count)
    unit = unit_in_prose(titles)
    return [Channel(name=component, values=values, unit=unit, dt=dt, azimuth=azimuth, notes=notes)]


def _from_table(
    source: Source, index: int, count: int, dt: float, unit: str | None
) -> list[Channel]:
    # Blank lines stand in for the header, so that messages still name the right line.
    body = "\n" * (index + 1) + "\n".join(source.lines[index + 1 :]) + "\n"
    channels = text.read(replace(source, data=body.encode()))
    channels = [c for c in channels if len(c.values) == count]
    if not channels:
        raise source.error(
            f"the table below does not hold the {count} values that this line promises. Fetch "
            "the file again, or start the line with #.",
            index + 1,
        )
    return [replace(c, unit=c.unit or unit, dt=dt if c.times is None else None) for c in channels]
