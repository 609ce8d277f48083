"""Each kind of seismograph, drawn from its own numbers.

The twin strips and their pen are to scale. The other files give constants and no geometry, and
the sizes of the parts that several kinds have are symbols.
"""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from twinstrip.files.models import LoadedModel, ModelFile
from twinstrip.outcomes.drawing import Dimension, Drawing, Label, Point, Shape
from twinstrip.outcomes.sketching import (
    centre_of_gravity,
    circle,
    dashpot,
    hatch,
    line,
    moving,
    rectangle,
    spring,
)
from twinstrip.seismographs.files.poles_zeros import PolesZerosFile
from twinstrip.seismographs.files.seismograph import LoadedInstrument, PendulumFile
from twinstrip.seismographs.files.twin_strip import LoadedTwinStrip, TwinStripFile
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show


def _sprung_mass(corner: Point, size: float, gain: float, flywheel: bool = False) -> list[Shape]:
    """A mass 3 sizes wide and 2 high, by its lower right corner, with a spring and a damper.

    It goes ``gain`` times as far as the run's mass.
    """
    x, y = corner
    wall, side = x - 6 * size, x - 3 * size
    coil = spring((wall, y + 1.5 * size), (side, y + 1.5 * size), size / 2)
    cylinder, piston = dashpot((wall, y + size / 2), (side, y + size / 2), size / 2)
    carried = [piston, rectangle(corner, (side, y + 2 * size), "body")]
    if flywheel:
        carried += [
            circle((x - 1.5 * size, y + size), 0.8 * size, "frame"),
            circle((x - 1.1 * size, y + 1.3 * size), 0.15 * size, "accent"),
        ]
    return [
        hatch((wall, y + 2.2 * size), (wall, y - 0.2 * size), 0.3 * size),
        cylinder,
        moving(coil, "mass_m", x=gain * (coil.x - wall) / (side - wall)),
        *(moving(shape, "mass_m", x=gain) for shape in carried),
    ]


def _stops(point: Point, travel: float, size: float) -> list[Shape]:
    x, y = point
    return [
        rectangle((x - size, y + side * travel), (x, y + side * (travel + size / 3)), "support")
        for side in (1, -1)
    ]


def _swinging(start: Point, end: Point, column: str, gain: float, light: bool = False) -> Shape:
    """A pointer or a ray, whose end goes up by ``gain`` for each unit of the column."""
    return moving(line([start, end], "accent" if light else "pen"), column, y=np.array([0, gain]))


_LENGTHS = "length width thickness spacing offset travel tail reduced_length light_path"
# By a key's last word. A key that is not here is a pure number, or a word.
_UNITS = dict.fromkeys(_LENGTHS.split(), "m") | {
    "mass": "kg",
    "counterweight": "kg",
    "period": "s",
    "frequency": "Hz",
    "stiffness": "N/m",
    "inertia": "kg·m²",
    "unbalance": "kg·m",
    "resistance": "Ω",
    "load": "Ω",
    "transfer_factor": "1/s",
}
_SWING_KEYS = "period frequency stiffness damping mu_squared"


def _stated(file: ModelFile, table: str, keys: str, unit: str = "") -> str:
    """A line "table.key = value" for each of these keys that has a value."""
    values = reduce(getattr, table.split("."), file)
    return "\n".join(
        f"{table}.{key} = {value if isinstance(value, str) else show(value, _UNITS.get(key, unit))}"
        for key in keys.split()
        if (value := getattr(values, key, None)) is not None
    )


_REMARK = "A schematic, not to scale: the file gives constants and no dimensions."
# A pointer goes _SWING for the full scale of its column. These are for show, and enter no result.
_SWING = 1.6
_FULL_SCALE = {"pen_m": 0.05, "voltage_v": 10.0, "counts": 2.0**23}
_MASS_GAIN = 0.6 / 0.02
_MOST_ROOTS = 8


def _schematic(shapes: list[Shape], labels: list[Label], more: str = "") -> Drawing:
    shown = tuple(label for label in labels if label.text)
    return Drawing(tuple(shapes), shown, to_scale=False, remark=f"{_REMARK} {more}".strip())


