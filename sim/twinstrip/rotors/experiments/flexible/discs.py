"""The stress, flatness and grip of the bodies that a flexible rotor carries."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from twinstrip.outcomes.checks import at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments import body, grip, views
from twinstrip.rotors.experiments.flexible.survey import Survey
from twinstrip.rotors.experiments.validity import with_doubts
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.bodies import Body
from twinstrip.rotors.mechanics.bodies.workpiece import Workpiece
from twinstrip.rotors.mechanics.flexible import steady
from twinstrip.rotors.mechanics.flexible.model import Disc
from twinstrip.units import show

# For each workpiece, by its index among the discs: the largest share of its grip used, and when.
GripUsed = Mapping[int, tuple[float, str]]


@dataclass(frozen=True)
class _Mounted:
    body: Body
    body_eccentricity: float
    speeds: tuple[float, float] | None


def assess(survey: Survey, limits: RotorLimits, grip_used: GripUsed) -> Outcome:
    """One body's results are named as a rigid rotor's. Several are told apart by their numbers."""
    discs, whole = survey.rotor.discs, Outcome()
    several = sum(disc.body is not None for disc in discs) > 1
    for index, disc in enumerate(discs):
        if disc.body is None:
            continue
        mounted = _Mounted(disc.body, disc.eccentricity, survey.operating)
        outcome = body.assess(mounted, limits, survey.run.top or None)
        if survey.operating and "flatness_waves" in outcome.results:
            face = partial(views.deflection_map, mounted, survey.operating[1], limits.wavelength)
            outcome += Outcome(views={"deflection": face})
        outcome += _grip(survey, limits, disc, mounted, grip_used.get(index))
        whole += _named(with_doubts(outcome), index, several)
    return whole + roundness(discs)


def _grip(
    survey: Survey,
    limits: RotorLimits,
    disc: Disc,
    mounted: _Mounted,
    in_the_run: tuple[float, str] | None,
) -> Outcome:
    if not isinstance(disc.body, Workpiece) or not grip.is_gripped(mounted):
        return grip.judge(mounted, limits, None)
    rotor, offset = survey.rotor, disc.body.offset
    speeds = survey.dwelling if survey.operating else np.array(survey.searched[:1])
    x, y = steady.response(rotor, speeds)[:, rotor.coordinates(rotor.node_at(disc.position))].T
    acceleration = speeds**2 * steady.major_radius(x + offset, y - 1j * offset)
    used = disc.body.grip_used(np.zeros_like(speeds), acceleration)
    worst = in_the_run or (used.max(), f"at {show(speeds[used.argmax()], 'rad/s')}")
    outcome = grip.judge(mounted, limits, worst)
    *others, slip = outcome.checks
    if not in_the_run and survey.unsteady:
        results = {name: value for name, value in outcome.results.items() if name != slip.name}
        return replace(outcome, results=results, checks=(*others, slip.unjudged(survey.unsteady)))
    if not in_the_run and survey.run.top and slip.verdict == "pass":
        slip = slip.unjudged(f"{slip.message} The run's own loads on the grip are not worked out.")
    return replace(outcome, checks=(*others, slip))


def _named(outcome: Outcome, index: int, several: bool) -> Outcome:
    disc = f"disc_{index + 1}"
    before, after = (f"{disc}_", f"_{disc}") if several else ("", "")
    return replace(
        outcome,
        results={before + name: value for name, value in outcome.results.items()},
        views={before + name: view for name, view in outcome.views.items()},
        checks=tuple(
            replace(
                c, name=c.name + after, message=c.message.replace("body.material.", "material.")
            )
            for c in outcome.checks
        ),
    )


def roundness(discs: tuple[Disc, ...]) -> Outcome:
    if not any(disc.body for disc in discs):
        return Outcome()
    shares = [disc.asymmetry and disc.asymmetry / disc.transverse_inertia for disc in discs]
    worst = max(shares)
    fact = (
        f"The transverse inertia of disc {shares.index(worst) + 1} varies by "
        f"{show(worst, 'share', 3)} round the axis."
        if worst
        else "Each disc's inertia is the same all round."
    )
    remedy = (
        "This model takes the mean, and misses the split critical speeds and unstable bands that "
        'follow. Kind "rotor" has them, for a stiff shaft.'
    )
    return Outcome(checks=(at_most("round_inertia", worst, 0, "share", fact, remedy, "warn"),))
