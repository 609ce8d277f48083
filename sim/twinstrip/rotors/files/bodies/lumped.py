"""Body shape ``lumped``."""

from typing import Annotated, Literal

from pydantic import Field

from twinstrip.errors import BadValueError
from twinstrip.files.schema import Mass, as_pair, quantity
from twinstrip.rotors.files.bodies.base import UnbalancedTable
from twinstrip.rotors.mechanics.bodies.lumped import Lumped
from twinstrip.units import show

Moment = Annotated[float, quantity("inertia")]
# A thin disc's polar inertia is the sum of the other two, and rounded figures may pass that.
_ROUNDING = 1.02


def check_point_mass(key: str, polar: object, transverse: object) -> None:
    if (polar is None) != (transverse is None):
        missing = "polar_inertia" if polar is None else "transverse_inertia"
        raise BadValueError(
            f"{key}.{missing}", "is missing. Give both inertias, or neither for a point mass."
        )


class LumpedTable(UnbalancedTable):
    shape: Literal["lumped"]
    mass: Mass = Field(description="Without the shaft's.")
    polar_inertia: Moment | None = Field(
        None, description="About the spin axis. A point mass gives neither inertia."
    )
    transverse_inertia: Annotated[tuple[Moment, Moment], as_pair(Moment)] | None = Field(
        None,
        description="About a diameter through its centre of mass, or a pair: about x and about y.",
    )

    def build(self) -> Lumped:
        if self.polar_inertia is None or self.transverse_inertia is None:
            check_point_mass("body", self.polar_inertia, self.transverse_inertia)
            return Lumped(mass=self.mass, polar=0.0, transverse=(0.0, 0.0))
        about_x, about_y = self.transverse_inertia
        if self.polar_inertia > _ROUNDING * (about_x + about_y):
            raise BadValueError(
                "body.transverse_inertia",
                "is less than half of polar_inertia, which no body's is. Check both.",
            )
        if abs(about_x - about_y) >= self.polar_inertia:
            raise BadValueError(
                "body.transverse_inertia",
                "has values that differ by polar_inertia or more, as no body's do. Check them.",
            )
        return Lumped(mass=self.mass, polar=self.polar_inertia, transverse=(about_x, about_y))

    def assumptions(self) -> tuple[str, ...]:
        radius, half = self.build().extent
        point = "The body is taken as a point mass. " if self.polar_inertia is None else ""
        return (
            f"{point}"
            "The body's mass is assumed to leave out the shaft's. Where [balancing] does not place "
            f"the counterweights, the body is assumed to be {show(2 * radius, 'm', 3)} across and "
            f"{show(2 * half, 'm', 3)} long.",
        )
