"""Whether the whole trace could be restored: its lost stretches, its length and its size."""

import math

from twinstrip.arrays import Array, Mask
from twinstrip.outcomes.checks import Check, at_least, at_most
from twinstrip.outcomes.outcome import spans_of
from twinstrip.seismographs.experiments.restore.restored import Restored
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.peaks import peak
from twinstrip.units import show


def assess(restored: Restored) -> list[Check]:
    model, flags = restored.loaded.mechanics, restored.flags
    return [
        *_lost_stretches(model, restored.band, flags["stuck"], flags["clipped"]),
        _gaps(restored),
        _trace_length(restored),
        *_linearity(model, restored.pen),
    ]


def _gaps(restored: Restored) -> Check:
    spans, share = spans_of(restored.time, ~restored.traced), restored.flags["gap"].mean()
    fact = "The trace has no gap."
    if len(spans):
        listed = ", ".join(f"{start:.6g} to {end:.6g} s" for start, end in spans[:4])
        more = f", and {len(spans) - 4} more" if len(spans) > 4 else ""
        fact = f"The trace has a gap, a jump or a time mark at {listed}{more}."
    remedy = f"With what lies near, {show(share, 'share', 2)} of it is left empty."
    return at_most("gaps", share, 0, "share", fact, remedy, "warn")


def _lost_stretches(
    model: Instrument, band: tuple[float, float], stuck: Mask, clipped: Mask
) -> list[Check]:
    fact = f"The pen was stuck for {show(stuck.mean(), 'share', 3)} of the trace."
    remedy = "Those stretches are left empty."
    check = at_most("stuck", stuck.mean(), 0, "share", fact, remedy, "warn")
    if not model.friction_force:
        check = check.unjudged("The model has no pen.friction, so a stuck pen is not looked for.")
    checks = [check]
    if math.isfinite(model.travel):
        fact = f"The pen was on its stops for {show(clipped.mean(), 'share', 3)} of the trace."
        remedy = (
            f"That is left empty, and motion within {show(1 / band[0], 's', 2)} of it is unsure."
        )
        checks.append(at_most("clipped", clipped.mean(), 0, "share", fact, remedy))
    return checks


def _trace_length(restored: Restored) -> Check:
    band, duration, asked = restored.band, restored.time[-1], restored.options.band is not None
    fact = f"The trace lasts {show(duration, 's', 3)}."
    remedy = (
        f"It is too short for the band's longest period, {show(1 / band[0], 's', 3)}: raise --band."
    )
    check = at_least("trace_length", duration, 1 / band[0], "s", fact, remedy, "warn")
    if check.status == "pass" and (ends := restored.flags["end"].mean()) > 0.5:
        return check.doubted(
            f"Its ends make {show(ends, 'share', 2)} of it unsure. Trace more, or narrow --band."
        )
    if asked or check.status != "pass":
        return check
    return check.unjudged("The band was chosen to suit the trace. Give --band to have it judged.")


def _linearity(model: Instrument, pen: Array) -> list[Check]:
    """Restoring undoes the linear laws only, so the trace must have kept to them."""
    if not isinstance(model, TwinStrip):
        return []
    error = SeismographLimits().linearity
    swing, limit = peak(pen), model.arm * model.linear_angle(error)
    fact = (
        f"The pen swings {show(swing, 'm')}; the instrument is linear within "
        f"{show(error, 'share')} up to {show(limit, 'm')}."
    )
    remedy = "Larger swings are restored as if it were linear, so their peaks are less sure."
    return [at_most("linear_swing", swing, limit, "m", fact, remedy, "warn")]
