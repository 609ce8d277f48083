"""A seismograph's derived constants and design checks."""

import math
from functools import lru_cache, partial

import numpy as np

from twinstrip.outcomes.checks import at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.response import rules, strip_rules
from twinstrip.seismographs.experiments.response.band import Band, gains_over, usable_band
from twinstrip.seismographs.experiments.response.bode import Bode, bode
from twinstrip.seismographs.experiments.strip_stress import safe_swing
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.instrument import Instrument, Quantity
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show


def describe(loaded: LoadedInstrument, limits: SeismographLimits) -> Outcome:
    return _describe(loaded.mechanics, limits)


def bode_against(loaded: LoadedInstrument, limits: SeismographLimits, against: Quantity) -> Bode:
    return bode(loaded.mechanics, limits, against)


# Many records often go through one instrument, and this costs more than a short run.
@lru_cache(maxsize=16)
def _describe(model: Instrument, limits: SeismographLimits) -> Outcome:
    results = model.constants()
    if isinstance(model, TwinStrip):
        results |= {
            "strip_frequency_hz": model.strip_frequency,
            "effective_mass_kg": model.effective_mass,
            "mass_ratio": model.mass_ratio,
            "main_spring_n_per_m": model.stiffness - model.strips.restoring_stiffness,
            "strip_spring_n_per_m": model.strips.restoring_stiffness,
            "pivot_distance_m": model.pivot_distance,
            "linear_swing_m": model.arm * model.linear_angle(limits.linearity),
        } | safe_swing(model, limits)
    if isinstance(model, Seismograph) and model.friction_force:
        results["friction_width_m"] = model.friction_width
    results |= {f"mode_{i}_hz": mode.frequency for i, mode in enumerate(model.modes, 1)}
    usable = usable_band(model, limits.tolerance)
    if usable:
        edges = zip(("band_low_hz", "band_high_hz"), usable, strict=True)
        results |= {name: edge for name, edge in edges if math.isfinite(edge)}
    outcome = Outcome(
        results=results, views={"bode": partial(bode, model, limits)}, notes=_mirrors_paper(model)
    )
    return outcome + _rules(model, limits, usable) + _pen_bending(model, limits, usable)


def _rules(model: Instrument, limits: SeismographLimits, usable: Band | None) -> Outcome:
    in_band = rules.band_rules(model, limits, usable)
    if not isinstance(model, TwinStrip):
        return in_band
    return strip_rules.design_rules(model) + strip_rules.with_band_rules(
        model, limits, usable, in_band
    )


def _mirrors_paper(model: Instrument) -> tuple[str, ...]:
    if not (isinstance(model, TwinStrip) and model.pen.mirror):
        return ()
    if model.pen.curved_paper:
        return ("The paper is curved about the mirror, so the spot moves by pen.length × 2θ.",)
    return (
        "The mirror's paper is taken as flat, so the spot moves by pen.length × tan 2θ. If it is "
        'curved about the mirror, set pen.paper = "curved".',
    )


# The first mode's participation at the end of a cantilever that is shaken at its root. Turning the
# root gives 1.14 and a heavy end gives 1, so this is the most.
_WHIP = 1.566
_STIFFEN_THE_PEN = (
    "Shorten the pen or its tail, make pen.bar thicker or a tube, or narrow the band."
)


def _pen_bending(model: Instrument, limits: SeismographLimits, usable: Band | None) -> Outcome:
    """Whether a pen given as a bar is as rigid, within the band, as the equations take it to be."""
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
        check = at_least("pen_bending", mode, 0.0, "Hz", fact, _STIFFEN_THE_PEN)
        reason = f"{fact}, but there is no usable band. Give checks.band to have it judged."
        return Outcome(results, (check.unjudged(reason),))
    grid, gains = gains_over(model, band)
    squares = (grid / mode) ** 2
    if squares.max() >= 1:
        fact += f", and the band reaches {show(grid.max(), 'Hz')}."
        # What bending would add with no resonance: too little, but it shows `design` the way out.
        least = _WHIP * squares.max()
        check = at_most("pen_bending", least, limits.tolerance, "share", fact, _STIFFEN_THE_PEN)
        return Outcome(results, (check,))
    rise = _WHIP * squares / (1 - squares)
    fact += f". It adds up to {show(rise.max(), 'share')} to the trace within the band"
    if limits.band:
        # One tolerance must cover both, or a design could spend it twice.
        rigid = gains["pen", "ground_x"]
        rise = (1 + rise) * np.clip(rigid, 1, 1 + limits.tolerance) - 1
        fact += f", or {show(rise.max(), 'share')} with the rigid pen's own rise"
    check = at_most(
        "pen_bending", rise.max(), limits.tolerance, "share", f"{fact}.", _STIFFEN_THE_PEN, "warn"
    )
    return Outcome(results, (check,))
