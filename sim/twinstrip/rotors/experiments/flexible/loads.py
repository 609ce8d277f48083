"""A flexible rotor's steady orbits, bearing forces, sag and shaft stress."""

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.body import allowance
from twinstrip.rotors.experiments.flexible.survey import Survey
from twinstrip.rotors.experiments.supports import OVERCOME
from twinstrip.rotors.experiments.validity import NO_SPEED, UNSTABLE, small_orbit, steady_peak
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.flexible import steady
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.solvers.peaks import refined_maximum
from twinstrip.units import show


def assess(survey: Survey, limits: RotorLimits) -> Outcome:
    return steady_whirl(survey) + _sag(survey) + _stress(survey, limits) + _orbit_size(survey)


def steady_whirl(survey: Survey) -> Outcome:
    return _operating(survey) + _highest_peak(survey)


def _orbit_size(survey: Survey) -> Outcome:
    """In steady whirl at the speeds that the rotor stays at, or else in the run."""
    rotor, run, speeds = survey.rotor, survey.run, survey.dwelling
    q = steady.response(rotor, speeds[~survey.unstable(speeds)])
    orbits = steady.major_radius(*rotor.displacements(q)).max(axis=0, initial=0.0)
    at_bearings = np.maximum(orbits[rotor.bearing_nodes], run.at_bearings or 0.0)
    unknown = "" if run.top else (survey.unsteady if survey.operating else NO_SPEED)
    check = small_orbit(rotor, max(orbits.max(), run.orbit), at_bearings.tolist(), unknown)
    return Outcome(checks=(check,))


def at_probes(rotor: FlexibleRotor, q: ComplexArray) -> dict[str, ComplexArray]:
    """Each probe's x and y, along the first axis."""
    return {name: q[..., rotor.coordinates(node)].T for name, node in rotor.probes.items()}


def bearing_forces(rotor: FlexibleRotor, speeds: Array, q: ComplexArray) -> Array:
    """The largest in a turn, one row a bearing."""
    return steady.major_radius(*steady.bearing_forces(rotor, speeds, q).T)


def top_speed(survey: Survey) -> Array:
    """The highest operating speed, or else the lowest at which the bearings are known."""
    return np.clip([survey.operating[1] if survey.operating else 0.0], *survey.searched)


def _operating(survey: Survey) -> Outcome:
    if not survey.operating:
        return Outcome()
    rotor, speed = survey.rotor, top_speed(survey)
    if survey.unstable(speed)[0]:
        return Outcome(notes=(f"{UNSTABLE} No steady orbit or bearing force is given.",))
    if not rotor.unbalance_vector().any():
        return Outcome(notes=("The model has no unbalance, so no steady orbit is given.",))
    q = steady.response(rotor, speed)
    orbits = {name: steady.major_radius(*xy)[0] for name, xy in at_probes(rotor, q).items()}
    forces = bearing_forces(rotor, speed, q)[:, 0]
    return Outcome(
        {"steady_orbit_m": max(orbits.values()), "steady_bearing_force_n": forces.max()}
        | {f"steady_orbit_{name}_m": orbit for name, orbit in orbits.items()}
        | {f"steady_bearing_{i}_force_n": force for i, force in enumerate(forces, 1)}
    )


def _highest_peak(survey: Survey) -> Outcome:
    """An undamped peak has no top, and an unstable band no steady state."""
    rotor, grid = survey.rotor, survey.grid
    if survey.undamped_peak(*survey.shown):
        return Outcome()

    def largest(speeds: Array) -> Array:
        probes = at_probes(rotor, steady.response(rotor, speeds))
        orbit = np.max([steady.major_radius(*xy) for xy in probes.values()], axis=0)
        return np.where(survey.unstable(speeds), 0.0, orbit)

    orbit = largest(grid)
    if not 0 < (top := int(orbit.argmax())) < len(grid) - 1 or not orbit[top - 1 : top + 2].all():
        return Outcome()
    speed, size = refined_maximum(largest, grid, top, points=101)
    return steady_peak(rotor, size, speed)


def sagged(survey: Survey) -> steady.Sag:
    return steady.sag(survey.rotor, float(top_speed(survey)[0]))


def _sag(survey: Survey) -> Outcome:
    rotor, sag = survey.rotor, sagged(survey)
    if rotor.pull(float(top_speed(survey)[0])) > OVERCOME:
        return Outcome()
    loads = np.linalg.norm(sag.reactions, axis=1)
    results = {"sag_m": np.abs(rotor.displacements(sag.q)[1]).max()}
    results |= {f"bearing_{i}_static_load_n": load for i, load in enumerate(loads, 1)}
    note = (
        "Sag and static loads assume a horizontal shaft in standard gravity. Set gravity = true "
        "to count them in the shaft's stress."
    )
    notes = [] if rotor.gravity else [note]
    if not rotor.carrying.all():
        notes.append(
            "Seals and dampers are assumed centred on the sagging shaft: they take no weight."
        )
    return Outcome(results, notes=tuple(notes))


def shaft_stress(survey: Survey) -> Array:
    """One row for each speed that the rotor stays at, and a column for each end of an element."""
    rotor, speeds = survey.rotor, survey.dwelling
    sag = sagged(survey) if rotor.gravity else None
    return steady.bending_stress(rotor, speeds, steady.response(rotor, speeds), sag)


def _stress(survey: Survey, limits: RotorLimits) -> Outcome:
    rotor = survey.rotor
    blank = at_most("shaft_stress", 0.0, 0.0, "Pa", "", "")
    if not survey.operating:
        return Outcome(checks=(blank.unjudged(NO_SPEED),))
    if survey.unsteady:
        return Outcome(checks=(blank.unjudged(survey.unsteady),))
    stress = shaft_stress(survey)
    checks = [_in_section(survey, limits, index, stress) for index in range(len(rotor.sections))]
    unknown = [check for check in checks if not check.judged]
    worst = max(checks, key=lambda check: (check.judged, check.excess))
    if worst.status == "pass" and not rotor.unbalance_vector().any():
        worst = worst.unjudged("The model has no unbalance to bend the shaft. Give unbalances.")
    elif worst.status == "pass" and unknown:
        worst = max(unknown, key=lambda check: check.value)
    return Outcome({"shaft_stress_pa": stress.max()}, (worst,))


def _in_section(survey: Survey, limits: RotorLimits, index: int, stress: Array) -> Check:
    rotor = survey.rotor
    own = np.where(np.repeat(rotor.plane.owners, 2) == index, stress, -1.0)
    row, column = np.unravel_index(own.argmax(), own.shape)
    fact = (
        f"Steady whirl {'and sag bend' if rotor.gravity else 'bends'} section {index + 1} by "
        f"{show(own.max(), 'Pa')}, {show(steady.stress_positions(rotor)[column], 'm')} from the "
        f"left end, at {show(survey.dwelling[row], 'rad/s')}. That is nominal, without notches, "
        "torque or fatigue."
    )
    allowed, basis = allowance(rotor.sections[index].material, limits)
    remedy = "Balance the rotor, move off the critical speed, or thicken the shaft."
    check = at_most("shaft_stress", own.max(), allowed, "Pa", f"{fact} {basis}", remedy)
    return check if allowed else check.unjudged(f"{fact} Add material.strength to have it judged.")
