"""California's CSMIP V1 (uncorrected) and V2 (corrected), with channels one after another."""

import re
from dataclasses import replace
from datetime import datetime

from twinstrip.records.channel import Channel, azimuth_of, moment, with_companions
from twinstrip.records.numbers import DECIMAL, INTEGERS, field_width, read_block, width_of_row
from twinstrip.records.source import Source

NAME = "CSMIP"

_OPENING = r"\s*(Uncorrected Accelerogram Data|Corrected accelerogram .*Chan)"
_SPECTRA = r"\s*Response and Fourier"
_SERIES = rf"^\s*(\d+) points of (accel|veloc|displ) data equally spaced at +({DECIMAL})"
_UNIT = r"(?:units *:|\bin(?: units of)?) +([\w/^*]+)"
_RATE = r"points at +([1-9]\d*\.?\d*) .*units of +([\w/]+)"
_UNITS = {"accel": "cm/s^2", "veloc": "cm/s", "displ": "cm"}


def recognises(source: Source) -> bool:
    # The middle of the block of integers: V2 has 12 more lines of text before it than V1.
    integers = 28 if source.head[0].strip().lower().startswith("corrected") else 16
    return source.lines_fit({0: _SPECTRA}) or source.lines_fit({0: _OPENING, integers: INTEGERS})


def read(source: Source) -> list[Channel]:
    if re.match(_SPECTRA, source.head[0], re.IGNORECASE):
        raise source.error("this CSMIP V3 file holds spectra. Use the V2 file that they came from.")
    channels, index = [], 0
    while (start := source.next_block(index, _OPENING)) is not None:
        corrected = source.line(start).strip().lower().startswith("corrected")
        found, index = (_corrected if corrected else _uncorrected)(source, start)
        text = "\n".join(source.lines[start : start + 13])
        facing = re.search(r"(?im)^Chan +\d+: *(\w+)", text)
        name = facing[1] if facing else "channel"
        shared = {"name": name, "azimuth": azimuth_of(name), "start_time": _start_time(text)}
        channels += [replace(channel, **shared) for channel in found]  # type: ignore[arg-type]
    return with_companions(channels)


def _width(source: Source, index: int, default: int) -> int:
    """Older files name no format on the line that opens their values."""
    return field_width(source.line(index), width_of_row(source.line(index + 1), default))


def _start_time(text: str) -> datetime | None:
    """Only a time labelled as UTC or GMT; a local one names no offset."""
    date, clock = r"(\d+)/ ?(\d+)/ ?(\d\d)", rf"(\d+): ?(\d+): *({DECIMAL})"
    pattern = rf"(?:start|trigger) time: *{date}, *{clock} *(?:UTC|GMT)"
    match = re.search(pattern, text, re.IGNORECASE | re.ASCII)
    if not match:
        return None
    month, day, year, hour, minute, second = map(float, match.groups())
    # The year has two digits, and the first strong-motion record is from 1933.
    spelt_out = [y for y in (2000 + year, 1900 + year) if re.search(rf"\b{y:.0f}\b", text)]
    full_year = spelt_out[0] if spelt_out else year + (1900 if year > 32 else 2000)
    return moment(full_year, month, day, hour, 60 * minute + second)


def _uncorrected(source: Source, start: int) -> tuple[list[Channel], int]:
    count = int(source.expect(start + 10, r"Points *= *(\d+)", "the number of points")[1])
    if "points" in source.line(start + 27).lower():
        unit, dt = _unit_and_step(source, start + 27)
        values, index = read_block(source, start + 28, count, _width(source, start + 27, 9))
        even = Channel(name="", values=values[:count], unit=unit, dt=dt, stage="uncorrected")
        return [even], index
    tenths = source.expect(start + 11, r"(?:and|is) +g\b *(/ *10)?", "the units")[1]
    pairs, index = read_block(source, start + 27, 2 * count, width=7)
    film = Channel(
        name="",
        values=pairs[1 : 2 * count : 2] / (10 if tenths else 1),
        unit="g",
        times=pairs[: 2 * count : 2],
        stage="uncorrected",
        digitised=True,
    )
    return [film], index


def _unit_and_step(source: Source, index: int) -> tuple[str, float]:
    if spaced := re.search(_SERIES, source.line(index), re.IGNORECASE | re.ASCII):
        return source.expect(index, _UNIT, "the unit")[1], float(spaced[3])
    rate, unit = source.expect(index, _RATE, "the rate and unit").groups()
    return unit, 1 / float(rate)


def _corrected(source: Source, start: int) -> tuple[list[Channel], int]:
    channels: list[Channel] = []
    index = start + 45
    while not channels or (index < len(source.lines) and "points" in source.lines[index].lower()):
        count, quantity, step = source.expect(index, _SERIES, "the count and step").groups()
        width = _width(source, index, 10)
        stated = re.search(_UNIT, source.line(index), re.IGNORECASE)
        unit = stated[1] if stated else _UNITS[quantity.lower()]
        values, index = read_block(source, index + 1, int(count), width)
        channels.append(Channel(name="", values=values[: int(count)], unit=unit, dt=float(step)))
    return channels, index
