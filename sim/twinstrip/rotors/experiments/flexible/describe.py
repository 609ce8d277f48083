"""A flexible rotor's constants and checks, with no run."""

import cmath
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from twinstrip.outcomes.checks import Assumption, at_most
from twinstrip.outcomes.outcome import Aside, Outcome, View
from twinstrip.rotors.experiments import balance_grade, frequencies, supports
from twinstrip.rotors.experiments.flexible import bearing_tables, discs, loads, stability, views
from twinstrip.rotors.experiments.flexible.analysis import FlexibleAnalysis
from twinstrip.rotors.experiments.views import bode_and_campbell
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


def describe(loaded: LoadedFlexibleRotor, limits: RotorLimits) -> Outcome:
    rotor = loaded.mechanics
    if supports.pulled_over(rotor):
        return supports.constants(rotor)
    return assess(loaded, FlexibleAnalysis(rotor), limits, {}) if rotor.held else _free(rotor)


def _free(rotor: FlexibleRotor) -> Outcome:
    """A shaft on one bearing or none has its modes, but no position of rest to whirl about."""
    outcome = Outcome(
        checks=(supports.free_shaft(rotor),),
        views={"modes": partial(views.free_shapes, rotor)},
        headline=("natural_frequency_[135]_hz", "natural_frequency_at_speed_[12]_hz"),
    )
    outcome += supports.constants(rotor) + frequencies.of_flexible(rotor, rotor.speeds)
    return (
        outcome
        + _mesh(rotor, rotor.speeds[1] if rotor.speeds else 0.0)
        + discs.roundness(rotor.discs)
    )


def assess(
    loaded: LoadedFlexibleRotor,
    analysis: FlexibleAnalysis,
    limits: RotorLimits,
    grip_used: discs.GripUsed,
) -> Outcome:
    rotor = analysis.rotor
    figures: dict[str, Callable[[FlexibleAnalysis], View]] = {
        "modes": views.mode_shapes,
        "bending": views.bending,
    }
    if rotor.unbalance_vector().any() and views.orbit_speeds(analysis):
        figures["steady_orbits"] = views.ellipses
    outcome = supports.constants(rotor, analysis.fastest) + bode_and_campbell(analysis)
    outcome += Outcome(views={name: partial(view, analysis) for name, view in figures.items()})
    outcome += _critical_speeds(analysis) + stability.assess(analysis)
    outcome += loads.assess(analysis, limits)
    outcome += bearing_tables.assess(analysis, outcome)
    outcome += frequencies.of_flexible(rotor, analysis.operating)
    outcome += discs.assess(analysis, limits, grip_used) + _grade(analysis, loaded.file, limits)
    return outcome + _mesh(rotor, analysis.searched[1])


def _critical_speeds(analysis: FlexibleAnalysis) -> Outcome:
    results = {}
    for number, critical in enumerate(analysis.criticals, 1):
        results[f"critical_speed_{number}_rad_s"] = critical.speed
        results[f"whirl_index_{number}"] = critical.whirl_index
        results[f"log_decrement_{number}"] = critical.log_decrement
    note = "A whirl index is +1 for forward circles, −1 for backward ones and 0 for straight lines."
    listed = Outcome(results, notes=(Aside(note),) if results else ())
    return listed + analysis.resonances(analysis.peaks)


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
    return Outcome(checks=(check.testing(Assumption.FINE_MESH),), notes=tuple(notes))


def _stated(rotor: FlexibleRotor, file: FlexibleRotorFile) -> Inertia:
    """The discs' graded unbalance, at their centre of mass. How they differ is left to count."""
    carried = sum(disc.mass for disc in rotor.discs)
    static, centre = 0j, 0.0
    for disc, table in zip(rotor.discs, file.discs, strict=True):
        centre += disc.position * disc.mass / carried
        if table.balance_grade and file.speed:
            static += table.static_unbalance(rotor.mass * disc.mass / carried, file.speed[1])
    return Inertia.of_unbalance(static, 0j).moved(z=centre)


def _grade(analysis: FlexibleAnalysis, file: FlexibleRotorFile, limits: RotorLimits) -> Outcome:
    rotor = analysis.rotor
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
        inertia, planes, analysis.operating, limits, remedy, "unbalances", stated
    )
    (check,) = outcome.checks
    speed = analysis.operating[1] if analysis.operating else 0.0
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
