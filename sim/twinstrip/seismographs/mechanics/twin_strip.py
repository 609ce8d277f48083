"""The seismograph magnified by Eden's twin strips (Nishimura, Suzuki and Furukawa, 1954)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.polynomial import polynomial
from scipy.optimize import brentq

from twinstrip.arrays import Array
from twinstrip.dynamics.second_order import SecondOrder
from twinstrip.dynamics.system import Readout
from twinstrip.parts.flexure import guided_stiffness
from twinstrip.seismographs.mechanics import elastica
from twinstrip.seismographs.mechanics.large_deflection import LAW_TERMS, BentMechanism, BentStrips
from twinstrip.seismographs.mechanics.mechanism import Mechanism
from twinstrip.seismographs.mechanics.seismograph import Seismograph

# A mirror's ray then meets flat paper at 45°. At twice this it would miss the paper.
_FLAT_PAPER_ANGLE = math.pi / 8


@dataclass(frozen=True)
class Strips:
    """Two parallel strips joined at their tips: length l, spacing D, and each one's EI."""

    length: float
    spacing: float
    rigidity: float
    width: float
    thickness: float
    damping: float = 0.0
    strength: float | None = None
    density: float = 0.0

    @property
    def mass(self) -> float:
        """Of each strip."""
        return self.density * self.width * self.thickness * self.length

    @property
    def axial_stiffness(self) -> float:
        """EA/l, of each strip."""
        return 12 * self.rigidity / (self.thickness**2 * self.length)

    @property
    def slenderness(self) -> float:
        return self.length / self.spacing

    @property
    def shear_stiffness(self) -> float:
        """k_s = 24 EI/l³: the pair as guided beams."""
        return 2 * guided_stiffness(self.rigidity, self.length)

    @property
    def restoring_stiffness(self) -> float:
        """2 EI/(l D²): what bending the pair adds to the main spring."""
        return 2 * self.rigidity / (self.length * self.spacing**2)

    def stress(self, bent: elastica.Bent) -> Array:
        """The peak of bending and direct stress together."""
        bending = bent.curvature / self.length * 6 / self.thickness
        return (
            self.rigidity * (bending + bent.force / self.length**2) / (self.width * self.thickness)
        )

    def linear_angle(self, error: float) -> float:
        """The pen angle at which the linear force, angle or sine law is first out by this share."""
        n = self.slenderness
        force_law = 1.5 / n**2 - 1 / 4 - n**2 / 180
        angle_law = 1 / 12 + n**2 / 180
        return math.sqrt(error / max(abs(force_law), angle_law, 1 / 6))


@dataclass(frozen=True)
class Pen:
    """What the strips carry. Its centre of gravity lies ``offset`` beyond their tips.

    ``length`` runs from the tips to the pen's point or, for a mirror, to the paper. A mirror's
    paper is flat and square to the ray at rest, or with ``curved_paper`` an arc about the mirror.
    """

    mass: float
    inertia: float
    offset: float
    length: float
    mirror: bool = False
    curved_paper: bool = False
    # Known only for a bar. The equations take every pen as rigid.
    bending_frequency: float | None = None

    @property
    def on_flat_paper(self) -> bool:
        """Whether it is a mirror whose spot moves by length · tan 2θ."""
        return self.mirror and not self.curved_paper


def pivot_distance(strips: Strips, pen: Pen) -> float:
    """L = l/2 + r: from the pen's pivot, the strips' mid-point, to its centre of gravity."""
    distance = strips.length / 2 + pen.offset
    # "1.4 cm" and "-7 mm" should cancel exactly.
    return distance if abs(distance) > 1e-14 * strips.length else 0.0


def effective_mass(mass: float, strips: Strips, pen: Pen) -> float:
    """M_e = M + (I + m L²)/D²."""
    return mass + (pen.inertia + pen.mass * pivot_distance(strips, pen) ** 2) / strips.spacing**2


