"""Excitation ``release``: the mass is held aside and let go, as in a station's calibration."""

import math

import numpy as np

from twinstrip.experiments.outcome import Outcome
from twinstrip.experiments.sampling import sample_count
from twinstrip.experiments.seismograph.recording import conclude, output_step, respond
from twinstrip.files.scenario import Scenario
from twinstrip.mechanics.seismograph import Seismograph
from twinstrip.solvers.signals import Signal

_MOST_PERIODS = 20


def run(scenario: Scenario) -> Outcome:
    model: Seismograph = scenario.model.mechanics
    dt = min(output_step(scenario, model.frequency), 1 / (400 * model.frequency))
    duration = scenario.duration or _dying_time(model)
    if not scenario.duration:
        dt = max(dt, duration / 1e5)
    count = sample_count(scenario, duration, dt)
    still = {"ground_x": Signal.silence(dt, count)}
    outputs = respond(scenario, still, scenario.excitation.deflection)
    results = {"final_pen_m": outputs["pen"][-1]}
    return conclude(scenario, np.arange(count) * dt, outputs) + Outcome(results)


def _dying_time(model: Seismograph) -> float:
    """Long enough for the swing to fall a thousandfold, but no more than a few periods if weak."""
    h, period = model.damping, 1 / model.frequency
    if h >= 1:
        return period * max(2, math.log(1000) * (h + math.sqrt(h * h - 1)) / math.tau)
    return period * max(2, min(_MOST_PERIODS, math.log(1000) / (math.tau * h + 1e-9)))
