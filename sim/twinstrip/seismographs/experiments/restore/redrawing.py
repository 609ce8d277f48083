"""The restored motion run forward through the model, and held against the user's points."""

import numpy as np
from scipy import fft

from twinstrip.arrays import Array, Mask
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.records.processing import band_gain, padded_length
from twinstrip.seismographs.experiments.recording import nonlinear
from twinstrip.seismographs.experiments.restore.bridging import Bridged
from twinstrip.seismographs.experiments.restore.geometry import Points
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.solvers import linear
from twinstrip.solvers.peaks import peak
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal
from twinstrip.units import show

# Assumed: a redrawn trace that is further off than this no longer looks like the original.
_MISFIT = 0.25


def redraw(
    model: Instrument, bridged: Bridged, acceleration: Array, dt: float, low: float
) -> Array:
    """What the instrument draws for that motion, on the trace's own base line.

    The base line is whatever is left over at frequencies below the band.
    """
    inputs = {"ground_x": Signal.from_samples(acceleration, dt, "bandlimited", 0)}
    if isinstance(model, Seismograph) and not model.is_linear:
        response = nonlinear.driven(model, inputs, Solver(), 0.0, peak(bridged.pen) or 1.0, 0)
    else:
        response = linear.respond(model.linear_system(), inputs, Solver())
    drawn = response.outputs[model.output.name]
    length = padded_length(len(drawn), dt, low)
    below = 1 - band_gain(fft.rfftfreq(length, dt), low, np.inf)
    wander = fft.irfft(fft.rfft(bridged.pen - drawn, length) * below, length)[: len(drawn)]
    return (drawn + wander)[bridged.inside] + bridged.mean


def compare(points: Points, redrawn: Array, lost: Mask, dt: float) -> Check:
    """At the points' own times, each weighted by the time that it stands for."""
    even = np.arange(len(redrawn)) * dt
    weights = np.gradient(points.time) * (np.interp(points.time, even, lost.astype(float)) == 0)
    misses = weights * (points.pen - np.interp(points.as_found, even, redrawn)) ** 2
    mean = np.average(points.pen, weights=weights) if weights.any() else 0.0
    size = np.sum(weights * (points.pen - mean) ** 2)
    misfit, worst = np.sqrt(misses.sum() / (size or 1.0)), np.argmax(misses)
    fact = (
        f"Redrawn by the model, the motion misses the points by {show(misfit, 'share', 2)}"
        f" of their rms, and most at {show(points.time[worst], 's')} (point "
        f"{points.numbers[worst] + 1})."
    )
    remedy = "Look at restored.png there. Check the points and the model, or raise the band's top."
    check = at_most("redrawn", misfit, _MISFIT, "share", fact, remedy, "warn")
    return check if size else check.unjudged("No moving point lies outside the flagged stretches.")


def on_the_sheet(points: Points, redrawn: Array, lost: Mask, dt: float) -> tuple[Array, Array]:
    """The redrawn line's x and y among the points, broken at the seam and where it is flagged."""
    sheet, even = points.sheet, np.arange(len(redrawn)) * dt
    assert sheet
    run = np.interp(even, points.time, sheet.timed(sheet.lean.placing)[0])
    shifts = sheet.shifts[np.minimum(np.searchsorted(points.time, even), len(points.time) - 1)]
    line = sheet.lean.placing.drawn(run, redrawn) - shifts
    line[lost | (np.diff(shifts, prepend=shifts[0]) != 0)] = complex(np.nan, np.nan)
    return line.real, line.imag
