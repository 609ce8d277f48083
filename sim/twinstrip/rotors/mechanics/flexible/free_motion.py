"""The rotor's free motion on a few shapes, enough of them for the roots that are wanted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigh

from twinstrip.arrays import Array, ComplexArray, Indices, Mask
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor

# Motion with this damping ratio or more dies before it can whirl.
_OVERDAMPED = 0.9
# A basis will do when a larger one moves no wanted root by more than this share.
_TOLERANCE = 2e-5


def whirls(roots: ComplexArray) -> Mask:
    return (roots.imag > 0) & (-roots.real < _OVERDAMPED * np.abs(roots))


def wanted(roots: ComplexArray, count: int, reach: float) -> Mask:
    """Of roots in rising order, the lowest ``count`` that whirl, and any below ``reach``."""
    whirling = whirls(roots)
    return whirling & ((whirling.cumsum(axis=-1) <= count) | (roots.imag <= reach))


@dataclass(frozen=True, eq=False)
class FreeMotion:
    """Both planes move in the columns of ``basis``, which have unit modal mass.

    On ``rotor.supported`` they would vibrate at ``frequencies``.
    """

    rotor: FlexibleRotor
    basis: Array
    frequencies: Array

    @classmethod
    def on_modes(cls, rotor: FlexibleRotor, count: int) -> "FreeMotion":
        """The lowest modes at rest, and the static shapes under the forces that they leave out:
        those of the bearings, and the gyroscopic moments of the lower modes."""
        supported, plane = rotor.supported, rotor.plane
        shapes = supported.modes(count)[1]
        pushes = np.zeros((len(shapes), len(rotor.bearings)))
        pushes[2 * np.array(rotor.bearing_nodes, int), np.arange(len(rotor.bearings))] = 1
        moments = plane.polar @ shapes[:, : count // 2]
        basis = np.empty((len(shapes), 0))
        for shape in np.hstack([shapes, supported.deflection(np.hstack([pushes, moments]))]).T:
            rest = shape / np.sqrt(shape @ (plane.mass @ shape))
            for _ in range(2):
                rest = rest - basis @ (basis.T @ (plane.mass @ rest))
            if (size := np.sqrt(abs(rest @ (plane.mass @ rest)))) > 1e-9:
                basis = np.column_stack([basis, rest / size])
        stiffness = basis.T @ (supported.stiffness @ basis)
        squares, turn = eigh(stiffness)
        return cls(rotor, basis @ turn, np.sqrt(np.abs(squares)))

    @classmethod
    def converged(
        cls, rotor: FlexibleRotor, speeds: Array, count: int, reach: float
    ) -> "FreeMotion":
        """Enough shapes for the ``wanted`` roots, tried at both ends of the speeds and between."""
        trials = np.unique(np.linspace(speeds.min(), speeds.max(), 3))
        size = max((count + 1) // 2, rotor.supported.count_below(reach)) + 3
        motion = cls.on_modes(rotor, size)
        roots, tolerance = motion.roots(trials), _TOLERANCE + rotor.supported.rounding
        while len(motion.frequencies) < rotor.size // 2 and size < rotor.size // 2:
            size += max(size // 3, 2)
            larger = cls.on_modes(rotor, size)
            better = larger.roots(trials)
            moved = np.abs(better[:, :, None] - roots[:, None]).min(axis=2)
            if (moved <= tolerance * np.abs(better))[wanted(better, count, reach)].all():
                break
            motion, roots = larger, better
        return motion

    @cached_property
    def _terms(self) -> tuple[Array, Array, Array]:
        """The shaft's stiffness, its polar inertia, and what a unit spring at each bearing adds."""
        plane, basis = self.rotor.plane, self.basis
        at = basis[2 * np.array(self.rotor.bearing_nodes, int)]
        shaft, polar = (basis.T @ (matrix @ basis) for matrix in (plane.stiffness, plane.polar))
        return shaft, polar, at[:, :, None] * at[:, None]

    def _state_matrices(self, speeds: Array) -> Array | ComplexArray:
        """For the state (ω η, η̇). On isotropic bearings η is x + jy, which halves the size."""
        shaft, polar, springs = self._terms
        rates, spin = self.frequencies, speeds[:, None, None]
        blocks = [
            np.einsum("sbij,bmn->simjn", values, springs, optimize=True)
            for values in self.rotor.bearing_coefficients(speeds)
        ]
        if self.rotor.isotropic:
            stiffness, damping = (block[:, 0, :, 0] + 1j * block[:, 1, :, 0] for block in blocks)
            stiffness, damping = stiffness + shaft, damping - 1j * spin * polar
        else:
            rates = np.tile(rates, 2)
            stiffness, damping = (block.reshape(len(speeds), len(rates), -1) for block in blocks)
            stiffness = stiffness + np.kron(np.eye(2), shaft)
            damping = damping + spin * np.kron([[0, 1], [-1, 0]], polar)
        upper = np.broadcast_to(np.diag(rates), stiffness.shape)
        return np.block([[np.zeros_like(stiffness), upper], [-stiffness / rates, -damping]])

    def _tidied(self, roots: ComplexArray) -> ComplexArray:
        """Growth or decay that is only rounding becomes none."""
        noise = 1e-10 * np.abs(roots) + 1e-14 * np.abs(roots).max(axis=1, keepdims=True)
        rate = np.abs(roots.imag) if self.rotor.isotropic else roots.imag
        roots = np.where(np.abs(roots.real) > noise, roots.real, 0.0) + 1j * rate
        if self.rotor.supported.freedoms:
            roots[np.abs(roots) < self.rotor.supported.slowest] = 0
        return roots

    def _order(self, roots: ComplexArray) -> tuple[Indices, Indices]:
        """One root of each conjugate pair, slowest first. Of equal ones, backward comes first."""
        key = roots.imag
        if self.rotor.isotropic:
            key = np.abs(key) + 1e-9 * key
        # Of roots that do not swing, the ones that decay slowest are kept.
        order = np.lexsort((roots.real, key))[:, -2 * len(self.frequencies) :]
        return np.arange(len(roots))[:, None], order

    def roots(self, speeds: Array) -> ComplexArray:
        """One row a speed, in rising order of frequency."""
        roots = np.linalg.eigvals(self._state_matrices(speeds)).astype(complex)
        return self._tidied(roots[self._order(roots)])

    def grows(self, speeds: Array) -> Mask:
        return self.roots(speeds).real.max(axis=1) > 0

    def solved(self, speeds: Array) -> tuple[ComplexArray, ComplexArray]:
        """The ``roots``, and their shapes by speed, root, plane and column of the basis."""
        roots, vectors = np.linalg.eig(self._state_matrices(speeds))
        order, size = self._order(roots), len(self.frequencies)
        roots, states = roots[order].astype(complex), vectors.transpose(0, 2, 1)[order]
        shapes = states[..., : states.shape[-1] // 2].reshape(*roots.shape, -1, size)
        shapes = shapes / self.frequencies
        if self.rotor.isotropic:
            shapes = shapes * np.array([[1], [-1j]])
            shapes = np.where(roots.imag[..., None, None] < 0, shapes.conj(), shapes)
        return self._tidied(roots), shapes.astype(complex)

    def expanded(self, shapes: ComplexArray) -> ComplexArray:
        """Shapes as q, scaled so that the largest x or y is 1."""
        q = (shapes.reshape(-1, shapes.shape[-1]) @ self.basis.T).reshape(-1, self.rotor.size)
        moves = q[:, ::2]
        largest = moves[np.arange(len(q)), np.abs(moves).argmax(axis=1)]
        q = q / np.where(largest == 0, 1, largest)[:, None]
        return q.reshape(*shapes.shape[:-2], self.rotor.size)
