"""A flexible rotor's steady orbits, bearing forces, sag and shaft stress."""

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Assumption, Check, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.body import allowance
from twinstrip.rotors.experiments.critical_speeds import UNSTABLE
from twinstrip.rotors.experiments.flexible.analysis import FlexibleAnalysis
from twinstrip.rotors.experiments.supports import OVERCOME
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.flexible import steady
from twinstrip.units import show


def assess(analysis: FlexibleAnalysis, limits: RotorLimits) -> Outcome:
    speeds = analysis.operating_speeds
    outcome = steady_whirl(analysis) + _sag(analysis) + _stress(analysis, limits)
    return outcome + analysis.orbit_size(speeds[~analysis.unstable(speeds)])


def steady_whirl(analysis: FlexibleAnalysis) -> Outcome:
    outcome = _operating(analysis) if analysis.operating else Outcome()
    return outcome if analysis.undamped_peak(*analysis.shown) else outcome + analysis.highest_peak()


def _operating(analysis: FlexibleAnalysis) -> Outcome:
    rotor, speed = analysis.rotor, np.array([analysis.top_speed])
    if analysis.unstable(speed)[0]:
        return Outcome(notes=(f"{UNSTABLE} No steady orbit or bearing force is given.",))
    if not rotor.unbalance_vector().any():
        return Outcome(notes=("The model has no unbalance, so no steady orbit is given.",))
    whirl = analysis.steady(speed)
    orbits = {name: steady.major_radius(*xy)[0] for name, xy in whirl.probes.items()}
    forces = whirl.forces[:, 0]
    return Outcome(
        {"steady_orbit_m": max(orbits.values()), "steady_bearing_force_n": forces.max()}
        | {f"steady_orbit_{name}_m": orbit for name, orbit in orbits.items()}
        | {f"steady_bearing_{i}_force_n": force for i, force in enumerate(forces, 1)}
    )


def _sag(analysis: FlexibleAnalysis) -> Outcome:
    rotor, sag = analysis.rotor, steady.sag(analysis.rotor, analysis.top_speed)
    if rotor.pull(analysis.top_speed) > OVERCOME:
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


def shaft_stress(analysis: FlexibleAnalysis) -> Array:
    """One row for each operating speed, and a column for each end of an element."""
    rotor, speeds = analysis.rotor, analysis.operating_speeds
    sag = steady.sag(analysis.rotor, analysis.top_speed) if rotor.gravity else None
    return steady.bending_stress(rotor, speeds, steady.response(rotor, speeds), sag)


def _stress(analysis: FlexibleAnalysis, limits: RotorLimits) -> Outcome:
    rotor = analysis.rotor
    blank = at_most("shaft_stress", 0.0, 0.0, "Pa", "", "")
    if analysis.unsteady:
        return Outcome(checks=(blank.unjudged(analysis.unsteady),))
    stress = shaft_stress(analysis)
    checks = [_in_section(analysis, limits, index, stress) for index in range(len(rotor.sections))]
    unknown = [check for check in checks if not check.judged]
    worst = max(checks, key=lambda check: (check.judged, check.excess))
    if worst.status == "pass" and not rotor.unbalance_vector().any():
        worst = worst.unjudged("The model has no unbalance to bend the shaft. Give unbalances.")
    elif worst.status == "pass" and unknown:
        worst = max(unknown, key=lambda check: check.value)
    worst = worst.resting_on(Assumption.LINEAR_WHIRL | Assumption.SMALL_ORBIT)
    return Outcome({"shaft_stress_pa": stress.max()}, (worst,))


def _in_section(
    analysis: FlexibleAnalysis, limits: RotorLimits, index: int, stress: Array
) -> Check:
    rotor = analysis.rotor
    own = np.where(np.repeat(rotor.plane.owners, 2) == index, stress, -1.0)
    row, column = np.unravel_index(own.argmax(), own.shape)
    fact = (
        f"Steady whirl {'and sag bend' if rotor.gravity else 'bends'} section {index + 1} by "
        f"{show(own.max(), 'Pa')}, {show(steady.stress_positions(rotor)[column], 'm')} from the "
        f"left end, at {show(analysis.operating_speeds[row], 'rad/s')}. That is nominal, without "
        "notches, torque or fatigue."
    )
    allowed, basis = allowance(rotor.sections[index].material, limits)
    remedy = "Balance the rotor, move off the critical speed, or thicken the shaft."
    check = at_most("shaft_stress", own.max(), allowed, "Pa", f"{fact} {basis}", remedy)
    return check if allowed else check.unjudged(f"{fact} Add material.strength to have it judged.")
