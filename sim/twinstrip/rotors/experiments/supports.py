"""Which of a rotor's supports are its bearings, and whether they hold it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from twinstrip.files.models import LoadedModel
from twinstrip.files.scenario import Scenario
from twinstrip.outcomes.checks import Assumption, Check, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.mechanics.flexible.model import UNRESISTED, FlexibleRotor
from twinstrip.rotors.mechanics.flexible.parts import Bearing, merged
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.rotors.mechanics.rigid.twin import Twin
from twinstrip.units import show

# Assumed: a support is surely a bearing if it has this fraction of the second stiffest one's
# stiffness, or is stiffer than the rest of the rotor is at its place.
_FIRM = 0.1
# Assumed: one that adds less than this fraction to the stiffness at its place is surely none.
_IDLE = 0.02
# Negative stiffness that just cancels the rest has overcome it, whichever way rounding goes.
OVERCOME = 1 - 1e-6
_FREE = "Fewer than two bearings, at different positions, hold the shaft."

# The deflection at a position under a unit force there, on some of the supports.
Flexibility = Callable[[tuple[Bearing, ...], float], float]


@dataclass(frozen=True)
class Planes:
    """The positions of the outer bearings, by their numbers in the file.

    ``readings`` has a second pair if a soft support further out may or may not be a bearing.
    """

    readings: list[dict[int, float]]
    notes: tuple[str, ...]


def balance_planes(supports: Sequence[Bearing], near: float, flexibility: Flexibility) -> Planes:
    """Supports that are ``near`` each other count as one."""

    def springs(among: Sequence[Bearing]) -> list[Bearing]:
        return [station for station in merged(among, near) if station.direct.mean() > 0]

    def outer(stations: list[Bearing]) -> dict[int, float]:
        places = [station.position for station in stations]
        return {number(place): place for place in (min(places), max(places))}

    def number(place: float) -> int:
        there = [n for n, s in enumerate(supports, 1) if abs(s.position - place) <= near]
        return max(there, key=lambda n: (supports[n - 1].may_carry, supports[n - 1].direct.mean()))

    notes = []
    stations = springs([support for support in supports if support.may_carry])
    if len(stations) < 2:
        stations = springs(supports)
        notes.append(
            "The bearings alone do not hold the rotor, so seals and dampers count as such."
        )
    second = sorted(station.direct.mean() for station in stations)[-2]
    firm = tuple(s for s in stations if s.kind == "bearing" or s.direct.mean() >= _FIRM * second)
    added = {
        s: 1.0 if s in firm else s.direct.mean() * flexibility(firm, s.position) for s in stations
    }
    sure, wide = (outer([s for s in stations if added[s] >= least]) for least in (1.0, _IDLE))
    for count, support in enumerate(supports, 1):
        beyond = not min(sure.values()) - near <= support.position <= max(sure.values()) + near
        if count in wide and count not in sure:
            notes.append(
                f"Support {count} is so soft that it may be a seal or a damper, so the balance "
                "grade is the worse of those with and without its plane. To settle it, set "
                f'bearings.{count - 1}.kind to "bearing", "seal" or "damper".'
            )
        elif beyond and support.may_carry:
            notes.append(
                f"Support {count} does next to nothing to hold the rotor, so it is assumed to be "
                "no bearing, and is no balance plane."
            )
    return Planes([sure] if wide == sure else [sure, wide], tuple(notes))


def pull(rotor: Rotor | FlexibleRotor, top: float = 0.0) -> float:
    """The largest at any speed up to the operating ones, or up to ``top`` if that is higher."""
    if isinstance(rotor, Rotor):
        bends = rotor.pull and rotor.shaft and Twin(rotor, rotor.shaft).pull
        return max(rotor.pull, bends or 0.0)
    if all(bearing.direct.min() >= 0 for bearing in rotor.bearings):
        return 0.0
    low, high = rotor.table_speeds
    top = min(max(top, low, *rotor.speeds or ()), high)
    rows = {speed for bearing in rotor.bearings for speed in bearing.speeds if low < speed < top}
    return max(map(rotor.pull, {low, top, *rows}))


def constants(rotor: Rotor | FlexibleRotor, top: float = 0.0) -> Outcome:
    """Its mass and polar inertia, and whether it can stand at speeds up to ``top``."""
    if isinstance(rotor, Rotor):
        mass, polar = rotor.inertia.mass, rotor.inertia.polar
    else:
        mass, polar = rotor.mass, rotor.polar_inertia
    return Outcome(
        {"mass_kg": mass, "polar_inertia_kg_m2": polar}, static_stability(pull(rotor, top))
    )


def static_stability(fraction: float) -> tuple[Check, ...]:
    """Of a ``pull``. A rotor with no negative stiffness needs no such check."""
    if not fraction:
        return ()
    fact = (
        f"Negative stiffness takes {show(fraction, 'share', 3)} of the stiffness with which the "
        "shaft and its bearings resist it."
        if fraction < UNRESISTED
        else f"{_FREE} Nothing resists the negative stiffness."
    )
    remedy = "It pulls the rotor over. Check its sign and unit, or stiffen the shaft or bearings."
    check = at_most("static_stability", fraction, OVERCOME, "share", fact, remedy)
    return (check.testing(Assumption.STATIC_STABILITY),)


def free_shaft(rotor: FlexibleRotor) -> Check:
    """One that is meant to run gets a warning, since a bearing may have been forgotten."""
    fact = f"{_FREE} Only its natural frequencies are given, and nothing is judged."
    check = at_most("stability", 1, 0, "", fact, "To have it judged, add bearings.", "warn")
    return check if rotor.speeds else check.unjudged(fact)


def check_held(scenario: Scenario[LoadedModel[Rotor | FlexibleRotor]]) -> None:
    """Raises InputError if the rotor has no position of rest for a run to whirl about."""
    rotor = scenario.model.mechanics
    if isinstance(rotor, FlexibleRotor) and not rotor.held:
        raise scenario.model.error(
            "bearings",
            "a spin-up needs at least two, at different positions, whose stiffness is above zero. "
            "Add or move one, or use `twinstrip describe` for the natural frequencies.",
        )
    if pulled_over(rotor):
        (check,) = static_stability(pull(rotor))
        raise scenario.model.error("bearings", check.message)


def pulled_over(rotor: Rotor | FlexibleRotor) -> bool:
    """Whether negative stiffness leaves it no position of rest, even at the lowest speed."""
    least = pull(rotor) if isinstance(rotor, Rotor) else rotor.pull(rotor.table_speeds[0])
    return least > OVERCOME
