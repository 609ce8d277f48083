"""What a catalogue needs: the largest ground amplitude, its period and its time, and a magnitude.

The magnitude is read as a standard instrument would have drawn the motion. Tolerances on the
constants give the instruments that the model may really have been, and so a range for each.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from itertools import product
from typing import NamedTuple, Self

import numpy as np
from scipy import fft, signal

from twinstrip import units
from twinstrip.arrays import Array, ComplexArray, Mask
from twinstrip.errors import InputError, suggest
from twinstrip.files.document import flatten, get_key
from twinstrip.files.excitations.record import EARTH_RADIUS, along_the_ground
from twinstrip.files.validation import T
from twinstrip.outcomes.checks import Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome, spans_of
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.processing import band_gain, padded_length
from twinstrip.records.writing import Stamp
from twinstrip.seismographs.experiments.recording import magnitude
from twinstrip.seismographs.experiments.recording.magnitude import Swing, largest_swing
from twinstrip.seismographs.experiments.restore import waveforms
from twinstrip.seismographs.experiments.restore.deconvolution import Restored
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.poles import Factored
from twinstrip.units import column_name, show, split_name

_SPEED = "paper.speed"
_MOST_KEYS = 5


class Variant(NamedTuple):
    """Another response, on paper that ran ``pace`` times as fast as was thought."""

    nominal: Factored
    response: Factored
    pace: float

    def ratio(self, frequencies: Array) -> ComplexArray:
        """H/H′ of ground displacement, at frequencies as they were thought to be."""
        rates = math.tau * frequencies
        return self.nominal.at(rates) / self.response.at(rates * self.pace)


def _variants(restored: Restored) -> Iterator[Variant]:
    """Every combination of each constant's least, stated and greatest value."""
    loaded, shares = restored.loaded, _shares(restored)
    nominal = _scaled_response(loaded, {})
    for signs in product((-1, 0, 1), repeat=len(shares)):
        factors = {key: 1 + sign * shares[key] for key, sign in zip(shares, signs, strict=True)}
        pace = factors.pop(_SPEED, 1.0)
        yield Variant(nominal, _scaled_response(loaded, factors), pace)


def _shares(restored: Restored) -> dict[str, float]:
    """Each tolerance as a share of its constant."""
    shares: dict[str, float] = {}
    for text in restored.options.tolerance or ():
        key, _, size = (part.strip() for part in text.partition("="))
        key = key.removeprefix("model.")
        try:
            if not size:
                raise InputError("write KEY=VALUE, such as pendulum.period=5%.")
            if key in shares or len(shares) == _MOST_KEYS:
                raise InputError(f"give each key once, and at most {_MOST_KEYS} keys.")
            shares[key] = _share(restored.loaded, key, size)
            _require_effect(restored, key, shares[key])
        except InputError as error:
            raise InputError(f"--tolerance {text}: {error}") from None
    return shares


def _share(loaded: LoadedInstrument, key: str, size: str) -> float:
    values = flatten(loaded.file.model_dump())
    numbers = [name for name, value in values.items() if isinstance(value, float) and value]
    if key not in numbers:
        raise InputError(f"{loaded.name} has no such constant. {suggest(key, numbers)}")
    written = str(get_key(loaded.document.data, key))
    dimensions = [d for d in units.DIMENSIONS if units.unit_factor(units.unit_of(written), d)]
    if dimensions and not size.endswith("%"):
        share = units.parse(size, *dimensions)[0] / abs(units.parse(written, *dimensions)[0])
    else:
        try:
            share = float(size.removesuffix("%")) / (100 if "%" in size else abs(values[key]))
        except ValueError:
            raise InputError("give a percentage, or a number in the constant's own unit.") from None
    if not 0 < share < 1:
        raise InputError("it must be above zero, and smaller than the constant. Check its size.")
    return float(share)


def _require_effect(restored: Restored, key: str, share: float) -> None:
    if key == _SPEED:
        if restored.trace.x is None or restored.mark_times is not None:
            raise InputError("this trace's times do not come from the paper's speed. Leave it out.")
        return
    loaded = restored.loaded
    changed = Variant(_scaled_response(loaded, {}), _scaled_response(loaded, {key: 1 + share}), 1.0)
    if np.allclose(changed.ratio(np.geomspace(*restored.band, 9)), 1, rtol=0, atol=1e-9 * share):
        raise InputError(
            "it does not change the linear response. Leave it out, or restore again with --set."
        )


