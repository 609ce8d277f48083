"""Turkey's AFAD: ``LABEL : value`` lines, then a column each for N-S, E-W and U-D."""

import re

from twinstrip.records.channel import Channel, azimuth_of, with_companions
from twinstrip.records.formats.labelled import Header, counted, in_utc, read_rows, zone_in
from twinstrip.records.numbers import NUMBER, to_float
from twinstrip.records.source import Source

NAME = "AFAD"

_TITLES = r"(?:[\s,]*(?:N-?S|E-?W|U-?D)){1,3}[\s,]*"


def _title_row(source: Source) -> int | None:
    return next((i for i, row in enumerate(source.head[:60]) if re.fullmatch(_TITLES, row)), None)


def recognises(source: Source) -> bool:
    banner = "STRONG GROUND MOTION RECORDS OF T" in "".join(source.head[:3]).upper()
    return banner and _title_row(source) is not None


def read(source: Source) -> list[Channel]:
    header = Header(source, 0, _title_row(source) or 0)
    count = header.need(r"NUMBER OF DATA\s*:\s*(\d+)", "the number of data")[1]
    step = header.need(rf"SAMPLING INTERVAL *\(s\w*\)\s*:\s*({NUMBER})", "the step")[1]
    # The line of peaks is the only one that names the unit.
    unit = header.unit(r"PGA VALUES *\((.*?)\)\s*:")
    stamp = header.find(r"RECORD TIME.*")
    station = header.find(r"STATION ID\s*:\s*(\w+)")
    names = re.findall(r"\w-?\w", source.lines[header.stop])
    columns = read_rows(source, header.stop + 1, len(names))
    notes = counted(source, columns.shape[1], float(count))
    return with_companions(
        [
            Channel(
                name=name,
                values=values,
                unit=unit,
                dt=to_float(step),
                stage="uncorrected",
                start_time=in_utc(stamp[0], zone_in(stamp[0])) if stamp else None,
                codes=f"TK.{station[1]}..{name.replace('-', '')}" if station else None,
                azimuth=azimuth_of(name),
                notes=notes,
            )
            for name, values in zip(names, columns, strict=True)
        ]
    )
