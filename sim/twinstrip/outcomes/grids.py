"""Grids of time and frequency, and a phase along one."""

import math
from collections.abc import Iterable

import numpy as np

from twinstrip.arrays import Array, ComplexArray

# The grid is closer within this share of a resonance.
_ABOUT = 0.3


def _geometric(first: float, last: float, count: int) -> Array:
    """As ``np.geomspace``, whose own checks cost more than a short run's solver."""
    values = first * (last / first) ** (np.arange(count) / (count - 1))
    values[-1] = last
    return values


def refined_grid(
    low: float, high: float, resonances: Iterable[tuple[float, float]], per_decade: int = 60
) -> Array:
    """A logarithmic grid, closer about each (frequency, damping) however sharp its peak."""
    parts = [_geometric(low, high, max(2, math.ceil(per_decade * math.log10(high / low))))]
    undamped = []
    for frequency, damping in resonances:
        if damping < 0.5 and low / (1 + _ABOUT) <= frequency <= high / (1 - _ABOUT):
            offsets = _geometric(max(damping, 1e-5) / 30, _ABOUT, per_decade)
            parts.append(frequency * (1 + np.concatenate([-offsets, [0.0], offsets])))
        if damping <= 1e-9:
            undamped.append(frequency)
    grid = np.concatenate(parts)
    grid.sort()
    kept = (grid >= low) & (grid <= high)
    kept[1:] &= grid[1:] != grid[:-1]
    # An undamped peak has no top to sample.
    for frequency in undamped:
        kept &= np.abs(grid / frequency - 1) >= 1e-7
    return grid[kept]


def phase_in_degrees(response: ComplexArray) -> Array:
    """Unwrapped. A jump of half a turn lags at an undamped peak, and leads at a notch."""
    steps = np.angle(response[1:] * response[:-1].conj())
    rising = np.diff(np.abs(response), prepend=0)[:-1] > 0
    steps = np.where(np.abs(steps) > np.pi - 1e-9, np.where(rising, -np.pi, np.pi), steps)
    return np.degrees(np.cumsum([np.angle(response[0]), *steps]))
