"""GeoNet's V1A and V2A: for each component, 16 text lines, 40 integers, 60 reals, and the data."""

import re
from datetime import timedelta

from twinstrip.records.channel import Channel, azimuth_of, moment, with_companions
from twinstrip.records.numbers import INTEGERS, read_block
from twinstrip.records.source import Source

NAME = "GeoNet"

_OPENING = r"(Unc|C)orrected accelerogram"


def recognises(source: Source) -> bool:
    return len(source.head) > 2 and source.lines_fit({0: _OPENING, 1: "Site", 16: INTEGERS})


def read(source: Source) -> list[Channel]:
    channels, index = [], 0
    while (start := source.next_block(index, _OPENING)) is not None:
        name = source.expect(start + 12, r"Component +(\S+)", "the component")[1]
        integers, index = read_block(source, start + 16, 40, width=8)
        reals, index = read_block(source, index, 60, width=8)
        year, month, day, hour, minute, milliseconds = integers[[8, 9, 18, 19, 38, 39]]
        dt = _step(source, start, reals[25])
        # A V2A has samples put in front of the recorder's buffer, for its filter to settle in.
        first = moment(year, month, day, hour, 60 * minute + milliseconds / 1e3)
        lead = float(integers[31]) * (dt or 0)
        first = first - timedelta(seconds=lead) if first and 0 <= lead < 3600 else None
        for count, unit in zip(integers[33:36], ("mm/s^2", "mm/s", "mm"), strict=True):
            if count or unit == "mm/s^2":
                values, index = read_block(source, index, count, width=8)
                channel = Channel(
                    name=name,
                    values=values[: int(count)],
                    unit=unit,
                    dt=dt,
                    stage="uncorrected" if source.line(start)[0] in "Uu" else "corrected",
                    start_time=first,
                    azimuth=azimuth_of(name),
                )
                channels.append(channel)
    return with_companions(channels)


def _step(source: Source, start: int, in_header: float) -> float | None:
    """Some files leave the step out of their numbers and give it only in words."""
    in_words = re.search(r"([0-9]*\.[0-9]+) s", source.line(start + 10))
    return float(in_header) or (float(in_words[1]) if in_words else None)
