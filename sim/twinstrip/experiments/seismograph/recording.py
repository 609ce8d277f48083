"""Run a seismograph on some inputs, and gather what every such run reports."""

from collections.abc import Mapping

import numpy as np

from twinstrip.arrays import Array
from twinstrip.experiments.outcome import Outcome, peak, peak_index, ready
from twinstrip.experiments.seismograph import motion_checks
from twinstrip.experiments.seismograph.describe import describe
from twinstrip.experiments.thinning import Thinner
from twinstrip.experiments.views import Panel, Trace, panel
from twinstrip.files.scenario import Scenario
from twinstrip.solvers import linear
from twinstrip.solvers.signals import Signal

_ENDINGS = {"pen": "m", "angle": "rad", "mass": "m"}
_SAMPLES_PER_MODE_CYCLE = 16


def output_step(scenario: Scenario, frequency: float, per_cycle: float = 64) -> float:
    """A step that shows the peaks of a drive at this frequency, and any ringing near it."""
    ringing = [mode.frequency for mode in scenario.model.mechanics.modes]
    fastest = max((f for f in ringing if f < 32 * frequency), default=0.0)
    per_cycle = max(per_cycle, _SAMPLES_PER_MODE_CYCLE * fastest / frequency)
    return 1 / (frequency * 4 * np.ceil(per_cycle / 4))


def respond(
    scenario: Scenario, inputs: Mapping[str, Signal], deflection: float = 0.0
) -> dict[str, Array]:
    """The model's outputs by name, starting from rest with the pen at a deflection."""
    model = scenario.model.mechanics
    initial = model.held_state(deflection) if deflection else None
    return linear.respond(model.linear_system(), inputs, scenario.solver, initial)


def conclude(
    scenario: Scenario,
    time: Array,
    outputs: dict[str, Array],
    *drives: Panel,
    thinner: Thinner | None = None,
) -> Outcome:
    """The trace, its peaks, and the model's own constants and checks."""
    model = scenario.model.mechanics
    largest = peak_index(outputs["pen"])
    peaks = {name: peak(outputs[name]) for name in _ENDINGS if name in outputs}
    pen = panel("Pen", "m", time, outputs["pen"])
    if thinner:
        peaks = thinner.peaks
        if thinner.stride > 1:
            pen = panel("Pen envelope", "m", time, thinner.envelopes["pen"])
    results = {f"peak_{name}_{_ENDINGS[name]}": value for name, value in peaks.items()}
    run = Outcome(
        results=results | {"peak_time_s": time[largest]},
        checks=(motion_checks.swing(model, scenario.limits, peaks),),
        columns={"time_s": time} | {f"{name}_{_ENDINGS[name]}": outputs[name] for name in peaks},
        views={"trace": ready(Trace((*drives, pen)))},
    )
    return run + describe(scenario.model, scenario.limits)
