"""A file's values as the lines of a label."""

from functools import reduce

from twinstrip.files.models import ModelFile
from twinstrip.units import show

_LENGTHS = "length width thickness spacing offset travel tail reduced_length light_path"
# By a key's last word. A key that is not here is a pure number, or a word.
_UNITS = dict.fromkeys(_LENGTHS.split(), "m") | {
    "mass": "kg",
    "counterweight": "kg",
    "period": "s",
    "frequency": "Hz",
    "stiffness": "N/m",
    "inertia": "kg·m²",
    "unbalance": "kg·m",
    "resistance": "Ω",
    "load": "Ω",
    "transfer_factor": "1/s",
}
SWING = "period frequency stiffness damping mu_squared"


def stated(file: ModelFile, table: str, keys: str, unit: str = "") -> str:
    """A line "table.key = value" for each of these keys that has a value."""
    values = reduce(getattr, table.split("."), file)
    return "\n".join(
        f"{table}.{key} = {value if isinstance(value, str) else show(value, _UNITS.get(key, unit))}"
        for key in keys.split()
        if (value := getattr(values, key, None)) is not None
    )
