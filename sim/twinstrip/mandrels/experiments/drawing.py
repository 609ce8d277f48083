"""The drawing of a ``mandrel``. Points are complex: along the axis, and j times the height."""

import math

import numpy as np

from twinstrip.arrays import ComplexArray
from twinstrip.mandrels.files.mandrel import FlatTable, LoadedMandrel, MandrelFile, SleeveTable
from twinstrip.mandrels.mechanics.model import Mandrel
from twinstrip.outcomes.drawing import Dimension, Drawing, Label, Role, Shape
from twinstrip.outcomes.outlines import box
from twinstrip.outcomes.sketching import LINE, Callout, in_band
from twinstrip.units import show


def drawing(model: LoadedMandrel) -> Drawing:
    file = model.file
    if file.flat:
        return _flat(file.flat)
    assert file.sleeve and isinstance(model.mechanics, Mandrel)
    return _mandrel(file, file.sleeve, model.mechanics)


def _area(points: ComplexArray, role: Role, way: ComplexArray | complex | None = None) -> Shape:
    """``way`` is how far it goes for one metre of expansion."""
    step = np.zeros(len(points), complex) + (0 if way is None else way)
    moves = {} if way is None else {"expansion_m": (step.real, step.imag)}
    return Shape(points.real, points.imag, role, True, moves)


def _named(point: complex, text: str) -> Callout:
    return Callout((point.real, point.imag), (text,))


def _lengths(
    key: str, sizes: dict[str, tuple[float, float]], top: float, row: float
) -> list[Dimension]:
    """Arrows along the axis, one under another."""
    arrows = []
    for index, (name, (start, end)) in enumerate(sizes.items(), 1):
        y, text = top - 2 * index * row, f"{key}.{name} = {show(end - start, 'm')}"
        arrows.append(Dimension(text, (start, y), (end, y), ((start + end) / 2, y + 0.7 * row)))
    return arrows


def _mandrel(file: MandrelFile, sleeve: SleeveTable, mandrel: Mandrel) -> Drawing:
    """A section along the axis, and beside it the sleeve from outside."""
    outer, inner, length = sleeve.diameter / 2, sleeve.bore / 2, sleeve.length
    slope = math.tan(mandrel.cone.half_angle)
    first, second = (end.width for end in sleeve.both_ends)
    beams = first + (length - first - second - sleeve.beam_length) / 2
    width = max(4.4 * length, 7 * outer)
    left, row = length / 2 - 0.32 * width, LINE * width
    # The sleeve rides up two parallel cones, one under each end.
    seat = min(first, second, 0.3 * inner / slope)
    high, core = inner - 0.3 * seat * slope, inner - 1.6 * seat * slope
    cone = np.array([-0.3, -0.3, 1.3]) * seat + 1j * np.array([core, inner, core])
    foot = np.array([1j * inner, 1j * high, seat + 1j * (high - seat * slope), seat + 1j * inner])
    stub = 0.3 * seat + 0.03 * width
    arbor = np.concatenate(
        [[-stub + 1j * core], cone, cone + length - seat, [length + stub + 1j * core]]
    )
    wall = np.concatenate(
        [foot, foot + length - seat, np.array([length, 0]) + 1j * outer, foot[:1]]
    )
    slide = complex(-1 / slope, 1)
    shapes = [
        _area(np.concatenate([arbor, arbor[::-1].conj(), arbor[:1]]), "frame"),
        _area(wall, "body", slide),
        _area(wall.conj(), "body", slide.conjugate()),
    ]
    middle, top = left + 0.84 * width, outer
    shapes += _outside(sleeve, middle - length / 2, beams)
    slots = (
        f"sleeve.slots = {sleeve.slots} from each end\nslot_width = {show(sleeve.slot_width, 'm')}"
    )
    angle = f"cone.half_angle = {math.degrees(mandrel.cone.half_angle):.4g} deg"
    above = [_named(complex(middle, outer), slots), _named(complex(-0.15 * seat, high), angle)]
    remark = (
        "Left, a section; right, the sleeve from outside. The file gives only the cone's angle: "
        "one cone under each end, and their size, are assumed."
    )
    if mandrel.fit and file.workpiece:
        bore = outer + mandrel.fit.clearance
        top, spare = bore + 0.3 * outer, (length - mandrel.contact_length) / 2
        ring = box(spare, length - spare, bore, top)
        shapes += [_area(ring, "pen"), _area(ring.conj(), "pen")]
        key, value = ("bore", 2 * bore) if file.workpiece.bore else ("clearance", bore - outer)
        above.append(_named(complex(length / 2, top), f"workpiece.{key} = {show(value, 'm')}"))
        remark += " So is the outside of the workpiece."
    dimensions = _lengths("sleeve", {"length": (0, length)}, -top, row)
    start = middle - length / 2 + beams
    dimensions += _lengths(
        "sleeve", {"beam_length": (start, start + sleeve.beam_length)}, -top, row
    )
    for name, radius, x in (
        ("bore", inner, -stub - row),
        ("diameter", outer, middle - length / 2 - row),
    ):
        text = f"sleeve.{name}\n= {show(2 * radius, 'm')}"
        dimensions.append(Dimension(text, (x, -radius), (x, radius), (x - 4 * row, 0.0)))
    labels, _ = in_band(above, left, left + width, top + row, 1)
    return Drawing(tuple(shapes), tuple(labels), tuple(dimensions), remark=remark)


