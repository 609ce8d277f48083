"""A digitiser's file to a trace in metres, upright and from left to right.

A table holds points, with their time marks beside it, or a series that is already against time, at
even or uneven steps.
"""

import re
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.files.excitations.record import locate_here
from twinstrip.records.channel import Channel
from twinstrip.records.formats import format_of, read_channels
from twinstrip.records.ground_motion import calibration
from twinstrip.records.options import (
    ReadOptions,
    advising_only,
    choose_channel,
    option,
    settle_factor,
)
from twinstrip.records.source import Source, open_source
from twinstrip.records.tables.labels import motion_of, size_of, split_multiple, unit_in_prose
from twinstrip.records.tables.roles import is_time, without_counters
from twinstrip.records.tables.table import Column, Table, read_table
from twinstrip.records.timing import EVEN_WITHIN, on_even_step, refuse_open_questions, unit_of_times
from twinstrip.seismographs.files.digitised.scan_image import notes_on_placing, size_of_scan
from twinstrip.seismographs.files.digitised.trace import (
    INCH,
    PIXELS,
    Coordinate,
    Digitised,
    Frame,
    RestoreOptions,
    is_pixels,
    pixel_size,
)
from twinstrip.seismographs.mechanics.instrument import Instrument

_FEWEST_POINTS = 16
_FLAGS = [key.replace("_", "-") for key in RestoreOptions.model_fields]

_ALONG = re.compile(r"(.*[ _])?(x|distance|along)([ _].*)?", re.IGNORECASE)
_ACROSS = re.compile(r"(.*[ _])?(y|trace|pen|amplitude|deflection)([ _].*)?", re.IGNORECASE)
_TITLED_IN_PIXELS = re.compile(rf"(?<![a-z])({PIXELS})(?![a-z])", re.IGNORECASE)

_ELECTRICAL = {
    "V": {"v": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "uv": 1e-6, "µv": 1e-6, "μv": 1e-6},
    "counts": {"count": 1.0, "counts": 1.0},
}


def read_digitised(name: str, options: RestoreOptions, model: Instrument) -> Digitised:
    """Two columns are x and y, unless one is titled as time or a series is asked for."""
    with advising_only(*_FLAGS, otherwise="Give the pen's trace."):
        scan = size_of_scan(options.scan) if options.scan else None
        path = locate_here("file", name)
        trace = _drawn(path, options, model, scan) if _is_svg(path) else _read(path, options, model)
    if len(trace.y) < _FEWEST_POINTS:
        raise trace.error(
            f"it has under {_FEWEST_POINTS} points, too few to restore. Digitise more."
        )
    if options.scan and scan:
        trace = replace(trace, notes=trace.notes + notes_on_placing(trace, options.scan, scan))
    return _with_given_geometry(trace, options)


