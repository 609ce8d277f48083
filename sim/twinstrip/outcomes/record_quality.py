"""Checks on a record itself, and the doubt that they cast on what is made of it."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from twinstrip.outcomes.checks import Check, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.records.findings import Findings, worst
from twinstrip.records.ground_motion import GroundMotion, findings_of

_DOUBTS = {
    "record_clipping": "The record is clipped",
    "record_gaps": "Part of the record is missing",
    "response_removal": "The sensor's response is not sure",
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
            checks.append(at_most("record_clipping", *sizes, "", *words, "warn"))
        elif name == "record_gaps":
            checks.append(at_most("record_gaps", *sizes, "", *words, "warn"))
        elif name == "signal_removed":
            checks.append(at_most("signal_removed", *sizes, "share", *words, "warn"))
        else:
            checks.append(at_most("response_removal", *sizes, "", *words, "warn"))
    return tuple(checks)


def assess(motions: Iterable[GroundMotion], *more: tuple[str, Findings]) -> tuple[Check, ...]:
    return checks_of([*((motion.name, findings_of(motion)) for motion in motions), *more])


def doubts(quality: Iterable[Check]) -> list[str]:
    """Why the ground motion is not sure."""
    return [_DOUBTS[c.name] for c in quality if c.status != "pass" and c.name in _DOUBTS]


def with_quality(
    outcome: Outcome, quality: tuple[Check, ...], independent: Collection[str] = ()
) -> Outcome:
    """With those checks. Where they object, only the ``independent`` ones can still pass."""
    checks, notes = outcome.checks, outcome.notes
    if reasons := doubts(quality):
        checks = tuple(
            check.doubted(f"{reasons[0]}, so this is in doubt.")
            if check.status == "pass" and check.name not in independent
            else check
            for check in checks
        )
    if any(check.status != "pass" for check in quality):
        only_clipped = reasons == [_DOUBTS["record_clipping"]]
        reason = reasons[0] if reasons else "Motion was taken out of the record"
        notes += tuple(
            f"{reason}, so the magnitude {outcome.results[name]:.2f} is "
            f"{'a lower bound' if only_clipped else 'in doubt'}."
            for name in _MAGNITUDES
            if name in outcome.results
        )
    return replace(outcome, checks=checks + quality, notes=notes)