def _scaled_response(loaded: LoadedInstrument, factors: dict[str, float]) -> Factored:
    file = loaded.file
    for key, factor in factors.items():
        file = _scaled(file, key, factor)
    try:
        model = file.build()
    except InputError as error:
        raise InputError(f"no instrument can be built at a tolerance's end: {error}") from None
    return model.poles_and_zeros().times_s(2)


def _scaled(table: T, key: str, factor: float) -> T:
    name, _, rest = key.partition(".")
    inner = getattr(table, name)
    return table.model_copy(update={name: _scaled(inner, rest, factor) if rest else inner * factor})


_SAMPLES_PER_PERIOD = 16


@dataclass(frozen=True, eq=False)
class ClearMotion:
    """A series that is read only outside its flagged stretches."""

    values: Array
    dt: float
    lost: Mask
    band: tuple[float, float]

    def through(self, response: Callable[[Array], ComplexArray], pace: float = 1.0) -> Self:
        """Filtered, and then played ``pace`` times as fast."""
        length = padded_length(len(self.values), self.dt, self.band[0])
        frequencies = np.maximum(fft.rfftfreq(length, self.dt), self.band[0] / 100)
        values = fft.irfft(fft.rfft(self.values, length) * response(frequencies), length)
        band = (self.band[0] * pace, self.band[1] * pace)
        return replace(self, values=values[: len(self.values)], dt=self.dt / pace, band=band)

    @cached_property
    def _stretches(self) -> list[tuple[float, Array, float]]:
        """The start, values and step of each, sampled finely enough to show its crests."""
        factor = math.ceil(_SAMPLES_PER_PERIOD * min(self.dt * self.band[1], 0.5))
        fine = signal.resample_poly(self.values, factor, 1, window=("kaiser", 9.0))
        edges = np.flatnonzero(np.diff(~self.lost, prepend=False, append=False)).reshape(-1, 2)
        return [
            (first * self.dt, fine[first * factor : (last - 1) * factor + 1], self.dt / factor)
            for first, last in edges.tolist()
        ]

    @property
    def peak(self) -> float:
        return max((float(np.abs(values).max()) for _, values, _ in self._stretches), default=0.0)

    def swing(self, shortest: float = 0.0, longest: float = math.inf) -> Swing | None:
        """The largest that lies wholly within one clear stretch."""
        found = (
            swing._replace(time=start + swing.time)
            for start, values, dt in self._stretches
            if (swing := largest_swing(values, dt, shortest, longest))
        )
        return max(found, default=None)


# Assumed: swings within this ratio are equally large, as far as a digitised trace can tell.
_SAME_SIZE = 1.02
_RANGED = ("reading_amplitude_m", "reading_period_s", "local_magnitude", "ms_20")


def reading(restored: Restored, stamp: Stamp) -> Outcome:
    ground, pen = (
        ClearMotion(values, restored.dt, restored.lost, restored.band)
        for values in (restored.ground["displacement"], restored.pen)
    )
    variants = list(_variants(restored)) if restored.options.tolerance else []
    if (swing := ground.swing()) is None or not pen.peak:
        note = "No amplitude or magnitude is read: no whole swing lies outside flagged stretches."
        return Outcome(notes=(note,))
    whole = _is_the_largest(restored, pen, swing)
    when = show(swing.time, "s")
    if stamp.start_time:
        when += f", {waveforms.utc_text(stamp.start_time + timedelta(seconds=swing.time))}"
    note = (
        f"The largest ground amplitude, half of peak to trough, is "
        f"{'at least ' * (whole.status != 'pass')}{show(swing.amplitude, 'm', 3)}, with a period "
        f"of {show(swing.period, 's', 3)}, at {when}."
    )
    outcome = Outcome(_results(swing), (whole, _in_band(restored, swing)), notes=(note,))
    outcome += _magnitude(restored, ground, pen)
    if variants:
        outcome += _ranges(outcome.results, [_read_as(v, restored, ground, pen) for v in variants])
    return outcome


