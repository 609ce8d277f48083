"""Whether a flexible rotor's free whirl dies away, and how much of that could be looked into."""

import math

import numpy as np

from twinstrip.outcomes.checks import Check, Waiver, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.flexible.survey import Survey
from twinstrip.rotors.experiments.resonance import band_results
from twinstrip.rotors.experiments.validity import NO_SPEED
from twinstrip.rotors.mechanics.flexible import whirl
from twinstrip.units import show


def assess(survey: Survey) -> Outcome:
    results, facts = band_results(survey.bands), [_where_it_grows(survey)]
    if survey.bands and (onset := whirl.onset(survey.rotor, float(np.mean(survey.bands[0])))):
        facts.append(f"It starts as {onset.direction} whirl at {show(onset.frequency, 'rad/s')}.")
        if survey.bands[0][0] > survey.searched[0]:
            results["onset_speed_rad_s"] = survey.bands[0][0]
            results["onset_whirl_frequency_rad_s"] = onset.frequency
    if survey.operating:
        speeds = np.unique(np.clip(np.linspace(*survey.operating, 9), *survey.searched))
        modes = whirl.campbell(survey.rotor, speeds)
        if modes.whirling.any():
            least = results["least_log_decrement"] = modes.log_decrements[modes.whirling].min()
            facts.append(f"At the operating speeds the least log decrement is {least:.3g}.")
    return Outcome(results, (_verdict(survey, " ".join(facts)),), notes=(_searched(survey),))


def _where_it_grows(survey: Survey) -> str:
    low, high = survey.searched
    if not survey.bands:
        return f"Free motion does not grow from {show(low, 'rad/s')} to {show(high, 'rad/s')}."
    listed = " and ".join(
        f"{show(start, 'rad/s')}{' or less' if 0 < start <= low else ''} to "
        f"{'at least ' if end >= high else ''}{show(end, 'rad/s')}"
        for start, end in survey.bands
    )
    return f"Free motion grows from {listed}."


def _verdict(survey: Survey, fact: str) -> Check:
    rotor, fastest = survey.rotor, survey.fastest or math.inf
    if ends_unstable := survey.run.ends_within(survey.bands):
        fact += f" The run ends there, at {show(survey.run.last or 0.0, 'rad/s')}."
    check = at_most(
        "stability",
        sum(start <= fastest for start, _ in survey.bands),
        0,
        "",
        fact,
        "Stay below that speed, add damping, or lessen the bearings' cross-coupling.",
        "fail" if ends_unstable or survey.unstable(survey.dwelling).any() else "warn",
    )
    if whirl.passive(rotor) and rotor.symmetric:
        return check.unjudged(
            Waiver(
                "The bearings are plain springs and dampers, so this model cannot be unstable. "
                "For oil whirl, give their cross-coupled stiffness. Damping inside the rotor is "
                "not modelled."
            )
        )
    if not survey.operating and not survey.bands and rotor.symmetric:
        return check.unjudged(f"{fact} {NO_SPEED}")
    return check


def _searched(survey: Survey) -> str:
    low, high = survey.searched
    note = (
        f"Critical speeds and instability were sought from {show(low, 'rad/s')} to "
        f"{show(high, 'rad/s')}."
    )
    cut = {"below": low > 0, "above": high == survey.rotor.table_speeds[1]}
    if sides := " or ".join(side for side in cut if cut[side]):
        note += f" The bearings' tables say nothing {sides} that, so any there are not listed."
    return note
