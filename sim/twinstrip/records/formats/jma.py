"""JMA's CSV: ``LABEL = value`` lines in Shift JIS, then a column each for NS, EW and UD."""

import re

from twinstrip.records.channel import Channel, azimuth_of, with_companions
from twinstrip.records.formats.labelled import Header, in_utc, read_rows, zone_in
from twinstrip.records.source import Source

NAME = "JMA"

_TITLES = r"(?i)(?:[\s,\"]*(?:N-?S|E-?W|U-?D|[XYZ])){3}[\s,\"]*"
_RATE = r"SAMPLING *(?:RATE|FREQ)[\w.]* *= *([1-9]\d{0,5}\.?\d*) *Hz"
_JAPAN = 9


def _title_row(source: Source) -> int | None:
    return next((i for i, row in enumerate(source.head[:20]) if re.fullmatch(_TITLES, row)), None)


def recognises(source: Source) -> bool:
    return bool(re.match(r"(?i)[\s\"]*SITE CODE *=", source.head[0]) and _title_row(source))


def read(source: Source) -> list[Channel]:
    header = Header(source, 0, _title_row(source) or 0)
    rate = float(header.need(_RATE, "the sampling rate")[1])
    unit = header.unit(r"\bUNIT *= *([^,\"\t]*)")
    stamp = header.find(r"INITIAL TIME *=(.*)")
    zone = zone_in(stamp[1]) if stamp else None
    names = re.findall(r"[NEU]-?[SWD]|[XYZ]", source.lines[header.stop].upper())
    return with_companions(
        [
            Channel(
                name=name,
                values=values,
                unit=unit,
                dt=1 / rate,
                stage="uncorrected",
                start_time=in_utc(stamp[1], _JAPAN if zone is None else zone) if stamp else None,
                azimuth=azimuth_of(name),
            )
            for name, values in zip(names, read_rows(source, header.stop + 1, 3), strict=False)
        ]
    )
