"""Seismographs whose files give constants and no geometry."""

import numpy as np

from twinstrip.files.models import LoadedModel
from twinstrip.outcomes.drawing import Drawing, Label, Point, Shape
from twinstrip.outcomes.sketching import circle, line, moving, rectangle, spring
from twinstrip.seismographs.experiments.drawings.parts import (
    SWING,
    sprung_mass,
    stated,
    stops,
    swinging,
)
from twinstrip.seismographs.files.pendulum import PendulumFile
from twinstrip.seismographs.files.poles_zeros import PolesZerosFile
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.units import show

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
    return Label(stated(model.file, "pendulum", f"mass {SWING} reduced_length"), (-3, 3.4))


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
    needle = swinging((x - 0.6, y), (x + 0.7, y), column, 0.6 / _FULL_SCALE[column])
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
        *sprung_mass((0, 0), 1, gain * ratio * file.pendulum.magnification, bool(file.flywheel)),
        *_paper(*point),
        *(stops(point, _SWING, 0.6) if file.pen.travel else []),
        crank,
        swinging(pivot, point, "pen_m", gain),
        circle(pivot, 0.18, "support"),
    ]
    labels = [
        _mass_label(model),
        Label(stated(file, "pendulum", "magnification"), (4, -1.2), pivot),
        Label(stated(file, "flywheel", "unbalance inertia"), (-3, -1.4), (-1.5, 0.4)),
        Label(stated(file, "pen", "travel") or "paper", (10.2, 2.5)),
    ]
    return _schematic(shapes, labels)


def galvanometer(model: LoadedInstrument) -> Drawing:
    shapes = [
        *sprung_mass((0, 0), 1, _MASS_GAIN),
        *_coil(_MASS_GAIN),
        line([(5, 2.6), (6, 2.6), (6, -0.6), (5, -0.6)], "accent"),
        circle((6, 1), 1, "guide"),
        *_paper(12, 1),
        swinging((6, 1), (12, 1), "pen_m", _SWING / _FULL_SCALE["pen_m"], light=True),
        rectangle((5.85, 0.5), (6.05, 1.5), "pen"),
    ]
    keys = f"{SWING} coupling magnification transfer_factor light_path"
    labels = [
        _mass_label(model),
        Label("coil and magnet", (1.4, 3.2), (1.8, 2.1)),
        Label("mirror and ray", (9.2, 1.6)),
        Label("paper", (13.2, 3.5)),
        Label(stated(model.file, "galvanometer", keys), (6, -2.4), (6.5, 0.15)),
    ]
    return _schematic(shapes, labels)


def geophone(model: LoadedInstrument) -> Drawing:
    file, load = model.file, stated(model.file, "coil", "load")
    shapes = [
        *sprung_mass((0, 0), 1, _MASS_GAIN),
        *_coil(_MASS_GAIN),
        line([(5, 2.6), (8.5, 2.6), (8.5, -0.6), (5, -0.6)], "accent"),
        *_meter((8.5, 1), "voltage_v"),
    ]
    if load:
        shapes += [line([(5.5, 2.6), (5.5, -0.6)], "accent")]
        shapes += [rectangle((5.2, 0.3), (5.8, 1.7), "frame")]
    labels = [
        _mass_label(model),
        Label(stated(file, "coil", "constant resistance", "V·s/m"), (1.8, -1.5), (1.8, 0.6)),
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
        pen = swinging((6, 0), (9, 0), "pen_m", _SWING / _FULL_SCALE["pen_m"])
        shapes += [*_paper(9, 0), pen, circle((6, 0), 0.18, "support")]
    else:
        shapes += _meter((7, 0), "voltage_v" if output == "voltage" else "counts")
    gain = stated(file, "response", "magnification constant")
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
