"""Model kind ``rotor``."""

import cmath
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field, StrictBool

from twinstrip.errors import BadValueError
from twinstrip.files.excitations.spin_up import SpinUp
from twinstrip.files.material import NamedMaterial
from twinstrip.files.models import LoadedModel, ModelFile
from twinstrip.files.scenario import Scenario
from twinstrip.files.schema import (
    Angle,
    Gap,
    Length,
    Mass,
    Position,
    Table,
    ordered,
    quantity,
)
from twinstrip.rotors.files.bodies import AnyBody
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.files.shared_keys import SpeedRange, StatedKind, check_stiffness
from twinstrip.rotors.mechanics.bodies import Body
from twinstrip.rotors.mechanics.bodies.lumped import Lumped
from twinstrip.rotors.mechanics.inertia import Inertia
from twinstrip.rotors.mechanics.rigid.model import Bearing, Rotor, Shaft
from twinstrip.units import show


class BearingTable(Table):
    position: Position = Field(description="Along the axis, from the body's centre.")
    kind: StatedKind = None
    stiffness: Annotated[float, quantity("stiffness", "any")] | None = Field(
        None, description="The same all round. Magnetic pull is negative, and a damper needs none."
    )
    damping: Annotated[float, quantity("damping", "0+")] = Field(0.0, description="Viscous.")

    def build(self, key: str) -> Bearing:
        check_stiffness(
            key, self.kind, self.stiffness is not None, "damping" in self.model_fields_set
        )
        return Bearing(self.position, self.stiffness or 0.0, self.damping, self.kind)


class ShaftTable(Table):
    diameter: Length
    length: Length
    position: Position = Field(0.0, description="Of its middle.")
    material: NamedMaterial = Field(description="A built-in name, or a table of values.")

    def inertia(self) -> Inertia:
        rod = Inertia.ring(self.material.density, self.diameter, 0.0, self.length)
        return rod.moved(z=self.position)

    def displaced(self, body: Body) -> Inertia:
        """The part of the body whose place the shaft takes."""
        half = self.length / 2
        return body.inertia_within(self.diameter / 2, self.position - half, self.position + half)

    def build(self, body: Body, weights: "tuple[WeightTable, ...]") -> Shaft:
        """A weight within the body's length is fixed to the body, and any other to the shaft."""
        carried = {0.0: body.inertia() - self.displaced(body)}
        for weight in weights:
            place = weight.position if abs(weight.position) > body.extent[1] * (1 + 1e-9) else 0.0
            part = weight.inertia()
            carried[place] = carried[place] + part if place in carried else part
        start, end = self.position - self.length / 2, self.position + self.length / 2
        return Shaft(start, end, self.diameter, self.material.build(), tuple(carried.items()))


class WeightTable(Table):
    mass: Mass
    radius: Gap = Field(description="From the spin axis.")
    position: Position = Field(description="Along the axis, from the body's centre.")
    angle: Angle = Field(0.0, description="From the body's x axis, in the sense of the spin.")

    def inertia(self) -> Inertia:
        point = Inertia.centred(self.mass, 0.0, 0.0, 0.0)
        return point.moved(x=self.radius, z=self.position).turned(self.angle)


class BalancingTable(Table):
    planes: Annotated[tuple[Position, Position], ordered] | None = Field(
        None, description="Where counterweights can go. By default, the body's two ends."
    )
    radius: Length | None = Field(None, description="By default, the body's outer radius.")


class RotorFile(ModelFile):
    includes: ClassVar[tuple[str, ...]] = ("body.mandrel",)

    kind: Literal["rotor"]
    speed: SpeedRange = None
    report_1961: StrictBool = Field(False, description="Also give the 1961 report's own figures.")
    body: AnyBody
    bearings: tuple[BearingTable, ...] = ()
    shaft: ShaftTable | None = None
    weights: tuple[WeightTable, ...] = ()
    balancing: BalancingTable = BalancingTable()

    def build(self) -> Rotor:
        body = self.body.build()
        if isinstance(body, Lumped) and not body.polar and not self.shaft:
            raise BadValueError(
                "body.polar_inertia",
                "is missing, and a point mass alone cannot spin. Give its inertias, or a [shaft].",
            )
        own = body.inertia()
        whole = sum((part.inertia() for part in (self.shaft, *self.weights) if part), own)
        if self.shaft:
            whole -= self.shaft.displaced(body)
        static = self.body.static_unbalance(whole.mass, self.speed[1] if self.speed else None)
        couple = cmath.rect(self.body.couple_unbalance, self.body.couple_angle)
        whole += Inertia.of_unbalance(static, couple)
        moments = whole.moments.copy()
        if isinstance(body, Lumped):
            # Its inertias may be those of a disc of no thickness, which no unbalance could fit.
            moments[2, 2] += own.mass * body.extent[1] ** 2 / 3 - own.moments[2, 2]
        if np.linalg.eigvalsh(moments)[0] <= 0:
            key = "body.couple_unbalance" if couple else "body.unbalance"
            raise BadValueError(key, "is more than this rotor's mass could cause. Check its unit.")
        rotor = Rotor(
            body=body,
            inertia=whole,
            bearings=tuple(b.build(f"bearings.{i}") for i, b in enumerate(self.bearings)),
            body_eccentricity=abs(static) / own.mass,
            speeds=self.speed,
            shaft=self.shaft.build(body, self.weights) if self.shaft else None,
        )
        if sum(station.direct.mean() > 0 for station in rotor.stations) < 2:
            raise BadValueError(
                "bearings",
                "a rigid rotor needs at least two, at different positions, whose stiffness is "
                'above zero. Add or move one, or use kind = "flexible-rotor" for a free shaft.',
            )
        return rotor

    def assumptions(self) -> tuple[str, ...]:
        shared = self.shaft.displaced(self.body.build()).mass if self.shaft else 0.0
        if shared < 1e-12:
            return self.body.assumptions()
        note = (
            f"The shaft is assumed to take the place of {show(shared, 'kg')} of the body, so that "
            "the space they share counts once. The body's stress and flatness ignore that hole."
        )
        return (*self.body.assumptions(), note)


LoadedRotor = LoadedModel[Rotor, RotorFile]
RotorScenario = Scenario[LoadedRotor, SpinUp, RotorLimits]
