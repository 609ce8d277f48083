"""Correction weights from trial runs, by the method of influence coefficients.

A reading or a weight is a complex number: its size at its angle. The vibration is taken as linear
in the weights, v = v₀ + H w, and the correction makes |v| least (Goodman, 1964).
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twinstrip.arrays import Array, ComplexArray

# Planes whose effects differ by less than this share are taken as one.
_SAME_EFFECT = 1e-10


@dataclass(frozen=True)
class Holes:
    """Evenly spaced places for weights, numbered from 1 at the angle ``first``."""

    count: int
    first: float

    @property
    def angles(self) -> Array:
        return self.first + math.tau * np.arange(self.count) / self.count

    def split(self, weight: complex) -> dict[int, complex]:
        """By their numbers, the weights in the holes on either side that add up to this one."""
        pitch = math.tau / self.count
        before, past = divmod(cmath.phase(weight) - self.first, pitch)
        parts = {int(before): math.sin(pitch - past), int(before) + 1: math.sin(past)}
        return {
            index % self.count + 1: cmath.rect(
                abs(weight) * part / math.sin(pitch), self.first + index * pitch
            )
            for index, part in parts.items()
            if part > 1e-9 * math.sin(pitch)
        }


@dataclass(frozen=True, eq=False)
class TrialRuns:
    """``readings`` has a row for the run as found, and then one for each plane's trial weight.

    ``left_on`` says of each trial weight whether it stayed for the later runs. ``runout`` is the
    part of each sensor's reading that is no vibration.
    """

    readings: ComplexArray
    weights: ComplexArray
    left_on: tuple[bool, ...]
    runout: ComplexArray

    @property
    def vibration(self) -> ComplexArray:
        return self.readings - self.runout

    @cached_property
    def _differences(self) -> Array:
        """Takes the runs to each trial's own effect: less the run with the same other weights."""
        count = len(self.weights)
        # That is the last run whose trial weight stayed on, or else the run as found.
        before = np.maximum.accumulate(np.arange(count) * (True, *self.left_on[:-1]))
        return np.eye(count, count + 1, k=1) - np.eye(count + 1)[before]

    @property
    def effects(self) -> ComplexArray:
        """A row for each trial."""
        return self._differences @ self.readings

    @property
    def effect_shares(self) -> Array:
        """Each trial's effect, over the vibration of the run that it is compared with."""
        before = np.linalg.norm(np.minimum(self._differences, 0) @ self.readings, axis=1)
        return np.linalg.norm(self.effects, axis=1) / before

    @cached_property
    def _inverse(self) -> ComplexArray:
        """From a vibration to the multiples of the trial weights that come nearest to it."""
        sizes = np.linalg.norm(self.effects, axis=1)[:, None]
        return np.linalg.pinv((self.effects / sizes).T, _SAME_EFFECT) / sizes

    @property
    def correction(self) -> ComplexArray:
        """For the rotor without its trial weights."""
        return -self._inverse @ self.vibration[0] * self.weights

    @property
    def residual(self) -> ComplexArray:
        return self.vibration[0] + self.correction / self.weights @ self.effects

    @property
    def independence(self) -> Array:
        """For each plane, the share of its effect that no weights in the others can copy."""
        directions = self.effects / np.linalg.norm(self.effects, axis=1)[:, None]
        shares = []
        for plane, own in enumerate(directions):
            others = np.delete(directions, plane, axis=0).T
            shares.append(np.linalg.norm(own - others @ np.linalg.lstsq(others, own)[0]))
        return np.array(shares)

    def errors(self, reading_error: float) -> tuple[Array, float]:
        """The rms error of each weight, and the rms vibration that they leave, to first order.

        Every reading errs on its own, the runout's too, by ``reading_error`` of its size.
        """
        runs = np.eye(1, len(self.readings))[0] + self.correction / self.weights @ self._differences
        squares = np.abs(runs) ** 2 @ np.abs(self.readings) ** 2 + np.abs(self.runout) ** 2
        spread = reading_error * np.sqrt(squares)
        multiples = self._inverse * spread
        left = np.linalg.norm(self.effects.T @ multiples) / np.sqrt(len(spread))
        return np.linalg.norm(multiples, axis=1) * np.abs(self.weights), float(left)
