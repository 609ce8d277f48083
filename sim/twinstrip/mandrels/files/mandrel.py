"""Model kind ``mandrel``, and the excitation kind ``clamp``."""

import math
from dataclasses import dataclass
from statistics import harmonic_mean
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from twinstrip.errors import BadValueError
from twinstrip.files.material import NamedMaterial
from twinstrip.files.models import LoadedModel, ModelFile
from twinstrip.files.scenario import Excitation
from twinstrip.files.schema import (
    Angle,
    Gap,
    Instant,
    Length,
    NonNegative,
    Positive,
    Pressure,
    Table,
    Torque,
    as_pair,
    from_zero,
    quantity,
)
from twinstrip.mandrels.mechanics.model import (
    Chain,
    Cone,
    Cylinder,
    Fit,
    Mandrel,
    Nut,
    beam_widths,
    trapezium_inertia,
)
from twinstrip.parts.flexure import rectangle_inertia
from twinstrip.units import show

# An end narrower than this share of the whole length is taken for a slip of the pen.
_LEAST_SHARE = 0.01
_ROUNDING = 1.01


@dataclass(frozen=True)
class End:
    """An end section's second moment, and its width along the beams."""

    inertia: float
    width: float


class EndsTable(Table):
    beam_length: Length = Field(description="Free length between the end sections.")
    end_length: Length | None = Field(None, description="An end section's length round the sleeve.")
    end_thickness: Length | None = Field(
        None, description="Radial, of a plain rectangular end. It gives an estimate of end_inertia."
    )
    end_width: Annotated[tuple[Length, Length], as_pair(Length)] | None = Field(
        None, description="Along the beams, or one for each end. By default, what the beams leave."
    )

    def ends(
        self, table: str, length: float, inertias: tuple[float, float] | None, thickest: float
    ) -> list[End]:
        """Both ends. ``thickest`` is more than any end of this part can measure radially."""
        room = length - self.beam_length
        if room < 2 * _LEAST_SHARE * length:
            raise BadValueError(
                f"{table}.beam_length",
                f"leaves no end sections in a length of {show(length, 'm')}. Shorten it by the "
                "widths of both ends.",
            )
        if self.end_width and sum(self.end_width) > room * _ROUNDING:
            raise BadValueError(
                f"{table}.end_width",
                f"the beams leave only {show(room, 'm')} for both ends. Narrow the ends, or "
                "shorten beam_length.",
            )
        if self.end_width and min(self.end_width) < _LEAST_SHARE * length:
            raise BadValueError(f"{table}.end_width", "leaves no end section. Widen it.")
        if inertias is None:
            assert self.end_thickness
            if self.end_thickness >= thickest:
                raise BadValueError(
                    f"{table}.end_thickness", f"cannot fit. Keep it below {show(thickest, 'm')}."
                )
            plain = self.end_width or (room / 2, room / 2)
            return [End(rectangle_inertia(self.end_thickness, width), width) for width in plain]
        least = [(12 * inertia / thickest) ** (1 / 3) for inertia in inertias]
        # Ends of one thickness share the room as the cube roots of their second moments.
        widths = self.end_width or [room * width / sum(least) for width in least]
        if any(width < needed for width, needed in zip(widths, least, strict=True)):
            raise BadValueError(
                f"{table}.{'end_width' if self.end_width else 'beam_length'}",
                f"leaves no end sections that could have this end_inertia: they get "
                f"{' and '.join(show(width, 'm') for width in widths)}, and need over "
                f"{' and '.join(show(width, 'm') for width in least)}. Give them more of the "
                "length, correct end_inertia, or give end_thickness in its place.",
            )
        return [End(*end) for end in zip(inertias, widths, strict=True)]


class NutTable(Table):
    lead: Length = Field(description="Advance in one turn.")
    pitch_radius: Length
    flank_angle: Angle = Field(math.pi / 6, description="Half the thread's; 30 deg by default.")
    thread_friction: NonNegative
    collar_friction: NonNegative
    collar_radius: Gap = Field(description="Mean radius of the face that the nut bears on.")
    torque: Torque | None = Field(None, description="If given, it sets the load.")

    def build(self) -> Nut:
        nut = Nut(**self.model_dump())
        if not 0 <= self.flank_angle < math.pi / 2 or nut.thread_angle >= math.pi / 2:
            raise BadValueError(
                "actuator.nut", "the thread would jam. Reduce its angles or friction."
            )
        return nut


class CylinderTable(Table):
    pressure: Pressure = Field(description="Of the air supply.")
    bore: Length | None = Field(None, description="If given, it sets the load.")

    def build(self) -> Cylinder:
        return Cylinder(pressure=self.pressure, bore=self.bore)


