"""A flexible rotor's critical speeds and unstable bands, over the speeds that can be searched."""

import cmath
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from twinstrip.arrays import Array, Mask
from twinstrip.outcomes.grids import refined_grid
from twinstrip.rotors.experiments.resonance import (
    HARMLESS,
    SHARPEST,
    Peak,
    RunSpeeds,
    backward_peak,
    peak_near,
)
from twinstrip.rotors.experiments.validity import UNSTABLE
from twinstrip.rotors.experiments.views import Landmarks
from twinstrip.rotors.mechanics.flexible import steady, whirl
from twinstrip.rotors.mechanics.flexible.free_motion import FreeMotion
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor, Unbalance
from twinstrip.rotors.mechanics.flexible.parts import Bearing

# How far the search goes past the top speed, and past the second frequency at rest.
_BEYOND = 1.5
# Assumed: bearings whose directions differ by less than this fraction differ only by rounding.
_ISOTROPIC = 1e-3
# Assumed: a support that adds less than this fraction to the stiffness at its place does nothing.
_IDLE = 1e-5


@dataclass(frozen=True, eq=False)
class Survey:
    rotor: FlexibleRotor
    run: RunSpeeds

    @property
    def operating(self) -> tuple[float, float] | None:
        """The model's speeds, or else the top speed of a run."""
        return self.rotor.speeds or ((self.run.top, self.run.top) if self.run.top else None)

    @property
    def stays(self) -> list[tuple[float, float]]:
        return list(self.run.stays(self.operating).values())

    @property
    def fastest(self) -> float:
        return self.run.fastest(self.operating) if self.operating else 0.0

    @cached_property
    def searched(self) -> tuple[float, float]:
        """Never beyond the bearings' tables."""
        low, high = self.rotor.table_speeds
        second = float(self.rotor.supported.modes(2)[0][-1])
        top = _BEYOND * max(self.fastest, second, low)
        # A table that ends not far beyond is searched whole.
        return low, high if high < 3 * top else top

    @cached_property
    def criticals(self) -> list[whirl.Crossing]:
        return whirl.critical_speeds(self.rotor, self.searched[1])

    @cached_property
    def peaks(self) -> list[Peak]:
        return [_peak(self.rotor, critical) for critical in self.criticals]

    @cached_property
    def bands(self) -> list[tuple[float, float]]:
        """Where free motion grows. One that ends with the search may go on beyond it."""
        if whirl.passive(self.rotor):
            return []
        corners = [speed for bearing in self.rotor.bearings for speed in bearing.speeds]
        tried = [np.linspace(*ends, 41) for ends in (self.searched, *self.stays)]
        speeds = np.unique(np.clip(np.concatenate([*tried, corners]), *self.searched))
        motion = FreeMotion.converged(self.rotor, speeds, 6, speeds[-1])

        def grows(speeds: Array) -> Mask:
            return motion.roots(speeds).real.max(axis=1) > 0

        growing = grows(speeds)
        changes = np.flatnonzero(np.diff(growing))
        low, high = speeds[changes], speeds[changes + 1]
        for _ in range(24 if changes.size else 0):
            middle = (low + high) / 2
            unchanged = grows(middle) == growing[changes]
            low, high = np.where(unchanged, middle, low), np.where(unchanged, high, middle)
        edges = np.concatenate([speeds[:1][growing[:1]], high, speeds[-1:][growing[-1:]]])
        return [(float(start), float(end)) for start, end in edges.reshape(-1, 2)]

    def unstable(self, speeds: Array) -> Mask:
        starts, ends = np.reshape(self.bands, (-1, 2)).T
        return ((starts <= speeds[:, None]) & (speeds[:, None] <= ends)).any(axis=1)

    def undamped_peak(self, low: float, high: float) -> bool:
        """Whether a peak with no top lies between two speeds."""
        return any(
            p.amplification >= 0.99 * SHARPEST and low <= p.speed <= high for p in self.peaks
        )

    @property
    def unsteady(self) -> str:
        """Why whirl never settles at some speed that the rotor stays at, if it does not."""
        if self.unstable(self.dwelling).any():
            return UNSTABLE
        if any(self.undamped_peak(*speeds) for speeds in self.stays):
            return "The rotor stays on an undamped critical speed, so its whirl grows without end."
        return ""

    @cached_property
    def shown(self) -> tuple[float, float]:
        """The speeds that figures cover. A critical speed far above the first is left off."""
        low, high = self.searched
        speeds = [critical.speed for critical in self.criticals]
        near = [speed for speed in speeds if speed < (1.4 * self.fastest or 3 * speeds[0])]
        onsets = [start for start, _ in self.bands[:1]]
        top = 1.3 * max([self.fastest, *(near or speeds[:1]), *onsets])
        top = min(top, high) if top > low else high
        return max(low, top / 200), top

    @cached_property
    def grid(self) -> Array:
        """The ``shown`` speeds, closer about each peak."""
        sharp = [(peak.speed, peak.damping) for peak in self.peaks if peak.excited]
        return np.union1d(refined_grid(*self.shown, sharp, 30), np.linspace(*self.shown, 200))

    @cached_property
    def dwelling(self) -> Array:
        """Speeds that the rotor stays at, with the top of each peak among them."""
        speeds = np.union1d(self.grid, [peak.speed for peak in self.peaks])
        inside = [speeds[(low < speeds) & (speeds < high)] for low, high in self.stays]
        every = np.concatenate([np.ravel(self.stays), *inside])
        return np.unique(np.clip(every, *self.searched))

    @property
    def landmarks(self) -> Landmarks:
        speeds = [critical.speed for critical in self.criticals]
        return Landmarks(speeds, self.bands, self.operating, self.searched[0])


