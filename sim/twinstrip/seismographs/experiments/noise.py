"""Excitation ``noise``: seeded random shaking within a band."""

import math

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.recording import record_checks, run_checks
from twinstrip.seismographs.experiments.recording.drive import drive_for
from twinstrip.seismographs.experiments.recording.run import conclude, respond
from twinstrip.seismographs.files.excitations import Noise
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.solvers.noise import band_noise
from twinstrip.solvers.signals import Signal, band_limited, round_step

_STEPS_IN_CYCLE = 8
# In units of one over the band's width. The default run's rms then scatters by about 3.5%.
_FADE, _DEFAULT_LENGTH = 2, 200
_SLOWEST_CYCLES = 10


def run(scenario: InstrumentScenario[Noise]) -> Outcome:
    model, noise = scenario.model.mechanics, scenario.excitation
    drive = drive_for(scenario, noise.rms[1], noise.direction, "rms")
    (low, high), kernel = noise.band, band_limited()
    # The model has no say in the step, so that every model is given the same samples.
    dt = round_step(1 / (_STEPS_IN_CYCLE * high))
    lasting = max(_DEFAULT_LENGTH / (high - low), _SLOWEST_CYCLES / (low or high))
    count = scenario.sample_count(scenario.duration or lasting, dt)
    # It runs on past the end, so that the curve through the last samples is the true one.
    time = np.arange(count + kernel.before + 1) * dt
    values = noise.rms[0] * band_noise(noise.seed, noise.band, dt, len(time))
    values *= _fade(time * (high - low) / _FADE)
    felt = drive.felt(values)
    margins = np.zeros(kernel.before), felt[count:]
    signal = Signal(felt[:count], margins, dt, kernel, drive.derivative)

    time, values = time[:count], values[:count]
    response = respond(scenario, {drive.port: signal})
    drawn, shown = drive.shown(time, values)
    # A force has the spectrum of the ground acceleration that would do the same.
    axes = {"ground_x": signal}
    if drive.port == "ground_y":
        axes = {"ground_x": Signal.silence(dt, count), "ground_y": signal}
    results = {
        f"rms_{drive.column}": _rms(values),
        f"rms_{model.output.column}": _rms(response.outputs[model.output.name]),
    }
    checks = record_checks.assess(model, scenario.limits, axes)
    checks += run_checks.numerical_error(model, axes["ground_x"], response)
    return conclude(scenario, time, response, drawn) + shown + Outcome(results, checks)


def _fade(share: Array) -> Array:
    """From 0 to 1 with no jump in slope or curvature, so that the ground starts from rest."""
    share = np.minimum(share, 1.0)
    return share - np.sin(math.tau * share) / math.tau


def _rms(values: Array) -> float:
    return float(np.linalg.norm(values) / math.sqrt(len(values)))
