"""The body's own stress, flatness and modes."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Assumption, Check, at_most, weighed
from twinstrip.outcomes.outcome import Outcome, View
from twinstrip.parts.materials import Material
from twinstrip.rotors.experiments.critical_speeds import NO_SPEED
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.bodies import Body, Elasticity, Face, Solid
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.units import show

# Assumed limits of the theory: the share of the body's first mode up to which it is quasi-static,
# the error of thin-plate theory worth a warning, and where stretching stiffens a bent plate.
_SPEED_SHARE = 0.5
_THIN_ERROR = 0.05
_SAG_SHARE = 0.3

_OF_ONE_BODY = Assumption.QUASI_STATIC_BODY | Assumption.SMALL_DEFLECTION

_UNBENT = "At this tilt spin does not bend the plate, and nothing else that bends it is modelled."

_SHAPELESS = "A body given by its mass and inertias has no shape, so its stress is not known."

_ALONG_THE_RUN = {
    "peak_deflection_m": "deflection_m",
    "peak_slope_rad": "surface_slope_rad",
    "whirl_m": "whirl_m",
    "flatness_waves": "flatness_waves",
    "peak_stress_pa": "stress_pa",
}


@dataclass(frozen=True)
class Spinning:
    """A rigid rotor's body, or one disc of a flexible rotor, and its operating speeds."""

    body: Body
    eccentricity: float
    speeds: tuple[float, float] | None

    @classmethod
    def of(cls, rotor: Rotor) -> "Spinning":
        return cls(rotor.body, rotor.body_eccentricity, rotor.speeds)


@dataclass(frozen=True, eq=False)
class DeflectionMap(View):
    figure = "rotors.figures.deflection"
    caption = "How far the mirror's face moves from flat at the operating speed."

    face: Face
    speed: float
    wavelength: float
    waves: float


def _deflection_map(
    rotor: Spinning, speed: float, wavelength: float, waves: float
) -> DeflectionMap:
    face = rotor.body.face(speed, rotor.eccentricity)
    assert face is not None
    return DeflectionMap(face, speed, wavelength, waves)


def results_at(rotor: Spinning, limits: RotorLimits, speed: float) -> dict[str, float]:
    elastic = rotor.body.elasticity(speed, rotor.eccentricity)
    results = elastic.results | {"peak_stress_pa": elastic.stress}
    if elastic.flatness is not None:
        results["flatness_waves"] = elastic.flatness / limits.wavelength
    return results


def along_the_run(rotor: Spinning, limits: RotorLimits, speed: Array) -> dict[str, Array]:
    """Columns for the trace. All but the whirl go exactly as the speed squared."""
    if not isinstance(rotor.body, Solid):
        return {}
    nodes = np.linspace(0, np.abs(speed).max(), 25)
    table = [results_at(rotor, limits, node) for node in nodes]
    return {
        column: np.interp(speed**2, nodes**2, [row[name] for row in table])
        for name, column in _ALONG_THE_RUN.items()
        if name in table[0]
    }


def assess(rotor: Spinning, limits: RotorLimits, top: float | None = None) -> Outcome:
    """Results at the top speed of a run, if there is one, or else at the operating speed.

    Flatness is judged at the operating speed, and the rest at the higher of the two.
    """
    if not isinstance(rotor.body, Solid):
        return Outcome(checks=(at_most("stress", 0.0, 0.0, "Pa", "", "").unjudged(_SHAPELESS),))
    if rotor.speeds is None:
        at_rest = results_at(rotor, limits, 0.0)
        modes = {name: value for name, value in at_rest.items() if name.endswith("_hz")}
        unloaded = (_stress(rotor, limits, 0.0, 0.0), *_flatness(limits, at_rest, 0.0))
        return Outcome(modes, tuple(check.unjudged(NO_SPEED) for check in unloaded))
    operating = rotor.speeds[1]
    working = results = results_at(rotor, limits, operating)
    if top is not None and not math.isclose(top, operating, rel_tol=1e-9):
        results = results_at(rotor, limits, top)
        results |= {
            f"operating_{name}": working[name] for name in _ALONG_THE_RUN if name in working
        }
    fastest = max(operating, top or 0.0)
    elastic = rotor.body.elasticity(fastest, rotor.eccentricity)
    loaded = (
        _stress(rotor, limits, elastic.stress, fastest),
        *_flatness(limits, working, operating),
    )
    checks = (
        *(check.resting_on(_OF_ONE_BODY | Assumption.SMALL_TILT) for check in loaded),
        *_range_checks(elastic, fastest),
    )
    # One body's range says nothing of another's stress, so that is settled here.
    checks = tuple(check.regardless_of(_OF_ONE_BODY) for check in weighed(checks, _OF_ONE_BODY))
    if (waves := working.get("flatness_waves")) is None:
        return Outcome(results, checks)
    face = partial(_deflection_map, rotor, operating, limits.wavelength, waves)
    return Outcome(results, checks, views={"deflection": face})


