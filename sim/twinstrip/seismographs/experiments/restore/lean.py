"""Where a digitised trace's base line lies, and how its swings lean.

A wrong lean or arc spreads the power of each swing into harmonics, where the true trace has little.
So of several ways to straighten a trace, the one that leaves it smoothest is taken.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal
from scipy.interpolate import make_interp_spline
from scipy.optimize import isotonic_regression

from twinstrip.arrays import Array, ComplexArray
from twinstrip.seismographs.experiments.restore import joining
from twinstrip.seismographs.mechanics.paper import Paper

# An unknown offset is sought within this share of the arm, on at most this many points.
_WIDEST_OFFSET = 0.4
_SEARCH_POINTS = 8_000
# Assumed: how far askew a sheet usually lies in a scanner, in radians.
_USUAL_SKEW = 0.02
_LINE_STRETCHES = 8
# A rival lies this many standard errors from the best offset.
_ERRORS = 1.5


@dataclass(frozen=True)
class Placing:
    """The sheet is turned by ``skew``. Set upright, its base line lies at ``level``."""

    paper: Paper
    skew: float
    level: float

    def straightened(self, x: Array, y: Array) -> tuple[Array, Array]:
        """How far the paper had run at each point, and the pen's deflection."""
        turned = (x + 1j * y) * np.exp(-1j * self.skew)
        drift = self.paper.drift
        run = turned.real - self.paper.arc(turned.imag - drift * turned.real - self.level)
        return run, turned.imag - drift * run - self.level

    def drawn(self, run: Array, pen: Array) -> ComplexArray:
        """The points on the sheet, as x + jy."""
        across = pen + self.paper.drift * run + self.level
        return (run + self.paper.arc(pen) + 1j * across) * np.exp(1j * self.skew)


@dataclass(frozen=True, eq=False)
class Lean:
    """The likeliest placing, and ``rivals`` that fit almost as well.

    ``bend`` is how much of the deflection's square the run still seems to hold, as from a wrong
    arm. ``at_limit`` says that the offset came out as large as was allowed.
    """

    placing: Placing
    rivals: tuple[Placing, ...] = ()
    bend: float = 0.0
    at_limit: bool = False


