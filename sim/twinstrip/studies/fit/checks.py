"""Verdicts on a fit.

They judge what it leaves over (its size, its pattern, and whether it is a shift in time), and
whether the data fix each free key.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from twinstrip.arrays import Array
from twinstrip.errors import TwinstripError
from twinstrip.outcomes.checks import Check, Status, at_least, at_most
from twinstrip.studies.fit.comparison import Comparison
from twinstrip.studies.fit.estimate import (
    ENOUGH_POINTS,
    NOISE_FREE,
    Estimate,
    descend,
    estimate,
    minima,
    neighbour_correlation,
    squares,
)
from twinstrip.units import show

# The checks whose objection spoils the fitted values, and what each then means.
_SPOILERS = {
    "time_shift": "the measurements are shifted in time",
    "misfit": "the model does not fit the data",
    "time_offset_unique": "another start fits as well",
}
# Assumed shares of the signal: a misfit that warns, and one that fails.
_MISFIT, _GROSS_MISFIT = 0.1, 0.25
# Assumed: more than this is not put down to noise, on a few points and on many.
_MOST_NOISE_OF_FEW, _MOST_NOISE = 0.3, 0.9
# Assumed: a correlation between neighbours that is harmless, and one that always counts.
_WEAK, _STRONG = 0.3, 0.7
# Chance alone passes a test 999 times in 1000: for a normal variable, 3.1 deviations on one side.
_CONFIDENCE, _DEVIATIONS = 0.999, 3.1

# Assumed: two keys whose errors correlate more than this cannot be told apart.
_INSEPARABLE = 0.99


def verdicts(
    comparison: Comparison, found: Estimate, others: list[Array]
) -> tuple[list[Check], str]:
    """The checks, and a sentence that must go with the values if any of them objects."""
    checks = [
        misfit(comparison, found),
        residuals_random(comparison, found),
    ]
    if comparison.start:
        checks.append(time_offset_unique(comparison, found, others))
    elif comparison.measured.against == "time":
        suspect = any(check.status != "pass" or not check.judged for check in checks)
        checks.append(time_shift(comparison, found, suspect))
    of_keys = key_checks(comparison, found)
    objecting = [check.name for check in (*checks, *of_keys) if check.status != "pass"]
    if cause := next((cause for name, cause in _SPOILERS.items() if name in objecting), None):
        warning = f"The fitted values and their standard errors cannot be trusted: {cause}"
        return checks + [check.doubted(f"But {cause}.") for check in of_keys], warning
    warning = f"The standard errors may not hold: see {', '.join(objecting)}" if objecting else ""
    return checks + of_keys, warning


def misfit(comparison: Comparison, found: Estimate) -> Check:
    """The part of the residuals that is not noise, as a share of the signal."""
    groups = comparison.neighbours(found.point)
    checks = [
        _misfit(found.residuals[rows] / comparison.signal_size, what, comparison)
        for rows, what in zip(groups, ("the signal", "a radian in phase"), strict=False)
    ]
    return max(checks, key=lambda check: (check.status != "pass", not check.judged, check.value))


def _misfit(ordered: Array, what: str, comparison: Comparison) -> Check:
    count = len(ordered)
    left = count - comparison.unknowns / len(comparison.groups)
    total, pattern = math.sqrt(ordered @ ordered / left), neighbour_correlation(ordered)
    few, patterned = count < ENOUGH_POINTS, pattern > min(_DEVIATIONS / math.sqrt(count), _STRONG)
    fact = f"The residuals are {show(total, 'share', 2)} of {what}."
    remedy = (
        "This model does not fit the data. Free other keys, change the bounds, or use another "
        "model."
    )
    # Noise is what neighbours do not share. The median keeps a missed narrow peak out of it.
    typical = float(np.median(np.abs(np.diff(ordered)))) / (0.6745 * math.sqrt(2))
    size = total
    if not few and total <= _MOST_NOISE:
        peaked = comparison.relative and total > 3 * typical
        noise = typical if peaked else total * math.sqrt(1 - max(pattern, 0))
        size = math.sqrt(total**2 - noise**2) if patterned or peaked else 0.0
        fact += f" Beyond their scatter from point to point, {show(size, 'share', 2)} is left."
    level: Status = "fail" if size > _GROSS_MISFIT else "warn"
    check = at_most("misfit", size, _MISFIT, "share", fact, remedy, level)
    by_chance = _MOST_NOISE_OF_FEW * math.sqrt(chdtri(left, 1 - _CONFIDENCE) / left)
    if few and not patterned and _MISFIT < total <= by_chance:
        return check.unjudged(f"{fact} {count} points cannot show whether that is noise.")
    if left < 2 and check.status == "pass":
        return check.unjudged(f"{fact} With so few points to spare, a wrong model could do that.")
    return check


def residuals_random(comparison: Comparison, found: Estimate) -> Check:
    count = len(comparison.measured.x)
    orders = comparison.neighbours(found.point)
    groups = [found.residuals[rows] / comparison.signal_size for rows in orders]
    noisy = [group for group in groups if math.sqrt(group @ group / count) > NOISE_FREE]
    pattern = max(map(neighbour_correlation, noisy), default=0.0)
    limit = min(max(_DEVIATIONS / math.sqrt(count), _WEAK), _STRONG)
    fact = f"Neighbouring residuals correlate by {pattern:.2f}."
    remedy = (
        "The model misses something, or the noise is slow. The standard errors may be too small. "
        "See the residuals."
    )
    check = at_most("residuals_random", pattern, limit, "", fact, remedy, "warn")
    if not noisy:
        return check.unjudged("The model meets the data to within rounding, so no noise is left.")
    if count < ENOUGH_POINTS and check.status == "pass":
        return check.unjudged(f"{count} points are too few to show a pattern in the residuals.")
    return check


def time_shift(comparison: Comparison, found: Estimate, suspect: bool) -> Check:
    """Fit again with the start free: from the same point, or afresh if the fit is ``suspect``."""

    def judged(gain: float, limit: float, fact: str) -> Check:
        remedy = "A shift in time would explain residuals: put time_offset = true under [fit]."
        return at_most("time_shift", gain, limit, "", fact, remedy, "warn")

    plan, measured = replace(comparison.plan, time_offset=True), comparison.measured
    if len(measured.x) <= comparison.unknowns + 2:
        return judged(0, _DEVIATIONS, "").unjudged("There are too few points to try a shift.")
    try:
        free = Comparison(comparison.study, plan, measured)
        assert free.start
        points = [descend(free, np.append(found.point, free.start.share_of(0.0)))]
        points += minima(free) if suspect else []
        shifted = estimate(free, min(points, key=lambda point: squares(free, point)))
    except TwinstripError as error:
        return judged(0, _DEVIATIONS, "").unjudged(f"A shift could not be tried: {error}")
    before, after = (float(each.residuals @ each.residuals) for each in (found, shifted))
    fact = (
        f"Starting the run at {show(free.offset(shifted.point), 's', 3)} would take away "
        f"{show(max(1 - after / (before or 1.0), 0), 'share', 2)} of the squared residuals."
    )
    return judged(_gain(free, shifted, before), shifted.student(_CONFIDENCE), fact)


def time_offset_unique(comparison: Comparison, found: Estimate, others: list[Array]) -> Check:
    """Whether a start outside the error's reach fits as well, as one a whole swing away may."""
    limit = found.student(_CONFIDENCE)
    reach = max(2 * limit * found.errors[len(found.point) - 1], 1e-4)
    rivals = [point for point in others if abs(point[-1] - found.point[-1]) > reach]
    gain, fact = 0.0, ""
    if rivals:
        gain = _gain(comparison, found, squares(comparison, rivals[0]))
        fact = f"The next best start is at {show(comparison.offset(rivals[0]), 's')}."
    remedy = (
        "It fits as well, so the start and what depends on it may be whole swings out. Include "
        "the start in the measurements, or fix the excitation's size."
    )
    status: Status = "warn" if rivals and gain < limit else "pass"
    message = fact if status == "pass" else f"{fact} {remedy}"
    check = Check("time_offset_unique", status, gain, limit, message, "", "min")
    return check if rivals else check.unjudged("No other start was found to compare it with.")


