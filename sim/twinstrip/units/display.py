"""SI values to text in convenient units, and result names to labels."""

import math

from twinstrip.units.known import GRAVITY

# The ending of a result or column name, and the SI unit that it stands for.
_ENDINGS = {
    "m": "m",
    "s": "s",
    "hz": "Hz",
    "kg": "kg",
    "n": "N",
    "N": "N",
    "pa": "Pa",
    "j": "J",
    "w": "W",
    "rad": "rad",
    "deg": "deg",
    "rpm": "rpm",
    "waves": "waves",
    "m4": "m⁴",
    "m_s": "m/s",
    "m_s2": "m/s²",
    "rad_s": "rad/s",
    "n_m": "N·m",
    "N_m": "N·m",
    "kg_m": "kg·m",
    "kg_m2": "kg·m²",
    "n_per_m": "N/m",
    "n_s_per_m": "N·s/m",
    "kg_per_m3": "kg/m³",
    "v": "V",
    "ohm": "Ω",
    "ampere": "A",
    "henry": "H",
    "px": "px",
    "px_per_m": "px/m",
    "v_s_per_m": "V·s/m",
    "n_m_per_rad": "N·m/rad",
    "n_m_s_per_rad": "N·m·s/rad",
    "m_per_n": "m/N",
    "s_per_m": "s/m",
    "m_per_m_s": "m/(m/s)",
    "m_per_m_s2": "m/(m/s²)",
    "v_per_m": "V/m",
    "v_per_m_s": "V/(m/s)",
    "v_per_m_s2": "V/(m/s²)",
    "counts_per_m": "counts/m",
    "counts_per_m_s": "counts/(m/s)",
    "counts_per_m_s2": "counts/(m/s²)",
}

# For each SI unit, the units to show it in, smallest first.
_LADDERS: dict[str, tuple[tuple[float, str], ...]] = {
    "m": ((1e-9, "nm"), (1e-6, "µm"), (1e-3, "mm"), (1, "m"), (1e3, "km")),
    "m/s": ((1e-9, "nm/s"), (1e-6, "µm/s"), (1e-3, "mm/s"), (1, "m/s")),
    "m/s²": ((1e-6, "µm/s²"), (1e-3, "mm/s²"), (1, "m/s²")),
    "kg": ((1e-6, "mg"), (1e-3, "g"), (1, "kg")),
    "N": ((1e-6, "µN"), (1e-3, "mN"), (1, "N"), (1e3, "kN"), (1e6, "MN")),
    "J": ((1e-9, "nJ"), (1e-6, "µJ"), (1e-3, "mJ"), (1, "J"), (1e3, "kJ")),
    "Pa": ((1, "Pa"), (1e3, "kPa"), (1e6, "MPa"), (1e9, "GPa")),
    "rad": ((1e-6, "µrad"), (1e-3, "mrad"), (1, "rad")),
    "rad/s": ((math.tau / 60, "rpm"),),
    "N·m": ((1e-3, "mN·m"), (1, "N·m"), (1e3, "kN·m")),
    "N/m": ((1, "N/m"), (1e3, "kN/m"), (1e6, "MN/m")),
    "m/N": ((1e-9, "nm/N"), (1e-6, "µm/N"), (1e-3, "mm/N")),
    "s/m": ((1e3, "s/mm"),),
    "m⁴": ((1e-12, "mm⁴"),),
    "kg·m": ((1e-6, "g·mm"), (1e-3, "g·m")),
    "kg·m²": ((1e-9, "g·mm²"), (1e-7, "g·cm²"), (1e-4, "kg·cm²"), (1, "kg·m²")),
    "m/(m/s²)": ((1e-3 / GRAVITY, "mm/g"), (1 / GRAVITY, "m/g")),
    "V": ((1e-9, "nV"), (1e-6, "µV"), (1e-3, "mV"), (1, "V")),
    "A": ((1e-9, "nA"), (1e-6, "µA"), (1e-3, "mA"), (1, "A")),
    "Ω": ((1, "Ω"), (1e3, "kΩ"), (1e6, "MΩ")),
    "share": ((0.01, "%"),),
}


def split_name(name: str) -> tuple[str, str]:
    """``"peak_pen_m"`` as ``("peak_pen", "m")``. A pure number's unit is empty."""
    if name.endswith("_share"):
        return name, "share"
    endings = [ending for ending in _ENDINGS if name.endswith(f"_{ending}")]
    if not endings:
        return name, ""
    ending = max(endings, key=len)
    return name[: -len(ending) - 1], _ENDINGS[ending]


def column_name(stem: str, unit: str) -> str:
    """The reverse of :func:`split_name`."""
    return next((f"{stem}_{ending}" for ending, known in _ENDINGS.items() if known == unit), stem)


def scaled_unit(size: float, unit: str) -> tuple[float, str]:
    """The unit that suits values of this size: its SI value and its symbol."""
    ladder = _LADDERS.get(unit, ((1.0, unit),))
    if size == 0:
        return next((step for step in ladder if step[0] == 1), ladder[0])
    for step in reversed(ladder):
        if abs(size) >= 0.99995 * step[0]:
            return step
    return ladder[0]


def show(value: float, unit: str = "", digits: int = 4) -> str:
    """An SI value as a person would write it: ``show(0.01525, "m")`` is ``"15.25 mm"``."""
    factor, symbol = scaled_unit(value, unit)
    number = value / factor + 0.0
    text = f"{number:.0f}" if 10**digits - 1 <= abs(number) < 1e7 else f"{number:.{digits}g}"
    return f"{text} {symbol}".strip()
