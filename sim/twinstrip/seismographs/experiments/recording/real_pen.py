"""What friction, stops and bent strips did to a trace."""

import math

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Columns, Outcome, spans_of
from twinstrip.outcomes.views import Curve, Panel
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.solvers.linear import Response
from twinstrip.solvers.peaks import peak
from twinstrip.units import show


def assess(
    model: Seismograph, limits: SeismographLimits, time: Array, response: Response
) -> tuple[Outcome, Panel]:
    """Results and checks, and the pen's panel with the ideal trace behind it."""
    outputs, ideal_peak = response.outputs, response.peaks["linear_pen"].size
    pen, ideal = outputs["pen"], outputs["linear_pen"]
    on_stop = (outputs["held"] > 0) & (np.abs(pen) >= model.travel)
    stuck = (outputs["held"] > 0) & ~on_stop
    lasting = np.gradient(time)
    departure = peak(pen - ideal) / (peak(ideal) or 1.0)
    fact = (
        f"The trace departs from an ideal pen's by up to {show(departure, 'share', 3)} of its peak."
    )
    remedy = "Lessen the friction or the swing, or undo it with `twinstrip restore`."
    checks = [
        at_most("departure_from_linear", departure, limits.departure, "share", fact, remedy, "warn")
    ]
    results = {"peak_linear_pen_m": ideal_peak, "departure_from_linear_share": departure}
    spans = {}
    if model.friction_force:
        share = results["stuck_share"] = lasting[stuck].sum() / lasting.sum()
        fact = f"Friction held the pen for {show(share, 'share', 3)} of the run."
        remedy = "Nothing is recorded then. Lighten the pen's pressure, or use a heavier pendulum."
        checks.append(at_most("stuck", share, limits.stuck, "share", fact, remedy, "warn"))
        spans["stuck"] = spans_of(time, stuck)
    if math.isfinite(model.travel):
        results["time_on_stops_s"] = lasting[on_stop].sum()
        checks += _stops(model, ideal_peak, outputs["hits"].max() > 0, results["time_on_stops_s"])
        spans["on a stop"] = spans_of(time, on_stop)
    curves = (Curve("real pen", time, pen), Curve("ideal pen", time, ideal))
    levels = {"stops": (-model.travel, model.travel)} if outputs["hits"].any() else {}
    columns: Columns = {"linear_pen_m": ideal, "stuck": stuck, "on_stop": on_stop}
    return Outcome(results, tuple(checks), columns), Panel("Pen", "m", curves, True, levels, spans)


def _stops(model: Seismograph, ideal: float, hit: bool, seconds: float) -> list[Check]:
    message = f"The pen {'hit' if hit else 'kept clear of'} its stops at ±{show(model.travel, 'm')}"
    message += f"; an ideal pen swings {show(ideal, 'm')}."
    if hit:
        message += " Lower the magnification or the input, or widen pen.travel."
    off_scale = Check("off_scale", "fail" if hit else "pass", ideal, model.travel, message, "m")
    fact = f"The pen lay on its stops for {show(seconds, 's')}."
    remedy = "The ground's motion then cannot be recovered."
    lying = at_most("time_on_stops", seconds, 0, "s", fact, remedy, "warn")
    if hit and not seconds:
        lying = lying.unjudged("The pen met a stop for less than one step of the trace.")
    return [off_scale, lying]
