"""The least sum of squares among many false minima, and how well the data fix it.

The covariance is of every unknown, so the measurement's own each get a standard error too.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import lfilter
from scipy.special import stdtrit
from scipy.stats import qmc

from twinstrip import progress
from twinstrip.arrays import Array, Mask
from twinstrip.errors import InputError, TwinstripError
from twinstrip.studies.fit.comparison import Comparison

# A period has many false minima, so the bounds are scouted and the best few points followed.
_SCOUTS, _FOLLOWED = 64, 3
# Where a pen comes to rest makes more of them, so a trace is first fitted on these first shares.
_EARLY = (0.25, 0.5)
_OTHER_STARTS = 2

# Residuals below this share of the signal are rounding and the solver's error, not noise.
NOISE_FREE = 1e-5
# Fewer points than this cannot show whether their neighbours correlate.
ENOUGH_POINTS = 20
_REWEIGHTINGS = 3


def squares(comparison: Comparison, point: Array) -> float:
    return float(np.sum(comparison.residuals(point) ** 2))


def descend(comparison: Comparison, point: Array, weights: Array | Mask | float = 1.0) -> Array:
    """The minimum that lies downhill of a point."""
    if not len(point):
        return point
    residuals = comparison.residuals(point, weights)
    scale = float(np.linalg.norm(residuals)) or 1.0

    # Shifted from zero, where a relative step for the slopes would vanish.
    def scaled(shifted: Array) -> Array:
        try:
            return comparison.residuals(shifted - 1, weights) / scale
        except TwinstripError:
            return np.full_like(residuals, 1e3)

    steps = comparison.steps(1e-6)
    found = least_squares(scaled, point + 1, bounds=(1, 2), diff_step=steps, max_nfev=40)
    return found.x - 1 if found.cost <= 0.5 else point


def minima(comparison: Comparison) -> list[Array]:
    """The minima that were found within the bounds, the lowest first."""
    guess, problem = comparison.first_guess, None
    scouted: list[tuple[float, int, Array]] = []
    with progress.task("Fitting") as report:
        points = [guess, *(qmc.Sobol(len(guess), seed=0).random(_SCOUTS) if len(guess) else ())]
        for count, keys in enumerate(points):
            report(count / len(points) / 2)
            try:
                for point in comparison.scouts(keys):
                    scouted.append((squares(comparison, point), len(scouted), point))
            except TwinstripError as error:
                problem = problem or error
        if not scouted:
            raise InputError(str(problem))
        found = []
        for count, (_, _, point) in enumerate(sorted(scouted)[:_FOLLOWED]):
            report(0.5 + count / (_FOLLOWED + 1) / 2)
            for rows in _early_rows(comparison, point)[count:]:
                point = descend(comparison, point, rows)
            found.append(descend(comparison, point))
        best = min(found, key=lambda point: squares(comparison, point))
        for rows in _early_rows(comparison, best):
            found.append(descend(comparison, descend(comparison, best, rows)))
        if comparison.start:
            found += _other_starts(comparison, min(found, key=lambda p: squares(comparison, p)))
    return sorted(found, key=lambda point: squares(comparison, point))


def _early_rows(comparison: Comparison, point: Array) -> list[Mask]:
    time = comparison.measured.x
    running = time[time >= comparison.offset(point)]
    if comparison.measured.against != "time" or not len(running) or not comparison.plan.free:
        return []
    return [time <= np.quantile(running, share) for share in _EARLY]


def _other_starts(comparison: Comparison, best: Array) -> list[Array]:
    """A start that is a swing out can fit nearly as well, so the next likeliest are followed."""
    starts = comparison.starts(best)
    del starts[int(np.argmin([abs(start[-1] - best[-1]) for start in starts]))]
    found = []
    for start in starts[:_OTHER_STARTS]:
        with suppress(TwinstripError):
            found.append(descend(comparison, start))
    return found


@dataclass(frozen=True, eq=False)
class Estimate:
    """The unknowns are the point's coordinates, and then the comparison's terms.

    ``freedom`` is the degrees of freedom of the noise's variance. ``widening`` is the factor by
    which correlated residuals raise the variance of a mean.
    """

    point: Array
    residuals: Array
    covariance: Array
    unseen: Mask
    freedom: float
    widening: float

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    def student(self, confidence: float) -> float:
        """How many standard errors, to either side, hold the truth this often."""
        return float(stdtrit(self.freedom, (1 + confidence) / 2))


def neighbour_correlation(ordered: Array) -> float:
    return float(ordered[1:] @ ordered[:-1] / (ordered @ ordered or 1.0))


def estimate(comparison: Comparison, point: Array) -> Estimate:
    """Amplitudes and phases are first weighted, each by its own scatter."""
    groups, slopes = comparison.neighbours(point), _jacobian(comparison, point)
    weights = np.ones(len(slopes))
    for _ in range(_REWEIGHTINGS if len(groups) > 1 else 0):
        leverage = np.sum(slopes * weights[:, None] * _inverse(slopes * weights[:, None]).T, axis=1)
        residuals = comparison.residuals(point)
        for rows in groups:
            variance = np.sum(residuals[rows] ** 2) / max(len(rows) - leverage[rows].sum(), 1)
            weights[rows] = 1 / max(math.sqrt(variance), NOISE_FREE / 100)
        point = descend(comparison, point, weights)
        slopes = _jacobian(comparison, point)
    residuals, size = comparison.residuals(point), comparison.signal_size
    unseen = np.sqrt(np.mean(slopes**2, axis=0)) < 1e-8 * size
    unseen[len(point) :] = False
    slopes = np.where(unseen, 0.0, slopes * weights[:, None])
    inverse = _inverse(slopes)

    # Each group's noise is taken as first-order autoregressive, with a variance of its own.
    covariance, freedoms, widenings = np.diag(np.where(unseen, 1e100, 1e-300)), [], []
    for rows in groups:
        ordered, gains = (residuals * weights)[rows], inverse[:, rows]
        memory = _memory(ordered, comparison.unknowns / len(groups))
        spread = _times_correlation(gains, memory)
        left = max(len(rows) - float(np.sum(spread * slopes[rows].T)), 1.0)
        covariance += spread @ gains.T * (ordered @ ordered / left)
        if comparison.skew:
            covariance = _for_uneven_scatter(covariance, gains, slopes[rows], ordered, memory)
        widenings.append((1 + memory) / (1 - memory))
        freedoms.append(max(left / widenings[-1], 1.0))
    return Estimate(point, residuals, covariance, unseen, min(freedoms), max(widenings))


def _for_uneven_scatter(
    covariance: Array, gains: Array, slopes: Array, residuals: Array, memory: float
) -> Array:
    """Widen each error to its sandwich estimate (HC3), where that is the larger.

    A digitised point errs in time too, so the residuals scatter most where the trace is steep.
    """
    leverage = np.sum(gains.T * slopes, axis=1)
    scattered = gains * np.abs(residuals) / np.maximum(1 - leverage, 0.1)
    variances = np.sum(_times_correlation(scattered, memory) * scattered, axis=1)
    factors = np.sqrt(np.maximum(variances / np.diag(covariance), 1.0))
    return covariance * np.outer(factors, factors)


def _jacobian(comparison: Comparison, point: Array) -> Array:
    columns, terms = [], comparison.term_values(point)

    def left_over(at: Array) -> Array:
        differences, shapes = comparison.compared(at)
        return differences - shapes @ terms

    for step in np.diag(comparison.steps(1e-4)):
        ahead, behind = np.minimum(point + step, 1), np.maximum(point - step, 0)
        # Beside a value that the model refuses, one side has to serve.
        for high, low in ((ahead, behind), (ahead, point), (point, behind), (point, point)):
            try:
                change = left_over(low) - left_over(high)
            except TwinstripError:
                continue
            columns.append(change / ((high - low).sum() or 1.0))
            break
    return np.column_stack([*columns, comparison.compared(point)[1]])


def _inverse(slopes: Array) -> Array:
    """(JᵀJ)⁻¹Jᵀ. A mixture of unknowns that the data do not see gets a huge gain, not none."""
    norms = np.linalg.norm(slopes, axis=0)
    seen, inverse = norms > 0, np.zeros_like(slopes.T)
    left, sizes, right = np.linalg.svd(slopes[:, seen] / norms[seen], full_matrices=False)
    inverse[seen] = right.T / np.maximum(sizes, 1e-7) @ left.T / norms[seen, None]
    return inverse


def _memory(ordered: Array, unknowns: float) -> float:
    """The noise's correlation between neighbours, or zero where chance explains what is seen."""
    count, seen = len(ordered), neighbour_correlation(ordered)
    if count < ENOUGH_POINTS or seen < 1.5 / math.sqrt(count):
        return 0.0
    # Fitting takes the slow part out of the residuals, so they correlate less than the noise.
    return min(seen + (unknowns * (1 + seen) + 2 * seen) / count, 1 - 2 / count)


