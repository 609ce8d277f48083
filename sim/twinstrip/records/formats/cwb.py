"""Taiwan's CWB (now CWA): ``#Label: value`` lines, then rows of time and three components."""

import re

import numpy as np

from twinstrip.records.channel import Channel, azimuth_of, with_companions
from twinstrip.records.formats.labelled import Header, counted, in_utc, read_rows, zone_in
from twinstrip.records.numbers import DECIMAL, field_width
from twinstrip.records.source import Source

NAME = "CWB"

_SEQUENCE = r"^# *Data ?Sequence *: *Time\b(.*\w.*)"


def recognises(source: Source) -> bool:
    header = "\n".join(source.head[:80])
    labels = (_SEQUENCE, r"^# *Sample ?Rate", r"^# *Amplitude ?Unit")
    return all(re.search(label, header, re.IGNORECASE | re.MULTILINE) for label in labels)


def read(source: Source) -> list[Channel]:
    header = Header(source, 0, source.next_block(0, r"\s*[-+.\d]") or len(source.lines))
    rate = float(header.need(r"Sample ?Rate[^:]*: *([1-9]\d{0,5}\.?\d*)", "the rate")[1])
    unit = header.unit(r"Amplitude ?Unit *:(.*?)(?:\.\s|\.?$|DC ?offset)", needed=True)
    order = header.need(_SEQUENCE, "the order of the columns")[1]
    components = re.findall(r"(\w+) *(?:\(([+-])\))?", order)
    layout = header.find(r"^# *Data *: *(\S+)")
    width = field_width(f"({layout[1]})", 10) if layout else 10
    times, *columns = read_rows(source, header.stop, 1 + len(components), width)
    notes: tuple[str, ...] = ()
    if length := header.find(rf"Record ?Length[^:]*: *({DECIMAL})"):
        rounding = 0.5 * 0.1 ** len(length[1].partition(".")[2])
        notes = counted(source, len(times), float(length[1]) * rate, rounding * rate)
    stamp = header.find(r"Start ?Time([^:]*):(.*)")
    start = in_utc(stamp[2], zone_in(stamp[0])) if stamp else None
    if stamp and zone_in(stamp[0]) is None:
        notes += ("its start time names no time zone, so it was left out",)
    station = header.find(r"Station ?Code *: *(\w+)")
    # Times are printed to a millisecond. Where they part from the rate, they show the gaps.
    even = np.allclose(times, times[0] + np.arange(len(times)) / rate, rtol=0, atol=1.1e-3)
    return with_companions(
        [
            Channel(
                name=name,
                values=-values if sign == "-" else values,
                unit=unit,
                dt=1 / rate if even else None,
                times=None if even else times,
                stage="uncorrected",
                start_time=start,
                codes=f"TW.{station[1]}..{name}" if station else None,
                azimuth=azimuth_of(name),
                notes=notes + (f"its column {name}(-) was reversed in sign",) * (sign == "-"),
            )
            for (name, sign), values in zip(components, columns, strict=True)
        ]
    )
