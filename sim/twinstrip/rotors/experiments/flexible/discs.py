"""The stress, flatness and grip of the bodies that a flexible rotor carries."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from twinstrip.outcomes.checks import Assumption, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments import body, grip
from twinstrip.rotors.experiments.flexible.analysis import FlexibleAnalysis
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.flexible import steady
from twinstrip.rotors.mechanics.flexible.model import Disc
from twinstrip.units import show

# For each workpiece, by its index among the discs: the largest share of its grip used, and when.
GripUsed = Mapping[int, tuple[float, str]]


def assess(analysis: FlexibleAnalysis, limits: RotorLimits, grip_used: GripUsed) -> Outcome:
    """One body's results are named as a rigid rotor's. Several are told apart by their numbers."""
    discs, whole = analysis.rotor.discs, Outcome()
    several = sum(disc.body is not None for disc in discs) > 1
    for index, disc in enumerate(discs):
        if disc.body is None:
            continue
        mounted = body.Spinning(disc.body, disc.eccentricity, analysis.operating)
        outcome = body.assess(mounted, limits, analysis.run.top or None)
        outcome += _grip(analysis, limits, disc, mounted, grip_used.get(index))
        whole += _named(outcome, index, several)
    return whole + roundness(discs)


def _grip(
    analysis: FlexibleAnalysis,
    limits: RotorLimits,
    disc: Disc,
    mounted: body.Spinning,
    in_the_run: tuple[float, str] | None,
) -> Outcome:
    if not grip.holds(disc.body):
        return grip.judge(mounted, limits, None)
    rotor, offset = analysis.rotor, disc.body.offset
    speeds = analysis.operating_speeds if analysis.operating else np.array(analysis.searched[:1])
    x, y = steady.response(rotor, speeds)[:, rotor.coordinates(rotor.node_at(disc.position))].T
    acceleration = speeds**2 * steady.major_radius(x + offset, y - 1j * offset)
    used = disc.body.grip_used(np.zeros_like(speeds), acceleration)
    worst = in_the_run or (used.max(), f"at {show(speeds[used.argmax()], 'rad/s')}")
    outcome = grip.judge(mounted, limits, worst)
    *others, slip = outcome.checks
    if not in_the_run and analysis.operating and analysis.unsteady:
        results = {name: value for name, value in outcome.results.items() if name != slip.name}
        return replace(outcome, results=results, checks=(*others, slip.unjudged(analysis.unsteady)))
    return outcome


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
    check = at_most("round_inertia", worst, 0, "share", fact, remedy, "warn")
    return Outcome(checks=(check.testing(Assumption.ROUND_DISCS),))
