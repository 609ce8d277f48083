"""USGS SMC: 11 text lines, 48 integers, 50 reals, comments, and one component."""

import re

from twinstrip.records.channel import Channel, azimuth_of, moment
from twinstrip.records.numbers import INTEGERS, read_block, read_series, width_of_row
from twinstrip.records.source import Source

NAME = "USGS SMC"

_UNITS = {"1": "cm/s^2", "2": "cm/s^2", "3": "cm/s", "4": "cm"}
_KINDS = r"[0-6] +((UN)?CORRECTED ACCEL|VELOCITY|DISPLACEMENT|RESPONSE SPEC|FOURIER|UNKNOWN)"


def recognises(source: Source) -> bool:
    return source.lines_fit({0: rf"\s*{_KINDS}", 11: INTEGERS, 17: r"(.*\.){3}"})


def read(source: Source) -> list[Channel]:
    kind = source.line(0).strip()[0]
    if kind in "56":
        raise source.error("this SMC file holds spectra. Use the accelerogram that they came from.")
    integers, index = read_block(source, 11, 48, width=10)
    reals, index = read_block(source, index, 50, width=15)
    while source.line(index).startswith("|"):
        index += 1
    uneven = reals[1] == reals[0] or reals[1] > 1e30
    values, notes = read_series(source, index, integers[16], width_of_row(source.line(index), 10))
    named = re.search(r"component\s*=\s*(\S+)", source.line(5), re.IGNORECASE)
    name = named[1] if named else "1"
    year, day, hour, minute, second, millisecond = integers[1:7]
    seconds = 60 * minute + second + max(millisecond, 0) / 1e3
    if not uneven and reals[1] <= 0:
        raise source.error("the sampling rate is not above zero. Mend the header.", 18)
    return [
        Channel(
            name=name,
            values=values[1::2] if uneven else values,
            unit=_UNITS.get(kind),
            dt=None if uneven else 1 / float(reals[1]),
            times=values[:-1:2] if uneven else None,
            stage="uncorrected" if kind == "1" else "corrected",
            digitised=bool(uneven),
            start_time=moment(year, 1, day, hour, seconds),
            azimuth=azimuth_of(name) if named and integers[12] not in (0, 180) else None,
            notes=notes,
        )
    ]
