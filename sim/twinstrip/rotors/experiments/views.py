"""The data of the figures that every rotor has."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from twinstrip.arrays import ComplexArray
from twinstrip.outcomes.outcome import Chart, Columns, Outcome, View
from twinstrip.rotors.experiments.critical_speeds import Analysis
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.flexible.steady import major_radius
from twinstrip.rotors.mechanics.rigid.model import Rotor

AnyAnalysis = Analysis[Rotor | FlexibleRotor]


def bode_and_campbell(analysis: AnyAnalysis, brief: bool = False) -> Outcome:
    """``brief`` tables have no columns for instability, damping or the whirl index."""
    views = {"bode": Bode, "campbell": Campbell}
    return Outcome(views={name: partial(view, analysis, brief) for name, view in views.items()})


class Bode(View):
    figure = "rotors.figures.against_speed:draw_bode"
    caption = (
        "Steady whirl and bearing forces under the rotor's own unbalance, zero-to-peak. "
        "An unstable band is left blank: whirl never becomes steady there."
    )

    def __init__(self, analysis: AnyAnalysis, brief: bool) -> None:
        self.analysis, self._brief, self.speed = analysis, brief, analysis.grid
        self.whirl, self.unstable = analysis.steady(self.speed), analysis.unstable(self.speed)
        self.orbits = {name: major_radius(*xy) for name, xy in self.whirl.probes.items()}
        self.forces = {f"bearing_{i}": force for i, force in enumerate(self.whirl.forces, 1)}

    def charts(self) -> tuple[Chart, ...]:
        rpm = self.speed * 30 / np.pi
        panels = {("Steady orbit", "m"): self.orbits, ("Bearing force", "N"): self.forces}
        return tuple(
            Chart(("Speed (rpm)", ""), axis, {k: (rpm, v) for k, v in sizes.items()}, log_y=True)
            for axis, sizes in panels.items()
        )

    def table(self) -> Columns:
        columns: Columns = {"speed_rad_s": self.speed, "speed_rpm": self.speed * 30 / np.pi}
        columns |= self.analysis.bode_columns(self.whirl)
        columns |= {f"{name}_force_N": force for name, force in self.forces.items()}
        return columns if self._brief else columns | {"unstable": self.unstable.astype(int)}


class Campbell(View):
    figure = "rotors.figures.against_speed:draw_campbell"
    caption = "Damped whirl frequencies in fixed axes. Each colour follows one mode by its shape."

    def __init__(self, analysis: AnyAnalysis, brief: bool) -> None:
        self.analysis, self._brief = analysis, brief
        self.speed, self.modes = analysis.campbell()

    def table(self) -> Columns:
        columns, modes = {"speed_rad_s": self.speed}, self.modes
        for index in range(modes.roots.shape[1]):
            sense, name = modes.whirl_index[:, index], f"mode_{index + 1}"
            hertz = modes.frequencies[:, index] / (2 * np.pi)
            columns[f"{name}_hz"] = np.where(sense < 0, -hertz, hertz)
            if not self._brief:
                columns[f"{name}_log_decrement"] = modes.log_decrements[:, index]
                columns[f"{name}_whirl_index"] = sense
        return columns


@dataclass(frozen=True, eq=False)
class Orbits(View):
    """For each moment, the path x + jy of each place."""

    figure = "rotors.figures.orbit"
    caption = "The axis's path in fixed axes, over a few turns. Arrows show the whirl."

    paths: dict[str, dict[str, ComplexArray]]
