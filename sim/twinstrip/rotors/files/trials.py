"""A file of trial runs, for ``twinstrip balance``."""

import cmath
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainSerializer, PlainValidator, StrictBool

from twinstrip import units
from twinstrip.arrays import ComplexArray
from twinstrip.errors import BadValueError, InputError
from twinstrip.files import reading
from twinstrip.files.document import Document
from twinstrip.files.schema import Angle, File, Share, Table, text_schema
from twinstrip.files.validation import validate
from twinstrip.rotors.mechanics.influence import Holes, TrialRuns

_EXAMPLE = "trial-weights"
_MOST = 500
_VIBRATIONS = ("velocity", "length", "acceleration", "force", "voltage")
_WEIGHTS = ("mass", "unbalance")

# What each measure shows of a sine of unit amplitude, which a once-a-turn vibration is.
_OF_A_SINE = {"peak to peak": 2.0, "peak": 1.0, "rms": math.sqrt(0.5), "": 1.0}
_PEAK, _TO = r"(?:peak|pk|p)\.?", r"[-–_ ]?(?:to|[-–/2t])?[-–_ ]?"
_SPELLINGS = {
    "peak to peak": rf"{_PEAK}{_TO}{_PEAK}|double amplitude",
    "peak": rf"(?:(?:zero|0|(?<![a-z])o){_TO})?{_PEAK}|single amplitude",
    "rms": r"r\.?m\.?s\.?|eff\.?",
}


@dataclass(frozen=True)
class Size:
    """An SI value, the unit that it was written in, and its measure if it names one."""

    value: float
    dimension: str
    unit: str
    measure: str = ""


def _size(text: object, dimensions: tuple[str, ...], measure: str = "") -> Size:
    return Size(*units.parse(text, *dimensions), units.unit_of(str(text)), measure)


def _without_measure(text: object) -> tuple[object, str]:
    # A unit such as kip only seems to end in a measure.
    with suppress(InputError):
        units.parse(text, *_VIBRATIONS)
        return text, ""
    if isinstance(text, str):
        for measure, spelling in _SPELLINGS.items():
            ending = rf"[ ,_-]?[ ]?[(\[]?(?:{spelling})[)\]]?$"
            if found := re.search(ending, " ".join(text.split()), re.IGNORECASE):
                return found.string[: found.start()], measure
    return text, ""


def _amplitude(text: object) -> Size:
    quantity, measure = _without_measure(text)
    try:
        size = _size(quantity, _VIBRATIONS, measure)
    except InputError as error:
        # Those that list the units or give an example would do so for five dimensions at once.
        if "such as" not in str(error):
            raise
        raise InputError(
            f"{text!r} has no unit of vibration. Write it in quotes with mm/s, ips, um, mils, g, "
            "N or mV, and after it rms, pk or pk-pk if you wish."
        ) from None
    if size.value < 0:
        raise InputError(f"cannot be negative, but is {text!r}. Add 180 deg to its angle instead.")
    return size


_IN_SI = PlainSerializer(lambda s: (s.value, s.dimension, *filter(None, [s.measure])))
Amplitude = Annotated[Size, PlainValidator(_amplitude), _IN_SI, text_schema(*_VIBRATIONS)]
Weight = Annotated[
    Size, PlainValidator(lambda text: _size(text, _WEIGHTS)), _IN_SI, text_schema(*_WEIGHTS)
]
Readings = Annotated[tuple[tuple[Amplitude, Angle], ...], Field(min_length=1, max_length=_MOST)]
Count = Annotated[int, Field(strict=True, ge=3, le=3600)]


class PlaneKeys(Table):
    """At the top of the file these hold for every plane, and in a trial for its own."""

    left_on: StrictBool | None = None
    remove: StrictBool | None = None
    holes: Count | None = None
    blades: Count | None = None
    first_hole: Angle | None = None
    first_blade: Angle | None = None


class TrialTable(PlaneKeys):
    weight: tuple[Weight, Angle]
    readings: Readings


@dataclass(frozen=True)
class Plane:
    """``left_on`` is None if the file does not say. ``place`` is what its holes are called."""

    trial: Size
    left_on: bool | None
    remove: bool
    holes: Holes | None
    place: str

    @property
    def drilled(self) -> bool:
        return self.trial.value < 0


