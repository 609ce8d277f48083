"""Evenly sampled ground motion in SI, and how one channel of a record file becomes that."""

import copy
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.channel import Channel
from twinstrip.records.findings import Findings, of_flaws, worst
from twinstrip.records.flaws import find_flaws
from twinstrip.records.formats import read_channels
from twinstrip.records.options import ReadOptions, choose_channel, option, settle_unit
from twinstrip.records.quantities import QUANTITIES, SI_UNITS
from twinstrip.records.source import Bundle, Source, open_source
from twinstrip.units import GRAVITY, show

_SMALL = 2**20
_LARGEST = 1e15

if TYPE_CHECKING:
    from twinstrip.records.response.sensor import Sensor

# An uncorrected record's mean counts as an offset from this share of its peak.
_OFFSET_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """One component of ground motion: ``values`` in m/s², m/s or m, every ``dt`` seconds.

    ``notes`` lists what was done to the data. ``codes`` is NET.STA.LOC.CHA, ``azimuth`` is in
    degrees east of north, and ``source`` names the files that it came from, with their SHA-256.
    """

    values: Array = field(repr=False)
    dt: float
    quantity: str = "acceleration"
    _: KW_ONLY
    name: str = "ground motion"
    start_time: datetime | None = None
    codes: str | None = None
    azimuth: float | None = None
    notes: tuple[str, ...] = ()
    source: dict[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.quantity not in QUANTITIES:
            raise InputError(f"quantity must be one of {', '.join(QUANTITIES)}.")
        if not isinstance(self.dt, int | float | np.number) or not 1e-9 <= self.dt <= 1e6:
            raise InputError(
                f"{self.name}: dt must be the step in seconds, from 1e-9 to 1e6, not {self.dt!r}."
            )
        object.__setattr__(self, "dt", float(self.dt))
        object.__setattr__(self, "values", _checked(self.values, self.name))

    @classmethod
    def from_obspy(
        cls, trace: Any, *, unit: str | None = None, inventory: Any = None, gain: str | None = None
    ) -> "GroundMotion":
        """From an ObsPy Trace: in a stated unit, or in counts with an Inventory to correct them.

        ``gain`` is "stages" or "sensitivity": which to go by, where the Inventory's two disagree.
        """
        if gain not in (None, "stages", "sensitivity"):
            raise InputError(f"gain must be 'stages' or 'sensitivity', not {gain!r}.")
        return _read_trace(trace, unit, inventory, gain)

    def provenance(self) -> dict[str, Any]:
        """What a summary says of it."""
        size = {"quantity": self.quantity, "samples": len(self.values), "dt": self.dt}
        return {
            "name": self.name,
            **size,
            **{k: v for k, v in self.source.items() if k != "checks"},
        }

    @property
    def time(self) -> Array:
        return np.arange(len(self.values)) * self.dt

    @property
    def peak(self) -> float:
        return float(max(self.values.max(), -self.values.min()))


def findings_of(motion: GroundMotion) -> Findings:
    """What reading it found. One that was made from an array is searched for flaws here."""
    if "checks" in motion.source:
        found: Findings = motion.source["checks"]
        return found
    flaws = find_flaws(motion.values, counts=False)
    return of_flaws(flaws, lambda index: f"{index * motion.dt:.6g} s", counts=False)


def read_motion(
    path: Path, options: ReadOptions, opener: Callable[[Path], Source] = open_source
) -> GroundMotion:
    source = opener(path)
    # With an inventory, the record's own bytes do not settle what is read.
    if options.inventory or not 0 < len(source.data) <= _SMALL or isinstance(source, Bundle):
        # Handed over, so that a long file's bytes are freed as soon as they are read.
        opened = [source]
        del source
        return _read_file(opened.pop(), options, opener)
    motion = _small_file(source.name, source.data, source.sha256, options)
    return replace(motion, source=copy.deepcopy(motion.source))


@lru_cache(maxsize=32)
def _small_file(name: str, data: bytes, sha256: str, options: ReadOptions) -> GroundMotion:
    """Kept by the file's content, so a changed file is always read afresh."""
    return _read_file(Source(name, data, sha256), options, open_source)


def _checked(given: Any, name: str) -> Array:
    if hasattr(given, "units") or np.iscomplexobj(given):
        raise InputError(f"{name}: values must be plain real numbers in SI. Convert them first.")
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: values must be a sequence of numbers in SI.") from None
    if np.ma.is_masked(given):
        values[np.ma.getmaskarray(given)] = math.nan
    if values.ndim != 1 or len(values) < 2:
        raise InputError(f"{name}: a record needs one row of at least two samples.")
    if not (values.max() < _LARGEST and values.min() > -_LARGEST):
        first = np.argmin(np.abs(values) < _LARGEST)
        raise InputError(
            f"{name}: sample {first + 1} is {values[first]:g}, which is no ground motion. "
            "Mend or remove it."
        )
    values.flags.writeable = False
    return values


def _read_file(
    source: Source, options: ReadOptions, opener: Callable[[Path], Source]
) -> GroundMotion:
    """``opener`` opens the inventory, if there is one."""
    format_name, channels = read_channels(source)
    origin = {"format": format_name, "sha256": source.sha256}
    # Keep only the name: a long file's bytes and text are several times its numbers.
    source = Source(source.name, b"", source.sha256)
    channel = choose_channel(source, channels, options)
    sensor = None
    if options.inventory:
        from twinstrip.records.response.sensor import sensor_of

        metadata = opener(options.inventory)
        origin["inventory_sha256"] = metadata.sha256
        sensor = sensor_of(channel, metadata, options.gain) if channel.unit is None else None
    return _in_si(source, channel, options, sensor, origin)


def _read_trace(trace: Any, unit: str | None, inventory: Any, gain: str | None) -> GroundMotion:
    """An ObsPy Trace, in a stated unit or with an ObsPy Inventory that holds its response."""
    from twinstrip.records.formats.waveform import from_traces
    from twinstrip.records.response.sensor import sensor_of

    source, options = Source(trace.id, b"", ""), ReadOptions(unit=unit)
    channel = choose_channel(source, from_traces(source, [trace]), options)
    sensor = None
    if inventory is not None and channel.unit:
        unused = f"it is already in {channel.unit}, so the inventory was not used"
        channel = replace(channel, notes=(*channel.notes, unused))
    elif inventory is not None:
        sensor = sensor_of(channel, Source("the inventory", b"", ""), gain, inventory)
    return _in_si(source, channel, options, sensor, {"format": "ObsPy Trace"})


def _in_si(
    source: Source,
    channel: Channel,
    options: ReadOptions,
    sensor: "Sensor | None",
    origin: dict[str, Any],
) -> GroundMotion:
    from twinstrip.records import processing
    from twinstrip.records.response.removal import remove

    notes = list(channel.notes)
    counts = processing.holds_counts(channel, options) or sensor is not None
    values, dt, found = processing.screened(source, channel, options, counts, notes)
    findings = [found]
    if sensor is None:
        quantity, factor = settle_unit(source, channel, options, notes)
        factor *= calibration(channel, notes)
        values = _without_offset(values * factor, quantity, channel, options, notes)
    elif options.unit:
        raise source.error("a unit and an inventory both say what its numbers mean. Give only one.")
    else:
        values, found = remove(source, values, dt, sensor, options, notes)
        quantity = sensor.quantity
        findings.append(found)
    if sensor is None and options.pre_filter:
        notes.append("no response was removed, so the pre-filter was not used")
    if sensor is None and options.gain:
        notes.append("no response was removed, so the choice of gain was not used")
    values, skipped, losses = processing.process(source, values, dt, options, notes)
    checks = worst([*findings, losses])
    notes += [check["fact"] for check in checks.values() if check["value"] > check["limit"]]
    name = Path(source.name).name
    return GroundMotion(
        values=values,
        dt=dt,
        quantity=quantity,
        name=name,
        start_time=channel.start_time and channel.start_time + timedelta(seconds=skipped),
        codes=channel.codes,
        azimuth=channel.azimuth if sensor is None or sensor.azimuth is None else sensor.azimuth,
        notes=tuple(f"{name}: {note}." for note in notes),
        source={"channel": channel.name, **origin, "checks": checks},
    )


def calibration(channel: Channel, notes: list[str]) -> float:
    if channel.calibration != 1:
        notes.append(f"its counts were multiplied by its own calibration, {channel.calibration:g}")
    return channel.calibration


def _without_offset(
    values: Array, quantity: str, channel: Channel, options: ReadOptions, notes: list[str]
) -> Array:
    if options.detrend:
        return values
    with np.errstate(over="ignore", invalid="ignore"):
        mean, size = float(values.mean()), float(max(values.max(), -values.min()))
    offset = show(mean, SI_UNITS[quantity])
    notable = quantity != "displacement" and abs(mean) > _OFFSET_SHARE * size
    upright = quantity == "acceleration" and abs(abs(mean) / GRAVITY - 1) < 0.1 and np.ptp(values)
    if channel.stage == "gravity" or (upright and channel.stage == "corrected"):
        notes.append(f"it includes gravity, so its mean of {offset} was removed")
    elif channel.stage == "counts" or (notable and channel.stage == "uncorrected"):
        notes.append(f"its offset of {offset} was removed")
    else:
        if notable and abs(mean) > 0.2 * size:
            notes.append(
                f"its mean of {offset} was left in; {option('detrend', 'mean')} removes it"
            )
        return values
    return values - mean
