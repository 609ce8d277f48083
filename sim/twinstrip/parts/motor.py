"""What turns a wheel: a motor's torque curve against drag, or a prescribed history of speed."""

import math
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array

# Dry friction eases a wheel to rest over this last share of its speed, so that it never chatters.
_CREEP = 1e-4


@dataclass(frozen=True)
class Drag:
    """A torque against the spin: constant + viscous Ω + windage Ω²."""

    constant: float = 0.0
    viscous: float = 0.0
    windage: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.constant or self.viscous or self.windage)

    def torque(self, speed: Array) -> Array:
        return self.constant + (self.viscous + self.windage * speed) * speed


@dataclass(frozen=True)
class Motor:
    """Torque against speed, in straight lines between points and on along the end lines.

    The wheel starts at the speed ``start``. A coast-down is a motor of no torque.
    """

    speeds: tuple[float, ...]
    torques: tuple[float, ...]
    drag: Drag = Drag()
    start: float = 0.0

    @classmethod
    def constant(cls, torque: float, drag: Drag, start: float = 0.0) -> "Motor":
        return cls((0.0, 1.0), (torque, torque), drag, start)

    @property
    def coasts(self) -> bool:
        return not any(self.torques)

    @property
    def is_constant(self) -> bool:
        return len(set(self.torques)) == 1

    @property
    def creep_speed(self) -> float:
        """Below this, the wheel is as good as at rest."""
        return _CREEP * (self.start or self.speeds[-1])

    def torque(self, speed: Array) -> Array:
        speeds, torques = np.array(self.speeds), np.array(self.torques)
        line = np.clip(np.searchsorted(speeds, speed) - 1, 0, len(speeds) - 2)
        return torques[line] + (np.diff(torques) / np.diff(speeds))[line] * (speed - speeds[line])

    def spare_torque(self, speed: Array) -> Array:
        """What drag leaves, to gain speed and to feed vibration."""
        return self.torque(speed) - self.drag.torque(speed)

    @property
    def no_load_speed(self) -> float:
        """The lowest speed with no torque. The last line must fall, or all be level."""
        if self.is_constant:
            return math.inf
        last = next((i for i, torque in enumerate(self.torques) if torque <= 0), -1)
        fall = (self.torques[last - 1] - self.torques[last]) / (
            self.speeds[last] - self.speeds[last - 1]
        )
        return self.speeds[last] + self.torques[last] / fall

    @property
    def settling_speed(self) -> float:
        """The lowest speed at which drag takes all the torque. It may be infinite."""
        if not self.drag:
            return self.no_load_speed
        ends = [*self.speeds[1:-1], math.inf]
        for low, high, (_, intercept, slope) in zip(self.speeds, ends, self.lines(), strict=False):
            roots = np.roots(
                [self.drag.windage, self.drag.viscous - slope, self.drag.constant - intercept]
            )
            real = roots.real[roots.imag == 0]
            if len(within := real[(real >= low) & (real <= high * (1 + 1e-12))]):
                return float(within.min())
        return math.inf

    def reach(self, inertia: float, duration: float) -> float:
        """A speed that a wheel of this inertia will not pass, since vibration only slows it."""
        if self.coasts:
            return self.start
        if not self.is_constant:
            return self.settling_speed
        # J Ω̇ = T − bΩ − wΩ² from rest has a closed form, which holds as b and w vanish.
        spare, viscous = self.torques[0] - self.drag.constant, self.drag.viscous
        rate = math.sqrt(viscous**2 / 4 + self.drag.windage * spare)
        span = math.tanh(rate * duration / inertia) / rate if rate else duration / inertia
        return spare * span / (1 + viscous * span / 2)

    def lines(self) -> Array:
        """A row for each: the speed at which it ends, its intercept and its slope."""
        speeds, torques = np.array(self.speeds), np.array(self.torques)
        slopes = np.diff(torques) / np.diff(speeds)
        return np.column_stack([speeds[1:], torques[1:] - slopes * speeds[1:], slopes])


@dataclass(frozen=True)
class SpeedHistory:
    """Speed in straight lines between instants, held after the last."""

    times: tuple[float, ...]
    speeds: tuple[float, ...]

    @property
    def start(self) -> float:
        return self.speeds[0]

    @property
    def accelerations(self) -> Array:
        """One for each segment, and zero for the time after the last instant."""
        return np.append(np.diff(self.speeds) / np.diff(self.times), 0.0)

    def corners(self, duration: float) -> list[float]:
        """The speed at each instant up to the duration, and at that."""
        instants = np.unique(np.minimum([*self.times, duration], duration))
        return self.rotation(instants)[1].tolist()

    def rotation(self, time: Array) -> tuple[Array, Array, Array]:
        """Angle, speed and angular acceleration."""
        times, speeds = np.array(self.times), np.array(self.speeds)
        angles = np.append(0.0, np.cumsum(np.diff(times) * (speeds[1:] + speeds[:-1]) / 2))
        segment = np.maximum(np.searchsorted(times, time, side="right") - 1, 0)
        elapsed, gain = time - times[segment], self.accelerations[segment]
        speed = speeds[segment] + gain * elapsed
        return angles[segment] + (speeds[segment] + speed) * elapsed / 2, speed, gain


Drive = Motor | SpeedHistory