def increasing(run: Array, resolution: float) -> Array:
    """The run without the digitiser's jitter, and rising throughout.

    Points closer than the digitiser's step are smoothed. Then the nearest rising series is taken,
    with points that tie spread out between their neighbours.
    """
    steps = np.diff(run, prepend=run[0])
    # Smoothing must not pull the points beside a gap into it.
    leaps = np.cumsum(steps * (steps > 10 * max(resolution, float(np.quantile(steps, 0.9)))))
    crowded = round(4 * resolution * len(run) / (np.ptp(run - leaps) or np.inf))
    if (crowded := min(crowded, 8, (len(run) - 1) // 2)) >= 2:
        run = signal.savgol_filter(run - leaps, 2 * crowded + 1, 2) + leaps
    ordered = isotonic_regression(run).x
    starts = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > 1e-12 * np.ptp(run))
    if len(starts) < 2:
        return np.linspace(run.min(), run.max(), len(run))
    centres = (starts + np.append(starts[1:], len(run)) - 1) / 2
    return make_interp_spline(centres, ordered[starts], k=1)(np.arange(len(run)))


def roughly(paper: Paper, x: Array, y: Array, skew: float | None) -> Placing:
    """The base line alone, from points in any order."""
    order = np.argsort(x, kind="stable")
    return _base_line(paper, x[order], y[order], skew)[0]


def place(
    paper: Paper, x: Array, y: Array, known: tuple[float | None, float | None], resolution: float
) -> Lean:
    """Fit the base line, then the arm's offset.

    An error in the line leans the swings as an offset does, so even a known offset is adjusted,
    within what is unsure of the line. ``known`` is the line's skew and its height at x = 0.
    """
    skew, baseline = known
    fitted, unsure_skew, unsure_level = _base_line(paper, x, y, skew)
    if baseline is not None:
        fitted, unsure_level = replace(fitted, level=baseline * math.cos(fitted.skew)), 0.0
    swings = np.abs(fitted.straightened(x, y)[1])
    first = max(int(np.argmax(swings)) - _SEARCH_POINTS // 2, 0)
    x, y = x[first : first + _SEARCH_POINTS], y[first : first + _SEARCH_POINTS]
    reach = 0.0
    if arm := paper.arm:
        known_within = 3 * (unsure_level + arm * unsure_skew)
        reach = _WIDEST_OFFSET * arm if paper.offset is None else known_within
        reach = min(reach, (arm - abs(paper.offset or 0.0)) / 2)

    def trial(shift: float) -> Placing:
        return replace(fitted, paper=replace(paper, offset=(paper.offset or 0.0) + shift * reach))

    def rising(placing: Placing, bend: float = 0.0) -> tuple[Array, Array]:
        run, pen = placing.straightened(x, y)
        return increasing(run - bend * pen**2, resolution), pen

    found = Lean(fitted)
    if reach:
        shift, error = smoothest(lambda shift: rising(trial(shift)))
        rivals = tuple(trial(float(np.clip(shift + k * error, -1, 1))) for k in (-_ERRORS, _ERRORS))
        found = Lean(trial(shift), rivals, at_limit=paper.offset is None and abs(shift) > 0.98)
    run, pen = rising(found.placing)
    if not pen.any():
        return found
    # Enough to move the largest crest by a quarter of a swing.
    widest = 0.25 / joining.frequencies(run, pen, 0, (0.5,))[0] / float(np.max(pen**2))
    bend, error = smoothest(lambda bend: rising(found.placing, bend * widest))
    beyond_doubt = math.copysign(max(abs(bend) - 2 * _ERRORS * error, 0.0), bend)
    return replace(found, bend=widest * beyond_doubt)


def _base_line(
    paper: Paper, x: Array, y: Array, skew: float | None
) -> tuple[Placing, float, float]:
    """A line through the means of stretches of the trace, and its skew's and level's errors.

    A short trace of large swings says little about its skew, which is then taken as near zero.
    """
    run = increasing(x, 0.0)
    even = np.linspace(run[0], run[-1], _LINE_STRETCHES * 200)
    across = np.interp(even, run, y) - paper.drift * even
    along, means = (values.reshape(_LINE_STRETCHES, -1).mean(axis=1) for values in (even, across))
    # Quiet stretches show the line best.
    swings = across - np.polyval(np.polyfit(even, across, 1), even)
    sizes = np.sqrt((swings**2).reshape(_LINE_STRETCHES, -1).mean(axis=1))
    weights = 1 / (sizes + 0.05 * sizes.mean() + 1e-12)
    middle = np.average(along, weights=weights**2)
    (slope, height), covariance = np.polyfit(along - middle, means, 1, w=weights, cov=True)
    trust = _USUAL_SKEW**2 / (_USUAL_SKEW**2 + covariance[0, 0])
    unsure = 0.0 if skew is not None else math.sqrt(trust * covariance[0, 0])
    skew = math.atan(trust * slope) if skew is None else skew
    level = height * math.cos(skew) - middle * math.sin(skew)
    return Placing(paper, skew, float(level)), unsure, math.sqrt(covariance[1, 1])


# Measures of roughness: order of difference, window, share of the spectrum, and noise floor.
# Each errs on some traces, so the median of their answers is taken.
_MEASURES = (
    (2, 64, 0.6, 1e-3),
    (2, 48, 1, 1e-4),
    (2, 192, 1, 1e-3),
    (3, 64, 1, 0.1),
    (3, 96, 0.7, 1e-2),
)
# A fine grid shows quick ripples on slow swings, and a coarse one hides a dense trace's jitter.
_FINE, _COARSE = 1200, 400
_STRETCHES, _RESAMPLINGS = 24, 48

Trial = Callable[[float], tuple[Array, Array]]


def smoothest(trial: Trial) -> tuple[float, float]:
    """The value from −1 to 1 whose rising run and pen are smoothest, and its standard error.

    The error is from how the measures disagree, and from resampling the stretches of the trace.
    """

    def closed_up(value: float) -> tuple[Array, Array]:
        """A long gap would leave few samples for the rest."""
        run, pen = trial(value)
        steps = np.diff(run)
        return np.append(0, np.cumsum(np.minimum(steps, 5 * np.quantile(steps, 0.98)))), pen

    counts = _samples(*closed_up(0.0))

    def costs(values: Array) -> Array:
        """By value, measure and stretch."""
        traces = map(closed_up, values)
        return np.array([[c for n in counts for c in _roughnesses(*t, n)] for t in traces])

    wide = np.linspace(-1, 1, 31)
    rough = wide[costs(wide).sum(axis=2).argmin(axis=0)]
    close = np.median(rough) + np.linspace(-0.07, 0.07, 43)
    found = costs(close)
    answers = close[found.sum(axis=2).argmin(axis=0)]
    answers = np.where(np.abs(rough - np.median(rough)) > 0.1, rough, answers)
    weights = np.random.default_rng(0).exponential(size=(_STRETCHES, _RESAMPLINGS))
    resampled = np.median(close[(found @ weights).argmin(axis=0)], axis=0)
    disagreement = np.diff(np.quantile(answers, [0.25, 0.75]))[0] / 1.35
    return float(np.median(answers)), float(np.hypot(resampled.std(), disagreement))


def _samples(run: Array, pen: Array) -> set[int]:
    """How many even samples show a trace's harmonics."""
    if joining.crest_share(run, pen) > 0.3:
        return {4 * len(pen)}
    # Jumps of the pen would raise the second of these, but hardly the first.
    most, nearly_all = joining.frequencies(run, pen, 0, (0.98, 0.999))
    enough = int(min(10 * most, 5 * nearly_all) * np.ptp(run))
    grids = (_FINE, _COARSE) if len(pen) > 2 * _FINE else (_FINE,)
    return {min(max(enough, fewest), len(pen)) for fewest in grids}


def _roughnesses(run: Array, pen: Array, count: int) -> list[Array]:
    """The logarithm of the running spectrum, summed over each stretch, in several ways."""
    stride = 4 * max(len(pen) // count, 1)
    places = np.linspace(run[0], run[-1], stride * count)
    fine = joining.joined(run, pen, places) if count > len(pen) else np.interp(places, run, pen)
    even = ndimage.gaussian_filter1d(fine, 0.6 * stride)[::stride]
    costs: list[Array] = []
    for order, longest, share, floor in _MEASURES:
        bends = np.diff(even, order)
        width = min(longest, len(bends) // 2)
        frames = (
            sliding_window_view(bends, width)[:: max(width // 8, 1)] * np.hanning(width + 2)[1:-1]
        )
        power = np.abs(np.fft.rfft(frames)[:, : int(share * width / 2) + 1]) ** 2
        each = np.log(power + floor * power.mean() + 1e-300).mean(axis=1)
        stretch = np.arange(len(each)) * _STRETCHES // len(each)
        costs.append(np.bincount(stretch, each, _STRETCHES).astype(float))
    return costs
