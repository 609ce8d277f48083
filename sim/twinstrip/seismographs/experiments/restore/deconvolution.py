"""An even pen series to ground motion, undoing friction and the instrument's response.

A doubt about the pen's path goes through the same response, to find how far it reaches.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import splu

from twinstrip.arrays import Array, ComplexArray, Mask
from twinstrip.records.processing import band_gain, padded_length
from twinstrip.seismographs.files.digitised import Digitised, RestoreOptions
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, Instrument
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip

_ORDERS = (48, 32, 16, 8, 4, 2, 1)
_MOST_ROWS = 20_000
_DRAWS = 16


@dataclass(frozen=True, eq=False)
class Bridged:
    """``pen`` is about its mean, and dies away beyond each end. ``inside`` is the trace's part.

    ``errors`` are, for "gap" and "end", rows of what may be wrong in it, at every ``stride``-th
    sample.
    """

    pen: Array
    mean: float
    inside: slice
    stride: int
    errors: dict[str, Array]


def bridge(pen: Array, traced: Mask, stride: int, swing: float, reach: float) -> Bridged:
    """The pen's likeliest path through the gaps and beyond the ends, and how wrong that may be.

    The trace is taken as an autoregressive series whose size varies. The missing samples are those
    that make it most predictable (Janssen, Veldhuis and Vries, 1986). ``swing`` is the length of a
    usual swing and ``reach`` how far to go on, both in samples.
    """
    mean = float(pen[traced].mean())
    coarse, known = pen[::stride] - mean, traced[::stride]
    size = _local_size(coarse, known, swing / stride)
    taps, surprise = _predictor(coarse, known, size)
    margin = max(round(reach / stride), 2 * len(taps))
    # Samples of zero, far beyond each end, bring the path to rest.
    free = np.pad(np.pad(~known, margin, constant_values=True), len(taps))
    margin += len(taps)
    whole, size = np.pad(coarse * known, margin), np.pad(size, margin, "edge")
    columns = np.flatnonzero(free)
    rows = columns[:, None] + np.arange(len(taps))
    entries = (taps / size[rows]).ravel(), (rows.ravel(), np.repeat(range(len(rows)), len(taps)))
    effect = sparse.csc_array(entries, shape=(len(whole), len(columns)))
    solve = splu(sparse.csc_array(effect.T @ effect), permc_spec="NATURAL").solve
    whole[columns] = solve(-effect.T @ (np.convolve(whole, taps)[: len(whole)] / size))
    shocks = np.random.default_rng(0).normal(0, surprise, (len(whole), _DRAWS))
    errors = np.zeros((_DRAWS, len(whole)))
    errors[:, columns] = solve(effect.T @ shocks).T
    within = np.pad(np.ones(len(coarse), bool), margin)
    fine = CubicSpline(np.arange(len(whole)) * stride, whole)(
        np.arange(len(whole) * stride - stride)
    )
    inside = slice(margin * stride, margin * stride + len(pen))
    fine[inside] = np.where(traced, pen - mean, fine[inside])
    return Bridged(fine, mean, inside, stride, {"gap": errors * within, "end": errors * ~within})


def _local_size(values: Array, known: Mask, swing: float) -> Array:
    """The rms over a few swings, carried across the gaps."""
    width = max(round(2 * swing), 5)
    power = ndimage.uniform_filter1d(values**2 * known, width, mode="mirror")
    share = ndimage.uniform_filter1d(known.astype(float), width, mode="mirror")
    places = np.flatnonzero(known)
    if not len(places):
        return np.ones(len(values))
    size = np.sqrt(np.maximum(power[places] / share[places], 0))
    return np.interp(np.arange(len(values)), places, size) + 1e-3 * size.max() + 1e-30


def _predictor(values: Array, known: Mask, size: Array) -> tuple[Array, float]:
    """The filter that leaves only what cannot be foretold, and the rms of that over the size."""
    for order in _ORDERS:
        if order >= len(values):
            continue
        whole = np.flatnonzero(sliding_window_view(known, order + 1).all(axis=1))
        if len(whole) < max(4 * order, known.sum() / 4):
            continue
        whole = whole[:: len(whole) // _MOST_ROWS + 1]
        # Quiet stretches hold mostly the digitiser's noise, so they count for less.
        scale = np.maximum(sliding_window_view(size, order + 1)[whole].max(axis=1), size.max() / 10)
        rows = sliding_window_view(values, order + 1)[whole] / scale[:, None]
        rows = np.vstack([rows, rows[:, ::-1]])
        products = rows.T @ rows
        products += np.eye(order + 1) * (1e-6 * products[0, 0] + 1e-30)
        taps = np.append(1, -np.linalg.solve(products[1:, 1:], products[1:, 0]))
        unforeseen = taps @ products @ taps / products[0, 0]
        return taps, float(np.sqrt(unforeseen * len(whole) / (len(whole) - order)))
    return np.array([1.0, 0.0]), 1.0


# Within this share of its travel, a pen counts as on the stop, since the base line is estimated.
_NEAR_STOP = 0.97


def resolution_of(y: Array) -> float:
    """The digitiser's step, or next to nothing for a series that was never rounded."""
    levels = np.diff(np.unique(y))
    return max(float(levels.min()) if len(levels) else 0.0, 1e-9 * float(np.ptp(y)), 1e-30)


