"""Put a channel on an even time step, refusing gaps unless asked to fill them."""

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.channel import Channel
from twinstrip.records.options import ReadOptions, option
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import TIME_UNITS
from twinstrip.solvers.settings import MAX_SAMPLES

_FILL = f"Mend the file. Or bridge it with straight lines by {option('fill')}."
# Times printed to few digits stray from an even step by their rounding.
EVEN_WITHIN = 0.1
# Resampling may miss a sample by this share of the record's amplitude.
_MISS = 0.05
# Times without a unit are taken as seconds only at a step that records have. Both are assumed.
_SHORTEST_STEP, _LONGEST_STEP = 0.99e-6, 1.5


class TimingQuestion(InputError):
    """The file's times do not settle its step, so none may be shown."""


def on_even_step(
    source: Source, channel: Channel, options: ReadOptions, notes: list[str]
) -> tuple[Array, float]:
    """The values in the file's unit, and their step. What was changed is added to the notes."""
    if len(channel.values) < 2:
        raise source.error("it holds fewer than two samples, so it seems cut off. Fetch it again.")
    refuse_open_questions(source, channel, options.dt)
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


def refuse_open_questions(source: Source, channel: Channel, dt: float | None) -> None:
    """``dt`` is the user's step, which answers a question about the timing."""
    if channel.unusable:
        raise source.error(channel.unusable)
    if channel.timing_question and dt is None:
        raise _ask(source, channel.timing_question)


def _ask(source: Source, question: str) -> TimingQuestion:
    remedy = f"Or give the step in seconds by {option('dt', 'STEP')}."
    return TimingQuestion(str(source.error(f"{question}. {remedy}")))


def _without_holes(
    source: Source, channel: Channel, options: ReadOptions, notes: list[str]
) -> Array:
    if channel.values.min() > -1e100 and channel.values.max() < 1e100:
        return channel.values
    known = np.abs(channel.values) < 1e100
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
    times = channel.times
    if channel.times_lack_unit:
        stated = channel.dt if channel.dt and unit_by_step(times, channel.dt) else None
        times = times * unit_of_times(source, times, options.dt or stated, notes)
    times = np.where(np.abs(times) < 1e15, times, -np.inf)
    forward = times > np.concatenate([[-np.inf], np.maximum.accumulate(times)[:-1]])
    if not forward.all():
        if not channel.digitised and (dt := _step_of_coarse_clock(source, times, options, notes)):
            return values, dt
        problem = (
            f"time is missing, repeats or runs backwards at {channel.place(int(forward.argmin()))}"
        )
        if forward.sum() < max(2, len(times) / 2):
            raise source.error(
                f"{problem}, and advances in only {forward.sum()} of {len(times)} rows. Mend the "
                f"file. Or remove its times, and give the step by {option('dt', '0.02')}."
            )
        if not (options.fill or channel.digitised):
            raise source.error(f"{problem}. Mend the file. Or drop such rows by {option('fill')}.")
        notes.append(f"{(~forward).sum()} samples whose time did not advance were dropped")
        times, values = times[forward], values[forward]
    if 0 < abs(times[0]) < 1e6:
        notes.append(f"its times start at {times[0]:.6g} s; results count from that instant")
    rounding = 4 * np.spacing(abs(times[-1]))
    times = times - times[0]
    dt = _tidy(times[-1] / (len(times) - 1), rounding / (len(times) - 1))
    stray = np.abs(times - np.arange(len(times)) * dt).max()
    if stray > 1e-3 * dt and (rounded := _step_before_rounding(times, rounding)):
        dt, tick = rounded
        notes.append(f"its times are rounded to {tick:g} s, and were taken as an even {dt:.6g} s")
        return values, dt
    if stray <= EVEN_WITHIN * dt:
        if stray > 1e-3 * dt:
            notes.append(f"times within {stray:.2g} s of an even {dt:.6g} s were taken as even")
        return values, dt
    steps = np.diff(times)
    dt = _tidy(float(np.median(steps)), rounding)
    regular = np.mean(np.abs(steps / dt - 1) < 0.1) > 0.6
    if not regular and (between := _step_between_ticks(steps)):
        dt, regular = between, True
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
    return _resampled(times, values, dt, channel.digitised, notes)


