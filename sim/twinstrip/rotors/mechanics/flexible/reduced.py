"""A flexible rotor on a few modes of each plane, and what its states say of the whole."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.dynamics.problem import States
from twinstrip.dynamics.system import Bearing, Shaft, System
from twinstrip.parts.motor import Drive
from twinstrip.rotors.mechanics.flexible import steady
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor

# The stress is worked out for this many values at once, which stay in the processor's cache.
_BLOCK = 30_000


@dataclass(frozen=True, eq=False)
class Reduced:
    """q = sag + V η, where the sag is that at the speed ``start``.

    ``shapes`` is V by plane, coordinate and mode, with unit modal mass. The modes vibrate at
    ``frequencies``, by plane and mode, on ``springs``, by bearing and plane. η lists the x
    plane's modes and then the y plane's. A place's motion is x + jy, one row a place.
    """

    rotor: FlexibleRotor
    shapes: Array
    frequencies: Array
    springs: Array
    start: float

    @property
    def size(self) -> int:
        """The count of modes in both planes."""
        return self.frequencies.size

    @cached_property
    def sag(self) -> Array:
        """By plane and coordinate."""
        if not self.rotor.gravity:
            return np.zeros(self.shapes.shape[:2])
        return steady.sag(self.rotor, self.start).q.reshape(2, -1)

    @cached_property
    def _at_bearings(self) -> Array:
        """By bearing, x or y, and η."""
        at = self.shapes[:, 2 * np.array(self.rotor.bearing_nodes)]
        return np.einsum("pbm,pq->bpqm", at, np.eye(2)).reshape(-1, 2, self.size)

    @cached_property
    def _bearings_sag(self) -> Array:
        """How far the weight deflects each support: not at all, if it is centred on the sag."""
        return (self.sag[:, 2 * np.array(self.rotor.bearing_nodes)] * self.rotor.carrying).T

    @cached_property
    def _gyroscopic(self) -> Array:
        half, matrix = self.size // 2, np.zeros((self.size, self.size))
        matrix[:half, half:] = self.shapes[0].T @ (self.rotor.plane.polar @ self.shapes[1])
        return matrix - matrix.T

    @cached_property
    def _unbalance(self) -> ComplexArray:
        """The modal force is Re[(Ω² − jΩ̇) u exp(jφ)]."""
        whole = self.rotor.unbalance_vector().reshape(2, 1, -1)
        return (whole @ self.shapes).ravel()

    @cached_property
    def _preload(self) -> Array:
        """The force on each bearing in the sag, by bearing and x or y."""
        stiffness = self.rotor.bearing_coefficients(np.array([self.start]))[0][0]
        return np.einsum("bij,bj->bi", stiffness, self._bearings_sag)

    def _beyond_springs(self, stiffness: Array) -> Array:
        return stiffness - self.springs[:, :, None] * np.eye(2)

    def _matrices(self, stiffness: Array, damping: Array) -> tuple[Array, Array]:
        """K and C, from the bearings' coefficients at some speeds."""
        at = self._at_bearings
        modal_k, modal_c = (
            at.reshape(-1, self.size).T @ (values @ at).reshape(len(values), -1, self.size)
            for values in (self._beyond_springs(stiffness), damping)
        )
        return modal_k + np.diag(self.frequencies.ravel() ** 2), modal_c

    def response(self, speeds: Array, added_damping: float = 0.0) -> ComplexArray:
        """What ``steady.response`` gives, as η."""
        stiffness, damping = self._matrices(*self.rotor.bearing_coefficients(speeds))
        spin = speeds[:, None, None] * (1 + 1e-13)
        inertia = 1j * self._gyroscopic - (1 - 2j * added_damping) * np.eye(self.size)
        dynamic = stiffness + 1j * spin * damping + spin**2 * inertia
        return np.linalg.solve(dynamic, spin**2 * self._unbalance[:, None])[..., 0]

    def expanded(self, modal: ComplexArray) -> ComplexArray:
        """Rows of η as rows of q, without the sag."""
        x, y = np.split(modal, 2, axis=1)
        return np.hstack([x @ self.shapes[0].T, y @ self.shapes[1].T])

    def roots(self, speed: float) -> ComplexArray:
        """Of free motion."""
        (stiffness,), (damping,) = self._matrices(*self._coefficients(speed))
        return _roots(stiffness, damping + speed * self._gyroscopic, np.eye(self.size))

    def resonances(self, speed: float) -> Array:
        """Where the response to unbalance would peak, on the bearings as they are at a speed."""
        (stiffness,), (damping,) = self._matrices(*self._coefficients(speed))
        return _roots(stiffness, damping, np.eye(self.size) - 1j * self._gyroscopic).imag

    def _coefficients(self, speed: float) -> tuple[Array, Array]:
        return self.rotor.bearing_coefficients(np.array([speed]))

    def settled(self, speeds: Array) -> Array:
        """η at which the weight rests at each speed. It moves as the bearings change."""
        coefficients = self.rotor.bearing_coefficients(speeds)
        change = np.einsum("sbij,bj->sbi", coefficients[0], self._bearings_sag) - self._preload
        force = np.einsum("sbi,bin->sn", change, self._at_bearings)
        return -np.linalg.solve(self._matrices(*coefficients)[0], force[..., None])[..., 0]

    def system(self, drive: Drive) -> System:
        """What the modes do not hold of a bearing acts as a force: its damping, its cross-coupling
        and its change with speed."""
        rotor = self.rotor
        x, y = (rotor.plane.polar @ self.sag.T).T
        shaft = Shaft(
            rotor.polar_inertia,
            self._unbalance,
            drive,
            self._gyroscopic,
            offset=np.concatenate([y @ self.shapes[0], -x @ self.shapes[1]]) / 2,
            weight=complex(rotor.gravity * rotor.unbalance_vector()[: rotor.size // 2 : 2].sum()),
        )
        bearings = [
            Bearing(
                shape=self._at_bearings[i],
                speeds=bearing.speeds or (0.0,),
                stiffness=bearing.table[0] - np.diag(self.springs[i]),
                damping=bearing.table[1],
                force=bearing.table[0] @ self._bearings_sag[i] - self._preload[i],
            )
            for i, bearing in enumerate(rotor.bearings)
        ]
        stiffness = np.diag(self.frequencies.ravel() ** 2)
        return System(stiffness=stiffness, damping=0 * stiffness, shafts=[shaft], bearings=bearings)

    def at_nodes(self, nodes: list[int], modal: Array) -> ComplexArray:
        """The motion, without the sag, that columns of η or of its rates stand for."""
        x, y = self.shapes[:, 2 * np.array(nodes)] @ modal.reshape(2, self.size // 2, -1)
        return x + 1j * y

    def bearing_forces(self, states: States) -> Array:
        """The force on each bearing, weight included, by bearing, x or y, and sample."""
        modal, rate = states.position, states.velocity
        moves = self._at_bearings @ modal + self._bearings_sag[..., None]
        both = np.stack([moves, self._at_bearings @ rate], axis=1)
        return np.array(
            [
                np.einsum("ksij,kjs->is", bearing.at(states.speed[0]), motion)
                if bearing.speeds
                else (bearing.table[:, 0] @ motion).sum(axis=0)
                for bearing, motion in zip(self.rotor.bearings, both, strict=True)
            ]
        )

    def accelerations(self, system: System, states: States, angular_acceleration: Array) -> Array:
        """η̈ in each state."""
        modal, (angle,), (speed,) = states.position, states.angle, states.speed
        pull = (self._unbalance[:, None] * np.exp(1j * angle)).real
        forces = self.bearing_forces(states) - self._preload[..., None]
        forces -= self.springs[..., None] * (self._at_bearings @ modal)
        held = self.frequencies.reshape(-1, 1) ** 2 * modal
        held += np.einsum("bin,bis->ns", self._at_bearings, forces)
        held += angular_acceleration * system.shafts[0].coupling(modal, angle)
        return speed * (speed * pull - self._gyroscopic @ states.velocity) - held

    def held_energy(self, state: States) -> float:
        """What the bearings store beyond the ``springs``. The state's loss counts it too."""
        moves = self._at_bearings @ state.position
        beyond = self._beyond_springs(self._coefficients(self.start)[0][0])
        return float(np.einsum("bi,bij,bj", moves, beyond, moves)) / 2

    @cached_property
    def stresses(self) -> Array:
        """Bending stress by plane, ``steady.stress_positions``, and mode; and last the sag's."""
        plane = self.rotor.plane
        own = 2 * np.arange(len(plane.nodes) - 1)[:, None] + np.arange(4)
        shapes = np.concatenate([self.shapes, self.sag[..., None]], axis=2)[:, own]
        inertia = -shapes * np.pad(self.frequencies, ((0, 0), (0, 1)))[:, None, None] ** 2
        inertia[1, :, ::2, -1] = self.rotor.gravity
        moments = plane.element_stiffness[:, 1::2] @ shapes + plane.element_mass[:, 1::2] @ inertia
        moduli = plane.of_elements([2 * s.second_moment / s.diameter for s in plane.sections])
        return (moments / moduli[:, None, None]).reshape(2, 2 * len(own), -1)

    def largest_stress(self, states: States) -> Array:
        """The nominal bending stress, wherever along the shaft it is largest."""
        return np.sqrt(self._largest(self.stresses, states))

    def largest_slope(self, states: States) -> Array:
        slopes = np.concatenate([self.shapes, self.sag[..., None]], axis=2)[:, 1::2]
        return np.sqrt(self._largest(slopes, states))

    def _largest(self, rows: Array, states: States) -> Array:
        """The largest x² + y² of rows that act on each plane's η and a last 1."""
        modal = np.ones((2, self.size // 2 + 1, len(states.work)))
        modal[:, :-1] = states.position.reshape(2, self.size // 2, -1)
        largest, step = np.empty(len(states.work)), _BLOCK // rows.shape[1] + 1
        for first in range(0, len(largest), step):
            values = rows @ modal[..., first : first + step]
            values *= values
            values[0] += values[1]
            values[0].max(axis=0, out=largest[first : first + step])
        return largest


def _roots(stiffness: Array, damping: Array, mass: Array | ComplexArray) -> ComplexArray:
    lower = -np.linalg.solve(mass, np.hstack([stiffness, damping]))
    upper = np.eye(len(lower), 2 * len(lower), len(lower))
    return np.linalg.eigvals(np.vstack([upper, lower])).astype(complex)
