"""China's CSMNC: about 15 labelled lines, then one component, eight values to a line."""

import re

from twinstrip.records.channel import Channel, azimuth_of
from twinstrip.records.formats.labelled import Header, in_utc, without_start, zone_in
from twinstrip.records.numbers import NUMBER, is_table, read_series, to_float
from twinstrip.records.source import Source

NAME = "CSMNC"

_COUNT = rf"\s*NO\. OF POINTS: *(\d+)\s+EQUALLY SPACED INTERVALS OF: *({NUMBER}) *SEC"
_VALUES = r"\s*[-+]?\.?\d"


def recognises(source: Source) -> bool:
    for index, text in enumerate(source.head[:25]):
        if re.match(_COUNT, text, re.IGNORECASE):
            rows = [row for row in source.head[index : index + 14] if re.match(_VALUES, row)]
            return not is_table(rows)
    return False


def read(source: Source) -> list[Channel]:
    counted_at = source.next_block(0, _COUNT) or 0
    header = Header(source, 0, source.next_block(counted_at, _VALUES) or len(source.lines))
    count, step = header.need(_COUNT, "the count and step").groups()
    values, notes = read_series(source, header.stop, float(count))
    unit = header.unit(r"\bUNIT *:(.*)")
    component = header.find(r"^\s*COMP\. *(\S+)")
    name = component[1] if component else "1"
    start = None
    if recorder := header.find(r"RECORDER TIME *:(.*)"):
        start = in_utc(recorder[1], zone_in(recorder[1]))
    if start:
        notes += ("its RECORDER TIME is assumed to be that of the first sample",)
    elif earthquake := Header(source, 0, 3).find(r"\s(\d{2,4}-\d\d?-\d\d? .*)"):
        notes += without_start(in_utc(earthquake[1], zone_in(earthquake[1])))
    return [
        Channel(
            name=name,
            values=values,
            unit=unit,
            dt=to_float(step),
            stage="uncorrected" if header.find("UNCORRECTED") else "corrected",
            start_time=start,
            azimuth=azimuth_of(name) if component else None,
            notes=notes,
        )
    ]
