"""Put a channel on an even time step, refusing gaps unless asked to fill them."""

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records.channel import Channel
from twinstrip.records.options import ReadOptions, option
from twinstrip.records.source import Source
from twinstrip.solvers.settings import MAX_SAMPLES

_FILL = f"Mend the file, or bridge it with straight lines by {option('fill')}."
# Times printed to few digits stray from an even step by their rounding.
_EVEN_WITHIN = 0.1


def on_even_step(
    source: Source, channel: Channel, options: ReadOptions, notes: list[str]
) -> tuple[Array, float]:
    """The values in the file's unit, and their step. What was changed is added to the notes."""
    if len(channel.values) < 2:
        raise source.error("it holds fewer than two samples, so it seems cut off. Fetch it again.")
    values = _without_holes(source, channel, options, notes)
    if channel.times is not None:
        values, dt = _from_times(source, channel, values, options, notes)
    elif channel.dt is not None:
        dt = channel.dt
    elif options.dt is not None:
        dt = options.dt
    else:
        also = "" if channel.unit or options.unit else f" It needs {option('unit', 'U')} too."
        raise source.error(
            f"it gives no time step with a unit. Give one by {option('dt', '0.02')}.{also}"
        )
    if not 1e-9 <= dt <= 1e6:
        raise source.error(f"its time step is {dt:g} s, which cannot be right. Mend the header.")
    if options.dt is not None and abs(options.dt / dt - 1) > 1e-3:
        raise source.error(
            f"its own time step is {dt:.6g} s, but dt says {options.dt:.6g} s. Leave dt out, or "
            "mend the file: a time column's unit goes in its title, as in 'time (ms)'."
        )
    return values, dt


def _without_holes(
    source: Source, channel: Channel, options: ReadOptions, notes: list[str]
) -> Array:
    known = np.abs(channel.values) < 1e100
    if known.all():
        return channel.values
    first, count = int(np.argmin(known)), int((~known).sum())
    if not options.fill or known.sum() < 2:
        raise source.error(
            f"channel '{channel.name}' has a gap or NaN at {channel.place(first)}, and lacks "
            f"{count} of its {len(known)} values in all. {_FILL}"
        )
    notes.append(f"{count} missing values, from {channel.place(first)}, were filled in linearly")
    index = np.arange(len(known))
    return np.interp(index, index[known], channel.values[known])


def _from_times(
    source: Source, channel: Channel, values: Array, options: ReadOptions, notes: list[str]
) -> tuple[Array, float]:
    assert channel.times is not None
    times = np.where(np.abs(channel.times) < 1e15, channel.times, -np.inf)
    forward = times > np.concatenate([[-np.inf], np.maximum.accumulate(times)[:-1]])
    if not forward.all():
        first = int(np.argmin(forward))
        if not (options.fill or channel.digitised) or forward.sum() < 2:
            raise source.error(
                f"time is missing, repeats or runs backwards at {channel.place(first)}. Mend the "
                f"file, or drop such rows by {option('fill')}."
            )
        notes.append(f"{(~forward).sum()} samples whose time did not advance were dropped")
        times, values = times[forward], values[forward]
    if 0 < abs(times[0]) < 1e6:
        notes.append(f"its times start at {times[0]:.6g} s; results count from that instant")
    rounding = 4 * np.spacing(abs(times[-1]))
    times = times - times[0]
    dt = _tidy(times[-1] / (len(times) - 1), rounding / (len(times) - 1))
    stray = np.abs(times - np.arange(len(times)) * dt).max()
    if stray <= _EVEN_WITHIN * dt:
        if stray > 1e-3 * dt:
            notes.append(f"times within {stray:.2g} s of an even {dt:.6g} s were taken as even")
        return values, dt
    steps = np.diff(times)
    dt = _tidy(float(np.median(steps)), rounding)
    regular = np.mean(np.abs(steps / dt - 1) < 0.1) > 0.6
    gaps = steps > (1.9 if regular else 10) * dt
    if gaps.any() and not channel.digitised:
        first = int(np.argmax(gaps))
        where = channel.place(int(np.flatnonzero(forward)[first + 1]))
        if not options.fill:
            raise source.error(
                f"a gap of {steps[first]:.6g} s ends at {where}, where the usual step is "
                f"{dt:.6g} s. {_FILL}"
            )
        notes.append(f"{gaps.sum()} gaps, the first before {where}, were filled in linearly")
    if times[-1] / dt > min(MAX_SAMPLES, 100 * len(times)):
        raise source.error("its gaps are far longer than its data. Split it at the gaps.")
    notes.append(
        f"uneven steps of {steps.min():.4g} to {steps.max():.4g} s were resampled linearly "
        f"at their median, {dt:.6g} s"
    )
    return np.interp(np.arange(int(times[-1] / dt + 1e-6) + 1) * dt, times, values), dt


def _tidy(step: float, rounding: float) -> float:
    """The shortest decimal within floating-point rounding of a step, such as 0.02."""
    candidates = (float(f"{step:.{digits}g}") for digits in range(1, 18))
    return next(value for value in candidates if abs(value - step) <= rounding)
