"""A spin-up's figures, and whether its motor gets through: the Sommerfeld effect."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Check, Status
from twinstrip.outcomes.outcome import Columns, Outcome, View, ready
from twinstrip.parts.motor import Motor
from twinstrip.units import show

# A motor has stalled when less than this share of its torque goes into gaining speed.
_STALLED = 0.2
# A motor that gains speed at α crosses a sharp resonance in a few times 1/√α, and its speed swings
# by a few times √α as it does. A stall must outlast the one, and an escape exceed the other.
_STALL_TIME = 12
_ESCAPE_SPEED = 3
# The torque balance adds this share of critical damping, so that an undamped peak has a top.
_TRACE_OF_DAMPING = 1e-9
# Above about this share of critical damping, the load has no peak and only rises.
_BROAD = 0.2
# A motor that only just matches the peak would take for ever to cross it.
_SPARE = 1.05

COASTING = "The rotor coasts down, so there is no motor to judge."


def final_speed(time: Array, angle: Array, speed: Array) -> float:
    """The mean over the last turns, since unbalance ripples the speed within each."""
    turns = min(8, math.floor((angle[-1] - np.interp(0.99 * time[-1], time, angle)) / math.tau))
    if turns < 1:
        return float(speed[-1])
    start = np.interp(angle[-1] - turns * math.tau, np.maximum.accumulate(angle), time)
    mean = turns * math.tau / (time[-1] - start)
    # While the speed still climbs, its last value says more than a mean.
    climbing = np.ptp(speed[time >= start]) < 1.5 * abs(speed[-1] - np.interp(start, time, speed))
    return float(speed[-1] if climbing else mean)


@dataclass(frozen=True, eq=False)
class RunUp(View):
    figure = "report.figures.run_up"
    caption = "The run's envelope against speed, over the steady response."

    label: str
    speed: Array
    envelope: Array
    steady_speed: Array
    steady: Array
    marks: dict[str, float]


@dataclass(frozen=True, eq=False)
class TorqueBalance(View):
    figure = "report.figures.torque"
    caption = "The motor's torque, and what steady vibration takes. They cross at steady speeds."

    speed: Array
    motor: Array
    load: Array
    final_speed: float
    drag: Array

    def table(self) -> Columns:
        columns = {"speed_rad_s": self.speed, "motor_n_m": self.motor, "vibration_n_m": self.load}
        return columns | ({"drag_n_m": self.drag} if self.drag.any() else {})

    def at(self, index: int) -> str:
        """The torques at a resonance, as a sentence without its stop."""
        drag = f", drag takes {show(self.drag[index], 'N·m')}," if self.drag[index] else ""
        return (
            f"Steady vibration there takes {show(self.load[index], 'N·m')}{drag} and the motor "
            f"gives {show(self.motor[index], 'N·m')}"
        )


def motor_verdict(
    motor: Motor,
    inertia: float,
    grid: Array,
    resonances: list[tuple[float, float]],
    steady_torque: Callable[[Array, float], Array],
    time: Array,
    angle: Array,
    speed: Array,
) -> Outcome:
    """Whether a resonance has captured the motor, or would.

    ``resonances`` are pairs of undamped speed and damping, and ``grid`` resolves each one's peak
    up to the speed that the run can reach.
    ``steady_torque`` takes speeds, and a share of critical damping to add.
    """
    final = final_speed(time, angle, speed)
    if motor.coasts:
        return _coasted(motor, time, speed)
    ceiling, bound = motor.settling_speed, "the motor's no-load speed"
    if motor.is_constant or motor.drag:
        ceiling = motor.reach(inertia, time[-1])
        bound = f"the {show(ceiling, 'rad/s')} that this run can reach"
    grid = np.union1d(grid, [natural for natural, _ in resonances])
    grid = grid[grid < ceiling]
    load = steady_torque(grid, _TRACE_OF_DAMPING)
    balance = TorqueBalance(grid, motor.torque(grid), load, final, motor.drag.torque(grid))
    outcome = Outcome({"final_speed_rad_s": final}, views={"torque": ready(balance)})
    if speed.max() > motor.speeds[-1] and motor.torques[-1] > 0 and not motor.is_constant:
        note = f"Above {show(motor.speeds[-1], 'rad/s')} the motor's last line was extended."
        outcome += Outcome(notes=(note,))
    free_gain = max(motor.spare_torque(np.array([final]))[0] / inertia, 1e-30)
    stall = _stall_speed(time, speed, free_gain)
    cleared = final - _ESCAPE_SPEED * math.sqrt(free_gain) if stall is None else stall / 1.005
    peaks = _load_peaks(balance, resonances)
    ahead = [i for i in peaks if grid[i] > cleared]
    overloaded = (balance.load + balance.drag > balance.motor) & (grid > 0.9 * cleared)
    holding = next((i for i in ahead if overloaded[: i + 1].any()), None)
    if holding is None:
        check = _not_held(balance, peaks, ahead, stall is not None, bound, motor.is_constant)
        return outcome + Outcome(checks=(check,))
    doubled = steady_torque(grid[[holding]], 2 * _TRACE_OF_DAMPING)[0]
    undamped = doubled < 0.75 * balance.load[holding]
    return outcome + _held(balance, holding, motor, stall is not None, undamped)


def _coasted(motor: Motor, time: Array, speed: Array) -> Outcome:
    """Only dry friction ever brings a rotor to rest."""
    moving = np.flatnonzero(np.abs(speed) > motor.creep_speed)[-1]
    results = {"final_speed_rad_s": float(speed[-1])}
    if motor.drag.constant and moving < len(speed) - 1:
        # The last slope, carried on to zero, finds the instant between two samples.
        fall = (speed[max(moving - 1, 0)] - speed[moving]) / time[1]
        rest = min(speed[moving] / fall, 2 * time[1]) if fall > 0 else time[1]
        results = {"final_speed_rad_s": 0.0, "coast_time_s": time[moving] + abs(rest)}
    check = _capture("pass", results["final_speed_rad_s"], 0.0, "").unjudged(COASTING)
    return Outcome(results, (check,))


def _stall_speed(time: Array, speed: Array, free_gain: float) -> float | None:
    """The mean speed at the end, if vibration has lately taken nearly all the motor's torque."""
    shortest = min(_STALL_TIME / math.sqrt(free_gain), 0.5 * time[-1])
    for span in (shortest, max(shortest, 0.2 * time[-1])):
        late = slice(min(int(np.searchsorted(time, time[-1] - span)), len(time) - 2), None)
        lag = time[late] - time[late].mean()
        if lag @ speed[late] / (lag @ lag) < _STALLED * free_gain:
            return float(speed[late].mean())
    return None