class TrialsFile(PlaneKeys, File):
    as_found: Readings
    runout: Readings | None = None
    trials: Annotated[tuple[TrialTable, ...], Field(min_length=1, max_length=_MOST)]
    angles: Literal["same", "opposite"] = "same"
    left_on: StrictBool = False
    reading_error: Share = 0.03

    @property
    def first(self) -> Size:
        """The reading whose quantity and measure the results take."""
        return self.as_found[0][0]

    @property
    def runs(self) -> dict[str, Readings]:
        runs = {"as_found": self.as_found}
        runs |= {f"trials.{i}.readings": trial.readings for i, trial in enumerate(self.trials)}
        return runs | ({"runout": self.runout} if self.runout else {})

    @property
    def planes(self) -> list[Plane]:
        return [self._plane(trial, f"trials.{i}.") for i, trial in enumerate(self.trials)]

    def build(self) -> TrialRuns:
        for key, readings in self.runs.items():
            self._require_alike(key, readings)
        self._require_all_measures_or_none()
        if len(self.as_found) < len(self.trials):
            raise BadValueError(
                "trials",
                f"{len(self.as_found)} readings a run cannot fix {len(self.trials)} planes. Give "
                "one trial for each plane, and add sensors or speeds until there are as many.",
            )
        runs = (self.as_found, *(trial.readings for trial in self.trials))
        built = TrialRuns(
            np.array([self._vectors(run) for run in runs]),
            np.array([cmath.rect(trial.weight[0].value, trial.weight[1]) for trial in self.trials]),
            tuple(bool(plane.left_on) for plane in self.planes),
            self._vectors(self.runout) if self.runout else np.zeros(len(self.as_found), complex),
        )
        nothing = 1e-12 * np.abs(built.readings).max()
        if np.abs(built.vibration[0]).max() <= nothing:
            but = " but the runout" if self.runout else ""
            raise BadValueError(
                "as_found", f"shows no vibration{but}, so there is nothing to balance."
            )
        for index, (weight, effect) in enumerate(zip(built.weights, built.effects, strict=True)):
            if not weight:
                raise BadValueError(
                    f"trials.{index}.weight", "is zero. Give the weight that was fitted."
                )
            if np.abs(effect).max() <= nothing:
                raise BadValueError(
                    f"trials.{index}.readings",
                    "the trial weight changed nothing. Check them, or try a heavier one.",
                )
        return built

    def _vectors(self, readings: Readings) -> ComplexArray:
        turn = 1 if self.angles == "same" else -1
        wanted = _OF_A_SINE[self.first.measure]
        return np.array(
            [
                cmath.rect(size.value * (wanted / _OF_A_SINE[size.measure]), turn * angle)
                for size, angle in readings
            ]
        )

    def _plane(self, trial: TrialTable, prefix: str) -> Plane:
        tables: dict[str, PlaneKeys] = {prefix: trial, "": self}

        def given(*keys: str) -> tuple[str, Any]:
            """The dotted key and the value of the one of these that holds for this plane."""
            for place, table in tables.items():
                found = [key for key in keys if key in table.model_fields_set]
                if len(found) > 1:
                    raise BadValueError(
                        place + found[1], f"cannot be given with {found[0]}. Keep one."
                    )
                if found:
                    return place + found[0], getattr(table, found[0])
            return "", None

        counted, count = given("holes", "blades")
        placed, first = given("first_hole", "first_blade")
        shared = "." not in placed and any(other.holes or other.blades for other in self.trials)
        if placed and not count and not shared:
            raise BadValueError(placed, "needs their number too. Add holes or blades.")
        size, remove = trial.weight[0], given("remove")[1]
        return Plane(
            size,
            given("left_on")[1],
            size.value < 0 if remove is None else remove,
            Holes(count, first or 0.0) if count else None,
            "blade" if counted.endswith("blades") else "hole",
        )

    def _require_alike(self, key: str, readings: Readings) -> None:
        if len(readings) != len(self.as_found):
            raise BadValueError(
                key,
                f"has {len(readings)} readings, and as_found has {len(self.as_found)}. Give the "
                "same sensors, in the same order, in every run.",
            )
        if others := {size.dimension for size, _ in readings} - {self.first.dimension}:
            raise BadValueError(
                key,
                f"a {min(others)} cannot be weighed against the first reading's "
                f"{self.first.dimension}. Give all the readings as one quantity.",
            )

    def _require_all_measures_or_none(self) -> None:
        measures = {
            f"{key}.{index}": size.measure
            for key, readings in self.runs.items()
            for index, (size, _) in enumerate(readings)
        }
        silent = next((key for key, measure in measures.items() if not measure), None)
        stated = next((key for key, measure in measures.items() if measure), None)
        if silent and stated:
            raise BadValueError(
                silent,
                f"does not say whether it is rms, pk or pk-pk, though {stated} is "
                f"{measures[stated]}. Write that after the unit of every reading, or of none.",
            )


def read_trials(name: str, changes: Mapping[str, Any]) -> tuple[Document, TrialsFile, TrialRuns]:
    if name == _EXAMPLE and not Path(name).is_file():
        found = reading.read(Path(__file__).with_name(f"{_EXAMPLE}.toml"), f"built-in {_EXAMPLE}")
        if Path(f"{name}.toml").is_file():
            found = found.with_remarks(f"{name}.toml was passed over. To use it, write its ending.")
    else:
        found = reading.read(Path(name), name)
    found = found.with_changes(changes)
    return found, *build_trials(found)


def build_trials(document: Document) -> tuple[TrialsFile, TrialRuns]:
    file, problems = validate(TrialsFile, document.data, document)
    try:
        if file is not None:
            return file, file.build()
    except BadValueError as problem:
        problems = [problem]
    raise document.error(problems)
