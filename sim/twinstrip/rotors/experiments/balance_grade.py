"""A rotor's unbalance, its grade, and the counterweights that cancel it."""

import cmath
import math

from twinstrip.outcomes.checks import Assumption, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.critical_speeds import NO_SPEED
from twinstrip.rotors.experiments.supports import Planes, balance_planes
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.files.rotor import BalancingTable, RotorFile
from twinstrip.rotors.mechanics.inertia import Inertia
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.units import show

# Assumed where the user sets no grade: ISO 21940-11's grade for general machinery, in mm/s.
_USUAL_GRADE = 6.3
# Assumed: the least share of the permissible unbalance that a plane gets. By the lever rule alone,
# a bearing that carries no weight would be allowed none.
_LEAST_SHARE = 0.3
# Assumed: the most that it gets, with the centre of mass between the bearings and outside them.
_MOST_INBOARD, _MOST_OVERHUNG = 0.7, 1.3
# A grade finer than this is rounding.
_NO_UNBALANCE = 1e-8
# A grade that differs by less than this fraction is not worth a note.
_NOTICED = 0.01


def assess(rotor: Rotor, file: RotorFile, limits: RotorLimits) -> Outcome:
    planes = balance_planes(rotor.supports, rotor.near, rotor.flexibility)
    remedy = "Fit the two counterweights given in the results."
    stated = Inertia.of_unbalance(0j, 0j)
    if file.body.balance_grade and file.speed:
        static = file.body.static_unbalance(rotor.inertia.mass, file.speed[1])
        stated = Inertia.of_unbalance(static, 0j)
    graded = grade(rotor.inertia, planes, rotor.speeds, limits, remedy, "body.unbalance", stated)
    return graded + Outcome(_counterweights(rotor, file.balancing))


def grade(
    inertia: Inertia,
    planes: Planes,
    speeds: tuple[float, float] | None,
    limits: RotorLimits,
    remedy: str,
    key: str,
    stated: Inertia,
) -> Outcome:
    """Of a rotor whose file gives its unbalance under ``key``.

    ``stated`` is the part of it that a grade sets. A rotor balanced to a grade meets it in each
    plane, so the place at which the model lumps that part must not count against it.
    """
    centre = inertia.moments[2, 3] / inertia.mass
    static, couple = abs(inertia.static), abs(inertia.moved(z=-centre).couple)
    results = {"unbalance_kg_m": static, "couple_unbalance_kg_m2": couple}
    speed = speeds[1] if speeds else 0.0
    readings = (
        _grades(inertia - stated + _shared(stated.static, centre, outer), centre, outer, speed)
        for outer in planes.readings
    )
    grades = max(readings, key=lambda grades: max(grades.values()))
    worst, limit = max(grades.values()), limits.balance_grade or _USUAL_GRADE
    place = next(place for place in grades if grades[place] >= worst * (1 - 1e-9))
    check = at_most(
        "balance_grade",
        worst,
        limit,
        "",
        f"The rotor is balanced to G{show(worst, digits=3)} {place}; G{limit:g} is "
        f"{'asked for' if limits.balance_grade else 'assumed to be needed'}.",
        remedy,
        "fail" if limits.balance_grade else "warn",
    ).resting_on(Assumption.RIGID_PARTS)
    if not speeds:
        return Outcome(results, (check.unjudged(NO_SPEED),))
    if worst < _NO_UNBALANCE:
        check = check.unjudged(
            f"The model has no unbalance, and a real rotor has some. Give {key}."
        )
    results |= {
        "unbalance_force_n": static * speed**2,
        "unbalance_couple_n_m": couple * speed**2,
        "balance_grade": worst,
    }
    notes = planes.notes
    lumped = max(max(_grades(inertia, centre, outer, speed).values()) for outer in planes.readings)
    if lumped > worst * (1 + _NOTICED):
        notes += (
            "A stated balance_grade is assumed to be met in each plane. The same amount given as "
            f"an unbalance, all at one place, would be G{show(lumped, digits=3)}.",
        )
    return Outcome(results, (check,), notes=notes)


def _most(share: float) -> float:
    # A centre of mass right over a bearing is between them, whichever way rounding goes.
    return _MOST_INBOARD if abs(share - 0.5) < 0.5 + 1e-6 else _MOST_OVERHUNG


def _shared(static: complex, centre: float, outer: dict[int, float]) -> Inertia:
    """An unbalance as near the centre of mass as keeps both planes within their shares."""
    near, far = outer.values()
    share = (centre - near) / (far - near)
    share = min(max(share, 1 - _most(share)), _most(share))
    return Inertia.of_unbalance(static, 0j).moved(z=near + share * (far - near))


def _grades(
    inertia: Inertia, centre: float, outer: dict[int, float], speed: float
) -> dict[str, float]:
    """In mm/s, by where each is found. The outer bearings' planes share the permissible unbalance
    as they share the rotor's weight."""
    per_unbalance = speed / inertia.mass * 1e3
    grades = {"as a whole": abs(inertia.static) * per_unbalance}
    for (number, plane), other in zip(outer.items(), reversed(outer.values()), strict=True):
        unbalance = (inertia.couple - inertia.static * other) / (plane - other)
        share = (centre - other) / (plane - other)
        allowed = min(max(abs(share), _LEAST_SHARE), _most(share))
        grades[f"in the plane of bearing {number}"] = abs(unbalance) * per_unbalance / allowed
    return grades


def _counterweights(rotor: Rotor, balancing: BalancingTable) -> dict[str, float]:
    """By default at the body's outer radius and its two ends."""
    if not rotor.unbalance.any():
        return {}
    outer, half_length = rotor.body.extent
    planes, radius = balancing.planes or (-half_length, half_length), balancing.radius or outer
    results = {"counterweight_radius_m": radius}
    for number, unbalance in enumerate(rotor.plane_unbalances(*planes), 1):
        results |= {
            f"counterweight_{number}_position_m": planes[number - 1],
            f"counterweight_{number}_mass_kg": abs(unbalance) / radius,
            f"counterweight_{number}_angle_deg": round(math.degrees(cmath.phase(-unbalance)), 9)
            % 360,
        }
    return results
