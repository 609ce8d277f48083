"""The dimensions that a value can have, and the units that people write them in."""

import math
from typing import NamedTuple

GRAVITY = 9.80665

# Each dimension's SI unit, an example, and the usual units, which messages offer.
DIMENSIONS = {
    "acceleration": ("m/s^2", "0.05 g", "m/s^2, cm/s^2, gal, g"),
    "angle": ("rad", "45 deg", "deg, rad, mrad, arcmin, turn"),
    "angular speed": ("rad/s", "3000 rpm", "rpm, rev/s, Hz, rad/s"),
    "area moment": ("m^4", "12 mm^4", "mm^4, cm^4, in^4"),
    "counts per acceleration": ("counts/(m/s^2)", "4e6 counts/g", "counts/(m/s^2), counts/g"),
    "counts per length": ("counts/m", "2 counts/nm", "counts/m"),
    "counts per velocity": ("counts/(m/s)", "6e8 counts/(m/s)", "counts/(m/s)"),
    "current": ("A", "2 mA", "A, mA, uA"),
    "damping": ("N*s/m", "100 N*s/m", "N*s/m, N*s/mm, lbf*s/in"),
    "density": ("kg/m^3", "7850 kg/m^3", "kg/m^3, g/cm^3, lb/in^3"),
    "force": ("N", "500 N", "N, kN, kgf, lbf"),
    "frequency": ("Hz", "10 Hz", "Hz, kHz, rad/s, rpm"),
    "generator constant": ("V*s/m", "28 V/(m/s)", "V/(m/s), V*s/m, V/(in/s), N/A"),
    "inductance": ("H", "50 mH", "H, mH"),
    "inertia": ("kg*m^2", "4 g*cm^2", "kg*m^2, g*cm^2, lb*in^2"),
    "length": ("m", "15 mm", "um, mm, cm, m, in"),
    "length per acceleration": ("m/(m/s^2)", "76 mm/g", "mm/g"),
    "mass": ("kg", "0.5 kg", "g, kg, t, oz, lb"),
    "pixels": ("px", "120 px", "px"),
    "pressure": ("Pa", "206 GPa", "Pa, MPa, GPa, bar, psi"),
    "rate": ("1/s", "2 1/s", "1/s, rad/s"),
    "resistance": ("ohm", "380 ohm", "ohm, kohm, Mohm"),
    "resolution": ("px/m", "600 dpi", "dpi, px/mm"),
    "stiffness": ("N/m", "200 N/m", "N/m, N/mm, lbf/in"),
    "time": ("s", "0.8 s", "ms, s, min, h"),
    "torque": ("N*m", "8 mN*m", "N*m, mN*m, kgf*cm, lbf*in"),
    "torsional damping": ("N*m*s/rad", "0.1 N*m*s/rad", "N*m*s/rad, N*m/rpm"),
    "torsional stiffness": ("N*m/rad", "50 N*m/rad", "N*m/rad, N*m/deg, lbf*in/rad"),
    "unbalance": ("kg*m", "100 g*mm", "g*mm, g*cm, kg*m, oz*in"),
    "velocity": ("m/s", "30 mm/min", "m/s, mm/s, mm/min, in/s"),
    "voltage": ("V", "5 V", "V, mV, uV"),
    "voltage per acceleration": ("V/(m/s^2)", "10 V/g", "V/(m/s^2), V/g"),
    "voltage per length": ("V/m", "8 V/mm", "V/m"),
}

# A sensor's gains: the dimension of the output, and of the motion. Each is read as it is alone.
GAINS = {
    "generator constant": ("voltage", "velocity"),
    **{name: tuple(name.split(" per ")) for name in DIMENSIONS if " per " in name},
}
COUNTS = r"(?i)^(digital\*)?(counts?|cnts?|cts|DU|LSB)\b"

# An angle counts as a dimension, so that 1 Hz is never taken for 1 rad/s.
BASE = ("m", "kg", "s", "A", "rad", "px")

# The power of ten of each prefix, and its names.
PREFIXES = {
    "f": (-15, "femto"),
    "p": (-12, "pico"),
    "n": (-9, "nano"),
    "u": (-6, "micro"),
    "m": (-3, "milli"),
    "c": (-2, "centi"),
    "d": (-1, "deci"),
    "da": (1, "deca deka"),
    "h": (2, "hecto"),
    "k": (3, "kilo"),
    "M": (6, "mega"),
    "G": (9, "giga"),
    "T": (12, "tera"),
}


class Unit(NamedTuple):
    """``size`` times ``of``. Names take a plural and, if the symbols take some, any prefix."""

    symbols: str
    names: str
    size: float
    of: str
    prefixes: str = ""


