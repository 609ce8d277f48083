"""Run a seismograph on some inputs, and gather what every such run reports."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Columns, Outcome, View, energy_account, ready, spans_of
from twinstrip.outcomes.views import Curve, Panel, PlainTable, Trace, panel
from twinstrip.seismographs.experiments.describe import describe
from twinstrip.seismographs.experiments.recording import nonlinear, range_checks
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.files.seismograph import InstrumentScenario
from twinstrip.seismographs.mechanics import strip_loads
from twinstrip.seismographs.mechanics.paper import Paper
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers import linear
from twinstrip.solvers.linear import Response
from twinstrip.solvers.peaks import Peak, peak
from twinstrip.solvers.settings import Solver
from twinstrip.solvers.signals import Signal
from twinstrip.units import show

_ENDINGS = {"angle": "rad", "mass": "m"}
_SAMPLES_PER_MODE_CYCLE = 16


def output_step(scenario: InstrumentScenario, frequency: float, per_cycle: float = 64) -> float:
    """A step for the trace that shows a drive at this frequency, and any ringing near it."""
    ringing = [mode.frequency for mode in scenario.model.mechanics.modes]
    fastest = max((f for f in ringing if f < 32 * frequency), default=0.0)
    per_cycle = max(per_cycle, _SAMPLES_PER_MODE_CYCLE * fastest / frequency)
    return 1 / (frequency * 4 * np.ceil(per_cycle / 4))


def respond(
    scenario: InstrumentScenario,
    inputs: Mapping[str, Signal],
    deflection: float = 0.0,
    since: int = 0,
) -> Response:
    """The model's outputs, from rest with the pen at a deflection, and peaks from a sample on."""
    model = scenario.model.mechanics
    system = model.linear_system()
    if not isinstance(model, Seismograph):
        return linear.respond(system, inputs, scenario.solver, since=since)
    initial = model.held_state(deflection) if deflection else None
    if model.is_linear:
        gauges = None
        if isinstance(model, TwinStrip):
            allowed = strip_loads.buckling_load(model.strips) / scenario.limits.safety_factor
            gauges = strip_loads.gauges(model, system, allowed / 2)
        return linear.respond(system, inputs, scenario.solver, initial, gauges, since)
    ideal = linear.respond(system, inputs, Solver(), initial, since=since)
    swing = peak(ideal.outputs["pen"])
    real = nonlinear.driven(model, inputs, scenario.solver, deflection, swing, since)
    return Response(
        real.outputs | {"linear_pen": ideal.outputs["pen"]},
        real.peaks | {"linear_pen": ideal.peaks["pen"]},
    )


def conclude(
    scenario: InstrumentScenario,
    time: Array,
    response: Response,
    *drives: Panel,
    envelope: Array | None = None,
    impulses: bool = False,
) -> Outcome:
    """The trace, its peaks, and the model's own constants and checks.

    An ``envelope`` is drawn in place of the pen. ``impulses`` says that the input has some.
    """
    model, (outputs, peaks) = scenario.model.mechanics, response
    main, unit = model.output
    hit = "hits" in outputs and bool(outputs["hits"].any())
    if hit or peaks[main].size > model.travel:
        peaks = peaks | {main: peaks[main]._replace(size=model.travel)}
    pen = panel(main.capitalize(), unit, time, outputs[main])
    extras = _on_paper(model.paper, time, outputs[main], model.travel, peaks[main])
    if isinstance(model, Seismograph) and not model.is_linear:
        judged, pen = _real_pen(model, scenario.limits, time, response)
        extras += judged
    pen = replace(pen, peak=peaks[main])
    if envelope is not None:
        pen = replace(
            panel("Pen envelope", unit, time, envelope), peak=peaks[main]._replace(sign=1)
        )
    names = {main: model.output.column}
    names |= {name: f"{name}_{ending}" for name, ending in _ENDINGS.items() if name in outputs}
    run = Outcome(
        results={f"peak_{column}": peaks[name].size for name, column in names.items()}
        | {"peak_time_s": peaks[main].time},
        columns={"time_s": time} | {column: outputs[name] for name, column in names.items()},
        views={"trace": ready(Trace((*drives, pen)))},
        peaks={column: peaks[name] for name, column in names.items()},
    )
    if "work" in outputs:
        extras += Outcome(
            energy_account(*(outputs[name][-1] for name in ("work", "lost", "stored")))
        )
    sizes = {name: found.size for name, found in peaks.items()}
    extras = range_checks.with_range(model, scenario.limits, sizes, extras, hit or impulses)
    return run + extras + describe(scenario.model, scenario.limits)


def _real_pen(
    model: Seismograph, limits: SeismographLimits, time: Array, response: Response
) -> tuple[Outcome, Panel]:
    """What friction, stops and bent strips did, and the pen's panel with the ideal trace behind."""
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


@dataclass(frozen=True, eq=False)
class Sheet(View):
    figure = "seismographs.figures.sheet"
    caption = "The smoked sheet; its files are at true scale. The pen lifts for each time mark."
    formats = ("png", "svg", "pdf")

    paper: Paper
    time: Array
    pen: Array

    def table(self) -> Columns:
        x, y = self.paper.drawn(self.time, self.pen)
        return {"x_mm": x * 1e3, "y_mm": y * 1e3}


class PhotographicSheet(Sheet):
    caption = (
        "The photographic sheet; its files are at true scale. The light is cut for each time mark. "
        "The line fades where the spot is fast, by an illustrative amount."
    )


def _on_paper(paper: Paper, time: Array, pen: Array, travel: float, largest: Peak) -> Outcome:
    """The trace as it is drawn on the paper."""
    if paper.speed is None:
        return Outcome()
    instants = np.arange(0, time[-1] * (1 + 1e-12), paper.mark_interval)
    marks = Sheet(paper, instants, np.interp(instants, time, pen)).table()
    sheet = (PhotographicSheet if paper.photographic else Sheet)(paper, time, pen)
    outcome = Outcome(views={"paper": ready(sheet), "marks": ready(PlainTable(marks))})
    if paper.arm is None:
        return outcome
    swing = peak(np.append(pen, largest.sign * largest.size) - (paper.offset or 0.0))
    fact = f"The pen's point goes {show(swing, 'm')} to the side of its pivot."
    remedy = "That is more than its arm, so the sheet is wrong there. Scale the input down."
    check = at_most("within_arm", swing, paper.arm, "m", fact, remedy)
    if check.status == "pass" and travel + abs(paper.offset or 0.0) <= paper.arm:
        check = check.unjudged("The stops keep the pen within its arm, whatever the input.")
    return outcome + Outcome(checks=(check,))
