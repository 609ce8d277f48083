"""The twin strips and their pen, to scale.

The strips run along x from their clamps at 0. The mass holds the upper one, so that it turns the
pen down as it moves to the right.
"""

import math
from dataclasses import replace

import numpy as np

from twinstrip.outcomes.drawing import Dimension, Drawing, Label, Point, Shape
from twinstrip.outcomes.sketching import centre_of_gravity, circle, hatch, line, moving, rectangle
from twinstrip.seismographs.experiments.drawings.parts import (
    SWING,
    sprung_mass,
    stated,
    stops,
    swinging,
)
from twinstrip.seismographs.files.twin_strip import LoadedTwinStrip, TwinStripFile
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show


def drawing(model: LoadedTwinStrip) -> Drawing:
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
        *sprung_mass((0, half / 2), size, 1.0, file.flywheel is not None),
        rectangle((-3 * size, floor), (0, -half / 2), "frame"),
        hatch((-3 * size, floor), (0, floor), 0.3 * size),
    ]
    above = half / 2 + 3.6 * size
    labels = [Label(stated(file, "pendulum", f"mass {SWING}"), (-3 * size, above))]
    if file.flywheel:
        wheel = -0.8 * size, half / 2 + 1.4 * size
        labels.append(
            Label(stated(file, "flywheel", "unbalance inertia"), (6 * size, above), wheel)
        )
    if (bar := file.pen.bar) and bar.tail:
        end = tips - bar.tail, 0.0
        tail = [line([end, (tips, 0)], "pen")]
        tail += [circle(end, size / 4, "pen")] if bar.counterweight else []
        shapes += [_turning(shape, model) for shape in tail]
        text = stated(file, "pen.bar", "tail counterweight" if bar.counterweight else "tail")
        labels.append(Label(text, (-3 * size, floor - 1.6 * size), end))
    if pen.mirror:
        across = np.linspace(-1, 1, 21) * min(2 * size, pen.length / 2)
        away = np.sqrt(pen.length**2 - pen.curved_paper * across**2)
        ray = swinging((tips, 0), (point, 0), "pen_m", 1.0, light=True)
        shapes += [Shape(tips + away, across, "frame"), ray]
        labels.append(Label("paper", (point + 1.2 * size, 0)))
    shapes += _flexure(model, size / 2, tips if pen.mirror else point)

    middle, level = (tips + point) / 2, -half - 0.8 * size
    own = stated(file, "pen", "mass inertia") or f"pen.bar, of {show(pen.mass, 'kg')} in all"
    labels.append(Label(own, (max(middle, 5 * size), half + 1.1 * size)))
    text = stated(file, "pen", "length") + (", from mirror to paper" if pen.mirror else "")
    sizes = [Dimension(text, (tips, level), (point, level), (middle, level - 0.6 * size))]
    shapes += [line([(x, 0), (x, level - size / 5)], "guide") for x in (tips, point)]
    if travel := file.pen.travel:
        shapes += stops((point, 0), travel, size)
        x, text = point + size / 2, stated(file, "pen", "travel").replace(" =", "\n=")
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

    offset = stated(file, "pen", "offset") or f"pen.bar gives an offset of {show(pen.offset, 'm')}"
    length, spacing = (stated(file, "strips", key) for key in ("length", "spacing"))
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
        Label(stated(file, "strips", "thickness width"), at(beyond, 0)),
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
