"""Whether a run stayed where the model holds: the pen's swing, and what the strips bear."""

import math
from dataclasses import replace

from twinstrip.outcomes.checks import Assumption, Check, Status, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.describe import strip_stress
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics import strip_loads
from twinstrip.seismographs.mechanics.elastic import ElasticTwinStrip
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.units import show

# Assumed: half the width of the largest recording sheets.
_WIDEST_SWING = 0.3
# The error grows as the angle squared, so this is nine times the error allowed.
_MEANINGLESS_ANGLE = 3
_BLOW = (
    "A blow on a stop, or a jump in the ground's velocity, puts a force on the strips that this "
    "model cannot give."
)


def with_range(
    model: Instrument,
    limits: SeismographLimits,
    peaks: dict[str, float],
    run: Outcome,
    shocks: bool,
) -> Outcome:
    """A run's outcome with these checks. Out of range, none of its other checks can pass.

    ``shocks`` says that there were impacts or impulses, whose forces the model cannot give.
    """
    if "pen" not in peaks:
        return run
    if not isinstance(model, TwinStrip):
        return Outcome(checks=(_pen_swing(peaks["pen"]),)) + run
    swing, buckling = _pen_angle(model, limits, peaks), _buckling(model, limits, peaks)
    bend = strip_loads.largest(peaks, "bend")
    loaded = strip_stress(
        model, limits, peaks["angle"], bend, strip_loads.largest(peaks, "axial_force")
    )
    loaded += Outcome({"peak_shear_m": peaks["shear"]}, (buckling,))
    by_force = (c.unjudged(_BLOW) if shocks and c.verdict == "pass" else c for c in loaded.checks)
    in_range = Assumption.SMALL_SWING | Assumption.UNBUCKLED_STRIPS
    checks = (swing.testing(Assumption.SMALL_SWING), *run.checks, *by_force)
    return replace(run + loaded, checks=tuple(check.resting_on(in_range) for check in checks))


def _pen_swing(swing: float) -> Check:
    fact = f"The pen swings {show(swing, 'm')}."
    remedy = "That is an ideal instrument's trace, and would leave any paper. Scale the input."
    return at_most("pen_swing", swing, _WIDEST_SWING, "m", fact, remedy, "warn")


def _pen_angle(model: TwinStrip, limits: SeismographLimits, peaks: dict[str, float]) -> Check:
    """The errors of turning and of shear grow as their squares, and are added."""
    angle, shear = peaks["angle"], peaks["shear"]
    if model.large_deflection:
        limit = model.largest_angle
        holds = f"the strips' exact laws hold up to {show(limit, 'rad')}"
    else:
        limit = model.linear_angle(limits.linearity)
        error = show(limits.linearity, "share")
        holds = f"the strips are linear within {error} up to {show(limit, 'rad')}"
    from_shear = limit * shear / strip_loads.linear_shear(model.strips, limits.linearity)
    both, far = math.hypot(angle, from_shear), _MEANINGLESS_ANGLE * limit
    fact = f"The pen turns by {show(angle, 'rad')}"
    if both > 1.001 * angle:
        fact += f" and the strips shear by {show(shear, 'm')}, together like {show(both, 'rad')}"
    remedy = "The trace is far outside the model's range. " * (both > far)
    remedy += f"Scale the input by {limit / (both or 1):.2g} or less"
    may_bend = not (model.large_deflection or isinstance(model, ElasticTwinStrip))
    by_turning = angle > from_shear and may_bend
    remedy += ", or set strips.large_deflection." if by_turning else ", or stiffen the strips."
    level: Status = "fail" if both > far else "warn"
    return at_most("pen_angle", both, limit, "rad", f"{fact}; {holds}.", remedy, level)


def _buckling(model: TwinStrip, limits: SeismographLimits, peaks: dict[str, float]) -> Check:
    force, critical = (
        strip_loads.largest(peaks, "axial_force"),
        strip_loads.buckling_load(model.strips),
    )
    check = at_most(
        "strip_buckling",
        force,
        critical / limits.safety_factor,
        "N",
        f"A strip is compressed by up to {show(force, 'N')}. It buckles near "
        f"{show(critical, 'N')}, and the safety factor is {limits.safety_factor:g}.",
        "Thicken or shorten the strips, widen strips.spacing, or lessen pen.inertia.",
        "fail" if force > critical else "warn",
    )
    return check.testing(Assumption.UNBUCKLED_STRIPS) if force > critical else check
