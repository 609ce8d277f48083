"""Excitation ``record``: a recorded ground motion, along the measured axis and across it."""

from dataclasses import replace

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.excitations.record import Record
from twinstrip.files.scenario import Scenario
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Outcome, ready
from twinstrip.outcomes.views import Waveform, panel
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.pairing import in_step
from twinstrip.records.quantities import QUANTITIES, SI_UNITS
from twinstrip.records.writing import Stamp, shortened
from twinstrip.seismographs.experiments.recording import leakage, record_checks
from twinstrip.seismographs.experiments.recording.magnitude import magnitudes
from twinstrip.seismographs.experiments.recording.run import conclude, respond
from twinstrip.solvers.signals import Signal
from twinstrip.units import column_name, show


def run(scenario: Scenario) -> Outcome:
    excitation: Record = scenario.excitation
    motions = scenario.motions
    if len(motions) == 2:
        motions = dict(zip(motions, in_step(*motions.values()), strict=True))
    main = motions["ground_x"]
    count = len(main.values)
    if scenario.duration:
        count = scenario.sample_count(scenario.duration, main.dt)
    time = np.arange(count, dtype=float)
    time *= main.dt
    notes: list[str] = []
    signals, columns, panels = {}, {}, []
    for axis, motion in motions.items():
        values = _prepared(motion, count, excitation.scale, notes)
        derivative = QUANTITIES.index(motion.quantity)
        signals[axis] = Signal.from_samples(values, main.dt, excitation.interpolation, derivative)
        columns[column_name(axis, SI_UNITS[motion.quantity])] = values
        label = f"{'Ground' if axis == 'ground_x' else 'Transverse'} {motion.quantity}"
        panels.append(panel(label, SI_UNITS[motion.quantity], time, values))
    model = scenario.model.mechanics
    checks = record_checks.assess(model, scenario.limits, signals)
    impulses = any(signal.has_impulses for signal in signals.values())
    response = respond(scenario, signals)
    checks += leakage.assess(model, signals["ground_x"], response)
    outcome = conclude(scenario, time, response, *panels, impulses=impulses)
    outcome += Outcome(checks=checks, columns=columns, notes=tuple(dict.fromkeys(notes)))
    outcome += Outcome(checks=_response_checks(list(motions.values())))
    if excitation.distance:
        outcome += magnitudes(model, outcome, main, excitation.distance)
    stamp = Stamp(main.start_time, main.codes)
    if excitation.export:
        pen = Waveform(outcome.columns[model.output.column], main.dt, stamp, excitation.export)
        undated = ("The record has no start time, so the exported trace starts in 1970.",)
        outcome += Outcome(
            views={model.output.name: ready(pen)}, notes=() if main.start_time else undated
        )
        outcome += Outcome(notes=shortened(main.codes, excitation.export))
    return replace(outcome, stamp=stamp)


def _response_checks(motions: list[GroundMotion]) -> tuple[Check, ...]:
    """The worst agreement of a removed response with its sensor's plain sensitivity."""
    checks = [
        at_most(
            "response_removal",
            found["value"],
            found["limit"],
            "",
            f"{motion.name}: {found['fact']}.",
            found["remedy"],
            "warn",
        )
        for motion in motions
        if (found := motion.source.get("response_check"))
    ]
    return (max(checks, key=lambda check: check.excess),) if checks else ()


def _prepared(motion: GroundMotion, count: int, scale: float, notes: list[str]) -> Array:
    """The record scaled and at the run's length, with a note for each change."""
    notes.extend(motion.notes)
    values, extra = motion.values[:count], count - len(motion.values)
    length = show(abs(extra) * motion.dt, "s")
    if extra < 0:
        notes.append(f"{motion.name}: its last {length} lie past the end of the run.")
    elif extra > 0:
        last = 0.0 if motion.quantity == "acceleration" else values[-1]
        values = np.concatenate([values, np.full(extra, last)])
        notes.append(f"{motion.name}: it was extended by {length}, holding a value of {last:g}.")
    if scale != 1:
        values = values * scale
        notes.append(f"{motion.name}: it was scaled by {scale:g}.")
    if motion.quantity != "acceleration" and values[0]:
        notes.append(
            f"{motion.name}: its first {motion.quantity}, "
            f"{show(values[0], SI_UNITS[motion.quantity])}, was taken to hold before the start."
        )
    return values
