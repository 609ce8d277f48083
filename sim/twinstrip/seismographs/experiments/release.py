"""Excitation ``release``: the mass is held aside and let go, as in a station's calibration."""

import math

import numpy as np

from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.recording.run import conclude, output_step, respond
from twinstrip.seismographs.files.excitations import Release
from twinstrip.seismographs.files.seismograph import SeismographScenario
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.solvers.signals import Signal

_MOST_PERIODS = 20


def run(scenario: SeismographScenario[Release]) -> Outcome:
    model = scenario.model.mechanics
    deflection = scenario.excitation.deflection
    if abs(deflection) > model.travel:
        raise scenario.error("excitation.deflection", "lies beyond pen.travel. Reduce it.")
    # A whole number of steps in each damped half period puts a sample on every turning point.
    swinging = model.frequency * (math.sqrt(1 - model.damping**2) if model.damping < 0.99 else 1)
    dt = output_step(scenario, swinging, 400)
    duration = scenario.duration or _dying_time(model)
    if not scenario.duration:
        dt = max(dt, duration / 1e5)
    count = scenario.sample_count(duration, dt)
    still = {"ground_x": Signal.silence(dt, count)}
    response = respond(scenario, still, deflection)
    pen = response.outputs["pen"]
    moving = np.flatnonzero(np.diff(pen))
    turns = moving[1:][np.diff(np.sign(np.diff(pen)[moving])) != 0]
    results = {f"turning_point_{i}_m": pen[turn] for i, turn in enumerate(turns[:4], 1)}
    results["final_pen_m"] = pen[-1]
    return conclude(scenario, np.arange(count) * dt, response) + Outcome(results)


def _dying_time(model: Seismograph) -> float:
    """Long enough for the swing to fall a thousandfold, but no more than a few periods if weak."""
    h, period = model.damping, 1 / model.frequency
    if h >= 1:
        return period * max(2, math.log(1000) * (h + math.sqrt(h * h - 1)) / math.tau)
    return period * max(2, min(_MOST_PERIODS, math.log(1000) / (math.tau * h + 1e-9)))
