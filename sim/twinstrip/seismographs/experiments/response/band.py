"""How flat a seismograph's response is, and over which band."""

import math
from functools import lru_cache

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.grids import refined_grid
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip

# The paper's rule: work below this share of the strips' frequency f0.
WORKING_SHARE = 0.9
# This far from its corners, a response is on its asymptote.
_FAR = 1e3
_CLOSER = np.linspace(0, 1, 33)

Band = tuple[float, float]


def over_nominal(model: Instrument, frequencies: Array) -> Array:
    """What turns a response to acceleration into one to the measured quantity, over its nominal
    sensitivity."""
    return (math.tau * frequencies) ** (2 - DERIVATIVE[model.measures]) / model.sensitivity


@lru_cache(maxsize=4)
def gains_over(model: Instrument, band: Band) -> tuple[Array, dict[tuple[str, str], Array]]:
    """Frequencies that cover a band, and each response there ``over_nominal``."""
    grid = _band_grid(model, band)
    responses = model.transfer(grid)
    gains = np.abs(list(responses.values())) * over_nominal(model, grid)
    return grid, dict(zip(responses, gains, strict=True))


def _band_grid(model: Instrument, band: Band) -> Array:
    """Frequencies that cover a band, which may reach down to zero or up without end."""
    low = band[0] or min(model.corners[0], band[1]) / _FAR
    high = band[1] if math.isfinite(band[1]) else max(model.corners[1], low) * _FAR
    # The nudge keeps a round frequency off an undamped pole.
    resonances = [(mode.frequency, mode.damping) for mode in model.modes]
    return refined_grid(low, high, resonances, per_decade=40) * (1 + 1e-13)


@lru_cache(maxsize=16)
def usable_band(model: Instrument, tolerance: float) -> Band | None:
    """The widest band, on the right side of f* and below 0.9 f0, that is flat within tolerance."""
    low, high = model.flat_side
    if isinstance(model, TwinStrip):
        high = min(high, WORKING_SHARE * model.strip_frequency)
    if low >= high:
        return None
    grid = _band_grid(model, (low, high))
    flat = np.concatenate([[False], _error(model, grid) <= tolerance, [False]])
    starts, stops = (flat[1:] != flat[:-1]).nonzero()[0].reshape(-1, 2).T
    if not len(starts):
        return None
    widest = np.argmax(grid[stops - 1] / grid[starts])
    first, last = starts[widest], stops[widest] - 1
    return (
        _edge(model, grid[first], grid[first - 1], tolerance) if first else low,
        _edge(model, grid[last], grid[last + 1], tolerance) if last + 1 < len(grid) else high,
    )


def _error(model: Instrument, frequencies: Array) -> Array:
    along = model.transfer(frequencies)[model.output.name, "ground_x"]
    return np.abs(np.abs(along) * over_nominal(model, frequencies) - 1)


def _edge(model: Instrument, inside: float, outside: float, tolerance: float) -> float:
    grid = inside * (1 - _CLOSER) + outside * _CLOSER
    error = _error(model, grid)
    crossing = max(int(np.argmax(error > tolerance)), 1)
    pair = slice(crossing - 1, crossing + 1)
    return float(np.interp(tolerance, error[pair], grid[pair]))
