"""Free whirl: modes, the Campbell diagram, critical speeds and the onset of instability."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq, linear_sum_assignment

from twinstrip.arrays import Array, ComplexArray, Mask
from twinstrip.rotors.mechanics.flexible.free_motion import FreeMotion, wanted, whirls
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor

_SEARCH_STEPS = 32
# Assumed: a nutation below this fraction of the first elastic frequency is no vibration.
_SLOW = 0.05


@dataclass(frozen=True, eq=False)
class Modes:
    """Motions Re[shape exp(root t)]. ``shapes`` have q along the last axis, and peak at 1.

    ``whirl_index`` is +1 for forward circles, −1 for backward ones, and 0 for straight lines.
    """

    roots: ComplexArray
    shapes: ComplexArray
    whirl_index: Array

    @property
    def frequencies(self) -> Array:
        """Damped, in rad/s."""
        return self.roots.imag

    @property
    def log_decrements(self) -> Array:
        """Negative where the motion grows, and huge where it does not swing."""
        rate = np.maximum(self.roots.imag, 1e-12 * np.abs(self.roots))
        return -2 * math.pi * self.roots.real / rate + 0.0

    @property
    def whirling(self) -> Mask:
        """False where a mode is too damped to whirl, which a diagram leaves out."""
        return whirls(self.roots)


@dataclass(frozen=True, eq=False)
class Crossing:
    """One mode at the speed where something befalls it."""

    speed: float
    root: complex
    shape: ComplexArray
    whirl_index: float

    @property
    def frequency(self) -> float:
        return self.root.imag

    @property
    def damping_ratio(self) -> float:
        return -self.root.real / abs(self.root) + 0.0

    @property
    def log_decrement(self) -> float:
        return -2 * math.pi * self.root.real / max(self.root.imag, 1e-12 * abs(self.root)) + 0.0

    @property
    def direction(self) -> str:
        return "forward" if self.whirl_index >= 0 else "backward"


def modes(rotor: FlexibleRotor, speed: float, count: int = 6) -> Modes:
    """The lowest modes that whirl, slowest first."""
    speeds = np.array([speed], float)
    motion = FreeMotion.converged(rotor, speeds, count, 0.0)
    roots, shapes = motion.solved(speeds)
    kept = wanted(roots, count, 0.0)
    return _modes(motion, roots[kept], shapes[kept])


def elastic_modes(rotor: FlexibleRotor, speed: float, count: int = 6) -> Modes:
    """The lowest ``modes``, less those in which a free shaft drifts or nods as a rigid body.

    A fast nutation stays among them, since it mixes with the bending.
    """
    free = rotor.supported.freedoms
    found = modes(rotor, speed, count + free)
    if not free:
        return found
    rates, shapes = rotor.supported.modes(free + 1)
    mass, rigid = rotor.plane.mass, shapes[:, :free]
    rigid = rigid / np.sqrt((rigid * (mass @ rigid)).sum(axis=0))
    planes = found.shapes.reshape(-1, rotor.size // 2)
    momenta = (mass @ planes.T).T
    excess = 2 * (np.abs(momenta @ rigid) ** 2).sum(axis=1) - (planes.conj() * momenta).real.sum(1)
    bends = excess.reshape(-1, 2).sum(axis=1) < 0
    kept = np.flatnonzero(bends | (found.frequencies > _SLOW * rates[-1]))[:count]
    return Modes(found.roots[kept], found.shapes[kept], found.whirl_index[kept])


def campbell(rotor: FlexibleRotor, speeds: Array, count: int = 6) -> Modes:
    """One row a speed, and one column a mode, followed by its shape.

    A mode has a column if it is anywhere among the lowest ``count``, or below the top speed.
    """
    motion = FreeMotion.converged(rotor, speeds, count, speeds.max())
    roots, shapes = motion.solved(speeds)
    kept = wanted(roots, count, speeds.max())
    marks = shapes.reshape(*roots.shape, -1)
    marks = marks / np.linalg.norm(marks, axis=2, keepdims=True)
    orders = [np.arange(roots.shape[1])]
    for row in range(1, len(speeds)):
        before, now = roots[row - 1, orders[-1], None], roots[row]
        alike = np.abs(marks[row - 1, orders[-1]].conj() @ marks[row].T) ** 2
        apart = np.abs(before - now) / (np.abs(before) + np.abs(now))
        orders.append(linear_sum_assignment(apart - alike)[1])
    rows, order = np.arange(len(speeds))[:, None], np.array(orders)
    order = order[:, kept[rows, order].any(axis=0)]
    return _modes(motion, roots[rows, order], shapes[rows, order])


def critical_speeds(rotor: FlexibleRotor, top: float) -> list[Crossing]:
    """Where a mode's damped frequency equals the speed, slowest first.

    The search runs from the lowest of ``rotor.table_speeds`` to ``top``.
    """
    motion, speeds = _search(rotor, top)

    def excess(rank: int, speed: float) -> float:
        return float(motion.roots(np.array([speed]))[0, rank].imag - speed)

    # The n-th lowest frequency is continuous in speed, however the modes cross.
    roots = motion.roots(speeds)
    above, whirling = roots.imag > speeds[:, None], whirls(roots)
    found = []
    for row, rank in np.argwhere(above[1:] != above[:-1]):
        if speeds[row] or whirling[row : row + 2, rank].any():
            speed = brentq(partial(excess, rank), speeds[row], speeds[row + 1], rtol=1e-10)
            found.append(_crossing(motion, speed, rank))
    found = [critical for critical in found if critical.speed and whirls(np.array(critical.root))]
    return sorted(found, key=lambda critical: critical.speed * (1 + 1e-8 * critical.whirl_index))


def onset(rotor: FlexibleRotor, top: float) -> Crossing | None:
    """The lowest speed up to ``top`` at which free motion grows, or None.

    It is the lowest of ``rotor.table_speeds`` if the rotor is unstable there already.
    """
    rotor.check_speeds([top])
    if passive(rotor):
        return None
    motion, speeds = _search(rotor, top)
    if not (bands := unstable_bands(speeds, motion.grows)):
        return None
    speed = bands[0][0]
    return _crossing(motion, speed, int(motion.roots(np.array([speed])).real.argmax()))


def unstable_bands(speeds: Array, grows: Callable[[Array], Mask]) -> list[tuple[float, float]]:
    """The ranges in which free motion ``grows``, sought between rising speeds."""
    growing = grows(speeds)
    changes = np.flatnonzero(np.diff(growing))
    low, high = speeds[changes], speeds[changes + 1]
    # Bisection, since an undamped mode's growth is zero all along the stable side.
    for _ in range(24 if changes.size else 0):
        middle = (low + high) / 2
        unchanged = grows(middle) == growing[changes]
        low, high = np.where(unchanged, middle, low), np.where(unchanged, high, middle)
    edges = np.concatenate([speeds[:1][growing[:1]], high, speeds[-1:][growing[-1:]]])
    return [(float(start), float(end)) for start, end in edges.reshape(-1, 2)]


def passive(rotor: FlexibleRotor) -> bool:
    """Whether the bearings are springs and dampers only, which can feed no motion."""
    tables = np.concatenate([station.table for station in rotor.stations], axis=1)
    mirrored = tables.swapaxes(2, 3)
    positive = (np.linalg.eigvalsh(tables + mirrored) >= 0).all()
    return bool(positive and (tables[0] == mirrored[0]).all())


def _search(rotor: FlexibleRotor, top: float) -> tuple[FreeMotion, Array]:
    """Speeds to look between, with every corner of the bearings' tables among them."""
    rotor.check_speeds([top])
    low = min(rotor.table_speeds[0], top)
    corners = [speed for b in rotor.bearings for speed in b.speeds if low < speed < top]
    speeds = np.union1d(np.linspace(low, top, _SEARCH_STEPS + 1), corners)
    return FreeMotion.converged(rotor, speeds, 6, top), speeds


def _modes(motion: FreeMotion, roots: ComplexArray, shapes: ComplexArray) -> Modes:
    q = motion.expanded(shapes)
    x, y = motion.rotor.displacements(q)
    forward, backward = ((np.abs(x + sense * y) ** 2).sum(axis=-1) for sense in (1j, -1j))
    return Modes(roots, q, (forward - backward) / np.maximum(forward + backward, 1e-300))


def _crossing(motion: FreeMotion, speed: float, rank: int) -> Crossing:
    roots, shapes = motion.solved(np.array([speed]))
    mode = _modes(motion, roots[:, rank], shapes[:, rank])
    return Crossing(
        float(speed), complex(mode.roots[0]), mode.shapes[0], float(mode.whirl_index[0])
    )
