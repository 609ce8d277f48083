"""ESM and ITACA's DYNA format: ``KEY: value`` lines, then one value a line."""

import re

from twinstrip.records.channel import Channel, azimuth_of, moment
from twinstrip.records.numbers import is_table, read_series, to_float
from twinstrip.records.source import Source

NAME = "ESM"


def recognises(source: Source) -> bool:
    if not source.head[0].startswith("EVENT_NAME:"):
        return False
    header = "\n".join(source.head[:200])
    rows = [row for row in source.head[:-1] if re.match(r"\s*[-+]?\.?\d", row)][:8]
    # With no rows it is cut off. With no count, or with times, someone has made a table of it.
    spectrum = re.search(r"(?m)^DATA_TYPE:.*SPECTR", header)
    return not rows or bool(spectrum) or ("\nNDATA" in header and not is_table(rows))


def read(source: Source) -> list[Channel]:
    header: dict[str, str] = {}
    for index, line in enumerate([*source.lines[:200], "0"]):  # noqa: B007
        if to_float((line.split() or [""])[0]) is not None:
            break
        key, _, value = line.partition(":")
        header[key.strip()] = value.strip()
    kind = header.get("DATA_TYPE", "").upper()
    if "SPECTR" in kind:
        raise source.error("this ESM file holds a spectrum. Use the ACC file that it came from.")
    count = to_float(header.get("NDATA", ""))
    if count is None:
        raise source.error("its header is cut off or lacks NDATA. Fetch it again.")
    values, notes = read_series(source, index, count)
    stream = header.get("STREAM") or "1"
    stamp = re.fullmatch(
        r"([0-9]{4})([0-9]{2})([0-9]{2})_([0-9]{2})([0-9]{2})([0-9]{2}\.?[0-9]*)",
        header.get("DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS", ""),
    )
    year, month, day, hour, minute, second = map(float, stamp.groups() if stamp else "000000")
    codes = [header.get(key, "") for key in ("NETWORK", "STATION_CODE", "LOCATION", "STREAM")]
    return [
        Channel(
            name=stream,
            values=values,
            unit=header.get("UNITS") or None,
            dt=to_float(header.get("SAMPLING_INTERVAL_S", "")),
            stage="uncorrected" if "NOT" in header.get("BASELINE_CORRECTION", "") else "corrected",
            start_time=moment(year, month, day, hour, 60 * minute + second),
            codes=".".join(codes),
            azimuth=azimuth_of(stream[-1]) if stream[-1] in "NE" else None,
            notes=notes,
        )
    ]
