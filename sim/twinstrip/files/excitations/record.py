"""Excitation kind ``record``."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, StrictBool

from twinstrip.errors import InputError
from twinstrip.files.scenario import Excitation
from twinstrip.files.schema import (
    Angle,
    Band,
    Duration,
    Frequency,
    Instant,
    Number,
    Table,
    either,
    ordered,
    shorthand,
    with_unit,
)
from twinstrip.files.shelf import Shelf
from twinstrip.files.validation import from_arguments
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.horizontals import rotated
from twinstrip.records.options import ReadOptions

# The unit of a plain number, where one is given as an option or a keyword.
_PLAIN_UNITS = {"dt": "s", "window": "s", "bandpass": "Hz", "pre_filter": "Hz"}
_PLAIN_UNITS |= {"azimuth": "deg", "component_azimuths": "deg"}

# The keys that are about the run, and not about how the file is read.
RUN_KEYS = ("scale", "interpolation", "distance", "export")

EARTH_RADIUS = 6371e3

Locate = Callable[[str, str], Path]
ChannelName = Annotated[
    str,
    BeforeValidator(lambda v: str(v) if type(v) is int else v, json_schema_input_type=str | int),
]


def _on_earth(distance: tuple[float, str]) -> tuple[float, str]:
    size, dimension = distance
    if size == 0:
        raise ValueError("must be positive. Give a value above zero.")
    if dimension == "angle" and size > math.pi * (1 + 1e-12):
        raise ValueError("no place is more than 180 deg away. Give the shorter way round.")
    return distance


def along_the_ground(distance: tuple[float, str]) -> float:
    """A distance in metres, also if it was given as an angle."""
    size, dimension = distance
    return size * EARTH_RADIUS if dimension == "angle" else size


Distance = Annotated[
    tuple[float, str],
    either("length", "angle"),
    AfterValidator(_on_earth),
    PlainSerializer(along_the_ground),
]


class Component(Table):
    file: str | None = Field(None, description="The record, relative to the scenario file.")
    channel: ChannelName | None = Field(None, description="Its name, or its number from 1.")
    unit: str | None = Field(None, description="The values' unit, where the file does not say.")
    dt: Duration | None = Field(None, description="The time step, where the file does not say.")
    inventory: str | None = Field(None, description="StationXML, RESP or SAC poles and zeros.")


Transverse = Annotated[Component, shorthand("file", Component)]


class Record(Component, Excitation):
    kind: Literal["record"]
    file: str = Field(description="The record, relative to the scenario file.")
    transverse: Transverse | None = Field(None, description="A second record, across the axis.")
    scale: Number = Field(1.0, description="Multiplies the ground motion.")
    interpolation: Literal["bandlimited", "linear"] = Field(
        "bandlimited", description="What the ground does between samples."
    )
    fill: StrictBool = Field(
        False, description="Bridge gaps, fillers and NaNs with straight lines."
    )
    pre_filter: Annotated[tuple[Frequency, Frequency, Frequency, Frequency], ordered] | None = (
        Field(None, description="Corners of the band in which a sensor's response is removed.")
    )
    gain: Literal["stages", "sensitivity"] | None = Field(
        None, description="Which to go by, where an inventory's two gains disagree."
    )
    window: Annotated[tuple[Instant, Duration], ordered] | None = Field(
        None, description="Keep only this stretch, counted from the first sample."
    )
    detrend: Literal["none", "mean", "linear"] | None = Field(
        None, description="none also keeps a raw record's offset."
    )
    taper: Annotated[float, Field(strict=True, ge=0, le=0.5)] | None = Field(
        None, description="The share of each end under a cosine taper."
    )
    bandpass: Band | None = Field(None, description="Corners of a zero-phase Butterworth filter.")
    azimuth: Angle | None = Field(None, description="Rotate two horizontals to this direction.")
    component_azimuths: tuple[Angle, Angle] | None = Field(
        None, description="The two horizontals' own directions, where the files do not say."
    )
    distance: Distance | None = Field(
        None, description="For a magnitude, in km or deg: M_L's to the hypocentre, Ms's epicentral."
    )
    export: tuple[Literal["mseed", "sac"], ...] = Field((), description="Also write the pen so.")

    def options(
        self, part: Component, locate: Locate, horizontal: int | None = None
    ) -> ReadOptions:
        """How to read one component. The transverse one inherits what it does not give."""
        inventory = part.inventory or self.inventory
        shared = ("fill", "pre_filter", "gain", "window", "detrend", "taper", "bandpass")
        return ReadOptions(
            channel=part.channel,
            horizontal=horizontal,
            unit=part.unit or self.unit,
            dt=part.dt or self.dt,
            inventory=locate("inventory", inventory) if inventory else None,
            **{key: getattr(self, key) for key in shared},
        )

    def read_motions(self, shelf: Shelf, locate: Locate) -> dict[str, GroundMotion]:
        path, other = locate("file", self.file), self.transverse
        if other:
            across = locate("transverse.file", other.file) if other.file else path
            parts = [(path, self.options(self, locate)), (across, self.options(other, locate))]
        elif self.azimuth is not None:
            parts = [(path, self.options(self, locate, horizontal)) for horizontal in (0, 1)]
        else:
            return {"ground_x": shelf.motion(path, self.options(self, locate))}
        along, across_motion = (shelf.motion(*part) for part in parts)
        pair = along, across_motion
        if self.azimuth is not None:
            stated = self.component_azimuths and tuple(map(math.degrees, self.component_azimuths))
            pair = rotated(pair, round(math.degrees(self.azimuth), 9), stated)
        return dict(zip(("ground_x", "ground_y"), pair, strict=True))


def record_keys(options: Mapping[str, Any]) -> dict[str, Any]:
    """Options of a command or keywords of a function, as keys of the excitation."""
    keys = {}
    for key, value in options.items():
        if key in _PLAIN_UNITS:
            value = with_unit(value, _PLAIN_UNITS[key])
        if value is not None and value != ():
            keys[key] = str(value) if isinstance(value, Path) else value
    return keys


def locate_here(key: str, name: str) -> Path:
    """A file named outside any scenario: where the user is, or else built in."""
    return Shelf().path(name, (Path(),))


def record_from(path: str, options: Mapping[str, Any]) -> Record:
    """One record with options on how to read it, outside any scenario."""
    for key in RUN_KEYS:
        if key in options:
            raise InputError(f"{path}: '{key}' belongs to a run, not to reading. Give it there.")
    return from_arguments(Record, {"kind": "record", "file": path, **record_keys(options)}, path)