UNITS = (
    Unit("m", "metre meter", 1, "m", "f p n u m c d da h k"),
    Unit("μ", "micron", 1, "um"),
    Unit("Å", "angstrom ångström", 1e-10, "m"),
    Unit("in ins", "inch inches", 0.0254, "m", "u m"),
    Unit("", "thou mil mil_length", 0.001, "in"),
    Unit("ft", "foot feet", 12, "in"),
    Unit("yd yds", "yard", 3, "ft"),
    Unit("mi", "mile", 5280, "ft"),
    Unit("nmi", "nautical_mile", 1852, "m"),
    Unit("L l", "litre liter", 0.001, "m^3", "u m c d"),
    Unit("cc", "", 1, "cm^3"),
    Unit("gal", "gallon", 231, "in^3"),
    Unit("g", "gram gramme", 0.001, "kg", "p n u m c d da h k M"),
    Unit("kgs", "", 1, "kg"),
    Unit("t", "tonne metric_ton", 1000, "kg"),
    Unit("ct", "carat", 0.2, "g"),
    Unit("lb lbs lbm", "pound", 0.45359237, "kg"),
    Unit("oz ozs", "ounce", 0.0625, "lb"),
    Unit("ozt", "troy_ounce", 480, "grain"),
    Unit("", "dram", 0.0625, "oz"),
    Unit("", "grain", 64.79891, "mg"),
    Unit("", "stone", 14, "lb"),
    Unit("cwt", "hundredweight", 100, "lb"),
    Unit("", "ton short_ton US_ton", 2000, "lb"),
    Unit("", "long_ton UK_ton", 2240, "lb"),
    Unit("s sec secs", "second", 1, "s", "p n u m c k"),
    Unit("min mins", "minute", 60, "s"),
    Unit("h hr hrs", "hour", 60, "min"),
    Unit("d", "day", 24, "h"),
    Unit("", "fortnight", 14, "d"),
    Unit("", "week", 7, "d"),
    Unit("yr yrs", "year", 365.25, "d"),
    Unit("", "month", 30.4375, "d"),
    Unit("Hz", "hertz", 1, "1/s", "n u m c k M G"),
    Unit("cps", "", 1, "Hz"),
    Unit("rad rads", "radian", 1, "rad", "p n u m c k"),
    Unit("rev revs", "revolution turn cycle circle", math.tau, "rad"),
    Unit("deg degs ° arcdeg", "degree arcdegree angular_degree", math.pi / 180, "rad", "u m"),
    Unit("arcmin arcmins", "arcminute arc_minute angular_minute", math.pi / 10800, "rad"),
    Unit("arcsec arcsecs", "arcsecond arc_second angular_second", math.pi / 648000, "rad", "u m"),
    Unit("mas", "", 1, "marcsec"),
    Unit("gon grad grads", "grade gradian", math.pi / 200, "rad", "m"),
    Unit("rpm rpms", "", 1, "rev/min", "k"),
    Unit("cpm", "", 1, "rev/min"),
    Unit("rps", "", 1, "rev/s"),
    Unit("mps", "", 1, "m/s", "u m c k"),
    Unit("", "kine", 1, "cm/s"),
    Unit("ips", "", 1, "in/s"),
    Unit("fps", "", 1, "ft/s"),
    Unit("kph", "", 1, "km/h"),
    Unit("mph", "", 1, "mi/h"),
    Unit("", "knot", 1, "nmi/h"),
    Unit("Gal", "galileo", 1, "cm/s^2", "n u m"),
    Unit("g_n", "gravity standard_gravity", GRAVITY, "m/s^2", "n u m"),
    Unit("N", "newton", 1, "kg*m/s^2", "p n u m c d da h k M G"),
    Unit("dyn", "dyne", 1e-5, "N", "u m k M"),
    Unit("gf", "gram_force force_gram pond", 1, "g*g_n", "u m k"),
    Unit("kp", "force_kilogram", 1, "kgf"),
    Unit("tf", "tonne_force metric_ton_force force_metric_ton", 1000, "kgf"),
    Unit("lbf", "pound_force force_pound", 1, "lb*g_n", "m k"),
    Unit("ozf", "ounce_force force_ounce", 1, "oz*g_n"),
    Unit("", "ton_force force_ton short_ton_force force_short_ton", 2000, "lbf"),
    Unit("", "long_ton_force force_long_ton", 2240, "lbf"),
    Unit("", "kip", 1000, "lbf"),
    Unit("pdl", "poundal", 1, "lb*ft/s^2"),
    Unit("", "slug", 1, "lbf*s^2/ft"),
    Unit("", "slinch blob", 1, "lbf*s^2/in"),
    Unit("Pa", "pascal", 1, "N/m^2", "u m da h k M G T"),
    Unit("bar", "bar", 1e5, "Pa", "u m c d h k M"),
    Unit("Ba", "barye", 0.1, "Pa"),
    Unit("psi", "", 1, "lbf/in^2", "k M"),
    Unit("ksi", "", 1000, "psi"),
    Unit("Msi", "", 1e6, "psi"),
    Unit("psf", "", 1, "lbf/ft^2"),
    Unit("atm", "atmosphere standard_atmosphere", 101325, "Pa"),
    Unit("at", "technical_atmosphere", 1, "kgf/cm^2"),
    Unit("Torr torr", "torr", 101325 / 760, "Pa", "m"),
    Unit("mmHg", "", 133.322387415, "Pa"),
    Unit("cmHg", "", 10, "mmHg"),
    Unit("inHg", "", 25.4, "mmHg"),
    Unit("J", "joule", 1, "N*m", "n u m k M"),
    Unit("", "erg", 1e-7, "J"),
    Unit("ft_lb", "foot_pound footpound", 1, "ft*lbf"),
    Unit("W", "watt", 1, "J/s", "u m k M"),
    Unit("A", "ampere amp", 1, "A", "p n u m k"),
    Unit("V", "volt", 1, "W/A", "n u m k"),
    Unit("Ω ohm ohms", "ohm", 1, "V/A", "u m k M G"),
    Unit("", "kilohm", 1, "kohm"),
    Unit("", "megohm", 1, "Mohm"),
    Unit("H", "henry henries", 1, "V*s/A", "n u m"),
    Unit("Wb", "weber", 1, "V*s", "u m"),
    Unit("T", "tesla", 1, "Wb/m^2", "u m"),
    Unit("px", "pixel dot", 1, "px"),
    Unit("dpi ppi", "", 1, "px/in"),
)

