"""NumPy's .npy arrays, alone or in an .npz, to channels. Nothing is ever unpickled.

MATLAB's variables arrive as such arrays too, and their names are read in the same way.
"""

import io
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from twinstrip.arrays import Array
from twinstrip.records.channel import Channel
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import (
    FACTOR_NAME,
    OFFSET_NAME,
    factor_in_prose,
    gain_in_prose,
    is_factor,
    is_offset,
    is_setting,
    motion_of,
    offset_in_prose,
    size_of,
    time_unit_in_prose,
)
from twinstrip.records.tables.roles import TimeBase, advances, named_alike, which_of
from twinstrip.records.timing import unit_by_step

NAME = "NumPy"
BINARY = True

Variables = dict[str, NDArray[Any]]
T = TypeVar("T")

_IN_TIME = r"(?:_(?P<unit>s|sec|ms|msec|us|ns|min|days?))?"
_TIME = re.compile(rf"(?:t|times?|tout|time_?vec(?:tor)?){_IN_TIME}", re.I)
# These are times only if they advance: t2, time_B, acc_time, timestamps.
_MARKED_TIME = re.compile(rf"(?:t(?:_\w+?|\d+|(?-i:[A-Z]\w*?))|\w*?time\w*?|\w+_t){_IN_TIME}", re.I)
_MARK = r"(?P<mark>_\w+?|\d+)??"
_STEP = re.compile(rf"(?:dt|delta_?t|delta|time_?step){_MARK}{_IN_TIME}", re.I)
_RATE = re.compile(
    rf"(?:fs|sps|samples_?per_?sec(?:ond)?|sampl(?:e|ing)_?(?:rate|freq(?:uency)?)){_MARK}(?:_(?P<unit>k?hz))?",
    re.I,
)
_UNIT = re.compile(r"(\w*?)_?units?(?:_?(\w+))?(?:\(\d+\))?", re.I)
_OF_TIME = re.compile(r"(?<![a-z])(?:t|tick|clock)(?![a-z])|time", re.I)
_OF_VALUES = re.compile(r"|y|data|values?|signal|amp\w*|acc\w*|vel\w*|disp\w*|output", re.I)
_SPECTRUM = re.compile(r"periods?|freqs?|frequency|frequencies", re.I)
_MOST_COLUMNS = 1000


def recognises(source: Source) -> bool:
    return source.data.startswith(b"\x93NUMPY")


def read(source: Source) -> list[Channel]:
    return channels_of(source, variables_in(source, "array", source.data))


def read_together(source: Source, parts: Iterable[Source]) -> list[Channel]:
    variables: Variables = {}
    for part in parts:
        variables |= variables_in(source, part.name.removesuffix(".npy"), part.data)
    return channels_of(source, variables)


def variables_in(source: Source, name: str, data: bytes) -> Variables:
    """The array, or each of its fields. It is a view of the data, whatever its header claims."""
    stream = io.BytesIO(data)
    try:
        old = np.lib.format.read_magic(stream) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, by_column, dtype = header(stream)
        if dtype.hasobject or not dtype.itemsize:
            return {f"{name} (Python objects, which are never loaded)": np.zeros(0)}
        array = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        array = array.reshape(shape, order="F" if by_column else "C")
    except Exception:  # NumPy parses the header as Python, which raises anything at all
        raise source.error(f"'{name}' is cut off or damaged. Save it again.") from None
    if dtype.names:
        return {f"{name}.{field}": array[field] for field in dtype.names}
    return {name: array}


