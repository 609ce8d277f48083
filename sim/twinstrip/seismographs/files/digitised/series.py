"""A trace that is already against time, at even or uneven steps."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.channel import Channel
from twinstrip.records.choosing import choose_channel, settle_factor
from twinstrip.records.formats import read_channels
from twinstrip.records.options import ReadOptions, option
from twinstrip.records.reading import calibration
from twinstrip.records.source import Source
from twinstrip.records.tables import Table
from twinstrip.records.tables.labels import motion_of, split_multiple
from twinstrip.records.tables.prose import unit_in_prose
from twinstrip.records.tables.roles import is_time
from twinstrip.records.timing import on_even_step, refuse_open_questions, unit_of_times
from twinstrip.seismographs.files.digitised.options import RestoreOptions
from twinstrip.seismographs.files.digitised.points import stated_unit
from twinstrip.seismographs.files.digitised.scale import INCH, is_pixels
from twinstrip.seismographs.files.digitised.trace import Digitised, Frame

_ELECTRICAL = {
    "V": {"v": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "uv": 1e-6, "µv": 1e-6, "μv": 1e-6},
    "counts": {"count": 1.0, "counts": 1.0},
}
# Times printed to few digits stray from an even step by their rounding.
_EVEN_WITHIN = 0.1


def read_series(
    source: Source, table: Table | None, options: RestoreOptions, output: str
) -> Digitised:
    """``output`` is the SI unit of what the instrument writes."""
    for key in ("marks", "right_to_left", "scan"):
        if getattr(options, key):
            flag = key.replace("_", "-")
            raise source.error(f"a series has its own times, and no x. Leave --{flag} out.")
    format_name, channel = _channel(source, table, options)
    notes = list(channel.notes)
    factor = _factor(source, channel, options, output, notes)
    known = np.abs(channel.values) < 1e15
    if known.sum() < 2:
        raise source.error("it holds fewer than two samples, so it seems cut off. Fetch it again.")
    time, dt = _times(source, channel, options, notes)
    known &= np.abs(time) < 1e15
    if not known.any():
        raise source.error("no row has both a time and a value. Mend the file.")
    if not known.all():
        first = channel.place(int(known.argmin()))
        notes.append(f"{(~known).sum()} of its samples are missing, the first at {first}")
    time = time[known]
    start = channel.start_time
    if start and dt:
        start += timedelta(seconds=float(time[0]))
    whole = dt and np.ptp(np.flatnonzero(known)) == len(time) - 1
    frame = Frame(up=-1.0 if options.y_down else 1.0, pixel=options.dpi and INCH / options.dpi)
    name = Path(source.name).name
    origin = {"name": name, "samples": len(time), "dt": dt, "channel": channel.name}
    return Digitised(
        name,
        channel.values[known].astype(float) * factor * frame.up,
        dt=dt if whole else None,
        time=None if whole else time - time[0],
        frame=frame,
        start_time=start,
        codes=channel.codes,
        notes=tuple(f"{name}: {note}." for note in notes),
        source=origin | {"format": format_name, "sha256": source.sha256},
    )


def _channel(source: Source, table: Table | None, options: RestoreOptions) -> tuple[str, Channel]:
    columns = table.columns if table else []
    if table and options.series and len(columns) == 2 and not any(map(is_time, columns)):
        # Steps as uneven as a digitiser's would not be recognised as time.
        clock, pen = columns
        if stated_unit(clock.name, clock.unit):
            raise source.error(f"'{clock.name}' is not in a unit of time. Leave --series out.")
        table.refuse_short_row(source)
        return "text", Channel(
            name=pen.name,
            values=pen.values,
            unit=pen.unit or unit_in_prose(table.titles),
            factor=pen.factor or table.factor,
            times=clock.values,
            times_lack_unit=True,
            lines=table.lines,
            notes=table.notes,
        )
    format_name, channels = read_channels(source)
    pen_title = "pen" if "pen" in [column.name.lower() for column in columns] else None
    wanted = ReadOptions(channel=options.channel or pen_title)
    return format_name, choose_channel(source, channels, wanted)


def _factor(
    source: Source, channel: Channel, options: RestoreOptions, output: str, notes: list[str]
) -> float:
    """From the file's numbers to the instrument's output."""
    stated = stated_unit(channel.name, channel.unit)
    settle_factor(source, channel.factor, stated, options.unit, notes)
    unit = options.unit or stated or ("px" if options.dpi else None)
    if stated and unit != stated and (motion_of(stated) or stated) != motion_of(unit):
        notes.append(f"it says its unit is {stated}; {unit} was used as asked")
    if output in _ELECTRICAL:
        if unit is None and output == "counts" and channel.needs_response:
            notes.append("it gives no unit, and was read as the counts that the model writes")
            return 1.0
        multiple, word = split_multiple(unit or "")
        if word.lower() not in _ELECTRICAL[output]:
            found = f"it is in {unit}" if unit else "it gives no unit"
            raise source.error(
                f"{found}, and the model writes {output}. Check the model, or say what 1 in the "
                f"file stands for, as by {option('unit', output)}."
            )
        return _ELECTRICAL[output][word.lower()] * (multiple or 1.0)
    if is_pixels(unit):
        if not options.dpi:
            raise source.error("it is in pixels of unknown size. Give the scan's --dpi.")
        way = "downwards" if options.y_down else "upwards; --y-down turns it over"
        notes.append(f"it was read as pixels at {options.dpi:g} dpi, counted {way}")
        return INCH / options.dpi
    motion = motion_of(unit)
    if motion is None:
        problem = f"'{unit}' is no unit of length" if unit else "it gives no unit"
        raise source.error(f"{problem}. Give one by {option('unit', 'mm')}, or --dpi for pixels.")
    if motion[0] != "displacement":
        raise source.error(f"it holds {motion[0]}, but a pen's trace is a length. Check it.")
    if options.dpi:
        raise source.error(
            f"it is in {unit}. Leave --dpi out, or add --unit px if it is in pixels."
        )
    return motion[1] * calibration(channel, notes)


def _times(
    source: Source, channel: Channel, options: RestoreOptions, notes: list[str]
) -> tuple[Array, float | None]:
    """Each row's time in seconds, and their step if it is even."""
    refuse_open_questions(source, channel, options.dt)
    times, count = channel.times, len(channel.values)
    if times is not None and not _is_even(times, options.dt):
        unit = unit_of_times(source, times, options.dt, notes) if channel.times_lack_unit else 1.0
        if 0 < abs(times[0] * unit) < 1e6:
            notes.append(f"its times start at {times[0] * unit:.6g} s; results count from there")
        return times * unit, None
    clock = replace(channel, values=np.zeros(count))
    dt = on_even_step(source, clock, ReadOptions(dt=options.dt, unit=options.unit), notes)[1]
    return np.arange(count) * dt, dt


def _is_even(times: Array, dt: float | None) -> bool:
    if not (np.abs(times) < 1e100).all():
        return False
    steps = np.diff(times)
    if dt and steps.min() == 0:
        # A clock that ticks more slowly than the samples come.
        return True
    stray = np.abs(times - np.linspace(times[0], times[-1], len(times))).max()
    return bool(steps.min() > 0 and stray < 0.99 * _EVEN_WITHIN * steps.mean())
