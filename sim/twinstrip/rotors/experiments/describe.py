"""A rigid rotor's critical speeds, constants and checks, with no run."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Assumption, Waiver
from twinstrip.outcomes.grids import phase_in_degrees, refined_grid
from twinstrip.outcomes.outcome import Columns, Outcome
from twinstrip.rotors.experiments import balance_grade, body, frequencies, grip, supports, views
from twinstrip.rotors.experiments.critical_speeds import Analysis, Range, SteadyWhirl
from twinstrip.rotors.experiments.resonance import Peak, backward_peak, peak_near
from twinstrip.rotors.experiments.twin import held_against_twin
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.files.rotor import LoadedRotor
from twinstrip.rotors.mechanics.flexible.whirl import Modes, unstable_bands
from twinstrip.rotors.mechanics.rigid import whirl
from twinstrip.rotors.mechanics.rigid.model import Rotor

_SAME_SPEED = 0.01
# Assumed: the largest orbit of a body whose shaft is not given, as a fraction of its radius.
_OF_THE_BODY = 0.2


def places(rotor: Rotor) -> dict[str, float]:
    """Where motion is reported: the body's centre, and each bearing."""
    bearings = {f"bearing_{i}": bearing.position for i, bearing in enumerate(rotor.bearings, 1)}
    return {"orbit": 0.0} | bearings


def main_place(sizes: dict[str, float]) -> str:
    """The body's centre, unless it hardly moves beside a bearing, as under a pure couple."""
    largest = max(sizes, key=lambda name: sizes[name])
    return "orbit" if sizes["orbit"] >= 0.1 * sizes[largest] else largest


@dataclass(frozen=True, eq=False)
class RigidAnalysis(Analysis[Rotor]):
    """``reach`` is the highest speed that a run's drive could have come to."""

    reach: float = 0.0

    @cached_property
    def peaks(self) -> list[Peak]:
        def motion(unbalance: Array, speeds: Array) -> Array:
            return self.rotor.bearing_motion(self.rotor.steady(speeds, unbalance))

        criticals = whirl.critical_speeds(self.rotor)
        return [peak_near(c.speed, partial(motion, c.unbalance)) for c in criticals]

    @cached_property
    def searched(self) -> Range:
        return 0.0, max(self.shown[1], 1.5 * self.peaks[-1].critical)

    @cached_property
    def shown(self) -> Range:
        fastest, speeds = max(self.reach, self.fastest), [peak.critical for peak in self.peaks]
        near = [speed for speed in speeds if speed < 3 * max(speeds[0], fastest)]
        return 0.0, max(1.2 * fastest, 1.5 * near[-1])

    @cached_property
    def grid(self) -> Array:
        return self.grid_to(self.shown[1])

    def grid_to(self, top: float) -> Array:
        sharp = [(peak.speed, peak.damping) for peak in self.peaks]
        return np.union1d(refined_grid(top / 200, top, sharp), np.linspace(top / 200, top, 200))

    @property
    def orbit_limit(self) -> tuple[float, str]:
        if self.rotor.shaft:
            return self.rotor.shaft.diameter / 2, "the shaft's radius"
        return _OF_THE_BODY * self.rotor.body.extent[0], "a fifth of the body's radius"

    @cached_property
    def bands(self) -> list[Range]:
        if self.rotor.symmetric:
            return []
        criticals = [peak.critical for peak in self.peaks]
        # A narrow band lies between two close critical speeds.
        between = np.linspace(criticals[:-1], criticals[1:], 9)
        speeds = np.union1d(np.linspace(*self.searched, 300), between)
        return unstable_bands(speeds, partial(whirl.grows, self.rotor))

    def steady(self, speeds: Array) -> SteadyWhirl:
        states = self.rotor.steady(speeds)
        offsets = {name: self.rotor.offset(states, z) for name, z in places(self.rotor).items()}
        circles = {name: np.outer([1, -1j], offset) for name, offset in offsets.items()}
        radii, forces = np.abs(list(offsets.values())), self.rotor.bearing_forces(states)
        return SteadyWhirl(circles, radii[0], radii.max(axis=0), radii[1:], forces)

    def campbell(self) -> tuple[Array, Modes]:
        speeds = np.linspace(self.shown[1] / 1000, self.shown[1], 400)
        return speeds, whirl.campbell(self.rotor, speeds)

    def bode_columns(self, whirl: SteadyWhirl) -> Columns:
        radii = {name: np.abs(x) for name, (x, _) in whirl.probes.items()}
        x, _ = whirl.probes[main_place({name: radius.max() for name, radius in radii.items()})]
        return {f"{name}_m": r for name, r in radii.items()} | {"phase_deg": phase_in_degrees(x)}


