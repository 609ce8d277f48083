"""What a spin-up gives of any rotor: its orbits, its bearings' forces and its drive's verdicts."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.dynamics.integration import stream
from twinstrip.dynamics.problem import Problem, States
from twinstrip.errors import SolverError
from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.outcomes.outcome import Columns, Outcome, energy_account, ready
from twinstrip.outcomes.spinning import COASTING, RunUp
from twinstrip.outcomes.views import Curve, Panel, Trace, panel
from twinstrip.parts.motor import Motor
from twinstrip.rotors.experiments.critical_speeds import NO_SPEED, RunSpeeds
from twinstrip.rotors.experiments.views import AnyAnalysis, Orbits
from twinstrip.rotors.files.flexible import FlexibleRotorScenario
from twinstrip.rotors.files.rotor import RotorScenario
from twinstrip.rotors.mechanics.flexible.steady import major_radius
from twinstrip.spin_up import SAMPLES_PER_TURN, Spin, SpinRun
from twinstrip.units import show

_TURNS_DRAWN, _MOST_SAMPLES_DRAWN = 3, 20_000
# A speed within this fraction of another counts as the same.
_NEAR = 0.01
# Assumed: the equations drop terms of the slope squared, which is then 1%.
_SMALL_SLOPE = 0.1
# A slope below this is rounding.
_NO_SLOPE = 1e-15


class Whirling(ABC):
    """A rotor's run. ``probes`` and ``bearings`` are rows of ``paths``, and so are the ``drawn``.

    Each such place has the signal ``radius N``, and a probe ``x N`` and ``y N`` too. ``ringing``
    is the fastest free vibration in rad/s, and ``outgrown`` an orbit at which the run must stop.
    """

    def __init__(
        self,
        scenario: RotorScenario | FlexibleRotorScenario,
        spin: Spin,
        *,
        probes: dict[str, int],
        bearings: list[int],
        drawn: dict[str, int],
        ringing: float,
        outgrown: float,
        samples_per_cycle: int,
    ) -> None:
        self.scenario, self.probes, self.bearings = scenario, probes, bearings
        self._drawn, self._outgrown = drawn, outgrown
        self._operating = scenario.model.mechanics.speeds
        # Free vibration far above the speed is hardly excited, and need not be resolved.
        ringing = min(ringing, 20 * spin.top)
        step = math.tau / max(SAMPLES_PER_TURN * spin.top, samples_per_cycle * ringing)
        self.run = SpinRun(scenario, spin, step)
        self.forces = [f"bearing_{number}_force" for number in range(1, len(bearings) + 1)]

    @abstractmethod
    def paths(self, states: States) -> ComplexArray:
        """x + jy in fixed axes, with a row for each place."""

    @abstractmethod
    def loads(self, states: States, angular_acceleration: Array) -> dict[str, Array]:
        """The ``forces``, the largest ``slope``, and whatever else is to be watched."""

    @abstractmethod
    def energies(self, state: States) -> tuple[float, float]:
        """What has been lost, and what is stored."""

    def see(self, time: Array, speed: Array, paths: ComplexArray) -> None:
        """It is shown each piece of the run, up to where the whirl outgrows the rotor."""
        return

    def integrate(self, problem: Problem[Any]) -> None:
        self._first = self._last = problem.initial
        self._turns = _Turns(self._operating)
        for time, states, gain in self.run.following(stream(problem, self.scenario.solver)):
            with np.errstate(all="ignore"):
                paths, watched = self.paths(states), self.loads(states, gain)
                radii, speed = np.abs(paths), states.speed[0]
                within = (radii.max(axis=0) < self._outgrown) & (watched["slope"] < 1)
            sound = len(time) if within.all() else int(np.argmin(within))
            self.see(time[:sound], speed[:sound], paths[:, :sound])
            if sound < len(time):
                last = max(sound - 1, 0)
                raise SolverError(
                    f"the run diverged at {show(time[last], 's')} and {show(speed[last], 'rad/s')}"
                    ": the whirl outgrew the rotor. It is unstable there, in an unstable band or "
                    "on an undamped resonance; `twinstrip check` on the model shows which. Add "
                    "damping, keep away from that speed, or end the run sooner."
                )
            watched |= {f"radius {row}": radius for row, radius in enumerate(radii)}
            watched["orbit"] = radii[list(self.probes.values())].max(axis=0)
            signals = {f"x {row}": paths[row].real for row in self.probes.values()}
            signals |= {f"y {row}": paths[row].imag for row in self.probes.values()}
            self.run.add(time, states.angle[0], speed, signals, watched)
            self._turns.add(states, radii[list(self._drawn.values())].max(axis=0))
            self._last = states[-1]

    def peak_at(self, row: int) -> float:
        return self.run.peaks[f"radius {row}"]

    def measured(self, main: int) -> Outcome:
        """The peak's time and speed are those at the ``main`` place."""
        peaks, (time, speed) = self.run.peaks, self.run.at_peak[f"radius {main}"]
        lost, stored = np.subtract(self.energies(self._last), self.energies(self._first))
        results = {
            "peak_orbit_m": max(map(self.peak_at, self.probes.values())),
            "peak_bearing_motion_m": max(map(self.peak_at, self.bearings)),
            "peak_bearing_force_n": max(peaks[name] for name in self.forces),
            "peak_time_s": time,
            "speed_at_peak_rad_s": speed,
        } | energy_account(float(self._last.work), lost, stored)
        return Outcome(results, (_small_tilt(peaks["slope"]),))

    def driven(
        self,
        grid: Array,
        resonances: list[tuple[float, float]],
        steady_torque: Callable[[Array, float], Array],
    ) -> Outcome:
        outcome, motor = self.run.outcome(grid, resonances, steady_torque), self.run.spin.drive
        if motor.start:
            outcome += Outcome(notes=("The rotor starts in steady whirl at its first speed.",))
        if not isinstance(motor, Motor):
            return outcome
        reached = _speed_reached(motor, self._operating, steady_torque, *outcome.checks)
        checks = (check.resting_on(Assumption.ROTOR_RUN) for check in (*outcome.checks, reached))
        return replace(outcome, checks=tuple(checks))

    def speeds(self) -> RunSpeeds:
        spin, held = self.run.spin, self.run.held_speeds
        top, passing = spin.top, False
        if isinstance(spin.drive, Motor):
            top = float(np.clip(self.run.speed.max(), max(spin.low, 1e-9), top))
            passing = not (spin.drive.coasts or held or self._operating)
        at_bearings = tuple(map(self.peak_at, self.bearings))
        orbit = max(self.run.peaks["orbit"], *at_bearings)
        return RunSpeeds(top, held, passing, float(self.run.speed[-1]), orbit, at_bearings)

    def traced(
        self, label: str, main: int, orbits: Columns, others: Columns, *more: Panel
    ) -> Outcome:
        """The forces' columns go between the two given, and ``more`` panels before theirs."""
        run, time, envelopes = self.run, self.run.time, self.run.envelopes
        columns = (
            {"time_s": time} | orbits | {f"{n}_N": run.signals[n] for n in self.forces} | others
        )
        if run.thinned:
            columns |= {f"{name}_envelope_N": envelopes[name] for name in self.forces}

        def largest_first(label: str, unit: str, signals: dict[str, str]) -> Panel:
            names = sorted(signals, key=lambda name: -run.peaks[signals[name]])
            curves = (Curve(n.replace("_", " "), time, envelopes[signals[n]]) for n in names)
            return Panel(label, unit, tuple(curves), mark_peak=True)

        panels = [panel("Speed", "rad/s", time, run.speed, mark_peak=False)]
        if grips := {name: f"grip of {name}" for name in self.gripped}:
            columns["grip_used_share"] = np.max([envelopes[n] for n in grips.values()], axis=0)
            allowed = {"grip allowed": (1 / self.scenario.limits.safety_factor,)}
            panels.append(replace(largest_first("Grip used", "share", grips), levels=allowed))
        panels += [*more, largest_first("Bearing force", "N", {n: n for n in self.forces})]
        panels.append(panel(label, "m", time, envelopes[f"radius {main}"]))
        return Outcome(columns=columns, views={"trace": ready(Trace(tuple(panels)))})

    gripped: tuple[str, ...] = ()

    def worst_grip(self, name: str) -> tuple[float, str]:
        """Of one of the ``gripped``, whose signal is ``grip of NAME``: the most used, and when."""
        signal = f"grip of {name}"
        return float(self.run.envelopes[signal].max()), self.run.moment_of(signal)

    def figures(self, analysis: AnyAnalysis, label: str, probe: str) -> Outcome:
        """The run-up at one of the ``drawn`` places, and the orbits of them all."""
        moments = {}
        for moment, states in self._turns.stretches.items():
            paths, speed = self.paths(states), show(round(states.speed[0, -1], 6), "rad/s")
            moments[f"{moment}, {speed}"] = {name: paths[row] for name, row in self._drawn.items()}
        run_up = partial(self._run_up, analysis, label, probe)
        return Outcome(views={"run-up": run_up, "orbit": ready(Orbits(moments))})

    def _run_up(self, analysis: AnyAnalysis, label: str, probe: str) -> RunUp:
        low, top = max(analysis.searched[0], self.run.spin.top / 200), self.run.spin.top
        grid = np.union1d(np.linspace(low, top, 200), np.clip(analysis.grid, low, top))
        steady = major_radius(*analysis.steady(grid).probes[probe])
        marks = {f"{n}:": p.critical for n, p in enumerate(analysis.peaks, 1) if p.excited}
        return self.run.run_up(label, f"radius {self._drawn[probe]}", grid, steady, marks)