@dataclass
class _Contents:
    """What the variables say, by the array or struct that they say it of. "" is the whole file."""

    series: dict[str, Array] = field(default_factory=dict)
    times: dict[str, list[TimeBase]] = field(default_factory=dict)
    steps: dict[str, list[tuple[float, str]]] = field(default_factory=dict)
    units: dict[str, list[str]] = field(default_factory=dict)
    time_units: dict[str, str] = field(default_factory=dict)
    factors: dict[str, str] = field(default_factory=dict)
    offsets: dict[str, str] = field(default_factory=dict)
    # Words about the timing that cannot be applied.
    unapplied: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)

    def subject(self, name: str, mark: str | None = None) -> str:
        """What a variable is about: the array named by its ``mark``, or else its struct.

        A struct without arrays, such as "header", speaks for the one that it is in.
        """
        scope = name.rpartition(".")[0]
        while scope and not any(other.startswith(f"{scope}.") for other in self.series):
            scope = scope.rpartition(".")[0]
        return self.named(scope, mark) or scope

    def named(self, scope: str, mark: str | None) -> str | None:
        mark = (mark or "").strip("_").lower()
        for ending in (rf"{re.escape(mark)}", rf"\w*(?:_|\D(?=\d)){re.escape(mark)}"):
            pattern = re.compile(re.escape(f"{scope}." * bool(scope)) + ending, re.I)
            if mark and len(found := [*filter(pattern.fullmatch, self.series)]) == 1:
                return found[0]
        return None


def channels_of(source: Source, variables: Variables) -> list[Channel]:
    """A step, a time, a unit or a factor serves the arrays of its struct, and of those within."""
    contents = _sorted_out(source, {name: array.squeeze() for name, array in variables.items()})
    channels = [
        channel for name in contents.series for channel in _channels(source, contents, name)
    ]
    if not channels:
        raise source.error(
            f"it holds no vector or matrix of real values, only {[*variables][:12]}. "
            "Save the record as one."
        )
    return channels


def _sorted_out(source: Source, variables: Variables) -> _Contents:
    contents, facts = _Contents(), {}
    longest = max((array.size for array in variables.values()), default=0)
    for name, array in variables.items():
        scope, _, own = name.rpartition(".")
        # One factor for each channel is no record.
        factors = (FACTOR_NAME.search(own) or OFFSET_NAME.search(own)) and array.size < min(
            longest, 65
        )
        if array.dtype.kind not in "iuf" or array.ndim not in (1, 2) or array.size < 2 or factors:
            facts[name] = array
            continue
        if array.ndim == 1 and _SPECTRUM.fullmatch(own) and len(variables) == 2:
            raise source.error(f"'{name}' shows a spectrum. Use the record that it came from.")
        source.check_count(max(array.shape))
        with np.errstate(all="ignore"):
            values = array.astype(float)
        if is_setting(own, values):
            facts[name] = np.unique(values)
            continue
        marked = array.ndim == 1 and _MARKED_TIME.fullmatch(own)
        timed = _TIME.fullmatch(own) or (marked and advances(values) and marked)
        if array.ndim == 1 and timed:
            size = size_of(timed["unit"], "time")
            base = TimeBase(name.removesuffix(f"_{timed['unit']}"), values * (size or 1), not size)
            contents.times.setdefault(scope, []).append(base)
        else:
            contents.series[name] = values
    # Texts come first, since a step may have its unit in one.
    for name, array in sorted(facts.items(), key=lambda item: item[1].dtype.kind not in "US"):
        take = _take_text if array.dtype.kind in "US" else _take_number
        if not (0 < array.size <= _MOST_COLUMNS and take(contents, name, array)):
            contents.unused.append(name)
    return contents


def _take_text(contents: _Contents, name: str, array: NDArray[Any]) -> bool:
    """Whether a text says something of the arrays. If so, it is kept."""
    texts = [t.decode("latin-1") if isinstance(t, bytes) else t for t in array.ravel().tolist()]
    texts = [text.strip() for text in texts if text.strip()]
    scope, _, own = name.rpartition(".")
    about = _UNIT.fullmatch(own)
    if not about:
        lines = [f"{own}: {text[:2000]}" for text in texts]
        if factor := factor_in_prose(lines) or gain_in_prose(lines):
            contents.factors[contents.subject(name)] = factor
        if offset := offset_in_prose(lines):
            contents.offsets[contents.subject(name)] = offset
        if words := time_unit_in_prose(lines):
            contents.unapplied[contents.subject(name)] = words
        return False
    mark = about[1] or about[2] or ""
    subject = contents.subject(name, mark)
    times = [base.name for bases in contents.times.values() for base in bases]
    sibling = f"{scope}.{mark}" if scope else mark
    if _STEP.fullmatch(mark) or _RATE.fullmatch(mark) or sibling in times:
        # A lone time's unit may stand for its step too.
        contents.time_units[sibling] = " ".join(texts)
        return True
    used = False
    for text in texts:
        of_time = _OF_TIME.search(mark or scope) or (_seconds_in(text) and not motion_of(text))
        if of_time and subject not in contents.series and mark.lower() != "period":
            contents.time_units[contents.subject(name)] = text
        elif subject in contents.series or (_OF_VALUES.fullmatch(mark) and _is_near(name, subject)):
            contents.units.setdefault(subject, []).append(text)
        else:
            continue
        used = True
    return used


