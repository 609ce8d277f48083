"""What a response means for one record: the quantity to which it is flat, and where."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.records import complaints
from twinstrip.records.channel import Channel
from twinstrip.records.findings import Finding
from twinstrip.records.options import option
from twinstrip.records.quantities import QUANTITIES
from twinstrip.records.response.inventory import find_response, response_in_inventory
from twinstrip.records.response.stated import Response, Wanted, conversion
from twinstrip.records.source import Source

# A response is flat where its slope on logarithmic axes is under this.
_FLAT_SLOPE = 0.3
_PER_DECADE, _DECADES = 40, 6
_DEAF = 1 / 100
# Sound stages can differ from the overall sensitivity by tens of percent, but not by this factor.
_GROSS_MISMATCH = 5
# Assumed: past this share, the difference draws a warning.
MOST_MISMATCH = 0.1


@dataclass(frozen=True, eq=False)
class Sensor:
    """Counts for each SI unit of the quantity to which it is flat: overall, and by frequency.

    The gain is within 5% of level across ``flat``. It is 3 dB down at ``corner``, below that band,
    and 40 dB down at ``cutoff``, above it. All are in Hz, and None where the record has no such.
    ``flat_gain`` is the metadata's overall sensitivity, carried to that band, and ``stages_ratio``
    is what their stages give over that. ``by_stages`` says which of the two sets the gain. A
    ``shapeless`` seismometer has stages, but none that says how its gain varies.
    """

    quantity: str
    sensitivity: float
    response: Callable[[Array], ComplexArray] | None = None
    flat: tuple[float, float] | None = None
    corner: float | None = None
    cutoff: float | None = None
    azimuth: float | None = None
    notes: tuple[str, ...] = ()
    flat_gain: float | None = None
    stages_ratio: float | None = None
    by_stages: bool = True
    shapeless: bool = False

    def disagreement(self) -> Finding | None:
        if not self.stages_ratio or abs(self.stages_ratio - 1) <= MOST_MISMATCH:
            return None
        used, other = ("stages", "sensitivity") if self.by_stages else ("sensitivity", "stages")
        fact = (
            f"its stages give {self.stages_ratio:.3g} times its overall sensitivity, and the "
            f"gain of the {used} was used"
        )
        remedy = f"One of them is wrong. To use the other, give {option('gain', other)}."
        return Finding(
            value=abs(self.stages_ratio - 1), limit=MOST_MISMATCH, fact=fact, remedy=remedy
        )


def sensor_of(channel: Channel, source: Source, gain: str | None, inventory: Any = None) -> Sensor:
    """From a file of metadata, or else from the ObsPy Inventory that ``source`` stands for."""
    wanted = _wanted(source, channel)
    if inventory is None:
        return _sensor(find_response(source, wanted), channel, gain)
    return _sensor(response_in_inventory(source, inventory, wanted), channel, gain)


def _wanted(source: Source, channel: Channel) -> Wanted:
    if channel.corrected:
        raise source.error(
            f"the response would be removed twice, since {channel.corrected}. Leave out the "
            f"inventory, and confirm the unit by {option('unit', 'U')}."
        )
    if channel.start_time is None:
        return Wanted(channel.codes)
    length = (len(channel.values) - 1) * (channel.dt or 0)
    if channel.times is not None:
        length = float(channel.times[-1] - channel.times[0])
    start = channel.start_time.timestamp()
    return Wanted(channel.codes, (start, start + length))


def _sensor(stated: Response, channel: Channel, chosen: str | None) -> Sensor:
    """``chosen`` is the gain to go by: "stages" or "sensitivity"."""
    notes, evaluate = stated.evaluation_notes + stated.notes, stated.evaluate
    azimuth = stated.azimuth if stated.dip is not None and abs(stated.dip) < 1 else None
    if stated.dip is not None and stated.dip > 45:
        notes += (f"the sensor points down (dip {stated.dip:g}°), so positive values are downward",)
    if evaluate is None:
        return Sensor(stated.quantity, stated.sensitivity or 1.0, azimuth=azimuth, notes=notes)
    nyquist = 0.5 / (channel.dt if channel.dt and 1e-9 <= channel.dt <= 1e6 else 0.01)
    frequencies = 0.9 * nyquist * np.logspace(-_DECADES, 0, _DECADES * _PER_DECADE + 1)
    reference = stated.frequency or nyquist / 7
    # A table of gains draws a warning outside its range. Removal reports that for its own band.
    with complaints.collected():
        values, at_reference = evaluate(frequencies), abs(evaluate(np.array([reference]))[0])
    gains = {q: np.abs(values * conversion(frequencies, stated.quantity, q)) for q in QUANTITIES}
    # In a pole-zero file, a SENSITIVITY in metres may only repeat the input unit.
    if stated.flat_to and stated.flat_to != stated.quantity:
        gains = {stated.flat_to: gains[stated.flat_to]}
    quantity, middle = _flat_to(gains, frequencies, reference, stated.quantity)
    gain = gains[quantity]
    level = float(gain[middle])
    sensitivity, flat_gain = level, None
    if stated.sensitivity:
        share = level / at_reference if stated.frequency and at_reference else 1.0
        # A gain stated past the Nyquist frequency is the sensor's own, without the digital filters.
        if reference > nyquist and quantity == stated.quantity:
            share = 1.0
        sensitivity = flat_gain = stated.sensitivity * share
        if quantity == stated.quantity and 0.5 < share**2 < 2:
            sensitivity = stated.sensitivity
        if quantity != stated.quantity:
            notes += (f"its metadata are for {stated.quantity}; the sensor is flat to {quantity}",)
    ratio, by_stages, scale = level / abs(flat_gain) if flat_gain else None, True, 1.0
    if ratio:
        sound = 1 / _GROSS_MISMATCH < ratio < _GROSS_MISMATCH
        by_stages = chosen == "stages" if chosen else sound
        if not by_stages:
            scale = 1 / ratio
        elif chosen:
            sensitivity *= ratio
    elif chosen == "sensitivity":
        notes += ("its metadata state no overall sensitivity, so their own gain was used",)
    flat = frequencies[_run_around(np.abs(gain / level - 1) < 0.05, middle)]
    below = frequencies[:middle][gain[:middle] < level / np.sqrt(2)]
    above = frequencies[middle:][gain[middle:] < level * _DEAF]
    return Sensor(
        quantity,
        sensitivity,
        lambda f: evaluate(f) * (scale * conversion(f, stated.quantity, quantity)),
        (float(flat[0]), float(flat[-1])) if len(flat) else None,
        float(below[-1]) if len(below) else None,
        float(above[0]) if len(above) else None,
        azimuth,
        notes,
        flat_gain=flat_gain,
        stages_ratio=ratio,
        by_stages=by_stages,
        shapeless=stated.only_gains and quantity == "velocity",
    )


def _flat_to(
    gains: dict[str, Array], frequencies: Array, reference: float, stated: str
) -> tuple[str, int]:
    """The quantity, and an index in its flat band.

    A flat octave that holds the reference frequency settles it. Otherwise the widest band does.
    """
    near = int(np.argmin(np.abs(np.log(frequencies / abs(reference)))))
    bands = []
    for quantity, gain in gains.items():
        slope = np.gradient(np.log(np.maximum(gain, 1e-300)), np.log(frequencies))
        flat = (np.abs(slope) < _FLAT_SLOPE) & (gain > 0)
        for start in np.flatnonzero(flat & ~np.r_[False, flat[:-1]]):
            band = _run_around(flat, int(start))
            width = band.stop - band.start
            holds = band.start <= near < band.stop and width > _PER_DECADE * np.log10(2)
            middle = near if holds else band.start + width // 2
            bands.append(((holds, width, quantity == stated), quantity, middle))
    if bands:
        return max(bands)[1:]
    quantity = stated if stated in gains else next(iter(gains))
    return quantity, near


def _run_around(mask: Any, index: int) -> slice:
    """The unbroken run of true values that holds an index."""
    breaks = np.flatnonzero(~mask)
    return slice(
        int(breaks[breaks <= index].max(initial=-1)) + 1,
        int(breaks[breaks >= index].min(initial=len(mask))),
    )
