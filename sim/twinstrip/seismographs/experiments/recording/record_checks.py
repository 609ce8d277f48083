"""Checks on the frequencies that a record holds, against those that the instrument can draw."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.records.quantities import QUANTITIES
from twinstrip.seismographs.experiments.response.rules import Band, resonances, span, usable_band
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.signals import Signal
from twinstrip.units import show

# A block holds this many cycles of a band's edge, and of the strips' frequency.
_EDGE_CYCLES, _STRIP_CYCLES = 32, 200
# Enough samples to tell an earthquake's long periods from a drift.
_SHORTEST_BLOCK = 8192
# The window spreads a slow drift over this many of the lowest frequencies.
_DRIFT_BINS = 3
# Assumed: down to this share of the band's low edge, motion is the ground's and no drift.
_TRUSTED_BELOW = 0.5


@dataclass(frozen=True, eq=False)
class _Spectrum:
    frequencies: Array
    energy: Array

    @property
    def total(self) -> float:
        return float(self.energy.sum())

    def within(self, band: Band) -> float:
        place = self.frequencies.searchsorted
        return float(self.energy[place(band[0]) : place(band[1], "right")].sum())

    def share_outside(self, band: Band | None, lowest: float = 0.0) -> float:
        total = self.within((lowest, math.inf))
        if not total:
            return 0.0
        return round(1 - self.within(band) / total, 6) if band else 1.0


# The spectrum of a signal as a quantity, which need not be the one that was recorded.
_Spectra = Callable[[Signal, str], _Spectrum]


def assess(
    model: Instrument, limits: SeismographLimits, signals: Mapping[str, Signal]
) -> tuple[Check, ...]:
    band = usable_band(model, limits.tolerance)
    seconds = max((_EDGE_CYCLES / edge for edge in band or () if edge), default=0.0)
    if isinstance(model, TwinStrip):
        seconds = max(seconds, _STRIP_CYCLES / model.strip_frequency)
    spectra = _spectra(seconds)
    in_band = _record_in_band(model, limits, band, signals["ground_x"], spectra)
    if not isinstance(model, TwinStrip):
        return (in_band,)
    return _record_energy(model, limits, signals, spectra), in_band


def _record_in_band(
    model: Instrument,
    limits: SeismographLimits,
    band: Band | None,
    signal: Signal,
    spectra: _Spectra,
) -> Check:
    """The share of the measured quantity's energy that lies outside the usable band.

    ``checks.band`` has no say: asking for a band does not make the instrument flat there.
    """
    quantity, recorded = model.measures, QUANTITIES[signal.derivative]
    flat = f"flat within {show(limits.tolerance, 'share')}"

    def judge(share: float) -> Check:
        where = span(band) if band else "nowhere"
        fact = (
            f"The response is {flat} {where}, and {show(share, 'share', 3)} of the energy of the "
            f"ground's {quantity} lies outside that."
        )
        remedy = (
            f"The trace is no true picture of the {quantity}. Use an instrument that is flat "
            "there or, if this response is the one you want, give the model flat = false."
        )
        return at_most("record_in_band", share, limits.outside_band, "share", fact, remedy, "warn")

    if not model.meant_to_be_flat:
        return judge(0).unjudged(
            "This instrument is used for the shape of its response, as a Wood-Anderson is, so the "
            "record need not lie where it is flat."
        )
    spectrum = spectra(signal, quantity)
    check = judge(spectrum.share_outside(band))
    if not spectrum.total:
        return check.unjudged("The record holds no motion along the measured axis.")
    nyquist = 0.5 / signal.dt
    if band and band[0] == 0 and band[1] >= nyquist:
        return check.unjudged(
            f"The record holds nothing above {show(nyquist, 'Hz')}, so it cannot show whether "
            f"the ground moved above the usable band, which ends at {show(band[1], 'Hz')}."
        )
    integrated = QUANTITIES.index(quantity) > signal.derivative
    if (
        check.status != "pass"
        and integrated
        and band
        and spectrum.share_outside(band, _TRUSTED_BELOW * band[0]) <= limits.outside_band
        and spectrum.energy[:_DRIFT_BINS].sum() > spectrum.total / 2
        and spectra(signal, recorded).share_outside(band) <= limits.outside_band
    ):
        return check.unjudged(
            f"The record's {recorded} lies mostly where the response is {flat}, but integrated "
            f"to {quantity} it is mostly a slow drift, which may not be the ground's. High-pass "
            "the record to have it judged."
        )
    return check


def _record_energy(
    model: TwinStrip, limits: SeismographLimits, signals: Mapping[str, Signal], spectra: _Spectra
) -> Check:
    """The share of the ground acceleration's energy that lies near the strips' frequency."""
    f0, margin = model.strip_frequency, limits.resonance_margin
    # An unbalanced pen rings above f₀.
    coupled = f0 / math.sqrt(model.mass_ratio)
    ringing = min((mode.frequency for mode in model.modes), key=lambda f: abs(f - coupled))
    near = min(f0, ringing) * (1 - margin), max(f0, ringing) * (1 + margin)
    nyquist = 0.5 / signals["ground_x"].dt
    found = [spectra(signal, "acceleration") for signal in signals.values() if near[0] < nyquist]
    total = sum(spectrum.total for spectrum in found)
    share = round(sum(spectrum.within(near) for spectrum in found) / total, 9) if total else 0.0
    fact = (
        f"{show(share, 'share', 2)} of the record's energy lies {span(near)}, around the strips' "
        f"f₀ of {show(f0, 'Hz')}."
    )
    remedy = "The strips will ring: raise f₀, or damp them."
    check = at_most("record_energy", share, limits.resonant_energy, "share", fact, remedy, "warn")
    if ringing not in resonances(model):
        return check.unjudged("The strips are too well damped to ring.")
    if check.status == "pass" and near[1] > nyquist:
        return check.unjudged(
            f"The record holds nothing above {show(nyquist, 'Hz')}, so it cannot show whether "
            f"the ground rang the strips at {show(f0, 'Hz')}."
        )
    return check if total else check.unjudged("The record holds no motion.")


def _spectra(seconds: float) -> _Spectra:
    """Spectra from blocks of about this duration. Quantities share a transform where they can."""

    def length(signal: Signal) -> int:
        samples = min(max(_SHORTEST_BLOCK, seconds / signal.dt), 4 * signal.count + 4)
        return 2 ** math.ceil(math.log2(samples))

    @cache
    def differenced(signal: Signal, times: int) -> Array:
        return _block_energy(np.diff(signal.samples, times), length(signal))

    def spectrum(signal: Signal, quantity: str) -> _Spectrum:
        derivatives = signal.derivative - QUANTITIES.index(quantity)
        if signal.count <= _SHORTEST_BLOCK:
            return _of_short(
                signal.samples.astype(float).tobytes(), signal.dt, length(signal), derivatives
            )
        return _derived(differenced(signal, max(derivatives, 0)), signal.dt, derivatives)

    return spectrum


@lru_cache(maxsize=8)
def _of_short(samples: bytes, dt: float, length: int, derivatives: int) -> _Spectrum:
    """Kept by the samples themselves, since every case of a sweep has the same record."""
    differences = np.diff(np.frombuffer(samples), max(derivatives, 0))
    return _derived(_block_energy(differences, length), dt, derivatives)


def _derived(energy: Array, dt: float, derivatives: int) -> _Spectrum:
    """Of a derivative, from the energy of as many differences, or of an integral.

    Differences keep a drift from leaking into every frequency. Their own gain is undone.
    """
    frequencies = fft.rfftfreq(2 * len(energy) - 2, dt)
    if derivatives > 0:
        energy = energy / (dt * np.sinc(frequencies * dt)) ** (2 * derivatives)
    elif derivatives < 0:
        energy = energy * (math.tau * np.maximum(frequencies, frequencies[1] / 2)) ** (
            2 * derivatives
        )
    return _Spectrum(frequencies, energy)


def _block_energy(samples: Array, length: int) -> Array:
    """Energy by frequency about the mean, summed over blocks that overlap by half.

    Short blocks in single precision are faster than one long transform, and ample for a share.
    """
    hop, energy = length // 2, np.zeros(length // 2 + 1)
    if not len(samples):
        return energy
    mean, window = samples.mean(), _window(length)
    at_once = hop * max(2**16 // length, 1)
    for start in range(-hop, len(samples), at_once):
        part = samples[max(start, 0) : start + at_once + hop]
        count = -(-min(at_once, len(samples) - start) // hop)
        padded, lead = np.zeros((count + 1) * hop, dtype=np.float32), max(-start, 0)
        np.subtract(part, mean, out=padded[lead : lead + len(part)], casting="same_kind")
        parts = fft.rfft(sliding_window_view(padded, length)[::hop] * window).view(np.float32)
        squares = np.einsum("ij,ij->j", parts, parts)
        energy += squares[::2] + squares[1::2]
    energy[[0, -1]] /= 2
    return energy / length


@lru_cache(maxsize=4)
def _window(length: int) -> NDArray[np.float32]:
    """The Vorbis window. Overlapped by half, its squares sum to one: all samples count alike."""
    rise = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2
    return np.sin(np.pi / 2 * rise).astype(np.float32)
