"""A seismograph's derived constants and design checks, and its response for other tools."""

import math
import re
from functools import lru_cache, partial

import numpy as np

from twinstrip.errors import InputError
from twinstrip.outcomes.checks import Check, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.records import writing
from twinstrip.seismographs.experiments.response import rules, strip_rules
from twinstrip.seismographs.experiments.response.bode import Bode, bode
from twinstrip.seismographs.experiments.response.rules import Band, gains_over, usable_band
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics import elastica
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, Instrument, Quantity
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


def safe_swing(model: TwinStrip, limits: SeismographLimits) -> dict[str, float]:
    """The slow swing that their strength allows, where it is known."""
    strips = model.strips
    if strips.strength is None:
        return {}
    bent = elastica.over_its_range(strips.slenderness)
    stresses, swings = np.append(0, strips.stress(bent)), np.append(0, model.bent_trace(bent))
    return {"safe_swing_m": np.interp(strips.strength / limits.safety_factor, stresses, swings)}


def strip_stress(
    model: TwinStrip, limits: SeismographLimits, angle: float, bend: float = 0.0, force: float = 0.0
) -> Outcome:
    """The stress of turning slowly by an angle, and what shear and inertia add in a run.

    ``bend`` is the peak of |θ| + 6 |s|/l, and ``force`` that of the axial force. Shear so adds
    3 E t s/l² to the E t θ/(2l) of turning.
    """
    strips = model.strips
    if strips.strength is None:
        check = Check("strip_stress", "pass", 0.0, 0.0, "", "Pa")
        return Outcome(checks=(check.unjudged("It needs strips.strength, or a material."),))
    bent, area = elastica.over_its_range(strips.slenderness), strips.width * strips.thickness
    slow_force = strips.restoring_stiffness * strips.spacing * angle
    stress = angle * np.interp(angle, bent.angle, strips.stress(bent) / bent.angle)
    stress += (
        max(bend - angle, 0.0) * 6 * strips.rigidity / (strips.length * strips.thickness * area)
    )
    stress += max(force - slow_force, 0.0) / area
    results = safe_swing(model, limits) | {"peak_strip_stress_pa": stress}
    fact = f"The strips reach {show(stress, 'Pa')}"
    if bend > 2 * angle:
        fact += ", mostly from shear."
        remedy = "Lighten the pen, damp the strips, or keep motion across the axis away from f₀."
    else:
        fact += f"; a swing of {show(results['safe_swing_m'], 'm')} is safe."
        remedy = "Add stops, or use thinner strips."
    allowed = strips.strength / limits.safety_factor
    return Outcome(results, (at_most("strip_stress", stress, allowed, "Pa", fact, remedy),))


def export(
    loaded: LoadedInstrument, format_name: str, quantity: Quantity | None, codes: str | None
) -> str:
    """SAC's convention is ground displacement. StationXML defaults to what the model measures."""
    model = loaded.mechanics
    if codes and not re.fullmatch(writing.CODES, codes):
        raise InputError(
            f"--codes {codes}: write NET.STA.LOC.CHA, such as {writing.DEFAULT_CODES}."
        )
    quantity = quantity or ("displacement" if format_name == "sacpz" else model.measures)
    zeros, poles, constant = model.poles_and_zeros().times_s(2 - DERIVATIVE[quantity])
    low, high = usable_band(model, 0.05) or (model.corners[1], 4.1 * model.corners[1])
    middle = (
        math.sqrt((low or high / 100) * min(high, 100 * low or high))
        if low or math.isfinite(high)
        else 1.0
    )
    response = writing.PolesAndZeros(
        loaded.title,
        quantity,
        model.output.name,
        np.array(zeros, dtype=complex),
        np.array(poles, dtype=complex),
        constant,
        float(f"{middle:.2g}"),
    )
    return writing.RESPONSE_FORMATS[format_name][0](response, codes)
