"""Excitation ``clamp``: a history of axial load on a mandrel, quasi-statically."""

import numpy as np

from twinstrip.experiments.mandrel.describe import Hysteresis, at_load, constants, respond
from twinstrip.experiments.outcome import Outcome, ready
from twinstrip.experiments.views import Trace, panel
from twinstrip.files.scenario import Scenario
from twinstrip.mechanics.mandrel.model import Mandrel

_COLUMNS = {
    "stress": "beam_stress_pa",
    "grip": "grip_N",
    "pressure": "contact_pressure_pa",
    "slip_torque": "slip_torque_N_m",
}


def run(scenario: Scenario) -> Outcome:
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
