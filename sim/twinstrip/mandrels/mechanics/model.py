"""A slotted sleeve as a chain of guided beams, on its cone, and what it does to a workpiece."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from twinstrip.arrays import Array
from twinstrip.mandrels.mechanics import grip
from twinstrip.parts.flexure import guided_stiffness


def beam_widths(diameter: float, bore: float, beams: int, slot: float) -> tuple[float, float]:
    """A beam's width at the outside and at the bore."""
    return math.pi * diameter / beams - slot, math.pi * bore / beams - slot


def trapezium_inertia(outer: float, inner: float, depth: float) -> float:
    """Second moment of a trapezium about its axis of symmetry."""
    return depth * (outer + inner) * (outer**2 + inner**2) / 48


@dataclass(frozen=True, kw_only=True)
class Chain:
    """N beams joined zigzag by end sections. Under a tension W it lengthens by

        ΔC = N W [ l³/(12 E I) + l l_es L/(4 E I_es) ]                      (Knight's 14a)

    The first term alone is his first hypothesis. It leaves out the turning of the end sections,
    which gave 4% to 95% of the compliance in his sleeves.
    """

    beams: int
    beam_length: float
    beam_inertia: float
    youngs_modulus: float
    length: float = 0.0
    end_length: float = 0.0
    end_inertia: float = math.inf

    @property
    def beam_compliance(self) -> float:
        return self.beams / guided_stiffness(
            self.youngs_modulus * self.beam_inertia, self.beam_length
        )

    @property
    def end_compliance(self) -> float:
        turn = self.beam_length * self.end_length / (4 * self.youngs_modulus * self.end_inertia)
        return self.beams * turn * self.length

    @property
    def compliance(self) -> float:
        return self.beam_compliance + self.end_compliance

    def system(self) -> Any:
        """A static ``control.StateSpace`` from load to extension."""
        return static_system(self.compliance)


def static_system(gain: float) -> Any:
    import control

    return control.ss([], [], [], [[gain]], dt=0, inputs=["load"], outputs=["expansion"])


@dataclass(frozen=True, kw_only=True)
class Nut:
    """T = W [ r_m (tan λ + μ')/(1 − μ' tan λ) + μ_c r_c ], with μ' = μ_t/cos β."""

    lead: float
    pitch_radius: float
    flank_angle: float
    thread_friction: float
    collar_friction: float
    collar_radius: float
    torque: float | None = None

    @property
    def thread_angle(self) -> float:
        """The helix angle plus the flanks' friction angle. At 90 degrees the nut jams."""
        helix = math.atan(self.lead / (math.tau * self.pitch_radius))
        return helix + math.atan(self.thread_friction / math.cos(self.flank_angle))

    def torque_for(self, load: float) -> float:
        thread = self.pitch_radius * math.tan(self.thread_angle)
        return load * (thread + self.collar_friction * self.collar_radius)

    @property
    def load(self) -> float | None:
        return self.torque / self.torque_for(1.0) if self.torque else None


@dataclass(frozen=True, kw_only=True)
class Cylinder:
    """An air cylinder with no rod or seal friction: W = p π d²/4."""

    pressure: float
    bore: float | None = None

    def bore_for(self, load: float) -> float:
        return math.sqrt(4 * load / (math.pi * self.pressure))

    @property
    def load(self) -> float | None:
        return (self.bore / self.bore_for(1.0)) ** 2 if self.bore else None


@dataclass(frozen=True)
class Cone:
    """A wedge with Coulomb friction. Axial load over radial force is tan(θ ± φ) as it slides."""

    half_angle: float
    friction: float

    @property
    def friction_angle(self) -> float:
        return math.atan(self.friction)

    @property
    def rising(self) -> float:
        return math.tan(self.half_angle + self.friction_angle)

    @property
    def falling(self) -> float:
        """Zero or less for a cone that locks itself."""
        return math.tan(self.half_angle - self.friction_angle)

    def radial_force(self, load: Array) -> Array:
        """The force after each load in turn. Between its two sliding values, the sleeve sticks."""
        least = load / self.rising
        most = load / self.falling if self.falling > 0 else np.full_like(load, np.inf)
        force, held = np.empty_like(load), 0.0
        for index in range(len(load)):
            force[index] = held = min(max(held, least[index]), most[index])
        return force


@dataclass(frozen=True)
class Fit:
    """The workpiece's bore on the sleeve: radial clearance, and friction between them."""

    clearance: float
    friction: float
    cutting_torque: float = 0.0
    friction_is_assumed: bool = False


@dataclass(frozen=True, kw_only=True)
class Mandrel:
    """Δr = F c/(4π²) for a total radial force F and the chain's compliance c (Knight's 20a).

    It is quasi-static, and takes the workpiece as rigid.
    """

    chain: Chain
    cone: Cone
    diameter: float
    beam_width: float
    end_section_modulus: float
    contact_length: float
    strength: float | None = None
    fit: Fit | None = None
    nut: Nut | None = None
    cylinder: Cylinder | None = None

    @property
    def radial_stiffness(self) -> float:
        return math.tau**2 / self.chain.compliance

    @property
    def axial_stiffness(self) -> float:
        """Rising load for each unit of free radial expansion."""
        return self.radial_stiffness * self.cone.rising

    @property
    def actuator_load(self) -> float | None:
        """The load from a given nut torque or cylinder bore."""
        return (self.nut and self.nut.load) or (self.cylinder and self.cylinder.load) or None

    def system(self) -> Any:
        """A static ``control.StateSpace``: free expansion under a rising load."""
        return static_system(1 / self.axial_stiffness)

    def respond(self, load: Array) -> dict[str, Array]:
        """Expansion, bending stresses and, with a workpiece, grip, after each load in turn."""
        force = self.cone.radial_force(load)
        bending = (
            np.minimum(force, self.radial_stiffness * self.fit.clearance) if self.fit else force
        )
        moment = bending / math.tau * self.chain.beam_length / 2
        signals = {
            "expansion": bending / self.radial_stiffness,
            "stress": moment * self.beam_width / 2 / self.chain.beam_inertia,
            "end_stress": moment / self.end_section_modulus,
        }
        if self.fit is None:
            return signals
        # The formula knows rising load only, so take the rising load that gives this force.
        gripping = np.minimum(
            grip.empirical_force(self.diameter, force * self.cone.rising), force - bending
        )
        land = self.chain.beams * self.beam_width * self.contact_length
        return signals | {
            "grip": gripping,
            "wedge_limit": force - bending,
            "pressure": gripping / land,
            "slip_torque": self.fit.friction * gripping * self.diameter / 2,
        }
