"""Model kind ``flexible-rotor``."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field
from scipy.constants import g as standard_gravity

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document
from twinstrip.files.excitations.spin_up import SpinUp
from twinstrip.files.material import MaterialTable, NamedMaterial
from twinstrip.files.models import LoadedModel, ModelFile
from twinstrip.files.scenario import Scenario
from twinstrip.files.schema import Angle, Gap, Length, Position, Table, quantity
from twinstrip.files.schema import Unbalance as Amount
from twinstrip.files.shelf import Shelf
from twinstrip.rotors.files import flexible_discs
from twinstrip.rotors.files.flexible_bearings import FlexibleBearingTable
from twinstrip.rotors.files.flexible_discs import AnyDisc, LumpedDisc, PlacedBody
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.files.shared_keys import SpeedRange
from twinstrip.rotors.mechanics.flexible.mesh import SAME_PLACE, computable
from twinstrip.rotors.mechanics.flexible.model import (
    Disc,
    FlexibleRotor,
    Section,
    Unbalance,
)
from twinstrip.rotors.mechanics.flexible.parts import freedoms
from twinstrip.units import show

# A given mesh gets a note if it raises a frequency by more than this share.
_COARSE = 0.005


class SectionTable(Table):
    length: Length
    diameter: Length
    bore: Gap = Field(0.0, description="The inner diameter of a hollow section.")
    material: NamedMaterial | None = Field(None, description="By default the rotor's.")
    elements: Annotated[int, Field(strict=True, ge=1, le=1000)] | None = Field(
        None, description="How many equal elements. By default, enough to converge."
    )

    def build(self, key: str, material: MaterialTable | None) -> Section:
        if self.bore >= self.diameter:
            raise BadValueError(f"{key}.bore", "leaves no metal. Make it less than the diameter.")
        if not (material := self.material or material):
            raise BadValueError(
                f"{key}.material", "is missing. Add it, here or for the whole rotor."
            )
        return Section(self.length, self.diameter, material.build(), self.bore, self.elements)


class UnbalanceTable(Table):
    position: Position = Field(description="From the shaft's left end.")
    amount: Amount = Field(description="Mass times radius.")
    angle: Angle = Field(0.0, description="From x, in the sense of the spin.")


def _gravity(value: Any) -> Any:
    return f"{standard_gravity * value} m/s^2" if isinstance(value, bool) else value


_Pull = Annotated[float, quantity("acceleration", "0+")]


class FlexibleRotorFile(ModelFile):
    kind: Literal["flexible-rotor"]
    speed: SpeedRange = None
    material: NamedMaterial | None = Field(
        None, description="For each section and disc that names none."
    )
    gravity: Annotated[_Pull, BeforeValidator(_gravity, json_schema_input_type=bool | _Pull)] = (
        Field(0.0, description="Along −y, for a horizontal shaft: true, or a value.")
    )
    sections: tuple[SectionTable, ...] = Field(description="The shaft, from left to right.")
    discs: tuple[AnyDisc, ...] = ()
    bearings: tuple[FlexibleBearingTable, ...] = ()
    unbalances: tuple[UnbalanceTable, ...] = ()
    probes: dict[str, Position] = Field(
        {}, description="Where motion is reported, by name. By default the discs and bearings."
    )

    @classmethod
    def with_named_files(cls, document: Document, shelf: Shelf) -> Document:
        """With the mandrel of each workpiece that names one."""
        discs = document.data.get("discs")
        for index in range(len(discs) if isinstance(discs, list) else 0):
            document = shelf.including(document, f"discs.{index}.mandrel")
        return document

    def build(self) -> FlexibleRotor:
        sections = self._sections()
        length = sum(section.length for section in sections)
        self._check_places(length)
        bearings = tuple(b.build(f"bearings.{i}") for i, b in enumerate(self.bearings))
        discs, unbalances = self._discs(sections)
        unbalances += [Unbalance(u.position, u.amount, u.angle) for u in self.unbalances]
        rotor = FlexibleRotor(
            sections,
            bearings,
            tuple(discs),
            tuple(unbalances),
            self.probes,
            self.speed,
            self.gravity,
        )
        _check_support(rotor)
        if rotor.table_speeds[0] >= rotor.table_speeds[1]:
            raise BadValueError("bearings", "their tables share no range of speed. Extend one.")
        try:
            rotor.check_speeds(self.speed or ())
        except InputError as error:
            raise BadValueError("speed", str(error)) from None
        try:
            computable(rotor.supported)
        except InputError as error:
            raise BadValueError("sections", str(error)) from None
        return rotor

    def _sections(self) -> tuple[Section, ...]:
        if not self.sections:
            raise BadValueError("sections", "is empty. Give at least one length and diameter.")
        return tuple(s.build(f"sections.{i}", self.material) for i, s in enumerate(self.sections))

    def _check_places(self, length: float) -> None:
        places = {
            f"{name}.{index}.position": part.position
            for name in ("discs", "bearings", "unbalances")
            for index, part in enumerate(getattr(self, name))
        }
        for name, position in self.probes.items():
            if not name.replace("-", "").replace("_", "").isalnum():
                raise BadValueError(
                    "probes", f"{name!r} cannot name a signal. Use letters, digits, _ and - only."
                )
            places[f"probes.{name}"] = position
        for key, position in places.items():
            if not -SAME_PLACE <= position / length <= 1 + SAME_PLACE:
                raise BadValueError(
                    key,
                    f"{show(position, 'm')} is off the shaft, which runs from 0 to "
                    f"{show(length, 'm')}. Measure from its left end, or lengthen it.",
                )

    def _bodies(self, sections: tuple[Section, ...]) -> dict[int, PlacedBody]:
        return {
            index: flexible_discs.completed(table, f"discs.{index}", self.material, sections)
            for index, table in enumerate(self.discs)
            if not isinstance(table, LumpedDisc)
        }

    def _discs(self, sections: tuple[Section, ...]) -> tuple[list[Disc], list[Unbalance]]:
        bodies = self._bodies(sections)
        discs = [
            table.build(f"discs.{index}")
            if isinstance(table, LumpedDisc)
            else flexible_discs.mounted(bodies[index], f"discs.{index}", sections)
            for index, table in enumerate(self.discs)
        ]
        shaft = sum(s.material.density * s.area * s.length for s in sections)
        carried, unbalances = sum(disc.mass for disc in discs), []
        for index, given in enumerate(self.discs):
            table = bodies.get(index, given)
            # A grade is for the whole rotor, so each disc answers for its share of the shaft.
            mass = discs[index].mass * (1 + shaft / carried)
            unbalance, eccentricity = flexible_discs.own_unbalance(
                table, f"discs.{index}", mass, self.speed[1] if self.speed else None
            )
            discs[index] = replace(discs[index], eccentricity=eccentricity)
            if unbalance.amount or unbalance.couple:
                unbalances.append(unbalance)
        return discs, unbalances

    def assumptions(self) -> tuple[str, ...]:
        sections = self._sections()
        notes: list[str] = []
        for index, table in self._bodies(sections).items():
            whole = table.build().inertia().mass
            shared = whole - flexible_discs.mounted(table, f"discs.{index}", sections).mass
            notes += table.assumptions()
            if shared > 1e-9 * whole:
                notes.append(
                    f"The shaft is assumed to take the place of {show(shared, 'kg')} of disc "
                    f"{index + 1}, so that the space they share counts once. The disc's stress and "
                    "flatness ignore that hole."
                )
        notes += [
            f"Disc {number} gives no inertias, and is taken as a point mass."
            for number, disc in enumerate(self.discs, 1)
            if isinstance(disc, LumpedDisc) and disc.polar_inertia is None
        ]
        if any(s.elements for s in sections) and (error := self.build().mesh_error()) > _COARSE:
            notes.append(
                f"The mesh is coarse: natural frequencies come out up to {100 * error:.2g}% too "
                "high. Raise `elements`, or leave it out."
            )
        return tuple(notes)


def _check_support(rotor: FlexibleRotor) -> None:
    """A shaft may be free, but not in one plane or at some speeds only."""
    if rotor.held or freedoms(
        (s.position for s in rotor.stations if s.direct.max() > 0), rotor.length
    ):
        return
    xx = (station.position for station in rotor.stations if station.direct[:, 0].min() > 0)
    name = "xx" if freedoms(xx, rotor.length) else "yy"
    raise BadValueError(
        "bearings",
        "a rotor needs at least two, at different positions, whose stiffness "
        f"{name} is above zero at every speed. Add or move one.",
    )


LoadedFlexibleRotor = LoadedModel[FlexibleRotor, FlexibleRotorFile]
FlexibleRotorScenario = Scenario[LoadedFlexibleRotor, SpinUp, RotorLimits]
