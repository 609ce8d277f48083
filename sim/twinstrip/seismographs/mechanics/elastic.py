"""Twin strips that stretch and have mass."""

import math
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import Legendre
from scipy.linalg import eigh

from twinstrip.arrays import Array
from twinstrip.dynamics.second_order import SecondOrder, normal_modes
from twinstrip.seismographs.mechanics.mechanism import Mechanism
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip

# Polynomials beyond the number of modes wanted. These bring each frequency within 1e-9.
_SPARE_TERMS = 14
_PLACES = (0.0, 0.5, 1.0)


class Shapes(NamedTuple):
    """For w = ξ²/2 (turning), 3ξ² − 2ξ³ (shear), and then the modes of a beam clamped at both ends.

    Their curvatures are orthogonal, so the stiffness is diagonal.
    """

    mass: Array  # ∫ w_i w_j dξ
    stiffness: Array  # ∫ w_i″² dξ
    mean: Array  # ∫ w_i dξ
    curvature: Array  # w_i″ at the root, the middle and the tip


@cache
def strip_shapes(beam_modes: int) -> Shapes:
    """The shapes in which a strip bends, along ξ = x/l from its root to its tip."""
    """By Ritz's method. A Legendre curvature of degree two or more leaves both ends clamped."""
    count = 2 + beam_modes + _SPARE_TERMS
    curvatures = [Legendre.basis(degree, domain=[0, 1]) for degree in range(count)]
    nodes, weights = np.polynomial.legendre.leggauss(count + 2)
    values = np.array([curve.integ(2, lbnd=0)((nodes + 1) / 2) for curve in curvatures])
    mass, stiffness = values * weights / 2 @ values.T, 1 / (2 * np.arange(count) + 1)
    basis = np.zeros((count, 2 + beam_modes))
    basis[0, 0], basis[1, 1] = 1, -6
    basis[2:, 2:] = eigh(mass[2:, 2:], np.diag(stiffness[2:]))[1][:, ::-1][:, :beam_modes]
    bending = np.array([curve(np.array(_PLACES)) for curve in curvatures]).T
    return Shapes(
        basis.T @ mass @ basis, stiffness @ basis**2, values @ weights / 2 @ basis, bending @ basis
    )


_BEAM_MODES = 3
_COORDINATES = ("mass", "shear", "stretch", "frame_stretch")
# The mass matrix of a bar of unit mass, for the displacements of its ends.
_BAR = np.array([[2.0, 1.0], [1.0, 2.0]]) / 6


class _Motions(NamedTuple):
    """How the parts move, as rows over the coordinates."""

    mass: Array
    shear: Array
    stretches: Array
    angle: Array
    link: Array
    bending: Array  # the amplitude of each of the strips' shapes, as both bend alike
    opposed: Array  # and of their clamped modes, as they bend against each other


