"""The linear part: mass, damping and stiffness, with named inputs and outputs."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import eigh

from twinstrip.arrays import Array, ComplexArray


@dataclass(frozen=True, eq=False)
class SecondOrder:
    """mass q̈ + damping q̇ + stiffness q = Σ loads[name] · input, and output = outputs[name] · q."""

    coordinates: tuple[str, ...]
    mass: Array
    damping: Array
    stiffness: Array
    loads: dict[str, Array]
    outputs: dict[str, Array]

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        return normal_modes(self.mass, self.stiffness)

    @property
    def modal_damping(self) -> Array:
        """Each undamped mode's damping ratio."""
        frequencies, shapes = self.modes
        return shapes.T.dot(self.damping).dot(shapes).diagonal() / (2 * frequencies)

    def steady(self, frequencies: Array, outputs: Array, loads: Array) -> ComplexArray:
        """By output, load and frequency in Hz. Each output and each load is a row."""
        s = 1j * math.tau * frequencies[:, None]
        dynamic = (self.mass.ravel() * s + self.damping.ravel()) * s + self.stiffness.ravel()
        motion = np.linalg.solve(dynamic.reshape(-1, *self.mass.shape), loads.T[None])
        found = outputs.dot(motion.transpose(1, 2, 0).reshape(len(self.mass), -1))
        return found.reshape(len(outputs), len(loads), len(frequencies))

    def state_space(self) -> Any:
        """As a ``control.StateSpace``, whose states are q and then q̇."""
        import control

        size, loads = len(self.mass), np.array(list(self.loads.values())).T
        forces = np.concatenate([-self.stiffness, -self.damping, loads], axis=1)
        whole = np.eye(2 * size, forces.shape[1], size)
        whole[size:] = np.linalg.solve(self.mass, forces)
        readings = np.zeros((len(self.outputs), 2 * size))
        readings[:, :size] = list(self.outputs.values())
        return control.ss(
            whole[:, : 2 * size],
            whole[:, 2 * size :],
            readings,
            np.zeros((len(self.outputs), len(self.loads))),
            dt=0,
            inputs=list(self.loads),
            outputs=list(self.outputs),
            states=[*self.coordinates, *(f"{name}_rate" for name in self.coordinates)],
        )


def normal_modes(mass: Array, stiffness: Array) -> tuple[Array, Array]:
    """Natural frequencies in rad/s, slowest first, and shapes of unit modal mass as columns.

    It solves for 1/ω², so that rounding falls on the fastest modes and spares the slowest.
    """
    if not math.isfinite(mass.sum() + stiffness.sum()):
        raise LinAlgError("a mass or a stiffness is beyond the range of numbers")
    slowness, shapes = eigh(mass, stiffness, check_finite=False)
    frequencies = np.maximum(slowness[::-1], 1e-24 * slowness[-1]) ** -0.5
    return frequencies, shapes[:, ::-1] * frequencies
