"""Model kind ``twin-strip``."""

import math
from typing import Annotated, ClassVar, Literal

from pydantic import Field, StrictBool

from twinstrip.errors import BadValueError
from twinstrip.files.material import NamedMaterial
from twinstrip.files.models import Derived, LoadedModel
from twinstrip.files.scenario import Excitation_co, Scenario
from twinstrip.files.schema import (
    Frequency,
    Gap,
    Inertia,
    Length,
    Mass,
    Position,
    Pressure,
    Table,
    quantity,
)
from twinstrip.parts.flexure import guided_stiffness, rectangle_inertia
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.files.seismograph import (
    Damping,
    RealPenTable,
    SeismographFile,
    SwingTable,
)
from twinstrip.seismographs.mechanics.bar import Bar
from twinstrip.seismographs.mechanics.elastic import ElasticTwinStrip
from twinstrip.seismographs.mechanics.twin_strip import Pen, Strips, TwinStrip, effective_mass
from twinstrip.units import show

_AddedMass = Annotated[float, quantity("mass", "0+")]


class PenBarTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("diameter", "thickness"),
        ("diameter", "width"),
    )

    material: NamedMaterial = Field(description="What the bar is made of.")
    diameter: Length | None = Field(None, description="Outside a round bar or tube.")
    thickness: Length | None = Field(None, description="A flat bar's, the way that it swings.")
    width: Length | None = Field(None, description="A flat bar's, across the swing.")
    wall: Length | None = Field(None, description="A tube's wall. Without it the bar is solid.")
    tail: Gap = Field(0.0, description="How far the bar reaches behind the strips' tips.")
    counterweight: _AddedMass = Field(0.0, description="A small weight at the end of the tail.")
    point_mass: _AddedMass = Field(0.0, description="A stylus or nib at the pen's point.")

    def build(self, length: float) -> Bar:
        if self.counterweight and not self.tail:
            raise BadValueError("pen.bar.counterweight", "needs a pen.bar.tail to sit on. Add one.")
        area, second_moment = self._solid_section(0.0)
        if self.wall:
            if 2 * self.wall > min(filter(None, (self.diameter, self.thickness, self.width))):
                raise BadValueError(
                    "pen.bar.wall",
                    "is over half the bar's size. Make it thinner, or remove it for a solid bar.",
                )
            bore = self._solid_section(self.wall)
            area, second_moment = area - bore[0], second_moment - bore[1]
            if min(area, second_moment) <= 0:
                raise BadValueError("pen.bar.wall", "is too thin to have a mass. Check its unit.")
        return Bar(
            length=length,
            area=area,
            second_moment=second_moment,
            density=self.material.density,
            youngs_modulus=self.material.youngs_modulus,
            tail=self.tail,
            point_mass=self.point_mass,
            counterweight=self.counterweight,
        )

    def _solid_section(self, inset: float) -> tuple[float, float]:
        """The area and second moment of what lies this far inside the surface."""
        if self.diameter:
            radius = self.diameter / 2 - inset
            return math.pi * radius**2, math.pi * radius**4 / 4
        if not (self.width and self.thickness):
            key = "pen.bar.thickness" if self.width else "pen.bar.width"
            raise BadValueError(key, "is missing, and a flat bar needs it. Add it.")
        width, thickness = self.width - 2 * inset, self.thickness - 2 * inset
        return width * thickness, rectangle_inertia(width, thickness)


class PenTable(RealPenTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("mass", "bar"),
        ("inertia", "bar"),
        ("offset", "bar"),
    )

    mass: Mass | None = Field(None, description="Mass m of the pen or mirror.")
    inertia: Inertia | None = Field(
        None, description="Moment of inertia I about its centre of gravity."
    )
    offset: Position | None = Field(
        None, description="Distance r of that centre beyond the strips' tips."
    )
    bar: PenBarTable | None = Field(None, description="A uniform bar, which gives those three.")
    length: Length = Field(description="From the tips to the pen's point, or mirror to paper.")
    recording: Literal["pen", "mirror"] = Field("pen", description="A mirror shows angle alone.")
    paper: Literal["flat", "curved"] = Field(
        "flat", description="A mirror's paper: flat, as along a drum, or curved about the mirror."
    )

    def build(self) -> Pen:
        mirror, curved = self.recording == "mirror", self.paper == "curved"
        if curved and not mirror:
            raise BadValueError(
                "pen.paper", "only a mirror's can be curved. Remove it, or set pen.recording."
            )
        if self.bar is None:
            # One of the three, set from outside, has displaced a file's bar.
            if self.mass is None or self.inertia is None or self.offset is None:
                raise BadValueError(
                    "pen",
                    "a bar gives its own mass, inertia and offset. Set all three in its place, or "
                    "change pen.bar.tail or pen.bar.counterweight.",
                )
            return Pen(self.mass, self.inertia, self.offset, self.length, mirror, curved)
        if mirror:
            raise BadValueError(
                "pen.bar",
                "a mirror's pen.length is a ray of light, and no bar. Give the mirror's pen.mass, "
                "pen.inertia and pen.offset instead.",
            )
        bar = self.bar.build(self.length)
        return Pen(
            bar.mass, bar.inertia, bar.offset, self.length, bending_frequency=bar.bending_frequency
        )


