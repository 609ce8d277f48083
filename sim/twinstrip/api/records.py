"""Reading records, and their spectra."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from twinstrip.api.result import Job, Result
from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.files.excitations.record import (
    locate_here,
    read_components,
    read_record_file,
    record_from,
)
from twinstrip.outcomes import spectrum
from twinstrip.records.ground_motion import GroundMotion

MotionOrPath = GroundMotion | str | PathLike[str]


def read_record(path: str | PathLike[str], **options: Any) -> GroundMotion:
    """Read one channel of a record file, in SI.

    The options are the keys of a ``record`` excitation: ``channel``, ``unit``, ``dt`` and so on.
    """
    return read_record_file(str(path), options)


def read_horizontals(path: str, **options: Any) -> tuple[GroundMotion, GroundMotion | None]:
    """A record, and its second horizontal if ``transverse`` or ``azimuth`` asks for one."""
    return read_components(path, options)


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
