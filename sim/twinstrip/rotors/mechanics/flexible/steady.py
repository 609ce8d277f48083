"""Steady states: whirl under unbalance, sag under gravity, and the loads that they cause.

A response Q has one row a speed, and stands for the motion q = Re[Q exp(jΩt)].
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.constants import g as standard_gravity
from scipy.linalg.lapack import zgbsv
from scipy.sparse.linalg import spsolve

from twinstrip.arrays import Array, ComplexArray
from twinstrip.rotors.mechanics.flexible.elements import Sparse
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor, Unbalance

# x and y of a forward and of a backward circle, which only the bearings couple.
_CIRCLES = np.array([[1, 1], [-1j, 1j]]) / np.sqrt(2)
# With each coordinate's two circles side by side, none touches one further off than this.
_BAND = 6


def response(
    rotor: FlexibleRotor,
    speeds: Array,
    unbalances: Iterable[Unbalance] | None = None,
    added_damping: float = 0.0,
) -> ComplexArray:
    """Q under its own or other unbalances, from the whole mesh.

    ``added_damping`` is a share of critical damping, which every mode gets at its resonance.
    """
    stiffness, damping = rotor.bearing_coefficients(speeds)
    # The nudge keeps a round speed off an undamped critical one.
    spin = speeds * (1 + 1e-13)
    bearings = _CIRCLES.conj().T @ (stiffness + 1j * spin[:, None, None, None] * damping) @ _CIRCLES
    plane = rotor.plane
    shaft = _banded(plane.stiffness, 1.0, 1.0)
    inertia = _banded(plane.polar, 1.0, -1.0) - (1 - 2j * added_damping) * _banded(plane.mass, 1, 1)
    nodes, which = np.unique(rotor.bearing_nodes, return_inverse=True)
    bearings = np.einsum("sbij,bn->snij", bearings, np.eye(len(nodes))[which])
    row, column = np.indices((2, 2))
    at = (4 * nodes[:, None, None] + column, 2 * _BAND + row - column)
    load = (rotor.unbalance_vector(unbalances).reshape(2, -1).T @ _CIRCLES.conj()).ravel()
    solved, matrix = np.empty((len(speeds), rotor.size), complex), np.empty_like(inertia)
    for index, square in enumerate(spin**2):
        np.multiply(inertia, square, out=matrix)
        matrix += shaft
        matrix[at] += bearings[index]
        *_, solved[index], failed = zgbsv(_BAND, _BAND, matrix.T, load, overwrite_ab=True)
        if failed:
            raise np.linalg.LinAlgError("nothing holds the rotor")
    planes = (solved.reshape(-1, 2) @ _CIRCLES.T).reshape(len(speeds), rotor.size // 2, 2)
    return planes.swapaxes(1, 2).reshape(solved.shape) * spin[:, None] ** 2


def _banded(matrix: Sparse, forward: float, backward: float) -> ComplexArray:
    """A plane's matrix, scaled for each sense of whirl, in LAPACK's band storage transposed."""
    entries = matrix.tocoo()
    band = np.zeros((2 * matrix.shape[0], 3 * _BAND + 1), complex)
    for sense, factor in enumerate((forward, backward)):
        band[2 * entries.col + sense, 2 * (_BAND + entries.row - entries.col)] = (
            factor * entries.data
        )
    return band


def major_radius(x: ComplexArray, y: ComplexArray) -> Array:
    """The largest radius of the ellipse that two complex amplitudes trace."""
    return (np.abs(x + 1j * y) + np.abs(x - 1j * y)) / 2


def farthest_radius(x: ComplexArray, y: ComplexArray, centre: ComplexArray | complex) -> Array:
    """The largest radius of that ellipse when its centre is at x + jy = ``centre``."""
    forward, backward = (x + 1j * y) / 2, (x - 1j * y).conj() / 2
    # |z|² has at most two maxima in a turn, and each is near one of these starts.
    turn = np.exp(2j * np.pi * np.arange(8) / 8).reshape(-1, *[1] * forward.ndim)
    largest = np.zeros(forward.shape)
    for _ in range(6):
        ahead, behind = forward * turn, backward * turn.conj()
        z, rate = centre + ahead + behind, 1j * (ahead - behind)
        largest = np.maximum(largest, np.abs(z).max(axis=0))
        slope, bend = (z.conj() * rate).real, (z.conj() * (ahead + behind)).real - np.abs(rate) ** 2
        # Newton's step, kept uphill and short.
        turn = turn * np.exp(1j * slope / (np.maximum(bend, 2.5 * np.abs(slope)) + 1e-300))
    return largest


def _at_bearings(rotor: FlexibleRotor, q: ComplexArray) -> ComplexArray:
    return q[..., [rotor.coordinates(node) for node in rotor.bearing_nodes]]


def bearing_forces(rotor: FlexibleRotor, speeds: Array, q: ComplexArray) -> ComplexArray:
    """The amplitudes of a response's force on the bearings, by speed, bearing, and x or y."""
    stiffness, damping = rotor.bearing_coefficients(speeds)
    dynamic = stiffness + 1j * speeds[:, None, None, None] * damping
    return np.einsum("sbij,sbj->sbi", dynamic, _at_bearings(rotor, q))


