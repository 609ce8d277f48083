"""Reading records, and their spectra."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from twinstrip.api.result import Job, Result
from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.files.excitations.record import locate_here, record_from
from twinstrip.files.shelf import Shelf
from twinstrip.outcomes import spectrum
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.options import option
from twinstrip.records.quantities import SI_UNITS
from twinstrip.units import show

MotionOrPath = GroundMotion | str | PathLike[str]


def read_record(path: str | PathLike[str], **options: Any) -> GroundMotion:
    """Read one channel of a record file, in SI.

    The options are the keys of a ``record`` excitation: ``channel``, ``unit``, ``dt`` and so on.
    """
    return record_from(str(path), options).read_motions(Shelf(), locate_here)["ground_x"]


def read_horizontals(path: str, **options: Any) -> tuple[GroundMotion, GroundMotion | None]:
    """A record, and its second horizontal if ``transverse`` or ``azimuth`` asks for one.

    A ``transverse`` that names no file names another channel of the record.
    """
    other, no_file = options.get("transverse"), None
    if isinstance(other, str):
        try:
            if not locate_here("transverse", other).exists():
                raise InputError(f"{other}: there is no such file.")
        except InputError as problem:
            options, no_file = {**options, "transverse": {"channel": other}}, problem
    record, shelf = record_from(path, options), Shelf()
    if no_file and record.transverse:
        here = locate_here("file", path)
        # The record's own faults come first: they are not the second component's.
        shelf.motion(here, record.options(record, locate_here))
        try:
            shelf.motion(here, record.options(record.transverse, locate_here))
        except InputError as problem:
            reason = str(problem).replace(option("channel", "NAME"), "--transverse NAME")
            raise InputError(
                f"transverse: '{other}' is no file, and no usable channel of the record. {reason}"
            ) from None
    motions = record.read_motions(shelf, locate_here)
    return motions["ground_x"], motions.get("ground_y")


def as_motion(given: MotionOrPath) -> GroundMotion:
    if isinstance(given, str | PathLike):
        return read_record(given)
    if not isinstance(given, GroundMotion):
        raise InputError(
            f"A {type(given).__name__} does not say its unit. Use GroundMotion(values, dt), or "
            "GroundMotion.from_obspy(trace, unit=...) or (trace, inventory=...)."
        )
    return given


def response_spectrum(
    motion: MotionOrPath,
    periods: Sequence[float] | Array | None = None,
    dampings: Sequence[float] | float | None = None,
    *,
    interpolation: Literal["bandlimited", "linear"] = "bandlimited",
    transverse: MotionOrPath | None = None,
) -> Result:
    """Response spectra at periods in seconds. ``.table("spectrum")`` holds the numbers.

    With the second horizontal as ``transverse``, it also holds RotD50 and RotD100.
    """
    ground = as_motion(motion)
    across = None if transverse is None else as_motion(transverse)
    outcome = spectrum.spectrum(ground, periods, dampings, interpolation, across)
    return Result(outcome, Job("spectrum", f"{Path(ground.name).stem}-spectrum"))


def inspect(path: str, options: Mapping[str, Any]) -> tuple[dict[str, Any], Result]:
    """A record file's facts as plain data, and a result that draws its channels."""
    from twinstrip.outcomes import inspection

    given = record_from(path, options)
    facts, outcome = inspection.inspect(
        locate_here("file", path), given.options(given, locate_here)
    )
    return facts, Result(outcome, Job("inspect", f"{Path(path).stem}-inspect"))


def channel_rows(channels: list[dict[str, Any]]) -> list[tuple[str, ...]]:
    """What `inspect` found, under a heading. A question mark is what the file cannot say."""
    rows: list[tuple[str, ...]] = [
        ("channel", "quantity", "unit", "samples", "step", "peak", "start")
    ]
    for channel in channels:
        quantity, dt = channel["quantity"], channel["dt_s"]
        rows.append(
            (
                channel["name"],
                quantity or "?",
                channel["unit"] or ("counts" if quantity else "?"),
                str(channel["samples"]),
                show(dt, "s", 6) if dt else "?",
                show(channel["peak"], SI_UNITS[quantity])
                if quantity
                else f"{channel['peak_in_file']:.6g}",
                channel["start_time"] or "?",
            )
        )
    return rows


def shaking_rows(channels: list[dict[str, Any]]) -> list[tuple[str, ...]]:
    """The measures of the channels whose quantity is known. Notes explain a question mark."""
    units = {"peak_velocity_m_s": "m/s", "arias_intensity_m_s": "m/s", "duration_5_95_s": "s"}
    rows = [
        (c["name"], *("?" if c[key] is None else show(c[key], u, 3) for key, u in units.items()))
        for c in channels
        if c["quantity"]
    ]
    heading = ("channel", "peak velocity", "Arias intensity", "5–95% duration")
    return [heading, *rows] if rows else []
