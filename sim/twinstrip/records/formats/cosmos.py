"""COSMOS V0, V1 and V2: for each channel, text, integers, reals, comments, and the data."""

import re

from twinstrip.arrays import Array
from twinstrip.records.channel import Channel, azimuth_of, moment, with_companions
from twinstrip.records.numbers import field_width, read_block
from twinstrip.records.source import Source

NAME = "COSMOS"

_OPENING = r".*\(Format v\d+\.\d+ with +(\d+) text lines"
_UNITS = {
    2: "g",
    4: "cm/s^2",
    5: "cm/s",
    6: "cm",
    7: "in/s^2",
    8: "in/s",
    9: "in",
    10: "gal",
    11: "mg",
}
_COUNTS = 50


def recognises(source: Source) -> bool:
    opening = re.match(_OPENING, source.head[0][:200], re.IGNORECASE)
    return opening is not None and source.lines_fit({int(opening[1]): r"\s*\d+ .*Format"})


def read(source: Source) -> list[Channel]:
    if "spectr" in source.head[0].lower():
        raise source.error("this COSMOS file holds spectra. Use the V2 file that they came from.")
    channels, index = [], 0
    while (start := source.next_block(index, _OPENING)) is not None:
        channel, index = _channel(source, start)
        channels.append(channel)
    return with_companions(channels)


def _block(source: Source, index: int, what: str, at_least: int = 0) -> tuple[Array, int]:
    count = int(source.expect(index, r"^\s*(\d+) .*Format", f"the count and format of {what}")[1])
    if count < at_least:
        raise source.error(f"there are too few {what}. Fetch the file again.", index + 1)
    values, index = read_block(source, index + 1, count, field_width(source.line(index), 0) or None)
    return values[:count], index


def _channel(source: Source, start: int) -> tuple[Channel, int]:
    index = start + int(source.expect(start, _OPENING, "the count of text lines")[1])
    integers, index = _block(source, index, "integers", at_least=54)
    reals, index = _block(source, index, "reals", at_least=62)
    index += 1 + int(source.expect(index, r"^\s*(\d+) +Comment", "the count of comments")[1])
    stated = re.search(r"\(\s*([0-9]+)\)", source.line(index))
    code = int(stated[1] if stated else integers[2])
    header = "\n".join(source.lines[start:index])
    lasting = re.search(r"(?i)approx\.? *([0-9]+)", source.line(index))
    values, index = _block(source, index, "the data")
    unit, notes = _UNITS.get(code), []
    microvolts, volts_per_g, gain = reals[[21, 41, 46]]
    # A velocity sensor's constant is in the same slot, but is not in volts per g.
    if code == _COUNTS and microvolts > 0 and volts_per_g > 0 and integers[1] <= 1:
        scale = microvolts * 1e-6 / (volts_per_g * (gain if gain > 0 else 1.0))
        values, unit = values * scale, "g"
        notes.append(f"counts were turned into g at {scale:.6g} g each, from the header")
    scnl = re.search(r"<SCNL>\s*(\w*)\.(\w*)\.(\w*)\.([\w-]*)", header)
    facing = re.search(r"(?im)^Sta Chan[^:]*: *(\w+)", header)
    direction = facing[1] if facing else ""
    year, _, month, day, hour, minute = integers[39:45]
    channel = Channel(
        name=scnl[2] if scnl else direction or "channel",
        values=values,
        unit=unit,
        dt=_step(reals, len(values), float(lasting[1]) if lasting else None),
        stage="counts" if code == _COUNTS else "uncorrected" if integers[0] < 2 else "corrected",
        needs_response=code == _COUNTS,
        start_time=moment(year, month, day, hour, 60 * minute + max(reals[29], 0)),
        codes=f"{scnl[3]}.{scnl[1]}.{scnl[4].strip('-')}.{scnl[2]}" if scnl else None,
        azimuth=None if scnl and scnl[2].endswith("Z") else azimuth_of(direction),
        notes=tuple(notes),
    )
    return channel, index


def _step(reals: Array, count: int, duration: float | None) -> float | None:
    """Real 62 in ms. Failing that, the recorder's step, if the duration shows it still holds."""
    if reals[61] > 0:
        return float(reals[61] / 1e3)
    fits = duration is not None and reals[33] > 0 and abs(count * reals[33] - duration) <= 1
    return float(reals[33]) if fits else None
