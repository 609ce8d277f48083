"""What a user may say about a trace, and about how to restore it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, FiniteFloat, StrictBool

from twinstrip.files.schema import Angle, Band, Duration, Length, Position, spelt, with_unit
from twinstrip.files.validation import from_arguments
from twinstrip.records.writing import CODES, DEFAULT_CODES
from twinstrip.seismographs.files.station_log import StationLog

_IN_PIXELS = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(?:px|pixels?)\s*", re.IGNORECASE)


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
