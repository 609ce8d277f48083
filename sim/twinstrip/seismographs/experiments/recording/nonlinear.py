"""Run a seismograph with a real pen, large deflection or a motor."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from twinstrip.arrays import Array
from twinstrip.dynamics import drives
from twinstrip.dynamics.integration import stream
from twinstrip.dynamics.problem import Inputs, Problem, States
from twinstrip.seismographs.mechanics.mechanism import Mechanism
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.strip_loads import ENDS
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.linear import Response
from twinstrip.solvers.peaks import SAMPLES_PER_CYCLE, Peak, interpolated_peak, peak_at_samples
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal

_MOST_OVERSAMPLING = 512


def driven(
    model: Seismograph,
    inputs: Mapping[str, Signal],
    solver: Solver,
    deflection: float,
    swing: float,
    since: int,
) -> Response:
    """The response to sampled inputs, from rest at a deflection. ``swing`` is its likely size."""
    linear, first = model.equations, next(iter(inputs.values()))
    felt = {
        port: signal
        for port, signal in inputs.items()
        if port != "ground_y" or len(linear.mass) > 1
    }
    mechanism = replace(model.mechanism(), inputs=tuple(felt), highest_drive=0.5 / first.dt)
    # A record of displacement may start in motion. That is an impulse, which no friction holds.
    impulse = np.zeros(len(linear.mass))
    for port, signal in felt.items():
        if signal.derivative == 2:
            impulse += linear.loads[port] * signal.pieces(0, 1)[0, 1] / signal.dt
    position = model.held_state(deflection)[: len(impulse)]
    initial = mechanism.state(position, np.linalg.solve(linear.mass, impulse))
    initial.slip[:] = deflection
    sampled = drives.sampled(list(felt.values()), first.dt)
    run = Run(model, mechanism, sampled, initial, first.dt, first.count, swing)
    pieces = run.pieces(solver, first.kernel.bandwidth or None, since * first.dt)
    parts = [run.signals(states) for _, states in pieces]
    return Response(
        {name: np.concatenate([p[name] for p in parts]) for name in parts[0]}, run.peaks
    )


class Run:
    """It keeps the ``peaks`` of the outputs, and of what loads the strips, as its states go past.

    ``swing`` and ``speed`` are the likely sizes of the pen's motion and of a flywheel's speed.
    """

    def __init__(
        self,
        model: Seismograph,
        mechanism: Mechanism,
        inputs: Inputs,
        initial: States,
        dt: float,
        count: int,
        swing: float,
        speed: float = 1.0,
    ) -> None:
        self._mechanism, self._modes = mechanism, list(compress(model.modes, mechanism.kept))
        self._strips = model.strips if isinstance(model, TwinStrip) else None
        self._model, self._energy_at_first = model, mechanism.energy(initial)
        self.peaks: dict[str, Peak] = {}
        self.problem: Problem[Any] = Problem(
            equations=mechanism.equations(),
            inputs=inputs,
            initial=initial,
            scale=mechanism.scale(min(swing, model.travel) or 1.0, speed),
            fastest_rate=max(math.tau * m.frequency * max(1.0, 2 * m.damping) for m in self._modes),
            dt=dt,
            count=count,
        )

    def pieces(
        self, solver: Solver, bandwidth: float | None, since: float = 0.0
    ) -> Iterator[tuple[Array, States]]:
        """Times and states. Peaks count from ``since``, and lie between the samples unless the
        input has no ``bandwidth``, in cycles a sample."""
        problem, seen = self.problem, 0
        if bandwidth is not None:
            cycles = max(bandwidth, self._modes[-1].frequency * problem.dt)
            # A power of two leaves the trace's own times as they are, to the last bit.
            factor = 2 ** max(math.ceil(math.log2(SAMPLES_PER_CYCLE * cycles) - 1e-9), 0)
            problem = problem.oversampled(min(factor, _MOST_OVERSAMPLING))
        recent = States(problem.initial.layout, np.empty((len(problem.sizes), 0)))
        for time, states in stream(problem, solver):
            self._mechanism.refuse_beyond_range(time, states)
            if (late := int(np.searchsorted(time, since - problem.dt / 2))) < len(time):
                # The last two states again, so that a peak between two pieces is seen.
                start = float(time[late]) - len(recent.work) * problem.dt
                watched = recent.followed_by(states[late:])
                self._watch(watched, problem.dt, start, smooth=bandwidth is not None)
                recent = watched[-2:]
            kept = slice(-seen % problem.oversampling, None, problem.oversampling)
            seen += len(time)
            if len(time[kept]):
                yield (
                    time[kept],
                    States(states.layout, np.ascontiguousarray(states.values[:, kept])),
                )
        self._tie_peaks()

    def _tie_peaks(self) -> None:
        """What is tied to the pen peaks with it. A parabola would overshoot where it is halted."""
        if tied := self._mechanism.tied:
            pen = self.peaks["pen"]
            held = self._model.held_state(pen.sign * min(pen.size, self._model.travel))
            values = self._mechanism.outputs(self._mechanism.state(*np.split(held, 2)))
            for name in tied:
                value = float(values[name])
                self.peaks[name] = Peak(abs(value), pen.time, math.copysign(1.0, value))

    def _watch(self, states: States, dt: float, start: float, smooth: bool) -> None:
        signals = self._mechanism.outputs(states) | self._mechanism.gauged(states, dt)
        if self._strips and self._strips.strength and ENDS.keys().isdisjoint(signals):
            for end, factor in ENDS.items():
                signals[end] = signals["angle"] + factor / self._strips.length * signals["shear"]
        for name, values in signals.items():
            # Friction makes a force jump, which a parabola would overshoot.
            jumps = not smooth or name.endswith("axial_force")
            peak = (peak_at_samples if jumps else interpolated_peak)(values, dt, start)
            if name not in self.peaks or peak.size > self.peaks[name].size:
                self.peaks[name] = peak

    def signals(self, states: States) -> dict[str, Array]:
        """The outputs, and what is needed to judge the pen. ``stored`` holds at the last only."""
        stored = self._mechanism.energy(states[-1]) - self._energy_at_first
        return self._mechanism.outputs(states) | {
            "held": (states.sliding == 0).any(axis=0),
            "hits": states.hits.sum(axis=0),
            "work": states.work,
            "lost": states.loss,
            "stored": np.full(len(states.work), stored),
        }