def _results(swing: Swing | None) -> dict[str, float]:
    names = ("reading_amplitude_m", "reading_period_s", "reading_time_s")
    return dict(zip(names, swing, strict=True)) if swing else {}


def _is_the_largest(restored: Restored, pen: ClearMotion, read: Swing) -> Check:
    """Whether the pen's largest swing is among those that could be read."""
    clear, anywhere = pen.swing(), replace(pen, lost=np.zeros_like(pen.lost)).swing()
    ratio = float(np.abs(restored.pen).max()) / pen.peak
    place = float(restored.time[np.argmax(np.abs(restored.pen))])
    if clear and anywhere and anywhere.amplitude / clear.amplitude > ratio:
        ratio, place = anywhere.amplitude / clear.amplitude, anywhere.time
    fact = f"The pen's largest swing is {ratio:.3g} times the largest outside flagged stretches."
    remedy = (
        f"It is at {show(place, 's')}, so the amplitude and any magnitude are only lower bounds."
    )
    check = at_most("reading_complete", ratio, _SAME_SIZE, "", fact, remedy, "warn")
    if check.status != "pass":
        return check
    if np.any(restored.flags.get("clipped", False)):
        return check.doubted(
            "But the pen hit its stops, so the amplitude and any magnitude are only lower bounds."
        )
    gaps = spans_of(restored.time, ~restored.traced)
    if len(hiding := gaps[gaps[:, 1] - gaps[:, 0] > read.period / 2]):
        return check.unjudged(
            f"The gap at {show(hiding[0, 0], 's')} is long enough to hide a larger swing. "
            "Look at the paper there."
        )
    return check


def _in_band(restored: Restored, swing: Swing) -> Check:
    kept = kept_at(swing.period, restored.band)
    fact = (
        f"The band keeps {show(kept, 'share', 3)} of a wave of {show(swing.period, 's', 3)}, the "
        "period that was read."
    )
    remedy = "The amplitude is too small: widen --band."
    return at_least("reading_band", kept, LEAST_KEPT, "share", fact, remedy, "warn")


def _read_as(
    variant: Variant, restored: Restored, ground: ClearMotion, pen: ClearMotion
) -> dict[str, float]:
    def ratio(frequencies: Array) -> ComplexArray:
        # Far outside the band there is no motion, but there may be a notch to divide by.
        return variant.ratio(np.clip(frequencies, ground.band[0] / 4, 1.5 * ground.band[1]))

    moved = ground.through(ratio, variant.pace)
    drawn = pen.through(ratio, variant.pace) if restored.options.distance else pen
    return _results(moved.swing()) | _magnitude(restored, moved, drawn).results


def _ranges(nominal: dict[str, float], others: list[dict[str, float]]) -> Outcome:
    results: dict[str, float] = {}
    ranges, missing = [], []
    for name in (name for name in _RANGED if name in nominal):
        stem, unit = split_name(name)
        values = [each[name] for each in (nominal, *others) if name in each]
        low, high = min(values), max(values)
        results |= {column_name(f"{stem}_low", unit): low, column_name(f"{stem}_high", unit): high}
        ranges.append(f"{stem} is {show(low, unit, 3)} to {show(high, unit, 3)}")
        if len(values) <= len(others):
            missing.append(f"At some tolerances {stem} cannot be read, so its range may be wider.")
    note = f"Within the tolerances, {', '.join(ranges)}."
    return Outcome(results, notes=(note, *missing))


# Assumed: a band that keeps this share of a wave costs its magnitude 0.02 at most.
LEAST_KEPT = 0.95
# Assumed: a Wood-Anderson's largest swing lies between these frequencies.
_LOCAL_BAND = (0.5, 5.0)
_DEEPEST_FOR_SURFACE_WAVES = 60e3
_AZIMUTHS = {"N": 0.0, "E": 90.0}


def kept_at(period: float, band: tuple[float, float]) -> float:
    return float(band_gain(np.array([1 / period]), *band)[0])


