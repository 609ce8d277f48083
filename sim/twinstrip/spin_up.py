"""The one driver of a spin-up: a prescribed speed, a motor or a coast-down, of any model."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from twinstrip.arrays import Array
from twinstrip.dynamics.problem import States
from twinstrip.files.excitations.spin_up import SpinUp
from twinstrip.files.models import LoadedModel
from twinstrip.files.scenario import Scenario
from twinstrip.outcomes import spinning
from twinstrip.outcomes.outcome import Outcome
from twinstrip.parts.motor import Drive, Motor, SpeedHistory
from twinstrip.solvers.peaks import interpolated_maximum
from twinstrip.units import show

SAMPLES_PER_TURN = 32
MOST_ROWS = 200_000
# A speed that changes by less than this fraction counts as held.
_STEADY = 0.01


@dataclass(frozen=True)
class Spin:
    """A drive on a shaft of some inertia, and bounds on the speeds that it can give."""

    drive: Drive
    inertia: float
    duration: float
    low: float
    top: float

    @classmethod
    def of(cls, scenario: Scenario[LoadedModel, SpinUp], inertia: float) -> Self:
        drive, duration = scenario.excitation.drive(), scenario.duration
        if isinstance(drive, SpeedHistory):
            duration = duration or drive.times[-1]
            speeds = drive.corners(duration)
            if not max(speeds):
                raise scenario.error("duration", "ends before anything turns. Lengthen it.")
            return cls(drive, inertia, duration, max(min(speeds), 0.0), max(speeds))
        if duration is None:
            who = "a coast-down" if drive.coasts else "a motor"
            raise scenario.error(
                "duration", f'is missing, and {who} needs it. Add one such as "60 s".'
            )
        return cls(drive, inertia, duration, 0.0, drive.reach(inertia, duration))


class SpinRun:
    """A finely sampled run, kept as a trace of bounded length.

    It keeps every n-th sample of the ``signals``. Of those that are watched, it also keeps the
    envelope, which is the largest size from one kept sample to the next, and the peak.
    """

    def __init__(self, scenario: Scenario, spin: Spin, longest_step: float) -> None:
        self.spin = spin
        self.dt = spin.duration / max(math.ceil(spin.duration / longest_step), 400)
        self.count = scenario.sample_count(spin.duration, self.dt)
        self._stride, self._seen = -(-self.count // MOST_ROWS), 0
        self.thinned = self._stride > 1
        self.time, self.angle, self.speed = np.empty((3, -(-self.count // self._stride)))
        self.signals: dict[str, Array] = {}
        self.envelopes: dict[str, Array] = {}
        self.peaks: dict[str, float] = {}
        # The time and the speed at each peak.
        self.at_peak: dict[str, tuple[float, float]] = {}

    def following(
        self, pieces: Iterable[tuple[Array, States]]
    ) -> Iterator[tuple[Array, States, Array]]:
        """Each piece of an integration, with the shaft's angular acceleration."""
        drive = self.spin.drive
        before = drive.start
        for time, states in pieces:
            speed = states.speed[0]
            if isinstance(drive, SpeedHistory):
                yield time, states, drive.rotation(time)[2]
                continue
            if drive.coasts and drive.drag.constant:
                # What is left of the speed at rest is the solver's noise.
                speed[np.abs(speed) < 0.01 * drive.creep_speed] = 0.0
            yield time, states, np.diff(speed, prepend=before) / self.dt
            before = speed[-1]

    def add(
        self,
        time: Array,
        angle: Array,
        speed: Array,
        signals: dict[str, Array],
        watched: dict[str, Array],
    ) -> None:
        stride, signals = self._stride, signals | watched
        if not self._seen:
            # One large block gets large pages, which are several times cheaper to touch.
            self.signals = dict(zip(signals, np.empty((len(signals), len(self.time))), strict=True))
            self.envelopes = {name: np.zeros(len(self.time)) for name in watched}
        skipped, first = -self._seen % stride, -(-self._seen // stride)
        kept = np.arange(skipped, len(time), stride)
        pairs = [(self.time, time), (self.angle, angle), (self.speed, speed)]
        for whole, piece in pairs + [(self.signals[name], signals[name]) for name in signals]:
            whole[first : first + len(kept)] = piece[skipped::stride]
        starts = np.append(0, kept) if skipped else kept
        for name, envelope in self.envelopes.items():
            size, rows = np.abs(watched[name]), envelope[self._seen // stride :][: len(starts)]
            np.maximum(rows, np.maximum.reduceat(size, starts) if stride > 1 else size, out=rows)
            if (highest := interpolated_maximum(size)) >= self.peaks.get(name, 0.0):
                index = np.argmax(size)
                self.peaks[name], self.at_peak[name] = highest, (time[index], speed[index])
        self._seen += len(time)
        self._last_speed = float(speed[-1])

    def moment_of(self, signal: str) -> str:
        time, speed = self.at_peak[signal]
        return f"at {show(time, 's')} and {show(speed, 'rad/s')}"

    @property
    def held_speeds(self) -> tuple[float, ...]:
        """Where the run stays: the level stretches of a history, or where a motor has settled."""
        drive = self.spin.drive
        if isinstance(drive, Motor):
            late = self.speed[self.time >= 0.8 * self.time[-1]]
            settled = not drive.coasts and np.ptp(late) < _STEADY * late.mean()
            return (float(late.mean()),) if settled else ()
        stretches = pairwise(drive.corners(self.time[-1]))
        return tuple((a + b) / 2 for a, b in stretches if abs(b - a) < _STEADY * a)

    def outcome(
        self,
        grid: Array,
        resonances: list[tuple[float, float]],
        steady_torque: Callable[[Array, float], Array],
    ) -> Outcome:
        """The final speed, and whether a motor gets through. See ``spinning.motor_verdict``."""
        final = self._last_speed if abs(self._last_speed) > 1e-7 else 0.0
        note = (
            f"The trace keeps one sample in {self._stride}. Its envelope columns and all peaks "
            "come from every sample."
        )
        outcome = Outcome({"final_speed_rad_s": final}, notes=(note,) * self.thinned)
        if isinstance(self.spin.drive, SpeedHistory):
            return outcome
        trace = self.time, self.angle, self.speed
        return outcome + spinning.motor_verdict(
            self.spin.drive, self.spin.inertia, grid, resonances, steady_torque, *trace
        )

    def run_up(
        self,
        label: str,
        signal: str,
        grid: Array,
        steady: Array,
        marks: dict[str, float],
        fastest: float = math.inf,
    ) -> spinning.RunUp:
        """A signal's largest size in each turn, or in each cycle at ``fastest``, against speed."""
        angle = np.cumsum(np.minimum(np.abs(self.speed), fastest)) * self.time[1]
        turns = np.flatnonzero(np.diff(angle // math.tau, prepend=-1))
        speed = np.add.reduceat(self.speed, turns) / np.diff(turns, append=len(angle))
        largest = np.maximum.reduceat(self.envelopes[signal], turns)
        return spinning.RunUp(label, speed, largest, grid, steady, marks)
