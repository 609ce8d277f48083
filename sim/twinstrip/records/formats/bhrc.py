"""Iran's BHRC: the header of a USC volume I for each component, then evenly spaced values."""

import re
from dataclasses import replace

from twinstrip.records.channel import Channel, with_companions
from twinstrip.records.formats.labelled import Header, in_utc, without_start
from twinstrip.records.formats.usc import VOLUME_ONE_HEADER, count_and_scale, volume_one, width_at
from twinstrip.records.numbers import DECIMAL, INTEGERS, read_block, to_float
from twinstrip.records.source import Source

NAME = "BHRC"

_OPENING = r"\W*VOL1DS"


def recognises(source: Source) -> bool:
    return source.lines_fit({0: _OPENING, 16: INTEGERS})


def read(source: Source) -> list[Channel]:
    channels, index = [], 0
    while (start := source.next_block(index, _OPENING)) is not None:
        text = Header(source, start, start + 13)
        name = text.need(r"^\s*COMP +([A-Z]\w*)", "the component")[1]
        count, scale = count_and_scale(source, start)
        first = start + VOLUME_ONE_HEADER
        width = width_at(source, first)
        values, index = read_block(source, first, count, width)
        if re.match(r"\s*-?\d*\.\d", "".join(source.lines[index : index + 1])):
            # More numbers than points: each value has its time, as in any other volume I.
            (channel,), index = volume_one(source, start)
        else:
            values, dt = values[: int(count)] * scale, _step(source, start, count)
            channel = Channel(name="", values=values, unit="g", dt=dt, stage="uncorrected")
        facing = text.find(rf"Azimuth.*\b{name[0]} *(\d{{1,3}}(?:\.\d+)?)\b")
        origin = text.find(r"Origin Time *:(.*)")
        notes = without_start(in_utc(origin[1], 0)) if origin else ()
        azimuth = float(facing[1]) % 360 if facing else None
        channels.append(replace(channel, name=name, azimuth=azimuth, notes=notes))
    return with_companions(channels)


def _step(source: Source, start: int, count: float) -> float | None:
    """From the rate, which is the seventh real, unless the duration contradicts it."""
    rate = to_float(source.line(start + 21)[:13]) or 0.0
    stated = Header(source, start, start + 13).find(rf"DURATION *= *({DECIMAL})")
    duration = float(stated[1]) if stated else 0.0
    if rate > 0:
        return 1 / rate if not duration or abs(duration * rate - count) <= 2 + count / 100 else None
    return duration / count if duration and count else None