class SprungMassTable(SwingTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("period", "frequency", "stiffness"),)

    mass: Mass = Field(description="The seismic mass M.")
    stiffness: Annotated[float, quantity("stiffness", "any")] | None = Field(
        None, description="The main spring k alone. Negative for an inverted pendulum."
    )


class StripsTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("youngs_modulus", "material", "frequency"),)

    length: Length = Field(description="Free length l.")
    width: Length = Field(description="Width of each strip.")
    thickness: Length = Field(description="Thickness of each strip.")
    spacing: Length = Field(description="Distance D between the strips' mid-planes.")
    youngs_modulus: Pressure | None = Field(None, description="The strips' modulus E.")
    material: NamedMaterial | None = Field(None, description="In place of a modulus.")
    frequency: Frequency | None = Field(None, description="A measured f0, in place of a modulus.")
    damping: Damping = Field(0.0, description="The strips' share of critical damping.")
    strength: Pressure | None = Field(None, description="Yield stress, for the safe swing.")
    large_deflection: StrictBool = Field(False, description="Use the exact force and angle laws.")
    elastic: StrictBool = Field(False, description="Let the strips stretch and have mass.")
    density: Annotated[float, quantity("density")] | None = Field(
        None, description="For the strips' own mass. Without it, the material's, or else none."
    )

    def build(self, pen_mass: float) -> Strips:
        if self.spacing <= self.thickness:
            raise BadValueError(
                "strips.spacing", "the strips would overlap. Make it larger than their thickness."
            )
        if self.elastic and self.large_deflection:
            raise BadValueError(
                "strips.elastic",
                "cannot be used with strips.large_deflection, whose laws are those of strips that "
                "do not stretch. Remove one of the two.",
            )
        if self.frequency:
            shear_stiffness = pen_mass * (math.tau * self.frequency) ** 2
            rigidity = shear_stiffness / (2 * guided_stiffness(1.0, self.length))
        else:
            modulus = self.material.youngs_modulus if self.material else self.youngs_modulus
            rigidity = (modulus or 0.0) * rectangle_inertia(self.width, self.thickness)
        strength = self.strength or (self.material.strength if self.material else None)
        density = self.density or (self.material.density if self.material else 0.0)
        sizes = self.length, self.spacing, rigidity, self.width, self.thickness
        return Strips(*sizes, self.damping, strength, density)


class TwinStripFile(SeismographFile):
    kind: Literal["twin-strip"]
    pendulum: SprungMassTable
    strips: StripsTable
    pen: PenTable

    def build(self) -> TwinStrip:
        pen = self.pen.build()
        strips = self.strips.build(pen.mass)
        model = TwinStrip(
            frequency=self.pendulum.stated_frequency() or self._frequency_from_spring(strips, pen),
            mass=self.pendulum.mass,
            strips=strips,
            pen=pen,
            large_deflection=self.strips.large_deflection,
            **self.shared_parts(self.pendulum),
        )
        if model.mass_ratio < 1e-9:
            raise BadValueError(
                "pen.offset", "the pen outweighs the pendulum a billionfold. Check the units."
            )
        if self.strips.elastic:
            model = self._elastic(model)
        return self.with_real_pen(model, self.pen, None if pen.mirror else model.arm)

    def derived(self) -> tuple[Derived, ...]:
        mechanics = self.build()
        strips, parts = mechanics.strips, []
        if self.pendulum.stated_frequency():
            stated = "pendulum.period" if self.pendulum.period else "pendulum.frequency"
            spring = mechanics.main_spring
            parts.append(Derived("the main spring", stated, "pendulum.stiffness", spring, "N/m"))
        if self.strips.frequency:
            modulus = strips.rigidity / rectangle_inertia(strips.width, strips.thickness)
            stated, key = "strips.frequency", "strips.youngs_modulus"
            parts.append(Derived("the strips' modulus", stated, key, modulus, "Pa"))
        return tuple(parts)

    def _elastic(self, paper: TwinStrip) -> ElasticTwinStrip:
        model = ElasticTwinStrip.like(paper)
        if not model.is_stable:
            raise BadValueError(
                "strips.elastic",
                "strips that stretch cannot hold this inverted pendulum up. Stiffen the main "
                "spring, shorten the period, or widen strips.spacing.",
            )
        return model

    def _frequency_from_spring(self, strips: Strips, pen: Pen) -> float:
        stiffness = (self.pendulum.stiffness or 0.0) + strips.restoring_stiffness
        if stiffness <= 0:
            raise BadValueError(
                "pendulum.stiffness",
                "the pendulum is unstable and would fall over. Make it greater than "
                f"{show(-strips.restoring_stiffness, 'N/m')}, or stiffen the strips.",
            )
        return math.sqrt(stiffness / effective_mass(self.pendulum.mass, strips, pen)) / math.tau


LoadedTwinStrip = LoadedModel[TwinStrip, TwinStripFile]
TwinStripScenario = Scenario[LoadedTwinStrip, Excitation_co, SeismographLimits]
