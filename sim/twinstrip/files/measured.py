"""A file of measurements to fit a model to."""

import re
from dataclasses import dataclass, replace

import numpy as np

from twinstrip import units
from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.files.excitations.record import locate_here
from twinstrip.records.options import advising_only
from twinstrip.records.source import Source, open_source
from twinstrip.records.tables.labels import motion_of, size_of
from twinstrip.records.tables.roles import seconds, without_counters
from twinstrip.records.tables.table import Column, Table, read_table

_AGAINST = {"time": "s", "frequency": "Hz", "force": "N"}
_SIGNALS = {"length": "m", "angle": "rad", "angular speed": "rad/s", "force": "N", "voltage": "V"}
# A response's unit, by what it is over and then by its output's unit.
_PER_GROUND = {
    "displacement": {"m": "", "V": "V/m"},
    "velocity": {"m": "m/(m/s)", "V": "V/(m/s)"},
    "acceleration": {"m": "m/(m/s²)", "V": "V/(m/s²)"},
}
_RATIOS = ("magnification", "gain", "amplitude ratio")
_NESTED = re.compile(r"(.+?) ?[(\[]([^()]+/\([^()]+\))[)\]]")
_DECIBELS = re.compile(r"(.*?)[ _]*(?:in )?(?<![a-z])db(?: re\.? (?:1 ?)?(\D.*))?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Measured:
    """``y`` against ``x``, in SI. ``per`` is the ground quantity that a magnification is over."""

    name: str
    sha256: str
    against: str
    x: Array
    signal: str
    unit: str
    y: Array
    per: str | None = None
    phase: Array | None = None
    notes: tuple[str, ...] = ()

    @property
    def x_unit(self) -> str:
        return _AGAINST[self.against]

    @property
    def output_unit(self) -> str:
        """The unit of the instrument's own signal, also where a response was measured."""
        return self.unit.partition("/")[0] or "m" if self.per else self.unit

    def signal_in(self, columns: dict[str, Array]) -> Array:
        """The signal that the measured column is titled as, or else the main one."""
        if not columns:
            raise InputError(
                f"{self.name}: it is a trace, so the scenario needs an excitation. Add one."
            )
        names = [name for name in list(columns)[1:] if units.split_name(name)[1] == self.unit]
        titled = [name for name in names if units.split_name(name)[0].lower() == self.signal]
        if not titled and list(columns)[1] not in names:
            known = ", ".join(units.split_name(name)[0] for name in names) or "none"
            raise InputError(
                f"{self.name}: title its second column as a signal in {self.unit}: {known}."
            )
        return columns[(titled or names)[0]]


def read_measured(name: str, column_units: tuple[str, ...] = ()) -> Measured:
    """One column is time, frequency, period or load, and the first other is what was measured."""
    with advising_only(otherwise="Give a table of measurements."):
        source = open_source(locate_here("file", name))
        table = read_table(source)
    table.refuse_short_row(source)
    if len(table.columns) < 2 or len(table.lines) < 4:
        raise source.error("a fit needs two columns and at least four rows. Add them.")
    table = replace(table, columns=[_with_nested_unit(column) for column in table.columns])
    if column_units:
        table = _with_units(source, table, column_units)
    first, second, others = _pair(source, table)
    against, factor = _dimension(source, first, _AGAINST, "time (s)")
    x = first.values * factor
    if against == "time" and "period" in first.name.lower():
        against, x = "frequency", 1 / np.where(x > 0, x, np.nan)
    angles = [column for column in others if "phase" in column.name.lower()]
    phase = None
    if angles and against == "frequency":
        phase = angles[0].values * _dimension(source, angles[0], {"angle": ""}, "phase (deg)")[1]
    notes = table.notes
    if len(others) > (phase is not None):
        notes += (f"of its columns, '{second.name}' was fitted against '{first.name}'",)
    if against == "frequency" and (plain := _from_decibels(second)):
        second = plain
        notes += (f"dB were read as 20 log10 of {second.unit or 'the magnification'}",)
    per = _per_ground(second) if against == "frequency" else None
    if per:
        unit, size = _PER_GROUND[per[0]][per[1]], per[2]
    elif against == "frequency" and not second.unit:
        raise source.error(
            f"column '{second.name}' has no unit. Title it 'magnification', 'amplitude ratio' or "
            "'gain (dB)', or give it a unit, as in 'amplitude (mm)' or 'sensitivity (mm/g)'."
        )
    else:
        dimension, size = _dimension(source, second, _SIGNALS, "pen (mm)")
        unit = _SIGNALS[dimension]
    y = second.values * size
    sound = (np.abs(x) < 1e30) & (np.abs(y) < 1e30) & np.isfinite(x if phase is None else phase)
    if against == "force":
        sound &= x >= 0
    if against == "frequency":
        sound &= (x > 0) & (y > 0)
    if not sound.all():
        line = int(table.lines[np.argmin(sound)])
        raise source.error(
            "a value is missing, or too low for its kind. Mend or remove the row.", line
        )
    signal = second.name.lower()
    return Measured(
        source.name, source.sha256, against, x, signal, unit, y, per and per[0], phase, notes
    )


def _with_nested_unit(column: Column) -> Column:
    """A title such as "sensitivity (V/(m/s))", whose unit has brackets of its own."""
    found = None if column.unit else _NESTED.fullmatch(column.name)
    return replace(column, name=found[1], unit=found[2]) if found else column


def _with_units(source: Source, table: Table, stated: tuple[str, ...]) -> Table:
    if len(stated) != len(table.columns):
        raise source.error(
            f"it has {len(table.columns)} columns, and fit.column_units has {len(stated)}. Give "
            "one unit for each, in the file's order."
        )
    columns = []
    for column, unit in zip(table.columns, stated, strict=True):
        own = "s" if column.clock else column.unit
        if own and unit and not _same_unit(own, unit):
            raise source.error(
                f"column '{column.name}' is in {own}, but fit.column_units says {unit}. Correct "
                "one, or remove that key."
            )
        columns.append(replace(column, unit=column.unit or unit or None))
    said = ", ".join(f"'{c.name}' in {c.unit}" for c in columns if c.unit)
    return replace(table, columns=columns, notes=(*table.notes, f"it was read with {said}"))


def _same_unit(one: str, other: str) -> bool:
    sizes = ((size_of(one, kind), size_of(other, kind)) for kind in _AGAINST | _SIGNALS)
    return one == other or any(first and first == second for first, second in sizes)


def _pair(source: Source, table: Table) -> tuple[Column, Column, list[Column]]:
    """The column that was varied, the one that was measured, and the rest."""
    if table.factor:
        raise source.error(
            f"it says '{table.factor}', and a factor can be meant to multiply or to divide. "
            "Remove those words, and put the factor in its column's unit, as in 'pen (0.01 mm)'."
        )
    columns = [_elapsed(source, c) if c.clock else c for c in without_counters(table)]
    # A force beside a time or a frequency is what was measured.
    choices = [([column], kind) for column in columns[:2] for kind in ("time", "frequency")]
    choices.append((columns[:1], "force"))
    choices += [(columns, dimension) for dimension in _AGAINST]
    varied = (c for among, dimension in choices for c in among if size_of(c.unit, dimension))
    first = next(varied, columns[0])
    second, *others = sorted(
        (column for column in columns if column is not first),
        key=lambda column: "phase" in column.name.lower(),
    )
    second.refuse_factor(source, "pen (0.01 mm)")
    return first, second, others


def _elapsed(source: Source, clock: Column) -> Column:
    times = seconds(source, clock)[0]
    return replace(clock, unit="s", values=times - times[0])


def _dimension(
    source: Source, column: Column, allowed: dict[str, str], example: str
) -> tuple[str, float]:
    column.refuse_factor(source, example.replace("(", "(0.01 "))
    for dimension in allowed:
        if factor := size_of(column.unit, dimension):
            return dimension, factor
    found = f", but '{column.unit}'" if column.unit else ""
    choices = " Write mm for millimetres, or um for micrometres." * (column.unit == "Mm")
    raise source.error(
        f"column '{column.name}' has no unit of {' or '.join(allowed)}{found}.{choices} Give it a "
        f"title such as '{example}', or state every column's unit under [fit], as in "
        'column_units = ["s", "mm"].'
    )


def _from_decibels(column: Column) -> Column | None:
    """A column in dB as plain amplitudes: a magnification, unless it is as in "dB re 1 mm/g"."""
    found = _DECIBELS.fullmatch(f"{column.name} {column.unit or ''}".strip())
    if not found:
        return None
    name = (found[1] or "amplitude") if found[2] else "magnification"
    return replace(
        column, name=name, unit=found[2], values=10 ** (column.values.clip(max=1e3) / 20)
    )


def _per_ground(column: Column) -> tuple[str, str, float] | None:
    """For a response, as in mm/g: the ground quantity, the output's unit, and one of it in SI."""
    if column.unit is None or column.unit in ("", "-", "1"):
        name = re.sub(r"[ _-]+", " ", column.name.lower())
        return ("displacement", "m", 1.0) if name in _RATIOS else None
    if size := size_of(column.unit, "generator constant"):
        return "velocity", "V", size
    output, _, ground = column.unit.partition("/")
    motion = motion_of(ground.strip("()"))
    for dimension in ("length", "voltage"):
        if motion and (size := size_of(output, dimension)):
            return motion[0], _SIGNALS[dimension], size / motion[1]
    return None
