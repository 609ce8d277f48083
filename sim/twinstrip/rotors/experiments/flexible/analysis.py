"""A flexible rotor's critical speeds and unstable bands, over the speeds that can be searched."""

import cmath
from dataclasses import replace
from functools import cached_property

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.grids import refined_grid
from twinstrip.outcomes.outcome import Columns
from twinstrip.rotors.experiments.critical_speeds import Analysis, Range, SteadyWhirl
from twinstrip.rotors.experiments.resonance import (
    HARMLESS,
    SHARPEST,
    Peak,
    backward_peak,
    peak_near,
)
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
# Assumed: the widest radial clearance of a journal bearing or a seal, over its diameter.
_WIDEST_CLEARANCE = 0.003


class FlexibleAnalysis(Analysis[FlexibleRotor]):
    @cached_property
    def searched(self) -> Range:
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

    @property
    def orbit_limit(self) -> tuple[float, str]:
        return max(section.diameter for section in self.rotor.sections) / 2, "the shaft's radius"

    def films(self) -> dict[int, float]:
        rotor, films = self.rotor, {}
        ends = np.cumsum([section.length for section in rotor.sections[:-1]])
        for index, bearing in enumerate(rotor.bearings):
            # Only a film of fluid pushes across the way that it is pressed.
            if (bearing.table[0, :, 0, 1] != bearing.table[0, :, 1, 0]).any():
                # At a step, the thinner side is the journal, whichever way round it is given.
                sides = np.searchsorted(
                    ends, bearing.position + rotor.length * np.array([-1e-6, 1e-6])
                )
                films[index] = _WIDEST_CLEARANCE * min(rotor.sections[s].diameter for s in sides)
        return films

    @cached_property
    def bands(self) -> list[Range]:
        if whirl.passive(self.rotor):
            return []
        corners = [speed for bearing in self.rotor.bearings for speed in bearing.speeds]
        tried = [
            np.linspace(*ends, 41) for ends in (self.searched, *self.operating_ranges.values())
        ]
        speeds = np.unique(np.clip(np.concatenate([*tried, corners]), *self.searched))
        motion = FreeMotion.converged(self.rotor, speeds, 6, speeds[-1])
        return whirl.unstable_bands(speeds, motion.grows)

    def undamped_peak(self, low: float, high: float) -> bool:
        """Whether a peak with no top lies between two speeds."""
        return any(peak.undamped and low <= peak.speed <= high for peak in self.peaks)

    @property
    def unsteady(self) -> str:
        ranges = self.operating_ranges.values()
        if not self.operates_unstably and any(self.undamped_peak(*speeds) for speeds in ranges):
            return "The rotor runs at an undamped critical speed, so its whirl grows without end."
        return super().unsteady

    @cached_property
    def shown(self) -> Range:
        low, high = self.searched
        speeds = [critical.speed for critical in self.criticals]
        near = [speed for speed in speeds if speed < (1.4 * self.fastest or 3 * speeds[0])]
        onsets = [start for start, _ in self.bands[:1]]
        top = 1.3 * max([self.fastest, *(near or speeds[:1]), *onsets])
        top = min(top, high) if top > low else high
        return max(low, top / 200), top

    @cached_property
    def grid(self) -> Array:
        sharp = [(peak.speed, peak.damping) for peak in self.peaks if peak.excited]
        return np.union1d(refined_grid(*self.shown, sharp, 30), np.linspace(*self.shown, 200))

    def steady(self, speeds: Array) -> SteadyWhirl:
        rotor, q = self.rotor, steady.response(self.rotor, speeds)
        radii = steady.major_radius(*rotor.displacements(q)).T
        return SteadyWhirl(
            {name: q[:, rotor.coordinates(node)].T for name, node in rotor.probes.items()},
            radii[list(rotor.probes.values())].max(axis=0),
            radii.max(axis=0),
            radii[rotor.bearing_nodes],
            steady.major_radius(*steady.bearing_forces(rotor, speeds, q).T),
        )

    def campbell(self) -> tuple[Array, whirl.Modes]:
        speeds = np.linspace(*self.shown, 100)
        return speeds, whirl.campbell(self.rotor, speeds)

    def bode_columns(self, whirl: SteadyWhirl) -> Columns:
        columns: Columns = {}
        for name, (x, y) in whirl.probes.items():
            columns[f"{name}_m"] = steady.major_radius(x, y)
            columns[f"{name}_minor_m"] = (np.abs(x + 1j * y) - np.abs(x - 1j * y)) / 2
            for axis, motion in (("x", x), ("y", y)):
                columns[f"{name}_{axis}_m"] = np.abs(motion)
                columns[f"{name}_{axis}_phase_deg"] = np.degrees(np.angle(motion))
        return columns


def _nearly_isotropic(rotor: FlexibleRotor, speed: float) -> bool:
    def idle(station: Bearing) -> bool:
        stiffness, damping = np.abs(station.table).max(axis=(1, 2, 3))
        flexibility = rotor.supported.flexibility(station.position)
        return bool((stiffness + speed * damping) * flexibility < _IDLE)

    return all(station.anisotropy < _ISOTROPIC or idle(station) for station in rotor.stations)


def _peak(rotor: FlexibleRotor, critical: whirl.Crossing) -> Peak:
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
