"""What a scenario predicts at a file's measured points."""

import math
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.experiments.seismograph.shaker import shaker_for
from twinstrip.experiments.seismograph.steady import steady_curve
from twinstrip.files.studies.measured import Measured
from twinstrip.mechanics.seismograph import DERIVATIVE, Seismograph
from twinstrip.studies.cases import Study
from twinstrip.units import split_name


def predict(study: Study, changes: dict[str, Any], measured: Measured) -> Array:
    if measured.against == "frequency":
        return _response(study, changes, measured)
    if measured.against == "force":
        # The measured loads, in their order, become the clamp's history.
        history = [[f"{i} s", f"{load!r} N"] for i, load in enumerate([0.0, *measured.x.tolist()])]
        clamp = {"excitation": {"kind": "clamp", "load": history}, "duration": history[-1][0]}
        columns = study.run(changes | clamp).columns
        return np.interp(np.arange(1, len(history)), columns["time_s"], _signal(columns, measured))
    duration = float(measured.x.max())
    columns = study.run(changes | {"duration": f"{duration * 1.001!r} s"}).columns
    signal = _signal(columns, measured)
    return CubicSpline(columns["time_s"], signal)(measured.x)


def _signal(columns: dict[str, Array], measured: Measured) -> Array:
    """The signal that the measured column is titled as, or else the main one."""
    if not columns:
        raise InputError(
            f"{measured.name}: it is a trace, so the scenario needs an excitation. Add one."
        )
    names = [name for name in list(columns)[1:] if split_name(name)[1] == measured.unit]
    titled = [name for name in names if split_name(name)[0].lower() == measured.signal]
    if not titled and list(columns)[1] not in names:
        known = ", ".join(split_name(name)[0] for name in names) or "none"
        raise InputError(
            f"{measured.name}: title its second column as a signal in {measured.unit}: {known}."
        )
    return columns[(titled or names)[0]]


def _response(study: Study, changes: dict[str, Any], measured: Measured) -> Any:
    """A magnification with its phase, or the pen's amplitude under the scenario's sine."""
    scenario = study.scenario(changes)
    model = scenario.model.mechanics
    if not isinstance(model, Seismograph):
        raise InputError(f"{measured.name}: a frequency response is fitted to seismographs only.")
    if measured.per:
        order = {str(name): value for name, value in DERIVATIVE.items()}[measured.per]
        gain = model.transfer(measured.x * (1 + 1e-13))["pen", "ground_x"]
        return gain * (1j * math.tau * measured.x) ** (2 - order)
    if scenario.excitation.kind != "sine" or measured.unit != "m" or measured.phase is not None:
        raise InputError(
            f"{measured.name}: pen amplitudes need a sine excitation and no phase. For a "
            "magnification, title the column so, or give it a unit such as mm/g."
        )
    return steady_curve(model, shaker_for(scenario), measured.x)
