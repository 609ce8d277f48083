"""Quantities: text with a unit in, SI floats inside, convenient units out."""

from twinstrip.units.display import scaled_unit, show, split_name
from twinstrip.units.reading import DIMENSIONS, GRAVITY, parse, unit_factor

__all__ = ["DIMENSIONS", "GRAVITY", "parse", "scaled_unit", "show", "split_name", "unit_factor"]