def _take_number(contents: _Contents, name: str, array: NDArray[Any]) -> bool:
    """Whether numbers are a step, a factor or an offset. If so, they are kept."""
    scope, _, own = name.rpartition(".")
    if array.dtype.kind not in "iuf":
        return False
    if (found := _STEP.fullmatch(own) or _RATE.fullmatch(own)) and not array.ndim:
        subject, value = contents.subject(name, found["mark"]), float(array)
        unit = found["unit"] or contents.time_units.get(name)
        size = size_of(unit, "time" if found.re is _STEP else "frequency") if unit else 1.0
        if found["mark"] and subject not in contents.series:
            return False
        if not (1e-12 < value < 1e12 and _is_near(name, subject)):
            return False
        others = _nearest(contents.time_units, name)
        if not size or (found.re is _STEP and not unit and others and _seconds_in(others) != 1):
            if not contents.times:
                contents.unapplied[subject] = f"{name} = {value:g}' and '{unit or others}"
            return False
        step = value * size if found.re is _STEP else 1 / (value * size)
        contents.steps.setdefault(subject, []).append((step, name))
        return True
    scales = is_factor(own, array)
    if not scales and not is_offset(own, array):
        return False
    words = f"{name} = {' '.join(f'{value:g}' for value in array.ravel()[:4])}"
    if _OF_TIME.search(own):
        contents.unapplied[contents.subject(name)] = words
    else:
        named = (
            contents.named(scope, word) for word in (FACTOR_NAME.sub("", own), *own.split("_"))
        )
        kept = contents.factors if scales else contents.offsets
        kept[next(filter(None, named), contents.subject(name))] = words
    return True


def _is_near(name: str, subject: str) -> bool:
    """Whether a variable stands beside its subject or in a header. A filter has its own rate."""
    scope = name.rpartition(".")[0]
    header = re.search(r"(meta\w*|info|header|hdr|param\w*|settings|config)$", scope, re.I)
    return bool(header) or scope in (subject, subject.rpartition(".")[0])


def _seconds_in(unit: str) -> float | None:
    """The size of a unit such as "ms", "days since 1900" or "datenum"."""
    return 86400.0 if unit.lower() == "datenum" else size_of(unit.split(" since ")[0], "time")


def _nearest(by_subject: dict[str, T], name: str) -> T | None:
    while name and name not in by_subject:
        name = name.rpartition(".")[0]
    return by_subject.get(name)


def _channels(source: Source, contents: _Contents, name: str) -> list[Channel]:
    array = contents.series[name]
    bases = [b for b in _nearest(contents.times, name) or [] if len(b.times) == max(array.shape)]
    columns, first, notes = _columns(source, name, array, timed=bool(bases))
    bases = [_with_unit(contents, base) for base in bases or ([first] if first else [])]
    factor, offset = _nearest(contents.factors, name), _nearest(contents.offsets, name)
    channel = Channel(name=name, values=np.zeros(0), factor=factor, offset=offset)
    channel = _timed(channel, contents, bases)
    skipped = (f"passed over the variables {', '.join(contents.unused[:12])}",)
    notes = (*skipped * bool(contents.unused), *notes, *channel.notes)
    units: list[str | None] = [*(_nearest(contents.units, name) or [])]
    if len(units) != len(columns):
        units = [units[0] if len(set(units)) == 1 else None] * len(columns)
    return [
        replace(channel, name=label, values=np.ascontiguousarray(values), unit=unit, notes=notes)
        for (label, values), unit in zip(columns.items(), units, strict=True)
    ]


