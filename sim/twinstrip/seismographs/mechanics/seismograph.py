"""What every mechanical seismograph shares, and the plainest: a sprung mass that writes a trace."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Self

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.dynamics.problem import ContactLaw
from twinstrip.dynamics.second_order import SecondOrder
from twinstrip.seismographs.mechanics.instrument import Instrument, Mode
from twinstrip.seismographs.mechanics.mechanism import Flywheel, Mechanism


def damping_from_swing_ratio(ratio: float) -> float:
    """The damping constant h for a ratio ε:1 of successive half swings."""
    return math.log(ratio) / math.hypot(math.pi, math.log(ratio))


@dataclass(frozen=True, kw_only=True)
class Seismograph(Instrument):
    """The constants that a station bulletin gives, and the equations behind them.

    ``frequency`` is the whole instrument's f* in Hz and ``damping`` its constant h. A real pen
    has Coulomb friction at its point, and stops at ``travel`` to either side.
    """

    frequency: float
    damping: float
    flywheel: Flywheel | None = None

    @property
    def is_linear(self) -> bool:
        return not self.friction_force and math.isinf(self.travel)

    @property
    def is_wood_anderson(self) -> bool:
        """Whether it has that standard's period of 0.8 s, and a damping of 0.7 to 0.8."""
        return math.isclose(self.frequency, 1.25, rel_tol=0.01) and 0.69 < self.damping < 0.81

    @property
    def meant_to_be_flat(self) -> bool:
        """False where the shape of the response is the purpose, as it is for local magnitude."""
        if self.flat is not None:
            return self.flat
        return not (self.is_wood_anderson and self.measures == "displacement")

    @property
    def pen_compliance(self) -> float:
        """How far a unit force on the pen's point moves it."""
        pen = self.equations.outputs["pen"]
        return float(pen @ np.linalg.solve(self.equations.stiffness, pen))

    @property
    def friction_width(self) -> float:
        """r_f: half the width of the band in which the pen can rest."""
        return self.friction_force * self.pen_compliance

    def idealised(self) -> Self:
        """The same instrument with an ideal pen."""
        return replace(self, friction_force=0.0, travel=math.inf)

    @property
    @abstractmethod
    def magnification(self) -> float:
        """V: pen travel over ground displacement, well above f*."""

    @cached_property
    @abstractmethod
    def equations(self) -> SecondOrder:
        """The linear equations. The first coordinate is the mass's displacement."""

    def mechanism(self) -> Mechanism:
        """It, as the nonlinear equations take it."""
        pen, named = (
            ContactLaw(self.friction_force, self.travel),
            {"pen": self.equations.outputs["pen"]},
        )
        return Mechanism(linear=self.equations, pen=pen, flywheel=self.flywheel, named=named)

    @property
    def named_frequencies(self) -> dict[str, float]:
        return {"f*": self.frequency}

    @property
    def corners(self) -> tuple[float, float]:
        spread = max(1.0, 2 * self.damping)
        return self.frequency / spread, self.frequency * spread

    @property
    def flat_side(self) -> tuple[float, float]:
        """Displacement is recorded above f*, and acceleration below it."""
        low = self.frequency if self.measures == "displacement" else 0.0
        return low, self.frequency if self.measures == "acceleration" else math.inf

    def constants(self) -> dict[str, float]:
        found = {
            "pendulum_frequency_hz": self.frequency,
            "period_s": 1 / self.frequency,
            "damping": self.damping,
            "magnification": self.magnification,
        }
        if self.measures != "displacement":
            found[self.output.gain_name("sensitivity", self.measures)] = self.sensitivity
        return found

    @property
    def sensitivity(self) -> float:
        """Pen travel for one SI unit of the measured quantity, where the response is flat."""
        omega = math.tau * self.frequency
        divisors = {"displacement": 1, "velocity": 2 * self.damping * omega}
        return self.magnification / divisors.get(self.measures, omega**2)

    def linear_system(self) -> Any:
        """A ``control.StateSpace`` whose inputs are ground accelerations and a force."""
        return self.equations.state_space()

    def system(self) -> Any:
        """The model as a python-control system."""
        linear = self.linear_system()
        return linear if self.is_linear else self.mechanism().control_system(linear)

    def transfer(
        self, frequencies: Array, with_point: bool = False
    ) -> dict[tuple[str, str], ComplexArray]:
        """The steady response by (output, input), solved from the equations themselves.

        ``with_point`` adds the input ``point``, a force on the pen's point.
        """
        equations = self.equations
        loads = equations.loads | ({"point": equations.outputs["pen"]} if with_point else {})
        rows = (np.array(list(named.values())) for named in (equations.outputs, loads))
        responses = equations.steady(frequencies, *rows).reshape(
            len(equations.outputs) * len(loads), -1
        )
        return dict(zip(product(equations.outputs, loads), responses, strict=True))

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """The undamped modes, slowest first, each with its modal damping."""
        frequencies = self.equations.modes[0] / math.tau
        return tuple(map(Mode, frequencies.tolist(), self.equations.modal_damping.tolist()))

    def held_state(self, deflection: float) -> Array:
        """The state at rest with the mass pushed aside until the pen shows this deflection."""
        equations = self.equations
        size = len(equations.coordinates)
        shape, state = np.linalg.solve(equations.stiffness, np.eye(size)[0]), np.zeros(2 * size)
        state[:size] = shape / shape[0]
        state *= deflection / (equations.outputs["pen"] @ state[:size])
        return state


@dataclass(frozen=True, kw_only=True)
class Pendulum(Seismograph):
    """p̈ + 2hω ṗ + ω² p = V a_x, for any instrument known by period, damping and magnification.

    The mass moves by −p/V. Only a pendulum whose mass is known has a force input.
    """

    lever_ratio: float
    mass: float | None = None

    @property
    def magnification(self) -> float:
        return self.lever_ratio

    @cached_property
    def equations(self) -> SecondOrder:
        mass, omega = self.mass or 1.0, math.tau * self.frequency
        loads = {"ground_x": np.array([-mass]), "ground_y": np.zeros(1)}
        if self.mass:
            loads["force"] = np.ones(1)
        return SecondOrder(
            coordinates=("mass",),
            mass=np.array([[mass]]),
            damping=np.array([[2 * self.damping * omega * mass]]),
            stiffness=np.array([[omega**2 * mass]]),
            loads=loads,
            outputs={"pen": np.array([-self.lever_ratio]), "mass": np.ones(1)},
        )
