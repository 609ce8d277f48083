"""A body known only by its mass and inertias."""

import math
from dataclasses import dataclass

from twinstrip.rotors.mechanics.bodies import Body, Elasticity
from twinstrip.rotors.mechanics.inertia import Inertia

# Assumed: the least half length, as a share of the radius, so that its two ends lie apart.
_THINNEST = 0.05
# Assumed: a point mass takes the room of a steel ball, where a size is needed.
_DENSITY = 7850


@dataclass(frozen=True, kw_only=True)
class Lumped(Body):
    """``transverse`` is about its x and y axes, through its centre of mass."""

    mass: float
    polar: float
    transverse: tuple[float, float]

    def inertia(self) -> Inertia:
        about_x, about_y = self.transverse
        zz = (about_x + about_y - self.polar) / 2
        return Inertia.centred(
            self.mass, *(s / self.mass for s in (about_y - zz, about_x - zz, zz))
        )

    def inertia_within(self, radius: float, start: float, end: float) -> Inertia:
        """Nothing: its mass is taken to leave out the shaft's."""
        return Inertia.centred(0.0, 0.0, 0.0, 0.0)

    @property
    def extent(self) -> tuple[float, float]:
        """Those of a solid cylinder with the same inertias."""
        if not self.polar:
            ball = (3 * self.mass / (4 * math.pi * _DENSITY)) ** (1 / 3)
            return ball, ball
        radius = math.sqrt(2 * self.polar / self.mass)
        half_squared = 1.5 * (sum(self.transverse) - self.polar) / self.mass
        return radius, math.sqrt(max(half_squared, (_THINNEST * radius) ** 2))

    def elasticity(self, speed: float, eccentricity: float) -> Elasticity:
        """Unknown. Only a ``Solid`` has its stress reported."""
        return Elasticity(math.nan)
