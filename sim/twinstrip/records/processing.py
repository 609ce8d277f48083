"""Changes to a record that the user asks for, each with its note."""

import numpy as np
from scipy import fft, signal

from twinstrip.arrays import Array
from twinstrip.records.options import ReadOptions
from twinstrip.records.source import Source

_FILTER_ORDER = 4


def process(
    source: Source, values: Array, dt: float, options: ReadOptions, notes: list[str]
) -> tuple[Array, float]:
    """Window, detrend, taper and filter, in that order. Also gives the time cut from the start."""
    first = 0
    if options.window:
        start, end = options.window
        first, last = int(np.ceil(start / dt - 1e-6)), min(int(end / dt + 1e-6), len(values) - 1)
        if last <= first:
            raise source.error(
                f"the window from {start:g} to {end:g} s holds under two samples of a record that "
                f"lasts {(len(values) - 1) * dt:g} s. Change the window."
            )
        values = values[first : last + 1]
        notes.append(f"only {first * dt:g} to {last * dt:g} s were kept; time counts from there")
    if options.detrend in ("mean", "linear"):
        values = signal.detrend(
            values, type="linear" if options.detrend == "linear" else "constant"
        )
        notes.append(f"its {'linear trend' if options.detrend == 'linear' else 'mean'} was removed")
    if options.taper:
        values = values * signal.windows.tukey(len(values), 2 * options.taper)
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
        values = fft.irfft(fft.rfft(values, length) * gain, length)[: len(values)]
        notes.append(
            f"it was filtered to {low:g} to {high:g} Hz by a zero-phase Butterworth filter"
        )
    return values, first * dt


def padded_length(count: int, dt: float, low: float) -> int:
    """Room for a filter's ringing at its lowest corner, so that it does not wrap round."""
    ringing = int(min(6 / (low * dt), 8 * count)) if low else count
    return int(fft.next_fast_len(count + ringing, real=True))


def band_gain(frequencies: Array, low: float, high: float) -> Array:
    """Butterworth high-pass and low-pass filters, each run forwards and backwards."""
    power = frequencies ** (2 * _FILTER_ORDER)
    rising = power / (power + low ** (2 * _FILTER_ORDER)) if low else 1.0
    return rising / (1 + power / high ** (2 * _FILTER_ORDER))
