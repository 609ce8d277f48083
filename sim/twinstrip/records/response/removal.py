"""Divide a sensor's response out of its counts, and check the result.

The record is carried on past its ends and faded out there, so that no taper need lie on it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import fft, signal
from scipy.interpolate import CubicSpline

from twinstrip.arrays import Array, ComplexArray
from twinstrip.records import complaints
from twinstrip.records.findings import Finding, Findings, of_loss
from twinstrip.records.options import ReadOptions
from twinstrip.records.processing import kept_by_window
from twinstrip.records.response.sensor import MOST_MISMATCH, Sensor
from twinstrip.records.source import Source

_WATER_LEVEL_DB = 60
# A taper of so many cycles of the filter's lowest corner turns a drift into nothing that it passes.
_TAPER_CYCLES, _LONGEST_TAPER = 3, 2**18
# The default filter opens between these shares of the sensor's corner frequency.
_BELOW_CORNER = (0.2, 0.4)
_INTERPOLATION_ERROR = 1e-6
_MOST_NODES = 2**15
_BLOCK = 2**16
# How far the result may exceed the plain sensitivity's in its peak.
_MOST_GROWTH = 3.0
# Assumed: an event is so many times the median amplitude, which noise and drift never are. Just
# below its sensor's corner, an event may rightly grow this much.
_STANDS_OUT, _MOST_GROWTH_OF_AN_EVENT = 6.0, 10.0
# Assumed: steady motion that is cut off is no mere noise with this share of the counts' energy.
_MUCH, _NEARLY_ALL = 0.25, 0.95

_ORDER, _FITTED = 24, 2048


def remove(
    source: Source, counts: Array, dt: float, sensor: Sensor, options: ReadOptions, notes: list[str]
) -> tuple[Array, Findings]:
    """Ground motion in SI, from the whole record. It is judged within the window that is kept."""
    offset, count = counts.mean(), len(counts)
    notes += [f"its offset of {offset:.6g} counts was removed", *sensor.notes]
    if sensor.response is None:
        unused = ", and no pre-filter" if options.pre_filter else ""
        notes.append(f"its metadata have no stages, so only their sensitivity was applied{unused}")
        return (counts - offset) / sensor.sensitivity, {"response_removal": _SHAPE_UNKNOWN}
    corners = options.pre_filter or default_corners(sensor, count, dt)
    margin = max(1, int(min(_TAPER_CYCLES / (corners[0] * dt), count / 4, _LONGEST_TAPER)))
    # Leave room for the filter's ringing, which lasts the longer the steeper its edges are.
    edge = min(corners[1] - corners[0], corners[3] - corners[2]) * dt
    room = max(int(count / max(1, edge * count / 50)), 2 * margin)
    length = fft.next_fast_len(count + room, real=True)
    step = 1 / (length * dt)
    first, last = int(corners[0] / step) + 1, min(int(corners[3] / step), length // 2)
    if last <= first:
        raise source.error(
            f"a pre-filter from {corners[0]:g} to {corners[3]:g} Hz leaves nothing of a record "
            f"that holds {1 / (count * dt):.3g} to {0.5 / dt:g} Hz. Give other corners by "
            "--pre-filter (the key 'pre_filter')."
        )
    kept = kept_by_window(source, count, dt, options)
    plain = max(counts[kept].max() - offset, offset - counts[kept].min()) / abs(sensor.sensitivity)
    spectrum = fft.rfft(with_margins(counts, offset, margin, length))
    with complaints.collected() as said:
        cuts = _cut_off(spectrum, step, sensor, corners, (kept.start / length, kept.stop / length))
        spectrum[:first] = spectrum[last + 1 :] = 0
        ratio = _divide(spectrum, range(first, last + 1), step, sensor, corners)
    values = fft.irfft(spectrum, length, overwrite_x=True)[:count]
    notes.append(
        f"the sensor's response was removed to give {sensor.quantity}, with a taper of "
        f"{margin * dt:.3g} s beyond each end, a {_WATER_LEVEL_DB} dB water level, and a "
        f"pre-filter with corners at {', '.join(f'{corner:.3g}' for corner in corners)} Hz"
    )
    peak = float(max(values[kept].max(), -values[kept].min()))
    # The median size of noise is 0.6 of its envelope's.
    event = peak > _STANDS_OUT * _typical(values[kept]) / 0.6
    # Beside an event, steady motion is only the background. At the ends, it leaks like a faint one.
    inner = values[max(kept.start, margin) : min(kept.stop, count - margin)]
    sure = event and (peak > plain / 2 or peak in (inner.max(initial=0), -inner.min(initial=0)))
    steady = np.inf if sure else _NEARLY_ALL if options.pre_filter else _MUCH
    findings = _loss(cuts, peak, length, corners, steady)
    check = _cross_check(sensor, ratio, peak / (plain or 1.0), event)
    # A pole-zero file states no sensitivity apart from its response, so only growth can show.
    if sensor.flat_gain or check["value"] > check["limit"]:
        findings["response_removal"] = check
    notes += complaints.as_notes(said, "its metadata")
    return values, findings


def default_corners(sensor: Sensor, count: int, dt: float) -> tuple[float, ...]:
    """Far outside its band a sensor records only drift and noise, which removal would amplify."""
    nyquist = 0.5 / dt
    top = min(0.9 * nyquist, sensor.cutoff or nyquist)
    lowest = max(1 / (count * dt), _BELOW_CORNER[0] * (sensor.corner or 0))
    lowest = min(lowest, top / 9 if sensor.corner is None else top / 4)
    return lowest, lowest * _BELOW_CORNER[1] / _BELOW_CORNER[0], top * 8 / 9, top


def _passed(frequencies: Array, corners: tuple[float, ...]) -> Array:
    share: Array = np.sin(np.pi / 2 * np.interp(frequencies, corners, (0, 1, 1, 0))) ** 2
    return share


@dataclass(frozen=True)
class _Cut:
    """What the pre-filter takes out on one side.

    ``event`` is the amplitude of what stands out in it, times the transform's length. ``energy``
    is its share of that of the counts.
    """

    event: float
    energy: float


def _cut_off(
    spectrum: ComplexArray,
    step: float,
    sensor: Sensor,
    corners: tuple[float, ...],
    kept: tuple[float, float],
) -> tuple[_Cut, _Cut]:
    """Below and above. ``kept`` is the stretch that matters, in shares of the transform's length.

    A band's envelope needs only a transform as long as the band is wide.
    """
    assert sensor.response is not None
    total = np.vdot(spectrum, spectrum).real or 1.0
    floor = abs(sensor.sensitivity) * 10 ** (-_WATER_LEVEL_DB / 20)
    top = (len(spectrum) - 1) * step

    def cut(low: float, high: float, nodes: Array, weights: Array | float) -> _Cut:
        assert sensor.response is not None
        start, stop = int(low / step) + 1, min(int(high / step) + 1, len(spectrum))
        if stop - start < 4:
            return _Cut(0.0, 0.0)
        frequencies, part = np.arange(start, stop) * step, spectrum[start:stop]
        lost = (1 - _passed(nodes, corners)) * weights
        # Outside the filter, the gain at its edge stands in for one that is soon too weak to use.
        gain = np.maximum(abs(sensor.response(np.clip(nodes, corners[0], corners[2]))), floor)
        part = part * np.interp(frequencies, nodes, lost)
        energy = np.vdot(part, part).real
        part *= np.interp(frequencies, nodes, 1 / gain)
        size = fft.next_fast_len(max(len(part), 256))
        wave = fft.ifft(part.astype(np.complex64), size, norm="forward", overwrite_x=True)
        envelope = 2 * np.abs(wave[int(kept[0] * size) : int(kept[1] * size) + 1])
        peak = float(envelope.max())
        return _Cut(peak * (peak > _STANDS_OUT * _typical(envelope)), float(energy / total))

    # Far below the filter there is only drift, which would hide the rest.
    below = np.linspace(0, corners[1], 65)
    above = np.append(np.linspace(corners[2], corners[3], 33), max(top, corners[3]) + step)
    low = cut(0, corners[1], below, np.minimum(1, below / corners[0]) ** 2)
    # A record holds too few cycles of its longest periods to tell them from drift.
    few_cycles = corners[0] / step * (kept[1] - kept[0]) < 4
    return _Cut(low.event, 0.0 if few_cycles else low.energy), cut(corners[2], top, above, 1.0)


def _typical(amplitudes: Array) -> float:
    return float(np.median(np.abs(amplitudes[:: len(amplitudes) // 5000 | 1])))


def _loss(
    cuts: tuple[_Cut, _Cut], peak: float, length: int, corners: tuple[float, ...], most: float
) -> Findings:
    shares = [
        max(
            cut.event / length / (max(peak, cut.event / length) or 1.0),
            min(cut.energy, 1.0) ** 0.5 * (cut.energy > most),
        )
        for cut in cuts
    ]
    where = f"below {corners[1]:.3g}" if shares[0] >= shares[1] else f"above {corners[2]:.3g}"
    remedy = (
        "Results that depend on those frequencies are too low. If the sensor records them, widen "
        "--pre-filter (the key 'pre_filter')."
    )
    return of_loss(max(shares), f"{where} Hz, the pre-filter", remedy)


def _divide(
    spectrum: ComplexArray, bins: range, step: float, sensor: Sensor, corners: tuple[float, ...]
) -> float:
    """In place. Gives the result's RMS in the flat band over that by the sensitivity alone."""
    assert sensor.response is not None
    floor = abs(sensor.sensitivity) * 10 ** (-_WATER_LEVEL_DB / 20)
    response = sensor.response
    if len(bins) > _MOST_NODES:
        response = interpolated(response, bins[0] * step, bins[-1] * step, floor)
    full = plain = 0.0
    for start in bins[::_BLOCK]:
        part = spectrum[start : min(start + _BLOCK, bins.stop)]
        frequencies = np.arange(start, start + len(part)) * step
        gain = response(frequencies)
        if (weak := gain.real**2 + gain.imag**2 < floor**2).any():
            gain[weak] = floor * np.exp(1j * np.angle(gain[weak]))
        if frequencies[0] < corners[1] or frequencies[-1] > corners[2]:
            part *= _passed(frequencies, corners)
        flat = part[slice(*np.searchsorted(frequencies, sensor.flat or (0, 0)))]
        plain += np.vdot(flat, flat).real
        part /= gain
        full += np.vdot(flat, flat).real
    return (
        float(np.sqrt(full / plain) * abs(sensor.flat_gain)) if plain and sensor.flat_gain else 1.0
    )


