"""A trace once it is read, and how it lay in its file.

The user may say much about it. The size of a pixel on the paper comes from the dpi that they give,
or from the time marks.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from statistics import median_low
from typing import Annotated, Any

import numpy as np
from pydantic import Field, FiniteFloat, StrictBool

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.files.schema import Angle, Band, Duration, Length, Position, spelt, with_unit
from twinstrip.files.validation import from_arguments
from twinstrip.records.source import Source
from twinstrip.records.writing import CODES, DEFAULT_CODES
from twinstrip.seismographs.files.station_log import StationLog
from twinstrip.seismographs.mechanics.paper import Paper

_IN_PIXELS = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(?:px|pixels?)\s*", re.IGNORECASE)

INCH = 0.0254
PIXELS = "px|pix|pixels?"
# Paper shrinks and drums wander by less than this.
_AGREES_WITHIN = 0.05


class RestoreOptions(StationLog):
    band: Band | None = None
    unit: str | None = None
    dt: Duration | None = None
    channel: str | None = None
    series: StrictBool = False
    marks: str | tuple[float, ...] | None = None
    skew: Angle | None = None
    baseline: Position | None = None
    resolution: Length | None = None
    baseline_px: FiniteFloat | None = None
    resolution_px: Annotated[FiniteFloat, Field(gt=0)] | None = None
    dpi: Annotated[float, Field(ge=1, le=1e5)] | None = None
    y_down: StrictBool = False
    right_to_left: StrictBool = False
    scan: str | None = None
    codes: (
        Annotated[str, spelt(CODES, f"Write NET.STA.LOC.CHA, such as {DEFAULT_CODES}.")] | None
    ) = None


def restore_options(given: Mapping[str, Any]) -> RestoreOptions:
    plain = {"band": "Hz", "dt": "s", "skew": "deg"}
    keys = {k: with_unit(v, plain[k]) if k in plain else v for k, v in given.items()}
    keys = {k: str(v) if isinstance(v, Path) else v for k, v in keys.items()}
    for key in ("baseline", "resolution"):
        if pixels := _IN_PIXELS.fullmatch(str(keys.get(key))):
            keys |= {key: None, f"{key}_px": float(pixels[1])}
    return from_arguments(RestoreOptions, keys, "restore")


@dataclass(frozen=True)
class Frame:
    """``along`` and ``up`` are −1 where the file's x or y was negated. The origin is the file's.

    ``pixel`` is the size of a pixel on the paper, where it is known. ``corner`` is the scan's,
    in pixels from that origin.
    """

    along: float = 1.0
    up: float = 1.0
    pixel: float | None = None
    corner: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Digitised:
    """Points in the order listed: in metres, upright, with time running towards greater x.

    A series has no ``x``, and is in the unit of the instrument's output. It has a ``dt`` if it is
    even and whole, and otherwise a ``time`` from its first row. ``marks`` is x alone, or x and y.
    ``baseline``, ``skew`` and ``resolution`` are the user's, in the frame of the points.
    """

    name: str
    y: Array
    x: Array | None = None
    dt: float | None = None
    time: Array | None = None
    marks: Array | None = None
    baseline: float | None = None
    skew: float | None = None
    resolution: float | None = None
    frame: Frame = field(default_factory=Frame)
    start_time: datetime | None = None
    codes: str | None = None
    notes: tuple[str, ...] = ()
    source: dict[str, Any] = field(default_factory=dict)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.name}: {problem}")


@dataclass(frozen=True, eq=False)
class Coordinate:
    """Numbers as a file has them. ``size`` is that of their unit in metres, or None for pixels."""

    values: Array
    size: float | None

    def metres(self, pixel: float | None) -> Array:
        size = self.size or pixel
        assert size
        return self.values * size


def is_pixels(unit: str | None) -> bool:
    return bool(re.fullmatch(PIXELS, (unit or "").strip(), re.IGNORECASE))


def pixel_size(
    source: Source, options: RestoreOptions, paper: Paper, marks: Array | None, notes: list[str]
) -> float | None:
    """``marks`` are the x of marks in pixels, with time running towards greater x."""
    found = None
    if marks is not None and paper.speed and (spacing := _spacing(marks)):
        found = spacing * INCH / (paper.speed * paper.mark_interval)
    if options.dpi:
        if found and abs(found / options.dpi - 1) > _AGREES_WITHIN:
            notes.append(
                f"{options.dpi:g} dpi was used as asked, but the marks give {found:.4g} dpi. Check "
                "--dpi, paper.speed and paper.mark_interval: amplitudes depend on the dpi."
            )
        return INCH / options.dpi
    if found:
        notes.append(
            f"The scale is {found:.4g} dpi, from the marks' spacing and paper.speed. Amplitudes "
            "are as sure as that speed."
        )
        return INCH / found
    if marks is None:
        return None
    if paper.speed:
        raise source.error(
            "its marks never advance, so they give no scale. Check --marks and --right-to-left."
        )
    raise source.error(
        "marks give a scale only with the model's paper.speed. Add it, or give --dpi."
    )


def _spacing(marks: Array) -> float | None:
    """A seam steps backwards, and a missing mark doubles a step."""
    steps = np.diff(marks)
    steps = steps[steps > 0]
    if not len(steps):
        return None
    intervals = np.round(steps / median_low(steps.tolist()))
    return float(np.median(steps[intervals > 0] / intervals[intervals > 0]))
