"""A flexible rotor's ``[[bearings]]``."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from twinstrip.arrays import Array
from twinstrip.errors import BadValueError
from twinstrip.files.schema import Position, Table, ordered, quantity
from twinstrip.rotors.files.shared_keys import StatedKind, check_stiffness
from twinstrip.rotors.mechanics.flexible.parts import Bearing
from twinstrip.units import parse


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _all_round(dimension: str, given: Any) -> Any:
    if isinstance(given, dict):
        return given
    # Read here, so that a fault is told once, under the key that was written.
    for value in _listed(given):
        if parse(value, dimension)[0] < 0 and dimension == "damping":
            raise ValueError(f"cannot be negative, but is {value!r}. Give zero or more.")
    return {"xx": given, "yy": given}


def _values(dimension: str) -> Any:
    one: Any = Annotated[float, quantity(dimension, "any")]
    many = tuple[one, ...]
    return Annotated[many, BeforeValidator(_listed, json_schema_input_type=one | many)]


if TYPE_CHECKING:
    Stiffnesses = tuple[float, ...]
    Dampings = tuple[float, ...]
else:
    Stiffnesses, Dampings = _values("stiffness"), _values("damping")


class StiffnessTable(Table):
    xx: Stiffnesses = Field(description="Horizontal.")
    yy: Stiffnesses = Field(description="Vertical.")
    xy: Stiffnesses = Field((0.0,), description="Force against x for a displacement along y.")
    yx: Stiffnesses = Field((0.0,), description="Force against y for a displacement along x.")


class DampingTable(Table):
    xx: Dampings = Field(description="Horizontal.")
    yy: Dampings = Field(description="Vertical.")
    xy: Dampings = Field((0.0,), description="Force against x for a velocity along y.")
    yx: Dampings = Field((0.0,), description="Force against y for a velocity along x.")


class FlexibleBearingTable(Table):
    position: Position = Field(description="From the shaft's left end.")
    kind: StatedKind = None
    stiffness: (
        Annotated[
            StiffnessTable,
            BeforeValidator(
                partial(_all_round, "stiffness"),
                json_schema_input_type=Stiffnesses | StiffnessTable,
            ),
        ]
        | None
    ) = Field(
        None,
        description="One value for all round, or a table of xx, yy, xy and yx. Magnetic pull is "
        "negative, and a damper needs none.",
    )
    damping: (
        Annotated[
            DampingTable,
            BeforeValidator(
                partial(_all_round, "damping"), json_schema_input_type=Dampings | DampingTable
            ),
        ]
        | None
    ) = Field(None, description="Viscous, and written like the stiffness. By default none.")
    speeds: Annotated[tuple[Annotated[float, quantity("angular speed", "0+")], ...], ordered] = (
        Field((), description="With these, any coefficient may be a list of one value a speed.")
    )
    interpolation: Literal["linear", "pchip"] | None = Field(
        None, description="What lies between those speeds. By default straight lines are assumed."
    )

    def build(self, key: str) -> Bearing:
        if len(self.speeds) == 1:
            raise BadValueError(f"{key}.speeds", "has only one speed. Add one, or remove the key.")
        check_stiffness(key, self.kind, bool(self.stiffness), bool(self.damping))
        stiffness = self._matrices(self.stiffness, f"{key}.stiffness") if self.stiffness else 0.0
        damping = self._matrices(self.damping, f"{key}.damping") if self.damping else 0.0
        straight = self.interpolation == "linear"
        bearing = Bearing(
            self.position, stiffness, damping, self.speeds, straight=straight, kind=self.kind
        )
        return bearing.interpolated("pchip") if self.interpolation == "pchip" else bearing

    def _matrices(self, table: StiffnessTable | DampingTable, key: str) -> Array:
        count, columns = len(self.speeds) or 1, []
        for name in ("xx", "xy", "yx", "yy"):
            values = getattr(table, name)
            if len(values) not in (1, count):
                raise BadValueError(
                    key,
                    f"has {len(values)} values of {name} for {len(self.speeds)} speeds. "
                    "Give one value, or one for each of the bearing's `speeds`.",
                )
            columns.append(np.broadcast_to(values, count))
        return np.transpose(columns).reshape(count, 2, 2)