def _usual_step(times: Array) -> float:
    steps = np.diff(times[np.abs(times) < 1e100])
    return (float(np.median(steps)) or float(steps.mean())) if len(steps) else 0.0


def unit_by_step(times: Array, dt: float) -> tuple[str, float] | None:
    """The unit, and its size, in which times have about the step ``dt``."""
    usual = _usual_step(times)
    # The mean is the better measure of rounded times, and the median of times with gaps.
    for step in (usual, float(times[-1] - times[0]) / max(1, len(times) - 1)):
        for name, size in TIME_UNITS.items():
            if abs(step * size / dt - 1) < 0.2:
                return name, size
    return ("samples", dt) if usual == 1 and np.all(np.diff(times) == 1) else None


def unit_of_times(source: Source, times: Array, dt: float | None, notes: list[str]) -> float:
    """Times without a unit are in seconds, unless a stated step or their own shows otherwise."""
    name, size = (dt and unit_by_step(times, dt)) or ("", 1.0)
    if name == "samples":
        notes.append("the time column has no unit and rises by 1, so it counts the samples")
        return size
    if size != 1:
        notes.append(f"the time column has no unit; by the step given, it is in {name}")
        return size
    usual, problem = _usual_step(times), None
    if times[0] > 1e11:
        problem = f"{times[0]:.0f} is not in seconds"
    elif not dt and _are_dates(times):
        problem = f"{times[0]:.5f} looks like a spreadsheet's or MATLAB's date, which is in days"
    elif not dt and usual > 0 and not _SHORTEST_STEP < usual < _LONGEST_STEP:
        problem = f"a step of {usual:.6g} is unlikely to be in seconds"
    if problem:
        raise _ask(
            source,
            f"its time has no unit, and {problem}. State the unit, by a title such as 'time (ms)' "
            "or 'time (day)', or by a variable 'time_units'",
        )
    notes.append("the time column has no unit; it was read as seconds")
    return 1.0


def _are_dates(times: Array) -> bool:
    """Whether times could be in days, with a step that is no round number as it stands."""
    step = (times[-1] - times[0]) / (len(times) - 1)
    # Days since 1900 or 1858, MATLAB's since the year 0, and Julian days.
    dated = any(low < times[0] < high for low, high in ((2e4, 8e4), (6.9e5, 8e5), (2.4e6, 2.5e6)))
    if not 0 < step < (0.05 if dated else 5e-5):
        return False

    def is_round(number: float) -> bool:
        return abs(float(f"{number:.2g}") / number - 1) < 1e-4

    only_in_days = is_round(step * 86400) and not (is_round(step) or is_round(1 / step))
    return only_in_days or (dated and step < 5e-5)


