"""Whether the whole trace could be restored, and whether its points fix the pen's path."""

import math

import numpy as np

from twinstrip.arrays import Array, Mask
from twinstrip.outcomes.checks import Check, Status, at_least, at_most
from twinstrip.outcomes.outcome import spans_of
from twinstrip.seismographs.experiments.restore import joining
from twinstrip.seismographs.experiments.restore.deconvolution import Gauge, Restored
from twinstrip.seismographs.experiments.restore.geometry import Points, Sheet
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.peaks import peak
from twinstrip.units import show


def of_trace(restored: Restored) -> list[Check]:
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


# What each doubt may change in the ground's displacement, so that together they stay within 5%.
_CHANGE = 0.03
# Assumed: the most that a scanned sheet lies askew, and that a clockwork's speed varies.
_PLAUSIBLE_SKEW = math.radians(5)
_PLAUSIBLE_SPEED = 0.1
_OTHER_SPEED = 0.3


def of_points(restored: Restored, points: Points, resolution: float, swing: float) -> list[Check]:
    """``swing`` is the trace's usual period."""
    model, kept = restored.loaded.mechanics, restored.traced.copy()
    # What lies beside a gap counts, since a wrong geometry can make the gap.
    for flag in ("stuck", "clipped", "end"):
        kept &= ~restored.flags[flag]
    gauge = Gauge(model, restored.dt, restored.band, restored.ground["displacement"], kept)

    def change(time: Array, pen: Array) -> tuple[float, float]:
        return gauge.change(joining.joined(time - time[0], pen, restored.time) - restored.pen)

    checks = [_order(points, swing), _spacing(restored, points, gauge, resolution)]
    if sheet := points.sheet:
        lean, clock = sheet.lean, sheet.clock
        rivals = [sheet.timed(placing) for placing in lean.rivals]
        leaned = max((change(clock.time(run), pen) for run, pen in rivals), default=(0.0, 0.0))
        run, pen = sheet.timed(lean.placing, lean.bend)
        checks.append(_geometry(restored, sheet, leaned, change(clock.time(run), pen)))
        stepped = change(clock.stepped_time(sheet.timed(lean.placing)[0]), pen)
        checks.append(_marks(restored, points, sheet, stepped))
    if not restored.lost.all():
        return checks
    return [c.unjudged("Nothing was restored.") if c.status == "pass" else c for c in checks]


def _order(points: Points, swing: float) -> Check:
    back = np.maximum.accumulate(points.as_found) - points.as_found
    worst, sheet = np.argmax(back), points.sheet
    jitter = 3 * sheet.resolution / float(sheet.clock.speeds.min()) if sheet else 0.0
    fact = "Time never runs backwards."
    if back[worst]:
        fact = (
            f"Time runs backwards by at most {show(back[worst], 's', 3)}, at "
            f"{show(points.time[worst], 's')} (point {points.numbers[worst] + 1})."
        )
    remedy = "Check the points there" + (", and pen.arm and paper.runs." if sheet else ".")
    level: Status = "fail" if back[worst] > swing / 4 + jitter else "warn"
    check = at_most("time_order", back[worst], swing / 25 + jitter, "s", fact, remedy, level)
    drum = " For turns of a drum, give paper.drum_radius and keep the order drawn." if sheet else ""
    if points.pieces and (clashes := points.pieces.clashes):
        fact = (
            f"Time runs backwards at point {clashes[0] + 1}, over a stretch that is already drawn."
        )
        return at_most("time_order", len(clashes), 0, "", fact, f"The two differ.{drum}")
    if points.pieces and (adrift := points.pieces.adrift):
        return check.doubted(
            f"Before point {adrift[0] + 1} it leaps by over a quarter of the trace's length.{drum}"
        )
    return check


def _spacing(restored: Restored, points: Points, gauge: Gauge, resolution: float) -> Check:
    """Every other point is left out. That doubles a digitiser's noise, and a coarse join's error
    grows at least threefold."""
    odd, even = (
        joining.joined(points.time[first::2], points.pen[first::2], restored.time)
        for first in (0, 1)
    )
    noise, coarse = (
        gauge.change((odd - even) / 2),
        gauge.change(((odd + even) / 2 - restored.pen) / 3),
    )
    rounding = resolution / math.sqrt(12) / (np.std(restored.pen) or 1.0)
    error, where = math.hypot(noise[0], coarse[0], rounding), max(noise, coarse)[1]
    fact = (
        f"The points' spacing and rounding leave an error of about {show(error, 'share', 2)} in "
        f"the band, and most near {show(where, 's')}."
    )
    remedy = "They are too sparse or too coarse for it. Take more, or lower the band's top."
    if joining.crest_share(points.time, points.pen) > 0.5:
        fact = f"Most points are crests, which were joined smoothly, as near {show(where, 's')}."
        remedy = "Expect errors of a quarter or more. Take points on the flanks too."
    return at_most("point_spacing", error, _CHANGE, "share", fact, remedy, "warn")


def _geometry(
    restored: Restored, sheet: Sheet, leaned: tuple[float, float], bent: tuple[float, float]
) -> Check:
    error, where = max(leaned, bent)
    fact = (
        f"What is unsure of the swings' lean and arc may change the motion by "
        f"{show(error, 'share', 2)}, and most near {show(where, 's')}."
    )
    remedy = "Give pen.arm_offset, --baseline and --skew."
    if bent > leaned:
        remedy = "The swings still look curved. Check pen.arm, paper.runs and the scale."
    check = at_most("geometry", error, _CHANGE, "share", fact, remedy, "warn")
    placing = sheet.lean.placing
    if sheet.lean.at_limit:
        offset = show(placing.paper.offset or 0.0, "m", 3)
        return check.doubted(f"An arm offset of {offset} is implausible. Give pen.arm_offset.")
    if restored.trace.skew is None and abs(placing.skew) > _PLAUSIBLE_SKEW:
        skew = math.degrees(placing.skew)
        return check.doubted(f"A skew of {skew:.2g} deg is implausible. Give --skew if it is true.")
    return check


def _marks(restored: Restored, points: Points, sheet: Sheet, timing: tuple[float, float]) -> Check:
    clock, stated = sheet.clock, restored.loaded.mechanics.paper.speed
    usual = float(np.median(clock.speeds))
    uneven = np.abs(clock.speeds / usual - 1)
    worst = int(np.argmax(uneven))
    fact = (
        f"The paper's speed is at most {show(uneven[worst], 'share', 2)} off its usual, between "
        f"marks {worst + 1} and {worst + 2}, from {show(clock.times[worst] - points.origin, 's')}."
    )
    remedy = "Check those marks: one may be misplaced, or no mark at all."
    check = at_most("marks_even", uneven[worst], _PLAUSIBLE_SPEED, "share", fact, remedy, "warn")
    if restored.trace.marks is None:
        return check.unjudged("Time rests on paper.speed alone. Give --marks to have it judged.")
    if stated and abs(math.log(usual / stated)) > _OTHER_SPEED:
        return check.doubted(
            f"The marks give {usual / stated:.2g} times paper.speed. Check it, the scale, and "
            "paper.mark_interval."
        )
    if timing[0] > _CHANGE:
        return check.doubted(
            f"How it varied between the marks is unknown, which may change the motion by "
            f"{show(timing[0], 'share', 2)}, and most near {show(timing[1], 's')}."
        )
    return check if len(uneven) > 1 else check.unjudged("Two marks cannot show an uneven speed.")
