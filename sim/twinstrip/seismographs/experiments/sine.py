"""Excitation ``sine``: base shaking or a flywheel, at one frequency, stepped, or swept."""

import math
from functools import partial

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.errors import InputError
from twinstrip.files.measured import Measured
from twinstrip.outcomes.outcome import Outcome
from twinstrip.outcomes.views import panel
from twinstrip.seismographs.experiments.recording import run_checks
from twinstrip.seismographs.experiments.recording.drive import Shaker, shaker_for, steady_input
from twinstrip.seismographs.experiments.recording.run import conclude, output_step, respond
from twinstrip.seismographs.experiments.recording.steady import settle, steady_curve, steady_view
from twinstrip.seismographs.files.excitations import Sine
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE
from twinstrip.solvers.linear import Response
from twinstrip.solvers.signals import Signal

_DEFAULT_CYCLES = 40


def run(scenario: InstrumentScenario[Sine]) -> Outcome:
    excitation = scenario.excitation
    shaker = shaker_for(scenario, excitation)
    if excitation.frequencies:
        return _stepped(scenario, shaker, excitation.frequencies)
    if excitation.sweep:
        return _chirp(scenario, shaker, *excitation.sweep)
    assert excitation.frequency
    return _single(scenario, shaker, excitation.frequency)


def _single(scenario: InstrumentScenario[Sine], shaker: Shaker, frequency: float) -> Outcome:
    dt = output_step(scenario, frequency)
    count = scenario.sample_count(scenario.duration or _DEFAULT_CYCLES / frequency, dt)
    signal = Signal.from_function(partial(steady_input, shaker, frequency), dt, count)
    step = settle(scenario, shaker, frequency)
    steady = Outcome(
        {f"steady_{scenario.model.mechanics.output.column}": step.amplitude} if step.settled else {}
    )
    checks = (run_checks.drive_resonance(scenario.model.mechanics, scenario.limits, [frequency]),)
    return _driven(scenario, shaker, signal) + steady + Outcome(checks=checks)


def _chirp(scenario: InstrumentScenario[Sine], shaker: Shaker, start: float, end: float) -> Outcome:
    duration = scenario.duration
    if duration is None:
        raise scenario.error(
            "duration", 'is missing, and a sweep needs it. Add one such as "60 s".'
        )

    def rotation(time: Array) -> tuple[Array, Array, Array]:
        """Phase and its two derivatives."""
        if scenario.excitation.spacing == "log":
            growth = math.log(end / start) / duration
            speed = math.tau * start * np.exp(growth * time)
            return (speed - math.tau * start) / growth, speed, growth * speed
        slope = math.tau * (end - start) / duration
        speed = math.tau * start + slope * time
        return (speed + math.tau * start) * time / 2, speed, np.full_like(time, slope)

    dt = min(output_step(scenario, max(start, end)), duration / 100)
    count = scenario.sample_count(duration, dt)
    signal = Signal.from_function(lambda time: shaker.input(*rotation(time)), dt, count)
    frequency = rotation(np.arange(count) * dt)[1] / math.tau
    crossed = run_checks.resonances_crossed(scenario.model.mechanics, *sorted((start, end)))
    return _driven(scenario, shaker, signal, frequency) + Outcome(checks=(crossed,))


def _driven(
    scenario: InstrumentScenario[Sine],
    shaker: Shaker,
    signal: Signal,
    frequency: Array | None = None,
) -> Outcome:
    time = np.arange(signal.count) * signal.dt
    panels = [panel(shaker.label, shaker.unit, time, signal.samples)]
    columns = {shaker.column: signal.samples}
    if frequency is not None:
        panels.insert(0, panel("Frequency", "Hz", time, frequency, mark_peak=False))
        columns["frequency_hz"] = frequency
    response = respond(scenario, {shaker.port: signal})
    return conclude(scenario, time, response, *panels) + Outcome(
        columns=columns, notes=shaker.notes
    )


def _stepped(
    scenario: InstrumentScenario[Sine], shaker: Shaker, frequencies: tuple[float, ...]
) -> Outcome:
    if scenario.duration:
        raise scenario.error("duration", "a stepped test runs until each step settles. Remove it.")
    steps = [settle(scenario, shaker, frequency) for frequency in frequencies]
    # The trace is the settled end of each step, laid one after another.
    spacing = np.concatenate([np.full(step.count, step.dt) for step in steps])
    time = np.cumsum(spacing) - spacing
    frequency = np.concatenate([np.full(s.count, s.frequency) for s in steps])
    outputs = {name: np.concatenate([s.outputs[name] for s in steps]) for name in steps[0].outputs}
    # The steps are separate runs, so they share no energy account.
    outputs.pop("work", None)
    starts = time[np.cumsum([0, *(step.count for step in steps[:-1])])]
    peaks = {
        name: max(
            step.peaks[name]._replace(time=start + step.peaks[name].time)
            for step, start in zip(steps, starts, strict=True)
        )
        for name in steps[0].peaks
    }
    drive = panel("Frequency", "Hz", time, frequency, mark_peak=False)
    model = scenario.model.mechanics
    view = partial(steady_view, model, shaker, steps)
    notes = ["The trace shows the last cycles of each step, laid end to end."]
    notes += [
        f"At {step.frequency:g} Hz the pen had not settled when the step ended: that is on a "
        "resonance with almost no damping, and its amplitude is not a steady one."
        for step in steps
        if not step.settled
    ]
    return (
        Outcome(views={"steady": view})
        + conclude(scenario, time, Response(outputs, peaks), drive)
        + Outcome(
            checks=(run_checks.drive_resonance(model, scenario.limits, frequencies),),
            columns={"frequency_hz": frequency},
            notes=(*notes, *shaker.notes),
        )
    )


def frequency_response(scenario: InstrumentScenario, measured: Measured) -> Array | ComplexArray:
    """For ``fit``: a response with its phase, or the output's amplitude under the sine."""
    model = scenario.model.mechanics
    if measured.output_unit != model.output.unit:
        raise InputError(
            f"{measured.name}: it measures a signal in {measured.output_unit}, but this model "
            f"gives {model.output.name} in {model.output.unit or 'counts'}. Correct the column's "
            "unit, or use another model."
        )
    if measured.per:
        return model.response(measured.x, next(q for q in DERIVATIVE if q == measured.per))
    if not isinstance(scenario.excitation, Sine) or measured.phase is not None:
        raise InputError(
            f"{measured.name}: {model.output.name} amplitudes need a sine excitation and no phase. "
            "For a magnification, title the column so, or give it a unit such as mm/g or V/(m/s)."
        )
    return steady_curve(model, shaker_for(scenario, scenario.excitation), measured.x)
