"""A seismograph's derived constants and design checks."""

import math
from functools import lru_cache, partial

from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.pen_bending import pen_bending
from twinstrip.seismographs.experiments.response import rules, strip_rules
from twinstrip.seismographs.experiments.response.band import Band, usable_band
from twinstrip.seismographs.experiments.response.bode import Bode, bode
from twinstrip.seismographs.experiments.strip_stress import safe_swing
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.instrument import Instrument, Quantity
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip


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
    return outcome + _rules(model, limits, usable) + pen_bending(model, limits, usable)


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
