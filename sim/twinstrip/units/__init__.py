"""Quantities: text with a unit in, SI floats inside, convenient units out."""

from twinstrip.units.display import column_name, scaled_unit, show, split_name
from twinstrip.units.reading import DIMENSIONS, GRAVITY, parse, unit_factor, unit_of

__all__ = [
    "DIMENSIONS",
    "GRAVITY",
    "column_name",
    "parse",
    "scaled_unit",
    "show",
    "split_name",
    "unit_factor",
    "unit_of",
]