def _load_peaks(balance: TorqueBalance, resonances: list[tuple[float, float]]) -> list[int]:
    """Where each resonance that the unbalance excites loads the motor most, slowest first."""
    speed, load = balance.speed, balance.load
    tops = np.flatnonzero((load[1:-1] > load[:-2]) & (load[1:-1] >= load[2:])) + 1
    broad = [
        int(np.searchsorted(speed, natural))
        for natural, damping in resonances
        if damping > _BROAD
        and natural <= speed[-1]
        and not ((speed[tops] >= natural) & (speed[tops] < 1.5 * natural)).any()
    ]
    return sorted(i for i in {*tops.tolist(), *broad} if load[i] > 0)


def _capture(status: Status, final: float, resonance: float, rest: str) -> Check:
    message = f"The motor ends at {show(final, 'rad/s')}, {rest}"
    return Check("motor_capture", status, final, float(resonance), message, "rad/s", "min")


def _not_held(
    balance: TorqueBalance,
    peaks: list[int],
    ahead: list[int],
    stalled: bool,
    bound: str,
    constant: bool,
) -> Check:
    final = balance.final_speed
    if not peaks:
        return _capture("pass", final, 0.0, "").unjudged(
            f"No unbalance excites a resonance below {bound}, so nothing could capture it."
        )
    passed = max((balance.speed[i] for i in peaks if i not in ahead), default=0.0)
    if not ahead:
        where = f"below {bound}" if constant else "ahead"
        rest = f"past the resonance at {show(passed, 'rad/s')}. No resonance {where} can hold it."
        return _capture("pass", final, passed, rest)
    peak = ahead[0]
    rest = (
        f"not yet clear of the resonance at {show(balance.speed[peak], 'rad/s')}. "
        f"{balance.at(peak)}, which is enough."
    )
    if stalled:
        rest += " Yet it has all but stopped gaining speed. Lengthen the run, or add torque."
        return _capture("warn", final, balance.speed[peak], rest)
    return _capture("pass", final, passed, rest)


def _held(
    balance: TorqueBalance, peak: int, motor: Motor, stalled: bool, undamped: bool
) -> Outcome:
    speed, final, results = balance.speed, balance.final_speed, {}
    rest = (
        f"{'captured by' if stalled else 'not yet clear of'} the resonance at "
        f"{show(speed[peak], 'rad/s')}. "
    )
    if undamped:
        rest += (
            "It is undamped, so its vibration can take any torque and no motor is sure to get "
            "through. Add damping, or balance better."
        )
    else:
        on_the_way = (speed >= min(0.9 * final, speed[peak])) & (speed < 1.03 * speed[peak])
        shortfall = ((balance.load + balance.drag) / balance.motor)[on_the_way].max()
        needed = float(shortfall * motor.torques[0] * _SPARE)
        results = {"resonance_torque_n_m": balance.load[peak], "passing_stall_torque_n_m": needed}
        rest += (
            f"{balance.at(peak)}. A {'constant' if motor.is_constant else 'stall'} torque of "
            f"{show(needed, 'N·m')} is sure to get through. Better balance would lower it."
        )
    if not stalled:
        rest += " The run is too short to show whether this motor slips through: lengthen it."
    return Outcome(results, (_capture("fail" if stalled else "warn", final, speed[peak], rest),))
