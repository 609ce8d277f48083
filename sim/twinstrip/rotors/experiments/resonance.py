"""A resonance's amplification factor, and the separation margin that it needs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.solvers.peaks import refined_maximum
from twinstrip.units import show

# After API 617: a peak no sharper than this is critically damped and needs no margin.
HARMLESS = 2.5
SHARPEST = 1e6
_OFFSETS = np.geomspace(1e-7, 0.75, 70)


@dataclass(frozen=True)
class Peak:
    """A critical speed, the speed of its damped peak, and its amplification factor.

    ``remark`` opens what is said of it. ``excited`` is false if no unbalance can drive its mode
    in the model. If it is given an amplification factor all the same, it should keep its margin.
    """

    critical: float
    speed: float
    amplification: float
    remark: str = ""
    excited: bool = True

    @property
    def damping(self) -> float:
        return 1 / (2 * self.amplification) if self.amplification else 1.0

    @property
    def undamped(self) -> bool:
        return self.amplification >= 0.99 * SHARPEST

    @property
    def fact(self) -> str:
        speed, factor = show(self.speed, "rad/s"), show(self.amplification, digits=3)
        fact = f"The peak at {speed} has an amplification factor of {factor}."
        if self.undamped:
            fact = f"The peak at {speed} is undamped: its factor is capped."
        elif not self.amplification:
            fact = f"The damped response has no peak at {speed}."
        return f"{self.remark} {fact}".lstrip()


def peak_near(critical: float, response: Callable[[Array], Array]) -> Peak:
    """By its half-power width. ``response`` is NaN at the speeds where it is not known."""

    def about(speed: float) -> Array:
        return speed * np.concatenate([1 - _OFFSETS[::-1], 1 + _OFFSETS, [2.5, 4.0]])

    grid = about(critical)
    size = response(grid)
    tops = np.flatnonzero((size[1:-1] >= size[:-2]) & (size[1:-1] > size[2:])) + 1
    if not len(tops):
        return Peak(critical, critical, 0.0)
    top = tops[np.argmin(np.abs(grid[tops] - critical))]
    speed, height = refined_maximum(response, grid, top, points=17, rounds=3)
    level = height / math.sqrt(2)
    widths = []
    for side in np.split(about(speed), [len(_OFFSETS)]):
        side = np.append(speed, side[np.argsort(np.abs(side - speed))])
        outside = np.flatnonzero(response(side) < level)
        if len(outside):
            fine = np.linspace(side[outside[0]], side[max(outside[0] - 1, 0)], 17)
            widths.append(abs(np.interp(level, response(fine), fine) - speed))
    # A broad peak may never fall to half power above; its lower side then stands for both.
    width = 2 * np.mean(widths) if widths else math.inf
    return Peak(critical, speed, float(speed / max(width, speed / SHARPEST)))


def backward_peak(speed: float, damping_ratio: float) -> Peak:
    """A backward critical speed on isotropic bearings, as sharp as its mode's damping makes it."""
    remark = (
        "This is backward whirl. Unbalance cannot excite it on isotropic bearings, but no real "
        "bearing is quite isotropic."
    )
    return Peak(speed, speed, 1 / max(2 * damping_ratio, 1 / SHARPEST), remark, excited=False)


def required_margin(amplification: float, below: bool) -> float:
    """API 617's separation margin, for a peak below or above the operating range."""
    if amplification <= HARMLESS:
        return 0.0
    base = 17 * (1 - 1 / (amplification - 1.5))
    return (min(16, base) if below else min(26, 10 + base)) / 100
