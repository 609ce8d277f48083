"""Excitation kind ``record``."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool

from twinstrip.files import builtin
from twinstrip.files.excitations import Excitation
from twinstrip.files.schema import Duration, Number, Table, with_unit
from twinstrip.files.shelf import Shelf
from twinstrip.files.validation import from_arguments
from twinstrip.records.motion import GroundMotion
from twinstrip.records.options import ReadOptions

# The unit of a plain number, where one is given as an option or a keyword.
_PLAIN_UNITS = {"dt": "s"}

ChannelName = Annotated[
    str,
    BeforeValidator(lambda v: str(v) if type(v) is int else v, json_schema_input_type=str | int),
]


class Component(Table):
    file: str | None = Field(None, description="The record, relative to the scenario file.")
    channel: ChannelName | None = Field(None, description="Its name, or its number from 1.")
    unit: str | None = Field(None, description="The values' unit, where the file does not say.")
    dt: Duration | None = Field(None, description="The time step, where the file does not say.")


Transverse = Annotated[
    Component,
    BeforeValidator(
        lambda v: {"file": v} if isinstance(v, str) else v, json_schema_input_type=str | Component
    ),
]


class Record(Component, Excitation):
    kind: Literal["record"]
    file: str = Field(description="The record, relative to the scenario file.")
    transverse: Transverse | None = Field(None, description="A second record, across the axis.")
    scale: Number = Field(1.0, description="Multiplies the ground motion.")
    interpolation: Literal["bandlimited", "linear"] = Field(
        "bandlimited", description="What the ground does between samples."
    )
    fill: StrictBool = Field(False, description="Bridge gaps and NaNs with straight lines.")

    def read_motions(
        self, shelf: Shelf, locate: Callable[[str, str], Path]
    ) -> dict[str, GroundMotion]:
        def read(part: Component, key: str) -> GroundMotion:
            options = ReadOptions(
                channel=part.channel,
                unit=part.unit or self.unit,
                dt=part.dt or self.dt,
                fill=self.fill,
            )
            path = locate(key, part.file) if part.file else locate("file", self.file)
            return shelf.motion(path, options)

        motions = {"ground_x": read(self, "file")}
        if self.transverse:
            motions["ground_y"] = read(self.transverse, "transverse.file")
        return motions


def record_keys(options: Mapping[str, Any]) -> dict[str, Any]:
    """Options of a command or keywords of a function, as keys of the excitation."""
    keys = {key: value for key, value in options.items() if value is not None and value != ()}
    return {
        key: with_unit(value, _PLAIN_UNITS[key]) if key in _PLAIN_UNITS else value
        for key, value in keys.items()
    }


def read_record_file(path: str, options: Mapping[str, Any]) -> GroundMotion:
    record = from_arguments(Record, {"kind": "record", "file": path, **record_keys(options)}, path)
    shelf = Shelf()
    folders = (Path(), builtin.folder("scenario"))
    return record.read_motions(shelf, lambda key, name: shelf.path(name, folders))["ground_x"]
