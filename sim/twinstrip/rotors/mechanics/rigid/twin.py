"""A rigid rotor's flexible twin: the same parts, on a shaft that bends."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from twinstrip.arrays import Array
from twinstrip.rotors.mechanics.bodies.disc import Disc as RoundBody
from twinstrip.rotors.mechanics.bodies.prism import Prism
from twinstrip.rotors.mechanics.flexible import steady
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.flexible.parts import Bearing, Disc, Section, Unbalance
from twinstrip.rotors.mechanics.inertia import Inertia
from twinstrip.rotors.mechanics.rigid.model import Rotor, Shaft
from twinstrip.rotors.mechanics.rigid.whirl import synchronous_whirl

_ELEMENTS = 32
# Assumed: a body longer than this share of the rotor stiffens the shaft inside it.
_LONG_BODY = 0.25
# What multiplies the modulus of a rigid stretch, and the density of a massless one.
_RIGID, _MASSLESS = 1e4, 1e-6
# Beside a stretch more than this many times as stiff, a bearing is lost in rounding.
_CONTRAST = 1e10
# Ends closer than this share of the rotor's length are one.
_SAME_END = 1e-4
# A spring this much softer than those that hold the rotor does not count towards its length.
_SLIGHT = 1e-3


@dataclass(frozen=True, eq=False)
class Mode:
    """A forward critical speed of one principal plane, and an unbalance that excites it alone.

    ``rigid`` is the same mode's speed on a rigid shaft, which is infinite if it has none there.
    """

    speed: float
    rigid: float
    plane: FlexibleRotor
    unbalances: list[Unbalance]

    def bearing_motion(self, speeds: Array) -> Array:
        x, _ = self.plane.displacements(steady.response(self.plane, speeds, self.unbalances))
        stations = self.plane.stations
        motion = np.abs(x[:, [self.plane.node_at(station.position) for station in stations]])
        return np.sqrt(motion**2 @ [abs(station.direct.mean()) for station in stations])


@dataclass(frozen=True, eq=False)
class Twin:
    """Positions count from the body's centre, as the rigid rotor's do."""

    rotor: Rotor
    shaft: Shaft

    @cached_property
    def _ends(self) -> tuple[float, float]:
        return self._reaching(self._acting)

    @cached_property
    def _acting(self) -> list[Bearing]:
        return [support for support in self.rotor.supports if support.table.any()]

    @cached_property
    def _holding(self) -> float:
        """The stiffness of the second stiffest place, since it takes two to hold a rotor."""
        return float(sorted(station.direct.mean() for station in self.rotor.stations)[-2])

    @cached_property
    def _length(self) -> float:
        """Without any shaft that is assumed only to reach a damper or a slight spring."""
        firm = [s for s in self.rotor.stations if s.direct.mean() >= _SLIGHT * self._holding]
        return float(np.ptp(self._reaching(firm)))

    def _reaching(self, supports: list[Bearing]) -> tuple[float, float]:
        places = [support.position for support in supports]
        places += [self.shaft.start, self.shaft.end, *(place for place, _ in self.shaft.carried)]
        return min(places), max(places)

    @cached_property
    def _stretches(self) -> list[tuple[float, float, bool, bool]]:
        """Each one's start and end, and whether it lies in the shaft and in the body."""
        (left, right), half = self._ends, self.rotor.body.extent[1]
        edges, near = [left], _SAME_END * (right - left)
        for edge in sorted((self.shaft.start, self.shaft.end, -half, half)):
            if edges[-1] + near < edge < right - near:
                edges.append(edge)
        return [
            (a, b, self.shaft.start < (a + b) / 2 < self.shaft.end, abs(a + b) / 2 < half)
            for a, b in pairwise([*edges, right])
        ]

    @property
    def stiffened(self) -> bool:
        """Whether the body is so long that the shaft is taken not to bend inside it."""
        body = self.rotor.body
        long = 2 * body.extent[1] > _LONG_BODY * self._length
        return bool(long and isinstance(body, RoundBody | Prism))

    @property
    def added_length(self) -> float:
        """How much massless shaft it takes to reach the bearings, the body and the weights."""
        return sum(b - a for a, b, in_shaft, in_body in self._stretches if not in_shaft | in_body)

    def _sections(self) -> tuple[Section, ...]:
        sections = []
        for start, end, in_shaft, in_body in self._stretches:
            material = self.shaft.material
            if not in_shaft:
                material = replace(material, density=_MASSLESS * material.density)
            count = math.ceil(_ELEMENTS * (end - start) / np.ptp(self._ends))
            if in_body and (self.stiffened or not in_shaft):
                axial = material.youngs_modulus * self.shaft.diameter**2 / (end - start)
                factor = min(max(_CONTRAST * self._holding / axial, 1.0), _RIGID)
                material = replace(material, youngs_modulus=factor * material.youngs_modulus)
                count = 1
            sections.append(Section(end - start, self.shaft.diameter, material, elements=count))
        return tuple(sections)

    def _plane(self, axis: int) -> FlexibleRotor:
        """A round rotor with the critical speeds of one principal plane.

        In steady whirl a part's slope feels only S_zz − S_xx, or S_zz − S_yy in the other plane.
        """
        left = self._ends[0]

        def disc(place: float, part: Inertia) -> Disc:
            own = part.moved(z=-place).turned(-self.rotor.principal_angle)
            transverse = own.polar + float(own.moments[2, 2] - own.moments[axis, axis])
            return replace(Disc.of(place - left, own), transverse_inertia=transverse, asymmetry=0.0)

        return FlexibleRotor(
            self._sections(),
            tuple(replace(support, position=support.position - left) for support in self._acting),
            tuple(disc(place, part) for place, part in self.shaft.carried if part.mass > 0),
        )

    @property
    def pull(self) -> float:
        """As the rigid rotor's, but against a shaft that gives way too."""
        return self._plane(0).pull(0.0)

    def modes(self, reach: float) -> list[Mode]:
        """Those that the rigid rotor has too, and any others below ``reach``, slowest first."""
        stiffness, _, softening = self.rotor.stiffness_terms()
        found = []
        for axis in range(1 if self.rotor.symmetric else 2):
            rigid = synchronous_whirl(-softening[axis::2, axis::2], stiffness[axis::2, axis::2])[0]
            plane = self._plane(axis)
            inertia = (plane.plane.mass - plane.plane.polar).toarray()
            whole = plane.shaft_stiffness + plane.bearing_matrices(0.0)[0]
            speeds, shapes = synchronous_whirl(
                inertia, whole[: len(inertia), : len(inertia)].toarray()
            )
            for rank, speed in enumerate(speeds):
                if rank >= len(rigid) and speed > reach:
                    break
                loads = (inertia @ shapes[:, rank]).reshape(-1, 2)
                unbalances = [
                    Unbalance(place, static, couple=couple)
                    for place, (static, couple) in zip(plane.nodes, loads, strict=True)
                ]
                paired = rigid[rank] if rank < len(rigid) else math.inf
                found.append(Mode(float(speed), float(paired), plane, unbalances))
        return sorted(found, key=lambda mode: mode.speed)
