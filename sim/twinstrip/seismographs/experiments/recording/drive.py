"""Where a motion, a force or a tilt enters an instrument, and how it is shown."""

from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Outcome
from twinstrip.outcomes.views import Panel, panel
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.units.known import GRAVITY

# By dimension: its name, its unit, its column's ending, and the derivatives to an acceleration.
_QUANTITIES = {
    "length": ("displacement", "m", "m", 2),
    "velocity": ("velocity", "m/s", "m_s", 1),
    "acceleration": ("acceleration", "m/s²", "m_s2", 0),
    "angle": ("tilt", "rad", "rad", 0),
    "force": ("force", "N", "N", 0),
}
_TILT = (
    "The tilt ψ acts as a ground acceleration of g sin ψ, where a positive ψ raises the ground on "
    "the positive side of the axis. That assumes an instrument for horizontal motion."
)


@dataclass(frozen=True)
class Drive:
    port: str
    dimension: str

    @property
    def derivative(self) -> int:
        return _QUANTITIES[self.dimension][3]

    @property
    def column(self) -> str:
        stem = self.port.replace("ground", "tilt") if self.dimension == "angle" else self.port
        return f"{stem}_{_QUANTITIES[self.dimension][2]}"

    @property
    def notes(self) -> tuple[str, ...]:
        return (_TILT,) if self.dimension == "angle" else ()

    def felt(self, values: Array) -> Array:
        """What the port takes, but for derivatives."""
        return GRAVITY * np.sin(values) if self.dimension == "angle" else values

    def shown(self, time: Array, values: Array, mark_peak: bool = True) -> tuple[Panel, Outcome]:
        """The drive's own panel, and its column and notes."""
        name, unit, *_ = _QUANTITIES[self.dimension]
        label = f"{'Transverse' if self.port == 'ground_y' else 'Ground'} {name}"
        label = "Force on the mass" if name == "force" else label
        drawn = panel(label, unit, time, values, mark_peak=mark_peak)
        return drawn, Outcome(columns={self.column: values}, notes=self.notes)


def drive_for(
    scenario: InstrumentScenario, dimension: str, direction: str, key: str = "amplitude"
) -> Drive:
    """For a size of this dimension, which is under this key of the excitation."""
    port = "force" if dimension == "force" else f"ground_{direction}"
    if port in scenario.model.mechanics.linear_system().input_labels:
        return Drive(port, dimension)
    if port == "force":
        raise scenario.error(
            f"excitation.{key}",
            "is a force, but the model's mass is not known. Give the model its mass, if its kind "
            "takes one. Or give the ground acceleration that does the same: −force/mass.",
        )
    raise scenario.error("excitation.direction", 'this model feels one axis only. Use "x".')