class ActuatorTable(Table):
    nut: NutTable | None = None
    cylinder: CylinderTable | None = None

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        if self.nut and self.nut.torque and self.cylinder and self.cylinder.bore:
            raise BadValueError("cylinder.bore", "sets the load, and so does nut.torque. Keep one.")
        return self


AreaMoment = Annotated[float, quantity("area moment")]
Count = Annotated[int, Field(strict=True, ge=1, le=1000)]


def _in_series(ends: list[End]) -> float:
    """Compliances add, so the thesis's arithmetic mean would be too stiff."""
    return harmonic_mean([end.inertia for end in ends])


class BeamsTable(EndsTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("youngs_modulus", "material"),)

    youngs_modulus: Pressure | None = None
    material: NamedMaterial | None = Field(None, description="In place of a modulus.")

    @property
    def modulus(self) -> float:
        return self.material.youngs_modulus if self.material else self.youngs_modulus or 0.0


class FlatTable(BeamsTable):
    beams: Count = Field(description="How many beams the flat model has.")
    beam_inertia: AreaMoment
    length: Length | None = Field(None, description="Its width, along the beams.")
    end_inertia: AreaMoment | None = Field(None, description="Without it, the ends are rigid.")

    def build(self) -> Chain:
        if self.end_inertia and self.end_thickness:
            raise BadValueError("flat.end_thickness", "stands in for end_inertia. Keep one.")
        needed = (self.length, self.end_length, self.end_inertia or self.end_thickness)
        if (any(needed) or self.end_width) and not all(needed):
            raise BadValueError(
                "flat",
                "give all of length, end_length and end_inertia or end_thickness, or none.",
            )
        end_inertia = math.inf
        if self.length:
            stated = (self.end_inertia, self.end_inertia) if self.end_inertia else None
            # A flat model is thinner than it is wide.
            end_inertia = _in_series(self.ends("flat", self.length, stated, self.length))
        return Chain(
            beams=self.beams,
            beam_length=self.beam_length,
            beam_inertia=self.beam_inertia,
            youngs_modulus=self.modulus,
            length=self.length or 0.0,
            end_length=self.end_length or 0.0,
            end_inertia=end_inertia,
        )


