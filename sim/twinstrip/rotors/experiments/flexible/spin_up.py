"""Excitation ``spin-up`` on a flexible rotor."""

from dataclasses import replace
from functools import partial

import numpy as np

from twinstrip.files.excitations.spin_up import drive_of
from twinstrip.files.scenario import Scenario
from twinstrip.outcomes import spinning
from twinstrip.outcomes.checks import Check, Status, at_most
from twinstrip.outcomes.outcome import Outcome, energy_account
from twinstrip.parts.motor import Motor, SpeedHistory
from twinstrip.rotors.experiments import driving, supports
from twinstrip.rotors.experiments.body import allowance
from twinstrip.rotors.experiments.flexible import describe, run_views
from twinstrip.rotors.experiments.flexible.discs import GripUsed
from twinstrip.rotors.experiments.flexible.integration import FlexibleRun, integrate
from twinstrip.rotors.experiments.validity import small_tilt, with_doubts
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.flexible import mode_choice, steady, whirl
from twinstrip.rotors.mechanics.flexible.equations import LOSS, SPEED, WORK
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.flexible.reduced import Reduced
from twinstrip.units import show


def run(scenario: Scenario) -> Outcome:
    rotor: FlexibleRotor = scenario.model.mechanics
    supports.check_held(scenario)
    drive, duration, top = drive_of(scenario, rotor.polar_inertia)
    start, low, top = _speeds(scenario, drive, duration, top)
    choice = mode_choice.choose(rotor, start, low, top, duration)
    spun = integrate(scenario, choice.reduced, drive, duration, (low, top))
    signals = spun.bounded.signals
    outcome = _measured(choice.reduced, spun) + _matched(choice)
    outcome += run_views.traced(rotor, scenario.limits, spun, low, top)
    if isinstance(drive, Motor):
        outcome += _driven(rotor, drive, spun, low, top)
        top = float(np.clip(signals["speed"].max(), max(low, 1e-9), top))
    speeds = driving.run_speeds(drive, signals["time"], signals["speed"], top, bool(rotor.speeds))
    at_bearings = tuple(spun.bounded.peaks[f"orbit {node}"] for node in rotor.bearing_nodes)
    orbit = max(spun.bounded.peaks["orbit"], *at_bearings)
    speeds = replace(speeds, orbit=orbit, at_bearings=at_bearings)
    if start:
        outcome += Outcome(notes=("The rotor starts in steady whirl at its first speed.",))
    if rotor.gravity:
        note = "Orbits count from the sag. Bearing forces and shaft stress include the weight."
        outcome += Outcome(notes=(note,))
    outcome += Outcome(checks=(_stress(rotor, scenario.limits, spun),))
    outcome += describe.assess(scenario.model, scenario.limits, speeds, _grip_used(rotor, spun))
    return describe.with_doubts(with_doubts(_if_unstable(outcome)))


def _if_unstable(outcome: Outcome) -> Outcome:
    if all(check.status == "pass" for check in outcome.checks if check.name == "stability"):
        return outcome
    note = (
        "Unstable whirl grows from whatever free motion the run happens to hold. A knock would "
        "bring it on sooner, so the run's peaks are no upper bound."
    )
    peaked = ("shaft_stress_in_run", "slip_margin")
    checks = (c.doubted(note) if c.name.startswith(peaked) else c for c in outcome.checks)
    return replace(outcome, checks=tuple(checks), notes=(*outcome.notes, note))


def _speeds(
    scenario: Scenario, drive: Motor | SpeedHistory, duration: float, top: float
) -> tuple[float, float, float]:
    """The first, lowest and highest speed. Only the run can tell how far a motor goes."""
    lowest, highest = scenario.model.mechanics.table_speeds
    if isinstance(drive, Motor):
        key, sure = "coast_from" if drive.coasts else "motor", np.array([drive.start])
        speeds = drive.start, lowest, min(top, highest)
    else:
        key, sure = "speed", drive.rotation(np.minimum([*drive.times, duration], duration))[1]
        speeds = drive.speeds[0], max(float(sure.min()), 0.0), top
    tables = f"the bearings' tables, which hold from {show(lowest, 'rad/s')} to "
    tables += show(highest, "rad/s") if np.isfinite(highest) else ""
    if sure.max() > highest * (1 + 1e-9):
        problem = f"{show(sure.max(), 'rad/s')} is above {tables}. Extend them, or run slower."
        raise scenario.error(f"excitation.{key}", problem)
    if lowest and sure.min() < lowest * (1 - 1e-9):
        slowest = show(sure.min(), "rad/s") if sure.min() > 1e-9 * top else "rest"
        raise scenario.error(
            f"excitation.{key}",
            f"{slowest} is below {tables}, and nothing is assumed beyond them. Extend them "
            f"downwards, or prescribe a speed that starts at {show(lowest, 'rad/s')} and stays "
            "within them.",
        )
    return speeds


