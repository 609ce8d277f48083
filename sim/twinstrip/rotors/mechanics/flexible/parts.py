"""What a flexible rotor is made of, in SI. Positions count from the shaft's left end."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from twinstrip.arrays import Array
from twinstrip.parts.materials import Material
from twinstrip.rotors.mechanics.bodies import Body
from twinstrip.rotors.mechanics.inertia import Inertia

# The straight lines that stand for a curve between two rows of a bearing's table.
_STEPS = 8
SupportKind = Literal["bearing", "seal", "damper"]


@dataclass(frozen=True)
class Section:
    """A uniform length of shaft. Without ``elements``, its mesh is chosen to converge."""

    length: float
    diameter: float
    material: Material
    bore: float = 0.0
    elements: int | None = None

    @property
    def area(self) -> float:
        return math.pi * (self.diameter**2 - self.bore**2) / 4

    @property
    def second_moment(self) -> float:
        return math.pi * (self.diameter**4 - self.bore**4) / 64

    @property
    def shear_rigidity(self) -> float:
        """κGA, with Cowper's shear coefficient for a tube."""
        nu, ratio = self.material.poisson_ratio, (self.bore / self.diameter) ** 2
        wall = (1 + ratio) ** 2
        kappa = 6 * (1 + nu) * wall / ((7 + 6 * nu) * wall + (20 + 12 * nu) * ratio)
        return kappa * self.material.shear_modulus * self.area


@dataclass(frozen=True)
class Disc:
    """A rigid body at one place. It does not stiffen the shaft.

    ``transverse_inertia`` is about that place, and is the mean of the two principal ones.
    ``asymmetry`` is half their difference: fixed axes leave it out, so they are exact only
    where it is zero. ``offset`` is from the place to its centre of mass, along the shaft.
    ``eccentricity`` serves only for the ``body``'s own stress and flatness.
    """

    position: float
    mass: float
    polar_inertia: float = 0.0
    transverse_inertia: float = 0.0
    body: Body | None = None
    eccentricity: float = 0.0
    asymmetry: float = 0.0
    offset: float = 0.0

    @classmethod
    def of(
        cls, position: float, inertia: Inertia, body: Body | None = None, eccentricity: float = 0.0
    ) -> "Disc":
        """From mass properties about its place. Their unbalance is for an ``Unbalance``."""
        (xx, xy), (_, yy) = inertia.moments[:2, :2]
        asymmetry = math.hypot((xx - yy) / 2, xy)
        return cls(
            position,
            inertia.mass,
            inertia.polar,
            inertia.polar / 2 + float(inertia.moments[2, 2]),
            body,
            eccentricity,
            asymmetry if asymmetry > 1e-12 * inertia.polar else 0.0,
            float(inertia.moments[2, 3]) / inertia.mass,
        )