def _flatness(limits: RotorLimits, results: dict[str, float], speed: float) -> list[Check]:
    if "flatness_waves" not in results:
        return []
    waves = results["flatness_waves"]
    fact = (
        f"At the operating speed, {show(speed, 'rad/s')}, the face is out of flat by {waves:.3g} "
        f"waves of {show(limits.wavelength, 'm')}, peak to valley."
    )
    slow = speed * math.sqrt(limits.flatness / (waves or 1))
    remedy = f"Make it stouter or smaller, or run below {show(slow, 'rad/s', 3)}."
    check = at_most("flatness", waves, limits.flatness, "waves", fact, remedy)
    return [check if waves else check.unjudged(_UNBENT)]


def allowance(material: Material, limits: RotorLimits) -> tuple[float, str]:
    """The stress allowed, and how it comes about. It is zero if the strength is not known."""
    strength = material.strength
    if strength is None:
        return 0.0, ""
    if material.is_design_stress:
        return strength, f"The design stress is {show(strength, 'Pa')}, which includes a margin."
    return strength / limits.safety_factor, (
        f"The strength is {show(strength, 'Pa')}, with a safety factor of {limits.safety_factor:g}."
    )


def _stress(rotor: Spinning, limits: RotorLimits, stress: float, speed: float) -> Check:
    assert isinstance(rotor.body, Solid)
    allowed, basis = allowance(rotor.body.material, limits)
    fact = f"The peak stress at {show(speed, 'rad/s')} is {show(stress, 'Pa')}."
    remedy = "Lower the speed, or use a stronger or lighter material."
    check = at_most("stress", stress, allowed, "Pa", f"{fact} {basis}", remedy)
    unknown = f"{fact} Add body.material.strength to have it judged."
    return check if allowed else check.unjudged(unknown)


def _range_checks(elastic: Elasticity, speed: float) -> list[Check]:
    checks = []
    if elastic.frequency:
        share = speed / math.tau / elastic.frequency
        fact = f"The speed is {show(share, 'share', 3)} of the body's own first frequency."
        remedy = "The body is no longer rigid, and these results are out of range. Stiffen it."
        check = at_most("body_resonance", share, _SPEED_SHARE, "share", fact, remedy)
        checks.append(check.testing(Assumption.RIGID_BODIES | Assumption.QUASI_STATIC_BODY))
    if elastic.thin_error is not None and elastic.sag_share:
        error = elastic.thin_error
        fact = f"Shear adds {show(error, 'share', 3)} to the deflection of thin-plate theory."
        remedy = "The plate is too thick for it: go by the thick plate deflection."
        checks.append(at_most("thin_plate", error, _THIN_ERROR, "share", fact, remedy, "warn"))
    if elastic.sag_share is not None:
        fact = f"The plate deflects by {show(elastic.sag_share, digits=3)} of its thickness."
        remedy = "Linear theory overstates that, and is out of range. Thicken the plate."
        check = at_most("small_deflection", elastic.sag_share, _SAG_SHARE, "", fact, remedy)
        check = check.testing(Assumption.SMALL_DEFLECTION).resting_on(Assumption.QUASI_STATIC_BODY)
        checks.append(check if elastic.sag_share else check.unjudged(_UNBENT))
    return checks
