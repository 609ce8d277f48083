"""What a sinusoidal drive puts into a seismograph."""

import math
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.seismographs.experiments.recording.drive import Drive, drive_for
from twinstrip.seismographs.files.excitations.sine import Sine
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.seismographs.mechanics.mechanism import Flywheel
from twinstrip.seismographs.mechanics.seismograph import Seismograph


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