def _step_before_rounding(times: Array, noise: float) -> tuple[float, float] | None:
    """The even step that rounding to a power of ten would turn into these times, and that power.

    At 400 Hz, a clock in whole ms steps by 2 and 3 in turn.
    """
    steps = np.diff(times)
    tick = float(f"{np.ptp(steps):.0e}")
    ticks = steps[:1000] / (tick or 1)
    if not f"{tick:e}".startswith("1") or np.abs(ticks - np.rint(ticks)).max() > 0.02:
        return None
    # A few double steps among single ones are lost samples.
    doubled = int(np.sum(steps > 1.9 * steps.min()))
    if len(steps) < 8 or 0 < doubled < max(8, 0.2 * len(steps)):
        return None
    count = np.arange(len(times)) - (len(times) - 1) / 2
    fitted = float(count @ times / (count @ count))
    # The roundest step or rate that fits. A few of the times rule out most.
    tries = (slice(None, None, len(times) // 100 + 1), slice(None))
    for digits in range(1, 11):
        for dt in (float(f"{fitted:.{digits}g}"), 1 / float(f"{1 / fitted:.{digits}g}")):
            if all(np.ptp(times[some] - dt * count[some]) <= 1.02 * tick + noise for some in tries):
                return dt, tick
    return None


def _step_between_ticks(steps: Array) -> float | None:
    """The mean of steps that take two values in turn, as rounded times do between their gaps."""
    low, high = np.percentile(steps, [5, 95], method="nearest")
    usual = np.minimum(np.abs(steps - low), np.abs(steps - high)) < 0.01 * low
    return float(steps[usual].mean()) if high < 1.6 * low and usual.mean() > 0.9 else None


def _step_of_coarse_clock(
    source: Source, times: Array, options: ReadOptions, notes: list[str]
) -> float | None:
    """The user's step, where a clock ticks more slowly than samples come and bears it out."""
    if not np.isfinite(times).all():
        return None
    steps = np.diff(times)
    ticks = np.flatnonzero(steps)
    if (steps < 0).any() or len(ticks) > 0.9 * len(steps):
        return None
    tick = float(steps[ticks].min()) if len(ticks) else 1.0
    if options.dt and options.dt < 0.95 * tick:
        drift = np.ptp(times - times[0] - options.dt * np.arange(len(times)))
        if drift <= 1.25 * tick:
            notes.append(f"its clock ticks only every {tick:.3g} s, so the step given was used")
            return options.dt
    if options.fill and len(ticks) + 1 >= len(times) / 2:
        return None
    about = 0.02
    problem = "time repeats from row to row"
    if len(ticks) > 1:
        about = (times[ticks[-1] + 1] - times[ticks[0] + 1]) / (ticks[-1] - ticks[0])
        problem += f": its clock ticks every {tick:.3g} s, with a row about every {about:.4g} s"
    if options.dt:
        raise source.error(
            f"{problem}. Steps of {options.dt:g} s do not keep up with it. Check the step, and "
            "the file for gaps."
        )
    raise source.error(f"{problem}. Give the true step by {option('dt', f'{about:.4g}')}.")


def _resampled(
    times: Array, values: Array, median: float, digitised: bool, notes: list[str]
) -> tuple[Array, float]:
    """At the median step, or finer if that would lose what closer samples show."""
    steps = np.diff(times)
    short = steps < median / 2
    close = np.append(short, False) | np.append(False, short)

    def at(dt: float) -> tuple[Array, float]:
        grid = np.arange(int(times[-1] / dt + 1e-6) + 1) * dt
        even = np.interp(grid, times, values)
        misses = np.abs(np.interp(times[close], grid, even) - values[close])
        return even, float(misses.max(initial=0.0) / (np.ptp(values) / 2 or 1.0))

    dt, how = median, f"their median, {median:.6g} s"
    even, miss = at(dt)
    if miss > _MISS and not digitised:
        room = min(MAX_SAMPLES, max(100_000, 50 * len(times))) // len(even)
        dt = median / max(1, min(round(median / float(np.median(steps[short]))), room))
        how = f"{dt:.6g} s, to keep what the closer samples show"
        even, miss = at(dt)
    lost = f"; that misses some samples by {miss:.0%} of the amplitude" * (miss > _MISS)
    notes.append(
        f"uneven steps of {steps.min():.4g} to {steps.max():.4g} s were resampled linearly "
        f"at {how}{lost}"
    )
    return even, dt


def _tidy(step: float, rounding: float) -> float:
    """The shortest decimal within floating-point rounding of a step, such as 0.02."""
    candidates = (float(f"{step:.{digits}g}") for digits in range(1, 18))
    return next(value for value in candidates if abs(value - step) <= rounding)
