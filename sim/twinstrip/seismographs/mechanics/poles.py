"""A transfer function in factored form, and where it bends, where it is flat and where it peaks."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvals, matrix_balance

from twinstrip.arrays import Array, ComplexArray
from twinstrip.solvers.peaks import refined_maximum

# A sum this much smaller than its terms is their rounding error.
_ROUNDING = 1e-12
# A zero this near a pole cancels it: that mode cannot be excited, or cannot be seen.
_COINCIDENT = 1e-9


class Factored(NamedTuple):
    """constant · Π(s − zero)/Π(s − pole), with s in rad/s."""

    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]
    constant: float

    def at(self, rates: Array) -> ComplexArray:
        """At s = j · rate. Summed as logarithms, since many factors would overflow."""
        s = 1j * rates[:, None]
        with np.errstate(divide="ignore"):
            logarithm = np.log(s - self.zeros).sum(axis=1) - np.log(s - self.poles).sum(axis=1)
        return self.constant * np.exp(logarithm)

    def times_s(self, power: int) -> "Factored":
        """Multiplied by a power of s, with zeros and poles at the origin cancelled."""
        power += self.zeros.count(0) - self.poles.count(0)
        zeros, poles = ([root for root in roots if root] for roots in (self.zeros, self.poles))
        return Factored((*[0j] * power, *zeros), (*[0j] * -power, *poles), self.constant)


def response(a: Array, b: Array, c: Array, d: Array, rates: Array) -> ComplexArray:
    """c (sI − a)⁻¹ b + d at s = j · rate, as one matrix for each rate."""
    states = np.linalg.solve(1j * rates[:, None, None] * np.eye(len(a)) - a, b[None])
    return np.asarray(c @ states + d, dtype=complex)


def factored(a: Array, b: Array, c: Array, d: float) -> Factored:
    """Of a system with one input and one output. Its constant is 0 if they are not joined.

    The zeros are eigenvalues of the system's pencil. Rounding scatters those that lie at infinity
    and at the origin, so these are counted apart, from the leading terms of the response's series.
    """
    order = len(a)
    pencil = matrix_balance(np.block([[a, b[:, None]], [c, d]]), permute=False)[0]
    a, b, c = pencil[:order, :order], pencil[:order, order], pencil[order, :order]
    roots = np.linalg.eigvals(a).astype(complex)
    relative_degree = 0 if d else 1 + _vanishing_terms(a, b, c)
    if relative_degree > order:
        return Factored((), tuple(roots.tolist()), 0.0)
    found = eigvals(pencil, np.diag([1.0] * order + [0.0]))
    found = found[np.argsort(np.abs(found))][: order - relative_degree]
    if order and np.abs(roots).min() > _ROUNDING * np.abs(roots).max():
        inverse = np.linalg.inv(a)
        static = inverse @ b
        if abs(d - c @ static) <= _ROUNDING * (abs(d) + np.abs(c) @ np.abs(inverse) @ np.abs(b)):
            found[: 1 + _vanishing_terms(inverse, static, c @ inverse)] = 0.0
    zeros, poles = [], roots.tolist()
    for zero in found.tolist():
        twins = [pole for pole in poles if abs(pole - zero) < _COINCIDENT * abs(zero)]
        if twins:
            poles.remove(twins[0])
        else:
            zeros.append(zero)
    shape = Factored(tuple(zeros), tuple(poles), 1.0)
    # Off every mode, and where the response is strongest.
    rates = 1.01 * np.append(np.abs(roots[roots != 0]), 1.0)
    values = response(a, b[:, None], c[None], np.array(d), rates)[:, 0, 0]
    best = np.argmax(np.abs(values))
    return shape._replace(constant=float((values / shape.at(rates))[best].real))


def _vanishing_terms(a: Array, b: Array, c: Array) -> int:
    """How many of c b, c a b, c a² b … are zero."""
    size = np.abs(b)
    for count in range(len(a)):
        if abs(c @ b) > _ROUNDING * (np.abs(c) @ size):
            return count
        scale = (np.abs(a) @ size).max() or 1.0
        b, size = a @ b / scale, np.abs(a) @ size / scale
    return len(a)


# This far beyond its last corner, a response is on its asymptote.
_FAR, _COUNTED = 1e3, 50.0
_PER_DECADE = 24
# Assumed: a response has a flat part if it stays within ±5% for a decade.
_RIPPLE, _WIDE = 1.05 / 0.95, 10.0


class Plateau(NamedTuple):
    """The widest stretch of a response that is flat, in Hz, and its gain there."""

    low: float
    high: float
    level: float

    @property
    def is_wide(self) -> bool:
        return self.high >= _WIDE * self.low

    @property
    def middle(self) -> float:
        return math.sqrt(self.low * self.high)


def corners(response: Factored) -> tuple[float, float]:
    sizes = [abs(root) / math.tau for root in (*response.zeros, *response.poles) if root]
    return min(sizes), max(sizes)


def _gains(response: Factored) -> tuple[Array, Array]:
    """Frequencies that show its whole shape, with each mode among them, and the gain at each."""
    low, high = corners(response)
    count = round(_PER_DECADE * math.log10(_FAR**2 * high / low))
    modes = [abs(pole) / math.tau * (1 + 1e-9) for pole in response.poles if pole.imag > 0]
    frequencies = np.union1d(np.geomspace(low / _FAR, high * _FAR, count), modes)
    return frequencies, np.abs(response.at(math.tau * frequencies))


def plateau(response: Factored, holding: float | None = None) -> Plateau:
    """A wide one that holds this frequency, or else the widest.

    One that runs on without end counts only for a little past the corners, since real sensors
    leave their nominal poles there. Its level is its asymptote.
    """
    frequencies, gains = _gains(response)
    onward = np.where(np.tri(len(gains), dtype=bool).T, gains, gains[:, None])
    flat = np.maximum.accumulate(onward, 1) <= _RIPPLE * np.minimum.accumulate(onward, 1)
    ends = flat.sum(axis=1) - 1
    low, high = corners(response)
    counted = np.clip(frequencies, low / _COUNTED, high * _COUNTED)
    # The slight second factor breaks ties among those that run on.
    widths = counted[ends] / counted * (frequencies[ends] / frequencies) ** 1e-6
    if holding:
        holds = (frequencies <= holding) & (holding <= frequencies[ends])
        widths[holds & (frequencies[ends] >= _WIDE * frequencies)] *= _FAR**4
    first = int(np.argmax(widths))
    last = int(ends[first])
    level = float(np.median(gains[first : last + 1]))
    if last == len(gains) - 1 and len(response.zeros) == len(response.poles):
        level = abs(response.constant)
    elif first == 0 and last > 0:
        level = float(abs(response.at(frequencies[:1] / _FAR)[0]))
    return Plateau(float(frequencies[first]), float(frequencies[last]), level)


def peak_frequency(response: Factored) -> float | None:
    """The frequency of its highest gain. There is none if it rises to an end, or is undamped."""
    frequencies, gains = _gains(response)
    top = int(np.argmax(gains))
    undamped = any(pole and -pole.real < 1e-9 * abs(pole) for pole in response.poles)
    if undamped or gains[top] <= (1 + 1e-6) * max(gains[0], gains[-1]):
        return None
    frequency, _ = refined_maximum(
        lambda finer: np.abs(response.at(math.tau * finer)), frequencies, top, points=21, rounds=7
    )
    return frequency