def describe(loaded: LoadedRotor, limits: RotorLimits) -> Outcome:
    rotor = loaded.mechanics
    if supports.pulled_over(rotor):
        return supports.constants(rotor)
    return assess(loaded, RigidAnalysis(rotor), limits) + grip.assess(rotor, limits)


def assess(loaded: LoadedRotor, analysis: RigidAnalysis, limits: RotorLimits) -> Outcome:
    rotor = analysis.rotor
    outcome = supports.constants(rotor) + views.bode_and_campbell(analysis, brief=True)
    rigid = analysis.resonances(analysis.peaks) + _backward_margin(analysis) + _stability(analysis)
    outcome += held_against_twin(analysis, rigid) + _steady(analysis) + frequencies.of_rigid(rotor)
    outcome += body.assess(body.Spinning.of(rotor), limits, analysis.run.top or None)
    if loaded.file.report_1961:
        outcome += _report_1961(loaded, rotor)
    return outcome + balance_grade.assess(rotor, loaded.file, limits)


def _backward_margin(analysis: RigidAnalysis) -> Outcome:
    """Of the worst placed backward critical speed that no forward one already stands for."""
    checks = [
        analysis.margin(0, backward_peak(speed, damping))
        for speed, damping in whirl.backward_critical_speeds(analysis.rotor)
        if not any(math.isclose(speed, p.critical, rel_tol=_SAME_SPEED) for p in analysis.peaks)
    ]
    worst = max((c for c in checks if c.judged), key=lambda check: check.excess, default=None)
    return Outcome(checks=(replace(worst, name="backward_margin"),) if worst else ())


def _stability(analysis: RigidAnalysis) -> Outcome:
    results, check = analysis.stability(
        "Free motion does not grow at any speed.",
        "Stay below the band, add damping, or make the rotor's inertia the same all round.",
    )
    check = replace(check, name="unstable_band").resting_on(Assumption.LINEAR_WHIRL)
    if analysis.rotor.symmetric:
        check = check.unjudged(
            Waiver(
                "The rotor's inertia is the same all round, so this model has no unstable band. "
                "Oil whirl and damping inside the rotor are not modelled."
            )
        )
    return Outcome(results, (check,))


def _steady(analysis: RigidAnalysis) -> Outcome:
    rotor, outcome, speeds = analysis.rotor, Outcome(), np.empty(0)
    if rotor.speeds:
        at_top = analysis.steady(np.array(rotor.speeds[1:]))
        outcome = Outcome(
            {"steady_orbit_m": at_top.orbit[0], "steady_bearing_force_n": at_top.forces.max()}
        )
        speeds = np.unique(np.clip(analysis.grid, *rotor.speeds))
    if rotor.symmetric and rotor.inertia.static and any(b.damping for b in rotor.bearings):
        outcome += analysis.highest_peak()
    return outcome + analysis.orbit_size(speeds)


def _report_1961(loaded: LoadedRotor, rotor: Rotor) -> Outcome:
    printed = rotor.body.report_1961(rotor.speeds[1]) if rotor.speeds else {}
    if not printed:
        raise loaded.error(
            "report_1961",
            "the report's formulas need a speed, and a prism, a clamped plate at 45 deg, or a "
            "simply supported one with axes as √2 to 1. Change the model, or remove the key.",
        )
    note = "Results named report_1961 follow Brown and Yang's formulas. Several are wrong."
    return Outcome({f"report_1961_{name}": value for name, value in printed.items()}, notes=(note,))
