"""What a record file holds, before anything is done to it."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.channel import Channel
from twinstrip.records.choosing import choose_channel, settle_unit
from twinstrip.records.findings import Findings, described, of_flaws
from twinstrip.records.flaws import find_flaws
from twinstrip.records.formats import read_channels
from twinstrip.records.options import ReadOptions
from twinstrip.records.reading import calibration
from twinstrip.records.screening import holds_counts, screened
from twinstrip.records.shaking import MEASURES, measure
from twinstrip.records.source import Source, open_source
from twinstrip.records.timing import TimingQuestion


@dataclass(frozen=True, eq=False)
class Inspected:
    """``facts`` is plain data, with None for what the file cannot say. ``values`` are in SI if
    their quantity is known, and ``times`` count samples if the step is not."""

    facts: dict[str, Any]
    times: Array
    values: Array
    findings: Findings


def inspect(path: Path, options: ReadOptions) -> tuple[dict[str, str], list[Inspected]]:
    source = open_source(path)
    format_name, channels = read_channels(source)
    if options.channel:
        channels = [choose_channel(source, channels, options)]
    metadata = open_source(options.inventory) if options.inventory else None
    shown = [channel for channel in channels if options.channel or not channel.companion]
    about = {"file": str(path), "format": format_name, "sha256": source.sha256}
    return about, [_inspect(source, channel, options, metadata) for channel in shown]


def _inspect(
    source: Source, channel: Channel, options: ReadOptions, metadata: Source | None
) -> Inspected:
    notes: list[str] = list(channel.notes)
    problems: list[str] = []
    dt, quantity, factor = channel.dt, None, 1.0
    if len(channel.values) < 2:
        raise source.error("it holds fewer than two samples, so it seems cut off. Fetch it again.")
    regular, counts = None, holds_counts(channel, options)
    flaws = find_flaws(channel.values, counts)
    findings = of_flaws(flaws, channel.place, counts)
    try:
        regular, dt, findings = screened(source, channel, options, counts, notes, flaws)
    except InputError as problem:
        problems.append(str(problem))
        if isinstance(problem, TimingQuestion):
            dt = None
        elif channel.times is not None and not dt:
            with suppress(IndexError):
                steps = np.diff(channel.times)
                dt = float(np.percentile(steps[steps > 0], 50))
    try:
        if metadata and channel.unit is None:
            from twinstrip.records.response import sensor_in_file

            sensor = sensor_in_file(metadata, channel, options.gain)
            quantity, factor = sensor.quantity, 1 / sensor.sensitivity
            notes.append("its peak is by the sensor's overall sensitivity alone")
            notes.extend(sensor.notes)
            if disagreement := sensor.disagreement():
                findings["response_removal"] = disagreement
                notes.append(disagreement["fact"])
        else:
            quantity, factor = settle_unit(source, channel, options, notes)
            factor *= calibration(channel, notes)
    except InputError as problem:
        if options.unit:
            raise
        problems.append(str(problem))
    sane = np.abs(channel.values) < 1e30
    for flaw in flaws:
        if flaw.kind == "filler":
            sane[flaw.samples()] = False
        else:
            bound = "only lower bounds" if flaw.kind == "clipping" else "in doubt"
            state = {"clipping": "is clipped", "spike": "has a spike"}.get(
                flaw.kind, "has a dead stretch"
            )
            notes.append(f"channel {channel.name} {state}, so its peaks and intensity are {bound}")
    values = np.where(sane, channel.values, np.nan) * factor
    known = values[sane] if sane.any() else np.zeros(1)
    offset = known.mean() if quantity and (channel.stage == "counts" or metadata) else 0.0
    peak = float(np.abs(known - offset).max())
    dt = dt if dt and 1e-9 <= dt <= 1e6 else None
    shaking: dict[str, float | None] = dict.fromkeys(MEASURES)
    if quantity and dt and regular is not None and np.abs(regular).max() < 1e30:
        raw = channel.stage != "corrected" or bool(metadata and channel.unit is None)
        shaking, remarks = measure(regular * factor, dt, quantity, raw)
        notes += [f"in channel {channel.name}, {remark}" for remark in remarks]
    elif quantity:
        notes.append("peak velocity, Arias intensity and duration need a step and every sample")
    facts = {
        "name": channel.name,
        "quantity": quantity,
        "unit": options.unit or channel.unit,
        "samples": len(values),
        "dt_s": dt,
        "peak": peak if quantity else None,
        "mean": float(known.mean()) if quantity else None,
        "peak_in_file": float(np.abs(known).max() / abs(factor)),
        **shaking,
        "start_time": channel.start_time.isoformat() if channel.start_time else None,
        "azimuth_deg": channel.azimuth,
        "flaws": [
            {"kind": flaw.kind, "samples": flaw.count, "message": described(flaw, channel.place)}
            for flaw in flaws
        ],
        "notes": notes,
        "problems": problems,
    }
    even = np.arange(len(values)) * (dt or 1.0)
    times = even if channel.times is None else channel.times - channel.times[0]
    return Inspected(facts, times, values - offset, findings)
