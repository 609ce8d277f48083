"""A rotor's free motion: critical speeds, whirl frequencies and growth."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.optimize import linear_sum_assignment

from twinstrip.arrays import Array, ComplexArray, Mask
from twinstrip.rotors.mechanics.flexible.free_motion import whirls
from twinstrip.rotors.mechanics.flexible.whirl import Modes
from twinstrip.rotors.mechanics.rigid.model import Rotor


@dataclass(frozen=True, eq=False)
class Critical:
    """An undamped critical speed, and an unbalance that excites its mode alone."""

    speed: float
    unbalance: Array


def critical_speeds(rotor: Rotor) -> list[Critical]:
    """Slowest first. A symmetric rotor's pairs count once."""
    stiffness, _, softening = rotor.stiffness_terms()
    speeds, shapes = synchronous_whirl(-softening, stiffness)
    found: list[Critical] = []
    for speed, shape in zip(speeds, shapes.T, strict=True):
        repeated = found and math.isclose(speed, found[-1].speed, rel_tol=1e-7)
        if speed < 1e5 * speeds[0] and not repeated:
            found.append(Critical(speed, -softening @ shape))
    return found


def synchronous_whirl(inertia: Array, stiffness: Array) -> tuple[Array, Array]:
    """The speeds at which K q = Ω² C q, slowest first, and their shapes as columns."""
    inverse_squares, shapes = eigh(inertia, stiffness)
    real = np.flatnonzero(inverse_squares > 1e-13 * inverse_squares[-1])[::-1]
    return inverse_squares[real] ** -0.5, shapes[:, real]


def backward_critical_speeds(rotor: Rotor) -> list[tuple[float, float]]:
    """Where backward whirl is as fast as the spin, and its damping ratio there, slowest first.

    The transverse inertia is taken as the mean of the two principal ones.
    """
    levers = np.array([[1.0, bearing.position - rotor.centre] for bearing in rotor.bearings])
    stiffness = levers.T * [bearing.stiffness for bearing in rotor.bearings] @ levers
    damping = levers.T * [bearing.damping for bearing in rotor.bearings] @ levers
    mass, polar = (
        np.array([rotor.masses[0], rotor.masses[2:].mean()]),
        np.array([0, rotor.inertia.polar]),
    )
    squares, shapes = eigh(stiffness, np.diag(mass + polar))
    return [
        (speed, float(shape @ damping @ shape / (speed * shape**2 @ (2 * mass + polar))))
        for speed, shape in zip(np.sqrt(np.maximum(squares, 0)).tolist(), shapes.T, strict=True)
        if speed
    ]


def grows(rotor: Rotor, speeds: Array) -> Mask:
    """Whether free motion grows at each speed, by more than rounding."""
    poles = np.linalg.eigvals(rotor.state_matrices(speeds))
    return poles.real.max(axis=1) > 1e-7 * np.abs(poles).max(axis=1)


def natural_frequencies(rotor: Rotor, speed: float) -> Array:
    """Damped, in rad/s and fixed axes, slowest first. Backward whirl is negative.

    A mode that is too damped to swing is left out.
    """
    poles, _, share = _free_motion(rotor, np.array([speed]))
    kept = poles[0, np.argsort(-share[0])[:4]] if speed else poles[0]
    roots = kept + 1j * speed
    rates = roots.imag[whirls(roots.real + 1j * np.abs(roots.imag) if speed else roots)]
    return rates[np.argsort(np.abs(rates) + 1e-9 * rates)]


def _free_motion(rotor: Rotor, speeds: Array) -> tuple[ComplexArray, ComplexArray, Array]:
    """The poles, their shapes as x + jy, and the fraction of each that moves x + jy at its pole."""
    poles, vectors = np.linalg.eig(rotor.state_matrices(speeds))
    shapes = vectors[:, :4] * np.sqrt(rotor.masses)[:, None]
    turning = shapes[:, 0::2] + 1j * shapes[:, 1::2]
    share = (np.abs(turning) ** 2).sum(axis=1) / (np.abs(shapes) ** 2).sum(axis=1)
    return poles.astype(complex), turning, share


def campbell(rotor: Rotor, speeds: Array) -> Modes:
    """Each mode's whirl in fixed axes, with its offset and slope as its shape.

    There is one row a speed, and one column a mode, followed by its shape. A pole λ moves x + jy at
    Im λ + Ω. Of each conjugate pair, the one that carries most of that motion is kept.
    """
    poles, turning, share = _free_motion(rotor, speeds)
    typical = np.abs(poles[0]).mean()
    # In an unstable band two real poles tie, and the one that grows is kept.
    share = share + 1e-9 * ((poles.real > 0) & (poles.imag == 0))
    roots, shapes = np.empty((len(speeds), 4), complex), np.empty((len(speeds), 4, 2), complex)
    previous = None
    for row, speed in enumerate(speeds):
        kept = np.argsort(-share[row])[:4]
        kept = kept[np.argsort(poles[row, kept].imag)]
        whirl = poles[row, kept].imag + speed
        # With its velocity, a shape also tells forward from backward.
        marks = np.vstack([turning[row][:, kept], turning[row][:, kept] * whirl / typical])
        marks /= np.linalg.norm(marks, axis=0)
        order = np.arange(4)
        if previous is not None:
            order = linear_sum_assignment(-np.abs(previous.conj().T @ marks))[1]
        roots[row], shapes[row] = poles[row, kept[order]] + 1j * speed, turning[row].T[kept[order]]
        previous = marks[:, order]
    return Modes(roots.real + 1j * np.abs(roots.imag), shapes, np.sign(roots.imag))
