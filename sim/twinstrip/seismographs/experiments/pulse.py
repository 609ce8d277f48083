"""Excitation ``pulse``: a step, a box, a half-sine or a Ricker wavelet."""

import math
from dataclasses import replace

import numpy as np

from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.recording.drive import drive_for
from twinstrip.seismographs.experiments.recording.pulse_shapes import length_of, pieces_of
from twinstrip.seismographs.experiments.recording.run import conclude, output_step, respond
from twinstrip.seismographs.files.excitations import Pulse
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.seismographs.mechanics.elastic import ElasticTwinStrip
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.linear import Response
from twinstrip.solvers.piecewise import Pieces, Piecewise
from twinstrip.solvers.signals import round_step
from twinstrip.units import show

_MOST_PERIODS = 20
_STEPS_IN_PERIOD, _STEPS_IN_WIDTH = 400, 32
# The step is never so short that the pulse and its aftermath take more.
_MOST_STEPS = 100_000
_MOST_FINE_STEPS = 2_000_000
_THROWN = (
    "A pen that meets a stop during a jump in displacement is thrown to the other stop, at a speed "
    "that has no limit. The energies and the strips' loads then mean nothing."
)


def run(scenario: InstrumentScenario[Pulse]) -> Outcome:
    model, pulse = scenario.model.mechanics, scenario.excitation
    drive = drive_for(scenario, pulse.amplitude[1], pulse.direction)
    curve = pieces_of(pulse, drive.derivative, drive.felt)
    _refuse_infinite_output(scenario, drive.port, curve)
    lasting = length_of(pulse) + _dying_time(model)
    duration = scenario.duration or pulse.start + lasting
    dt = _step(scenario, lasting, duration)
    count = scenario.sample_count(duration, dt)
    time = np.arange(count) * dt
    signal = Piecewise.of(curve, dt, count, _instant(model, curve))
    if model.is_linear:
        response = respond(scenario, {drive.port: signal})
    else:
        response = _real_pen(scenario, drive.port, signal)
    drawn, shown = drive.shown(time, pieces_of(pulse)(time), mark_peak=False)
    outcome = conclude(scenario, time, response, drawn, impulses=signal.has_impulses)
    notes = _notes(pulse, dt, time[-1])
    # On elastic strips the pen follows a jump only afterwards, at a finite speed.
    follows_at_once = curve.doublets.any() and not isinstance(model, ElasticTwinStrip)
    if follows_at_once and "hits" in response.outputs and response.outputs["hits"].any():
        notes += (_THROWN,)
    return outcome + shown + Outcome(notes=notes)


def _dying_time(model: Instrument) -> float:
    """Long enough for each swing to fall a thousandfold, but only some periods if it is weak."""
    times = []
    for mode in model.modes:
        h = mode.damping
        decay = math.tau * (h if h < 1 else 1 / (h + math.sqrt(h * h - 1)))
        periods = math.log(1000) / (decay + 1e-12)
        times.append(max(2, periods if h >= 1 else min(periods, _MOST_PERIODS)) / mode.frequency)
    return float(max(times))


def _step(scenario: InstrumentScenario[Pulse], lasting: float, duration: float) -> float:
    """A round step, which stays put while a fit nudges the start, width or duration."""
    frequencies = [mode.frequency for mode in scenario.model.mechanics.modes]
    step = output_step(scenario, min(frequencies), _STEPS_IN_PERIOD)
    showing = (scenario.excitation.width or math.inf) / _STEPS_IN_WIDTH
    step = min(step, max(showing, duration / _MOST_FINE_STEPS))
    step = max(step, lasting / _MOST_STEPS)
    return round_step(min(step, duration / 100))


def _instant(model: Instrument, curve: Pieces) -> float:
    """How long a jump takes on a real pen: the error of its delay then matches that of rounding."""
    rate = max(math.tau * mode.frequency * max(1.0, 2 * mode.damping) for mode in model.modes)
    tick = float(np.spacing(max(curve.edges[-1], 1 / rate)))
    power, share = (1 / 3, 1e-2) if curve.doublets.any() else (1 / 2, 1e-5)
    shortest = np.diff(curve.edges[1:]).min(initial=math.inf)
    return float(max(min((tick * rate) ** power / rate, share * shortest), 8 * tick))


def _refuse_infinite_output(scenario: InstrumentScenario[Pulse], port: str, curve: Pieces) -> None:
    """An output that follows the ground's velocity or acceleration would hold an impulse itself."""
    if not (curve.impulses.any() or curve.doublets.any()):
        return
    model = scenario.model.mechanics
    system = model.linear_system()
    row, column = (
        system.output_labels.index(model.output.name),
        system.input_labels.index(port),
    )
    terms = system.C[row] * system.B[:, column]
    follows_velocity = abs(terms.sum()) > 1e-9 * np.abs(terms).sum()
    if system.D[row, column] or (follows_velocity and curve.doublets.any()):
        raise scenario.error(
            "excitation.shape",
            f"this model's {model.output.name} would be infinite where the ground's motion jumps. "
            'Use shape = "ricker", or give the amplitude as an acceleration.',
        )


def _real_pen(scenario: InstrumentScenario[Pulse], port: str, signal: Piecewise) -> Response:
    """Its peaks are read from samples, so the pulse itself is run again more finely."""
    curve, dt, count, instant = signal.curve, signal.dt, signal.count, signal.instant
    model = scenario.model.mechanics
    fastest = max(mode.frequency for mode in model.modes)
    if curve.doublets.any() and isinstance(model, TwinStrip) and model.large_deflection:
        raise scenario.error(
            "excitation.shape",
            "a jump in displacement would throw strips at large deflection out of their range. "
            'Use shape = "half-sine" or "ricker", or set strips.large_deflection = false.',
        )

    def sampled(pieces: Pieces, step: float, steps: int) -> Response:
        finer = math.ceil(128 * fastest * step) if signal.has_impulses else 1
        finer = max(min(finer, _MOST_FINE_STEPS // steps), 1)
        fine = Piecewise.of(pieces, step / finer, steps * finer + 1, instant)
        outputs, peaks = respond(scenario, {port: fine})
        return Response({name: values[::finer].copy() for name, values in outputs.items()}, peaks)

    response, start = sampled(curve, dt, count - 1), curve.edges[1]
    # The pen rests until the start. These runs end just after the first edge and the last.
    for length in {instant, curve.edges[-1] - start + instant}:
        length = min(length, (count - 1) * dt - start)
        if length > 0:
            for name, peak in sampled(curve.earlier(start), length / 512, 512).peaks.items():
                late = peak._replace(time=peak.time + start)
                response.peaks[name] = max(response.peaks[name], late)
    if signal.has_impulses and "axial_force" in response.peaks:
        # The force during a jump depends on the instant chosen, so give the one between jumps.
        ideal = replace(scenario, model=replace(scenario.model, mechanics=model.idealised()))
        response.peaks["axial_force"] = respond(ideal, {port: signal}).peaks["axial_force"]
    return response


def _notes(pulse: Pulse, dt: float, end: float) -> tuple[str, ...]:
    if pulse.start >= end:
        return (f"The run ends at {show(end, 's')}, before the pulse starts. Lengthen duration.",)
    notes = []
    if pulse.start + length_of(pulse) > end:
        notes.append(f"The run ends at {show(end, 's')}, before the pulse does.")
    if pulse.width and pulse.width < 4 * dt:
        notes.append(
            f"The trace's step of {show(dt, 's')} is too long to show the pulse. It was "
            "integrated in full, and the peaks include it."
        )
    return tuple(notes)