def interpolated(
    response: Callable[[Array], ComplexArray], low: float, high: float, floor: float
) -> Callable[[Array], ComplexArray]:
    """A spline, refined until it meets the response midway between all its nodes.

    A response too rough for that is given back as it is.
    """
    nodes = np.union1d(np.geomspace(low, high, 400)[1:-1], np.linspace(low, high, 401))
    values = response(nodes)
    for _ in range(20):
        spline = CubicSpline(nodes, values)
        between = (nodes[1:] + nodes[:-1]) / 2
        exact = response(between)
        off = np.abs(spline(between) - exact) > _INTERPOLATION_ERROR * np.maximum(abs(exact), floor)
        if not off.any():
            return partial(_along, spline)
        if len(nodes) > _MOST_NODES:
            break
        nodes, order = np.unique(np.r_[nodes, between[off]], return_index=True)
        values = np.r_[values, exact[off]][order]
    return response


def _along(spline: CubicSpline, frequencies: Array) -> ComplexArray:
    """At rising frequencies. Many fall on each piece, which is far quicker taken as a whole."""
    values = np.empty(len(frequencies), complex)
    edges = np.r_[0, np.searchsorted(frequencies, spline.x[1:-1]), len(frequencies)]
    for piece in np.flatnonzero(np.diff(edges)):
        span = slice(edges[piece], edges[piece + 1])
        part, along = values[span], (frequencies[span] - spline.x[piece]).astype(complex)
        part[:] = spline.c[0, piece]
        for coefficient in spline.c[1:, piece]:
            part *= along
            part += coefficient
    return values


