"""The peaks of a nonlinear run, whose states come a piece at a time."""

import numpy as np

from twinstrip.arrays import Array
from twinstrip.seismographs.mechanics.nonlinear.mechanism import AnyMechanism
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.strip_loads import ENDS
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.dynamics import Problem
from twinstrip.solvers.peaks import Peak, interpolated_peak, peak_at_samples


class PeakWatch:
    """Keeps the peaks of the outputs, and of what loads the strips, as states stream past."""

    def __init__(
        self,
        model: Seismograph,
        problem: Problem,
        peaks: dict[str, Peak],
        since: float = 0.0,
        smooth: bool = True,
    ) -> None:
        self.strips = model.strips if isinstance(model, TwinStrip) else None
        self.dt, self.peaks, self.since, self.smooth = problem.dt, peaks, since, smooth
        self._recent: Array = np.empty((0, len(problem.initial)))

    def see(self, mechanism: AnyMechanism, time: Array, states: Array) -> None:
        late = np.searchsorted(time, self.since - self.dt / 2)
        if late == len(time):
            return
        # The last two states again, so that a crest between two pieces is seen.
        start = float(time[late]) - len(self._recent) * self.dt
        states = np.concatenate([self._recent, states[late:]])
        self._recent = states[-2:]
        signals = mechanism.outputs(states) | mechanism.gauged(states, self.dt)
        if self.strips and self.strips.strength and ENDS.keys().isdisjoint(signals):
            for end, factor in ENDS.items():
                signals[end] = signals["angle"] + factor / self.strips.length * signals["shear"]
        for name, values in signals.items():
            # Friction makes a force jump, which a parabola would overshoot.
            if self.smooth and not name.endswith("axial_force"):
                peak = interpolated_peak(values, self.dt, start)
            else:
                peak = peak_at_samples(values, self.dt, start)
            if name not in self.peaks or peak.size > self.peaks[name].size:
                self.peaks[name] = peak
