"""What a record file holds, before anything is done to it.

That includes how strong and how long the shaking is: peak velocity, Arias intensity and 5–95%
duration.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.channel import Channel
from twinstrip.records.findings import Findings, described, of_flaws
from twinstrip.records.flaws import find_flaws
from twinstrip.records.formats import read_channels
from twinstrip.records.ground_motion import calibration
from twinstrip.records.options import ReadOptions, choose_channel, settle_unit
from twinstrip.records.processing import holds_counts, screened
from twinstrip.records.quantities import QUANTITIES
from twinstrip.records.source import Source, open_source
from twinstrip.records.timing import TimingQuestion
from twinstrip.solvers.signals import Signal
from twinstrip.units import GRAVITY, show

MEASURES = ("peak_velocity_m_s", "arias_intensity_m_s", "duration_5_95_s")
_FEWEST_SAMPLES = 8
# A baseline spoils a peak velocity if it moves it by the first share, or reaches the second.
_DRIFT_MOVES, _DRIFT_REACHES = 0.1, 0.25
# The share of the Arias intensity that an offset or trend may make.
_TREND_SHARE = 0.02
# Plain differences see 61% of the energy of differentiated white noise, and 31% of it twice so.
_RESOLVED_SHARE = 0.7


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
            from twinstrip.records.response.sensor import sensor_of

            sensor = sensor_of(channel, metadata, options.gain)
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


def measure(
    values: Array, dt: float, quantity: str, raw: bool
) -> tuple[dict[str, float | None], list[str]]:
    """The measures of evenly sampled motion in SI. One that cannot be told is None, with a note."""
    notes: list[str] = []
    if len(values) < _FEWEST_SAMPLES:
        return dict.fromkeys(MEASURES), notes
    order = QUANTITIES.index(quantity)
    upright = not order and abs(abs(values.mean()) / GRAVITY - 1) < 0.1
    if raw or upright:
        values = values - values.mean()
        notes.append("peak velocity, Arias intensity and duration are taken without the mean")
    if order:
        velocity = values if order == 1 else _derivative(values, dt, 1)
        acceleration = _derivative(values, dt, order)
    else:
        velocity, acceleration = cumulative_trapezoid(values, dx=dt, initial=0), values
    peak = _peak_velocity(velocity, "integration drift" if not order else "offset or drift", notes)
    plain = np.diff(values, order) / dt**order
    if order and plain @ plain < _RESOLVED_SHARE**order * (acceleration @ acceleration):
        notes.append(
            f"Arias intensity and duration are not given: differentiating this {quantity} gives "
            "mostly noise, or motion too quick for its step"
        )
        return dict.fromkeys(MEASURES) | {MEASURES[0]: peak if order == 1 else None}, notes
    if order:
        notes.append(
            f"Arias intensity and duration come from differentiating {quantity}. If that was "
            "integrated from an accelerogram, the intensity can be low: use the accelerogram"
        )
    return dict(zip(MEASURES, (peak, *_energy(acceleration, dt, notes)), strict=True)), notes


def _derivative(values: Array, dt: float, order: int) -> Array:
    """Of the band-limited curve, which is continued past its ends without a kink."""
    signal = Signal.from_samples(values, dt, "bandlimited", order)
    before = signal.kernel.before
    padded = np.pad(signal.samples, (before, before + 1), "reflect", reflect_type="odd")
    taps = signal.kernel.weights[:, order] * math.factorial(order) / signal.dt**order
    return np.correlate(padded, taps)


def _baseline(values: Array, degree: int) -> Array:
    """The least-squares line or parabola. On an even grid these terms are orthogonal."""
    ramp = np.linspace(-1, 1, len(values))
    baseline = np.full(len(values), values.mean())
    for power in range(1, degree + 1):
        term = ramp**power
        term -= term.mean()
        baseline += term * (term @ values / (term @ term))
    return baseline


def _peak_velocity(velocity: Array, cause: str, notes: list[str]) -> float | None:
    # An offset and a trend in acceleration integrate to a parabola.
    baseline = _baseline(velocity, 2)
    peak, steady = float(np.abs(velocity).max()), float(np.abs(velocity - baseline).max())
    if (
        abs(peak - steady) <= _DRIFT_MOVES * peak
        and np.abs(baseline).max() <= _DRIFT_REACHES * peak
    ):
        return peak
    notes.append(
        f"peak velocity is not given: its {show(peak, 'm/s', 3)} cannot be told from {cause}. "
        f"Its baseline wanders by {show(float(np.abs(baseline).max()), 'm/s', 2)}; without that "
        f"it would be about {show(steady, 'm/s', 2)}"
    )
    return None


def _energy(acceleration: Array, dt: float, notes: list[str]) -> tuple[float | None, float | None]:
    whole = _arias_and_duration(acceleration, dt)
    trend = _baseline(acceleration, 1)
    if trend @ trend <= _TREND_SHARE * (acceleration @ acceleration):
        return whole
    arias, duration = _arias_and_duration(acceleration - trend, dt)
    notes.append(
        f"Arias intensity and duration are not given: an offset or trend makes "
        f"{1 - arias / whole[0]:.0%} of the intensity of {show(whole[0], 'm/s', 3)}. Without it "
        f"they would be {show(arias, 'm/s', 3)} and {show(duration or 0, 's', 3)}"
    )
    return None, None


def _arias_and_duration(acceleration: Array, dt: float) -> tuple[float, float | None]:
    growth = cumulative_trapezoid(acceleration**2, dx=dt, initial=0)
    if not growth[-1]:
        return 0.0, None
    start, end = np.interp([0.05, 0.95], growth / growth[-1], np.arange(len(growth)))
    return float(math.pi / (2 * GRAVITY) * growth[-1]), float((end - start) * dt)
