"""Sampled inputs, and what they are between the samples.

Every input is a polynomial within each step, whose coefficients are weighted sums of nearby
samples. All solvers integrate that same function, so they can be compared to many digits.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import polynomial
from scipy.special import iv

from twinstrip.arrays import Array
from twinstrip.errors import SolverError

# A sinc under a Kaiser-Bessel window that ends smoothly: flat to 1e-6 up to 95% of Nyquist.
_SINC_HALF_WIDTH = 128
_KAISER_BETA, _KAISER_ORDER = 12.0, 3
_SINC_DEGREE = 11
_VALUES_AT_ONCE = 2**16


@dataclass(frozen=True, eq=False)
class Kernel:
    """Within step k, sample ``k - before + j`` has weight ``Σ weights[j, p] τ^p``, 0 ≤ τ ≤ 1.

    ``bandwidth`` is the highest frequency that it is used for, in cycles a step. It is zero for
    straight lines, whose responses are read at the samples alone, as textbooks do.
    """

    weights: Array
    bandwidth: float

    @property
    def taps(self) -> int:
        return len(self.weights)

    @property
    def before(self) -> int:
        return self.taps // 2 - 1


@cache
def straight_lines() -> Kernel:
    return Kernel(np.array([[1.0, -1.0], [0.0, 1.0]]), bandwidth=0.0)


@cache
def band_limited() -> Kernel:
    # The nodes include both ends of the step, so the curve passes through the samples.
    nodes = (1 - np.cos(np.linspace(0, np.pi, _SINC_DEGREE + 1))) / 2
    distance = nodes[:, None] - np.arange(1 - _SINC_HALF_WIDTH, _SINC_HALF_WIDTH + 1)
    inside = np.sqrt(1 - (distance / _SINC_HALF_WIDTH) ** 2)
    window = inside**_KAISER_ORDER * iv(_KAISER_ORDER, _KAISER_BETA * inside)
    values = np.sinc(distance) * window
    values /= values.sum(axis=1, keepdims=True)
    return Kernel(
        np.linalg.solve(polynomial.polyvander(nodes, _SINC_DEGREE), values).T, bandwidth=0.5
    )


@cache
def _smooth() -> Kernel:
    """Lagrange's eight-point rule: good to 1e-8 at 32 samples a cycle."""
    return Kernel(np.linalg.inv(polynomial.polyvander(np.arange(-3.0, 5.0), 7)).T, bandwidth=1 / 32)


INTERPOLATIONS = {"bandlimited": band_limited, "linear": straight_lines}


def sliding_windows(samples: Array, length: int, hop: int = 1) -> Array:
    """Overlapping views, a row each. NumPy's own function takes ten times as long to make them."""
    samples, count = np.ascontiguousarray(samples), (len(samples) - length) // hop + 1
    strides = hop * samples.itemsize, samples.itemsize
    return np.ndarray((count, length), samples.dtype, samples, strides=strides)


def round_step(longest: float) -> float:
    """The longest step within this that is 1, 2 or 5 times a power of ten."""
    power = math.floor(math.log10(longest) + 1e-9)
    steps = (float(f"{digit}e{power}") for digit in (1, 2, 5))
    return max(step for step in steps if step <= longest * (1 + 1e-8))


@dataclass(frozen=True, eq=False)
class Signal:
    """An input to a system: the ``derivative``-th derivative of the curve through some samples.

    ``margins`` are the samples before the first and after the last, as far as the kernel reaches.
    """

    samples: Array
    margins: tuple[Array, Array]
    dt: float
    kernel: Kernel
    derivative: int = 0

    @classmethod
    def from_samples(
        cls, values: Array, dt: float, interpolation: str, derivative: int = 0
    ) -> "Signal":
        """Interpolate a record, holding its first and last values beyond its ends."""
        kernel = INTERPOLATIONS[interpolation]()
        if derivative:
            # A constant has no derivative; without it the system starts at rest.
            values = values - values[0]
        margins = np.full(kernel.before, values[0]), np.full(kernel.before + 1, values[-1])
        return cls(values, margins, dt, kernel, derivative)

    @classmethod
    def from_function(cls, function: Callable[[Array], Array], dt: float, count: int) -> "Signal":
        """Sample a smooth function of time, which must also hold a little beyond both ends."""
        kernel = _smooth()
        values = function(np.arange(-kernel.before, count + kernel.before + 1) * dt)
        before, samples, after = np.split(values, [kernel.before, kernel.before + count])
        return cls(samples, (before, after), dt, kernel)

    @classmethod
    def silence(cls, dt: float, count: int) -> "Signal":
        return cls.from_function(np.zeros_like, dt, count)

    @property
    def count(self) -> int:
        return len(self.samples)

    @property
    def has_impulses(self) -> bool:
        """Straight lines between displacements make the acceleration a train of impulses."""
        return self.derivative >= self.kernel.weights.shape[1]

    def samples_for_steps(self, start: int, stop: int) -> Array:
        """The samples on which these steps depend, with zeros past the margin."""
        first, last = start - self.kernel.before, stop + self.kernel.before + 1
        if first >= 0 and last <= self.count:
            return self.samples[first:last]
        parts = (self.margins[0][start:], self.samples[max(first, 0) : last], self.margins[1])
        return np.concatenate([*parts, np.zeros(max(stop - self.count, 0))])[: last - first]

    def pieces(self, start: int, stop: int) -> Array:
        """The curve's polynomial in τ for each step, one row a step, lowest power first."""
        windows = sliding_windows(self.samples_for_steps(start, stop), self.kernel.taps)
        rows = _VALUES_AT_ONCE // self.kernel.taps
        chunks = (np.ascontiguousarray(windows[i : i + rows]) for i in range(0, len(windows), rows))
        return np.vstack([chunk @ self.kernel.weights for chunk in chunks])

    def input_pieces(self, start: int, stop: int) -> Array:
        """The polynomials of the input itself: the curve's exact derivative, where it is one."""
        if self.has_impulses:
            raise SolverError(
                "straight lines between displacements make the acceleration a train of impulses, "
                'which this run cannot take. Use interpolation = "bandlimited".'
            )
        return polynomial.polyder(self.pieces(start, stop), self.derivative, 1 / self.dt, axis=1)
