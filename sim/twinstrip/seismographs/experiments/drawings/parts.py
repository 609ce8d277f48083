"""The parts that several seismographs have, and a file's values as the lines of a label.

The parts' sizes are symbols, and no file gives them.
"""

from functools import reduce

import numpy as np

from twinstrip.files.models import ModelFile
from twinstrip.outcomes.drawing import Point, Shape
from twinstrip.outcomes.sketching import circle, dashpot, hatch, line, moving, rectangle, spring
from twinstrip.units import show


def sprung_mass(corner: Point, size: float, gain: float, flywheel: bool = False) -> list[Shape]:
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


def stops(point: Point, travel: float, size: float) -> list[Shape]:
    x, y = point
    return [
        rectangle((x - size, y + side * travel), (x, y + side * (travel + size / 3)), "support")
        for side in (1, -1)
    ]


def swinging(start: Point, end: Point, column: str, gain: float, light: bool = False) -> Shape:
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
SWING = "period frequency stiffness damping mu_squared"


def stated(file: ModelFile, table: str, keys: str, unit: str = "") -> str:
    """A line "table.key = value" for each of these keys that has a value."""
    values = reduce(getattr, table.split("."), file)
    return "\n".join(
        f"{table}.{key} = {value if isinstance(value, str) else show(value, _UNITS.get(key, unit))}"
        for key in keys.split()
        if (value := getattr(values, key, None)) is not None
    )
