"""The shapes that drawings are made of, and labels that cover no other label or its line."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from twinstrip.outcomes.drawing import Label, Point, Role, Shape


def line(points: Iterable[Point], role: Role, filled: bool = False) -> Shape:
    x, y = np.array(list(points), dtype=float).T
    return Shape(x, y, role, filled)


def rectangle(corner: Point, opposite: Point, role: Role) -> Shape:
    (left, low), (right, high) = corner, opposite
    return line([(left, low), (right, low), (right, high), (left, high)], role, filled=True)


def circle(centre: Point, radius: float, role: Role, filled: bool = True) -> Shape:
    turn = np.linspace(0, math.tau, 49)
    return Shape(centre[0] + radius * np.cos(turn), centre[1] + radius * np.sin(turn), role, filled)


def along(start: Point, end: Point, shares: ArrayLike, aside: ArrayLike, role: Role) -> Shape:
    """A line through points at these shares of the way, and these distances to its left."""
    way = complex(*end) - complex(*start)
    points = complex(*start) + way * (np.asarray(shares) + 1j * np.asarray(aside) / abs(way))
    return Shape(points.real, points.imag, role)


def spring(start: Point, end: Point, width: float, role: Role = "flexible") -> Shape:
    shares = [0, 0.15, *np.linspace(0.15, 0.85, 17)[1::2], 0.85, 1]
    return along(start, end, shares, np.array([0, 0, *[1, -1] * 4, 0, 0]) * width / 2, role)


def dashpot(start: Point, end: Point, width: float, role: Role = "support") -> tuple[Shape, Shape]:
    """The cylinder, which is fixed to the start, and the piston, which is fixed to the end."""
    cylinder = [0, 0.3, 0.3, 0.7, 0.3, 0.3, 0.7], np.array([0, 0, 1, 1, 1, -1, -1]) * width / 2
    piston = [1, 0.5, 0.5, 0.5], np.array([0, 0, 1, -1]) * width / 3
    return along(start, end, *cylinder, role), along(start, end, *piston, role)


def hatch(start: Point, end: Point, depth: float) -> Shape:
    """A fixed surface, hatched on the right of the way from start to end."""
    count = int(np.clip(round(math.dist(start, end) / abs(depth)), 2, 60))
    marks = np.linspace(0, 1, count + 1)
    shares = np.column_stack([marks[1:], marks[:-1], marks[1:]]).ravel()
    return along(start, end, [0, *shares], [0, *[0, -depth, 0] * count], "frame")


def centre_of_gravity(centre: Point, radius: float) -> tuple[Shape, Shape]:
    """A circle with two opposite quarters filled."""
    turn = np.linspace(0, math.pi / 2, 9)
    quarter = np.append(0, radius * np.exp(1j * turn))
    points = complex(*centre) + np.concatenate([quarter, -quarter])
    return circle(centre, radius, "guide"), Shape(points.real, points.imag, "accent", filled=True)


def moving(shape: Shape, column: str, x: ArrayLike = 0.0, y: ArrayLike = 0.0) -> Shape:
    """The shape, with its points going this far for one SI unit of a column of the trace."""
    move = np.full(len(shape.x), x, dtype=float), np.full(len(shape.x), y, dtype=float)
    return replace(shape, moves={**shape.moves, column: move})


# A letter's width and a line's height, as shares of the drawing's width.
LETTER, LINE = 0.0086, 0.0185
_BAND_LINES = 10
_Box = tuple[float, float, float, float]


class Callout(NamedTuple):
    """What to say of a point: the first of the ``texts`` that fits."""

    to: Point
    texts: tuple[str, ...]


def text_size(text: str, width: float) -> Point:
    lines = text.split("\n")
    return (max(map(len, lines)) + 2) * LETTER * width, (len(lines) + 0.4) * LINE * width


def in_band(
    callouts: Sequence[Callout], left: float, right: float, edge: float, side: int
) -> tuple[list[Label], int]:
    """Labels above (``side`` 1) or below (−1) an edge, and how many found no room.

    Earlier callouts have the first choice.
    """
    width = right - left
    labels: list[Label] = []
    boxes: list[_Box] = []
    leaders: list[tuple[Point, Point]] = []
    left_out = 0
    for number, (to, texts) in enumerate(callouts, 1):
        later = [callout.to[0] for callout in callouts[number:]]
        choices = (
            (one, *place) for one in texts for place in _places(one, to[0], later, left, width)
        )
        for text, at, box in choices:
            leader = (to[0], side * (to[1] - edge)), (min(max(to[0], box[0]), box[2]), box[1])
            if not (
                any(_overlap(box, other) or _crosses(leader, other) for other in boxes)
                or any(_crosses(other, box) for other in leaders)
            ):
                labels.append(Label(text, (at[0], edge + side * at[1]), to))
                boxes.append(box)
                leaders.append(leader)
                break
        else:
            left_out += 1
    return labels, left_out


def _places(
    text: str, x: float, later: list[float], left: float, width: float
) -> list[tuple[Point, _Box]]:
    """Where a text could go, nearest first, with heights from the band's edge.

    It keeps clear, if it can, of the ``later`` points that it would not cover from above its own.
    """
    wide, high = text_size(text, width)
    shifts = np.array([0, -0.25, 0.25, -0.55, 0.55, -0.9, 0.9, -1.3, 1.3, -1.8, 1.8]) * wide
    centres = [
        (middle, row * LINE * width + high / 2)
        for middle in set(np.clip(x + shifts, left + wide / 2, left + width - wide / 2).tolist())
        for row in np.arange(0, _BAND_LINES - text.count("\n"), 0.75).tolist()
    ]
    spared = [other for other in later if abs(other - x) > wide / 2]
    cost = {
        u: abs(u - x) + wide * any(abs(u - other) < wide / 2 for other in spared)
        for u in {u for u, _ in centres}
    }
    centres.sort(key=lambda at: (cost[at[0]] + 0.6 * at[1], at))
    return [((u, v), (u - wide / 2, v - high / 2, u + wide / 2, v + high / 2)) for u, v in centres]


def _overlap(one: _Box, other: _Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _crosses(line: tuple[Point, Point], box: _Box) -> bool:
    enters, leaves = 0.0, 1.0
    for start, end, low, high in zip(*line, box[:2], box[2:], strict=True):
        step = end - start or 1e-300
        near, far = sorted(((low - start) / step, (high - start) / step))
        enters, leaves = max(enters, near), min(leaves, far)
    return enters < leaves
