"""Each shape of body from the side, with its x axis up, and from the end."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import ComplexArray
from twinstrip.files.schema import Table
from twinstrip.outcomes.drawing import Role
from twinstrip.outcomes.outlines import box, circle
from twinstrip.rotors.mechanics.bodies import Body
from twinstrip.rotors.mechanics.bodies.disc import Disc
from twinstrip.rotors.mechanics.bodies.lumped import Lumped
from twinstrip.rotors.mechanics.bodies.plate import Plate
from twinstrip.rotors.mechanics.bodies.prism import Prism
from twinstrip.rotors.mechanics.bodies.workpiece import Workpiece
from twinstrip.units import show

_LENGTHS = ["position", "diameter", "major_axis", "minor_axis", "side", "altitude", "inradius"]
_LENGTHS += ["bore", "thickness", "length", "radius", "eccentricity"]
_UNITS = dict.fromkeys(_LENGTHS, "m") | {"mass": "kg", "tilt": "deg", "angle": "deg"}


@dataclass(frozen=True, eq=False)
class Outline:
    """``side`` has areas as z + jx, the body's own first. ``end`` is x + jy."""

    side: tuple[tuple[ComplexArray, Role], ...]
    end: ComplexArray
    remark: str = ""

    @property
    def top(self) -> complex:
        """The middle of its highest edge."""
        points = self.side[0][0]
        return complex(np.unique(points[points.imag >= points.imag.max() * (1 - 1e-9)]).mean())


def stated(key: str, table: Table) -> str:
    """A table's key over the sizes that its file gives."""
    given = (name for name in _UNITS if name in table.model_fields_set)
    lines = [key]
    for name in given:
        if (value := getattr(table, name)) is not None:
            unit = _UNITS[name]
            lines.append(f"{name} = {degrees(value) if unit == 'deg' else show(value, unit)}")
    return "\n".join(lines)


def degrees(angle: float) -> str:
    return f"{math.degrees(angle):.4g} deg"


def outline(body: Body) -> Outline:
    radius, half = body.extent
    whole, round_end = box(-half, half, -radius, radius), circle(0, radius)
    if isinstance(body, Plate):
        flat = box(-body.a, body.a, -body.thickness / 2, body.thickness / 2)
        # Its x axis turns towards z as the tilt falls from a right angle.
        tilted, unit = flat * cmath.rect(1, body.tilt), circle(0, 1)
        end = tilted.imag.max() * unit.real + 1j * body.b * unit.imag
        return Outline(((tilted, "body"),), end)
    if isinstance(body, Prism):
        corners = np.array([cmath.rect(radius, turn * math.tau / 3) for turn in range(3)])
        return Outline(((box(-half, half, -body.inradius, radius), "body"),), corners)
    if isinstance(body, Workpiece):
        held, sleeve = body.mandrel.diameter / 2, body.mandrel.chain.length / 2
        bore = box(-half, half, -body.bore / 2, body.bore / 2)
        return Outline(
            ((whole, "body"), (bore, "guide"), (box(-sleeve, sleeve, -held, held), "pen")),
            round_end,
            "The mandrel's sleeve (orange) is drawn in the middle of its workpiece.",
        )
    if isinstance(body, Disc) and body.bore:
        bore = box(-half, half, -body.bore / 2, body.bore / 2)
        return Outline(((whole, "body"), (bore, "guide")), round_end)
    lumped = (
        "A lumped body is drawn as the solid cylinder of the same mass and inertias."
        if body.inertia().polar
        else "A point mass is drawn at no true size."
    )
    return Outline(((whole, "body"),), round_end, lumped if isinstance(body, Lumped) else "")
