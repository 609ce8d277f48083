"""One plane of the rotor at rest, on plain springs: what meshes and reduced bases start from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from twinstrip.arrays import Array
from twinstrip.rotors.mechanics.flexible.elements import Plane, Sparse
from twinstrip.rotors.mechanics.flexible.parts import Bearing, freedoms

# Up to this many coordinates, a dense solver is the quicker.
_SMALL = 100


@dataclass(frozen=True, eq=False)
class Supported:
    """The supports at a node are one spring, of the size of their mean direct stiffness.

    If those leave the shaft free, a weak bed of springs under its mass holds it. That raises each
    frequency a little, and changes no mode's shape.
    """

    plane: Plane
    bearings: tuple[Bearing, ...]

    @cached_property
    def _springs(self) -> Array:
        springs = np.zeros(2 * len(self.plane.nodes))
        for bearing in self.bearings:
            springs[2 * self.plane.node_at(bearing.position)] += bearing.direct.mean()
        return np.abs(springs)

    @cached_property
    def freedoms(self) -> int:
        """How many of the lowest modes are those of a rigid body that no spring resists."""
        return freedoms(self.plane.nodes[self._springs[::2] > 0], self.plane.nodes[-1])

    @cached_property
    def _bed(self) -> float:
        """A squared frequency well below that of the first bending mode."""
        rigidities = [s.material.youngs_modulus * s.second_moment for s in self.plane.sections]
        # A thin stub must not make the bed so weak that rounding loses it.
        weakest = max(min(rigidities), 1e-3 * max(rigidities))
        return float(weakest / (self.plane.nodes[-1] ** 3 * self._mass))

    @property
    def _mass(self) -> float:
        return float(self.plane.mass[::2, ::2].sum())

    @cached_property
    def slowest(self) -> float:
        """A free shaft's roots below this, in rad/s, are zero but for rounding."""
        stiffness = (self.plane.stiffness.diagonal() + self._springs)[::2].sum()
        return float(30 * np.sqrt(1e-16 * stiffness / self._mass))

    @cached_property
    def stiffness(self) -> Sparse:
        held = self.plane.stiffness + sparse.diags_array(self._springs)
        return held + self._bed * self.plane.mass if self.freedoms else held

    @cached_property
    def rounding(self) -> float:
        """At worst, the share of the bearings' stiffness that rounding loses beside the shaft's."""
        springs, shaft = self._springs[::2], self.plane.stiffness.diagonal()[::2]
        if self.freedoms:
            springs = springs + self._bed * self._mass / len(springs)
        lever = self.plane.nodes - springs @ self.plane.nodes / springs.sum()
        shares = shaft.sum() / springs.sum(), shaft @ lever**2 / (springs @ lever**2)
        return float(1e-16 * max(shares))

    @cached_property
    def _factors(self) -> Any:
        return splu(self.stiffness.tocsc())

    def deflection(self, loads: Array) -> Array:
        return self._factors.solve(loads)

    def flexibility(self, position: float) -> float:
        """The deflection at a place under a unit force there."""
        force = np.zeros(len(self._springs))
        force[2 * self.plane.node_at(position)] = 1
        return abs(float(force @ self.deflection(force)))

    def modes(self, count: int) -> tuple[Array, Array]:
        """The lowest natural frequencies, and their shapes as columns."""
        mass, size = self.plane.mass, 2 * len(self.plane.nodes)
        count = min(count, size)
        if size <= max(_SMALL, 3 * count):
            # Inverted, so that the lowest modes are the accurate ones.
            wanted = (size - count, size - 1)
            inverse, shapes = eigh(mass.toarray(), self.stiffness.toarray(), subset_by_index=wanted)
            return np.maximum(inverse[::-1], 1e-16 * inverse[-1]) ** -0.5, shapes[:, ::-1]
        solver = LinearOperator((size, size), self.deflection, dtype=float)
        start = np.random.default_rng(0).standard_normal(size)
        squares, shapes = eigsh(self.stiffness, count, mass, sigma=0, OPinv=solver, v0=start)
        order = np.argsort(squares)
        return np.sqrt(squares[order]), shapes[:, order]

    def count_below(self, frequency: float) -> int:
        count = 6
        while (found := int((self.modes(count)[0] < frequency).sum())) == count:
            count *= 2
        return found
