"""Text such as "1.4 cm" to an SI float, or to the reason why it is none."""

import math
import re
import unicodedata
from functools import lru_cache

from twinstrip.errors import InputError
from twinstrip.units.compound import DOUBTS, WORD, measure, recased, respell
from twinstrip.units.known import COUNTS, DIMENSIONS, GAINS, MEANT, SLIPS, WEIGHTS

_QUANTITY = re.compile(
    r"(?P<sign>[+-]?)(?:(?:(?P<whole>\d++)[ -])?(?P<over>\d++)[/⁄](?P<under>\d++)(?![.,])"
    r"|(?P<decimal>(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?))\s*+(?P<unit>.*)",
    re.DOTALL,
)
# What is left before the unit when a number is written in a way that is not read.
_NUMBER_FAULTS = {
    r",\d": "has a comma. Use a decimal point and no thousands separator.",
    r"['’_]?\d{3}(?!\d)": "has a gap or a mark between its digits. Write them together.",
    r"[x×*·] ?10": "has a power of ten. Write it with e, as in 2.1e5.",
    r"(?!1 ?/ ?[^\d ])[-+±*/^.]? ?\d": "is not one number. Work it out, and give the result.",
}
# Data sheets write V/m/s for V/(m/s).
_GENERATOR = "generator constant"
_PER_SPEED = ("damping", "torsional damping", _GENERATOR)


def parse(value: object, *dimensions: str) -> tuple[float, str]:
    """A quantity's SI value, and which of the allowed dimensions it has."""
    wanted = " or ".join(dimensions)
    example = DIMENSIONS[dimensions[0]][1]
    remedy = f'Write the {wanted} with its unit, in quotes, such as "{example}".'
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise InputError(f"{value} has no unit. {remedy}")
    split = _split(value) if isinstance(value, str) else None
    if not split:
        raise InputError(f"{value!r} is not a number with a unit. {remedy}")
    number, unit = split
    if not unit:
        raise InputError(f"{value!r} has no unit. {remedy}")
    for dimension in dimensions:
        if factor := unit_factor(unit, dimension):
            if number and not 1e-30 < abs(number * factor) < 1e30:
                raise InputError(f"{value!r} is beyond any real {dimension}. Check its exponent.")
            return number * factor, dimension
    for pattern, fault in _NUMBER_FAULTS.items():
        if re.match(pattern, unit):
            raise InputError(f"{value!r} {fault}")
    raise InputError(why_not(unit, *dimensions))


def unit_of(quantity: str) -> str:
    """The unit in a quantity, as it is written."""
    split = _split(quantity)
    return split[1] if split else ""


@lru_cache(maxsize=1024)
def unit_factor(unit: str, dimension: str) -> float | None:
    """What one of this unit is in SI, or None if it is not a unit of that dimension.

    Letters in the wrong case are read where only one unit of the dimension can be meant.
    """
    factors = set(_readings(respell(unit), dimension).values())
    return factors.pop() if len(factors) == 1 else None


def why_not(unit: str, *dimensions: str) -> str:
    """The cause and the remedy, for a unit that has none of these dimensions."""
    spelt, wanted = respell(unit), " or ".join(dimensions)
    for word in WORD.findall(spelt):
        if slip := SLIPS.get(word) or SLIPS.get(word.lower()):
            return f"'{word}' can mean more than one thing. Write {slip}."
    as_weight = WORD.sub(lambda word: WEIGHTS.get(word[0].lower(), word[0]), spelt)
    for dimension in dimensions:
        if len(readings := _readings(spelt, dimension)) > 1:
            return f"'{unit}' can mean {' or '.join(readings)}. Write one, in that case of letters."
        if as_weight != spelt and unit_factor(as_weight, dimension):
            return (
                f"'{unit}' is not a unit of {wanted}: it has a mass in place of a force. "
                f"For the weight of that mass, write '{as_weight}'."
            )
    others = [other for other in DIMENSIONS if unit_factor(unit, other)]
    instead = f", but of {' or '.join(others)}" if others else ""
    usual = ", ".join(DIMENSIONS[dimension][2] for dimension in dimensions)
    return f"'{unit}' is not a unit of {wanted}{instead}. Use one such as {usual}."