def _mass_label(model: LoadedInstrument) -> Label:
    return Label(_stated(model.file, "pendulum", f"mass {_SWING_KEYS} reduced_length"), (-3, 3.4))


def _paper(x: float, y: float) -> list[Shape]:
    sheet = rectangle((x - 0.6, y - 2), (x + 3, y + 2), "guide")
    return [sheet, line([(x, y), (x + 3, y)], "guide")]


def _coil(gain: float) -> list[Shape]:
    """On the mass, between a magnet's poles, with its leads ending at x = 5."""
    carried = [line([(0, 1), (3, 1)], "body"), spring((0.6, 1), (3, 1), 0.8, "accent")]
    return [
        rectangle((1, 1.6), (2.6, 2.1), "frame"),
        rectangle((1, 0.4), (2.6, -0.1), "frame"),
        line([(0.6, 1), (0.6, -0.6), (5, -0.6)], "accent"),
        line([(3, 1), (3.4, 1), (3.4, 2.6), (5, 2.6)], "accent"),
        *(moving(shape, "mass_m", x=gain) for shape in carried),
    ]


def _meter(centre: Point, column: str) -> list[Shape]:
    x, y = centre
    needle = _swinging((x - 0.6, y), (x + 0.7, y), column, 0.6 / _FULL_SCALE[column])
    return [circle(centre, 1, "guide"), needle, circle((x - 0.6, y), 0.1, "pen")]


def pendulum(model: LoadedModel[Instrument, PendulumFile]) -> Drawing:
    file = model.file
    gain = _SWING / (file.pen.travel or _FULL_SCALE["pen_m"])
    # A bell crank: the mass pushes its short arm, and the long one writes.
    pivot, point, ratio = (2.0, 0.0), (9.0, 0.0), 1 / 7
    crank = moving(
        line([(0, 1), (2, 1), pivot], "pen"), "pen_m", x=np.array([1, 1, 0]) * -gain * ratio
    )
    shapes = [
        *_sprung_mass((0, 0), 1, gain * ratio * file.pendulum.magnification, bool(file.flywheel)),
        *_paper(*point),
        *(_stops(point, _SWING, 0.6) if file.pen.travel else []),
        crank,
        _swinging(pivot, point, "pen_m", gain),
        circle(pivot, 0.18, "support"),
    ]
    labels = [
        _mass_label(model),
        Label(_stated(file, "pendulum", "magnification"), (4, -1.2), pivot),
        Label(_stated(file, "flywheel", "unbalance inertia"), (-3, -1.4), (-1.5, 0.4)),
        Label(_stated(file, "pen", "travel") or "paper", (10.2, 2.5)),
    ]
    return _schematic(shapes, labels)


def galvanometer(model: LoadedInstrument) -> Drawing:
    shapes = [
        *_sprung_mass((0, 0), 1, _MASS_GAIN),
        *_coil(_MASS_GAIN),
        line([(5, 2.6), (6, 2.6), (6, -0.6), (5, -0.6)], "accent"),
        circle((6, 1), 1, "guide"),
        *_paper(12, 1),
        _swinging((6, 1), (12, 1), "pen_m", _SWING / _FULL_SCALE["pen_m"], light=True),
        rectangle((5.85, 0.5), (6.05, 1.5), "pen"),
    ]
    keys = f"{_SWING_KEYS} coupling magnification transfer_factor light_path"
    labels = [
        _mass_label(model),
        Label("coil and magnet", (1.4, 3.2), (1.8, 2.1)),
        Label("mirror and ray", (9.2, 1.6)),
        Label("paper", (13.2, 3.5)),
        Label(_stated(model.file, "galvanometer", keys), (6, -2.4), (6.5, 0.15)),
    ]
    return _schematic(shapes, labels)


def geophone(model: LoadedInstrument) -> Drawing:
    file, load = model.file, _stated(model.file, "coil", "load")
    shapes = [
        *_sprung_mass((0, 0), 1, _MASS_GAIN),
        *_coil(_MASS_GAIN),
        line([(5, 2.6), (8.5, 2.6), (8.5, -0.6), (5, -0.6)], "accent"),
        *_meter((8.5, 1), "voltage_v"),
    ]
    if load:
        shapes += [line([(5.5, 2.6), (5.5, -0.6)], "accent")]
        shapes += [rectangle((5.2, 0.3), (5.8, 1.7), "frame")]
    labels = [
        _mass_label(model),
        Label(_stated(file, "coil", "constant resistance", "V·s/m"), (1.8, -1.5), (1.8, 0.6)),
        Label(load or "open circuit", (5.5, 3.1)),
        Label("voltage", (10.4, 1)),
    ]
    return _schematic(shapes, labels)