def steady_torque(rotor: FlexibleRotor, speeds: Array, added_damping: float = 0.0) -> Array:
    """The mean torque that steady whirl takes from the motor: the work of a turn over 2π."""
    q = response(rotor, speeds, added_damping=added_damping)
    work = (_at_bearings(rotor, q).conj() * bearing_forces(rotor, speeds, q)).imag.sum(axis=(1, 2))
    kinetic = (q.conj() * (rotor.mass_matrix @ q.T).T).real.sum(axis=1) * speeds**2
    return work / 2 + added_damping * kinetic


@dataclass(frozen=True, eq=False)
class Sag:
    """The deflection q, and each bearing's force on the shaft, by bearing and x or y."""

    q: Array
    reactions: Array
    gravity: float


def sag(rotor: FlexibleRotor, speed: float | None = None, gravity: float | None = None) -> Sag:
    """On the bearings as they are at a speed, by default the lowest that their tables have.

    Gravity is by default the rotor's own, or the standard one if it has none.
    """
    speed = rotor.table_speeds[0] if speed is None else speed
    gravity = (rotor.gravity or standard_gravity) if gravity is None else gravity
    stiffness = rotor.shaft_stiffness + rotor.bearing_matrices(speed, rotor.carrying)[0]
    q = spsolve(stiffness.tocsc(), rotor.weight_vector(gravity))
    springs = rotor.bearing_coefficients(np.array([speed]))[0][0] * rotor.carrying[:, None, None]
    return Sag(q, -np.einsum("bij,bj->bi", springs, _at_bearings(rotor, q)), gravity)


def stress_positions(rotor: FlexibleRotor) -> Array:
    """Where ``bending_stress`` is given: both ends of each element, since it jumps at a step."""
    return np.repeat(rotor.nodes, 2)[1:-1]


def bending_stress(
    rotor: FlexibleRotor,
    speeds: Array,
    q: ComplexArray,
    sagged: Sag | None = None,
) -> Array:
    """A response's largest bending stress in a turn, one row a speed, at ``stress_positions``.

    It is nominal: a shoulder or a keyway raises it.
    """
    plane = rotor.plane
    ends = _element_ends(rotor, q)
    inertia = _end_moments(plane.element_mass, ends)
    inertia -= _end_moments(plane.element_polar, ends)[..., ::-1, :] * np.array([[1j], [-1j]])
    moments = _end_moments(plane.element_stiffness, ends) - speeds[:, None, None] ** 2 * inertia
    moment = major_radius(moments[:, 0], moments[:, 1])
    if sagged:
        lifted = _element_ends(rotor, np.kron([0.0, 1.0], np.tile([1.0, 0.0], len(rotor.nodes))))
        static = _end_moments(plane.element_stiffness, _element_ends(rotor, sagged.q))
        static += sagged.gravity * _end_moments(plane.element_mass, lifted)
        moment = farthest_radius(moments[:, 0], moments[:, 1], static[0].real + 1j * static[1].real)
    moduli = plane.of_elements([2 * s.second_moment / s.diameter for s in rotor.sections])
    return moment / np.repeat(moduli, 2)


def _element_ends(rotor: FlexibleRotor, q: Array | ComplexArray) -> ComplexArray:
    """q by plane, element and the element's four coordinates."""
    own = 2 * np.arange(len(rotor.nodes) - 1)[:, None] + np.arange(4)
    return q.reshape(*q.shape[:-1], 2, -1)[..., own].astype(complex)


def _end_moments(matrices: Array, ends: ComplexArray) -> ComplexArray:
    moments = np.einsum("eij,...ej->...ei", matrices[:, 1::2], ends)
    return moments.reshape(*moments.shape[:-2], -1)
