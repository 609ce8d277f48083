"""Units and scale factors, as the titles of tables write them."""

import re
from unicodedata import normalize

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.quantities import motion_unit
from twinstrip.units import unit_factor

TIME_UNITS = {"seconds": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
TIME_UNITS |= {"minutes": 60.0, "hours": 3600.0, "days": 86400.0}
_DIMENSIONS = ("time", "length", "force", "frequency", "angle", "angular speed")
_OTHER_UNITS = re.compile(r"[-%1]|m?v|volts?|counts?|lsb|db.*|°[cf]?|deg ?[cf]|\w+/\(?\w.*", re.I)
_CAPITALS = {"n": "N", "kn": "kN", "hz": "Hz", "khz": "kHz"}
_POWER = r"10 ?(?:\^|\*\*) ?[({]?[-+]?\d{1,2}[)}]?|10-\d\d?(?!\d)"
_SMALL = r"\d(?:\.\d+)?[eE][-+]?\d{1,2}|0?[.,]\d*[1-9]\d*"
_MULTIPLE = re.compile(rf"({_POWER}|{_SMALL}|\d+(?:\.\d+)?) ?\*? ?([^\W\d].*)")
_FACTOR = (
    rf"(?:(?<![^\W\d_])x|[×*/÷]|times|by)[ _]?(?:{_POWER}|{_SMALL}|10+(?![\d/]))"
    rf"|(?<!\*)[×*÷] ?(?!1\b)\d[\d.]*|(?<![\w.])(?:{_POWER}|\d[eE][-+]?\d)|(?<=[a-z])x100+"
    r"|(?:hundred|thousand|million)(?:th)?s|tenths"
)
_IN_TITLE = re.compile(rf"{_FACTOR}|[(\[]\s*(?!1\b)[\d.,]+ ?[^\W\d][\w/^]*[)\]]$", re.IGNORECASE)
_NAMED_FACTOR = re.compile(
    r"(?:(?:scal(?:e|ing)|conversion|calibration|multipl\w+|unit)[ _-]?factor|multiplier"
    r"|(?:multipl(?:y|ied)|divided?|scaled)(?: \w+){0,3} by|^\W*(?:scale|scaling|factor)\b)"
    r"(?: ?\([^()]*\))?[\s:=,;\"]*(?:of |is )?x?(?P<number>[-+]?\.?\d(?:[\d.eE^/:+-]|,\d)*)",
    re.IGNORECASE,
)
_SCALED_UNIT = re.compile(
    r"\b(?:units?|acc(?:el\w*)?|velocity|displacement|amplitudes?|values)\b"
    r"(?:[\s:=,;(\[]|\b(?:of|in|are|is)\b)*"
    rf"(?:(?:[a-zμ]{{1,4}}(?:/[a-z]+\^?2?)*[)\]]? ?\(?)?(?:{_FACTOR})"
    r"|(?P<number>(?!1 )[\d.]+) ?(?=[a-zμ])).*",
    re.IGNORECASE,
)
_RAW = r"(?:counts?|m?v|volts?|bits?|adc|raw)"
FACTOR_NAME = re.compile(
    r"scal(?:e|ing)|gain|factor|sensitivity|calib|multipl|divis|conversion|slope|lsb|time_?base"
    rf"|{_RAW}_?(?:per|to|2)_?[a-z]|per_?{_RAW}|to_?(?:g|gal|si)$"
    r"|(?<![a-z])(?:sens|cal|conv|coeff?|mult|sf|tick)(?![a-z])",
    re.IGNORECASE,
)
_NO_FACTOR = re.compile(r"damp|quality|date|decimat|full_?scale", re.IGNORECASE)
OFFSET_NAME = re.compile(r"offset|bias|zero_?(?:level|point|counts?)", re.IGNORECASE)
_NO_OFFSET = re.compile(
    r"time|utc|gmt|zone|clock|trig|sample|byte|source|shot|(?<![a-z])(?:tz?|s|ms|k?m)(?![a-z])",
    re.IGNORECASE,
)

# "Max. acceleration 100 gal" tells of a value, not of the unit.
_A_READING = re.compile(r"(?i)\b(max|min|peak|mean|average|rms|initial|trigger)")


def plain(text: str) -> str:
    """Text without typographic forms. 10³ must not become 103."""
    return normalize("NFKC", re.sub(r"(?<=10)(?=[⁻⁰¹²³⁴-⁹])", "^", text)).replace("−", "-")


def split_multiple(unit: str) -> tuple[float | None, str]:
    """The number and the unit in "0.001 g" or "10^-3 g". The number is None in a plain unit."""
    match = _MULTIPLE.fullmatch(plain(unit).strip())
    if not match:
        return None, unit
    if re.fullmatch(_POWER, match[1]):
        return 10.0 ** int(re.sub(r"[^-\d]", "", match[1][2:])), match[2]
    number = float(match[1].replace(",", "."))
    return (number, match[2]) if number else (None, unit)


def size_of(unit: str | None, dimension: str) -> float | None:
    """A unit in SI. Capitals throughout say nothing about its prefix: MM is mm, but Mm is not."""
    multiple, unit = split_multiple(unit or "")
    lower = unit.lower()
    spellings = [_CAPITALS.get(lower, unit)]
    if unit.isupper() or dimension == "time" or (unit.istitle() and len(unit) > 2):
        spellings.insert(0, lower)
    sizes = (unit_factor(spelling, dimension) for spelling in spellings)
    return next((size * (multiple or 1.0) for size in sizes if size), None)


def motion_of(unit: str | None) -> tuple[str, float] | None:
    """The quantity and SI value of a unit of motion, or of a multiple of one."""
    multiple, unit = split_multiple(unit or "")
    found = motion_unit(unit) if unit else None
    return found and (found[0], found[1] * (multiple or 1.0))


def is_unit(text: str) -> bool:
    return bool(
        _OTHER_UNITS.fullmatch(text)
        or motion_of(text)
        or any(size_of(text, dimension) for dimension in _DIMENSIONS)
    )


def has_open_factor(name: str, unit: str | None) -> bool:
    """Whether a title has a factor that could be meant either way, as in "acc x 1000 (g)".

    A unit such as "10^-3 g" is plain. "16 g" is not: it may be the sensor's range.
    """
    if unit and re.match(rf"({_POWER}|{_SMALL}) ?\*? ?[^\W\d]", unit):
        unit = split_multiple(unit)[1]
    return bool(_IN_TITLE.search(f"{name} ({unit})" if unit else name))


def is_factor(name: str, values: Array) -> bool:
    """Whether numbers under a name such as "gain" would scale a record."""
    name = name.replace(" ", "_")
    return bool(
        FACTOR_NAME.search(name) and not _NO_FACTOR.search(name) and np.any(abs(values - 1) > 0)
    )


def is_offset(name: str, values: Array) -> bool:
    """Whether numbers under a name such as "bias" would shift a record's values."""
    name = name.replace(" ", "_")
    return bool(
        OFFSET_NAME.search(name) and not _NO_OFFSET.search(name) and np.any(abs(values) > 0)
    )


def is_setting(name: str, values: Array) -> bool:
    """Whether a series is a factor or an offset that is written out for every sample."""
    named = is_factor(name, values) or is_offset(name, values)
    return named and len(np.unique(values)) <= min(8, len(values) // 4)


def factor_in_prose(lines: list[str]) -> str | None:
    """The words, such as "scale factor: 0.001" or "units: g/10", that scale a table's values."""
    for line in map(plain, lines):
        named = _NAMED_FACTOR.search(line)
        if named and not re.fullmatch(r"\+?1([.,]0*)?([eE][-+]?0+)?|1:1", named["number"]):
            return named[0].strip("#%! ")
        scaled = _SCALED_UNIT.search(line)
        if scaled and not (scaled["number"] and _A_READING.search(line[: scaled.start("number")])):
            after = line[scaled.end("number") :].split() if scaled["number"] else []
            if not after or motion_unit(after[0].strip(".,;)]")):
                return scaled[0][:60].strip(",; \t")
    return None
