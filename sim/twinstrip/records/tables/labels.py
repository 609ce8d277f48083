"""Units, scale factors and time steps, as a table's titles and the lines above it write them."""

import re
from unicodedata import normalize

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.numbers import NUMBER, to_float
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

_QUANTITY = r"\b(?:acceleration|velocity|displacement)s?(?: data| values)?"
_UNIT = re.compile(
    rf"(?:(?:\b|(?<=amplitude))units?\b\s*(?:(?:of|are|is)\b|[:=,;])?|{_QUANTITY}(?= in ))"
    r"\s*(?:in +(?=[(\[]?[^\W\d]))?[(\[]?"
    # All of it: the first word of "m s-2" or "cm per sec" is a unit too, but the wrong one.
    r"(%?[^\W\d]+(?:(?: */ *| per |[ .*·])(?:seconds?|secs?|s)(?![^\W\d])"
    r"(?: ?(?:\^|\*\*)?[-−]?[12]\b| squared)?)*)(.*)",
    re.IGNORECASE,
)
# What follows makes it another unit, as in "g/10" or "g x 10^-3".
_SCALED = re.compile(r"[\w^]|[)\]]? *(?:[/*×]|x *\d|per\b|times\b|\(?1(?:0|e))", re.IGNORECASE)
_OF_SOMETHING_ELSE = re.compile(r"(?i)(depth|distance|elevation|height|altitude|coordinate)s?\W*$")
_STEP = re.compile(
    r"\b(?:dt|delta(?:[ _]?t)?|fs|time[ _]?(?:step|increment)|intervals?|spacing of|spaced at"
    r"|sampl[a-z]+[ _]?(?:rate|freq[a-z]*|interval|period))"
    r"(?:[ _]*[(\[]?(?P<before>ms|s|sec|seconds|hz|sps)[)\]]?)?[ \t]*(?:of|is)?[ \t]*[:=,;]?[ \t]*"
    rf"(?P<over>1/)?(?P<number>{NUMBER})[ \t,;]*[(\[]?"
    r"(?P<after>(?:m?s(?:ecs?|econds?)?|hz|sps)\b|[^\W\d]*)",
    re.IGNORECASE,
)
# "Trigger time (ms): 20" is a setting, and says nothing of the time column.
_TIME_IN = re.compile(
    r"(?<![^\W_])(?:t|times?|timestamps?|zeit|temps|tiempo)(?:[ _](?:column|axis|values))?"
    r"(?:[ _]?units?\b[\s:=,;]*(?:is |are )?|(?: is| are)?(?: given)? in |\s*[(\[{<]|\W{1,3}|_)"
    r"([^\W\d_]+)\b(?![)\]]?[\s:=,;]*[-+.\d]+[\s,;]*$)(?![)\]]? ?[:=])",
    re.IGNORECASE,
)
_TIME_FACTOR = re.compile(
    rf"\btime[ _]?(?:scale|factor|multiplier)(?: factor)?[\s:=,;]*({NUMBER})[\s,;]*$", re.IGNORECASE
)
_VALUE = (
    rf"(?: ?[(\[][^()\[\]]*[)\]])?[\s:=,;\"]*(?:of |is )?x?(?P<number>{NUMBER})(?![-/:\d]|\.\d)"
)
_GAIN = re.compile(
    r"(?:(?<![^\W_])(?:gain|sensitivity|attenuation|lsb"
    r"|calibration(?: constant)?|cal(?:ib)?(?= ?[:=]))"
    rf"|(?:counts?|bits?|lsb|m?v|volts?)(?: per |_per_| ?/ ?)(?:g|gal|m/s\S*?)){_VALUE}"
    r"(?: ?db)?",
    re.IGNORECASE,
)
# With a length or a time after it, it is a distance from the source or a clock's error.
_OFFSET = re.compile(
    rf"(?:^\W*|[,;] *|\b(?:zero|dc|adc|add|sensor)[ _-]?)(?:offset|bias){_VALUE}"
    r"(?! ?(?:k?m|ft|m?s|sec\w*|h)\b(?!/))",
    re.IGNORECASE,
)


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


def open_factor(name: str, unit: str | None) -> str | None:
    """The title, if it has a factor that could be meant either way, as in "acc x 1000 (g)".

    A unit such as "10^-3 g" is plain. "16 g" is not: it may be the sensor's range.
    """
    title = f"{name} ({unit})" if unit else name
    if unit and re.match(rf"({_POWER}|{_SMALL}) ?\*? ?[^\W\d]", unit):
        unit = split_multiple(unit)[1]
    return title if _IN_TITLE.search(f"{name} ({unit})" if unit else name) else None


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


def gain_in_prose(titles: list[str]) -> str | None:
    """Words such as "gain: 100", which a record's values may or may not have been divided by."""
    for match in (match for title in titles for match in _GAIN.finditer(_pointed(title))):
        if to_float(match["number"]) != (0 if "db" in match[0].lower() else 1):
            return match[0]
    return None


def offset_in_prose(titles: list[str]) -> str | None:
    """Words such as "zero offset: 512"."""
    matches = (match for title in titles for match in _OFFSET.finditer(_pointed(title)))
    return next((match[0].strip("#%!,; ") for match in matches if to_float(match["number"])), None)


def _pointed(text: str) -> str:
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


def time_unit_in_prose(titles: list[str]) -> str | None:
    """Words such as "time in ms" or "time scale: 0.001" that say times are not in seconds."""
    for title in titles:
        if (scaled := _TIME_FACTOR.search(title)) and to_float(scaled[1]) != 1:
            return scaled[0].strip(",; \t")
        for match in _TIME_IN.finditer(normalize("NFKC", title)):
            if size_of(match[1], "time") not in (None, 1) and match[1] not in ("d", "h"):
                return title.strip("#%!,; \t")[:60]
    return None


def unit_in_prose(titles: list[str]) -> str | None:
    """The unit of motion in lines such as "IN UNITS OF CM/S" or "units: g", if they give one."""
    units = {}
    for title in titles:
        line = normalize("NFKC", title)
        while match := _UNIT.search(line):
            unit = re.sub(r"(?i) squared| (?=[-−]?[12])", lambda m: "2" * (m[0] != " "), match[1])
            unit = re.sub(r"(?i) per ", "/", unit)
            if not _OF_SOMETHING_ELSE.search(line[: match.start()]) and motion_unit(unit):
                if _SCALED.match(match[2]):
                    return None
                units[motion_unit(unit)] = unit
            line = match[2]
    return next(iter(units.values())) if len(units) == 1 else None


def step_in_prose(titles: list[str]) -> float | None:
    """The step in lines such as "dt = 0.02 s" or "sampling rate (Hz): 100". It needs its unit."""
    for match in _STEP.finditer(_pointed("\n".join(titles))):
        unit, number = (match["before"] or match["after"]).lower(), to_float(match["number"])
        if number and number > 0 and re.fullmatch(r"m?s(ecs?|econds?)?|hz|sps", unit):
            number = 1 / number if match["over"] else number
            return 1 / number if unit in ("hz", "sps") else number / (1e3 if unit[0] == "m" else 1)
    return None