def poles_zeros(model: LoadedModel[Instrument, PolesZerosFile]) -> Drawing:
    file = model.file
    response, output = file.response, model.mechanics.output.name
    shapes = [
        line([(-7, 0), (-4, 0), (-4.3, 0.15), (-4, 0), (-4.3, -0.15)], "body"),
        line([(4, 0), (6, 0)], "body"),
        rectangle((-4, -3), (4, 3), "guide"),
        line([(-3.7, 0), (3.7, 0)], "guide"),
        line([(0, -2.8), (0, 2.8)], "guide"),
    ]
    roots = np.array([complex(*root) for root in (*response.poles, *response.zeros)])
    sizes = np.abs(roots)
    distances = np.log1p(sizes / sizes[sizes > 0].min())
    places = 2.6 * distances / distances.max() * np.exp(1j * np.angle(roots))
    cross = 0.14 * np.array([1 + 1j, -1 - 1j, 0, 1 - 1j, -1 + 1j])
    count = len(response.poles)
    shapes += [Shape((at + cross).real, (at + cross).imag, "accent") for at in places[:count]]
    shapes += [circle((at.real, at.imag), 0.16, "flexible", filled=False) for at in places[count:]]
    if output == "pen":
        pen = _swinging((6, 0), (9, 0), "pen_m", _SWING / _FULL_SCALE["pen_m"])
        shapes += [*_paper(9, 0), pen, circle((6, 0), 0.18, "support")]
    else:
        shapes += _meter((7, 0), "voltage_v" if output == "voltage" else "counts")
    gain = _stated(file, "response", "magnification constant")
    if response.sensitivity and (given := response.stated_gain()):
        unit = model.mechanics.output.gain_unit(given[2])
        gain = f"response.sensitivity = {show(given[0], unit)}"
    labels = [
        Label(f"ground\n{response.input or 'motion'}", (-5.9, 0.9)),
        Label(output, (7, 1.5)),
        Label(gain, (0, 3.6)),
        _roots_label("response.poles (×)", response.poles, -3.4),
        _roots_label("response.zeros (○)", response.zeros, 3.4),
    ]
    return _schematic(
        shapes, labels, "Each root is at its true angle, and its distance is logarithmic."
    )


def _roots_label(heading: str, roots: tuple[tuple[float, float], ...], x: float) -> Label:
    names = [f"{re + 0:.5g} ± {im:.5g}i" if im else f"{re + 0:.5g}" for re, im in roots if im >= 0]
    rows = [
        name if names.count(name) == 1 else f"{name} ({names.count(name)} times)"
        for name in dict.fromkeys(names)
    ]
    if len(rows) > _MOST_ROOTS:
        rows[_MOST_ROOTS - 1 :] = [f"and {len(rows) - _MOST_ROOTS + 1} more"]
    rows = [f"{heading}, rad/s", *(rows or ["none"])]
    return Label("\n".join(rows), (x, -3.4 - 0.16 * len(rows)))


def twin_strip(model: LoadedTwinStrip) -> Drawing:
    """The strips run along x from their clamps at 0. The mass holds the upper one, so that it turns
    the pen down as it moves to the right."""
    file, mechanics = model.file, model.mechanics
    strips, pen = mechanics.strips, mechanics.pen
    centre = strips.length + pen.offset
    left = min(0.0, centre, strips.length - (file.pen.bar.tail if file.pen.bar else 0.0))
    right = max(strips.length + pen.length, centre)
    # Symbols and gaps are in this size, so that they look alike whatever the model's own.
    size = max(right - left, 4 * strips.spacing, 3 * (file.pen.travel or 0.0)) / 22
    whole = _whole(file, mechanics, size)

    reach = max(strips.length, centre) - min(0.0, centre)
    zoom = _round_down(min(13 * size / reach, 3 * size / strips.spacing))
    top = min(float(shape.y.min()) for shape in whole.shapes) - 4.5 * size
    origin = -zoom * min(0.0, centre), top - zoom * strips.spacing / 2 - size
    detail = _detail(file, mechanics, size, zoom, origin)
    lower = "The lower view is enlarged: the scale bar is for the upper one. " if zoom > 1 else ""
    return Drawing(
        whole.shapes + detail.shapes,
        whole.labels + detail.labels,
        whole.dimensions + detail.dimensions,
        remark=f"{lower}The mass, its spring and damper, the clamps and the pen's outline are "
        "symbols, and not to scale.",
    )


