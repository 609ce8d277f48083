"""A flexible rotor's constants and checks, with no run."""

import cmath
from dataclasses import replace
from functools import partial

import numpy as np

from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Aside, Outcome
from twinstrip.rotors.experiments import balance_grade, frequencies, resonance, supports, validity
from twinstrip.rotors.experiments.flexible import bearing_tables, discs, loads, stability, views
from twinstrip.rotors.experiments.flexible.survey import Survey
from twinstrip.rotors.experiments.resonance import RunSpeeds
from twinstrip.rotors.files.flexible import FlexibleRotorFile, LoadedFlexibleRotor
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.flexible import whirl
from twinstrip.rotors.mechanics.flexible.mesh import SAME_PLACE
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.flexible.supported import Supported
from twinstrip.rotors.mechanics.inertia import Inertia
from twinstrip.units import show

# Assumed: up to this share of its first critical speed, a rotor keeps the shape it was balanced in.
_UNBENT_SHARE = 0.5
# Assumed: an error in frequency that is small beside a separation margin.
_MESH_ERROR = 0.01
# The starts of checks' names: those that test the model's assumptions, and those that rest on them.
_ASSUMPTIONS = (
    "round_inertia",
    "body_resonance",
    "mesh",
    "bearing_interpolation",
    "static_stability",
)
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


def describe(loaded: LoadedFlexibleRotor, limits: RotorLimits) -> Outcome:
    rotor = loaded.mechanics
    if supports.pulled_over(rotor):
        return _constants(rotor)
    return validity.with_doubts(assess(loaded, limits)) if rotor.held else _free(rotor)


def _constants(rotor: FlexibleRotor, top: float = 0.0) -> Outcome:
    results = {"mass_kg": rotor.mass, "polar_inertia_kg_m2": rotor.polar_inertia}
    return Outcome(results, supports.static_stability(supports.pull(rotor, top)))


def _free(rotor: FlexibleRotor) -> Outcome:
    """A shaft on one bearing or none has its modes, but no position of rest to whirl about."""
    outcome = Outcome(
        checks=(supports.free_shaft(rotor),),
        views={"modes": partial(views.free_shapes, rotor)},
        headline=("natural_frequency_[135]_hz", "natural_frequency_at_speed_[12]_hz"),
    )
    outcome += _constants(rotor) + frequencies.of_flexible(rotor, rotor.speeds)
    return (
        outcome
        + _mesh(rotor, rotor.speeds[1] if rotor.speeds else 0.0)
        + discs.roundness(rotor.discs)
    )


def assess(
    loaded: LoadedFlexibleRotor,
    limits: RotorLimits,
    run: RunSpeeds | None = None,
    grip_used: discs.GripUsed | None = None,
) -> Outcome:
    """Without an operating speed, the top speed of the ``run`` is judged."""
    rotor = loaded.mechanics
    survey = Survey(rotor, run or RunSpeeds(0.0))
    figures = {
        "bode": views.bode,
        "campbell": views.campbell,
        "modes": views.mode_shapes,
        "bending": views.bending,
    }
    if rotor.unbalance_vector().any() and views.orbit_speeds(survey):
        figures["steady_orbits"] = views.ellipses
    outcome = _constants(rotor, survey.fastest) + Outcome(
        views={name: partial(view, survey) for name, view in figures.items()},
    )
    outcome += _critical_speeds(survey) + stability.assess(survey) + loads.assess(survey, limits)
    outcome += bearing_tables.assess(survey, outcome)
    outcome += frequencies.of_flexible(rotor, survey.operating)
    outcome += discs.assess(survey, limits, grip_used or {}) + _grade(survey, loaded.file, limits)
    return with_doubts(outcome + _mesh(rotor, survey.searched[1]))