def _is_svg(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            head = stream.read(4096).lstrip(b"\xef\xbb\xbf \t\r\n")
    except OSError:
        # Opening it as a record says what is wrong.
        return False
    return path.suffix.lower() == ".svg" or (head.startswith(b"<") and b"<svg" in head)


def _drawn(
    path: Path, options: RestoreOptions, model: Instrument, scan: tuple[int, int] | None
) -> Digitised:
    from twinstrip.seismographs.files.digitised import svg

    source = svg.open_svg(path)
    if model.output.unit != "m":
        raise source.error(f"it is a drawing, but the model writes {model.output.name}. Check it.")
    notes = ["An SVG's y always runs downwards, so --y-down changed nothing."] * options.y_down
    drawing = svg.read_svg(source, options, scan, notes)
    marks = read_marks(options, drawing.points[0].size, notes)
    points, marks = (
        [
            c if c.size else replace(c, values=c.values * pixels)
            for c, pixels in zip(coordinates, drawing.pixels, strict=False)
        ]
        for coordinates in (drawing.points, marks)
    )
    trace = _placed(source, points, marks, True, options, model, notes)
    size = drawing.points[0].size
    pixel = size / drawing.pixels[0] if size else trace.frame.pixel
    return replace(trace, frame=replace(trace.frame, pixel=pixel, corner=drawing.corner))


def _read(path: Path, options: RestoreOptions, model: Instrument) -> Digitised:
    source = open_source(path)
    table = read_table(source) if format_of(source).NAME == "text" else None
    if model.output.unit != "m":
        return read_series(source, table, options, model.output.unit or "counts")
    if table and not options.series and (columns := x_and_y(table, options)):
        notes: list[str] = []
        x, y = read_points(source, table, columns, options, notes)
        if y.size is None and not options.y_down:
            notes.append(
                "The pixels' y was taken to count upwards. Images count it downwards: if this "
                "file does, give --y-down."
            )
        marks = read_marks(options, x.size, notes)
        return _placed(source, [x, y], marks, options.y_down, options, model, notes)
    return read_series(source, table, options, "m")


def _placed(
    source: Source,
    points: list[Coordinate],
    marks: list[Coordinate],
    y_down: bool,
    options: RestoreOptions,
    model: Instrument,
    notes: list[str],
) -> Digitised:
    signs = (-1.0 if options.right_to_left else 1.0, -1.0 if y_down else 1.0)
    in_pixels = marks[0].values * signs[0] if marks and marks[0].size is None else None
    pixel = pixel_size(source, options, model.paper, in_pixels, notes)
    if pixel is None and any(c.size is None for c in (*points, *marks)):
        raise source.error(
            "it is in pixels of unknown size. Give the scanner's setting by --dpi N, or the time "
            "marks in pixels by --marks. An image's own dpi tag is often wrong, so it is not used."
        )
    x, y = (sign * c.metres(pixel) for sign, c in zip(signs, points, strict=True))
    placed = [sign * c.metres(pixel) for sign, c in zip(signs, marks, strict=False)]
    name = Path(source.name).name
    return Digitised(
        name,
        y,
        x,
        marks=np.array(placed) if placed else None,
        frame=Frame(*signs, pixel),
        notes=tuple(dict.fromkeys(notes)),
        source={"name": name, "sha256": source.sha256},
    )


def _with_given_geometry(trace: Digitised, options: RestoreOptions) -> Digitised:
    """The user gives the base line as their own file has it."""
    frame = trace.frame

    def length(key: str, metres: float | None, pixels: float | None) -> float | None:
        if pixels is None:
            return metres
        if frame.pixel is None:
            raise trace.error(f"--{key} is in pixels of unknown size. Give --dpi, or a length.")
        return pixels * frame.pixel

    baseline = length("baseline", options.baseline, options.baseline_px)
    return replace(
        trace,
        baseline=None if baseline is None else frame.up * baseline,
        skew=None if options.skew is None else frame.up * frame.along * options.skew,
        resolution=length("resolution", options.resolution, options.resolution_px),
    )


def x_and_y(table: Table, options: RestoreOptions) -> list[Column] | None:
    """The columns along and across the paper, or None if the table is a series."""
    columns = without_counters(table)
    if any(map(is_time, columns)) or (len(table.columns) > 2 and (options.dt or options.channel)):
        return None
    along = [column for column in columns if _ALONG.fullmatch(column.name)]
    across = [column for column in columns if _ACROSS.fullmatch(column.name)]
    across = [column for column in across if column not in along]
    if len(columns) == 2:
        return sorted(columns, key=lambda column: (column in across) - (column in along))
    return along + across if len(along) == len(across) == 1 else None


def stated_unit(title: str, unit: str | None) -> str | None:
    return "px" if is_pixels(unit) or (not unit and _TITLED_IN_PIXELS.search(title)) else unit


def read_points(
    source: Source, table: Table, columns: list[Column], options: RestoreOptions, notes: list[str]
) -> list[Coordinate]:
    table.refuse_short_row(source)
    notes += table.notes
    bare = "px" if options.dpi else None
    points = []
    for column in columns:
        stated = _unit(table, column)
        settle_factor(source, column.factor or table.factor, stated, options.unit, notes)
        points.append(_coordinate(source, table, column, options.unit or stated or bare))
        known = is_pixels(stated) or size_of(stated, "length")
        if known and points[-1].size != (None if is_pixels(stated) else known):
            notes.append(f"it says its unit is {stated}; {options.unit} was used as asked")
    return points


def read_marks(options: RestoreOptions, size: float | None, notes: list[str]) -> list[Coordinate]:
    """From a file or a list, in the trace's unit unless they give their own."""
    if options.marks is None:
        return []
    if isinstance(options.marks, str):
        source = open_source(Path(options.marks))
        table = read_table(source)
        notes += [f"{source.name}: {note}" for note in table.notes]
        marks = []
        for column in without_counters(table)[:2]:
            replace(column, factor=column.factor or table.factor).refuse_factor(
                source, "x (0.1 mm)"
            )
            unit = _unit(table, column)
            read = _coordinate(source, table, column, unit or "px")
            marks.append(read if unit else replace(read, size=size))
    else:
        marks = [Coordinate(np.array(options.marks, dtype=float), size)]
    if len(marks[0].values) < 2 or not np.isfinite(marks[0].values).all():
        raise InputError("--marks: give the x of at least two, in the order of time.")
    return marks


def _unit(table: Table, column: Column) -> str | None:
    return stated_unit(column.name, column.unit) or unit_in_prose(table.titles)


def _coordinate(source: Source, table: Table, column: Column, unit: str | None) -> Coordinate:
    size = None if is_pixels(unit) else size_of(unit, "length")
    if size is None and not is_pixels(unit):
        raise source.error(
            f"column '{column.name}' has no unit of length. Give one by {option('unit', 'mm')}. "
            "For pixels, give --unit px with --dpi or --marks."
        )
    sound = np.abs(column.values) < 1e12
    if not sound.all():
        line = int(table.lines[np.argmin(sound)])
        raise source.error("a value is missing. Mend or remove the row.", line)
    return Coordinate(column.values, size)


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
    return bool(steps.min() > 0 and stray < 0.99 * EVEN_WITHIN * steps.mean())
