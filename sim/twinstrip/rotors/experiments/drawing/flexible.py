"""The drawing of a ``flexible-rotor``."""

import cmath
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline

from twinstrip.arrays import Array
from twinstrip.outcomes.drawing import Drawing
from twinstrip.outcomes.outlines import circle
from twinstrip.rotors.experiments.drawing.bodies import Outline, outline, stated
from twinstrip.rotors.experiments.drawing.sheet import Sheet
from twinstrip.rotors.files.flexible import FlexibleRotorFile, LoadedFlexibleRotor
from twinstrip.rotors.mechanics.bodies.disc import Disc as RoundBody
from twinstrip.rotors.mechanics.bodies.lumped import Lumped
from twinstrip.rotors.mechanics.flexible.model import Disc, FlexibleRotor
from twinstrip.units import show

# As shares of the length: a curve through places nearer than these would swing wildly.
_NEAREST_PROBES, _NEAREST_HELD = 0.02, 0.1


def drawing(model: LoadedFlexibleRotor) -> Drawing:
    file = model.file
    rotor = model.mechanics
    ends = np.cumsum([0.0, *(section.length for section in rotor.sections)])
    radii = np.array([section.diameter / 2 for section in rotor.sections])
    length = float(ends[-1])

    def surface(z: float) -> float:
        return float(radii[np.abs(z - np.clip(z, ends[:-1], ends[1:])) < 1e-4 * length].max())

    bodies = [_outline(disc, surface(disc.position)) for disc in rotor.discs]
    points = np.concatenate(
        [ends + 1j * radii.max()]
        + [body.side[0][0] + d.position for body, d in zip(bodies, rotor.discs, strict=True)]
    )
    reach = points.real.min(), points.real.max(), np.abs(points.imag).max()
    sheet = Sheet(*reach, up="y", bending=_bending(rotor, length))

    for index, (body, table) in enumerate(zip(bodies, file.discs, strict=True)):
        sheet.body(body, table.position, stated(f"discs.{index}", table))
    for section, (start, end) in zip(rotor.sections, pairwise(ends), strict=True):
        z = np.linspace(start, end, 2 + int(40 * section.length / length))
        for diameter, solid in ((section.diameter, True), (section.bore, False)):
            if diameter:
                around = np.concatenate([z + 0.5j * diameter, z[::-1] - 0.5j * diameter])
                sheet.carried(np.append(around, around[0]), "frame" if solid else "guide")
    sheet.bearings(rotor.bearings, surface)
    if not sheet.below:
        sheet.from_zero(f"length {show(length, 'm')}", complex(length, -radii[-1]))
    _unbalances(sheet, file, rotor)
    for name, position in file.probes.items():
        tip = complex(position, surface(position))
        sheet.fixed(tip + sheet.unit * np.array([0, 2j - 0.6, 2j + 0.6, 0]), "pen", filled=True)
        short = name if len(name) <= 24 else f"{name[:23]}…"
        sheet.name(tip + 2j * sheet.unit, f"probes.{short} = {show(position, 'm')}")
    sheet.centre_of_gravity(rotor.centre)
    busy = np.array([rotor.centre, *(d.position for d in rotor.discs), *file.probes.values()])
    for index, section_table in enumerate(file.sections):
        z = ends[index] + section_table.length * np.array([0.5, 0.2, 0.8])
        clearest = z[np.abs(z[:, None] - busy).min(axis=1).argmax()]
        text = stated(f"sections.{index}", section_table)
        sheet.name(complex(clearest, radii[index]), text, lines=4)
    if any(disc.body and not isinstance(disc.body, RoundBody) for disc in rotor.discs):
        sheet.remarks.append("From the side, a plate or a prism is drawn with its own x axis up.")
    rims = (body.end for body in bodies)
    rim = max(rims, key=lambda end: np.abs(end).max(), default=circle(0, 1))
    return sheet.finished(rim, "the shaft's left end")


def _outline(disc: Disc, shaft_radius: float) -> Outline:
    if disc.body or disc.polar_inertia:
        transverse = disc.transverse_inertia, disc.transverse_inertia
        lumped = Lumped(mass=disc.mass, polar=disc.polar_inertia, transverse=transverse)
        if (body := disc.body or lumped).extent[0] > shaft_radius or disc.body:
            return outline(body)
    ball = circle(0, 1.5 * shaft_radius)
    remark = "A mass whose inertia is too small to show is drawn as a ball, of no true size."
    return Outline(((ball, "body"),), ball, remark)


def _unbalances(sheet: Sheet, file: FlexibleRotorFile, rotor: FlexibleRotor) -> None:
    """The discs' own come first in the rotor, and the file's list after them."""
    own = len(rotor.unbalances) - len(file.unbalances)
    for index, part in enumerate(rotor.unbalances):
        key = f"unbalances.{index - own}" if index >= own else "unbalance of disc"
        sheet.unbalance(key, part.position, cmath.rect(part.amount, part.angle))
    for index, table in enumerate(file.discs):
        couple = cmath.rect(table.couple_unbalance, table.couple_angle)
        sheet.unbalance(f"discs.{index}.couple_unbalance", table.position, couple, "kg·m²")


def _bending(rotor: FlexibleRotor, length: float) -> Callable[[Array], dict[str, Array]]:
    """A spline through the probes. A run records no y at a bearing far from any, so it is held."""
    taken = {"orbit": -1, "x": -1, "y": -1}
    taken |= {f"bearing_{n}": node for n, node in enumerate(rotor.bearing_nodes, 1)}
    knots: dict[float, str] = {}
    for name, node in rotor.probes.items():
        if all(abs(rotor.nodes[node] - z) > _NEAREST_PROBES * length for z in knots):
            stem = name if taken.get(name, node) == node else f"probe_{name}"
            knots[float(rotor.nodes[node])] = f"{stem}_y_m"
    for bearing in rotor.bearings:
        if all(abs(bearing.position - z) > _NEAREST_HELD * length for z in knots):
            knots[bearing.position] = ""
    places = sorted(knots)
    if len(places) == 1:
        return lambda z: {knots[places[0]]: np.ones(len(z))}
    spline = CubicSpline(places, np.eye(len(places)), bc_type="natural")

    def rises(z: Array) -> dict[str, Array]:
        within = np.clip(z, places[0], places[-1])
        shares = spline(within) + spline(within, 1) * (z - within)[:, None]
        return {knots[at]: share for at, share in zip(places, shares.T, strict=True) if knots[at]}

    return rises
