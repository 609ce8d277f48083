"""The unit and the time step, where the lines above a table give them in words."""

import re
from unicodedata import normalize

from twinstrip.records.numbers import NUMBER, to_float
from twinstrip.records.quantities import motion_unit
from twinstrip.records.tables.labels import size_of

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