def _measured(reduced: Reduced, spun: FlexibleRun) -> Outcome:
    rotor, peaks, first, last = reduced.rotor, spun.bounded.peaks, spun.first, spun.last
    main = f"orbit {rotor.probes[run_views.liveliest(rotor, spun)]}"
    at_peak, forces = spun.bounded.at_peak[main], run_views.force_names(rotor)
    lost = last[LOSS] - reduced.held_energy(last) + reduced.held_energy(first)
    results = {
        "peak_orbit_m": peaks[main],
        "peak_bearing_motion_m": max(peaks[f"orbit {node}"] for node in rotor.bearing_nodes),
        "peak_bearing_force_n": max(peaks[name] for name in forces),
        "peak_shaft_stress_pa": peaks["stress"],
        "peak_time_s": at_peak["time"],
        "speed_at_peak_rad_s": at_peak["speed"],
        "final_speed_rad_s": last[SPEED] if abs(last[SPEED]) > 1e-7 else 0.0,
    }
    results |= {f"peak_orbit_{name}_m": peaks[f"orbit {n}"] for name, n in rotor.probes.items()}
    results |= energy_account(last[WORK], lost, reduced.energy(last) - reduced.energy(first))
    return Outcome(results, (small_tilt(peaks["slope"]),), notes=spun.bounded.notes())


def _moment(spun: FlexibleRun, signal: str) -> str:
    when = spun.bounded.at_peak[signal]
    return f"at {show(when['time'], 's')} and {show(when['speed'], 'rad/s')}"


def _grip_used(rotor: FlexibleRotor, spun: FlexibleRun) -> GripUsed:
    envelopes = spun.bounded.envelopes
    return {
        index: (float(envelopes[name].max()), _moment(spun, name))
        for index in range(len(rotor.discs))
        if (name := f"grip {index + 1}") in envelopes
    }


def _stress(rotor: FlexibleRotor, limits: RotorLimits, spun: FlexibleRun) -> Check:
    """Passing a critical speed may bend the shaft far more than any speed that it stays at."""
    stress = spun.bounded.peaks["stress"]
    allowances = {allowance(section.material, limits) for section in rotor.sections}
    allowed, basis = min(allowances)
    fact = f"The run bends the shaft by up to {show(stress, 'Pa')}, {_moment(spun, 'stress')}."
    remedy = "Balance or damp the rotor, pass the critical speed faster, or thicken the shaft."
    if len(allowances) > 1:
        basis += " That is the weakest section's, wherever the stress may be."
    sure = stress > max(allowances)[0]
    level: Status = "fail" if sure else "warn"
    check = at_most("shaft_stress_in_run", stress, allowed, "Pa", f"{fact} {basis}", remedy, level)
    if not allowed:
        return check.unjudged(f"{fact} Add material.strength to have it judged.")
    if check.status == "pass" and not rotor.unbalance_vector().any():
        return check.unjudged("The model has no unbalance to bend the shaft. Give unbalances.")
    return check


def _matched(choice: mode_choice.Choice) -> Outcome:
    shares = [f"{name} within {show(share, 'share', 2)}" for name, share in choice.mismatch.items()]
    fact = (
        f"The run uses {choice.reduced.size} modes for the mesh's {choice.reduced.rotor.size} "
        f"coordinates. Over its speeds they match the whole mesh: {', '.join(shares)}."
    )
    remedy = "Trust the run no further. Look for a bearing whose coefficients are far too large."
    check = at_most("reduced_model", choice.worst, mode_choice.LIMIT, "share", fact, remedy, "warn")
    if not choice.mismatch:
        check = check.unjudged("The rotor has no unbalance, so there is no whirl to compare.")
    return Outcome({"mode_count": choice.reduced.size}, (check,))


def _driven(
    rotor: FlexibleRotor, motor: Motor, spun: FlexibleRun, low: float, top: float
) -> Outcome:
    criticals = whirl.critical_speeds(rotor, top)
    resonances = [(critical.speed, abs(critical.damping_ratio)) for critical in criticals]
    grid, load = run_views.grid(criticals, low, top), partial(steady.steady_torque, rotor)
    driven = spinning.motor_verdict(
        motor, rotor.polar_inertia, grid, resonances, load, spun.bounded.signals
    )
    reached = driving.speed_reached(motor, rotor.speeds, load, *driven.checks)
    return driven + Outcome(checks=(reached,))
