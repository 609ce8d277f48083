"""Points at uneven times, joined into an even series."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal
from scipy.interpolate import Akima1DInterpolator, CubicHermiteSpline

from twinstrip.arrays import Array, Mask

# A step this many times the longer ones about it is a gap.
_GAP = 2.5
# A jump of the pen is this many times the steps that the trace about it seems to have.
_SHARP = 10.0
# Samples on each side of a jump: those that are fitted, and those in which it happens.
_BESIDE, _WITHIN = 5, 1
_LASTING = 200


def crests(pen: Array) -> Mask:
    """Points that are turning points, beside others that are."""
    turning = np.pad(np.diff(pen)[:-1] * np.diff(pen)[1:] < 0, 1)
    return turning & (np.roll(turning, 1) | np.roll(turning, -1))


def crest_share(time: Array, pen: Array) -> float:
    """How much of the pen's travel goes straight from one crest to the next."""
    at, travel = crests(pen), np.diff(pen) ** 2 * np.diff(time)
    return float(travel[at[:-1] & at[1:]].sum() / (travel.sum() or 1.0))


def joined(time: Array, pen: Array, at: Array) -> Array:
    """A curve that overshoots little, and is level where only the crests were taken."""
    slopes = Akima1DInterpolator(time, pen, method="makima")(time, 1)
    curve = CubicHermiteSpline(time, pen, np.where(crests(pen), 0.0, slopes))
    return curve(np.clip(at, time[0], time[-1]))


def frequencies(time: Array, pen: Array, low: float, shares: tuple[float, ...]) -> list[float]:
    """Above ``low``, the frequencies below which these shares of the trace's power lie."""
    even, step = np.linspace(time[0], time[-1], 2 * len(time), retstep=True)
    values = signal.detrend(np.interp(even, time, pen)) * signal.windows.tukey(len(even), 0.1)
    length = fft.next_fast_len(len(even), real=True)
    every = fft.rfftfreq(length, step)
    power = np.cumsum(np.abs(fft.rfft(values, length)) ** 2 * (every >= low))
    places = np.searchsorted(power, np.array(shares) * power[-1])
    return np.maximum(every[places], max(low, every[1])).tolist()


def gaps(time: Array, at: Array, shortest: float) -> Mask:
    """The times that lie in a step which is long beside those about it."""
    steps = np.diff(time)
    usual = ndimage.rank_filter(steps, -min(5, len(steps)), 41, mode="mirror")
    long = (steps > _GAP * usual) & (steps > shortest)
    within = np.clip(np.searchsorted(time, at) - 1, 0, len(steps) - 1)
    margin = 0.5 * np.minimum(usual[within], at[1] - at[0])
    return long[within] & (at > time[within] + margin) & (at < time[within + 1] - margin)


def jumps(pen: Array, traced: Mask, dt: float, resolution: float, mark_interval: float) -> Mask:
    """Where the pen jumps sideways, and the time marks that are made so.

    Large swings hide a mark, so those that are seen give the places of the others.
    """
    cut = np.zeros(len(pen), bool)
    places, heights = _steps(pen, traced, resolution)
    for place, height in zip(places, heights, strict=True):
        # A steep flank can pass for a jump, but it does not move the base line.
        before, after = pen[max(place - _LASTING, 0) : place], pen[place : place + _LASTING]
        if (
            abs(after.mean() - before.mean() - height) + min(before.std(), after.std())
            < abs(height) / 2
        ):
            cut[max(place - 2, 0) : place + 3] = True
    interval = mark_interval / dt
    cancel = np.abs(heights[1:] + heights[:-1]) < 0.3 * np.abs(heights[1:])
    marks = np.flatnonzero(cancel & (np.diff(places) < interval / 6))
    if not len(marks):
        return cut
    starts, width = places[marks], np.median(np.diff(places)[marks])
    numbers = np.append(0, np.cumsum(np.rint(np.diff(starts) / interval)))
    every = np.arange(-(starts[0] // interval) - 1, len(pen) / interval + 1)
    late = np.interp(every, numbers, starts - numbers * interval)
    for start in np.append(every * interval + late, starts):
        cut[max(round(start) - 3, 0) : max(round(start + width) + 4, 0)] = True
    return cut


def _steps(pen: Array, traced: Mask, resolution: float) -> tuple[Array, Array]:
    """The place and height of each step that stands out from a cubic through both its sides."""
    reach = _BESIDE + _WITHIN
    if len(pen) <= 4 * reach:
        return np.array([], int), np.array([])
    lags = np.arange(-reach, reach + 1)
    used = np.abs(lags) > _WITHIN
    shapes = np.column_stack([np.sign(lags[used]) / 2, np.vander(lags[used] / reach, 4)])
    fitting = np.linalg.pinv(shapes)
    windows = sliding_window_view(pen, len(lags))[:, used]
    heights = windows @ fitting[0]
    left = np.std(windows - windows @ (shapes @ fitting).T, axis=1)
    # Jitter and quick swings leave heights too, but they do so all along a stretch.
    usual = ndimage.percentile_filter(np.abs(heights), 60, 12 * reach + 1, mode="mirror")
    sharpness = np.abs(heights) / (np.maximum(2 * left, usual) + resolution + 2e-3 * np.std(pen))
    whole = ndimage.minimum_filter1d(traced, 3 * reach)[reach:-reach]
    places = signal.find_peaks(sharpness * whole, _SHARP, distance=_BESIDE)[0]
    return places + reach, heights[places]