# Products that are written as one word: any on the left with any on its right.
JOINED = (
    ("N uN mN cN daN kN MN kgf gf kp dyn", "m cm mm s m*s"),
    ("g kg mg", "m cm mm"),
    ("oz ozf lb lbf", "in ft"),
    ("in ft", "ozf lbf"),
    ("V mV", "s"),
)

# What a whole unit means for one dimension, whatever it would mean elsewhere.
MEANT = {
    "acceleration": {
        **dict.fromkeys(("g", "G"), "g_n"),
        **{f"{prefix}g": f"{prefix}g_n" for prefix in "mun"},
        **dict.fromkeys(("gal", "gals"), "Gal"),
        "%g": "centigravity",
        "milligal": "mGal",
        "microgal": "uGal",
        "ms^-2": "m/s^2",
    },
    "velocity": {"ms^-1": "m/s"},
    "frequency": {"c/s": "Hz", "r/min": "rpm"},
    "angular speed": {"c/s": "Hz", "r/min": "rpm", "r/s": "rps", "1/min": "rpm", "min^-1": "rpm"},
    "inertia": {"gm^2": "g*m^2"},
}

# Refused, since those who write them seldom mean what the standards say.
SLIPS = {
    "gr": "g for grams, or grain for grains",
    "gm": "g for grams, or g*m for grams times metres",
    "gms": "g for grams",
    "mt": "t for tonnes, or m for metres",
    "Mm": "mm for millimetres, or m for metres",
    "Ms": "ms for milliseconds, or s for seconds",
}

# Read, with a note: what each is taken for, and what else may have been meant.
DOUBTFUL = {
    "ton tons": ("the US ton of 2000 lb", "t for 1000 kg, or long_ton for 2240 lb"),
    "ton_force force_ton": ("the weight of 2000 lb", "tf for that of 1000 kg, or long_ton_force"),
    "cwt hundredweight hundredweights": ("100 lb", "the weight in lb or kg"),
    "gal gallon gallons": ("the US gallon", "the volume in L"),
    "grad grads grade grades": ("a 400th of a turn", "deg for degrees"),
    "Mg": ("1000 kg", "mg for milligrams"),
    "mPa": ("the millipascal", "MPa for megapascals"),
    "month months": ("a twelfth of 365.25 days", "the time in days"),
}

# Masses that people write for their weights, and the force that is meant.
WEIGHTS = {
    "g": "gf",
    "kg": "kgf",
    "t": "tf",
    "ton": "ton_force",
    "tons": "ton_force",
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), "lbf"),
    **dict.fromkeys(("oz", "ounce", "ounces"), "ozf"),
}
