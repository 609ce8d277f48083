"""The building blocks of the files' schemas: tables, and quantities with units."""

import re
from functools import partial
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from twinstrip import units

# Set in the context of a validation once a mistake has been found among the keys.
WRONG_KEYS = "wrong_keys"


def _name_alternatives(schema: dict[str, Any], table: Any) -> None:
    for key, entry in schema["properties"].items():
        groups = [
            [other for other in group if other != key] for group in table.one_of if key in group
        ]
        if groups:
            needed = f"Needed, or else {' and '.join(' or '.join(others) for others in groups)}."
            entry["description"] = f"{entry.get('description', '')} {needed}".strip()


class Table(BaseModel):
    """A TOML table. Of each group in ``one_of``, exactly one key must be given."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
        json_schema_extra=_name_alternatives,
    )
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = ()

    @model_validator(mode="after")
    def _has_its_choices(self, info: ValidationInfo) -> Self:
        """Runs first, so that a table's own validators may count on ``one_of``."""
        if info.context and info.context.get(WRONG_KEYS):
            fields = type(self).model_fields
            given = {fields[name].alias or name for name in self.model_fields_set}
            if any(given.isdisjoint(group) for group in self.one_of):
                raise ValueError("lacks a key.")
        return self


class File(Table):
    format: Literal[1] = Field(1, description="The version of the file format.")
    title: str | None = Field(None, description="Shown on figures and reports.")
    source: str | None = Field(None, description="Where the values come from; which are assumed.")


def _si(dimension: str, sign: str, value: object) -> float:
    number, _ = units.parse(value, dimension)
    if sign == "+" and number <= 0:
        raise ValueError(f"must be positive, not {value!r}. Give a value above zero.")
    if sign == "0+" and number < 0:
        raise ValueError(f"cannot be negative, but is {value!r}. Give zero or more.")
    return number


def text_schema(*dimensions: str) -> WithJsonSchema:
    """Tells editors that a value is a string with a unit, and not the float that it becomes."""
    return WithJsonSchema(
        {
            "type": "string",
            "pattern": r"^\s*[-+−]?[0-9.]+.*[^0-9.\s]",
            "examples": [units.DIMENSIONS[dimension][1] for dimension in dimensions],
            "x-dimension": " or ".join(dimensions),
        }
    )


def quantity(dimension: str, sign: Literal["+", "0+", "any"] = "+") -> Any:
    """Annotation that turns text with a unit of this dimension into an SI float."""
    return _Grouped(BeforeValidator(partial(_si, dimension, sign)), text_schema(dimension))


class _Grouped:
    """Two annotations as one, by pydantic's protocol for grouped metadata."""

    __is_annotated_types_grouped_metadata__ = True

    def __init__(self, *parts: object) -> None:
        self.parts = parts

    def __iter__(self) -> Any:
        return iter(self.parts)


def either(*dimensions: str, sign: Literal["0+", "any"] = "0+") -> Any:
    """Annotation for a value of one of several dimensions, as (SI value, dimension)."""

    def convert(value: object) -> tuple[float, str]:
        _, dimension = units.parse(value, *dimensions)
        return _si(dimension, sign, value), dimension

    return _Grouped(BeforeValidator(convert), text_schema(*dimensions))


def spelt(pattern: str, remedy: str) -> Any:
    """Annotation for text that must match a pattern, which ``remedy`` puts into words."""

    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"{text[:70]!r} cannot be used. {remedy}")
        return text

    schema = WithJsonSchema({"type": "string", "pattern": f"^{pattern}$"})
    return _Grouped(AfterValidator(check), schema)


def with_unit(value: Any, unit: str) -> Any:
    """Add the unit in which an option or a keyword is documented to take plain numbers."""
    if isinstance(value, tuple | list):
        return [with_unit(item, unit) for item in value] or None
    try:
        return f"{float(value)!r} {unit}"
    except (TypeError, ValueError):
        return value


def _ordered(values: tuple[float, ...]) -> tuple[float, ...]:
    if any(first >= second for first, second in pairwise(values)):
        raise ValueError("each value must be below the next. Swap or correct them.")
    return values


ordered = AfterValidator(_ordered)


def _pair(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value, value]


def as_pair(item: Any) -> BeforeValidator:
    """Annotation for a pair of such items, for both of which one value may stand."""
    return BeforeValidator(_pair, json_schema_input_type=item | tuple[item, item])


def shorthand(key: str, table: Any) -> BeforeValidator:
    """Annotation for a table, for which the text of this one key may stand."""
    return BeforeValidator(
        lambda v: {key: v} if isinstance(v, str) else v, json_schema_input_type=str | table
    )


def from_zero(what: str) -> AfterValidator:
    """Annotation for a list of pairs whose first members start at zero and rise."""

    def check(pairs: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if len(pairs) < 2 or pairs[0][0] != 0:
            raise ValueError(f"needs at least two pairs, the first at a {what} of zero. Add one.")
        for index in range(1, len(pairs)):
            if pairs[index][0] <= pairs[index - 1][0]:
                raise ValueError(
                    f"the {what}s are out of order: that of pair {index + 1} is not above that of "
                    f"pair {index}. Put them in rising order."
                )
        return pairs

    return AfterValidator(check)


def _grade(value: object) -> object:
    match = re.fullmatch(r"G ?(\d+\.?\d*)", value) if isinstance(value, str) else None
    return float(match[1]) if match else value


Number = Annotated[float, Field(strict=True, ge=-1e30, le=1e30)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e30)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=1e30)]
Share = Annotated[float, Field(strict=True, gt=0, lt=1)]

Length = Annotated[float, quantity("length")]
Position = Annotated[float, quantity("length", "any")]
Mass = Annotated[float, quantity("mass")]
Inertia = Annotated[float, quantity("inertia", "0+")]
Duration = Annotated[float, quantity("time")]
Instant = Annotated[float, quantity("time", "0+")]
Frequency = Annotated[float, quantity("frequency")]
Pressure = Annotated[float, quantity("pressure")]
Unbalance = Annotated[float, quantity("unbalance", "0+")]
Band = Annotated[tuple[Annotated[float, quantity("frequency", "0+")], Frequency], ordered]
Gap = Annotated[float, quantity("length", "0+")]
Angle = Annotated[float, quantity("angle", "any")]
Speed = Annotated[float, quantity("angular speed")]
Torque = Annotated[float, quantity("torque", "0+")]
Grade = Annotated[Positive, BeforeValidator(_grade, json_schema_input_type=float | str)]