_SHAPE_UNKNOWN = Finding(
    value=1,
    limit=0,
    fact="its metadata give a gain at one frequency, and no poles or zeros",
    remedy=(
        "The result holds only where the sensor is flat, which they do not say: below a geophone's "
        "corner it is far too low. Fetch the metadata again with level=response."
    ),
)


def _cross_check(sensor: Sensor, ratio: float, growth: float, event: bool) -> Finding:
    """The result against that by the sensitivity alone."""
    if disagreement := sensor.disagreement():
        return disagreement
    if sensor.shapeless:
        return _SHAPE_UNKNOWN
    plain = "times what the overall sensitivity alone gives"
    most = _MOST_GROWTH_OF_AN_EVENT if event else _MOST_GROWTH
    if growth > most and abs(ratio - 1) <= MOST_MISMATCH:
        remedy = (
            "Most of it lies outside the sensor's flat band, and may be drift or noise. A narrower "
            "--pre-filter (the key 'pre_filter') leaves that out."
        )
        fact = f"its peak is {growth:.3g} {plain}"
        return Finding(value=growth, limit=most, fact=fact, remedy=remedy)
    fact = f"where the sensor is flat, the result is {ratio:.3g} {plain}"
    remedy = "Its metadata disagree with themselves. Mend them, or fetch them again."
    return Finding(value=abs(ratio - 1), limit=MOST_MISMATCH, fact=fact, remedy=remedy)


