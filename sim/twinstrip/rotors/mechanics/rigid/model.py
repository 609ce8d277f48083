"""The assembled rotor."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import eigh

from twinstrip.arrays import Array, ComplexArray
from twinstrip.parts.materials import Material
from twinstrip.rotors.mechanics.bodies import Body
from twinstrip.rotors.mechanics.flexible import parts
from twinstrip.rotors.mechanics.inertia import Inertia
from twinstrip.rotors.mechanics.rigid.equations import LAYOUT, Constants, accelerations

COORDINATES = ("x", "y", "slope_x", "slope_y")


@dataclass(frozen=True)
class Bearing:
    position: float
    stiffness: float
    damping: float
    kind: parts.SupportKind | None = None


@dataclass(frozen=True, eq=False)
class Shaft:
    """``carried`` has each part on it: where it is fixed, and its inertia in the body's axes."""

    start: float
    end: float
    diameter: float
    material: Material
    carried: tuple[tuple[float, Inertia], ...]


@dataclass(frozen=True, eq=False)
class Rotor:
    """A body, with whatever else turns with it, on two or more bearings.

    ``inertia`` is that of the whole, in the body's axes. ``speeds`` is the operating range.
    ``shaft`` serves only to judge whether the rotor may be taken as rigid.
    """

    body: Body
    inertia: Inertia
    bearings: tuple[Bearing, ...]
    body_eccentricity: float = 0.0
    speeds: tuple[float, float] | None = None
    shaft: Shaft | None = None

    @property
    def centre(self) -> float:
        """Where the centre of mass lies along the axis."""
        return float(self.inertia.moments[2, 3] / self.inertia.mass)

    @cached_property
    def supports(self) -> tuple[parts.Bearing, ...]:
        """Its bearings in the form that both kinds of rotor share."""
        return tuple(
            parts.Bearing(b.position, b.stiffness, b.damping, kind=b.kind) for b in self.bearings
        )

    @property
    def near(self) -> float:
        """Supports closer together than this are at one place."""
        return 1e-4 * max(self.body.extent)

    @cached_property
    def stations(self) -> tuple[parts.Bearing, ...]:
        """The supports as the rotor feels them, with all at one place as one."""
        return parts.merged(self.supports, self.near)

    def _stiffness(self, supports: Iterable[parts.Bearing]) -> Array:
        """Against the offset and the slope at the centre of mass."""
        matrix = np.zeros((2, 2))
        for support in supports:
            lever = np.array([1.0, support.position - self.centre])
            matrix += support.direct.mean() * np.outer(lever, lever)
        return matrix

    def flexibility(self, supports: Iterable[parts.Bearing], position: float) -> float:
        """The deflection at a place under a unit force there, on some supports alone."""
        lever = np.array([1.0, position - self.centre])
        return float(lever @ np.linalg.solve(self._stiffness(supports), lever))

    @cached_property
    def pull(self) -> float:
        """Negative stiffness, as a fraction of that which would pull the rotor over."""
        if not (pulling := [s for s in self.stations if s.direct.mean() < 0]):
            return 0.0
        holding = self._stiffness(s for s in self.stations if s.direct.mean() > 0)
        return float(eigh(-self._stiffness(pulling), holding, eigvals_only=True)[-1])

    @property
    def principal_angle(self) -> float:
        """From the body's x axis to that of the equations, in which ∫xy dm = 0."""
        (xx, xy), (_, yy) = self.inertia.moments[:2, :2]
        return math.atan2(2 * xy, xx - yy) / 2 if abs(xy) > 1e-14 * (xx + yy) else 0.0

    @cached_property
    def central(self) -> Inertia:
        return self.inertia.moved(z=-self.centre).turned(-self.principal_angle)

    @property
    def symmetric(self) -> bool:
        """Whether its inertia is the same about every axis across the spin axis."""
        return math.isclose(*np.diag(self.central.moments)[:2], rel_tol=1e-12)

    @property
    def unbalance(self) -> Array:
        """u = (Ux, Uy, Sxz, Syz)."""
        return self.central.moments[[0, 1, 0, 1], [3, 3, 2, 2]]

    @property
    def masses(self) -> Array:
        """The diagonal of M."""
        xx, yy, zz, mass = np.diag(self.central.moments)
        return np.array([mass, mass, xx + zz, yy + zz])

    @cached_property
    def constants(self) -> Constants:
        positions, *rates = np.array(
            [(b.position, b.stiffness, b.damping) for b in self.bearings]
        ).T
        powers = np.vander(positions - self.centre, 3, increasing=True)
        # Summed plainly, so that the terms of symmetric bearings cancel exactly.
        sums = (np.array(rates)[:, :, None] * powers).sum(axis=1)
        return Constants(
            *np.concatenate([np.diag(self.central.moments), self.unbalance, sums.ravel()])
        )

    @cached_property
    def _matrix_terms(self) -> Array:
        """A₀, A₁ and A₂ of A = A₀ + Ω A₁ + Ω² A₂, read off the equations of motion."""
        balanced = self.constants._replace(ux=0.0, uy=0.0, sxz=0.0, syz=0.0)
        typical = math.sqrt(sum(abs(b.stiffness) for b in self.bearings) / self.inertia.mass)
        back, rest, forth = (
            np.vstack([np.eye(4, 8, 4), accelerations(balanced, np.eye(8), speed)[0]])
            for speed in (-typical, 0.0, typical)
        )
        return np.array(
            [rest, (forth - back) / 2 / typical, ((forth + back) / 2 - rest) / typical**2]
        )

    def state_matrices(self, speeds: Array) -> Array:
        """A at each speed, for the state (q, q̇) in turning axes."""
        return np.tensordot(np.vander(speeds, 3, increasing=True), self._matrix_terms, 1)

    def stiffness_terms(self) -> Array:
        """K, the bearings' drag D and −C of the steady equation (K + Ω D − Ω² C) q = Ω² u."""
        return -self.masses[:, None] * self._matrix_terms[:, 4:, :4]

    def steady(self, speeds: Array, unbalance: Array | None = None) -> Array:
        """States of steady whirl, one row a speed, under its own or another unbalance."""
        # The nudge keeps a round speed off an undamped critical one.
        speeds = speeds * (1 + 1e-13)
        matrices = np.tensordot(np.vander(speeds, 3, increasing=True), self.stiffness_terms(), 1)
        loads = np.outer(speeds**2, self.unbalance if unbalance is None else unbalance)
        states = np.zeros((len(speeds), LAYOUT.size))
        states[:, :4] = np.linalg.solve(matrices, loads[..., None])[..., 0]
        states[:, LAYOUT.speed] = speeds
        return states

    def offset(self, states: Array, position: float = 0.0, rate: bool = False) -> ComplexArray:
        """The axis's displacement x + jy at a place along it, or its rate, in the body's axes."""
        q = states[:, 4:8] if rate else states[:, :4]
        lever = position - self.centre
        return q @ (np.array([1, 1j, lever, 1j * lever]) * cmath.exp(1j * self.principal_angle))

    def acceleration(self, states: Array, gain: Array, point: complex) -> ComplexArray:
        """The true acceleration of a point level with the body's centre, given Ω̇."""
        speed, changes = states[:, LAYOUT.speed], np.empty_like(states)
        steady, reaction, *_ = accelerations(self.constants, states.T, speed)
        changes[:, 4:8] = (np.array(steady) - gain * np.array(reaction)).T
        coriolis = 2j * speed * self.offset(states, rate=True)
        turning = (1j * gain - speed**2) * (self.offset(states) + point)
        return self.offset(changes, rate=True) + coriolis + turning

    def _at_bearings(self, states: Array) -> list[tuple[Bearing, ComplexArray, ComplexArray]]:
        """Each bearing, with the displacement and the velocity in fixed axes that it feels."""
        offsets = [self.offset(states, bearing.position) for bearing in self.bearings]
        spin = 1j * states[:, LAYOUT.speed]
        return [
            (bearing, offset, self.offset(states, bearing.position, rate=True) + spin * offset)
            for bearing, offset in zip(self.bearings, offsets, strict=True)
        ]

    def bearing_forces(self, states: Array) -> Array:
        """The size of the force on each bearing, one row a bearing."""
        return np.abs([b.stiffness * u + b.damping * v for b, u, v in self._at_bearings(states)])

    def bearing_motion(self, states: Array) -> Array:
        """The root of the energy in the supports' springs, but for a factor. It shows every mode,
        and is the same however the supports are listed."""
        return np.sqrt(
            sum(
                abs(s.direct.mean()) * np.abs(self.offset(states, s.position)) ** 2
                for s in self.stations
            )
        )

    def steady_torque(self, speeds: Array, added_damping: float = 0.0) -> Array:
        """The torque that steady whirl takes from the motor.

        ``added_damping`` is a share of critical damping, for the rotor bouncing on its bearings.
        """
        bounce = math.sqrt(sum(b.stiffness for b in self.bearings) / self.inertia.mass)
        lag = 2 * added_damping / bounce
        bearings = tuple(replace(b, damping=b.damping + lag * b.stiffness) for b in self.bearings)
        rotor = replace(self, bearings=bearings)
        felt = rotor._at_bearings(rotor.steady(speeds))
        return np.sum([b.damping * np.abs(v) ** 2 for b, _, v in felt], axis=0) / speeds

    def energy(self, state: Array) -> float:
        """Kinetic and elastic energy."""
        q, rate, speed, u = state[:4], state[4:8], state[LAYOUT.speed], self.unbalance
        xx, yy, zz, mass = np.diag(self.central.moments)
        skew = (xx - yy) / 2
        g = np.array([-1, 1, -1, 1]) * (u + q * [mass, mass, zz - skew, zz + skew])[[1, 0, 3, 2]]
        stiffness, _, softening = self.stiffness_terms()
        polar = xx + yy + 2 * u @ q - q @ softening @ q
        return (
            float(self.masses @ rate**2 + polar * speed**2 + q @ stiffness @ q) / 2
            + speed * g @ rate
        )

    def system(self, speed: float | None = None) -> Any:
        """A ``control.StateSpace`` at one speed, in axes that turn with the rotor.

        Its ``unbalance`` input is 1 for the rotor's own. The rest are forces and moments.
        """
        import control

        if speed is None:
            speed = self.speeds[1] if self.speeds else 0.0
        inputs = np.column_stack([speed**2 * self.unbalance, np.eye(4)]) / self.masses[:, None]
        outputs = np.eye(4, 8)
        outputs[[0, 1], [2, 3]] = -self.centre
        return control.ss(
            self.state_matrices(np.array([speed]))[0],
            np.vstack([np.zeros((4, 5)), inputs]),
            outputs,
            np.zeros((4, 5)),
            dt=0,
            inputs=["unbalance", "force_x", "force_y", "moment_x", "moment_y"],
            outputs=list(COORDINATES),
            states=[*COORDINATES, *(f"{name}_rate" for name in COORDINATES)],
        )

    def plane_unbalances(self, first: float, second: float) -> tuple[complex, complex]:
        """The unbalance resolved into two planes, in the body's axes."""
        static, couple = self.inertia.static, self.inertia.couple
        far = (couple - static * first) / (second - first)
        return static - far, far
