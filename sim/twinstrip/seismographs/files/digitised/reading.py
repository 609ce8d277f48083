"""A digitiser's file to a trace in metres, upright and from left to right."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from twinstrip.files.excitations.record import locate_here
from twinstrip.records.formats import format_of
from twinstrip.records.options import advising_only
from twinstrip.records.source import Source, open_source
from twinstrip.records.tables import read_table
from twinstrip.seismographs.files.digitised.options import RestoreOptions
from twinstrip.seismographs.files.digitised.points import read_marks, read_points, x_and_y
from twinstrip.seismographs.files.digitised.scale import Coordinate, pixel_size
from twinstrip.seismographs.files.digitised.scan_image import notes_on_placing, size_of_scan
from twinstrip.seismographs.files.digitised.series import read_series
from twinstrip.seismographs.files.digitised.trace import Digitised, Frame
from twinstrip.seismographs.mechanics.instrument import Instrument

_FEWEST_POINTS = 16
_FLAGS = [key.replace("_", "-") for key in RestoreOptions.model_fields]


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