def _nearly_isotropic(rotor: FlexibleRotor, speed: float) -> bool:
    def idle(station: Bearing) -> bool:
        stiffness, damping = np.abs(station.table).max(axis=(1, 2, 3))
        flexibility = rotor.supported.flexibility(station.position)
        return bool((stiffness + speed * damping) * flexibility < _IDLE)

    return all(station.anisotropy < _ISOTROPIC or idle(station) for station in rotor.stations)


def _peak(rotor: FlexibleRotor, critical: whirl.Crossing) -> Peak:
    """The mode is tried with an unbalance of its own shape, so a balanced rotor is judged too."""
    speed, ratio = critical.speed, critical.damping_ratio
    remark = f"This is {critical.direction} whirl."
    if critical.whirl_index < 0 and _nearly_isotropic(rotor, speed):
        return backward_peak(speed, ratio)
    if ratio < 0:
        remark += " Its mode is unstable there."
    if 2 * ratio * SHARPEST <= 1:
        return Peak(speed, speed, SHARPEST, remark)
    weighted = rotor.mass_matrix @ critical.shape
    x, y = weighted.reshape(2, -1, 2)
    unbalances = [
        Unbalance(position, *cmath.polar(static), couple)
        for position, (static, couple) in zip(rotor.nodes, x + 1j * y, strict=True)
    ]

    def in_the_mode(speeds: Array) -> Array:
        known = (rotor.table_speeds[0] <= speeds) & (speeds <= rotor.table_speeds[1])
        size = np.full(len(speeds), np.nan)
        size[known] = np.abs(steady.response(rotor, speeds[known], unbalances) @ weighted.conj())
        return size

    peak = peak_near(speed, in_the_mode)
    # A neighbour, or a table's end, may hide a sharp peak. Its root still tells how sharp it is.
    blunted = 2 * ratio * peak.amplification < 0.5
    hidden = blunted or abs(peak.speed / speed - 1) > 2 * ratio + 1e-3
    if hidden and 2 * ratio * HARMLESS < 1:
        return Peak(speed, speed, 1 / (2 * ratio), remark)
    return replace(peak, remark=remark)
