"""A rotor's ``[body]``. Each shape is one table, and one member of ``AnyBody``."""

import cmath
import math
from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from twinstrip.errors import BadValueError
from twinstrip.files.material import NamedMaterial
from twinstrip.files.schema import (
    Angle,
    Gap,
    Grade,
    Inertia,
    Length,
    Mass,
    Table,
    Torque,
    Unbalance,
    as_pair,
    quantity,
)
from twinstrip.mandrels.files.mandrel import MandrelFile
from twinstrip.mandrels.mechanics.model import Mandrel
from twinstrip.rotors.mechanics.bodies import Body
from twinstrip.rotors.mechanics.bodies.disc import Disc
from twinstrip.rotors.mechanics.bodies.lumped import Lumped
from twinstrip.rotors.mechanics.bodies.plate import Plate
from twinstrip.rotors.mechanics.bodies.prism import Prism
from twinstrip.rotors.mechanics.bodies.workpiece import Workpiece
from twinstrip.units import show


class ResidualTable(Table):
    unbalance: Unbalance | None = Field(None, description="Static unbalance at the body's centre.")
    balance_grade: Grade | None = Field(None, description="In place of an unbalance: U = m G/Ω.")
    unbalance_angle: Angle = Field(0.0, description="Its direction, from the body's x axis.")
    couple_unbalance: Inertia = Field(0.0, description="Two opposite unbalances times their span.")
    couple_angle: Angle = Field(0.0, description="The direction of the one at positive z.")

    def static_unbalance(self, mass: float, speed: float | None) -> complex:
        size = self.unbalance or 0.0
        if self.balance_grade:
            if self.unbalance is not None:
                raise BadValueError(
                    "body.balance_grade", "cannot be given with unbalance. Keep one."
                )
            if speed is None:
                raise BadValueError("speed", "is missing, and a balance grade needs it. Add it.")
            size = mass * self.balance_grade * 1e-3 / speed
        return cmath.rect(size, self.unbalance_angle)


class UnbalancedTable(ResidualTable):
    @abstractmethod
    def build(self) -> Body:
        """Raises BadValueError for impossible geometry."""

    def assumptions(self) -> tuple[str, ...]:
        return ()


class BodyTable(UnbalancedTable):
    material: NamedMaterial = Field(description="A built-in name, or a table of values.")


class DiscTable(BodyTable):
    shape: Literal["disc"]
    diameter: Length = Field(description="Outer diameter.")
    thickness: Length = Field(description="Along the axis.")
    bore: Gap = Field(0.0, description="Diameter of a central hole.")

    def build(self) -> Disc:
        if self.bore >= self.diameter:
            raise BadValueError("body.bore", "leaves no metal. Make it less than the diameter.")
        return Disc(
            material=self.material.build(),
            diameter=self.diameter,
            thickness=self.thickness,
            bore=self.bore,
        )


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


_MOST_ELONGATED = 8


class PlateTable(BodyTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("major_axis", "diameter"),)

    shape: Literal["plate"]
    major_axis: Length | None = Field(None, description="Full length, in the plane of the tilt.")
    minor_axis: Length | None = Field(None, description="Full width.")
    diameter: Length | None = Field(None, description="For a circle, in place of the two axes.")
    thickness: Length
    tilt: Angle = Field(description="Between the spin axis and the major axis; 90 deg is a disc.")
    edge: Literal["clamped", "simple"] = Field(description="How the rim is held against bending.")
    rim: Literal["free", "held"] = Field("free", description="Whether it can move in its plane.")

    def build(self) -> Plate:
        major, minor = self.diameter or self.major_axis, self.diameter or self.minor_axis
        if major is None or minor is None:
            raise BadValueError("body.minor_axis", "is missing. Add it, or give a diameter.")
        if self.diameter and self.minor_axis:
            raise BadValueError("body.minor_axis", "cannot be given with diameter. Keep one.")
        if not 1 - 1e-9 <= major / minor <= _MOST_ELONGATED:
            raise BadValueError(
                "body.minor_axis",
                f"must be from 1/{_MOST_ELONGATED} of major_axis up to all of it.",
            )
        if self.thickness >= minor:
            raise BadValueError(
                "body.thickness", "makes a block, not a plate. Keep it below the width."
            )
        if not 0 <= self.tilt <= math.pi / 2 + 1e-12:
            raise BadValueError("body.tilt", "must be from 0 to 90 deg.")
        return Plate(
            material=self.material.build(),
            a=major / 2,
            b=minor / 2,
            thickness=self.thickness,
            tilt=self.tilt,
            clamped=self.edge == "clamped",
            held=self.rim == "held",
        )


