"""Grids of time and frequency."""

import math
from collections.abc import Iterable

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.scenario import Scenario
from twinstrip.solvers.settings import MAX_SAMPLES


def sample_count(scenario: Scenario, duration: float, dt: float) -> int:
    """How many samples reach from zero to the duration."""
    if duration / dt > MAX_SAMPLES:
        raise scenario.error(
            "duration",
            f"{duration:.4g} s would need {duration / dt:.2g} samples, over the limit of "
            f"{MAX_SAMPLES:,}. Shorten it to {MAX_SAMPLES * dt:.3g} s or less.",
        )
    return max(math.floor(duration / dt + 1e-6) + 1, 2)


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
    for frequency, damping in resonances:
        if damping < 0.5:
            offsets = _geometric(max(damping, 1e-5) / 30, 0.3, per_decade)
            # An undamped peak has no top to sample.
            top = [0.0] if damping > 1e-9 else []
            parts.append(frequency * (1 + np.concatenate([-offsets, top, offsets])))
    grid = np.unique(np.concatenate(parts))
    return grid[(grid >= low) & (grid <= high)]