@dataclass(frozen=True, kw_only=True)
class TwinStrip(Seismograph):
    """A pendulum whose displacement δ turns a pen by δ/D, on strips that also shear by s.

        [ M_e  mλ ] [δ̈]   [ R  0   ] [δ̇]   [ K  0   ] [δ]   [ F − M a_x − mλ a_y ]
        [ mλ   m  ] [s̈] + [ 0  c_s ] [ṡ] + [ 0  k_s ] [s] = [ −m a_y             ]

    with λ = L/D. This is the paper's (3.2) to (3.6), with strip damping added. Use it below the
    strips' own frequency f₀; it takes the strips as massless and the pen as rigid.
    """

    mass: float
    strips: Strips
    pen: Pen
    large_deflection: bool = False

    @property
    def is_linear(self) -> bool:
        return super().is_linear and not self.large_deflection

    def idealised(self) -> Self:
        return replace(super().idealised(), large_deflection=False)

    @cached_property
    def effective_mass(self) -> float:
        return effective_mass(self.mass, self.strips, self.pen)

    @property
    def pivot_distance(self) -> float:
        return pivot_distance(self.strips, self.pen)

    @property
    def mass_ratio(self) -> float:
        """M₀/M_e, which is 1 when the pen's centre of gravity is at the pivot."""
        lever = self.pivot_distance / self.strips.spacing
        return 1 - self.pen.mass * lever**2 / self.effective_mass

    @property
    def stiffness(self) -> float:
        """K: the main spring and the strips together."""
        return self.effective_mass * (math.tau * self.frequency) ** 2

    @property
    def main_spring(self) -> float:
        return self.stiffness - self.strips.restoring_stiffness

    @property
    def dashpots(self) -> tuple[float, float]:
        """R on the mass, and c_s on the shear."""
        return (
            2 * math.sqrt(self.stiffness * self.effective_mass) * self.damping,
            2 * math.sqrt(self.strips.shear_stiffness * self.pen.mass) * self.strips.damping,
        )

    @property
    def give(self) -> float:
        """The strips' stretch under a slow push on the mass, over Dθ."""
        return 0.0

    @property
    def highest_frequency(self) -> float:
        """Above this, real strips have resonances that the model lacks."""
        return self.modes[-1].frequency

    @property
    def strip_frequency(self) -> float:
        return math.sqrt(self.strips.shear_stiffness / self.pen.mass) / math.tau

    @property
    def named_frequencies(self) -> dict[str, float]:
        return {"f*": self.frequency, "f₀": self.strip_frequency}

    @property
    def arm(self) -> float:
        """Trace travel for one radian. A mirror turns its ray by twice its own angle."""
        return 2 * self.pen.length if self.pen.mirror else self.pen.length + self.strips.length / 2

    @property
    def magnification(self) -> float:
        return self.mass / self.effective_mass * self.arm / self.strips.spacing

    @property
    def largest_angle(self) -> float:
        """How far the large-deflection laws reach."""
        strips = elastica.largest_angle(self.strips.slenderness)
        return min(strips, _FLAT_PAPER_ANGLE) if self.pen.on_flat_paper else strips

    def linear_angle(self, error: float) -> float:
        """The pen angle at which the strips' laws or the paper's are first out by this share.

        Flat paper stretches the trace and the strips shrink it, so the two errors never add.
        """
        strips = self.strips.linear_angle(error)
        if not (self.pen.on_flat_paper and error):
            return strips

        def excess(angle: float) -> float:
            return math.tan(2 * angle) / (2 * angle) - 1 - error

        return min(strips, float(brentq(excess, 1e-12, math.pi / 4)))

    @cached_property
    def equations(self) -> SecondOrder:
        strips, pen_mass, mass = self.strips, self.pen.mass, self.effective_mass
        coupling = pen_mass * self.pivot_distance / strips.spacing
        return SecondOrder(
            coordinates=("mass", "shear"),
            mass=np.array([[mass, coupling], [coupling, pen_mass]]),
            damping=np.diag(self.dashpots),
            stiffness=np.diag([self.stiffness, strips.shear_stiffness]),
            loads={
                "ground_x": np.array([-self.mass, 0.0]),
                "ground_y": np.array([-coupling, -pen_mass]),
                "force": np.array([1.0, 0.0]),
            },
            outputs={
                # The minus sign makes the trace follow the ground.
                "pen": -np.array([self.arm / strips.spacing, 0.0 if self.pen.mirror else 1.0]),
                "angle": np.array([1 / strips.spacing, 0.0]),
                "mass": np.array([1.0, 0.0]),
            },
        )

    def mechanism(self) -> Mechanism:
        linear, strips, (dashpot, shear_dashpot) = self.equations, self.strips, self.dashpots
        unit = np.eye(len(linear.mass))
        # What the mass passes along the strips is what moves the pen and bends them.
        axial_force = Readout(
            position=strips.restoring_stiffness * unit[0],
            acceleration=linear.mass[0] - self.mass * unit[0],
            contact_force=-linear.outputs["pen"][:1],
            inputs={"ground_y": linear.mass[0, 1]},
        )
        mechanism = replace(
            super().mechanism(),
            gauges={"shear": unit[1]},
            forces={"axial_force": axial_force},
            named={"pen": linear.outputs["pen"], "shear": unit[1]},
        )
        if not self.large_deflection:
            return mechanism
        turning = strips.restoring_stiffness * strips.spacing**2
        laws, reach = self._bent_laws(np.array([strips.spacing, 1.0, self.pivot_distance, turning]))
        bent = BentStrips(
            mass=self.mass,
            inertia=self.pen.inertia,
            pen_mass=self.pen.mass,
            spring=self.main_spring,
            dashpot=dashpot,
            shear_spring=strips.shear_stiffness,
            shear_dashpot=shear_dashpot,
            arm=self.arm,
            sigma=0.0 if self.pen.mirror else 1.0,
            displacement=laws[0],
            angle=laws[1],
            centre=laws[2],
            bending_moment=laws[3],
        )
        return BentMechanism(**vars(mechanism), strips=bent, reach=reach)

    def bent_trace(self, bent: elastica.Bent) -> Array:
        """The pen's travel at large angles. It is fixed at the middle of the strips' link.

        On flat paper it is given no further than ``largest_angle``.
        """
        if self.pen.on_flat_paper:
            return self.pen.length * np.tan(2 * np.minimum(bent.angle, self.largest_angle))
        if self.pen.mirror:
            return self.arm * bent.angle
        return bent.middle * self.strips.length + self.pen.length * np.sin(bent.angle)

    def _bent_laws(self, linear: Array) -> tuple[Array, float]:
        """Odd polynomials through the exact solution, whose first terms are the linear laws."""
        strips = self.strips
        bent = elastica.over_its_range(strips.slenderness, self.largest_angle)
        u = self.bent_trace(bent) / self.arm
        powers = np.arange(3, 2 * LAW_TERMS, 2)

        def fitted(values: Array, first: float) -> Array:
            terms = np.linalg.lstsq((u[:, None] / u[-1]) ** powers, values - first * u)[0]
            return np.append(first, terms / u[-1] ** powers)

        shift = fitted(bent.shift * strips.length, linear[0])
        lever = polynomial.polyval(u**2, shift * np.append(1, powers))
        centre = bent.middle * strips.length + self.pen.offset * np.sin(bent.angle)
        others = (bent.angle, centre, bent.force * strips.rigidity / strips.length**2 * lever)
        return np.array([shift, *map(fitted, others, linear[1:])]), float(u[-1])


def magnification_factors(
    ratio: Array, mass_ratio: float, offset_ratio: float, length_ratio: float
) -> tuple[Array, Array, Array]:
    """The paper's factors a (tips), b (angle) and c (pen point), well above f*.

    The arguments are f/f₀, M₀/M_e, 2r/l and l₀/l. The paper prints a with the wrong sign.
    """
    square = ratio**2
    divisor = 1 - square * mass_ratio
    reach = (length_ratio - offset_ratio / 2) / (length_ratio + 1 / 2)
    return (
        (1 + offset_ratio * square) / divisor,
        (1 - square) / divisor,
        (1 - reach * square) / divisor,
    )
