"""Whether a pen given as a bar is as rigid, within the band, as the equations take it to be."""

import numpy as np

from twinstrip.outcomes.checks import at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.response.band import Band, gains_over
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show

# The first mode's participation at the end of a cantilever that is shaken at its root. Turning the
# root gives 1.14 and a heavy end gives 1, so this is the most.
_WHIP = 1.566
_REMEDY = "Shorten the pen or its tail, make pen.bar thicker or a tube, or narrow the band."


def pen_bending(model: Instrument, limits: SeismographLimits, usable: Band | None) -> Outcome:
    if not isinstance(model, TwinStrip) or model.pen.bending_frequency is None:
        return Outcome()
    pen, mode = model.pen, model.pen.bending_frequency
    results = {
        "pen_mass_kg": pen.mass,
        "pen_inertia_kg_m2": pen.inertia,
        "pen_offset_m": pen.offset,
        "pen_bending_hz": mode,
    }
    fact = f"The pen's first bending mode is at {show(mode, 'Hz')}"
    band = limits.band or usable
    if band is None:
        check = at_least("pen_bending", mode, 0.0, "Hz", fact, _REMEDY)
        reason = f"{fact}, but there is no usable band. Give checks.band to have it judged."
        return Outcome(results, (check.unjudged(reason),))
    grid, gains = gains_over(model, band)
    squares = (grid / mode) ** 2
    if squares.max() >= 1:
        fact += f", and the band reaches {show(grid.max(), 'Hz')}."
        # What bending would add with no resonance: too little, but it shows `design` the way out.
        least = _WHIP * squares.max()
        check = at_most("pen_bending", least, limits.tolerance, "share", fact, _REMEDY)
        return Outcome(results, (check,))
    rise = _WHIP * squares / (1 - squares)
    fact += f". It adds up to {show(rise.max(), 'share')} to the trace within the band"
    if limits.band:
        # One tolerance must cover both, or a design could spend it twice.
        rigid = gains["pen", "ground_x"]
        rise = (1 + rise) * np.clip(rigid, 1, 1 + limits.tolerance) - 1
        fact += f", or {show(rise.max(), 'share')} with the rigid pen's own rise"
    check = at_most(
        "pen_bending", rise.max(), limits.tolerance, "share", f"{fact}.", _REMEDY, "warn"
    )
    return Outcome(results, (check,))
