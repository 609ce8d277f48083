"""Whether a flexible rotor's free whirl dies away, and how much of that could be looked into."""

import numpy as np

from twinstrip.outcomes.checks import Assumption, Check, Waiver
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.critical_speeds import NO_SPEED
from twinstrip.rotors.experiments.flexible.analysis import FlexibleAnalysis
from twinstrip.rotors.mechanics.flexible import whirl
from twinstrip.units import show


def assess(analysis: FlexibleAnalysis) -> Outcome:
    results, facts = {}, []
    if analysis.bands and (onset := whirl.onset(analysis.rotor, float(np.mean(analysis.bands[0])))):
        facts.append(f"It starts as {onset.direction} whirl at {show(onset.frequency, 'rad/s')}.")
        if analysis.bands[0][0] > analysis.searched[0]:
            results["onset_speed_rad_s"] = analysis.bands[0][0]
            results["onset_whirl_frequency_rad_s"] = onset.frequency
    if analysis.operating:
        speeds = np.unique(np.clip(np.linspace(*analysis.operating, 9), *analysis.searched))
        modes = whirl.campbell(analysis.rotor, speeds)
        if modes.whirling.any():
            least = results["least_log_decrement"] = modes.log_decrements[modes.whirling].min()
            facts.append(f"At the operating speeds the least log decrement is {least:.3g}.")
    low, high = (show(speed, "rad/s") for speed in analysis.searched)
    remedy = "Stay below that speed, add damping, or lessen the bearings' cross-coupling."
    stable = f"Free motion does not grow from {low} to {high}."
    bands, check = analysis.stability(stable, remedy, *facts)
    note = f"Critical speeds and instability were sought from {low} to {high}."
    cut = {
        "below": analysis.searched[0] > 0,
        "above": analysis.searched[1] == analysis.rotor.table_speeds[1],
    }
    if sides := " or ".join(side for side in cut if cut[side]):
        note += f" The bearings' tables say nothing {sides} that, so any there are not listed."
    return Outcome(bands | results, (_qualified(analysis, check),), notes=(note,))


def _qualified(analysis: FlexibleAnalysis, check: Check) -> Check:
    rotor = analysis.rotor
    if whirl.passive(rotor) and rotor.symmetric:
        return check.unjudged(
            Waiver(
                "The bearings are plain springs and dampers, so this model cannot be unstable. "
                "For oil whirl, give their cross-coupled stiffness. Damping inside the rotor is "
                "not modelled."
            )
        )
    if not analysis.operating and not analysis.bands and rotor.symmetric:
        return check.unjudged(f"{check.message} {NO_SPEED}")
    check = check.resting_on(Assumption.ROTOR_MODEL)
    return check.testing(Assumption.STABLE_RUN) if analysis.run.top else check
