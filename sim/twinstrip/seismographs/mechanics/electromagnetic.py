"""Seismographs whose mass moves a coil.

A galvanometer's mirror is driven by its pendulum's coil. A geophone is a coil on a spring, whose
velocity gives a voltage across a load.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from twinstrip.seismographs.mechanics.assembled import Assembled, oscillator
from twinstrip.seismographs.mechanics.instrument import Mode
from twinstrip.seismographs.mechanics.poles import Factored


@dataclass(frozen=True, kw_only=True)
class Galvanometer(Assembled):
    """The mass moves by z and the light spot by y, and each drives the other through the circuit:

        z̈ + 2 h_s ω_s ż + ω_s² z = −a_x + F/M − (κ/C) ẏ        κ = 4 h_s h_g ω_s ω_g σ²
        ÿ + 2 h_g ω_g ẏ + ω_g² y = −C ż

    So the trace over the ground's displacement is C s³/D, with D the product of the two left
    sides less κ s². These are Hagiwara's (1958) constants: the dampings include the circuit's,
    σ² is the ``coupling``, and C the ``scale`` in 1/s. The coils' inductance is left out.
    """

    pendulum: Mode
    mirror: Mode
    coupling: float
    scale: float
    mass: float | None = None

    @property
    def _reaction(self) -> float:
        """κ."""
        (ws, hs), (wg, hg) = (
            (math.tau * m.frequency, m.damping) for m in (self.pendulum, self.mirror)
        )
        return 4 * hs * hg * ws * wg * self.coupling

    def parts(self) -> list[Any]:
        loads = {"ground_x": -1.0, "ground_y": 0.0, "pen_rate": -self._reaction / self.scale}
        loads |= {"force": 1 / self.mass} if self.mass else {}
        pendulum, mirror = self.pendulum, self.mirror
        return [
            oscillator("seismometer", "mass", pendulum.frequency, pendulum.damping, loads),
            oscillator(
                "galvanometer", "pen", mirror.frequency, mirror.damping, {"mass_rate": -self.scale}
            ),
        ]

    @cached_property
    def _poles(self) -> tuple[complex, ...]:
        sides = [
            [1, 2 * mode.damping * math.tau * mode.frequency, (math.tau * mode.frequency) ** 2]
            for mode in (self.pendulum, self.mirror)
        ]
        if not self.coupling:
            # Galitzin's four equal poles would scatter, as roots of one quartic.
            return tuple(complex(root) for side in sides for root in np.roots(side))
        return tuple(map(complex, np.roots(np.polysub(np.polymul(*sides), [self._reaction, 0, 0]))))

    def poles_and_zeros(self) -> Factored:
        return Factored((0j,), self._poles, self.scale)

    @property
    def named_frequencies(self) -> dict[str, float]:
        return {"pendulum": self.pendulum.frequency, "galvanometer": self.mirror.frequency}

    def constants(self) -> dict[str, float]:
        return super().constants() | {
            "pendulum_frequency_hz": self.pendulum.frequency,
            "period_s": 1 / self.pendulum.frequency,
            "damping": self.pendulum.damping,
            "galvanometer_period_s": 1 / self.mirror.frequency,
            "galvanometer_damping": self.mirror.damping,
            "coupling": self.coupling,
        }


@dataclass(frozen=True, kw_only=True)
class Geophone(Assembled):
    """With the coil's constant G and resistance R_c, and the load R_l:

        volts / ground velocity = G R_l/(R_c + R_l) · s²/(s² + 2hω s + ω²)
        h = h₀ + G²/(2 M ω (R_c + R_l))

    ``suspension`` has the damping h₀ on open circuit. The coil's inductance is left out.
    """

    suspension: Mode
    mass: float
    constant: float
    resistance: float
    load: float = math.inf

    @property
    def _drag(self) -> float:
        """The current's force on the coil, for each unit of its velocity."""
        return self.constant**2 / (self.resistance + self.load)

    @property
    def damping(self) -> float:
        rate = math.tau * self.suspension.frequency
        return self.suspension.damping + self._drag / (2 * self.mass * rate)

    @property
    def _loaded_constant(self) -> float:
        return self.constant / (1 + self.resistance / self.load)

    def parts(self) -> list[Any]:
        import control

        loads = {"ground_x": -1.0, "ground_y": 0.0, "force": 1 / self.mass, "drag": 1 / self.mass}
        circuit = control.ss(
            [],
            [],
            [],
            [[-self._loaded_constant], [-self._drag]],
            dt=0,
            name="circuit",
            inputs=["mass_rate"],
            outputs=["voltage", "drag"],
        )
        spring = self.suspension
        return [oscillator("suspension", "mass", spring.frequency, spring.damping, loads), circuit]

    def poles_and_zeros(self) -> Factored:
        rate = math.tau * self.suspension.frequency
        roots = np.roots([1, 2 * self.damping * rate, rate**2])
        return Factored((0j,), tuple(map(complex, roots)), self._loaded_constant)

    @property
    def named_frequencies(self) -> dict[str, float]:
        return {"f*": self.suspension.frequency}

    def constants(self) -> dict[str, float]:
        return {
            "pendulum_frequency_hz": self.suspension.frequency,
            "period_s": 1 / self.suspension.frequency,
            "damping": self.damping,
            "open_circuit_damping": self.suspension.damping,
        } | super().constants()
