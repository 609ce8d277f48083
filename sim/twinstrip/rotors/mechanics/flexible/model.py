"""The assembled rotor: M q̈ + (C + ΩG) q̇ + K q = f, in fixed axes.

z runs along the shaft, y is up, and spin turns x towards y. q lists the x plane and then the
y plane, and in each the displacement and the slope of one node after another.
"""

import cmath
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from twinstrip.arrays import Array, ComplexArray
from twinstrip.dynamics.second_order import SecondOrder
from twinstrip.errors import InputError
from twinstrip.rotors.mechanics.flexible.elements import Plane, Sparse
from twinstrip.rotors.mechanics.flexible.mesh import SAME_PLACE, chosen_mesh, frequency_error
from twinstrip.rotors.mechanics.flexible.parts import (
    Bearing,
    Disc,
    Section,
    Unbalance,
    freedoms,
    merged,
)
from twinstrip.rotors.mechanics.flexible.supported import Supported

__all__ = ["Bearing", "Disc", "FlexibleRotor", "Section", "Unbalance"]

# What ``pull`` gives where nothing at all resists.
UNRESISTED = 1e6


@dataclass(frozen=True, eq=False)
class FlexibleRotor:
    """``speeds`` is the operating range. ``gravity`` acts along −y, and is zero if left out.

    ``probe_positions`` are by name. Without any, the probes are the discs and the bearings.
    """

    sections: tuple[Section, ...]
    bearings: tuple[Bearing, ...]
    discs: tuple[Disc, ...] = ()
    unbalances: tuple[Unbalance, ...] = ()
    probe_positions: Mapping[str, float] = field(default_factory=dict)
    speeds: tuple[float, float] | None = None
    gravity: float = 0.0

    @cached_property
    def plane(self) -> Plane:
        """The mesh, and the matrices that both planes share."""
        parts: list[Disc | Bearing | Unbalance] = [*self.discs, *self.bearings, *self.unbalances]
        places = [part.position for part in parts]
        places += self.probe_positions.values()
        reach = 2 * self.speeds[1] if self.speeds else 0.0
        return chosen_mesh(self.sections, self.discs, self.bearings, places, reach)

    @cached_property
    def supported(self) -> Supported:
        return Supported(self.plane, self.bearings)

    def mesh_error(self, top: float | None = None) -> float:
        """The share by which the mesh raises the first natural frequency, or any that a speed up
        to ``top`` comes near. By default that is the top operating speed."""
        if top is None:
            top = self.speeds[1] if self.speeds else 0.0
        return frequency_error(self.supported, 2 * top)

    @property
    def nodes(self) -> Array:
        """Their positions."""
        return self.plane.nodes

    @property
    def size(self) -> int:
        """The length of q."""
        return 4 * len(self.nodes)

    def node_at(self, position: float) -> int:
        return self.plane.node_at(position)

    def coordinates(self, node: int) -> list[int]:
        """Where a node's x and y are in q. Each one's slope comes next."""
        return [2 * node, self.size // 2 + 2 * node]

    def displacements(self, q: Any) -> tuple[Any, Any]:
        """x and y at every node, where q runs along the last axis."""
        return q[..., : self.size // 2 : 2], q[..., self.size // 2 :: 2]

    @cached_property
    def probes(self) -> dict[str, int]:
        """Each probe's node."""
        positions = self.probe_positions or {
            **{f"disc_{n}": disc.position for n, disc in enumerate(self.discs, 1)},
            **{f"bearing_{n}": bearing.position for n, bearing in enumerate(self.bearings, 1)},
        }
        positions = positions or {"left_end": 0.0, "right_end": self.length}
        return {name: self.node_at(position) for name, position in positions.items()}

    @cached_property
    def bearing_nodes(self) -> list[int]:
        return [self.node_at(bearing.position) for bearing in self.bearings]

    @property
    def length(self) -> float:
        return sum(section.length for section in self.sections)

    @cached_property
    def stations(self) -> tuple[Bearing, ...]:
        """The supports as the shaft feels them, with all at one place as one."""
        return merged(self.bearings, SAME_PLACE * self.length)

    @cached_property
    def held(self) -> bool:
        """Whether springs hold it at two places or more, in both planes and at every speed."""
        return not any(
            freedoms(
                (s.position for s in self.stations if s.direct[:, axis].min() > 0), self.length
            )
            for axis in range(2)
        )

    @cached_property
    def carrying(self) -> Array:
        """1 for each support that takes weight. Seals and dampers do only if the rest cannot."""
        alone = replace(self, bearings=tuple(b for b in self.bearings if b.may_carry)).held
        return np.array([bearing.may_carry or not alone for bearing in self.bearings], float)

    def pull(self, speed: float) -> float:
        """Negative stiffness, as a fraction of that which would pull the rotor over."""
        return max(self._pull(speed, counted) for counted in (1.0, self.carrying))

    def _pull(self, speed: float, counted: Array | float) -> float:
        springs = self.bearing_matrices(speed, counted)[0]
        negative = np.maximum(-springs.diagonal(), 0)
        if not (at := np.flatnonzero(negative)).size:
            return 0.0
        if not self.held:
            return UNRESISTED
        resisting = self.shaft_stiffness + springs + sparse.diags_array(negative)
        forces = np.zeros((self.size, len(at)))
        forces[at, np.arange(len(at))] = negative[at]
        return float(np.linalg.eigvals(splu(resisting.tocsc()).solve(forces)[at]).real.max())

    @cached_property
    def _weights(self) -> Array:
        """The mass that each coordinate of a plane carries, when all nodes move alike."""
        return self.plane.mass @ np.tile([1.0, 0.0], len(self.nodes))

    @property
    def mass(self) -> float:
        return float(self._weights[::2].sum())

    @property
    def centre(self) -> float:
        """Where the centre of mass lies along the shaft."""
        return float(self._weights[::2] @ self.nodes + self._weights[1::2].sum()) / self.mass

    @property
    def polar_inertia(self) -> float:
        shaft = sum(2 * s.material.density * s.second_moment * s.length for s in self.sections)
        return shaft + sum(disc.polar_inertia for disc in self.discs)

    @property
    def symmetric(self) -> bool:
        """Whether each disc's inertia is the same all round. If not, the model is approximate."""
        return not any(disc.asymmetry for disc in self.discs)

    @cached_property
    def isotropic(self) -> bool:
        """Whether all bearings act alike in every direction, so that orbits are circles."""
        return all(station.isotropic for station in self.stations)

    @cached_property
    def mass_matrix(self) -> Sparse:
        return sparse.block_diag([self.plane.mass] * 2, format="csr")

    @cached_property
    def gyroscopic_matrix(self) -> Sparse:
        polar = self.plane.polar
        return sparse.block_array([[None, polar], [-polar, None]], format="csr")

    @cached_property
    def shaft_stiffness(self) -> Sparse:
        return sparse.block_diag([self.plane.stiffness] * 2, format="csr")

    @property
    def table_speeds(self) -> tuple[float, float]:
        """The speeds between which all bearings' tables hold: 0 and infinity if there are none."""
        tables = [bearing.speeds for bearing in self.bearings if bearing.speeds]
        lowest = max((speeds[0] for speeds in tables), default=0.0)
        return lowest, min((speeds[-1] for speeds in tables), default=math.inf)

    def check_speeds(self, speeds: Array | Iterable[float]) -> None:
        """Raises InputError for a speed outside a bearing's table."""
        speeds = np.fromiter(speeds, float)
        for number, bearing in enumerate(self.bearings, 1):
            if not bearing.speeds:
                continue
            low, high = bearing.speeds[0], bearing.speeds[-1]
            outside = speeds[(speeds < low * (1 - 1e-9)) | (speeds > high * (1 + 1e-9))]
            if outside.size:
                worst = outside.max() if outside.max() > high else outside.min()
                raise InputError(
                    f"{_rpm(worst)} is outside the table of bearing {number}, which holds from "
                    f"{_rpm(low)} to {_rpm(high)}. Extend the table, or keep the speed within it."
                )

    def bearing_coefficients(self, speeds: Array) -> tuple[Array, Array]:
        """Stiffness and damping, each indexed by speed, bearing, row and column."""
        self.check_speeds(speeds)
        values = np.empty((2, len(speeds), len(self.bearings), 2, 2))
        for index, bearing in enumerate(self.bearings):
            values[:, :, index] = bearing.at(speeds)
        return values[0], values[1]

    def bearing_matrices(self, speed: float, counted: Array | float = 1.0) -> tuple[Sparse, Sparse]:
        """The bearings' part of K, and C. Each bearing's is multiplied by its ``counted``."""
        at = np.array([self.coordinates(node) for node in self.bearing_nodes], int).reshape(-1, 2)
        factors = np.reshape(counted, (-1, 1, 1))
        places = (np.repeat(at, 2, axis=1).ravel(), np.tile(at, 2).ravel())
        stiffness, damping = (
            sparse.csr_array(((factors * values).ravel(), places), shape=(self.size, self.size))
            for values in self.bearing_coefficients(np.array([speed]))
        )
        return stiffness, damping

    def unbalance_vector(self, unbalances: Iterable[Unbalance] | None = None) -> ComplexArray:
        """u, for its own or other unbalances. The force is Re[(Ω² − jΩ̇) u exp(jφ)]."""
        plane = np.zeros(self.size // 2, complex)
        for unbalance in self.unbalances if unbalances is None else unbalances:
            node = self.node_at(unbalance.position)
            static = cmath.rect(unbalance.amount, unbalance.angle)
            # One that lies between nodes keeps its moment.
            lever = unbalance.position - self.nodes[node]
            plane[2 * node : 2 * node + 2] += static, unbalance.couple + static * lever
        return np.concatenate([plane, -1j * plane])

    def weight_vector(self, gravity: float | None = None) -> Array:
        """The force of its own or another gravity."""
        pull = self.gravity if gravity is None else gravity
        return np.concatenate([np.zeros_like(self._weights), -pull * self._weights])

    def system(self, speed: float | None = None) -> Any:
        """A ``control.StateSpace`` at one speed, in fixed axes, by default the top operating one.

        Each probe has the inputs ``NAME_force_x`` and ``NAME_force_y``, and the outputs
        ``NAME_x`` and ``NAME_y``. The rotor's own unbalance acts when the inputs
        ``unbalance_cos`` and ``unbalance_sin`` are cos Ωt and sin Ωt.
        """
        if speed is None:
            speed = self.speeds[1] if self.speeds else self.table_speeds[0]
        (stiffness, damping), unit = self.bearing_matrices(speed), np.eye(self.size)
        probed = [
            (name, axis, unit[index])
            for name, node in self.probes.items()
            for axis, index in zip("xy", self.coordinates(node), strict=True)
        ]
        turning = speed**2 * self.unbalance_vector()
        return SecondOrder(
            coordinates=tuple(
                f"node_{node}_{slope}{axis}"
                for axis in "xy"
                for node in range(len(self.nodes))
                for slope in ("", "slope_")
            ),
            mass=self.mass_matrix.toarray(),
            damping=(damping + speed * self.gyroscopic_matrix).toarray(),
            stiffness=(self.shaft_stiffness + stiffness).toarray(),
            loads={"unbalance_cos": turning.real, "unbalance_sin": -turning.imag}
            | {f"{name}_force_{axis}": row for name, axis, row in probed},
            outputs={f"{name}_{axis}": row for name, axis, row in probed},
        ).state_space()


def _rpm(speed: float) -> str:
    return f"{speed * 30 / math.pi:.6g} rpm"