def _gain(comparison: Comparison, better: Estimate, worse_squares: float) -> float:
    """By how many standard deviations one fit beats another: the root of Fisher's F."""
    count, least = len(better.residuals), float(better.residuals @ better.residuals)
    variance = least / (count - comparison.unknowns) * better.widening
    floor = count * (NOISE_FREE * comparison.signal_size) ** 2
    return math.sqrt(max(worse_squares - least, 0) / max(variance, floor))


def key_checks(comparison: Comparison, found: Estimate) -> list[Check]:
    names = comparison.names
    if not names:
        return []
    # A gain can stand in for a key, such as a magnification.
    rivals = dict(enumerate(names))
    if comparison.plan.gain:
        rivals[comparison.unknowns - 1] = "gain"
    separable = [_separable(rivals, found)] if len(rivals) > 1 else []
    return [*separable, _seen(names, found), _within_bounds(names, found)]


def _separable(rivals: dict[int, str], found: Estimate) -> Check:
    places, names = list(rivals), list(rivals.values())
    errors = found.errors[places]
    correlations = np.abs(found.covariance[np.ix_(places, places)] / np.outer(errors, errors))
    np.fill_diagonal(correlations, -1)
    first, second = sorted(np.unravel_index(np.argmax(correlations), correlations.shape))
    worst = float(correlations.max())
    fact = f"The errors of {names[first]} and {names[second]} correlate by {worst:.3f}."
    remedy = "The data cannot separate them: free only one, or add a different measurement."
    check = at_most("keys_separable", worst, _INSEPARABLE, "", fact, remedy, "warn")
    if np.sum(~found.unseen[places]) < 2:
        return check.unjudged("The data depend on fewer than two of the keys.")
    return check


def _seen(names: list[str], found: Estimate) -> Check:
    """A key is not seen if its standard error is as wide as its bounds."""
    unseen = [name for name, error in zip(names, found.errors, strict=False) if error >= 1]
    fact = "The data depend on every free key."
    if unseen:
        verb = "depend on" if found.unseen.sum() == len(unseen) else "fix"
        fact = f"The data do not {verb} {' or '.join(unseen)}."
    remedy = "Its value means nothing: take it out of fit.free."
    return at_most("keys_seen", len(unseen), 0, "", fact, remedy, "warn")


def _within_bounds(names: list[str], found: Estimate) -> Check:
    unseen = found.unseen[: len(names)]
    margins = np.where(unseen, 0.5, np.minimum(found.point, 1 - found.point))
    nearest = names[np.argmin(margins)]
    remedy = "It lies on it: widen the bounds."
    if nearest == "time_offset":
        remedy = "It lies on it: give the scenario a longer duration, which widens the search."
    elif nearest == "skew":
        remedy = "It lies on it, and no sheet is so far askew: check the model and the columns."
    fact = f"{nearest} is the nearest to a bound."
    check = at_least("within_bounds", margins.min(), 1e-3, "share", fact, remedy, "warn")
    return check.unjudged("The data depend on no free key.") if unseen.all() else check
