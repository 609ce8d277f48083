"""What reading a record found that bears on its results, as plain data from which checks are made.

A ``GroundMotion`` keeps them in its ``source``, under "checks".
"""

from collections.abc import Callable, Iterable
from typing import TypedDict

import numpy as np

from twinstrip.arrays import Array, Indices
from twinstrip.records.flaws import Flaw
from twinstrip.records.options import option

# Assumed: a tenth of the amplitude is 0.05 of a magnitude, which is quoted to a tenth.
MOST_LOSS = 0.1
# Assumed: a bridged gap hides nothing if it is so brief, in seconds, amid quiet ground.
_BRIEF_GAP = 1.0


class Finding(TypedDict):
    """``value`` should be within ``limit``."""

    value: float
    limit: float
    fact: str
    remedy: str


Findings = dict[str, Finding]


def worst(several: Iterable[Findings]) -> Findings:
    """For each check, the finding that is furthest past its limit."""
    found: Findings = {}
    for findings in several:
        for name, finding in findings.items():
            if name not in found or _excess(finding) > _excess(found[name]):
                found[name] = finding
    return found


def _excess(finding: Finding) -> float:
    return (finding["value"] - finding["limit"]) / (finding["limit"] or 1.0)


def described(flaw: Flaw, place: Callable[[int], str]) -> str:
    levels = " and ".join(f"{level:.10g}" for level in flaw.levels[:3])
    stretches = f" in {len(flaw.spans)} stretches" * (len(flaw.spans) > 1)
    where = f"{flaw.count} sample{'s' * (flaw.count > 1)}{stretches}, from "
    where += place(int(flaw.spans[0, 0]))
    if flaw.kind == "clipping":
        return f"it is clipped at {levels} for {where}"
    if flaw.kind == "spike":
        return f"it leaps to {levels} and back, as no ground does, for {where}"
    if flaw.kind == "filler":
        return f"the filler value {levels} stands in a gap of {where}"
    return f"it is dead, {f'holding {levels}' if levels else 'a straight line'}, for {where}"


def of_flaws(flaws: list[Flaw], place: Callable[[int], str], counts: bool) -> Findings:
    """Only counts can pass: a filter smooths the flaws of a processed record out of sight."""
    found: Findings = {}
    if counts:
        found["record_clipping"] = Finding(value=0, limit=0, fact="no clipping shows", remedy="")
        fact = "no filler value, spike or dead stretch shows"
        found["record_gaps"] = Finding(value=0, limit=0, fact=fact, remedy="")
    for flaw in sorted(flaws, key=lambda flaw: flaw.count):
        name = "record_clipping" if flaw.kind == "clipping" else "record_gaps"
        remedy = (
            "The ground moved more than that, so peaks and magnitudes are only lower bounds, and "
            "spectra are distorted. Use a less sensitive channel."
            if flaw.kind == "clipping"
            else "What the ground did there is not known. Keep a stretch without it by "
            f"{option('window', 'START END')}, or fetch the record again."
        )
        found[name] = Finding(value=flaw.count, limit=0, fact=described(flaw, place), remedy=remedy)
    return found


def of_bridges(values: Array, dt: float, spans: Indices) -> Findings:
    """Counts the bridged samples that may hide motion."""
    reach, span = max(round(_BRIEF_GAP / dt), 2), np.ptp(values)
    unsure = [
        (start, stop)
        for start, stop in spans.tolist()
        if stop - start > reach
        or np.ptp(values[max(start - reach, 0) : stop + reach]) > MOST_LOSS * span
    ]
    count = sum(stop - start for start, stop in unsure)
    fact = "the gaps that were bridged are brief, and the ground is quiet beside them"
    if unsure:
        fact = (
            f"{count} bridged samples, from {unsure[0][0] * dt:.6g} s, lie in strong motion or "
            f"in a gap of over {_BRIEF_GAP:g} s"
        )
    remedy = "A peak may be missing there, and the straight line's corners add motion of their own."
    return {"record_gaps": Finding(value=count, limit=0, fact=fact, remedy=remedy)}


def of_loss(share: float, cause: str, remedy: str) -> Findings:
    """``share`` is the amplitude that was taken out, over the record's peak."""
    fact = f"{cause} took out motion of {share:.0%} of its peak"
    return {"signal_removed": Finding(value=share, limit=MOST_LOSS, fact=fact, remedy=remedy)}