def with_doubts(outcome: Outcome) -> Outcome:
    """No verdict on the motion passes if one of the model's assumptions fails. Safe to repeat."""
    broken = [
        c.name for c in outcome.checks if c.name.startswith(_ASSUMPTIONS) and c.status != "pass"
    ]
    fallen = "static_stability" in broken
    reason = "This rests on a model that is outside its range"

    def weighed(check: Check) -> Check:
        resting = check.name.startswith(_MOTION) or (fallen and check.status == "pass")
        if not broken or not resting or reason in check.message:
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


def _mesh(rotor: FlexibleRotor, reach: float) -> Outcome:
    """A mesh that the user gives, against one that is chosen to converge."""
    if not any(section.elements for section in rotor.sections):
        return Outcome()
    sections = tuple(replace(section, elements=None) for section in rotor.sections)
    fine = replace(rotor, sections=sections).supported
    count = max(fine.count_below(reach), 2 + fine.freedoms)
    listed = max(count, 3 + fine.freedoms)
    given, true = rotor.supported.modes(listed)[0], fine.modes(listed)[0]
    errors = np.abs(given / true[: len(given)] - 1)
    error, notes = errors[:count].max(), []
    if errors.max() > max(error, _MESH_ERROR):
        off = show(errors.max(), "share", 2)
        notes.append(f"On the given mesh, the highest natural frequencies are {off} too high.")
    fact = f"The given mesh has the frequencies at rest within {show(error, 'share', 2)}."
    remedy = "Give more elements, or leave elements out to have them chosen."
    check = at_most("mesh", error, _MESH_ERROR, "share", fact, remedy, "warn")
    return Outcome(checks=(check,), notes=tuple(notes))


def _stated(rotor: FlexibleRotor, file: FlexibleRotorFile) -> Inertia:
    """The discs' graded unbalance, at their centre of mass. How they differ is left to count."""
    carried = sum(disc.mass for disc in rotor.discs)
    static, centre = 0j, 0.0
    for disc, table in zip(rotor.discs, file.discs, strict=True):
        centre += disc.position * disc.mass / carried
        if table.balance_grade and file.speed:
            static += table.static_unbalance(rotor.mass * disc.mass / carried, file.speed[1])
    return Inertia.of_unbalance(static, 0j).moved(z=centre)


def _grade(survey: Survey, file: FlexibleRotorFile, limits: RotorLimits) -> Outcome:
    rotor = survey.rotor
    inertia = Inertia.centred(rotor.mass, 0.0, 0.0, 0.0).moved(z=rotor.centre)
    for unbalance in rotor.unbalances:
        static = cmath.rect(unbalance.amount, unbalance.angle)
        inertia += Inertia.of_unbalance(static, unbalance.couple).moved(z=unbalance.position)
    planes = supports.balance_planes(
        rotor.bearings,
        SAME_PLACE * rotor.length,
        lambda firm, position: Supported(rotor.plane, firm).flexibility(position),
    )
    remedy = "Balance it: `twinstrip balance` finds the weights from trial runs."
    stated = _stated(rotor, file)
    outcome = balance_grade.grade(
        inertia, planes, survey.operating, limits, remedy, "unbalances", stated
    )
    (check,) = outcome.checks
    speed = survey.operating[1] if survey.operating else 0.0
    largest = np.abs(rotor.unbalance_vector()[::2]).max() * speed / rotor.mass * 1e3
    lowest = rotor.supported.modes(1)[0][0]
    if supports.pull(rotor):
        lowest = whirl.modes(rotor, rotor.table_speeds[0], 1).frequencies.min(initial=lowest)
    bends = speed > _UNBENT_SHARE * lowest
    if check.status == "pass" and bends and largest > check.limit * (1 + 1e-9):
        fact = (
            f"The unbalances would cancel to G{check.value:.3g} in a rigid rotor, but one plane "
            f"alone has G{show(largest, digits=3)}."
        )
        check = replace(check, judged=True, message=fact).doubted(
            "They do not cancel where the shaft bends: go by the steady orbits and forces."
        )
    return replace(outcome, checks=(check,))
