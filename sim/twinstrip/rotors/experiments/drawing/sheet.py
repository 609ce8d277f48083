"""What the drawings of rigid and flexible rotors share. Points are z + j(height)."""

import cmath
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.outcomes import sketching
from twinstrip.outcomes.drawing import Dimension, Drawing, Label, Role, Shape
from twinstrip.outcomes.outlines import circle, points_of
from twinstrip.outcomes.sketching import LINE, Callout, in_band, text_size
from twinstrip.rotors.experiments.drawing.bodies import Outline, degrees
from twinstrip.rotors.mechanics.flexible.parts import Bearing
from twinstrip.units import show

# With more bearings than this, arrows for their positions would crowd out the rotor.
_MOST_ARROWS = 4
_HOLLOW = "A hollow support is no bearing."
_PLANE_TURNS = {"x": 1j, "y": 1 + 0j}


@dataclass
class Sheet:
    """A rotor from ``start`` to ``end`` within ``radius``, seen with the axis ``up`` upwards.

    ``bending`` gives, by column, how far the axis rises at some places for one metre of it.
    """

    start: float
    end: float
    radius: float
    up: str
    bending: Callable[[Array], Mapping[str, Array]]
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    above: list[Callout] = field(default_factory=list)
    below: list[Callout] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    unbalances: list[complex] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.width = max((self.end - self.start) / 0.72, 7.5 * self.radius)
        # Symbols are sized in hundredths of the width, whatever the rotor's own size.
        self.unit = self.width / 100
        self.left = (self.start + self.end) / 2 - 42 * self.unit
        self.floor = -self.radius - self.unit
        self.ceiling = max(self.radius, 5 * self.unit) + 2 * self.unit

    def fixed(self, points: ComplexArray, role: Role, filled: bool = False) -> None:
        self.shapes.append(Shape(points.real, points.imag, role, filled))

    def carried(
        self, points: ComplexArray, role: Role, filled: bool = True, at: float | None = None
    ) -> None:
        """It bends with the shaft, or moves as a whole with one place ``at`` on it."""
        still = np.zeros(len(points))
        rises = self.bending(points.real if at is None else still + at)
        moves = {column: (still, rise) for column, rise in rises.items()}
        self.shapes.append(Shape(points.real, points.imag, role, filled, moves))

    def body(self, outline: Outline, position: float, text: str) -> None:
        for points, role in outline.side:
            self.carried(points + position, role, at=position)
        self.name(outline.top + position, text, lines=2)
        self.remarks.append(outline.remark)

    def name(self, point: complex, text: str, lines: int = 1, below: bool = False) -> None:
        """Where the whole text finds no room, its first ``lines`` may."""
        texts = dict.fromkeys((text, "\n".join(text.split("\n")[:lines])))
        (self.below if below else self.above).append(
            Callout((point.real, point.imag), tuple(texts))
        )

    def bearings(self, supports: Sequence[Bearing], radius: Callable[[float], float]) -> None:
        """Each under a shaft of some ``radius`` there. One that carries nothing is hollow."""
        gaps = np.diff(np.unique([support.position for support in supports]))
        size = float(np.clip(0.4 * gaps.min(initial=np.inf), 0.6 * self.unit, 1.5 * self.unit))
        feet = [complex(s.position, -radius(s.position) - 2 * size) for s in supports]
        self.floor = min([self.floor, *(foot.imag - self.unit for foot in feet)])
        # The nearest comes first, so that no arrow crosses the line down to another.
        for index, foot in sorted(enumerate(feet), key=lambda item: abs(item[1].real)):
            carries = supports[index].may_carry and bool(supports[index].direct.max() > 0)
            self.fixed(foot + size * np.array([2j, -1, 1, 2j]), "support", filled=carries)
            if not carries and _HOLLOW not in self.remarks:
                self.remarks.append(_HOLLOW)
            value = f"position = {show(foot.real, 'm')}"
            if len(feet) <= _MOST_ARROWS:
                self.from_zero(f"bearings.{index}.{value}", foot)
            else:
                self.name(foot, f"bearings.{index}\nat {show(foot.real, 'm')}", below=True)

    def from_zero(self, text: str, point: complex) -> None:
        """An arrow along the axis from where positions count, on a new row below."""
        wide = text_size(text, self.width)[0]
        row = self.floor = self.floor - 1.9 * LINE * self.width
        self.fixed(np.array([point, complex(point.real, row)]), "guide")
        if abs(point.real) > wide:
            at = point.real / 2, row + 0.7 * LINE * self.width
        else:
            at = point.real + (wide if point.real >= 0 else -wide) / 2, row
        self.dimensions.append(Dimension(text, (0.0, row), (point.real, row), at))

    def unbalance(self, key: str, position: float, amount: complex, unit: str = "kg·m") -> None:
        """A pin, as the side shows it when the rotor has not yet turned."""
        if amount:
            direction = amount / abs(amount) * _PLANE_TURNS[self.up]
            head = complex(position, 4 * self.unit * direction.imag)
            self.carried(np.array([position, head]), "accent", filled=False, at=position)
            self.carried(circle(head, 0.55 * self.unit), "accent", at=position)
            angle = degrees(round(cmath.phase(amount), 12) % cmath.tau)
            self.name(head, f"{key}\n{show(abs(amount), unit)} at {angle}")
            self.unbalances.append(amount)

    def centre_of_gravity(self, position: float) -> None:
        for shape in sketching.centre_of_gravity((position, 0.0), 0.9 * self.unit):
            self.carried(points_of(shape), shape.role, at=position)
        place = show(round(position / self.width, 9) * self.width, "m")
        self.name(complex(position), f"centre of gravity\nat {place}")

    def _end_view(self, rim: ComplexArray) -> None:
        """The trace's x and y carry it round inside a fixed cross."""
        size, turn = 4 * self.unit, _PLANE_TURNS[self.up]
        centre = self.left + 92 * self.unit
        parts: list[tuple[ComplexArray, Role, bool]] = [
            (rim / np.abs(rim).max() * size, "body", True),
            (circle(0, 0.06 * size), "flexible", True),
        ]
        for amount in self.unbalances:
            head = 0.8 * size * amount / abs(amount)
            parts += [(np.array([0, head]), "accent", False)]
            parts += [(circle(head, 0.12 * size), "accent", True)]
        for points, role, filled in parts:
            points, ones = centre + turn * points, np.ones(len(points))
            ways = {"x_m": turn, "y_m": 1j * turn}
            moves = {column: (way.real * ones, way.imag * ones) for column, way in ways.items()}
            self.shapes.append(Shape(points.real, points.imag, role, filled, moves))
        for axis, way in (("x", turn), ("y", 1j * turn)):
            self.fixed(centre + 1.2 * size * np.array([-way, way]), "guide")
            tip = centre + 1.5 * size * way
            self.labels.append(Label(axis, (tip.real, tip.imag)))
        self.labels.append(Label("end view", (centre, -1.6 * size)))

    def finished(self, rim: ComplexArray, origin: str) -> Drawing:
        """With an end view of this outline, and as many of the names as fit."""
        self.fixed(np.array([self.start - 2 * self.unit, self.end + 2 * self.unit]) + 0j, "guide")
        self.fixed(np.array([0, 1j * self.floor]), "guide")
        self._end_view(rim)
        right = self.left + self.width
        over, lost = in_band(self.above, self.left, right, self.ceiling + self.unit, 1)
        edge = min(self.floor - 2 * self.unit, -8 * self.unit)
        under, more = in_band(self.below, self.left, right, edge, -1)
        remarks = [
            f"Positions count from {origin}, and {self.up} is up. Bearings (green), unbalances "
            "(red pins) and the end view, which spins anticlockwise, are not to scale.",
            *self.remarks,
            f"Labels left out for lack of room: {lost + more}." if lost + more else "",
        ]
        return Drawing(
            tuple(self.shapes),
            (*self.labels, *over, *under),
            tuple(self.dimensions),
            remark=" ".join(filter(None, dict.fromkeys(remarks))),
        )
