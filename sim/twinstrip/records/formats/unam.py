"""Mexico's ASA 2.0, from UNAM and others: a header in Spanish, then a column for each channel."""

import math
import re
from datetime import datetime, timedelta

import numpy as np

from twinstrip.records.channel import Channel, azimuth_of, with_companions
from twinstrip.records.formats.labelled import Header, counted, in_utc, read_rows
from twinstrip.records.numbers import field_width, to_float
from twinstrip.records.source import Source

NAME = "UNAM ASA"


def recognises(source: Source) -> bool:
    header = "\n".join(source.head[:30]).upper()
    return bool(re.search(r"(?m)^ARCHIVO EST.NDAR DE ACELERACI.N.*\n+VERSI.N DEL FORMATO", header))


def read(source: Source) -> list[Channel]:
    index = source.next_block(0, r"\s*DATOS DE ACELERACI")
    # The columns' titles stand between two rules.
    for _ in range(2):
        index = index and source.next_block(index + 1, r"\s*-{5,}\+")
    if not index:
        raise source.error("the file is cut off in its header. Fetch it again.", len(source.lines))
    header = Header(source, 0, index)
    names = [part.split(";")[0].strip() for part in _by_channel(header, "ORIENTACI.N")]
    counts = _numbers(header, r"NUM\. TOTAL DE MUESTRAS", len(names))
    if not names or not all(count > 0 for count in counts):
        raise source.error(
            "its header lacks each channel's ORIENTACION or NUM. TOTAL DE MUESTRAS. Mend it, or "
            "fetch the file again."
        )
    unit = header.unit(r"^UNIDADES DE LOS DATOS *:(.*)", needed=True)
    layout = header.find(r"^FORMATO DATOS.*: *\(?(\S+)")
    width = field_width(f"({layout[1]})", 10) if layout else 10
    columns = read_rows(source, index + 1, len(names), width, ragged=len(set(counts)) > 1)
    notes = counted(source, columns.shape[1], max(counts))
    if header.find(r"NO CONFIABLE"):
        notes += ("its header calls it unreliable: see CALIDAD DEL ACELEROGRAMA there",)
    steps, start = _steps(header, counts), _start_time(header)
    channels = []
    for number, (name, column, count) in enumerate(zip(names, columns, counts, strict=True)):
        values = column if count == max(counts) else column[: int(count)]
        if np.isnan(values).any():
            raise source.error(f"channel {number + 1} lacks some of its values. Fetch it again.")
        channel = Channel(
            name=name or "channel",
            values=values,
            unit=unit,
            dt=steps[number],
            stage="uncorrected",
            start_time=start,
            azimuth=azimuth_of(name),
            notes=notes,
        )
        channels.append(channel)
    return with_companions(channels)


def _by_channel(header: Header, label: str) -> list[str]:
    """The entries of "/a/b/c", from the line for channels 1 to 6 and that for 7 to 12."""
    found = (header.find(rf"^{label}[^:]*{part}[^:]*:(.*)") for part in ("C1-C6", "C7-C12"))
    entries = (match[1].strip("/ \t") for match in found if match)
    return [entry for text in entries if text for entry in text.split("/")]


def _numbers(header: Header, label: str, channels: int) -> list[float]:
    """One number for each channel, or zero where the header has none."""
    given = [to_float(entry) or 0.0 for entry in _by_channel(header, label)]
    return [*given, *[0.0] * channels][:channels]


def _steps(header: Header, counts: list[float]) -> list[float | None]:
    """The step that two of rate, interval and duration agree on; decimation can outdate one."""
    labels = (r"VEL\. DE MUESTREO", "INTERVALO DE MUESTREO", "DURACI.N DEL REGISTRO")
    stated = [_numbers(header, label, len(counts)) for label in labels]
    steps: list[float | None] = []
    for rate, interval, duration, count in zip(*stated, counts, strict=True):
        given = [step for step in (rate and 1 / rate, interval, duration / count) if step > 0]
        agreed = [a for a in given if sum(math.isclose(a, b, rel_tol=0.02) for b in given) > 1]
        steps.append(agreed[0] if agreed else given[0] if len(given) == 1 else None)
    return steps


def _start_time(header: Header) -> datetime | None:
    """Only the earthquake has a date, and midnight may fall between it and the first sample."""
    date, origin, first = (
        header.find(rf"^{label}[^:]*: *(\d.*)")
        for label in ("FECHA DEL SISMO", "HORA EPICENTRO", "HORA DE LA PRIMERA MUESTRA")
    )
    start = in_utc(f"{date[1]} {first[1]}", 0) if date and first else None
    earthquake = in_utc(f"{date[1]} {origin[1]}", 0) if date and origin else None
    if start and earthquake:
        return start + timedelta(days=round((earthquake - start) / timedelta(days=1)))
    return start