def with_margins(counts: Array, offset: float, margin: int, length: int) -> Array:
    """One period of a transform: the record, its fading sequel, zeros, and its rising prelude."""
    padded, count = np.zeros(length), len(counts)
    values = np.subtract(counts, offset, out=padded[:count])
    fade = np.cos(np.pi / 2 * np.arange(1, margin + 1) / (margin + 1)) ** 2
    fitted = min(_FITTED, max(count // 8, 2))
    padded[count : count + margin] = _predicted(values[-fitted:], margin) * fade
    padded[length - margin :] = (_predicted(values[:fitted][::-1], margin) * fade)[::-1]
    return padded


def _predicted(past: Array, count: int) -> Array:
    """By linear prediction, which keeps a wave's phase. Burg's coefficients are always stable."""
    level = np.average(past, weights=np.hanning(len(past) + 2)[1:-1])
    past = past - level
    forward, backward, polynomial = past[1:], past[:-1], np.ones(1)
    for _ in range(min(_ORDER, len(past) // 4)):
        power = forward @ forward + backward @ backward
        if power <= 1e-10 * (past @ past):
            break
        reflection = -2 * (forward @ backward) / power
        polynomial = np.r_[polynomial, 0] + reflection * np.r_[0, polynomial[::-1]]
        forward, backward = (
            (forward + reflection * backward)[1:],
            (backward + reflection * forward)[:-1],
        )
    sequel = np.full(count, level)
    if len(polynomial) > 1:
        # Further on it has died away, into numbers so small that they are slow.
        steps = min(count, 4 * _FITTED)
        state = signal.lfiltic([1.0], polynomial, past[::-1])
        sequel[:steps] += signal.lfilter([1.0], polynomial, np.zeros(steps), zi=state)[0] * (
            np.minimum(1, np.arange(4 * _FITTED, 4 * _FITTED - steps, -1) / _FITTED)
        )
    return sequel
