"""Sampled inputs, and what they are between the samples.

Every input is a polynomial within each step, whose coefficients are weighted sums of nearby
samples. All solvers integrate that same function, so they can be compared to many digits.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import polynomial

from twinstrip.arrays import Array
from twinstrip.errors import SolverError

# Kaiser-windowed sinc: flat to 1e-6 up to 96% of the Nyquist frequency.
_SINC_HALF_WIDTH = 128
_KAISER_BETA = 13.0
_SINC_DEGREE = 11


@dataclass(frozen=True, eq=False)
class Kernel:
    """Within step k, sample ``k - before + j`` has weight ``Σ weights[j, p] τ^p``, 0 ≤ τ ≤ 1."""

    weights: Array

    @property
    def taps(self) -> int:
        return len(self.weights)

    @property
    def before(self) -> int:
        return self.taps // 2 - 1


@cache
def straight_lines() -> Kernel:
    return Kernel(np.array([[1.0, -1.0], [0.0, 1.0]]))


@cache
def band_limited() -> Kernel:
    # The nodes include both ends of the step, so the curve passes through the samples.
    nodes = (1 - np.cos(np.linspace(0, np.pi, _SINC_DEGREE + 1))) / 2
    distance = nodes[:, None] - np.arange(1 - _SINC_HALF_WIDTH, _SINC_HALF_WIDTH + 1)
    window = np.i0(_KAISER_BETA * np.sqrt(1 - (distance / _SINC_HALF_WIDTH) ** 2))
    values = np.sinc(distance) * window
    values /= values.sum(axis=1, keepdims=True)
    return Kernel(np.linalg.solve(polynomial.polyvander(nodes, _SINC_DEGREE), values).T)


@cache
def _smooth() -> Kernel:
    """Lagrange's eight-point rule: good to 1e-8 at 32 samples a cycle."""
    return Kernel(np.linalg.inv(polynomial.polyvander(np.arange(-3.0, 5.0), 7)).T)


INTERPOLATIONS = {"bandlimited": band_limited, "linear": straight_lines}


@dataclass(frozen=True, eq=False)
class Signal:
    """An input to a system: the ``derivative``-th derivative of the curve through some samples.

    ``padded`` holds the samples and as many on each side as the kernel reaches.
    """

    padded: Array
    dt: float
    kernel: Kernel
    derivative: int = 0

    @classmethod
    def from_samples(
        cls, values: Array, dt: float, interpolation: str, derivative: int = 0
    ) -> "Signal":
        """Interpolate a record, holding its first and last values beyond its ends."""
        kernel = INTERPOLATIONS[interpolation]()
        padded = np.pad(values, (kernel.before, kernel.before + 1), mode="edge")
        if derivative:
            # A constant has no derivative; without it the system starts at rest.
            padded -= values[0]
        return cls(padded, dt, kernel, derivative)

    @classmethod
    def from_function(cls, function: Callable[[Array], Array], dt: float, count: int) -> "Signal":
        """Sample a smooth function of time, which must also hold a little beyond both ends."""
        kernel = _smooth()
        return cls(function(np.arange(-kernel.before, count + kernel.before + 1) * dt), dt, kernel)

    @classmethod
    def silence(cls, dt: float, count: int) -> "Signal":
        return cls(np.zeros(count + 1), dt, straight_lines())

    @property
    def count(self) -> int:
        return len(self.padded) - self.kernel.taps + 1

    @property
    def samples(self) -> Array:
        return self.padded[self.kernel.before :][: self.count]

    def pieces(self, start: int = 0, stop: int | None = None) -> Array:
        """The curve's polynomial in τ for each step, one row a step, lowest power first."""
        windows = sliding_window_view(self.padded, self.kernel.taps)[start:stop]
        chunks = range(0, len(windows), 4096)
        weights = self.kernel.weights
        return np.vstack([np.ascontiguousarray(windows[i : i + 4096]) @ weights for i in chunks])

    def input_pieces(self, start: int, stop: int) -> Array:
        """The polynomials of the input itself: the curve's exact derivative, where it is one."""
        if self.derivative >= self.kernel.weights.shape[1]:
            raise SolverError(
                "straight lines between displacements make the acceleration a train of impulses, "
                'which this run cannot take. Use interpolation = "bandlimited".'
            )
        return polynomial.polyder(self.pieces(start, stop), self.derivative, 1 / self.dt, axis=1)