def _magnitude(restored: Restored, ground: ClearMotion, pen: ClearMotion) -> Outcome:
    if not (distance := restored.options.distance):
        return Outcome()
    metres = along_the_ground(distance)
    degrees = math.degrees(metres / EARTH_RADIUS)
    hypocentral = math.hypot(metres, restored.options.depth or 0.0)
    if hypocentral <= magnitude.ML_FARTHEST:
        return _local(restored, ground, pen, hypocentral)
    if magnitude.MS_NEAREST <= round(degrees, 9) <= magnitude.MS_FARTHEST:
        return _surface(restored, ground, degrees)
    return _no_magnitude(
        f"M_L holds to 1000 km from the hypocentre, and Ms_20 from 20 to 160 deg. This is "
        f"{show(degrees, 'deg', 3)} away."
    )


def _no_magnitude(reason: str) -> Outcome:
    return Outcome(notes=(f"No magnitude is given. {reason}",))


def _component(restored: Restored) -> tuple[str | None, str]:
    codes = restored.options.codes or restored.trace.codes
    return codes, (codes or "")[-1:].upper()


def _wood_anderson(frequencies: Array) -> ComplexArray:
    """The standard's, at a magnification of 1."""
    s = 1j * frequencies / 1.25
    return s**2 / (s**2 + 2 * 0.7 * s + 1)


def _local(restored: Restored, ground: ClearMotion, pen: ClearMotion, distance: float) -> Outcome:
    model, (low, high) = restored.loaded.mechanics, restored.band
    if _component(restored)[1] == "Z":
        return _no_magnitude(
            "M_L is defined on a horizontal component, and this one's code ends in Z."
        )
    if model.is_wood_anderson:
        amplitude, notes = pen.peak / model.magnification, ["M_L is read from the pen itself."]
    else:
        drawn = ground.through(_wood_anderson)
        swing = drawn.swing()
        if low > _LOCAL_BAND[0] or high < _LOCAL_BAND[1]:
            return _no_magnitude("M_L needs a --band from 0.5 Hz or below to 5 Hz or above.")
        if not swing or kept_at(swing.period, ground.band) < LEAST_KEPT:
            return _no_magnitude(
                "The band cuts into the swing that M_L is read from. Widen --band."
            )
        amplitude = drawn.peak
        notes = ["M_L is read from a Wood-Anderson that is simulated on the restored motion."]
    if restored.options.depth is None:
        notes.append("No --depth was given, so the distance was taken as the hypocentre's.")
    return magnitude.local_magnitude(amplitude, distance) + Outcome(notes=tuple(notes))


def _surface(restored: Restored, ground: ClearMotion, degrees: float) -> Outcome:
    depth = restored.options.depth
    if depth and depth > _DEEPEST_FOR_SURFACE_WAVES:
        return _no_magnitude("Ms_20 is for earthquakes no deeper than 60 km.")
    if min(kept_at(period, restored.band) for period in magnitude.MS_PERIODS) < LEAST_KEPT:
        return _no_magnitude(
            "Ms_20 needs waves of 18 to 22 s whole: a --band from 0.03 to 0.085 Hz."
        )
    drawn = ground.through(magnitude.standard_response)
    codes, letter = _component(restored)
    component = GroundMotion(
        ground.values,
        ground.dt,
        "displacement",
        name=restored.trace.name,
        codes=codes,
        azimuth=_AZIMUTHS.get(letter),
    )
    swing = drawn.swing(*magnitude.MS_PERIODS)
    gain = abs(magnitude.standard_response(np.array([1 / swing.period]))[0]) if swing else 1.0
    note = (
        "Ms_20 is from this one station, on a WWSSN long-period that is simulated on the restored "
        "motion. Whether the swing that was read is a surface wave is not checked."
    )
    if depth is None:
        note += " No --depth was given, so the earthquake was taken to be shallow."
    outcome = magnitude.from_swing(swing, float(gain), drawn.peak, component, degrees)
    if any(check.name == "ms_wave" and check.status != "pass" for check in outcome.checks):
        return _no_magnitude(
            "Ms_20 needs a clear swing of 18 to 22 s outside the flagged stretches."
        )
    return outcome + Outcome(notes=(note,))