def _round_down(zoom: float) -> float:
    decade = 10.0 ** math.floor(math.log10(zoom := max(zoom, 1.0)) + 1e-9)
    return max(step * decade for step in (1, 2, 3, 4, 5, 6, 8) if step * decade <= zoom * 1.001)


def _turning(shape: Shape, model: TwinStrip) -> Shape:
    """Fixed to the pen, which turns about its pivot as the trace says."""
    pivot, lower = model.strips.length / 2, -model.strips.spacing / 2
    return moving(shape, "pen_m", (lower - shape.y) / model.arm, (shape.x - pivot) / model.arm)


def _flexure(model: TwinStrip, size: float, pen_end: float) -> list[Shape]:
    """The strips, the block that joins their tips, the pen as far as ``pen_end``, and the marks."""
    strips, pen = model.strips, model.pen
    tips, half, edge = strips.length, strips.spacing / 2, strips.thickness / 2
    run = np.linspace(0, tips, 13)
    x = np.concatenate([run, run[::-1]])
    shapes = []
    for level in (half, -half):
        strip = Shape(x, level + np.repeat([edge, -edge], len(run)), "flexible", filled=True)
        # A moment at the tips bends each strip into a parabola.
        bent = -(level + half) / model.arm, x**2 / (2 * tips * model.arm)
        shapes.append(moving(strip, "pen_m", *bent))
    centre, thin = tips + pen.offset, min(size / 12, half / 3)
    carried = [
        line([(centre, 0), (tips, 0)], "guide"),
        line([(tips, thin), (pen_end, 0), (tips, -thin)], "pen", filled=True),
        rectangle((tips, -half - edge), (tips + size / 3, half + edge), "pen"),
        *centre_of_gravity((centre, 0), size / 4),
    ]
    pivot = circle((tips / 2, 0), size / 2.6, "support", filled=False)
    return [*shapes, *(_turning(shape, model) for shape in carried), pivot]


def _whole(file: TwinStripFile, model: TwinStrip, size: float) -> Drawing:
    strips, pen = model.strips, model.pen
    tips, point, half = strips.length, strips.length + pen.length, strips.spacing / 2
    floor = -half - 0.6 * size
    shapes = [
        *_sprung_mass((0, half / 2), size, 1.0, file.flywheel is not None),
        rectangle((-3 * size, floor), (0, -half / 2), "frame"),
        hatch((-3 * size, floor), (0, floor), 0.3 * size),
    ]
    above = half / 2 + 3.6 * size
    labels = [Label(_stated(file, "pendulum", f"mass {_SWING_KEYS}"), (-3 * size, above))]
    if file.flywheel:
        wheel = -0.8 * size, half / 2 + 1.4 * size
        labels.append(
            Label(_stated(file, "flywheel", "unbalance inertia"), (6 * size, above), wheel)
        )
    if (bar := file.pen.bar) and bar.tail:
        end = tips - bar.tail, 0.0
        tail = [line([end, (tips, 0)], "pen")]
        tail += [circle(end, size / 4, "pen")] if bar.counterweight else []
        shapes += [_turning(shape, model) for shape in tail]
        text = _stated(file, "pen.bar", "tail counterweight" if bar.counterweight else "tail")
        labels.append(Label(text, (-3 * size, floor - 1.6 * size), end))
    if pen.mirror:
        across = np.linspace(-1, 1, 21) * min(2 * size, pen.length / 2)
        away = np.sqrt(pen.length**2 - pen.curved_paper * across**2)
        ray = _swinging((tips, 0), (point, 0), "pen_m", 1.0, light=True)
        shapes += [Shape(tips + away, across, "frame"), ray]
        labels.append(Label("paper", (point + 1.2 * size, 0)))
    shapes += _flexure(model, size / 2, tips if pen.mirror else point)

    middle, level = (tips + point) / 2, -half - 0.8 * size
    own = _stated(file, "pen", "mass inertia") or f"pen.bar, of {show(pen.mass, 'kg')} in all"
    labels.append(Label(own, (max(middle, 5 * size), half + 1.1 * size)))
    text = _stated(file, "pen", "length") + (", from mirror to paper" if pen.mirror else "")
    sizes = [Dimension(text, (tips, level), (point, level), (middle, level - 0.6 * size))]
    shapes += [line([(x, 0), (x, level - size / 5)], "guide") for x in (tips, point)]
    if travel := file.pen.travel:
        shapes += _stops((point, 0), travel, size)
        x, text = point + size / 2, _stated(file, "pen", "travel").replace(" =", "\n=")
        sizes.append(Dimension(text, (x, 0), (x, travel), (x + 2.4 * size, travel / 2)))
    return Drawing(tuple(shapes), tuple(labels), tuple(sizes))


