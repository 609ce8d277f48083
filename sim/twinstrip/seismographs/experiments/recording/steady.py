"""The steady amplitude at one frequency, found by integrating in time.

Waiting for the free vibration to die fails when the strips are undamped. So the drive is raised
along an error function, too gently to start any: a mode at distance d (in rad/s) from the drive is
left with exp(−(dσ)²/2) of what a sudden start would give it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from twinstrip.arrays import Array
from twinstrip.outcomes.grids import refined_grid
from twinstrip.outcomes.outcome import Chart, Columns, View
from twinstrip.seismographs.experiments.recording.drive import Shaker, input_amplitude, steady_input
from twinstrip.seismographs.experiments.recording.run import respond
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.seismographs.mechanics.instrument import Instrument, Output
from twinstrip.solvers.peaks import Peak, interpolated_maximum
from twinstrip.solvers.signals import Signal
from twinstrip.units import column_name

_GENTLENESS = 6  # dσ, and half the ramp's length in σ
_SAMPLES_PER_CYCLE = 64
_KEPT_CYCLES = 8
_MOST_CYCLES = 50_000


@dataclass(frozen=True, eq=False)
class Step:
    """The last cycles of a run at one frequency, and the peaks and the pen's amplitude in them."""

    frequency: float
    dt: float
    outputs: dict[str, Array]
    peaks: dict[str, Peak]
    amplitude: float
    settled: bool

    @property
    def count(self) -> int:
        return _KEPT_CYCLES * _SAMPLES_PER_CYCLE


def settle(scenario: InstrumentScenario, shaker: Shaker, frequency: float) -> Step:
    distance = _distance_to_poles(scenario.model.mechanics, shaker.port, frequency)
    needed = 2 * _GENTLENESS**2 * frequency / max(distance, 1e-300)
    cycles = math.ceil(min(needed, _MOST_CYCLES))
    width = cycles / frequency / (2 * _GENTLENESS)

    def drive(time: Array) -> Array:
        return ndtr(time / width - _GENTLENESS) * steady_input(shaker, frequency, time)

    if not scenario.model.mechanics.is_linear:
        # Sticking and striking start free vibration again, so give it time to find its rhythm.
        cycles += min(max(2 * cycles, 100), _MOST_CYCLES)
    dt = 1 / (frequency * _SAMPLES_PER_CYCLE)
    signal = Signal.from_function(drive, dt, (cycles + _KEPT_CYCLES) * _SAMPLES_PER_CYCLE)
    first = cycles * _SAMPLES_PER_CYCLE
    outputs, peaks = respond(scenario, {shaker.port: signal}, since=first)
    kept = {name: values[first:].copy() for name, values in outputs.items()}
    peaks = {name: peak._replace(time=peak.time - first * dt) for name, peak in peaks.items()}
    main, travel = scenario.model.mechanics.output.name, scenario.model.mechanics.travel
    amplitude = sum(min(interpolated_maximum(side * kept[main]), travel) for side in (1, -1)) / 2
    return Step(frequency, dt, kept, peaks, amplitude, needed <= _MOST_CYCLES)


def _distance_to_poles(model: Instrument, port: str, frequency: float) -> float:
    """From the drive to the nearest pole that it can excite, in rad/s."""
    system, omega = model.linear_system(), math.tau * frequency
    poles, left = np.linalg.eig(system.A.T)
    excited = left.T @ system.B[:, system.input_labels.index(port)] != 0
    return float(np.abs(poles[excited] - 1j * omega).min(initial=omega))


@dataclass(frozen=True, eq=False)
class Steady(View):
    figure = "seismographs.figures.steady"
    caption = "Steady amplitudes integrated in time, over the linear transfer function."

    output: Output
    frequency: Array
    simulated: Array
    theory: Array
    curve_frequency: Array
    curve: Array
    marks: dict[str, float]

    def charts(self) -> tuple[Chart, ...]:
        lines = {
            "simulated": (self.frequency, self.simulated),
            "theory": (self.curve_frequency, self.curve),
        }
        return (
            Chart(
                ("Frequency (Hz)", ""), ("Steady amplitude", self.output.unit), lines, True, True
            ),
        )

    def table(self) -> Columns:
        return {
            "frequency_hz": self.frequency,
            column_name("simulated", self.output.unit): self.simulated,
            column_name("theory", self.output.unit): self.theory,
        }


def steady_curve(model: Instrument, shaker: Shaker, frequencies: Array) -> Array:
    """The pen's amplitude by the transfer function."""
    # The nudge keeps a round frequency off an undamped pole.
    gain = model.linear_system()[model.output.name, shaker.port](
        1j * math.tau * frequencies * (1 + 1e-13)
    )
    return np.abs(np.ravel(gain)) * input_amplitude(shaker, frequencies)


def steady_view(model: Instrument, shaker: Shaker, steps: list[Step]) -> Steady:
    frequency = np.array([step.frequency for step in steps])
    resonances = [(mode.frequency, mode.damping) for mode in model.modes]
    grid = refined_grid(frequency.min() / 1.4, frequency.max() * 1.4, resonances, per_decade=300)
    return Steady(
        output=model.output,
        frequency=frequency,
        simulated=np.array([step.amplitude for step in steps]),
        theory=steady_curve(model, shaker, frequency),
        curve_frequency=grid,
        curve=steady_curve(model, shaker, grid),
        marks=model.named_frequencies,
    )