class SleeveTable(BeamsTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (
        *BeamsTable.one_of,
        ("end_inertia", "end_thickness"),
    )

    diameter: Length = Field(description="Outer diameter, unexpanded.")
    length: Length
    bore: Length = Field(description="Diameter under the beams.")
    slots: Count = Field(description="Cut from each end; there are twice as many beams.")
    slot_width: Length
    beam_inertia: AreaMoment | None = Field(None, description="By default, of the trapezium.")
    end_diameter: Length | None = Field(None, description="Gives end_length, if that is not given.")
    end_inertia: Annotated[tuple[AreaMoment, AreaMoment], as_pair(AreaMoment)] | None = Field(
        None, description="An end section's second moment, or one for each end."
    )
    contact_length: Length | None = Field(None, description="By default, the whole length.")
    strength: Pressure | None = Field(None, description="Yield stress of the beams.")
    hypothesis: Literal["second", "first"] = Field("second", description="first: rigid ends.")

    @property
    def widths(self) -> tuple[float, float]:
        return beam_widths(self.diameter, self.bore, 2 * self.slots, self.slot_width)

    @property
    def both_ends(self) -> list[End]:
        return self.ends("sleeve", self.length, self.end_inertia, self.diameter / 2)

    def _end_length(self) -> float:
        if self.end_diameter and not self.bore <= self.end_diameter <= self.diameter:
            raise BadValueError(
                "sleeve.end_diameter",
                f"lies outside the sleeve. Keep it between the bore of {show(self.bore, 'm')} and "
                f"the diameter of {show(self.diameter, 'm')}, or give end_length in its place.",
            )
        if self.end_length:
            if self.end_length > (pitch := math.pi * self.diameter / self.slots):
                raise BadValueError(
                    "sleeve.end_length",
                    f"the ends would overlap. Stay below {show(pitch, 'm')}.",
                )
            return self.end_length
        if self.end_diameter:
            return math.pi * self.end_diameter / (2 * self.slots)
        if self.end_thickness:
            return math.pi * (self.diameter - self.end_thickness) / (2 * self.slots)
        raise BadValueError("sleeve.end_length", "is missing. Add it, or end_diameter.")

    def build(self) -> Chain:
        if self.bore >= self.diameter:
            raise BadValueError("sleeve.bore", "is not below the diameter. Make it smaller.")
        if self.widths[1] <= 0:
            raise BadValueError(
                "sleeve.slot_width",
                f"{2 * self.slots} slots this wide leave no metal at the bore. Use fewer, or keep "
                f"them under {show(self.slot_width + self.widths[1], 'm')}.",
            )
        ends = self.both_ends
        if self.contact_length and self.contact_length > self.length * (1 + 1e-12):
            raise BadValueError(
                "sleeve.contact_length",
                f"is longer than the sleeve. Keep it within {show(self.length, 'm')}.",
            )
        depth = (self.diameter - self.bore) / 2
        return Chain(
            beams=2 * self.slots,
            beam_length=self.beam_length,
            beam_inertia=self.beam_inertia or trapezium_inertia(*self.widths, depth),
            youngs_modulus=self.modulus,
            length=self.length,
            end_length=self._end_length(),
            end_inertia=_in_series(ends) if self.hypothesis == "second" else math.inf,
        )


class ConeTable(Table):
    half_angle: Angle
    friction: NonNegative = Field(description="Knight's sleeves fit best with 0.05.")

    def build(self) -> Cone:
        cone = Cone(self.half_angle, self.friction)
        if self.half_angle <= 0:
            raise BadValueError("cone.half_angle", "must be above zero, or there is no wedge.")
        if self.half_angle + cone.friction_angle >= math.pi / 2 - 1e-9:
            raise BadValueError(
                "cone.half_angle",
                "the wedge cannot slide: with the friction angle it reaches 90 deg. Reduce either.",
            )
        return cone


class BoreTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("clearance", "bore"),)

    clearance: Gap | None = Field(None, description="Radial gap before clamping.")
    bore: Length | None = Field(None, description="In place of the clearance.")
    friction: Positive = Field(0.1, description="Between sleeve and bore. The default is assumed.")
    cutting_torque: Torque = Field(0.0, description="What the grip must hold.")

    def build(self, diameter: float) -> Fit:
        if self.bore and self.bore < diameter * (1 - 1e-12):
            raise BadValueError("workpiece.bore", "is too small to go over the sleeve. Enlarge it.")
        clearance = max(self.bore - diameter, 0.0) / 2 if self.bore else self.clearance or 0.0
        assumed = "friction" not in self.model_fields_set
        return Fit(clearance, self.friction, self.cutting_torque, assumed)


class MandrelFile(ModelFile):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("sleeve", "flat"),)

    kind: Literal["mandrel"]
    sleeve: SleeveTable | None = None
    flat: FlatTable | None = Field(None, description="A flat test model, pulled directly.")
    cone: ConeTable | None = None
    workpiece: BoreTable | None = None
    actuator: ActuatorTable = ActuatorTable()

    def build(self) -> Mandrel | Chain:
        if self.flat:
            if unused := {"cone", "workpiece", "actuator"} & self.model_fields_set:
                raise BadValueError(min(unused), "a flat model has none. Remove it.")
            return self.flat.build()
        assert self.sleeve
        if self.cone is None:
            raise BadValueError("cone", "is missing. Add it, with half_angle and friction.")
        sleeve, actuator = self.sleeve, self.actuator
        return Mandrel(
            chain=sleeve.build(),
            cone=self.cone.build(),
            diameter=sleeve.diameter,
            beam_width=sleeve.widths[0],
            end_section_modulus=min(2 * end.inertia / end.width for end in sleeve.both_ends),
            contact_length=sleeve.contact_length or sleeve.length,
            strength=sleeve.strength or (sleeve.material.strength if sleeve.material else None),
            fit=self.workpiece.build(sleeve.diameter) if self.workpiece else None,
            nut=actuator.nut.build() if actuator.nut else None,
            cylinder=actuator.cylinder.build() if actuator.cylinder else None,
        )

    def assumptions(self) -> tuple[str, ...]:
        notes = []
        if (part := self.sleeve or self.flat) and part.end_thickness:
            notes.append(
                "end_inertia is an estimate, from a plain rectangular end. So are the stiffness "
                "and all that follows from it: confirm them by test."
            )
        if self.workpiece and "friction" not in self.workpiece.model_fields_set:
            notes.append(f"workpiece.friction is assumed to be {self.workpiece.friction}.")
        return tuple(notes)


LoadedMandrel = LoadedModel[Mandrel | Chain, MandrelFile]


class Clamp(Excitation):
    kind: Literal["clamp"]
    load: Annotated[
        tuple[tuple[Instant, Annotated[float, quantity("force", "0+")]], ...], from_zero("time")
    ] = Field(description="Pairs of time and axial load, joined by straight lines.")
