"""Checks on a record itself, and the doubt that they cast on what is made of it."""

from collections.abc import Iterable
from dataclasses import replace

from twinstrip.outcomes.checks import Assumption, Check, at_most, broken
from twinstrip.outcomes.outcome import Outcome
from twinstrip.records.findings import Findings, worst
from twinstrip.records.ground_motion import GroundMotion, findings_of

_DOUBTS = {
    Assumption.UNCLIPPED_RECORD: "The record is clipped",
    Assumption.GAPLESS_RECORD: "Part of the record is missing",
    Assumption.KNOWN_SENSOR: "The sensor's response is not sure",
}
_MAGNITUDES = ("local_magnitude", "ms_20")


def checks_of(named: Iterable[tuple[str, Findings]]) -> tuple[Check, ...]:
    """Each check once, for the record or channel that does worst in it."""
    labelled: list[Findings] = [
        {check: found | {"fact": f"{name}: {found['fact']}."} for check, found in findings.items()}
        for name, findings in named
    ]
    checks = []
    for name, found in worst(labelled).items():
        sizes, words = (found["value"], found["limit"]), (found["fact"], found["remedy"])
        if name == "record_clipping":
            check = at_most("record_clipping", *sizes, "", *words, "warn")
            checks.append(check.testing(Assumption.UNCLIPPED_RECORD))
        elif name == "record_gaps":
            check = at_most("record_gaps", *sizes, "", *words, "warn")
            checks.append(check.testing(Assumption.GAPLESS_RECORD))
        elif name == "signal_removed":
            checks.append(at_most("signal_removed", *sizes, "share", *words, "warn"))
        else:
            check = at_most("response_removal", *sizes, "", *words, "warn")
            checks.append(check.testing(Assumption.KNOWN_SENSOR))
    return tuple(check.regardless_of(Assumption.TRUE_RECORD) for check in checks)


def assess(motions: Iterable[GroundMotion], *more: tuple[str, Findings]) -> tuple[Check, ...]:
    return checks_of([*((motion.name, findings_of(motion)) for motion in motions), *more])


def doubts(quality: Iterable[Check]) -> list[str]:
    """Why the ground motion is not sure."""
    return [_DOUBTS[assumption] for assumption in broken(quality)]


def with_quality(outcome: Outcome, quality: tuple[Check, ...]) -> Outcome:
    """With those checks, and a note on each magnitude if they object."""
    reasons, notes = doubts(quality), outcome.notes
    if any(check.status != "pass" for check in quality):
        only_clipped = reasons == [_DOUBTS[Assumption.UNCLIPPED_RECORD]]
        reason = reasons[0] if reasons else "Motion was taken out of the record"
        notes += tuple(
            f"{reason}, so the magnitude {outcome.results[name]:.2f} is "
            f"{'a lower bound' if only_clipped else 'in doubt'}."
            for name in _MAGNITUDES
            if name in outcome.results
        )
    return replace(outcome, checks=outcome.checks + quality, notes=notes)