def unrecoverable(model: Instrument, pen: Array, dt: float, resolution: float) -> tuple[Mask, Mask]:
    """Which samples are stuck, and which are clipped.

    A pen counts as stuck if it stays within one step of the digitiser for as long as its friction
    alone would need to move it that far and back.
    """
    clipped = ndimage.binary_dilation(np.abs(pen) >= _NEAR_STOP * model.travel)
    if not (isinstance(model, Seismograph) and model.friction_width):
        return np.zeros_like(clipped), clipped
    # A fitted base line leaves a stuck pen a slight slope, however fine the digitiser.
    resolution = max(resolution, model.friction_width / 30)
    seconds = 2 * math.sqrt(2 * resolution / model.friction_width) / (math.tau * model.frequency)
    width = min(max(round(seconds / dt / 2), 1), len(pen) // 2) * 2 + 1
    spread = ndimage.maximum_filter1d(pen, width) - ndimage.minimum_filter1d(pen, width)
    return ndimage.maximum_filter1d(spread <= 1.2 * resolution, width) & ~clipped, clipped


def inverse_response(
    model: Instrument, frequencies: Array, band: tuple[float, float]
) -> ComplexArray:
    """The ground's displacement in the band, over the pen's."""
    passed = band_gain(frequencies, *band) * _fade(model, frequencies, band[1], 4 * band[1])
    gain = np.zeros(len(frequencies), complex)
    gain[passed > 0] = passed[passed > 0] / model.response(frequencies[passed > 0], "displacement")
    return gain


def ground_motion(
    model: Instrument, pen: Array, dt: float, band: tuple[float, float], stuck: Mask, clipped: Mask
) -> dict[str, Array]:
    """From a pen series that dies away at both ends."""
    length = padded_length(len(pen), dt, band[0])
    frequencies = fft.rfftfreq(length, dt)
    s = 1j * math.tau * frequencies
    spectrum = fft.rfft(pen, length)
    if isinstance(model, Seismograph) and (model.friction_force or clipped.any()):
        spectrum = _as_an_ideal_pen(model, pen, length, dt, band[1], stuck, clipped)
    spectrum *= inverse_response(model, frequencies, band)
    return {
        name: fft.irfft(spectrum * s**order, length)[: len(pen)]
        for name, order in DERIVATIVE.items()
    }


def _fade(model: Instrument, frequencies: Array, high: float, top: float) -> Array:
    """1 up to ``high``, and 0 from ``top``."""
    if isinstance(model, TwinStrip):
        # The response has a notch near f0, which cannot be divided by.
        top = min(top, 0.95 * model.strip_frequency)
    return np.sin(np.pi / 2 * np.interp(frequencies, (max(high, top / 2), top), (1, 0))) ** 2


def _as_an_ideal_pen(
    model: Seismograph, pen: Array, length: int, dt: float, high: float, stuck: Mask, clipped: Mask
) -> ComplexArray:
    """The spectrum of what a pen with no friction and no stops would have drawn."""
    moving = np.flatnonzero(~(stuck | clipped))
    direction = np.zeros_like(pen)
    if len(moving):
        # Forward less backward travel about each sample, so that a reversal between two counts.
        steps = np.diff(pen, prepend=pen[0], append=pen[-1])
        share = (steps[:-1] + steps[1:]) / (np.abs(steps[:-1]) + np.abs(steps[1:]) + 1e-300)
        direction = np.interp(np.arange(len(pen)), moving, share[moving])
    frequencies = fft.rfftfreq(length, dt)
    responses = model.transfer(frequencies * (1 + 1e-13), with_point=True)
    rubbing = fft.rfft(direction, length) * -model.friction_force
    spectrum = fft.rfft(pen, length) - responses["pen", "point"] * rubbing
    if not clipped.any():
        return spectrum
    # The stops' unknown force must not spread to its neighbours as if it were the ground's. Over a
    # band much wider than wanted, each sample of acceleration depends on its neighbours only.
    along = responses["pen", "ground_x"]
    acceleration = fft.irfft(spectrum / along * _fade(model, frequencies, high, 0.5 / dt), length)
    acceleration[: len(pen)][ndimage.binary_dilation(clipped, iterations=2)] = 0.0
    return fft.rfft(acceleration) * along


# Samples are flagged until the likely error of those left, over the motion's rms, is within the
# first of these at each sample, and within the second overall.
_AT_ANY_SAMPLE, _OVERALL = 0.15, 0.015


def unsure_stretches(
    model: Instrument, bridged: Bridged, traced: Mask, dt: float, band: tuple[float, float]
) -> dict[str, Mask]:
    """The gaps and the ends, each with the stretch beside it that it makes unsure."""
    stride, step = bridged.stride, bridged.stride * dt
    length = fft.next_fast_len(len(bridged.errors["end"][0]), real=True)
    frequencies = fft.rfftfreq(length, step)
    first = bridged.inside.start // stride
    known, inside = traced[::stride], slice(first, first + len(traced[::stride]))
    doubts = {name: np.zeros(len(known)) for name in bridged.errors}
    powers = []
    for order in range(3):
        gain = inverse_response(model, frequencies, band) * (1j * math.tau * frequencies) ** order

        def restored(pen: Array, gain: ComplexArray = gain) -> Array:
            return fft.irfft(fft.rfft(pen, length) * gain, length)[..., inside]

        power = restored(bridged.pen[::stride]) ** 2
        usual = np.mean(power) + 1e-300
        powers.append(power / usual)
        for name, errors in bridged.errors.items():
            doubts[name] = np.maximum(doubts[name], np.mean(restored(errors) ** 2, axis=0) / usual)
    # A flagged stretch has no holes where an error merely swings through zero.
    width = max(round(0.5 / band[0] / step), 1)
    doubt = ndimage.grey_closing(doubts["gap"] + doubts["end"], width, mode="nearest")
    rising = np.argsort(np.where(known, doubt, np.inf), kind="stable")[: known.sum()]
    overall = np.cumsum(doubt[rising]) <= _OVERALL**2 * np.cumsum(powers[0][rising])
    allowed = doubt[rising][overall & (doubt[rising] <= _AT_ANY_SAMPLE**2)]
    unsure = doubt > (allowed[-1] if len(allowed) else min(np.median(doubt), _OVERALL**2))
    nearest = np.minimum(np.rint(np.arange(len(traced)) / stride).astype(int), len(known) - 1)
    by_gap = (ndimage.uniform_filter1d(doubts["gap"] - doubts["end"], width) > 0)[nearest]
    by_gap &= ~traced.all()
    # However quiet an end is, the filter rings there.
    ends = np.minimum(np.arange(len(traced)), np.arange(len(traced))[::-1]) * dt < 1 / band[1]
    gap = ~traced | (unsure[nearest] & by_gap)
    return {"gap": gap, "end": (ends | unsure[nearest]) & ~gap}


@dataclass(frozen=True, eq=False)
class Gauge:
    """Tells what another reading of the same points would change in the ground's displacement."""

    model: Instrument
    dt: float
    band: tuple[float, float]
    displacement: Array
    kept: Mask

    @cached_property
    def _gain(self) -> ComplexArray:
        return inverse_response(self.model, fft.rfftfreq(self._length, self.dt), self.band)

    @property
    def _length(self) -> int:
        return fft.next_fast_len(len(self.kept) * 3 // 2, real=True)

    def change(self, of_pen: Array) -> tuple[float, float]:
        """Its rms as a share of the motion's, and the time at which it is largest."""
        if not self.kept.any():
            return 0.0, 0.0
        # A constant is no motion, but cut off at the flagged stretches it would seem one.
        spectrum = fft.rfft((of_pen - of_pen[self.kept].mean()) * self.kept, self._length)
        change = fft.irfft(spectrum * self._gain, self._length)[: len(of_pen)] * self.kept
        share = np.linalg.norm(change) / (np.linalg.norm(self.displacement[self.kept]) or 1.0)
        return float(share), float(np.argmax(np.abs(change)) * self.dt)


@dataclass(frozen=True, eq=False, kw_only=True)
class Restored:
    """Even series, whose time counts from the trace's first point.

    ``ground`` holds displacement, velocity and acceleration in the ``band``, and has values even
    where it is flagged. ``flags`` are the stretches not to be trusted: stuck, clipped, gap and end.
    ``traced`` is false where the pen was bridged, for lack of points. ``mark_times`` has one
    time for each mark that was given.
    """

    loaded: LoadedInstrument
    trace: Digitised
    options: RestoreOptions
    dt: float
    pen: Array
    traced: Mask
    band: tuple[float, float]
    ground: dict[str, Array]
    flags: dict[str, Mask]
    mark_times: Array | None = None

    @cached_property
    def time(self) -> Array:
        return np.arange(len(self.pen)) * self.dt

    @cached_property
    def lost(self) -> Mask:
        return np.any(list(self.flags.values()), axis=0)
