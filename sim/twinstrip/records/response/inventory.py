"""Find a channel's response in StationXML, RESP or any other inventory that ObsPy reads."""

import copy
import io
import math
import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.records import complaints
from twinstrip.records.quantities import motion_unit
from twinstrip.records.response import sacpz
from twinstrip.records.response.stated import Epoch, Response, Wanted, covering
from twinstrip.records.source import Source

# Sound metadata can disagree with themselves by tens of percent, but not by this factor.
_MOST_MISMATCH = 5
_FIR_TOLERANCE = 0.02
_TO_RADIANS = {"LAPLACE (RADIANS/SECOND)": 1.0, "LAPLACE (HERTZ)": math.tau}


def find_response(source: Source, wanted: Wanted) -> Response:
    if sacpz.recognises(source):
        return sacpz.find(source, wanted)
    import obspy

    try:
        with complaints.collected() as said:
            inventory = obspy.read_inventory(io.BytesIO(source.data))
    except Exception:  # ObsPy's readers raise anything at all
        raise source.error(
            "it is not StationXML, RESP or a SAC pole-zero file, or it is damaged. Fetch it again."
        ) from None
    return response_in_inventory(source, inventory, wanted, said)


def response_in_inventory(
    source: Source, inventory: Any, wanted: Wanted, said: list[str] | None = None
) -> Response:
    """From an ObsPy Inventory. ``said`` is what ObsPy warned of as it read that."""
    entry = _entry(source, inventory, wanted)
    name = wanted.codes or entry.code
    overall = entry.response.instrument_sensitivity if entry.response else None
    unit = _unit(overall.input_units) if overall and overall.value else None
    if unit is None and overall and overall.value and overall.input_units:
        raise source.error(
            f"it says that {name} measures {overall.input_units}, which is no ground "
            "motion. Choose a seismometer's or an accelerometer's channel."
        )
    if overall is None or unit is None or not math.isfinite(overall.value):
        raise source.error(
            f"it holds no response to ground motion for {name}. Fetch the metadata again "
            "with level=response."
        )
    sensitivity, frequency = overall.value / unit[1], float(overall.frequency or 0) or None
    stages = sorted(entry.response.response_stages, key=lambda s: s.stage_sequence_number)
    evaluate, said = None, list(said or ())
    notes: list[str] = []
    if stages:
        own = _unit(stages[0].input_units) or unit
        evaluate = _evaluator(source, entry.response, own, notes)
        with complaints.collected() as more:
            gain = abs(evaluate(np.array([frequency or 1.0]))[0])
        said += more
        evaluate = _after_its_warnings(evaluate, more)
        ratio = gain / abs(sensitivity) if frequency else 1.0
        if own[0] != unit[0]:
            raise source.error(
                f"the first stage of {name} takes {stages[0].input_units}, but its overall "
                f"sensitivity is for {overall.input_units}. Mend the one that is wrong."
            )
        if not 1 / _MOST_MISMATCH < ratio < _MOST_MISMATCH:
            raise source.error(
                f"the stages of {name} give {ratio:.3g} times its overall "
                "sensitivity, so one of them is wrong. Mend it, or fetch it again."
            )
        if not _unit(stages[0].input_units):
            notes.append(f"its first stage names no unit of motion; {overall.input_units} was used")
    if re.fullmatch(r"(?i)m?v(olts?)?", overall.output_units or ""):
        notes.append(f"its response ends in {overall.output_units}, so it was taken to be in those")
    return Response(
        quantity=unit[0],
        evaluate=evaluate,
        sensitivity=sensitivity,
        frequency=frequency,
        zeros=_roots(stages, "zeros"),
        poles=_roots(stages, "poles"),
        azimuth=None if entry.azimuth is None else float(entry.azimuth),
        dip=None if entry.dip is None else float(entry.dip),
        output_unit=overall.output_units or "",
        stages=tuple(stages),
        notes=(*notes, *complaints.as_notes(said, "its metadata")),
    )


def _entry(source: Source, inventory: Any, wanted: Wanted) -> Any:
    epochs = [
        Epoch(
            f"{network.code}.{station.code}.{entry.location_code.strip('- ')}.{entry.code}",
            getattr(entry.start_date, "timestamp", None),
            getattr(entry.end_date, "timestamp", None),
            entry,
        )
        for network in inventory
        for station in network
        for entry in station
    ]
    codes = (wanted.codes or "").replace(".--.", "..").upper()
    named = [epoch for epoch in epochs if codes in ("", epoch.codes.upper())]
    if not named:
        held = ", ".join(sorted({epoch.codes for epoch in epochs})[:20]) or "no channel"
        raise source.error(
            f"it has no entry for {wanted}. It covers {held}. "
            "Fetch the metadata for that channel and date, with level=response."
        )
    return covering(
        source,
        named,
        wanted,
        lambda a, b: (a.response, a.azimuth, a.dip) == (b.response, b.azimuth, b.dip),
    )


def _unit(spelling: str | None) -> tuple[str, float] | None:
    """RESP files follow a unit with a dash and its description."""
    return motion_unit((spelling or "").split(" - ")[0].strip()) if spelling else None


def _evaluator(
    source: Source, response: Any, unit: tuple[str, float], notes: list[str]
) -> Callable[[Array], ComplexArray]:
    # ObsPy knows few spellings, and scales only some. Told velocity in and out, it converts none.
    response = copy.deepcopy(response)
    min(response.response_stages, key=lambda s: s.stage_sequence_number).input_units = "M/S"
    notes.extend(filter(None, map(_normalise_filter, response.response_stages)))

    def evaluate(frequencies: Array) -> ComplexArray:
        try:
            values = response.get_evalresp_response_for_frequencies(
                np.ascontiguousarray(frequencies), "VEL", hide_sensitivity_mismatch_warning=True
            )
        except Exception as error:
            raise source.error(f"its response cannot be evaluated ({error}). Mend it.") from None
        if not np.isfinite(values).all() or not values.any():
            raise source.error("its response is zero or not a number. Mend it, or fetch it again.")
        return values / unit[1]

    return evaluate


def _normalise_filter(stage: Any) -> str | None:
    """Evalresp would do this itself, and print a warning that Python cannot catch."""
    digital = getattr(stage, "cf_transfer_function_type", "") == "DIGITAL" and not stage.denominator
    name = "numerator" if digital else "coefficients"
    if not digital and getattr(stage, "symmetry", "") != "NONE":
        return None
    total = sum(map(float, getattr(stage, name)))
    if not total or abs(total - 1) <= _FIR_TOLERANCE:
        return None
    setattr(stage, name, [float(weight) / total for weight in getattr(stage, name)])
    return f"the FIR weights of stage {stage.stage_sequence_number} sum to {total:.4g}, taken as 1"


def _after_its_warnings(
    evaluate: Callable[[Array], ComplexArray], noted: list[str]
) -> Callable[[Array], ComplexArray]:
    """ObsPy repeats its warnings at every call. Pass on only those that are not yet notes."""

    def quieter(frequencies: Array) -> ComplexArray:
        with complaints.collected() as said:
            values = evaluate(frequencies)
        for message in said:
            if message not in noted:
                warnings.warn(message, stacklevel=2)
        return values

    return quieter


def _roots(stages: list[Any], kind: str) -> tuple[complex, ...]:
    return tuple(
        complex(root) * factor
        for stage in stages
        if (factor := _TO_RADIANS.get(getattr(stage, "pz_transfer_function_type", "")))
        for root in getattr(stage, kind)
    )