@lru_cache(maxsize=1024)
def doubt(quantity: str) -> str | None:
    """How a quantity is read, if its unit means different things to different people."""
    unit = unit_of(quantity)
    if not unit or not _is_doubtful(unit):
        return None
    try:
        value, dimension = parse(quantity, *DIMENSIONS)
    except InputError:
        return None
    word = next(word for word in WORD.findall(respell(unit)) if word in DOUBTS)
    taken, otherwise = DOUBTS[word]
    return (
        f'"{quantity}" was read as {value:.6g} {DIMENSIONS[dimension][0]}, with {word} as {taken}. '
        f"If that is not meant, write {otherwise}."
    )


@lru_cache(maxsize=1024)
def _is_doubtful(unit: str) -> bool:
    spelt = respell(unit)
    settled = any(spelt in meant for meant in MEANT.values()) or any(
        _gain(spelt, dimension) for dimension in GAINS
    )
    return not settled and any(word in DOUBTS for word in WORD.findall(spelt))


@lru_cache(maxsize=1024)
def _split(quantity: str) -> tuple[float, str] | None:
    text = quantity.replace("−", "-").strip()
    text = re.sub(r"(\d?) ?([¼-¾⅐-⅞])", _spelt_fraction, text, count=1)
    if not (match := _QUANTITY.fullmatch(text)):
        return None
    if match["decimal"]:
        number = float(match["decimal"])
    elif under := float(match["under"]):
        number = float(match["whole"] or 0) + float(match["over"]) / under
    else:
        return None
    return -number if match["sign"] == "-" else number, match["unit"]


def _spelt_fraction(match: re.Match[str]) -> str:
    return f"{match[1]} {unicodedata.normalize('NFKC', match[2])}".lstrip()


def _readings(unit: str, dimension: str) -> dict[str, float]:
    """Each unit of this dimension that a respelt one may stand for, with its SI value."""
    if dimension in GAINS and (gain := _gain(unit, dimension)):
        return {unit: gain}
    if dimension.startswith(("counts per", "length per")):
        # Counts are no unit, and a length over an acceleration is not any square of a time.
        as_volts, counted = re.subn(COUNTS, "V", unit)
        like = dimension.replace("counts", "voltage").replace("voltage per velocity", _GENERATOR)
        return _readings(as_volts, like) if counted and like != dimension else {}
    meant = MEANT.get(dimension, {})
    unit = meant.get(unit) or (meant.get(unit.lower(), unit) if unit.isupper() else unit)
    candidates = recased(unit)
    if dimension in _PER_SPEED:
        candidates += [re.sub(r"/(\w+/\w+)$", r"/(\1)", candidate) for candidate in candidates]
    factors = {candidate: _factor(candidate, dimension) for candidate in candidates}
    return {candidate: factor for candidate, factor in factors.items() if factor}


def _gain(unit: str, dimension: str) -> float | None:
    """All that follows the first stroke is the motion, as in mV/g and counts/m/s."""
    (output, motion), (above, _, below) = GAINS[dimension], unit.partition("/")
    size = float(bool(re.fullmatch(COUNTS, above))) if output == "counts" else None
    size = unit_factor(above, output) if size is None else size
    per = size and unit_factor(re.sub(r"^\(([^()]*)\)$", r"\1", below), motion)
    return size / per if size and per else None


def _factor(unit: str, dimension: str) -> float | None:
    given = measure(unit)
    if given is None or not 1e-60 < given.size < 1e60:
        return None

    def is_like(other: str) -> bool:
        found = measure(other)
        return found is not None and found.powers == given.powers

    size, in_cycles = float(given.size), unit.lower().endswith(("hz", "hertz", "cps"))
    if dimension == "rate":
        # A pole "in Hz" may or may not include the 2π.
        return size if (is_like("1/s") and not in_cycles) or unit == "rad/s" else None
    if is_like(DIMENSIONS[dimension][0]):
        return size
    if dimension == "frequency" and is_like("rad/s"):
        return size / math.tau
    if dimension == "angular speed" and in_cycles and is_like("1/s"):
        return size * math.tau
    return None
