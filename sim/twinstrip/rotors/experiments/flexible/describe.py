"""A flexible rotor's constants and checks, with no run."""

import cmath
from dataclasses import replace
from functools import partial

import numpy as np

from twinstrip.files.models import LoadedModel
from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Aside, Outcome
from twinstrip.rotors.experiments import balance_grade, resonance, validity
from twinstrip.rotors.experiments.flexible import bearing_tables, discs, loads, stability, views
from twinstrip.rotors.experiments.flexible.survey import Survey
from twinstrip.rotors.experiments.resonance import RunSpeeds
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.inertia import Inertia
from twinstrip.units import show

# Assumed: up to this share of its first critical speed, a rotor keeps the shape it was balanced in.
_UNBENT_SHARE = 0.5
# Assumed: an error in frequency that is small beside a separation margin.
_MESH_ERROR = 0.01
# The starts of checks' names: those that test the model's assumptions, and those that rest on them.
_ASSUMPTIONS = ("round_inertia", "body_resonance", "mesh", "bearing_interpolation")
_MOTION = (
    "amplification_factor",
    "separation_margin",
    "stability",
    "bearing_tables",
    "shaft_stress",
    "slip_margin",
    "motor_capture",
    "speed_reached",
)


def describe(loaded: LoadedModel, limits: RotorLimits) -> Outcome:
    return validity.with_doubts(assess(loaded, limits))


def assess(
    loaded: LoadedModel,
    limits: RotorLimits,
    run: RunSpeeds | None = None,
    grip_used: discs.GripUsed | None = None,
) -> Outcome:
    """Without an operating speed, the top speed of the ``run`` is judged."""
    rotor: FlexibleRotor = loaded.mechanics
    survey = Survey(rotor, run or RunSpeeds(0.0))
    figures = {
        "bode": views.bode,
        "campbell": views.campbell,
        "modes": views.mode_shapes,
        "bending": views.bending,
    }
    if rotor.unbalance_vector().any() and views.orbit_speeds(survey):
        figures["steady_orbits"] = views.ellipses
    outcome = Outcome(
        {"mass_kg": rotor.mass, "polar_inertia_kg_m2": rotor.polar_inertia},
        views={name: partial(view, survey) for name, view in figures.items()},
    )
    outcome += _critical_speeds(survey) + stability.assess(survey) + loads.assess(survey, limits)
    outcome += bearing_tables.assess(survey, outcome)
    outcome += discs.assess(survey, limits, grip_used or {}) + _grade(survey, limits)
    return with_doubts(outcome + _mesh(survey))


def with_doubts(outcome: Outcome) -> Outcome:
    """No verdict on the motion passes if one of the model's assumptions fails. Safe to repeat."""
    broken = [
        c.name for c in outcome.checks if c.name.startswith(_ASSUMPTIONS) and c.status != "pass"
    ]
    reason = "This rests on a model that is outside its range"

    def weighed(check: Check) -> Check:
        if not broken or not check.name.startswith(_MOTION) or reason in check.message:
            return check
        return check.doubted(f"{reason}: see {' and '.join(broken)}.")

    return replace(outcome, checks=tuple(map(weighed, outcome.checks)))


def _critical_speeds(survey: Survey) -> Outcome:
    results = {}
    for number, critical in enumerate(survey.criticals, 1):
        results[f"critical_speed_{number}_rad_s"] = critical.speed
        results[f"whirl_index_{number}"] = critical.whirl_index
        results[f"log_decrement_{number}"] = critical.log_decrement
    note = "A whirl index is +1 for forward circles, −1 for backward ones and 0 for straight lines."
    listed = Outcome(results, notes=(Aside(note),) if results else ())
    return listed + resonance.margins(survey.operating, survey.peaks, survey.run)


def _mesh(survey: Survey) -> Outcome:
    """A mesh that the user gives, against one that is chosen to converge."""
    rotor = survey.rotor
    if not any(section.elements for section in rotor.sections):
        return Outcome()
    sections = tuple(replace(section, elements=None) for section in rotor.sections)
    fine = replace(rotor, sections=sections).supported
    count = max(fine.count_below(survey.searched[1]), 2)
    given, true = rotor.supported.modes(count)[0], fine.modes(count)[0]
    error = np.abs(given / true[: len(given)] - 1).max()
    fact = f"The given mesh has the frequencies at rest within {show(error, 'share', 2)}."
    remedy = "Give more elements, or leave elements out to have them chosen."
    return Outcome(checks=(at_most("mesh", error, _MESH_ERROR, "share", fact, remedy, "warn"),))


def _grade(survey: Survey, limits: RotorLimits) -> Outcome:
    rotor = survey.rotor
    inertia = Inertia.centred(rotor.mass, 0.0, 0.0, 0.0).moved(z=rotor.centre)
    for unbalance in rotor.unbalances:
        static = cmath.rect(unbalance.amount, unbalance.angle)
        inertia += Inertia.of_unbalance(static, unbalance.couple).moved(z=unbalance.position)
    bearings = [bearing.position for bearing in rotor.bearings]
    remedy = "Balance it: `twinstrip balance` finds the weights from trial runs."
    outcome = balance_grade.grade(inertia, bearings, survey.operating, limits, remedy, "unbalances")
    (check,) = outcome.checks
    speed = survey.operating[1] if survey.operating else 0.0
    largest = np.abs(rotor.unbalance_vector()[::2]).max() * speed / rotor.mass * 1e3
    bends = speed > _UNBENT_SHARE * rotor.supported.modes(1)[0][0]
    if check.status == "pass" and bends and largest > check.limit * (1 + 1e-9):
        fact = (
            f"The unbalances would cancel to G{check.value:.3g} in a rigid rotor, but one plane "
            f"alone has G{show(largest, digits=3)}."
        )
        check = replace(check, judged=True, message=fact).doubted(
            "They do not cancel where the shaft bends: go by the steady orbits and forces."
        )
    return replace(outcome, checks=(check,))
