"""A mandrel's stiffness, what it does at one load or a history of them, and its verdicts."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.measured import Measured
from twinstrip.files.scenario import Limits, Scenario
from twinstrip.mandrels.files.mandrel import Clamp, LoadedMandrel
from twinstrip.mandrels.mechanics import grip
from twinstrip.mandrels.mechanics.model import Chain, Mandrel
from twinstrip.outcomes.checks import Check, at_least, at_most
from twinstrip.outcomes.outcome import Chart, Outcome, View, ready
from twinstrip.outcomes.views import Trace, panel
from twinstrip.parts.materials import MATERIALS
from twinstrip.units import show

_EMPIRICAL = (
    "The gripping force follows Knight's empirical formula, which is confirmed in trend only. "
    "It is capped at what the wedge can give."
)
# Knight compared his sleeves at this radial expansion.
_TYPICAL_EXPANSION = 127e-6


@dataclass(frozen=True, eq=False)
class Hysteresis(View):
    figure = "mandrels.figures.hysteresis"
    caption = (
        "Expansion and grip against axial load. On unloading, friction first holds the sleeve."
    )

    load: Array
    signals: dict[str, Array]

    def charts(self) -> tuple[Chart, ...]:
        shown = {"expansion": "m", "grip": "N"}
        return tuple(
            Chart(
                ("Axial load", "N"),
                (name.capitalize(), unit),
                {"": (self.load, self.signals[name])},
            )
            for name, unit in shown.items()
            if name in self.signals
        )


def describe(loaded: LoadedMandrel, limits: Limits) -> Outcome:
    """With an actuator that sets the load, also what that load does."""
    model, outcome = loaded.mechanics, constants(loaded)
    if isinstance(model, Mandrel) and model.actuator_load:
        outcome += Outcome({"actuator_load_n": model.actuator_load})
        outcome += at_load(model, limits, model.actuator_load)
    return outcome + Outcome(views={"hysteresis": partial(_typical_cycle, model)})


def respond(model: Mandrel | Chain, load: Array) -> dict[str, Array]:
    return (
        model.respond(load)
        if isinstance(model, Mandrel)
        else {"expansion": load * model.compliance}
    )


def _typical_cycle(model: Mandrel | Chain) -> Hysteresis:
    top = _TYPICAL_EXPANSION / model.system().D.item()
    if isinstance(model, Mandrel) and model.fit:
        top = model.actuator_load or max(top, 3 * model.axial_stiffness * model.fit.clearance)
    load = top * (1 - np.abs(np.linspace(-1, 1, 401)))
    return Hysteresis(load, respond(model, load))


def constants(loaded: LoadedMandrel) -> Outcome:
    model = loaded.mechanics
    chain = model.chain if isinstance(model, Mandrel) else model
    results = {
        "compliance_m_per_n": chain.compliance,
        "first_hypothesis_compliance_m_per_n": chain.beam_compliance,
        "end_section_share": chain.end_compliance / chain.compliance,
        "beam_inertia_m4": chain.beam_inertia,
    }
    if not isinstance(model, Mandrel):
        return Outcome(results)
    rigid_ends = chain.compliance / chain.beam_compliance
    results = {
        "axial_stiffness_n_per_m": model.axial_stiffness,
        "first_hypothesis_stiffness_n_per_m": model.axial_stiffness * rigid_ends,
        "radial_stiffness_n_per_m": model.radial_stiffness,
        "end_section_share": results["end_section_share"],
        "beam_inertia_m4": chain.beam_inertia,
        "end_length_m": chain.end_length,
    }
    if model.fit:
        results["closing_load_n"] = model.axial_stiffness * model.fit.clearance
        results |= _actuation(model, results["closing_load_n"], "closing_")
    if locking := grip.locking_up(model.diameter, chain.length, chain.beams // 2):
        results["locking_exponent"] = locking.exponent
        if locking.pressure:
            results["locking_pressure_at_1kn_pa"] = locking.pressure
    return Outcome(results, (self_locking(model),))


def _actuation(model: Mandrel, load: float, prefix: str) -> dict[str, float]:
    results = {}
    if model.nut:
        results[f"{prefix}nut_torque_n_m"] = model.nut.torque_for(load)
    if model.cylinder:
        results[f"{prefix}cylinder_bore_m"] = model.cylinder.bore_for(load)
    return results


def at_load(model: Mandrel, limits: Limits, load: float) -> Outcome:
    """Results and checks once the load has risen to this."""
    state = {name: float(values[0]) for name, values in model.respond(np.array([load])).items()}
    results = {
        "peak_expansion_m": state["expansion"],
        "peak_bending_stress_pa": state["stress"],
        "peak_end_stress_pa": state["end_stress"],
    }
    stresses = yielding(model, limits, state["stress"], state["end_stress"])
    outcome = Outcome(results | _actuation(model, load, ""), tuple(stresses))
    if model.fit is None:
        return outcome
    verdicts = [clearance_closed(model, load)]
    if state["grip"]:
        verdicts.append(grip_formula_range(model, load))
    slip, cutting = state["slip_torque"], model.fit.cutting_torque
    fact = f"At {show(load, 'N')} it slips at {show(slip, 'N·m')} against {show(cutting, 'N·m')}."
    margin = slip / cutting if cutting else BOUNDLESS_MARGIN
    remedy = "Raise the load, or cut more lightly."
    verdicts.append(slip_margin(model, limits, load, margin, fact, remedy))
    results = {
        "peak_grip_n": state["grip"],
        "peak_contact_pressure_pa": state["pressure"],
        "peak_slip_torque_n_m": slip,
    }
    return outcome + Outcome(results, tuple(verdicts), notes=(_EMPIRICAL,))


# Reported where nothing loads the grip at all.
BOUNDLESS_MARGIN = 1e6


def self_locking(model: Mandrel) -> Check:
    angle, friction = math.degrees(model.cone.half_angle), math.degrees(model.cone.friction_angle)
    fact = f"The cone's half angle is {angle:.3g} deg; its friction angle is {friction:.3g} deg."
    remedy = "It locks itself and must be knocked free. Steepen or lubricate it."
    check = at_least("self_locking", angle, friction * (1 + 1e-8), "deg", fact, remedy)
    if not friction:
        return check.unjudged("A cone without friction cannot lock. Give cone.friction.")
    return check


def yielding(model: Mandrel, limits: Limits, beams: float, ends: float) -> list[Check]:
    """The bending stresses of the beams and of the end sections, against yield."""
    strength = model.strength or MATERIALS["steel"].strength or 0.0
    against = f"they yield at {show(strength, 'Pa')}"
    against += "." if model.strength else ", assuming mild steel. Give sleeve.strength."

    def qualified(check: Check) -> Check:
        if not check.value:
            return check.unjudged("The sleeve does not expand, so nothing bends.")
        if check.status != "pass":
            return check
        if not model.strength:
            return check.unjudged(check.message)
        if check.value * limits.safety_factor > strength:
            return check.doubted(f"That is short of the safety factor of {limits.safety_factor:g}.")
        return check

    fact = f"The beams reach {show(beams, 'Pa')}; {against}"
    remedy = "Expand less, or use longer or narrower beams."
    beam = at_most(
        "beam_yield", beams, strength, "Pa", fact, remedy, "fail" if model.strength else "warn"
    )
    # The ends' profile is not known, so their stress is an estimate and only warns.
    fact = f"The end sections reach an estimated {show(ends, 'Pa')}; {against}"
    end = at_most("end_yield", ends, strength, "Pa", fact, "Expand less, or widen them.", "warn")
    return [qualified(beam), qualified(end)]


def clearance_closed(model: Mandrel, load: float) -> Check:
    assert model.fit
    closing = model.axial_stiffness * model.fit.clearance
    fact = f"Closing the clearance takes {show(closing, 'N')}; the load is {show(load, 'N')}."
    remedy = "It is not closed, so nothing grips. Raise the load, or reduce the clearance."
    check = at_least("clearance_closed", load, closing, "N", fact, remedy)
    return check if closing else check.unjudged("The workpiece has no clearance to close.")


def slip_margin(
    model: Mandrel, limits: Limits, load: float, margin: float, fact: str, remedy: str
) -> Check:
    """The grip over what is asked of it, trusted no further than what it rests on."""
    assert model.fit
    check = at_least("slip_margin", margin, limits.safety_factor, "", fact, remedy)
    if margin >= BOUNDLESS_MARGIN:
        return check.unjudged("Nothing loads the grip. Give a cutting_torque.")
    if margin and grip_formula_range(model, load).status != "pass":
        check = check.doubted("The grip formula is outside its tested range here.")
    if check.status == "pass" and model.fit.friction_is_assumed:
        return check.unjudged(
            f"{fact} That rests on an assumed friction of {model.fit.friction:g}. "
            "Give workpiece.friction."
        )
    return check


def grip_formula_range(model: Mandrel, load: float) -> Check:
    """The first way in which this mandrel is unlike those tested; failing that, its load."""
    remedy = "The grip is an extrapolation: confirm it by test."

    def within(value: float, low: float, high: float, unit: str, fact: str) -> Check:
        if value < low:
            return at_least("grip_formula_range", value, low, unit, fact, remedy, "warn")
        return at_most("grip_formula_range", value, high, unit, fact, remedy, "warn")

    tested = "The empirical grip formula was tested on"
    millimetres, (least, *_, most) = round(model.diameter * 1e3), grip.TESTED_DIAMETERS
    if not least <= millimetres <= most:
        fact = f"{tested} diameters of {least} to {most} mm."
        return within(model.diameter, least / 1e3, most / 1e3, "m", fact)
    off = math.degrees(abs(model.cone.half_angle - grip.TESTED_HALF_ANGLE))
    low, high = grip.tested_loads(model.diameter)
    covered = f"covers {show(low, 'N')} to {show(high, 'N')}"
    loads = within(load, low, high, "N", f"At this diameter the empirical grip formula {covered}.")
    (short, long), (few, many) = grip.TESTED_LENGTHS, grip.TESTED_SLOTS
    lengths = f"{tested} sleeves {show(short, 'm')} to {show(long, 'm')} long."
    friction = f"{tested} cones with a friction of at most {grip.TESTED_FRICTION:g}."
    checks = (
        within(off, 0, 1, "deg", f"The cone is {off:.3g} deg from the 18 deg that Knight tested."),
        loads,
        within(model.chain.length, short, long, "m", lengths),
        within(model.chain.beams // 2, few, many, "", f"{tested} {few} to {many} slots."),
        within(model.cone.friction, 0, grip.TESTED_FRICTION, "", friction),
    )
    return next((check for check in checks if check.status != "pass"), loads)


_COLUMNS = {
    "stress": "beam_stress_pa",
    "grip": "grip_N",
    "pressure": "contact_pressure_pa",
    "slip_torque": "slip_torque_N_m",
}


def clamp(scenario: Scenario[LoadedMandrel, Clamp]) -> Outcome:
    """Excitation ``clamp``: a history of axial load, quasi-statically."""
    model = scenario.model.mechanics
    times, loads = np.array(scenario.excitation.load).T
    duration = scenario.duration or times[-1]
    # Every turning point of the load is a sample, so friction misses no reversal.
    knots = np.append(times[times < duration], duration)
    steps = max(2000 // (len(knots) - 1), 20)
    time = np.append(np.linspace(knots[:-1], knots[1:], steps, endpoint=False).T, duration)
    load = np.interp(time, times, loads)
    signals = respond(model, load)
    expansion = signals["expansion"]
    panels = [panel("Axial load", "N", time, load), panel("Expansion", "m", time, expansion)]
    if "grip" in signals:
        panels.append(panel("Gripping force", "N", time, signals["grip"]))
    outcome = Outcome(
        results={
            "peak_load_n": load.max(),
            "peak_expansion_m": expansion.max(),
            "final_expansion_m": expansion[-1],
        },
        columns={"time_s": time, "expansion_m": expansion, "load_N": load}
        | {column: signals[name] for name, column in _COLUMNS.items() if name in signals},
        views={
            "trace": ready(Trace(tuple(panels))),
            "hysteresis": ready(Hysteresis(load, signals)),
        },
    )
    if isinstance(model, Mandrel):
        outcome += at_load(model, scenario.limits, float(load.max()))
    return outcome + constants(scenario.model)


def at_measured_loads(scenario: Scenario[LoadedMandrel], measured: Measured) -> Array:
    """For ``fit``: the measured loads, in their order, become the clamp's history."""
    history = tuple(enumerate([0.0, *measured.x.tolist()]))
    loads = Clamp.model_construct(kind="clamp", load=history)
    clamped = replace(scenario, excitation=loads, duration=None)
    columns = clamp(cast(Scenario[LoadedMandrel, Clamp], clamped)).columns
    return np.interp(np.arange(1, len(history)), columns["time_s"], measured.signal_in(columns))
