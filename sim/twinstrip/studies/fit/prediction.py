"""What a scenario predicts for a measured trace."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from twinstrip.arrays import Array
from twinstrip.files.measured import Measured
from twinstrip.studies.study import Study


@dataclass(frozen=True)
class Curve:
    """A signal at any time of its run. Until the run starts it has the value ``before``."""

    spline: CubicSpline
    before: float

    @property
    def end(self) -> float:
        return float(self.spline.x[-1])

    def __call__(self, time: Array) -> Array:
        return np.where(time < 0, self.before, self.spline(np.clip(time, 0, self.end)))


def trace(study: Study, changes: dict[str, Any], measured: Measured, duration: float) -> Curve:
    columns = study.run(changes | {"duration": f"{duration!r} s"}).columns
    signal = measured.signal_in(columns)
    # A record or a pulse may begin with a jump. Every other run begins as it was held.
    sudden = study.document.data.get("excitation", {}).get("kind") in ("record", "pulse")
    return Curve(CubicSpline(columns["time_s"], signal), 0.0 if sudden else float(signal[0]))


def fixed_duration(study: Study, changes: dict[str, Any]) -> float | None:
    """A sweep's duration sets its rate, so it cannot be cut or stretched to suit the data."""
    scenario = study.scenario(changes)
    return scenario.duration if scenario.excitation.paced_by_duration else None
