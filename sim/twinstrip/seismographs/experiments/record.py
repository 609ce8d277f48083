"""Excitation ``record``: a recorded ground motion, along the measured axis and across it."""

from dataclasses import replace

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.excitations.record import Record
from twinstrip.outcomes import record_quality
from twinstrip.outcomes.checks import Assumption
from twinstrip.outcomes.outcome import Outcome, ready
from twinstrip.outcomes.views import Waveform, panel
from twinstrip.records.findings import of_loss
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.horizontals import in_step
from twinstrip.records.processing import peak_lost
from twinstrip.records.quantities import QUANTITIES, SI_UNITS
from twinstrip.records.writing import Stamp, shortened
from twinstrip.seismographs.experiments.describe import describe
from twinstrip.seismographs.experiments.recording import record_checks, run_checks
from twinstrip.seismographs.experiments.recording.magnitude import magnitudes
from twinstrip.seismographs.experiments.recording.run import conclude, respond
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.solvers.signals import Signal
from twinstrip.units import column_name, show


def run(scenario: InstrumentScenario[Record]) -> Outcome:
    excitation = scenario.excitation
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
    checks += run_checks.numerical_error(model, signals["ground_x"], response)
    outcome = conclude(scenario, time, response, *panels, impulses=impulses)
    outcome += Outcome(checks=checks, columns=columns, notes=tuple(dict.fromkeys(notes)))
    if excitation.distance:
        outcome += magnitudes(model, outcome, main, excitation.distance)
    outcome = _with_quality(outcome, scenario, list(motions.values()), count)
    stamp = Stamp(main.start_time, main.codes)
    if excitation.export:
        pen = Waveform(outcome.columns[model.output.column], main.dt, stamp, excitation.export)
        undated = ("The record has no start time, so the exported trace starts in 1970.",)
        outcome += Outcome(
            views={model.output.name: ready(pen)}, notes=() if main.start_time else undated
        )
        outcome += Outcome(notes=shortened(main.codes, excitation.export))
    return replace(outcome, stamp=stamp)


def _with_quality(
    outcome: Outcome, scenario: InstrumentScenario[Record], motions: list[GroundMotion], count: int
) -> Outcome:
    remedy = "The strongest motion comes after it. Give a longer duration."
    cut_short = [
        (m.name, of_loss(peak_lost(m.values, m.values[:count]), "the end of the run", remedy))
        for m in motions
        if count < len(m.values)
    ]
    quality = record_quality.assess(motions, *cut_short)
    if record_quality.doubts(quality):
        own = {check.name for check in describe(scenario.model, scenario.limits).checks}
        checks = (
            check.regardless_of(Assumption.TRUE_RECORD) if check.name in own else check
            for check in outcome.checks
        )
        outcome = replace(outcome, checks=tuple(checks))
    return record_quality.with_quality(outcome, quality)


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
