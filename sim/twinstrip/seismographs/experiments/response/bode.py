"""A seismograph's frequency response, from its python-control system."""

import math
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.grids import phase_in_degrees, refined_grid
from twinstrip.outcomes.outcome import Chart, Columns, View
from twinstrip.seismographs.experiments.response.rules import Band, usable_band
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, Instrument, Output, Quantity


@dataclass(frozen=True, eq=False)
class Bode(View):
    figure = "seismographs.figures.bode"
    caption = "Steady response to ground motion along and across the measured axis."

    output: Output
    against: Quantity
    frequency: Array
    gain: Array
    phase: Array
    cross_gain: Array | None
    marks: dict[str, float]
    usable: Band | None
    asked: Band | None
    tolerance: float

    def charts(self) -> tuple[Chart, ...]:
        gains = {"along the axis": self.gain, "across it": self.cross_gain}
        lines = {name: (self.frequency, gain) for name, gain in gains.items() if gain is not None}
        label = f"{self.output.name.capitalize()} / ground {self.against}"
        x = ("Frequency (Hz)", "")
        return (
            Chart(x, (label, self.output.gain_unit(self.against)), lines, True, True),
            Chart(x, ("Phase (degrees)", ""), {"": (self.frequency, self.phase)}, True),
        )

    def table(self) -> Columns:
        columns = {
            "frequency_hz": self.frequency,
            self.output.gain_name("magnification", self.against): self.gain,
            "phase_deg": self.phase,
        }
        if self.cross_gain is not None:
            columns[self.output.gain_name("cross_axis", self.against)] = self.cross_gain
        return columns


def bode(model: Instrument, limits: SeismographLimits, against: Quantity | None = None) -> Bode:
    against = against or model.measures
    ends = [model.corners[0] / 30, model.corners[1] * 30]
    ends += [mode.frequency * 4 for mode in model.modes] + [f for f in limits.band or () if f]
    resonances = [(mode.frequency, mode.damping) for mode in model.modes]
    frequency = refined_grid(min(ends), max(ends), resonances, per_decade=80)
    omega = math.tau * frequency
    response = model.linear_system()[
        model.output.name, ["ground_x", "ground_y"]
    ].frequency_response(omega)
    along, across = response.frdata[0] * (1j * omega) ** (2 - DERIVATIVE[against])
    # Against acceleration the phase starts from zero, which fixes the whole turns.
    phase = phase_in_degrees(response.frdata[0, 0]) + 90 * (2 - DERIVATIVE[against])
    return Bode(
        output=model.output,
        against=against,
        frequency=frequency,
        gain=np.abs(along),
        phase=phase,
        cross_gain=np.abs(across) if across.any() else None,
        marks=model.named_frequencies,
        usable=usable_band(model, limits.tolerance),
        asked=limits.band,
        tolerance=limits.tolerance,
    )
