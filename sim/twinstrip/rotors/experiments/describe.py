"""A rotor's constants and checks, with no run."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.grids import refined_grid
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments import (
    balance_grade,
    body,
    frequencies,
    grip,
    resonance,
    supports,
    views,
)
from twinstrip.rotors.experiments.twin import held_against_twin
from twinstrip.rotors.experiments.validity import (
    NO_SPEED,
    UNSTABLE,
    small_orbit,
    steady_peak,
    with_doubts,
)
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.files.rotor import LoadedRotor
from twinstrip.rotors.mechanics.rigid import whirl
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.solvers.peaks import refined_maximum


@dataclass(frozen=True, eq=False)
class Survey:
    """A rotor's resonances, and speeds that cover them."""

    peaks: list[resonance.Peak]
    top: float
    bands: list[tuple[float, float]]

    @classmethod
    def of(cls, rotor: Rotor, run_top: float = 0.0) -> "Survey":
        peaks = resonance.peaks(rotor)
        fastest = max(run_top, rotor.speeds[1] if rotor.speeds else 0.0)
        # A critical speed far above the first is left off the figures.
        shown = [p.critical for p in peaks if p.critical < 3 * max(peaks[0].critical, fastest)]
        top = max(1.2 * fastest, 1.5 * shown[-1])
        return cls(peaks, top, whirl.unstable_bands(rotor, max(top, 1.5 * peaks[-1].critical)))

    def grid(self, top: float) -> Array:
        sharp = [(peak.speed, peak.damping) for peak in self.peaks]
        return np.union1d(refined_grid(top / 200, top, sharp), np.linspace(top / 200, top, 200))


def describe(loaded: LoadedRotor, limits: RotorLimits) -> Outcome:
    rotor = loaded.mechanics
    if supports.pulled_over(rotor):
        return _constants(rotor)
    outcome = assess(loaded, rotor, limits, Survey.of(rotor)) + grip.assess(rotor, limits)
    return with_doubts(outcome)


def _constants(rotor: Rotor) -> Outcome:
    results = {"mass_kg": rotor.inertia.mass, "polar_inertia_kg_m2": rotor.inertia.polar}
    return Outcome(results, supports.static_stability(supports.pull(rotor)))


def assess(
    loaded: LoadedRotor,
    rotor: Rotor,
    limits: RotorLimits,
    survey: Survey,
    run: resonance.RunSpeeds | None = None,
) -> Outcome:
    grid = survey.grid(survey.top)
    landmarks = views.Landmarks([p.critical for p in survey.peaks], survey.bands, rotor.speeds)
    outcome = _constants(rotor) + Outcome(
        views={
            "bode": partial(views.unbalance_bode, rotor, grid, landmarks),
            "campbell": partial(views.campbell, rotor, survey.top, landmarks),
        },
    )
    rigid = resonance.assess(rotor, survey.peaks, survey.bands, run)
    outcome += held_against_twin(rotor, survey.peaks, rigid, run) + _steady(rotor, grid)
    outcome += _orbit_size(rotor, survey, run)
    outcome += frequencies.of_rigid(rotor)
    outcome += body.assess(rotor, limits, run.top if run else None)
    if rotor.speeds and "flatness_waves" in outcome.results:
        face = partial(views.deflection_map, rotor, rotor.speeds[1], limits.wavelength)
        outcome += Outcome(views={"deflection": face})
    if loaded.file.report_1961:
        outcome += _report_1961(loaded, rotor)
    return outcome + balance_grade.assess(rotor, loaded.file, limits)


def _steady(rotor: Rotor, grid: Array) -> Outcome:
    results = {}
    if rotor.speeds:
        state = rotor.steady(np.array(rotor.speeds[1:]))
        results["steady_orbit_m"] = abs(rotor.offset(state)[0])
        results["steady_bearing_force_n"] = rotor.bearing_forces(state).max()
    # Without damping the peak has no top, and in an unstable band no steady state.
    if rotor.symmetric and rotor.inertia.static and any(b.damping for b in rotor.bearings):

        def orbit(speeds: Array) -> Array:
            return np.abs(rotor.offset(rotor.steady(speeds)))

        if 0 < (top := int(orbit(grid).argmax())) < len(grid) - 1:
            speed, size = refined_maximum(orbit, grid, top, points=101)
            return Outcome(results) + steady_peak(rotor, size, speed)
    return Outcome(results)


def _orbit_size(rotor: Rotor, survey: Survey, run: resonance.RunSpeeds | None) -> Outcome:
    """In steady whirl at the operating speeds, or else in the run."""
    grid, unknown = survey.grid(survey.top), "" if rotor.speeds else NO_SPEED
    if rotor.speeds and any(a <= rotor.speeds[1] and rotor.speeds[0] <= b for a, b in survey.bands):
        unknown = UNSTABLE
    states = rotor.steady(np.unique(np.clip(grid, *rotor.speeds)) if rotor.speeds else grid[:0])
    orbits = np.abs([rotor.offset(states, place) for place in views.places(rotor).values()])
    orbit = orbits.max(initial=run.orbit if run else 0.0)
    return Outcome(checks=(small_orbit(rotor, orbit, (), "" if run else unknown),))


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
