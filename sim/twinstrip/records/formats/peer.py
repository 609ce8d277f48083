"""PEER AT2, VT2 and DT2: a few title lines, a line with count and step, then the values."""

import re

from twinstrip.records.channel import Channel
from twinstrip.records.formats.fixed import azimuth_of
from twinstrip.records.numbers import NUMBER, read_series, to_float
from twinstrip.records.source import Source
from twinstrip.records.tables.header import unit_in_prose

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
    return _count_line(source) is not None or source.head[0].startswith("PEER ")


def read(source: Source) -> list[Channel]:
    found = _count_line(source)
    if not found:
        raise source.error(
            "this PEER file is cut off or damaged: it has no line such as "
            "'NPTS= 4000, DT= .01 SEC'. Fetch it again."
        )
    index, match = found
    values, notes = read_series(source, index + 1, int(match[1]))
    titles = [line for line in source.lines[:index] if line.strip()]
    component = titles[-2].split(",")[-1].split("(")[0].strip() if len(titles) >= 3 else ""
    if not re.fullmatch(r"[\w-]{1,6}", component):
        component = "1"
    return [
        Channel(
            name=component,
            values=values,
            unit=unit_in_prose(titles),
            dt=(to_float(match[2]) or 0.0) * (1e-3 if match[3] else 1),
            azimuth=None if component == "1" else azimuth_of(component),
            notes=notes,
        )
    ]
