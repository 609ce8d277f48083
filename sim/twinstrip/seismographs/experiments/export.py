"""A seismograph's response, for other seismological tools."""

import math
import re

import numpy as np

from twinstrip.errors import InputError
from twinstrip.records import writing
from twinstrip.seismographs.experiments.response.band import usable_band
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, Quantity


def export(
    loaded: LoadedInstrument, format_name: str, quantity: Quantity | None, codes: str | None
) -> str:
    """SAC's convention is ground displacement. StationXML defaults to what the model measures."""
    model = loaded.mechanics
    if codes and not re.fullmatch(writing.CODES, codes):
        raise InputError(
            f"--codes {codes}: write NET.STA.LOC.CHA, such as {writing.DEFAULT_CODES}."
        )
    quantity = quantity or ("displacement" if format_name == "sacpz" else model.measures)
    zeros, poles, constant = model.poles_and_zeros().times_s(2 - DERIVATIVE[quantity])
    low, high = usable_band(model, 0.05) or (model.corners[1], 4.1 * model.corners[1])
    middle = (
        math.sqrt((low or high / 100) * min(high, 100 * low or high))
        if low or math.isfinite(high)
        else 1.0
    )
    response = writing.PolesAndZeros(
        loaded.title,
        quantity,
        model.output.name,
        np.array(zeros, dtype=complex),
        np.array(poles, dtype=complex),
        constant,
        float(f"{middle:.2g}"),
    )
    return writing.RESPONSE_FORMATS[format_name][0](response, codes)