@dataclass(frozen=True, eq=False)
class Bearing:
    """It pushes on the shaft with −K (x, y) − C (ẋ, ẏ). ``kind`` is what it is stated to be.

    A coefficient is one number for all round, or [[xx, xy], [yx, yy]], or one such for each of
    the rising ``speeds``, which straight lines join. Every ``given_every``-th row is the user's,
    and the others lie on a curve through those. ``straight`` lines are known to be true.
    """

    position: float
    stiffness: ArrayLike
    damping: ArrayLike = 0.0
    speeds: tuple[float, ...] = ()
    given_every: int = 1
    straight: bool = False
    kind: SupportKind | None = None

    @cached_property
    def table(self) -> Array:
        """Indexed by stiffness or damping, speed, row and column."""
        table = np.empty((2, len(self.speeds) or 1, 2, 2))
        for rows, given in zip(table, (self.stiffness, self.damping), strict=True):
            values = np.asarray(given, float)
            rows[:] = values if values.ndim > 1 else values[..., None, None] * np.eye(2)
        return table

    @property
    def direct(self) -> Array:
        """The stiffnesses xx and yy, one row a speed."""
        return self.table[0].diagonal(axis1=1, axis2=2)

    @property
    def may_carry(self) -> bool:
        """A seal or a damper is centred on the shaft where that rests, and so takes no weight."""
        return self.kind in (None, "bearing")

    @property
    def isotropic(self) -> bool:
        """Whether it acts alike in every direction. A cross-coupling xy = −yx does."""
        (xx, xy), (yx, yy) = self.table.transpose(2, 3, 0, 1)
        return bool(np.allclose([xx, xy], [yy, -yx], rtol=1e-12, atol=0))

    def at(self, speeds: Array) -> Array:
        """Its ``table`` at other speeds, which the rotor has checked."""
        columns = self.table.transpose(0, 2, 3, 1).reshape(8, -1)
        values = np.array([np.interp(speeds, self.speeds or (0.0,), row) for row in columns])
        return values.reshape(2, 2, 2, -1).transpose(0, 3, 1, 2)

    @property
    def anisotropy(self) -> float:
        """How far it is from ``isotropic``, as a fraction of its stiffness or its damping."""
        (xx, xy), (yx, yy) = self.table.transpose(2, 3, 0, 1)
        size = np.abs(self.table).max(axis=(2, 3))
        return float((np.hypot(xx - yy, xy + yx) / np.where(size, size, 1.0)).max())

    def interpolated(self, curve: Literal["pchip", "spline"]) -> "Bearing":
        """With the given rows joined by a curve, which short straight lines then follow.

        A spline through three rows is a parabola. Through two, it is taken as a straight line
        against the logarithm of the speed, since an oil film's coefficients go nearly so.
        """
        from scipy.interpolate import CubicSpline, PchipInterpolator

        given, rows = np.array(self.speeds[:: self.given_every]), self.table[:, :: self.given_every]
        bends = len(given) > 2 or (len(given) == 2 and curve == "spline" and given[0] > 0)
        if self.straight or not bends:
            return self
        places = np.linspace(0, len(given) - 1, _STEPS * (len(given) - 1) + 1)
        speeds = np.interp(places, np.arange(len(given)), given)
        axis = np.log if len(given) == 2 else np.asarray
        join = PchipInterpolator if curve == "pchip" else CubicSpline
        stiffness, damping = join(axis(given), rows, axis=1)(axis(speeds))
        return replace(
            self,
            stiffness=stiffness,
            damping=damping,
            speeds=tuple(speeds.tolist()),
            given_every=_STEPS,
        )


def merged(bearings: Iterable[Bearing], near: float) -> tuple[Bearing, ...]:
    """One support for all that are ``near`` one place, from left to right."""
    groups: list[list[Bearing]] = []
    for bearing in sorted(bearings, key=lambda bearing: bearing.position):
        if not groups or bearing.position - groups[-1][0].position > near:
            groups.append([])
        groups[-1].append(bearing)

    def summed(group: list[Bearing]) -> Bearing:
        speeds = tuple(sorted({speed for bearing in group for speed in bearing.speeds}))
        stiffness, damping = np.sum([b.at(np.array(speeds or (0.0,))) for b in group], axis=0)
        whole = Bearing(group[0].position, stiffness, damping, speeds)
        return replace(whole, kind="bearing") if any(b.kind == "bearing" for b in group) else whole

    return tuple(summed(group) if group[1:] else group[0] for group in groups)


def freedoms(held: Iterable[float], length: float) -> int:
    """How many ways a shaft can move unbent in one plane, if it is held at these positions."""
    places = list(held)
    return int(max(places) - min(places) < 1e-4 * length) if places else 2


@dataclass(frozen=True)
class Unbalance:
    """``angle`` is from x, in the sense of spin. ``couple`` is ∫(x + jy) z dm about the place."""

    position: float
    amount: float
    angle: float = 0.0
    couple: complex = 0j