class PrismTable(BodyTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("side", "altitude", "inradius"),)

    shape: Literal["prism"]
    side: Length | None = Field(None, description="Width of each face.")
    altitude: Length | None = Field(None, description="From a face to the opposite corner.")
    inradius: Length | None = Field(None, description="From the axis to a face.")
    length: Length = Field(description="Along the axis.")
    ends: Literal["pinned", "clamped"] = Field("pinned", description="How it is held in bending.")
    plane: Literal["strain", "stress"] = Field("strain", description="stress suits a short prism.")

    def build(self) -> Prism:
        inradius = self.inradius or (self.altitude or 0.0) / 3 or (self.side or 0.0) / math.sqrt(12)
        return Prism(
            material=self.material.build(),
            inradius=inradius,
            length=self.length,
            clamped=self.ends == "clamped",
            plane_strain=self.plane == "strain",
        )


def _already_included(value: Any) -> Any:
    return value


class WorkpieceTable(BodyTable):
    shape: Literal["workpiece"]
    mandrel: Annotated[
        MandrelFile, BeforeValidator(_already_included, json_schema_input_type=str | MandrelFile)
    ] = Field(description="A mandrel model with a [workpiece], by name or path.")
    diameter: Length = Field(description="Outer diameter. The bore is the mandrel's.")
    length: Length = Field(description="Along the axis.")
    eccentricity: Gap = Field(0.0, description="Of its centre of mass from the spin axis.")
    load: Annotated[float, quantity("force")] | None = Field(
        None, description="The axial clamping load. By default, the mandrel's actuator gives it."
    )
    cutting_torque: Torque | None = Field(None, description="In place of the mandrel's own.")

    def build(self) -> Workpiece:
        try:
            mandrel = self.mandrel.build()
        except BadValueError as problem:
            raise BadValueError(f"body.mandrel.{problem.key}", problem.problem) from None
        if not isinstance(mandrel, Mandrel) or mandrel.fit is None:
            raise BadValueError(
                "body.mandrel",
                "has no workpiece.clearance. Add it, or set body.mandrel.workpiece.clearance.",
            )
        bore = mandrel.diameter + 2 * mandrel.fit.clearance
        if self.diameter <= bore:
            raise BadValueError(
                "body.diameter", "leaves no metal. Make it larger than the mandrel."
            )
        load = self.load or mandrel.actuator_load
        if load is None:
            raise BadValueError("body.load", "is missing, and no actuator gives it. Add it.")
        if self.cutting_torque is not None:
            mandrel = replace(mandrel, fit=replace(mandrel.fit, cutting_torque=self.cutting_torque))
        return Workpiece(
            material=self.material.build(),
            diameter=self.diameter,
            thickness=self.length,
            bore=bore,
            mandrel=mandrel,
            load=load,
            offset=cmath.rect(self.eccentricity, self.unbalance_angle),
        )

    def static_unbalance(self, mass: float, speed: float | None) -> complex:
        ring = self.build()
        return super().static_unbalance(mass, speed) + ring.inertia().mass * ring.offset

    def assumptions(self) -> tuple[str, ...]:
        return self.mandrel.assumptions()


AnyBody = Annotated[
    DiscTable | PlateTable | PrismTable | WorkpieceTable | LumpedTable, Field(discriminator="shape")
]
