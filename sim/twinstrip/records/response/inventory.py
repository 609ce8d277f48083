"""Find a channel's response in a SAC pole-zero file, or in any inventory that ObsPy reads."""

import copy
import io
import math
import re
import warnings
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyvalfromroots

from twinstrip.arrays import Array, ComplexArray
from twinstrip.records import complaints
from twinstrip.records.quantities import motion_unit
from twinstrip.records.response.stated import Epoch, Response, Wanted, covering
from twinstrip.records.source import Source

_FIR_TOLERANCE = 0.02

_PARTS = {"ZEROS", "POLES", "CONSTANT"}
_CODES = ("NETWORK", "STATION", "LOCATION", "CHANNEL|COMPONENT")
_MOST_ROOTS = 1000


def find_response(source: Source, wanted: Wanted) -> Response:
    if _is_sacpz(source):
        return _response_in_sacpz(source, wanted)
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
    changes: list[str] = []
    if stages:
        own = _unit(stages[0].input_units) or unit
        evaluate = _evaluator(source, entry.response, own, changes)
        with complaints.collected() as more:
            evaluate(np.array([frequency or 1.0]))
            changes += _dropped_signs(source, entry.response, frequency or 1.0)
        said += more
        evaluate = _after_its_warnings(evaluate, more)
        if own[0] != unit[0]:
            raise source.error(
                f"the first stage of {name} takes {stages[0].input_units}, but its overall "
                f"sensitivity is for {overall.input_units}. Mend the one that is wrong."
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
        azimuth=None if entry.azimuth is None else float(entry.azimuth),
        dip=None if entry.dip is None else float(entry.dip),
        only_gains=bool(stages) and not any(map(_has_shape, stages)),
        output_unit=overall.output_units or "",
        stages=tuple(stages),
        notes=(*notes, *complaints.as_notes(said, "its metadata")),
        evaluation_notes=tuple(changes),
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
    response.response_stages = [_for_evalresp(source, s) for s in response.response_stages]
    notes.extend(filter(None, map(_normalise_filter, response.response_stages)))

    def evaluate(frequencies: Array) -> ComplexArray:
        try:
            values = response.get_evalresp_response_for_frequencies(
                np.ascontiguousarray(frequencies), "VEL", hide_sensitivity_mismatch_warning=True
            )
        except Exception as error:
            raise source.error(
                f"ObsPy cannot evaluate its response ({error}). Check each stage's units, gain and "
                "decimation, or give the response as SAC poles and zeros."
            ) from None
        if not np.isfinite(values).all() or not values.any():
            raise source.error("its response is zero or not a number. Mend it, or fetch it again.")
        return values / unit[1]

    return evaluate


def _is_analogue_ratio(stage: Any) -> bool:
    return str(getattr(stage, "cf_transfer_function_type", "")).startswith("ANALOG")


def _has_shape(stage: Any) -> bool:
    """Whether a stage could say how the sensor's gain varies with frequency."""
    listed = hasattr(stage, "poles") or hasattr(stage, "response_list_elements")
    return listed or _is_analogue_ratio(stage)


def _for_evalresp(source: Source, stage: Any) -> Any:
    """Evalresp takes all coefficients for digital ones, so an analogue ratio is given as roots."""
    from obspy.core.inventory import PolesZerosResponseStage

    number = stage.stage_sequence_number
    if hasattr(stage, "approximation_type") and len(stage.coefficients) > 2:
        raise source.error(
            f"stage {number} is a polynomial that is not linear, which is not supported. Convert "
            "the counts yourself, and give their unit in place of the inventory."
        )
    if not _is_analogue_ratio(stage):
        return stage
    above, below = (
        Polynomial([float(term) for term in terms] or [1.0]).trim()
        for terms in (stage.numerator, stage.denominator)
    )
    in_hertz, at = "HERTZ" in stage.cf_transfer_function_type, stage.stage_gain_frequency or 0.0
    s = 1j * at * (1 if in_hertz else math.tau)
    if not (above(s) and below(s)) or stage.stage_gain is None:
        raise source.error(
            f"stage {number}, an analogue filter, has no gain at {at:g} Hz. State its gain in its "
            "pass band."
        )
    leading = above.coef[-1] / below.coef[-1]
    return PolesZerosResponseStage(
        number,
        stage.stage_gain * np.sign(leading),
        at,
        stage.input_units,
        stage.output_units,
        "LAPLACE (HERTZ)" if in_hertz else "LAPLACE (RADIANS/SECOND)",
        at,
        list(map(complex, above.roots())),
        list(map(complex, below.roots())),
        abs(leading * below(s) / above(s)),
    )


def _dropped_signs(source: Source, response: Any, frequency: float) -> list[str]:
    """Evalresp ignores the overall sensitivity, and any A0 that it works out afresh."""
    notes, sign = [], 1.0
    for index, stage in enumerate(response.response_stages):
        sign *= math.copysign(1, stage.stage_gain or 1.0)
        if (getattr(stage, "normalization_factor", None) or 0) >= 0:
            continue
        turned = copy.deepcopy(response)
        turned.response_stages[index].normalization_factor *= -1
        one, other = (
            _evaluator(source, given, ("", 1.0), [])(np.array([frequency]))[0]
            for given in (response, turned)
        )
        if abs(one - other) > abs(one):
            sign = -sign
        else:
            notes.append(
                f"the negative sign of A0 in stage {stage.stage_sequence_number} was dropped in "
                "evaluating its stages, so a record's polarity may be reversed"
            )
    if response.instrument_sensitivity.value < 0 < sign:
        notes.append(
            "the negative sign of its overall sensitivity was dropped, since its stages lack it, "
            "so a record's polarity may be reversed"
        )
    return notes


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


def _is_sacpz(source: Source) -> bool:
    return bool(re.search(r"(?im)^\s*(ZEROS|POLES)\s+\d", source.text[:20000]))


def _response_in_sacpz(source: Source, wanted: Wanted) -> Response:
    blocks = _blocks(source.text)
    epochs = [
        Epoch(_codes(block), _time(block, "START|EFFECTIVE"), _time(block, "END|ENDDATE"), block)
        for block in blocks
        if _describes(block, wanted.codes)
    ]
    if not epochs:
        held = ", ".join(sorted(set(map(_codes, blocks)))[:20])
        raise source.error(
            f"0 of its {len(blocks)} responses fit {wanted}. It covers {held}. Give a file with "
            "that channel's ZEROS, POLES and CONSTANT."
        )
    block = covering(source, epochs, wanted, lambda a, b: _numbers(a) == _numbers(b))
    unit = motion_unit(_comment(block, "INPUT UNIT") or "m")
    try:
        zeros, poles, gain = _zeros_poles_gain(block)
    except (ValueError, IndexError, KeyError):
        zeros, poles, gain = [], [], 0.0
    if unit is None or not 0 < abs(gain) < np.inf:
        raise source.error("its poles, zeros or unit cannot be read. Fetch it again.")

    def evaluate(frequencies: Array) -> ComplexArray:
        s = 2j * np.pi * frequencies
        with np.errstate(all="ignore"):
            values = gain / unit[1] * polyvalfromroots(s, zeros) / polyvalfromroots(s, poles)
        if not np.isfinite(values).all() or not values.any():
            raise source.error("its response is zero or not a number. Mend it, or fetch it again.")
        return np.asarray(values, dtype=complex)

    # A plain DIP is from the vertical at some data centres, and from the horizontal at others.
    dip = re.search(r"(?im)^\* *DIP *\(SEED\) *: *([-+]?\d+\.?\d*)", block)
    named = re.search(r"(?im)^\* *SENSITIVITY *:.*\((.+)\)", block)
    kind = motion_unit(named[1]) if named else None
    return Response(
        quantity=unit[0],
        evaluate=evaluate,
        zeros=tuple(zeros),
        poles=tuple(poles),
        flat_to=kind[0] if kind else None,
        output_unit=_comment(block, "OUTPUT UNIT").partition(" ")[0],
        dip=float(dip[1]) if dip else None,
    )


def _blocks(text: str) -> list[str]:
    """Each response with the comments above it. Its three parts may come in any order."""
    blocks: list[list[str]] = [[]]
    seen: set[str] = set()
    for line in filter(None, (line.strip() for line in text.split("\n"))):
        word = line.split()[0].upper()
        if word in seen or (line[0] == "*" and len(seen) == len(_PARTS)):
            blocks.append([])
            seen = set()
        seen |= {word} & _PARTS
        blocks[-1].append(line)
    return ["\n".join(lines) for lines in blocks if any(line[0] != "*" for line in lines)]


def _zeros_poles_gain(block: str) -> tuple[list[complex], list[complex], float]:
    """Roots that are counted but not listed lie at the origin."""
    roots: dict[str, list[complex]] = {"ZEROS": [], "POLES": []}
    part, listed, gain = "", 0, 0.0
    for first, second, *_ in (row.split() for row in block.upper().split("\n") if row[0] != "*"):
        if first == "CONSTANT":
            gain = float(second)
        elif first in roots:
            part, listed = first, 0
            roots[part] = [0j] * min(int(second), _MOST_ROOTS)
        else:
            roots[part][listed] = complex(float(first), float(second))
            listed += 1
    return roots["ZEROS"], roots["POLES"], gain


def _comment(block: str, key: str) -> str:
    """A value in a comment such as "* STATION (KSTNM): ANMO". Some centres write no colon."""
    match = re.search(rf"(?im)^\*[ \t]*(?:{key})(?:[ \t]*(?:\(\w+\))?[ \t]*:|[ \t])(.*)", block)
    return (match[1].split() or [""])[0].strip("-") if match else ""


def _numbers(block: str) -> list[list[str]]:
    return [line.split() for line in block.split("\n") if line[0] != "*"]


def _codes(block: str) -> str:
    return ".".join(_comment(block, key).strip("?") for key in _CODES)


def _time(block: str, key: str) -> float | None:
    try:
        time = datetime.fromisoformat(_comment(block, key))
    except ValueError:
        return None
    return time.replace(tzinfo=time.tzinfo or UTC).timestamp()


def _describes(block: str, codes: str | None) -> bool:
    """Whether a block's comments allow it. A blank location is a code; other blanks fit any."""
    if not (codes or "").strip("."):
        return True
    ours = (codes or "").replace(".--.", "..").upper().split(".")
    located = re.search(r"(?im)^\*[ \t]*LOCATION\b", block)
    return all(
        mine == theirs or not (located if key == "LOCATION" else mine and theirs)
        for key, mine, theirs in zip(_CODES, ours, _codes(block).upper().split("."), strict=False)
    )
