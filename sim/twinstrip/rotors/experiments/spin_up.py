"""Excitation ``spin-up`` on a rotor."""

from dataclasses import replace
from functools import partial

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.excitations.spin_up import drive_of
from twinstrip.files.scenario import Scenario
from twinstrip.outcomes import spinning
from twinstrip.outcomes.bounded_trace import BoundedTrace
from twinstrip.outcomes.outcome import Outcome, energy_account, ready
from twinstrip.outcomes.views import Curve, Panel, Trace, panel
from twinstrip.parts.motor import Motor
from twinstrip.rotors.experiments import body, driving, grip, supports, views
from twinstrip.rotors.experiments.describe import Survey, assess
from twinstrip.rotors.experiments.integration import RotorRun, integrate
from twinstrip.rotors.experiments.validity import small_tilt, with_doubts
from twinstrip.rotors.mechanics.rigid.equations import ANGLE, LOSS, SPEED, WORK
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.units import show


def run(scenario: Scenario) -> Outcome:
    rotor: Rotor = scenario.model.mechanics
    supports.check_held(scenario)
    drive, duration, top = drive_of(scenario, rotor.inertia.polar)
    spun = integrate(scenario, drive, duration, top)
    survey, signals = Survey.of(rotor, top), spun.bounded.signals
    grid = survey.grid(top)
    outcome = _measured(rotor, spun) + _traced(scenario, spun, grid, survey)
    if isinstance(drive, Motor):
        resonances = [(peak.critical, peak.damping) for peak in survey.peaks]
        driven = spinning.motor_verdict(
            drive, rotor.inertia.polar, grid, resonances, rotor.steady_torque, signals
        )
        reached = driving.speed_reached(drive, rotor.speeds, rotor.steady_torque, *driven.checks)
        outcome += driven + Outcome(checks=(reached,))
        top = max(float(signals["speed"].max()), 1e-9)
    speeds = driving.run_speeds(drive, signals["time"], signals["speed"], top, bool(rotor.speeds))
    speeds = replace(speeds, orbit=spun.bounded.peaks[_main_place(rotor, spun.bounded)])
    if rotor.speeds is None:
        rotor = replace(rotor, speeds=(top, top))
        note = f"The model gives no speed, so the run's highest, {show(top, 'rad/s')}, was judged."
        outcome += Outcome(notes=(note,))
    if spun.first[SPEED]:
        outcome += Outcome(notes=("The rotor starts in steady whirl at its first speed.",))
    outcome += grip.assess(rotor, scenario.limits, _worst_grip(spun.bounded))
    return with_doubts(outcome + assess(scenario.model, rotor, scenario.limits, survey, speeds))


def _worst_grip(bounded: BoundedTrace) -> tuple[float, str] | None:
    if "grip_used" not in bounded.peaks:
        return None
    when = bounded.at_peak["grip_used"]
    moment = f"at {show(when['time'], 's')} and {show(when['speed'], 'rad/s')}"
    return float(bounded.envelopes["grip_used"].max()), moment


def _main_place(rotor: Rotor, bounded: BoundedTrace) -> str:
    return views.liveliest({name: bounded.peaks[name] for name in views.places(rotor)})


def _measured(rotor: Rotor, spun: RotorRun) -> Outcome:
    peaks = spun.bounded.peaks
    at_peak = spun.bounded.at_peak[_main_place(rotor, spun.bounded)]
    bearings = [name for name in views.places(rotor) if name != "orbit"]
    stored = rotor.energy(spun.last) - rotor.energy(spun.first)
    results = {
        "peak_orbit_m": peaks["orbit"],
        "peak_bearing_motion_m": max(peaks[name] for name in bearings),
        "peak_bearing_force_n": max(peaks[f"{name}_force"] for name in bearings),
        "peak_time_s": at_peak["time"],
        "speed_at_peak_rad_s": at_peak["speed"],
        "final_speed_rad_s": spun.last[SPEED] if abs(spun.last[SPEED]) > 1e-7 else 0.0,
    } | energy_account(spun.last[WORK], spun.last[LOSS], stored)
    return Outcome(results, (small_tilt(peaks["slope"]),), notes=spun.bounded.notes())


def _traced(scenario: Scenario, spun: RotorRun, grid: Array, survey: Survey) -> Outcome:
    rotor: Rotor = scenario.model.mechanics
    signals, envelopes = spun.bounded.signals, spun.bounded.envelopes
    time, speed = signals["time"], signals["speed"]
    places, main = views.places(rotor), _main_place(rotor, spun.bounded)
    forces = [f"{name}_force" for name in places if name != "orbit"]
    elastic = body.along_the_run(rotor, scenario.limits, speed)
    columns = {"time_s": time, f"{main}_m": signals[main], "speed_rad_s": speed}
    columns |= {f"{name}_m": signals[name] for name in ("x", "y", *places)}
    columns |= {f"{name}_N": signals[name] for name in forces} | elastic
    if spun.bounded.stride > 1:
        columns[f"{main}_envelope_m"] = envelopes[main]
        columns |= {f"{name}_envelope_N": envelopes[name] for name in forces}
    label = "Orbit radius" if main == "orbit" else f"Orbit at {main.replace('_', ' ')}"
    loads = (Curve(name.replace("_", " "), time, envelopes[name]) for name in forces)
    panels = [
        panel("Speed", "rad/s", time, speed, mark_peak=False),
        Panel("Bearing force", "N", tuple(sorted(loads, key=lambda c: -c.y.max())), mark_peak=True),
        panel(label, "m", time, envelopes[main]),
    ]
    if "grip_used" in envelopes:
        columns["grip_used_share"] = envelopes["grip_used"]
        allowed = {"grip allowed": (1 / scenario.limits.safety_factor,)}
        panels.insert(
            1, replace(panel("Grip used", "share", time, envelopes["grip_used"]), levels=allowed)
        )
    if "deflection_m" in elastic:
        panels.insert(1, panel("Body deflection", "m", time, elastic["deflection_m"]))
    return Outcome(
        columns=columns,
        views={
            "trace": ready(Trace(tuple(panels))),
            "run-up": partial(
                _run_up, rotor, label, places[main], speed, envelopes[main], grid, survey
            ),
            "orbit": partial(_orbits, rotor, spun.stretches),
        },
    )


def _run_up(
    rotor: Rotor, label: str, place: float, speed: Array, size: Array, grid: Array, survey: Survey
) -> spinning.RunUp:
    marks = {f"critical {i}:": peak.critical for i, peak in enumerate(survey.peaks, 1)}
    steady = np.abs(rotor.offset(rotor.steady(grid), place))
    return spinning.RunUp(label, speed, size, grid, steady, marks)


def _orbits(rotor: Rotor, stretches: dict[str, Array]) -> views.Orbits:
    return views.Orbits(
        {
            f"{moment}, {show(round(states[-1, SPEED], 6), 'rad/s')}": {
                name: rotor.offset(states, place) * np.exp(1j * states[:, ANGLE])
                for name, place in views.places(rotor).items()
            }
            for moment, states in stretches.items()
        }
    )
