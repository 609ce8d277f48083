"""A flexible rotor's ``discs``: any of a rotor's bodies at a position, or bare inertias."""

import cmath
import math
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from twinstrip.errors import BadValueError, suggest
from twinstrip.files.material import MaterialTable, NamedMaterial
from twinstrip.files.schema import Gap, Inertia, Mass, Position
from twinstrip.rotors.files.bodies import (
    DiscTable,
    PlateTable,
    PrismTable,
    ResidualTable,
    WorkpieceTable,
    check_point_mass,
)
from twinstrip.rotors.mechanics.flexible.mesh import SAME_PLACE
from twinstrip.rotors.mechanics.flexible.parts import Disc, Section, Unbalance
from twinstrip.rotors.mechanics.inertia import Inertia as MassProperties

_Place = Annotated[Position, Field(description="Of its centre, from the shaft's left end.")]
_OwnMaterial = Annotated[NamedMaterial | None, Field(description="By default the rotor's.")]


class LumpedDisc(ResidualTable):
    shape: Literal["lumped"] = Field("lumped", description="Implied by `mass`.")
    position: _Place
    mass: Mass
    polar_inertia: Inertia | None = Field(
        None, description="About the spin axis. A point mass gives neither inertia."
    )
    transverse_inertia: Inertia | None = Field(
        None, description="About a diameter through its centre."
    )

    def build(self, key: str) -> Disc:
        if self.polar_inertia is None or self.transverse_inertia is None:
            check_point_mass(key, self.polar_inertia, self.transverse_inertia)
            return Disc(self.position, self.mass)
        # Rounded values of a thin disc may lie a little beyond the limit.
        if self.polar_inertia > 2.1 * self.transverse_inertia:
            raise BadValueError(
                f"{key}.polar_inertia",
                "is more than twice the transverse inertia, which no body's is. Check both.",
            )
        return Disc(self.position, self.mass, self.polar_inertia, self.transverse_inertia)


class PlacedDisc(DiscTable):
    shape: Literal["disc"] = Field("disc", description="A plain or bored disc.")
    position: _Place
    material: _OwnMaterial = None  # type: ignore[assignment]
    bore: Gap | None = Field(None, description="By default the shaft's diameter there.")  # type: ignore[assignment]


class PlacedPlate(PlateTable):
    position: _Place
    material: _OwnMaterial = None  # type: ignore[assignment]


class PlacedPrism(PrismTable):
    position: _Place
    material: _OwnMaterial = None  # type: ignore[assignment]


class PlacedWorkpiece(WorkpieceTable):
    position: _Place
    material: _OwnMaterial = None  # type: ignore[assignment]


def _with_shape(given: Any) -> Any:
    if not isinstance(given, dict) or "shape" in given:
        return given
    lumped = given.keys() & {"mass", "polar_inertia", "transverse_inertia"}
    known = (LumpedDisc if lumped else PlacedDisc).model_fields
    for key in given:
        if key not in known:
            raise BadValueError(key, f"unknown key. {suggest(key, known)}")
    return {"shape": "lumped" if lumped else "disc"} | given


PlacedBody = PlacedDisc | PlacedPlate | PlacedPrism | PlacedWorkpiece
AnyDisc = Annotated[
    PlacedBody | LumpedDisc, Field(discriminator="shape"), BeforeValidator(_with_shape)
]


def completed(
    table: PlacedBody, key: str, material: MaterialTable | None, sections: tuple[Section, ...]
) -> PlacedBody:
    """With the material and the bore that it leaves to the rotor."""
    if not (material := table.material or material):
        raise BadValueError(f"{key}.material", "is missing. Add it, here or for the whole rotor.")
    changes: dict[str, Any] = {"material": material}
    if isinstance(table, PlacedDisc) and table.bore is None:
        near = SAME_PLACE * sum(section.length for section in sections)
        stretches = _stretches(sections, table.position)
        changes["bore"] = max(d for d, start, end in stretches if start <= near and end >= -near)
        if changes["bore"] >= table.diameter:
            raise BadValueError(f"{key}.diameter", "is no more than the shaft's. Make it larger.")
    return table.model_copy(update=changes)


def mounted(table: PlacedBody, key: str, sections: tuple[Section, ...]) -> Disc:
    """The body, less the part of it whose place the shaft takes."""
    try:
        body = table.build()
    except BadValueError as problem:
        raise renamed(problem, key) from None
    inertia = own = body.inertia()
    for diameter, start, end in _stretches(sections, table.position):
        inertia -= body.inertia_within(diameter / 2, start, end)
    if inertia.mass <= 1e-9 * own.mass:
        raise BadValueError(key, "lies wholly inside the shaft. Make it larger, or remove it.")
    return Disc.of(table.position, inertia, body)


def own_unbalance(
    table: PlacedBody | LumpedDisc, key: str, mass: float, speed: float | None
) -> tuple[Unbalance, float]:
    """That stated and that of its shape, and the eccentricity. A grade applies to ``mass``."""
    try:
        static = table.static_unbalance(mass, speed)
    except BadValueError as problem:
        raise renamed(problem, key) from None
    if isinstance(table, LumpedDisc):
        inertia = MassProperties.centred(table.mass, 0.0, 0.0, 0.0)
        radius = math.sqrt(2 * (table.polar_inertia or math.inf) / table.mass)
    else:
        body = table.build()
        inertia, radius = body.inertia(), body.extent[0]
    if abs(static) > inertia.mass * radius:
        raise BadValueError(
            f"{key}.unbalance", "is more than this body's mass could cause. Check its unit."
        )
    couple = cmath.rect(table.couple_unbalance, table.couple_angle) + inertia.couple
    whole = Unbalance(table.position, *cmath.polar(static + inertia.static), couple)
    return whole, abs(static) / inertia.mass


def renamed(problem: BadValueError, key: str) -> BadValueError:
    """A body's complaint, under the key that it has here."""
    return BadValueError(
        problem.key.replace("body", key, 1), problem.problem.replace("body.", f"{key}.")
    )


def _stretches(sections: tuple[Section, ...], origin: float) -> list[tuple[float, float, float]]:
    """Each section's diameter, and its two ends measured from a position."""
    ends = np.cumsum([0.0, *(section.length for section in sections)]) - origin
    return [(s.diameter, *pair) for s, pair in zip(sections, pairwise(ends), strict=True)]