class _Turns:
    """Keeps the few turns that lead up to a run's peak, and those at its working speed."""

    def __init__(self, operating: tuple[float, float] | None) -> None:
        self._operating, self._largest, self._fastest = operating, -math.inf, -math.inf
        self._kept: dict[str, States] = {}

    def add(self, states: States, size: Array) -> None:
        recent = self._kept["last"].followed_by(states) if self._kept else states
        angle, speed = recent.angle[0], states.speed[0]

        def turns_up_to(sample: int) -> States:
            # A moment at the very start has no turns behind it, so it gets the first ones.
            first = min(int(np.searchsorted(angle, _TURNS_DRAWN * math.tau)), _MOST_SAMPLES_DRAWN)
            end = min(max(len(angle) - len(speed) + sample, first) + 1, len(angle))
            start = int(np.argmax(angle[:end] >= angle[end - 1] - _TURNS_DRAWN * math.tau))
            return recent[np.arange(max(start, end - _MOST_SAMPLES_DRAWN), end)]

        if size.max() > self._largest:
            self._largest, self._kept["peak"] = size.max(), turns_up_to(int(np.argmax(size)))
        self._fastest = max(self._fastest, speed.max())
        ranges = {"top": (self._fastest, self._fastest), "operating": self._operating}
        for name, (low, high) in ((name, ends) for name, ends in ranges.items() if ends):
            inside = np.flatnonzero((speed >= (1 - _NEAR) * low) & (speed <= (1 + _NEAR) * high))
            if len(inside):
                # By the last of them, the run's transients have decayed most.
                self._kept[name] = turns_up_to(int(inside[-1]))
        self._kept["last"] = turns_up_to(len(speed) - 1)

    @property
    def stretches(self) -> dict[str, States]:
        peak = {"At the peak": self._kept["peak"]}
        if "operating" in self._kept:
            return peak | {"At the operating speed": self._kept["operating"]}
        if self._kept["last"].speed[0, -1] > 0.8 * self._fastest:
            return peak | {"At the end": self._kept["last"]}
        return peak | {"At the top speed": self._kept["top"]}


