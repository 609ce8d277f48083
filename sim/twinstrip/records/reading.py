"""A record file to one channel of ground motion."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.channel import Channel
from twinstrip.records.choosing import choose_channel, settle_unit
from twinstrip.records.findings import objects, worst
from twinstrip.records.formats import read_channels
from twinstrip.records.options import ReadOptions, option
from twinstrip.records.quantities import SI_UNITS
from twinstrip.records.source import Source
from twinstrip.units import GRAVITY, show

if TYPE_CHECKING:
    from twinstrip.records.response import Sensor

# An uncorrected record's mean counts as an offset from this share of its peak.
_OFFSET_SHARE = 0.01


class Reading(TypedDict):
    """The fields of a ``GroundMotion``, which imports this module for its constructors."""

    values: Array
    dt: float
    quantity: str
    name: str
    start_time: datetime | None
    codes: str | None
    azimuth: float | None
    notes: tuple[str, ...]
    source: dict[str, Any]


def read_file(source: Source, options: ReadOptions, opener: Callable[[Path], Source]) -> Reading:
    """``opener`` opens the inventory, if there is one."""
    format_name, channels = read_channels(source)
    origin = {"format": format_name, "sha256": source.sha256}
    # Keep only the name: a long file's bytes and text are several times its numbers.
    source = Source(source.name, b"", source.sha256)
    channel = choose_channel(source, channels, options)
    sensor = None
    if options.inventory:
        from twinstrip.records.response import sensor_in_file

        metadata = opener(options.inventory)
        origin["inventory_sha256"] = metadata.sha256
        sensor = sensor_in_file(metadata, channel, options.gain) if channel.unit is None else None
    return _in_si(source, channel, options, sensor, origin)


def read_trace(trace: Any, unit: str | None, inventory: Any, gain: str | None) -> Reading:
    """An ObsPy Trace, in a stated unit or with an ObsPy Inventory that holds its response."""
    from twinstrip.records.formats.traces import from_traces
    from twinstrip.records.response import sensor_in_inventory

    source, options = Source(trace.id, b"", ""), ReadOptions(unit=unit)
    channel = choose_channel(source, from_traces(source, [trace]), options)
    sensor = None
    if inventory is not None and channel.unit:
        unused = f"it is already in {channel.unit}, so the inventory was not used"
        channel = replace(channel, notes=(*channel.notes, unused))
    elif inventory is not None:
        sensor = sensor_in_inventory(Source("the inventory", b"", ""), inventory, channel, gain)
    return _in_si(source, channel, options, sensor, {"format": "ObsPy Trace"})


def _in_si(
    source: Source,
    channel: Channel,
    options: ReadOptions,
    sensor: "Sensor | None",
    origin: dict[str, Any],
) -> Reading:
    from twinstrip.records import processing, response, screening

    notes = list(channel.notes)
    counts = screening.holds_counts(channel, options) or sensor is not None
    values, dt, found = screening.screened(source, channel, options, counts, notes)
    findings = [found]
    if sensor is None:
        quantity, factor = settle_unit(source, channel, options, notes)
        factor *= calibration(channel, notes)
        values = _without_offset(values * factor, quantity, channel, options, notes)
    elif options.unit:
        raise source.error("a unit and an inventory both say what its numbers mean. Give only one.")
    else:
        removed = response.remove(source, values, dt, sensor, options)
        values, quantity = removed.values, sensor.quantity
        notes.extend(removed.notes)
        findings.append(removed.findings)
    if sensor is None and options.pre_filter:
        notes.append("no response was removed, so the pre-filter was not used")
    if sensor is None and options.gain:
        notes.append("no response was removed, so the choice of gain was not used")
    values, skipped, losses = processing.process(source, values, dt, options, notes)
    checks = worst([*findings, losses])
    notes += [finding["fact"] for finding in checks.values() if objects(finding)]
    name = Path(source.name).name
    return Reading(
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
