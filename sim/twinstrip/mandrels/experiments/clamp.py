"""Excitation ``clamp``: a history of axial load on a mandrel, quasi-statically."""

from dataclasses import replace
from typing import cast

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.measured import Measured
from twinstrip.files.scenario import Scenario
from twinstrip.mandrels.experiments.describe import Hysteresis, at_load, constants, respond
from twinstrip.mandrels.files.clamp import Clamp
from twinstrip.mandrels.files.mandrel import LoadedMandrel
from twinstrip.mandrels.mechanics.model import Mandrel
from twinstrip.outcomes.outcome import Outcome, ready
from twinstrip.outcomes.views import Trace, panel

_COLUMNS = {
    "stress": "beam_stress_pa",
    "grip": "grip_N",
    "pressure": "contact_pressure_pa",
    "slip_torque": "slip_torque_N_m",
}


def run(scenario: Scenario[LoadedMandrel, Clamp]) -> Outcome:
    model = scenario.model.mechanics
    times, loads = np.array(scenario.excitation.load).T
    duration = scenario.duration or times[-1]
    # Every turning point of the load is a sample, so friction misses no reversal.
    knots = np.append(times[times < duration], duration)
    steps = max(2000 // (len(knots) - 1), 20)
    time = np.append(np.linspace(knots[:-1], knots[1:], steps, endpoint=False).T, duration)
    load = np.interp(time, times, loads)
    signals = respond(model, load)
    expansion = signals["expansion"]
    panels = [panel("Axial load", "N", time, load), panel("Expansion", "m", time, expansion)]
    if "grip" in signals:
        panels.append(panel("Gripping force", "N", time, signals["grip"]))
    outcome = Outcome(
        results={
            "peak_load_n": load.max(),
            "peak_expansion_m": expansion.max(),
            "final_expansion_m": expansion[-1],
        },
        columns={"time_s": time, "expansion_m": expansion, "load_N": load}
        | {column: signals[name] for name, column in _COLUMNS.items() if name in signals},
        views={
            "trace": ready(Trace(tuple(panels))),
            "hysteresis": ready(Hysteresis(load, signals)),
        },
    )
    if isinstance(model, Mandrel):
        outcome += at_load(model, scenario.limits, float(load.max()))
    return outcome + constants(scenario.model)


def at_measured_loads(scenario: Scenario[LoadedMandrel], measured: Measured) -> Array:
    """For ``fit``: the measured loads, in their order, become the clamp's history."""
    history = tuple(enumerate([0.0, *measured.x.tolist()]))
    clamp = Clamp.model_construct(kind="clamp", load=history)
    clamped = replace(scenario, excitation=clamp, duration=None)
    columns = run(cast(Scenario[LoadedMandrel, Clamp], clamped)).columns
    return np.interp(np.arange(1, len(history)), columns["time_s"], measured.signal_in(columns))