@dataclass(frozen=True, kw_only=True)
class ElasticTwinStrip(TwinStrip):
    """To δ and s it adds the stretches e₁ and e₂ of the strips on the mass and on the frame.

    The pen turns by θ = (δ + e₁ − e₂)/D, and moves along the strips by u = (δ + e₁ + e₂)/2.

        T = ½ M δ̇² + ½ m u̇² + ½ I θ̇² + ½ m (ṡ + L θ̇)²
        V = ½ k δ² + ½ (EA/l)(e₁² + e₂²) + ½ (2EI/l) θ² + ½ k_s s²

    Strips with a density are Euler-Bernoulli beams as well, each with ``beam_modes`` modes of its
    own between clamped ends. The two may bend alike, or against each other, which nothing drives.
    The main spring k and the dashpots are those of the paper's model, and so are f*, f₀ and V.
    """

    beam_modes: int = _BEAM_MODES

    @classmethod
    def like(cls, model: TwinStrip, beam_modes: int = _BEAM_MODES) -> Self:
        """The same parts, with the strips' stretch and mass counted."""
        parts = {part.name: getattr(model, part.name) for part in fields(model)}
        parts.update(large_deflection=False, beam_modes=beam_modes)
        return cls(**parts)

    @property
    def give(self) -> float:
        strips = self.strips
        return 2 * strips.restoring_stiffness / strips.axial_stiffness

    @property
    def is_stable(self) -> bool:
        """Strips that stretch hold up an inverted pendulum less than the paper's do."""
        return self.main_spring + self.strips.restoring_stiffness / (1 + self.give) > 0

    @property
    def highest_frequency(self) -> float:
        strips, highest = self.strips, self.modes[-1].frequency
        if not strips.density:
            return highest
        rate = math.sqrt(strips.rigidity / (strips.mass * strips.length**3))
        return min(highest, ((self.beam_modes + 0.5) * math.pi) ** 2 * rate / math.tau)

    @cached_property
    def _motions(self) -> _Motions:
        count = self.beam_modes if self.strips.density else 0
        unit = np.eye(4 + 2 * count)
        mass, shear, first, second = unit[:4]
        angle = (mass + first - second) / self.strips.spacing
        bending = np.array([self.strips.length * angle, shear, *unit[4 : 4 + count]])
        link = (mass + first + second) / 2
        return _Motions(mass, shear, unit[2:4], angle, link, bending, unit[4 + count :])

    @cached_property
    def equations(self) -> SecondOrder:
        strips, pen, moves = self.strips, self.pen, self._motions
        count = len(moves.opposed)
        shapes, centre = strip_shapes(count), moves.shear + self.pivot_distance * moves.angle
        bodies = np.array([moves.mass, moves.link, centre, moves.angle])
        mass = bodies.T * [self.mass, pen.mass, pen.mass, pen.inertia] @ bodies
        along, across = self.mass * moves.mass + pen.mass * moves.link, pen.mass * centre
        if strips.density:
            ends = np.array([moves.mass, moves.mass + moves.stretches[0]])
            mass += strips.mass * (ends.T @ _BAR @ ends)
            mass[3, 3] += strips.mass * _BAR[1, 1]
            mass += 2 * strips.mass * (moves.bending.T @ shapes.mass @ moves.bending)
            mass += 2 * strips.mass * (moves.opposed.T @ shapes.mass[2:, 2:] @ moves.opposed)
            along += strips.mass * (moves.mass / 2 + moves.link)
            across += 2 * strips.mass * (shapes.mean @ moves.bending)
        flexure = 2 * strips.rigidity / strips.length**3 * shapes.stiffness
        stiffness = moves.bending.T * flexure @ moves.bending
        stiffness += moves.opposed.T * flexure[2:] @ moves.opposed
        stiffness[0, 0] += self.main_spring
        stiffness[2, 2] += strips.axial_stiffness
        stiffness[3, 3] += strips.axial_stiffness
        trace = self.arm * moves.angle + (not pen.mirror) * moves.shear
        beams = (f"{way}_{i + 1}" for way in ("bending", "opposed_bending") for i in range(count))
        return SecondOrder(
            coordinates=(*_COORDINATES, *beams),
            mass=mass,
            damping=self._damping(mass, stiffness),
            stiffness=stiffness,
            loads={"ground_x": -along, "ground_y": -across, "force": moves.mass},
            outputs={"pen": -trace, "angle": moves.angle, "mass": moves.mass},
        )

    def _damping(self, mass: Array, stiffness: Array) -> Array:
        """With δ and s held, each further mode has the strips' share of critical damping."""
        damping = np.zeros_like(mass)
        damping[0, 0], damping[1, 1] = self.dashpots
        if self.strips.damping:
            rates, shapes = normal_modes(mass[2:, 2:], stiffness[2:, 2:])
            momenta = stiffness[2:, 2:] @ shapes / rates**2
            damping[2:, 2:] = momenta * (2 * self.strips.damping * rates) @ momenta.T
        return damping

    @property
    def strip_gauges(self) -> dict[str, Array]:
        """The strips' shear, axial forces, and curvature times l, as rows over the coordinates."""
        strips, moves = self.strips, self._motions
        forces = strips.axial_stiffness * moves.stretches
        rows = {"shear": moves.shear, "axial_force": forces[0], "frame_axial_force": forces[1]}
        if strips.strength:
            bends = strip_shapes(len(moves.opposed)).curvature @ moves.bending / strips.length
            rows |= zip(("root_bend", "middle_bend", "tip_bend"), bends, strict=True)
        return rows

    def mechanism(self) -> Mechanism:
        return replace(super().mechanism(), gauges=self.strip_gauges, forces={}, named={})
