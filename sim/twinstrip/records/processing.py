"""Changes to a record that the user asks for, each with its note and with what it took out."""

import numpy as np
from scipy import fft, signal

from twinstrip.arrays import Array
from twinstrip.records.findings import Findings, of_loss, worst
from twinstrip.records.options import ReadOptions
from twinstrip.records.source import Source

_FILTER_ORDER = 4
# Assumed. Gaussian noise is under 8 times its median size in all but 1 sample of 10⁷.
_ABOVE_BACKGROUND = 8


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