def _with_unit(contents: _Contents, base: TimeBase) -> TimeBase:
    size = base.bare and _seconds_in(_nearest(contents.time_units, base.name) or "")
    return replace(base, times=base.times * size, bare=False) if size else base


def _timed(channel: Channel, contents: _Contents, bases: list[TimeBase]) -> Channel:
    """The channel with its times or its step, or with the question that they leave open."""
    steps = _nearest(contents.steps, channel.name) or []
    notes: tuple[str, ...] = ()
    if any(abs(other / steps[0][0] - 1) > 1e-3 for other, _ in steps):
        steps, notes = [], ("its variables disagree about the step, so none was used",)
    dt = steps[0][0] if steps else None
    words = _nearest(contents.unapplied, channel.name)
    question = None
    if not bases:
        if words:
            return replace(channel, timing_question=_in_seconds(f"it says '{words}'"))
        notes += tuple(f"its step of {step:g} s is from '{name}'" for step, name in steps[:1])
        return replace(channel, dt=dt, notes=notes)
    base = named_alike(channel.name, bases) or min(bases, key=lambda base: base.bare)
    if len(bases) > 1 and not named_alike(channel.name, bases):
        plain = [base for base in bases if _TIME.fullmatch(base.name.rpartition(".")[2])]
        # Of t and t2, t is for the array that t2 is not named after.
        taken = all(
            other in plain or any(named_alike(name, bases) is other for name in contents.series)
            for other in bases
        )
        base = plain[0] if len(plain) == 1 else base
        if not (taken and len(plain) == 1) and not all(map(base.agrees_with, bases)):
            return replace(channel, timing_question=which_of(channel.name, bases))
    if base.bare and (words := words or _nearest(contents.time_units, base.name)):
        question = _in_seconds(f"'{base.name}' has no known unit, and it says '{words}'")
    elif base.bare and dt and not unit_by_step(base.times, dt):
        question = _in_seconds(f"'{base.name}' and '{steps[0][1]}' disagree about the step")
    return replace(
        channel,
        times=None if question else base.times,
        times_lack_unit=base.bare,
        dt=dt if base.bare and not question else None,
        timing_question=question,
        notes=() if question else (f"its time is from '{base.name}'",),
    )


def _in_seconds(problem: str) -> str:
    return f"{problem}. Save it with one time or step, in seconds"


def _columns(
    source: Source, name: str, array: Array, timed: bool
) -> tuple[dict[str, Array], TimeBase | None, tuple[str, ...]]:
    """An array's series by name, the first if that is time, and notes. Time runs the long way."""
    rows = array[None] if array.ndim == 1 else array.T if len(array) >= array.shape[1] else array
    if len(rows) > _MOST_COLUMNS:
        raise source.error(
            f"'{name}' has {len(rows):,} channels, over the limit of {_MOST_COLUMNS:,}. Save only "
            "those that you need."
        )
    word = "column" if len(array) >= len(rows[0]) else "row"
    labels = [f"{name} {word} {i + 1}" for i in range(len(rows))] if array.ndim == 2 else [name]
    columns = dict(zip(labels, rows, strict=True))
    if array.ndim == 2 and not timed and np.all(np.abs(rows[0]) < 1e11):
        rises = np.diff(rows[0])
        if rows[0][0] in (0, 1) and np.all(rises == 1):
            del columns[labels[0]]
            return columns, None, (f"'{labels[0]}' counts the samples, and was left out",)
        usual = np.median(rises)
        if usual > 0 and np.mean(np.abs(rises - usual) < 0.6 * usual) > 0.75:
            note = f"'{labels[0]}' rises steadily, so it was read as time"
            return columns, TimeBase(labels[0], columns.pop(labels[0]), bare=True), (note,)
    return columns, None, ()
