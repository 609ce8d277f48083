"""What is done to a record's values, each change with its note and with what it took out.

Screening puts a channel on an even step, with its fillers treated as gaps and its other flaws
found. The other changes are those that the user asks for.
"""

from dataclasses import replace

import numpy as np
from scipy import fft, signal

from twinstrip.arrays import Array, Indices
from twinstrip.records.channel import Channel
from twinstrip.records.findings import Findings, described, of_bridges, of_flaws, of_loss, worst
from twinstrip.records.flaws import Flaw, find_flaws, spans_of
from twinstrip.records.options import ReadOptions, option
from twinstrip.records.source import Source
from twinstrip.records.timing import on_even_step

_FILTER_ORDER = 4
# Assumed. Gaussian noise is under 8 times its median size in all but 1 sample of 10⁷.
_ABOVE_BACKGROUND = 8


def holds_counts(channel: Channel, options: ReadOptions) -> bool:
    return channel.stage == "counts" or bool(options.inventory and channel.unit is None)


def screened(
    source: Source,
    channel: Channel,
    options: ReadOptions,
    counts: bool,
    notes: list[str],
    flaws: list[Flaw] | None = None,
) -> tuple[Array, float, Findings]:
    """The values in the file's unit, their step, and what lies within the window.

    ``flaws`` are the channel's, if they have been found already.
    """
    flaws = find_flaws(channel.values, counts) if flaws is None else flaws
    gaps = [
        flaw
        for flaw in flaws
        if (flaw.kind == "filler" or (flaw.kind != "clipping" and options.fill))
        and flaw.count < len(channel.values) - 1
    ]
    values, dt = on_even_step(source, _bridged(channel, gaps), options, notes)
    kept = kept_by_window(source, len(values), dt, options)

    def within(spans: Indices) -> tuple[Indices, Indices]:
        """Those that reach into the window: as they are, and in its own samples."""
        even = np.clip(_on_the_step(channel, spans, len(values)), kept.start, kept.stop)
        inside = even[:, 1] > even[:, 0]
        return spans[inside], even[inside] - kept.start

    left = []
    for flaw in flaws:
        inside = replace(flaw, spans=within(flaw.spans)[0])
        if flaw not in gaps:
            left += [inside] * bool(inside.count)
        elif inside.count and not options.fill:
            raise source.error(
                f"in channel '{channel.name}', {described(inside, channel.place)}. Fetch it again "
                f"with its gaps left open. Or bridge them with straight lines by {option('fill')}."
            )
        else:
            notes.append(f"{described(flaw, channel.place)}; that was filled in linearly")
    findings = of_flaws(left, channel.place, counts)
    if options.fill:
        bridges = within(np.concatenate([_holes(channel), *(flaw.spans for flaw in gaps)]))[1]
        if len(bridges):
            findings = worst([of_bridges(values[kept], dt, bridges), findings])
    return values, dt, findings


def _bridged(channel: Channel, gaps: list[Flaw]) -> Channel:
    if not gaps:
        return channel
    values, missing = channel.values.copy(), np.concatenate([flaw.samples() for flaw in gaps])
    values[missing] = np.nan
    if len(known := np.flatnonzero(np.isfinite(values))):
        values[missing] = np.interp(missing, known, values[known])
    return replace(channel, values=values)


def _holes(channel: Channel) -> Indices:
    """NaNs, and the two samples on either side of a leap in time."""
    holes = spans_of(np.flatnonzero(~np.isfinite(channel.values)))
    if channel.times is None or channel.digitised:
        return holes
    steps = np.diff(channel.times)
    leaps = np.flatnonzero(steps > 1.9 * np.nanpercentile(steps, 90))
    return np.concatenate([holes, np.c_[leaps, leaps + 2]])


def _on_the_step(channel: Channel, spans: Indices, count: int) -> Indices:
    """The same stretches among ``count`` even samples."""
    if channel.times is None or count == len(channel.values):
        return spans
    times = np.fmax.accumulate(channel.times)
    start = np.nanmin(times)
    shares = np.nan_to_num((times[spans - (0, 1)] - start) / (times[-1] - start))
    even: Indices = np.round(shares * (count - 1)).astype(int) + np.array([0, 1])
    return even


