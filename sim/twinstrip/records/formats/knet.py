"""K-NET and KiK-net ASCII: 17 header lines, read by position, then counts."""

from datetime import timedelta

from twinstrip.records.channel import Channel, azimuth_of, moment
from twinstrip.records.numbers import DECIMAL, read_series
from twinstrip.records.source import Source

NAME = "K-NET"

# KiK-net numbers its borehole's components, then those at the surface.
_NUMBERED = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}
# The header is in Japan's time, and the data begin 15 s before its record time.
_TO_FIRST_SAMPLE = timedelta(hours=-9, seconds=-15)


def recognises(source: Source) -> bool:
    # Decimals below the header are no counts: someone has already scaled them.
    counts = r"(?!.*(\d[.,]\d|[a-z]{3}))"
    return source.lines_fit({0: "Origin Time", 1: "Lat", 13: r".*\d *\(.*\) */", 17: counts})


def read(source: Source) -> list[Channel]:
    stamp = source.expect(9, r"(\d+)/(\d+)/(\d+) +(\d+):(\d+):(\d+)", "the record time")
    rate = float(source.expect(10, r"([1-9]\d*) *Hz", "the sampling rate")[1])
    duration = float(source.expect(11, rf" ({DECIMAL})\s*$", "the duration")[1])
    gals, counts = source.expect(13, rf"({DECIMAL})\(gal\)/([1-9]\d*)", "the scale").groups()
    values, notes = read_series(source, 17, round(rate * duration))
    direction = source.line(12)[18:].strip()
    name = _NUMBERED.get(direction, direction.replace("-", ""))
    year, month, day, hour, minute, second = map(float, stamp.groups())
    recorded = moment(year, month, day, hour, 60 * minute + second)
    return [
        Channel(
            name=name,
            values=values * (float(gals) / float(counts)),
            unit="gal",
            dt=1 / rate,
            stage="counts",
            start_time=recorded + _TO_FIRST_SAMPLE if recorded else None,
            codes=f"BO.{source.line(5)[18:].strip()}..{name}",
            azimuth=azimuth_of(name[:2]),
            notes=notes,
        )
    ]
