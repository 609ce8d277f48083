"""Text such as "1.4 cm" to an SI float. The only module that uses pint."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from twinstrip.errors import InputError

GRAVITY = 9.80665

# Each dimension's SI unit, and an example for messages.
DIMENSIONS = {
    "acceleration": ("m/s^2", "0.05 g"),
    "angle": ("rad", "45 deg"),
    "angular speed": ("rad/s", "3000 rpm"),
    "area moment": ("m^4", "12 mm^4"),
    "damping": ("N*s/m", "100 N*s/m"),
    "density": ("kg/m^3", "7850 kg/m^3"),
    "force": ("N", "500 N"),
    "frequency": ("Hz", "10 Hz"),
    "inertia": ("kg*m^2", "4 g*cm^2"),
    "length": ("m", "15 mm"),
    "mass": ("kg", "0.5 kg"),
    "pressure": ("Pa", "206 GPa"),
    "stiffness": ("N/m", "200 N/m"),
    "time": ("s", "0.8 s"),
    "torque": ("N*m", "8 mN*m"),
    "unbalance": ("kg*m", "100 g*mm"),
    "velocity": ("m/s", "30 mm/min"),
}

_QUANTITY = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*?)\s*", re.DOTALL)
# pint evaluates arithmetic, so let through only names, products and one-digit powers.
_FACTOR = r"(?:[^\W\d]++|°|1(?=/))(?:\^-?\d)?"
_UNIT = re.compile(rf"\(?{_FACTOR}\)?(?:[*/ ]\(?{_FACTOR}\)?){{0,6}}")

# Spellings that pint reads as something else, or not at all.
_SPELLINGS = {
    r"^(c/s|cps|hz|HZ)$": "Hz",
    r"^(RPM|r/min)$": "rpm",
    r"\brev\b": "revolution",
    r"\b([mk]?N)(m|mm|cm|s)\b": r"\1*\2",
    r"\b(k?g)(mm|cm|m)\b": r"\1*\2",
    r"\bmils?\b": "thou",
}
_ACCELERATIONS = {"g": GRAVITY, "G": GRAVITY, "%g": GRAVITY / 100, "mg": GRAVITY / 1e3}
_ACCELERATIONS |= {"μg": GRAVITY / 1e6, "ug": GRAVITY / 1e6, "mgal": 1e-5, "mGal": 1e-5}
_ACCELERATIONS |= {"gal": 0.01, "Gal": 0.01, "GAL": 0.01}


def parse(value: object, *dimensions: str) -> tuple[float, str]:
    """A quantity's SI value, and which of the allowed dimensions it has."""
    wanted = " or ".join(dimensions)
    example = DIMENSIONS[dimensions[0]][1]
    remedy = f'Write the {wanted} with its unit, in quotes, such as "{example}".'
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise InputError(f"{value} has no unit. {remedy}")
    match = _QUANTITY.fullmatch(value.replace("−", "-")) if isinstance(value, str) else None
    if not match:
        raise InputError(f"{value!r} is not a number with a unit. {remedy}")
    number, unit = float(match[1]), match[2]
    if not unit:
        raise InputError(f"{value!r} has no unit. {remedy}")
    if re.match(r",\d", unit):
        raise InputError(f"{value!r} has a comma. Use a decimal point and no thousands separator.")
    for dimension in dimensions:
        if factor := unit_factor(unit, dimension):
            if number and not 1e-30 < abs(number * factor) < 1e30:
                raise InputError(f"{value!r} is beyond any real {dimension}. Check its exponent.")
            return number * factor, dimension
    raise InputError(f"'{unit}' is not a unit of {wanted}. {remedy}")


def unit_of(quantity: str) -> str:
    """The unit in a quantity, as it is written."""
    match = _QUANTITY.fullmatch(quantity.replace("−", "-"))
    return match[2] if match else ""


@lru_cache(maxsize=1024)
def unit_factor(unit: str, dimension: str) -> float | None:
    """What one of this unit is in SI, or None if it is not a unit of that dimension."""
    unit = _respell(unit)
    if dimension == "acceleration" and unit in _ACCELERATIONS:
        return _ACCELERATIONS[unit]
    given, wanted = _root_units(unit), _root_units(DIMENSIONS[dimension][0])
    if given is None or wanted is None:
        return None
    if given[1] == wanted[1]:
        return given[0] / wanted[0]
    # pint takes a radian as 1, which would make 1 Hz equal to 1 rad/s.
    if dimension == "frequency" and given[1] == {"radian": 1, "second": -1}:
        return given[0] / math.tau
    in_cycles = unit.endswith(("Hz", "hertz")) or unit in ("1/min", "min^-1")
    if dimension == "angular speed" and in_cycles and given[1] == {"second": -1}:
        return given[0] * math.tau
    return None


def _respell(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit).strip().replace("−", "-").replace("**", "^")
    unit = re.sub(r"\s*([*/^])\s*", r"\1", re.sub(r"[·⋅×]|(?<=\w)[.-](?=[^\W\d])", "*", unit))
    unit = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", re.sub(r"\s+", " ", unit))
    for pattern, replacement in _SPELLINGS.items():
        unit = re.sub(pattern, replacement, unit)
    return unit


def _root_units(unit: str) -> tuple[float, dict[str, float]] | None:
    if not _UNIT.fullmatch(unit):
        return None
    try:
        root = _registry().Quantity(1.0, unit).to_root_units()
    except Exception:  # pint's parser raises many unrelated types
        return None
    return float(root.magnitude), dict(root.unit_items())


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