def _detail(
    file: TwinStripFile, model: TwinStrip, size: float, zoom: float, origin: Point
) -> Drawing:
    strips, pen, own = model.strips, model.pen, size / zoom
    tips, half = strips.length, strips.spacing / 2
    centre, stub = tips + pen.offset, tips + (0 if pen.mirror else min(2.5 * own, pen.length))
    clamp = half + 0.8 * own
    over, under = clamp + 0.2 * own, -clamp - 0.2 * own
    shapes = [
        moving(rectangle((-1.8 * own, half / 2), (0, clamp), "body"), "mass_m", x=1.0),
        rectangle((-1.8 * own, -half / 2), (0, -clamp), "frame"),
        line([(tips, over + own / 5), (tips, under - own / 5)], "guide"),
        line([(centre, 0), (centre, under - own / 5)], "guide"),
        *_flexure(model, own, stub),
    ]

    def at(x: float, y: float) -> Point:
        return origin[0] + zoom * x, origin[1] + zoom * y

    def dimension(text: str, start: Point, end: Point, place: Point) -> Dimension:
        return Dimension(text, at(*start), at(*end), at(*place))

    offset = _stated(file, "pen", "offset") or f"pen.bar gives an offset of {show(pen.offset, 'm')}"
    length, spacing = (_stated(file, "strips", key) for key in ("length", "spacing"))
    beside, beyond = min(centre, 0) - 2.3 * own, max(stub, centre) + 4.6 * own
    sizes = (
        dimension(length, (0, over), (tips, over), (tips / 2, over + 0.6 * own)),
        dimension(
            spacing.replace(" =", "\n="), (beside, -half), (beside, half), (beside - 2.4 * own, 0)
        ),
        dimension(
            f"{offset}\n{_whereabouts(model)}",
            (tips, under),
            (centre, under),
            ((tips + centre) / 2, under - own),
        ),
    )
    heading = "The strips" + (f", enlarged {zoom:g} times" if zoom > 1 else "")
    labels = (
        Label(heading, at(tips / 2, over + 1.7 * own)),
        Label("mass", at(-0.9 * own, clamp + 0.5 * own)),
        Label("frame", at(-0.9 * own, -clamp - 0.5 * own)),
        Label("pivot", at(tips / 2 - 1.4 * own, -half - 0.6 * own), at(tips / 2, 0)),
        Label(_stated(file, "strips", "thickness width"), at(beyond, 0)),
    )
    return Drawing(tuple(_enlarged(shape, zoom, origin) for shape in shapes), labels, sizes)


def _whereabouts(model: TwinStrip) -> str:
    if not (distance := model.pivot_distance):
        return "centre of gravity on the pivot"
    side = "beyond" if distance > 0 else "behind"
    return f"centre of gravity {show(abs(distance), 'm')} {side} the pivot"


def _enlarged(shape: Shape, zoom: float, origin: Point) -> Shape:
    moves = {column: (zoom * x, zoom * y) for column, (x, y) in shape.moves.items()}
    return replace(shape, x=origin[0] + zoom * shape.x, y=origin[1] + zoom * shape.y, moves=moves)
