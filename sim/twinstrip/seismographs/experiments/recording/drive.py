"""Where a motion, a force or a tilt enters an instrument, and what a sinusoidal one puts in."""

import math
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Outcome
from twinstrip.outcomes.views import Panel, panel
from twinstrip.seismographs.files.excitations import Sine
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.seismographs.mechanics.mechanism import Flywheel
from twinstrip.seismographs.mechanics.seismograph import Seismograph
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


@dataclass(frozen=True)
class BaseShaker:
    """The base's displacement goes as −cos φ: it starts from rest, and so does not drift away.

    ``amplitude`` is that of its displacement, velocity or acceleration. A tilt, or a force on the
    mass, goes as cos φ.
    """

    drive: Drive
    amplitude: float

    @property
    def port(self) -> str:
        return self.drive.port

    @property
    def label(self) -> str:
        return "Force on the mass" if self.port == "force" else "Base acceleration"

    @property
    def unit(self) -> str:
        return "N" if self.port == "force" else "m/s²"

    @property
    def column(self) -> str:
        return "force_N" if self.port == "force" else f"{self.port}_m_s2"

    @property
    def notes(self) -> tuple[str, ...]:
        return self.drive.notes

    def input(self, angle: Array, speed: Array, acceleration: Array) -> Array:
        if self.drive.dimension == "length":
            return self.amplitude * (acceleration * np.sin(angle) + speed**2 * np.cos(angle))
        if self.drive.dimension == "velocity":
            return self.amplitude * speed * np.cos(angle)
        return self.drive.felt(self.amplitude * np.cos(angle))


@dataclass(frozen=True)
class FlywheelShaker:
    flywheel: Flywheel
    port = "force"
    label = "Flywheel force"
    unit = "N"
    column = "force_N"
    notes = ()

    def input(self, angle: Array, speed: Array, acceleration: Array) -> Array:
        return self.flywheel.force(angle, speed, acceleration)


Shaker = BaseShaker | FlywheelShaker


def steady_input(shaker: Shaker, frequency: float, time: Array) -> Array:
    speed = np.full_like(time, math.tau * frequency)
    return shaker.input(speed * time, speed, np.zeros_like(time))


def input_amplitude(shaker: Shaker, frequencies: Array) -> Array:
    """The steady input's size, from two instants a quarter turn apart."""
    speed, still = math.tau * frequencies, np.zeros_like(frequencies)
    return np.hypot(
        shaker.input(still, speed, still), shaker.input(still + math.pi / 2, speed, still)
    )


def flywheel_of(scenario: InstrumentScenario) -> Flywheel:
    if not isinstance(scenario.model.mechanics, Seismograph):
        raise scenario.error(
            "excitation.drive", f"a {scenario.model.file.kind} has no flywheel. Use the base."
        )
    flywheel = scenario.model.mechanics.flywheel
    if flywheel is None:
        raise scenario.model.error(
            "flywheel", "is missing, and the scenario drives one. Add the table with its unbalance."
        )
    return flywheel


def shaker_for(scenario: InstrumentScenario, sine: Sine) -> Shaker:
    if sine.amplitude:
        amplitude, dimension = sine.amplitude
        return BaseShaker(drive_for(scenario, dimension, sine.direction), amplitude)
    return FlywheelShaker(flywheel_of(scenario))