def _times_correlation(rows: Array, memory: float) -> Array:
    """Each row times the matrix memory^|i - j|, without forming it."""
    forward = lfilter([1.0], [1.0, -memory], rows)
    backward = lfilter([1.0], [1.0, -memory], rows[:, ::-1])[:, ::-1]
    return forward + backward - rows


class Fitted(NamedTuple):
    name: str
    unit: str
    value: float
    error: float


def fitted_nuisances(comparison: Comparison, found: Estimate) -> list[Fitted]:
    point, errors = found.point, found.errors
    values, fitted = comparison.term_values(point), []
    for term, value, error in zip(comparison.terms, values, errors[len(point) :], strict=True):
        if term.name == "gain" and comparison.relative:
            fitted.append(Fitted("gain", "", math.exp(value), math.exp(value) * error))
        else:
            fitted.append(Fitted(term.name, term.unit, value + (term.name == "gain"), error))
    if skew := comparison.skew:
        error = min(errors[len(point) - 2], 1.0) * 2 * skew.most
        fitted.append(Fitted("skew", "s/m", skew.at(point[-2]), error))
    if start := comparison.start:
        unknowns = np.append(point, values)
        onset, steps = _onset(comparison, unknowns), 1e-6 * np.eye(len(unknowns))
        slopes = np.array([_onset(comparison, unknowns + step) - onset for step in steps]) / 1e-6
        error = math.sqrt(max(slopes @ found.covariance @ slopes, 0.0))
        fitted.append(Fitted("time_offset", "s", onset, min(error, start.high - start.low)))
    return fitted


def _onset(comparison: Comparison, unknowns: Array) -> float:
    """The measured time at which the run starts. On a skewed sheet it is read on the base line."""
    point, values = np.split(unknowns, [len(comparison.names)])
    offset, skew, time = comparison.offset(point), comparison.skew, comparison.measured.x
    if not skew:
        return offset
    terms = {term.name: value for term, value in zip(comparison.terms, values, strict=True)}
    lean, slope = skew.at(point[-2]), terms.get("zero_drift", 0.0) / np.ptp(time)
    level = terms.get("zero_offset", 0.0) + slope * (offset - time.min())
    return float(offset + lean * (level - skew.pivot) / (1 - lean * slope))
