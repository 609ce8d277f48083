"""ITACA's older ``.cor.acc`` layout: nine labelled lines, a line with the unit, then the data."""

from twinstrip.records.channel import Channel, azimuth_of
from twinstrip.records.numbers import DECIMAL, is_table, read_series
from twinstrip.records.source import Source

NAME = "ITACA"


def recognises(source: Source) -> bool:
    labels = {0: "Event Date & Time", 6: ".*Increment", 7: ".*Number of Data"}
    return source.lines_fit(labels) and not is_table(source.head[10:-1][:8])


def read(source: Source) -> list[Channel]:
    step = source.expect(6, rf"Increment.*: *({DECIMAL})", "the time increment")[1]
    count = source.expect(7, r"Number of Data *: *(\d+)", "the number of data")[1]
    unit = source.expect(9, r" in +(\S+)", "the unit")[1]
    values, notes = read_series(source, 10, int(count), width=14)
    name = source.line(3).partition(":")[2].strip() or "1"
    return [
        Channel(
            name=name,
            values=values,
            unit=unit,
            dt=float(step),
            azimuth=azimuth_of(name),
            notes=notes,
        )
    ]
