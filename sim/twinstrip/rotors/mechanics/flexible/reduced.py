"""A flexible rotor on a few modes of each plane, and what its states say of the whole."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.rotors.mechanics.flexible import steady
from twinstrip.rotors.mechanics.flexible.equations import ANGLE, MOTION, SPEED
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor

# The stress is worked out for this many values at once, which stay in the processor's cache.
_BLOCK = 30_000


@dataclass(frozen=True, eq=False)
class Reduced:
    """q = sag + V η, where the sag is that at the speed ``start``.

    ``shapes`` is V by plane, coordinate and mode, with unit modal mass. The modes vibrate at
    ``frequencies``, by plane and mode, on ``springs``, by bearing and plane. ``states`` are those
    of ``equations``, one column a sample. A place's motion is x + jy, one row a place.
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
    def _tilt(self) -> Array:
        """½ G sag."""
        x, y = (self.rotor.plane.polar @ self.sag.T).T
        return np.concatenate([y @ self.shapes[0], -x @ self.shapes[1]]) / 2

    @cached_property
    def _weight(self) -> complex:
        """The unbalances' weight has the potential Im[w exp(jφ)]."""
        static = self.rotor.unbalance_vector()[: self.rotor.size // 2 : 2].sum()
        return complex(self.rotor.gravity * static)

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

    def parameters(self, motor: bool) -> Array:
        """For ``equations``."""
        rotor, half = self.rotor, self.size // 2
        turning = self._unbalance * np.repeat([1, 1j], half)
        head = [half, len(rotor.bearings), motor, rotor.polar_inertia]
        parts = [head, [self._weight.real, self._weight.imag], self.frequencies**2]
        parts += [turning.real, turning.imag, self._tilt, self._gyroscopic[:half, half:]]
        for i, bearing in enumerate(rotor.bearings):
            stiffness, damping = bearing.table
            table = (
                bearing.speeds or (0.0,),
                (stiffness - np.diag(self.springs[i])).reshape(-1, 4),
                damping.reshape(-1, 4),
                stiffness @ self._bearings_sag[i] - self._preload[i],
            )
            parts += [[len(damping)], self._at_bearings[i].sum(axis=0), np.column_stack(table)]
        return np.concatenate([np.ravel(np.asarray(part, float)) for part in parts])

    def initial(self) -> Array:
        """At rest in the sag, or else in steady whirl about it."""
        whirl = self.response(np.array([self.start]))[0]
        return np.concatenate([[0.0, self.start, 0.0, 0.0], whirl.real, -self.start * whirl.imag])

    def split(self, states: Array) -> tuple[Array, Array]:
        """η and η̇."""
        return states[MOTION : MOTION + self.size], states[MOTION + self.size :]

    def at_nodes(self, nodes: list[int], modal: Array) -> ComplexArray:
        """The motion, without the sag, that columns of η or of its rates stand for."""
        x, y = self.shapes[:, 2 * np.array(nodes)] @ modal.reshape(2, self.size // 2, -1)
        return x + 1j * y

    def bearing_forces(self, states: Array) -> Array:
        """The force on each bearing, weight included, by bearing, x or y, and sample."""
        modal, rate = self.split(states)
        moves = self._at_bearings @ modal + self._bearings_sag[..., None]
        both = np.stack([moves, self._at_bearings @ rate], axis=1)
        return np.array(
            [
                np.einsum("ksij,kjs->is", bearing.at(states[SPEED]), motion)
                if bearing.speeds
                else (bearing.table[:, 0] @ motion).sum(axis=0)
                for bearing, motion in zip(self.rotor.bearings, both, strict=True)
            ]
        )

    def _coupling(self, states: Array) -> tuple[Array, Array]:
        """h of ``equations``, and the modal force of the unbalances for each unit of Ω²."""
        turning = self._unbalance[:, None] * np.exp(1j * states[ANGLE])
        tilt = self._gyroscopic @ self.split(states)[0] / 2 + self._tilt[:, None]
        return tilt - turning.imag, turning.real

    def accelerations(self, states: Array, gain: Array) -> Array:
        """η̈, given Ω̇."""
        (modal, rate), speed = self.split(states), states[SPEED]
        coupling, pull = self._coupling(states)
        forces = self.bearing_forces(states) - self._preload[..., None]
        forces -= self.springs[..., None] * (self._at_bearings @ modal)
        held = self.frequencies.reshape(-1, 1) ** 2 * modal
        held += np.einsum("bin,bis->ns", self._at_bearings, forces)
        return speed * (speed * pull - self._gyroscopic @ rate) - gain * coupling - held

    def energy(self, state: Array) -> float:
        """Of one state: kinetic, and potential from the sag on the bearings as they start."""
        (modal, rate), speed = self.split(state), state[SPEED]
        coupling = self._coupling(state[:, None])[0][:, 0]
        kinetic = (rate @ rate + self.rotor.polar_inertia * speed**2) / 2 + speed * coupling @ rate
        potential = ((self.frequencies.ravel() * modal) ** 2).sum() / 2 + self.held_energy(state)
        return float(kinetic + potential + (self._weight * np.exp(1j * state[ANGLE])).imag)

    def held_energy(self, state: Array) -> float:
        """What the bearings store beyond the ``springs``. The state's loss counts it too."""
        moves = self._at_bearings @ self.split(state)[0]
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

    def largest_stress(self, states: Array) -> Array:
        """The nominal bending stress, wherever along the shaft it is largest."""
        return np.sqrt(self._largest(self.stresses, states))

    def largest_slope(self, states: Array) -> Array:
        slopes = np.concatenate([self.shapes, self.sag[..., None]], axis=2)[:, 1::2]
        return np.sqrt(self._largest(slopes, states))

    def _largest(self, rows: Array, states: Array) -> Array:
        """The largest x² + y² of rows that act on each plane's η and a last 1."""
        modal = np.ones((2, self.size // 2 + 1, states.shape[1]))
        modal[:, :-1] = self.split(states)[0].reshape(2, self.size // 2, -1)
        largest, step = np.empty(states.shape[1]), _BLOCK // rows.shape[1] + 1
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
