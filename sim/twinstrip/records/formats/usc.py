"""USC's and Caltech's volumes I (as digitised from film) and II (corrected, with integrals)."""

import math
import re
from dataclasses import replace

from twinstrip.arrays import Array
from twinstrip.records.channel import Channel, azimuth_of, with_companions
from twinstrip.records.formats.labelled import Header
from twinstrip.records.numbers import DECIMAL, INTEGERS, read_block, width_of_row
from twinstrip.records.source import Source

NAME = "USC"

# Volume I has 13 lines of text, 7 of integers and 7 of reals. Volume II has 25, 7 and 13.
VOLUME_ONE_HEADER, _VOLUME_TWO_HEADER = 27, 45
_VOLUME_ONE = r"\s*FILE +\d+ +OF UNCORRECTED ACCELEROGRAM DATA"
_VOLUME_TWO = r"\s*CORRECTED ACCELEROGRAM .*\bCOMP\b"
_SERIES = rf"\s*(\d+) +POINTS OF +(\w+)\.? +DATA EQUALLY SPACED AT +({DECIMAL}) *SEC"


def recognises(source: Source) -> bool:
    return source.lines_fit({0: _VOLUME_ONE, 16: INTEGERS}) or source.lines_fit(
        {0: _VOLUME_TWO, 1: _VOLUME_ONE, 28: INTEGERS}
    )


def read(source: Source) -> list[Channel]:
    source = _without_margin(source)
    channels, index = [], 0
    while (start := source.next_block(index, f"{_VOLUME_ONE}|{_VOLUME_TWO}")) is not None:
        corrected = re.match(_VOLUME_TWO, source.lines[start], re.IGNORECASE)
        found, index = (_volume_two if corrected else volume_one)(source, start)
        component = Header(source, start, start + 14).find(r"^\s*COMP +(\S+)")
        name = component[1] if component else "channel"
        channels += [replace(channel, name=name, azimuth=azimuth_of(name)) for channel in found]
    return with_companions(channels)


def _without_margin(source: Source) -> Source:
    """USC's volume I has a blank column before its fields, which touch from 100 s on."""
    row = source.line(VOLUME_ONE_HEADER).rstrip()
    width = width_of_row(row, 0)
    if not width or len(row) % width != 1:
        return source
    return replace(source, data=re.sub(r"(?m)^ ", "", source.text).encode())


def width_at(source: Source, index: int) -> int | None:
    """The width of a row's fields, or None if only blanks tell them apart."""
    row = source.line(index).rstrip()
    width = width_of_row(row, 0)
    return width if width and len(row) % width == 0 else None


def count_and_scale(source: Source, start: int) -> tuple[float, float]:
    """The number of points in a volume I, and how many g each of its units is."""
    text = Header(source, start, start + 13)
    count = text.need(r"NO\. OF POINTS *= *(\d+)", "the number of points")[1]
    units = text.need(r"UNITS .*AND +G(?: */ *(10+))?\.?(?:\s|$)", "the units, G or G/10")
    return float(count), 1 / float(units[1] or 1)


def volume_one(source: Source, start: int) -> tuple[list[Channel], int]:
    """Pairs of time and acceleration, and the index of the line after them."""
    count, scale = count_and_scale(source, start)
    first = start + VOLUME_ONE_HEADER
    pairs, index = read_block(source, first, 2 * count, width_at(source, first))
    times, values = pairs[: 2 * int(count)].reshape(-1, 2).T
    film = Channel(
        name="", values=values * scale, unit="g", times=times, stage="uncorrected", digitised=True
    )
    return [film], index


def _volume_two(source: Source, start: int) -> tuple[list[Channel], int]:
    channels: list[Channel] = []
    index = start + _VOLUME_TWO_HEADER
    while not channels or "POINTS OF" in "".join(source.lines[index : index + 1]).upper():
        count, kind, step = source.expect(index, f"^{_SERIES}", "the count and step").groups()
        stated = Header(source, index, index + 1).find(r"UNITS(?: +OF| +ARE|:)? +([^\s)]+)")
        width = width_at(source, index + 1)
        values, index = read_block(source, index + 1, float(count), width)
        values = values[: int(count)]
        unit = stated[1] if stated else _unit_of_peak(source, start, kind, values)
        unit = unit and unit.upper().rstrip(".").replace("CMS", "CM")
        channels.append(Channel(name="", values=values, unit=unit, dt=float(step)))
    return channels, index


def _unit_of_peak(source: Source, start: int, kind: str, values: Array) -> str | None:
    """The unit of the header's peak, which is the series' unit too if the two peaks agree."""
    pattern = rf"PEAK +{kind[:3]}\w*\.? *= *[-+]?({DECIMAL}) *([A-Z][^\s;,]*)"
    peak = Header(source, start, start + _VOLUME_TWO_HEADER).find(pattern)
    agree = peak and math.isclose(float(peak[1]), abs(values).max(initial=0), rel_tol=0.1)
    return peak[2] if peak and agree else None
