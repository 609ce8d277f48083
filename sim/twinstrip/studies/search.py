"""The two searches, ``[design]`` and ``[fit]``: their tables, and free keys in a unit cube."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from pydantic import Field, StrictBool

from twinstrip.arrays import Array
from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document, flatten
from twinstrip.files.model_text import model_text
from twinstrip.files.schema import Table
from twinstrip.files.validation import validate
from twinstrip.kinds.running import with_drawing
from twinstrip.outcomes.outcome import Outcome, ready
from twinstrip.studies.study import Free, Study, Target, free_keys, targets
from twinstrip.studies.views import ModelText


class SearchTable(Table):
    free: dict[str, Any] = Field(description="Dotted keys, each with its lower and upper bound.")


class DesignTable(SearchTable):
    targets: dict[str, Any] = Field({}, description="Results, each with a value, a min or a max.")
    minimize: str | None = Field(None, description="A result or a free key to make least.")
    maximize: str | None = Field(None, description="A result or a free key to make greatest.")
    allow: tuple[str, ...] = Field((), description="Checks that need not pass.")


class FitTable(SearchTable):
    free: dict[str, Any] = Field({}, description="Dotted keys, each with its two bounds.")
    column_units: tuple[str, ...] = Field(
        (), description="The unit of each measured column, where the file does not say."
    )
    zero_offset: StrictBool = Field(False, description="Also fit the measured values' zero.")
    time_offset: StrictBool = Field(
        False, description="Also fit the measured time at which the run starts."
    )
    zero_drift: StrictBool = Field(False, description="Also fit the slope of a trace's base line.")
    gain: StrictBool = Field(False, description="Also fit a factor on a linear model's output.")
    skew: StrictBool = Field(
        False, description="Also fit a sheet's skew: a shift of time in proportion to deflection."
    )


T = TypeVar("T", bound=SearchTable)


@dataclass(frozen=True)
class Design:
    free: tuple[Free, ...]
    targets: tuple[Target, ...]
    objective: str | None
    sense: float
    allow: tuple[str, ...]


@dataclass(frozen=True)
class Fit:
    free: tuple[Free, ...]
    zero_offset: bool
    time_offset: bool
    zero_drift: bool
    gain: bool
    skew: bool
    column_units: tuple[str, ...]


def _table(schema: type[T], document: Document, name: str) -> T:
    if name not in document.data:
        raise document.error(
            [BadValueError(name, "is missing. Add the table, with its free keys.")]
        )
    table, problems = validate(schema, document.data[name], document, f"{name}.")
    if table is None:
        raise document.error(problems)
    return table


def read_design(document: Document) -> Design:
    table = _table(DesignTable, document, "design")
    try:
        free = free_keys(flatten(table.free), "design.free")
        for key in (entry.variable.key for entry in free):
            if not key.startswith("model."):
                raise BadValueError(
                    f"design.free.{key}", "only the model is designed. Begin it with model."
                )
        if table.minimize and table.maximize:
            raise BadValueError("design.maximize", "cannot be given with minimize. Keep one.")
        wanted = targets(table.targets, "design.targets")
    except BadValueError as problem:
        raise document.error([problem]) from None
    return Design(
        free, wanted, table.minimize or table.maximize, -1.0 if table.maximize else 1.0, table.allow
    )


def read_fit(document: Document) -> Fit:
    table = _table(FitTable, document, "fit")
    try:
        others = table.model_dump(exclude={"free", "column_units"})
        if not table.free and not any(others.values()):
            raise BadValueError(
                "fit.free",
                f"nothing is free. Give keys with their bounds, or set one of {', '.join(others)}.",
            )
        if table.skew and not table.time_offset:
            raise BadValueError("fit.skew", "a skew also moves the start. Add time_offset = true.")
        free = free_keys(flatten(table.free), "fit.free") if table.free else ()
        return Fit(free, column_units=table.column_units, **others)
    except BadValueError as problem:
        raise document.error([problem]) from None


def changes_at(free: Iterable[Free], point: Array, digits: int) -> dict[str, Any]:
    return {
        entry.variable.key: entry.variable.written(entry.at(share), digits)
        for entry, share in zip(free, point, strict=True)
    }


def starting_point(study: Study, free: tuple[Free, ...]) -> Array:
    """The values that the files give, or the middle of the bounds where they give none."""
    point = np.full(len(free), 0.5)
    for index, entry in enumerate(free):
        with suppress(InputError):
            point[index] = entry.share_of(entry.variable.read(study.current(entry.variable.key)))
    return point


def chosen_values(free: Iterable[Free], changes: dict[str, Any]) -> dict[str, float]:
    return {
        entry.variable.column: entry.variable.read(changes[entry.variable.key]) for entry in free
    }


def model_file(study: Study, changes: dict[str, Any], how: str) -> Outcome:
    """The model with these changes, as a file that is ready to use, and as a drawing."""
    keys = ", ".join(key.removeprefix("model.") for key in changes if key.startswith("model."))
    model = study.scenario(changes).model
    text = model_text(model, f"{keys or 'Nothing'}: {how}.")
    return with_drawing(Outcome(views={"model.toml": ready(ModelText(text))}), model)