def kept_by_window(source: Source, count: int, dt: float, options: ReadOptions) -> slice:
    if not options.window:
        return slice(0, count)
    start, end = options.window
    first, last = int(np.ceil(start / dt - 1e-6)), min(int(end / dt + 1e-6), count - 1)
    if last <= first:
        raise source.error(
            f"the window from {start:g} to {end:g} s holds under two samples of a record that "
            f"lasts {(count - 1) * dt:g} s. Change the window."
        )
    return slice(first, last + 1)


def process(
    source: Source, values: Array, dt: float, options: ReadOptions, notes: list[str]
) -> tuple[Array, float, Findings]:
    """Window, detrend, taper and filter, in that order. Also gives the time cut from the start."""
    kept, losses = kept_by_window(source, len(values), dt, options), []
    if options.window:
        remedy = "The strongest motion lies outside it. Move it, unless you mean to leave that out."
        losses.append(of_loss(peak_lost(values, values[kept]), "the window", remedy))
        values = values[kept]
        notes.append(
            f"only {kept.start * dt:g} to {(kept.stop - 1) * dt:g} s were kept; time counts from "
            "there"
        )
    if options.detrend in ("mean", "linear"):
        values = signal.detrend(
            values, type="linear" if options.detrend == "linear" else "constant"
        )
        notes.append(f"its {'linear trend' if options.detrend == 'linear' else 'mean'} was removed")
    if options.taper:
        taper = signal.windows.tukey(len(values), 2 * options.taper)
        # Differences show a small, near earthquake beneath a larger swell.
        share = max(_under(values, taper), _under(np.diff(values), taper[1:]))
        remedy = "Signal lies under it. Give a shorter --taper, or a wider --window."
        losses.append(of_loss(share, "the taper", remedy))
        values = values * taper
        notes.append(f"a cosine taper was put on {100 * options.taper:g}% of each end")
    if options.bandpass:
        low, high = options.bandpass
        if high >= 0.5 / dt:
            raise source.error(
                f"the band-pass reaches {high:g} Hz, but the record holds nothing from "
                f"{0.5 / dt:g} Hz up. Lower its upper corner."
            )
        length = padded_length(len(values), dt, low)
        gain = band_gain(fft.rfftfreq(length, dt), low, high)
        passed = fft.irfft(fft.rfft(values, length) * gain, length)[: len(values)]
        remedy = "The results are for that band alone. Widen it, unless you mean that."
        losses.append(of_loss(peak_lost(values, passed), "the band-pass", remedy))
        values = passed
        notes.append(
            f"it was filtered to {low:g} to {high:g} Hz by a zero-phase Butterworth filter"
        )
    return values, kept.start * dt, worst(losses)


def peak_lost(whole: Array, part: Array) -> float:
    """The share by which the swing from the lowest value to the highest has shrunk."""
    swing = np.ptp(whole)
    return max(0.0, float(1 - np.ptp(part) / swing)) if swing else 0.0


def _under(values: Array, taper: Array) -> float:
    """The most that a taper takes from any sample above the background, as a share of the peak."""
    sizes = np.abs(values - values.mean())
    if not (peak := sizes.max()):
        return 0.0
    taken = np.where(sizes > _ABOVE_BACKGROUND * np.median(sizes), sizes * (1 - taper), 0.0)
    return float(max(taken.max(), peak - (sizes * taper).max()) / peak)


def padded_length(count: int, dt: float, low: float) -> int:
    """Room for a filter's ringing at its lowest corner, so that it does not wrap round."""
    ringing = int(min(6 / (low * dt), 8 * count)) if low else count
    return int(fft.next_fast_len(count + ringing, real=True))


def band_gain(frequencies: Array, low: float, high: float) -> Array:
    """Butterworth high-pass and low-pass filters, each run forwards and backwards."""
    power = frequencies ** (2 * _FILTER_ORDER)
    rising = power / (power + low ** (2 * _FILTER_ORDER)) if low else 1.0
    return rising / (1 + power / high ** (2 * _FILTER_ORDER))
