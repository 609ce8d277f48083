"""A seismograph's frequency response at measured points, for ``fit``."""

from twinstrip.arrays import Array, ComplexArray
from twinstrip.errors import InputError
from twinstrip.files.measured import Measured
from twinstrip.seismographs.experiments.recording.drive import shaker_for
from twinstrip.seismographs.experiments.recording.steady import steady_curve
from twinstrip.seismographs.files.excitations import Sine
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE


def frequency_response(scenario: InstrumentScenario, measured: Measured) -> Array | ComplexArray:
    """A response with its phase, or the output's amplitude under the scenario's sine."""
    model = scenario.model.mechanics
    if measured.output_unit != model.output.unit:
        raise InputError(
            f"{measured.name}: it measures a signal in {measured.output_unit}, but this model "
            f"gives {model.output.name} in {model.output.unit or 'counts'}. Correct the column's "
            "unit, or use another model."
        )
    if measured.per:
        return model.response(measured.x, next(q for q in DERIVATIVE if q == measured.per))
    if not isinstance(scenario.excitation, Sine) or measured.phase is not None:
        raise InputError(
            f"{measured.name}: {model.output.name} amplitudes need a sine excitation and no phase. "
            "For a magnification, title the column so, or give it a unit such as mm/g or V/(m/s)."
        )
    return steady_curve(model, shaker_for(scenario, scenario.excitation), measured.x)
