"""The slowest few modes that stand for the whole mesh over a run, and how well they do."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.rotors.mechanics.flexible import steady, whirl
from twinstrip.rotors.mechanics.flexible.model import Bearing, FlexibleRotor
from twinstrip.rotors.mechanics.flexible.reduced import Reduced
from twinstrip.rotors.mechanics.flexible.supported import Supported

# Assumed: the mismatch that is aimed at, and the most that will do.
AIM, LIMIT = 0.004, 0.02
# A stress is only nominal, so it is aimed at this much less closely.
_STRESS_EASE = 4
# No model this much faster than one that will do is tried: its steps would be as much shorter.
_DEARER = 4
_COUNTS = (2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 26, 32)
_SPEEDS = 12
# Both models get this share of critical damping, so that an undamped peak has a top.
_TRACE_OF_DAMPING = 2e-3
# An orbit below this share of the largest is compared as if it were that large.
_FAINT = 0.1


@dataclass(frozen=True, eq=False)
class Choice:
    """``mismatch`` is by what is compared, as a share. It is empty if nothing moves the rotor."""

    reduced: Reduced
    mismatch: dict[str, float]

    @property
    def worst(self) -> float:
        return max(self.mismatch.values(), default=0.0)

    @property
    def close(self) -> bool:
        eased = {"shaft stress": _STRESS_EASE * AIM}
        return all(share <= eased.get(name, AIM) for name, share in self.mismatch.items())


def choose(rotor: FlexibleRotor, start: float, low: float, top: float, duration: float) -> Choice:
    """For a run that starts at a speed, and keeps between ``low`` and ``top``."""
    family = _Family(rotor, start, low, top)
    whole = _Whole(family.member(family.fewest + 1, enriched=True), low, top, duration)
    best, dearest = None, np.inf
    for reduced in heapq.merge(family.ladder(False), family.ladder(True), key=_fastest):
        if _fastest(reduced) > dearest:
            break
        choice = Choice(reduced, whole.mismatch(reduced))
        if choice.close:
            return choice
        if best is None or choice.worst < best.worst:
            best = choice
        if choice.worst <= LIMIT:
            dearest = min(dearest, _DEARER * _fastest(reduced))
    assert best
    return best


def _fastest(reduced: Reduced) -> float:
    return float(reduced.frequencies.max())


class _Family:
    """Each plane's modes at rest, on the bearings' mean direct stiffness over the run.

    An enriched member also has the static shapes under each bearing's force and the unbalances.
    They stand for all the higher modes that a damper would otherwise need.
    """

    def __init__(self, rotor: FlexibleRotor, start: float, low: float, top: float) -> None:
        self._rotor, self._start = rotor, start
        stiffness = rotor.bearing_coefficients(np.linspace(low, top, 5))[0]
        direct = stiffness.diagonal(axis1=2, axis2=3).mean(axis=0)
        # The modes need springs that hold, so where a node's sum is negative its sign is turned.
        together = np.equal.outer(rotor.bearing_nodes, rotor.bearing_nodes)
        self._springs = direct * np.sign(together @ direct)
        places = [bearing.position for bearing in rotor.bearings]
        self._planes = [
            Supported(rotor.plane, tuple(map(Bearing, places, springs)))
            for springs in self._springs.T
        ]
        self._most = rotor.size // 2
        self._modes = self._solved(8)
        while self._modes[0][0][-1] < top and len(self._modes[0][0]) < self._most:
            self._modes = self._solved(2 * len(self._modes[0][0]))
        self.fewest = max(2, *(int((rates < top).sum()) for rates, _ in self._modes))
        loads = np.zeros((self._most, len(places)))
        loads[2 * np.array(rotor.bearing_nodes), np.arange(len(places))] = 1
        unbalance = rotor.unbalance_vector()[: self._most]
        loads = np.column_stack([loads, unbalance.real, unbalance.imag])
        self._statics = [plane.deflection(loads[:, loads.any(axis=0)]) for plane in self._planes]

    def _solved(self, count: int) -> list[tuple[Array, Array]]:
        found = [plane.modes(count) for plane in self._planes]
        return [(rates, self._unit(shapes)) for rates, shapes in found]

    def _unit(self, shapes: Array) -> Array:
        return shapes / np.sqrt((shapes * (self._rotor.plane.mass @ shapes)).sum(axis=0))

    def ladder(self, enriched: bool) -> Iterator[Reduced]:
        counts = {min(self.fewest + count - _COUNTS[0], self._most) for count in _COUNTS}
        return (self.member(count, enriched) for count in sorted(counts))

    def member(self, count: int, enriched: bool) -> Reduced:
        if len(self._modes[0][0]) < min(count, self._most):
            self._modes = self._solved(2 * count)
        planes = [(rates[:count], shapes[:, :count]) for rates, shapes in self._modes]
        if enriched:
            rests = [self._rest(v, s) for (_, v), s in zip(planes, self._statics, strict=True)]
            added = min(rest.shape[1] for rest in rests)
            for i, (supported, rest) in enumerate(zip(self._planes, rests, strict=True)):
                rest = rest[:, :added]
                squares, turn = np.linalg.eigh(rest.T @ (supported.stiffness @ rest))
                rates, shapes = planes[i]
                planes[i] = np.append(rates, np.sqrt(squares)), np.hstack([shapes, rest @ turn])
        rates, shapes = map(np.array, zip(*planes, strict=True))
        return Reduced(self._rotor, shapes, rates, self._springs, self._start)

    def _rest(self, modes: Array, statics: Array) -> Array:
        """What the modes leave of the static shapes, of unit mass, the most telling first."""
        mass, rest = self._rotor.plane.mass, self._unit(statics)
        for _ in range(2):
            rest = rest - modes @ (modes.T @ (mass @ rest))
        sizes, turn = np.linalg.eigh(rest.T @ (mass @ rest))
        kept = sizes > max(1e-8 * sizes[-1], 1e-16)
        return (rest @ (turn[:, kept] / np.sqrt(sizes[kept])))[:, ::-1]


class _Whole:
    """The whole mesh's steady whirl across the run and on each resonance, and its free whirl."""

    def __init__(self, scout: Reduced, low: float, top: float, duration: float) -> None:
        rotor = self._rotor = scout.rotor
        self._top, self._duration = top, duration
        peaks = scout.resonances((low + top) / 2)
        speeds = np.union1d(np.linspace(low, top, _SPEEDS), peaks[(peaks > low) & (peaks < top)])
        self._speeds = speeds[speeds > 0]
        q = steady.response(rotor, self._speeds, added_damping=_TRACE_OF_DAMPING)
        self._orbits, self._forces = self._sizes(q)
        self._stress = steady.bending_stress(rotor, self._speeds, q).max(axis=1)
        # Free whirl matters of itself only where cross-coupling can feed it.
        fed = any((b.table[0, :, 0, 1] != b.table[0, :, 1, 0]).any() for b in rotor.stations)
        roots = whirl.modes(rotor, top).roots if fed else np.empty(0, complex)
        self._lasting = roots[roots.real * duration > -1]

    def _sizes(self, q: ComplexArray) -> tuple[Array, Array]:
        x, y = self._rotor.displacements(q)
        nodes = list(self._rotor.probes.values())
        forces = steady.bearing_forces(self._rotor, self._speeds, q)
        return (
            steady.major_radius(x[:, nodes], y[:, nodes]),
            steady.major_radius(forces[..., 0], forces[..., 1]),
        )

    def mismatch(self, reduced: Reduced) -> dict[str, float]:
        if not self._stress.any():
            return {}
        modal = reduced.response(self._speeds, _TRACE_OF_DAMPING)
        orbits, forces = self._sizes(reduced.expanded(modal))
        x, y = reduced.stresses[..., :-1] @ modal.T.reshape(2, -1, len(modal))
        stress = steady.major_radius(x, y).max(axis=0)
        size = np.maximum(self._orbits.max(axis=1, keepdims=True), _FAINT * self._orbits.max())
        found = {
            "orbits": (np.abs(orbits - self._orbits) / size).max(),
            "bearing forces": np.abs(forces - self._forces).max() / self._forces.max(),
            "shaft stress": np.abs(stress - self._stress).max() / self._stress.max(),
        }
        if len(self._lasting):
            roots = reduced.roots(self._top)
            nearest = roots[np.abs(roots - self._lasting[:, None]).argmin(axis=1)]
            # Whirl that grows for longer than this ends the run.
            span = self._duration / np.maximum(self._lasting.real * self._duration / 10, 1)
            found["growth of whirl"] = (np.abs((nearest - self._lasting).real) * span).max()
        return {name: float(share) for name, share in found.items()}