def _outside(sleeve: SleeveTable, start: float, beams: float) -> list[Shape]:
    """Slots are cut from each end in turn. The beams begin ``beams`` from the left end."""
    outer, end = sleeve.diameter / 2, start + sleeve.length
    areas: list[tuple[ComplexArray, Role]] = [(box(start, end, -outer, outer), "body")]
    half = math.asin(min(sleeve.slot_width / sleeve.diameter, 1.0))
    for index in range(sleeve.slots):
        angle = math.pi * ((index + 0.5) / sleeve.slots - 0.5)
        cut = (start + beams, end) if index % 2 else (start, start + beams + sleeve.beam_length)
        low, high = outer * math.sin(angle - half), outer * math.sin(angle + half)
        areas.append((box(*cut, low, high), "guide"))
    return [_area(points, role, 1j * points.imag / outer) for points, role in areas]


def _flat(flat: FlatTable) -> Drawing:
    """Beams side by side, joined in a zigzag and pulled apart."""
    free = flat.beam_length
    end = (flat.length - free) / 2 if flat.length else 0.2 * free
    ends = flat.end_width or (end, end)
    pitch = flat.end_length or 0.35 * free
    half, last = 0.3 * pitch, (flat.beams - 1) * pitch
    shapes = []
    for index in range(flat.beams):
        x, sign = index * pitch, (-1) ** index
        beam = box(x - half, x + half, -free / 2, free / 2)
        shapes.append(_area(beam, "body", (index + 0.5 + sign * beam.imag / free) / flat.beams))
    for index in range(flat.beams + 1):
        x, sign = index * pitch, -((-1) ** index)
        span = max(x - pitch, 0) - half, min(x, last) + half
        joint = box(*span, sign * free / 2, sign * (free / 2 + ends[index % 2]))
        shapes.append(_area(joint, "frame", index / flat.beams))
    top = free / 2 + max(ends)
    width = max(1.7 * (last + 2 * half), 5 * top)
    row = LINE * width
    sizes = [("beam_length", -free / 2, free / 2, -half - row, -1)]
    if flat.length:
        low = -free / 2 - ends[0]
        sizes.append(("length", low, low + flat.length, last + half + row, 1))
    dimensions = tuple(
        Dimension(
            f"flat.{name}\n= {show(high - low, 'm')}", (x, low), (x, high), (x + 4 * side * row, 0)
        )
        for name, low, high, x, side in sizes
    )
    text = f"flat.beams = {flat.beams}"
    text += f"\nend_length = {show(flat.end_length, 'm')}" if flat.end_length else ""
    return Drawing(
        tuple(shapes),
        (Label(text, (last / 2, top + 2 * row)),),
        dimensions,
        to_scale=False,
        remark="The load pulls the outer beams apart. The file does not give the beams' width.",
    )
