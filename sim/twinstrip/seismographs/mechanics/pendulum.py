"""The plain pendulum seismograph."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twinstrip.dynamics.second_order import SecondOrder
from twinstrip.seismographs.mechanics.seismograph import Seismograph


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
