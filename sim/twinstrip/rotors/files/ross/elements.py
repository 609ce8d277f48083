"""The elements of a file from ROSS's ``Rotor.save``. Every value is a bare SI number."""

import math
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

AXES = ("xx", "xy", "yx", "yy")

Size = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Listed = BeforeValidator(lambda value: [value] if isinstance(value, int | float) else value)
# One value, one for each speed or whirl frequency, or a row of frequencies for each speed.
Coefficient = Annotated[list[float] | list[list[float]], Listed, Field(min_length=1)]
Axis = Annotated[list[float] | None, Listed]


class Saved(BaseModel):
    """Keys that are not declared are kept in ``model_extra``, so that they can be named."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False, frozen=True)


class Parameters(Saved):
    rated_w: float | None = None
    min_w: float | None = None
    max_w: float | None = None


class Material(Saved):
    rho: Size
    E: Size
    G_s: Size


class Element(Saved):
    n: Annotated[int, Field(ge=0)]


class Shaft(Element):
    """From node ``n`` to the next, with its inner and outer diameters at the left and right."""

    L: Positive
    idl: Size
    odl: Positive
    idr: Size
    odr: Positive
    material: Material
    shear_effects: bool = True
    rotary_inertia: bool = True
    gyroscopic: bool = True
    shear_method_calc: str = "cowper"

    @property
    def tapers(self) -> bool:
        return not (math.isclose(self.idl, self.idr) and math.isclose(self.odl, self.odr))

    def diameters(self, share: float) -> tuple[float, float]:
        """The outer and inner, at a share of the length from the left."""
        return self.odl + share * (self.odr - self.odl), self.idl + share * (self.idr - self.idl)

    def moment(self, power: int) -> float:
        """In proportion to the area (2) or its second moment (4), at the middle."""
        outer, inner = self.diameters(0.5)
        return outer**power - inner**power


class Disc(Element):
    """A point mass is a disc without inertias, which may have another mass along y."""

    m: Size | None = None
    mx: Size | None = None
    my: Size | None = None
    Id: Size = 0.0
    Ip: Size = 0.0


class Bearing(Element):
    """Every kind of bearing and seal saves the coefficients that it has worked out."""

    kxx: Coefficient
    kxy: Coefficient = [0.0]
    kyx: Coefficient = [0.0]
    kyy: Coefficient
    cxx: Coefficient
    cxy: Coefficient = [0.0]
    cyx: Coefficient = [0.0]
    cyy: Coefficient
    speed: Axis = None
    frequency: Axis = None
    interpolation: str = "pchip"
    n_link: int | None = None


def class_of(name: str, table: Any) -> type[Element] | None:
    """By its keys, since ROSS has many classes of bearing and users add their own."""
    if not isinstance(table, dict):
        return None
    if name.startswith("ShaftElement") or "odl" in table:
        return Shaft
    if "kxx" in table:
        return Bearing
    return Disc if name.startswith(("Disk", "PointMass")) or "Ip" in table else None