def _small_tilt(slope: float) -> Check:
    """Of a run's largest slope."""
    fact = f"The axis tilts by up to {show(slope, 'rad')}."
    remedy = "That is beyond the small motions that the model holds for. Balance or damp the rotor."
    check = at_most("small_tilt", slope, _SMALL_SLOPE, "rad", fact, remedy)
    if slope < _NO_SLOPE:
        return check.unjudged("Nothing in the model tilts the axis.")
    return check.testing(Assumption.SMALL_TILT).resting_on(
        Assumption.RIGID_PARTS | Assumption.ENOUGH_MODES
    )


def _speed_reached(
    motor: Motor,
    operating: tuple[float, float] | None,
    steady_torque: Callable[[Array, float], Array],
    capture: Check,
) -> Check:
    """``capture`` is the check of ``motor_verdict``, whose value is the final speed."""
    final = capture.value
    if motor.coasts or not operating:
        reason = COASTING if motor.coasts else NO_SPEED
        return at_least("speed_reached", final, 0.0, "rad/s", "", "").unjudged(reason)
    # Any motor reaches a range that starts from rest, so its top counts.
    target = operating[0] or operating[1]
    wanted = np.array([0.99 * target])
    fact = f"The motor reaches {show(final / target, 'share', 3)} of the operating speed."
    remedy = "Use a stronger or faster motor."
    check = at_least("speed_reached", final, wanted[0], "rad/s", fact, remedy)
    if check.status == "pass" or capture.status == "fail" or wanted >= motor.settling_speed:
        return check
    if motor.spare_torque(wanted) > steady_torque(wanted, 0.0):
        return check.unjudged(f"{fact} The run ends while it still gains speed: lengthen it.")
    return check
