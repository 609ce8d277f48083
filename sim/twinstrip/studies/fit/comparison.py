"""Measurements less the model, at a point of the unit cube.

Some unknowns are the measurement's, not the model's: its zero, its gain, its start and its skew.
One that adds to the measured values is a ``Term``, and is solved for exactly at every trial. The
start and the skew are searched for, as coordinates beside the free keys. None needs another run.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import correlate, find_peaks

from twinstrip.arrays import Array, ComplexArray, Indices, Mask
from twinstrip.errors import InputError, TwinstripError
from twinstrip.files.measured import Measured
from twinstrip.kinds import running
from twinstrip.studies.search import Fit, changes_at, starting_point
from twinstrip.studies.study import Study

# Times that begin more than this many of their own spans from zero are read off a clock.
_FARTHEST_ZERO = 10
# Assumed: over the trace's height, a skew shifts time by at most this share of the trace's length.
# With no bound, any trace could be sheared into a straight line, and so onto any model.
MOST_SKEW = 0.25
_GRID_PER_POINT, _SMALLEST_GRID, _LARGEST_GRID = 4, 2000, 50_000

# The skews that are scouted, as shares of their range.
_SKEWS = (0.5, 0.45, 0.55, 0.35, 0.65)


@dataclass(frozen=True)
class Curve:
    """A signal at any time of its run. Until the run starts it has the value ``before``."""

    spline: CubicSpline
    before: float

    def __call__(self, time: Array) -> Array:
        return np.where(time < 0, self.before, self.spline(np.clip(time, 0, self.spline.x[-1])))


def trace(study: Study, changes: dict[str, Any], measured: Measured, duration: float) -> Curve:
    columns = study.run(changes | {"duration": f"{duration!r} s"}).columns
    signal = measured.signal_in(columns)
    # A record or a pulse may begin with a jump. Every other run begins as it was held.
    sudden = study.document.data.get("excitation", {}).get("kind") in ("record", "pulse")
    return Curve(CubicSpline(columns["time_s"], signal), 0.0 if sudden else float(signal[0]))


def fixed_duration(study: Study, changes: dict[str, Any]) -> float | None:
    """A sweep's duration sets its rate, so it cannot be cut or stretched to suit the data."""
    scenario = study.scenario(changes)
    return scenario.duration if scenario.excitation.paced_by_duration else None


@dataclass(frozen=True, eq=False)
class Term:
    """``shape`` is what one SI ``unit`` of it adds to each measured value, or to its logarithm.

    Without a shape it adds the model's own values, and so is a gain less one.
    """

    name: str
    unit: str
    shape: Array | None


def terms_of(plan: Fit, measured: Measured) -> tuple[Term, ...]:
    x, relative, terms = measured.x, measured.against == "frequency", []
    if plan.zero_offset and not relative:
        terms.append(Term("zero_offset", measured.unit, np.ones(len(x))))
    if plan.zero_drift:
        terms.append(Term("zero_drift", measured.unit, (x - x.min()) / (np.ptp(x) or 1.0)))
    if plan.gain:
        terms.append(Term("gain", "", np.ones(len(x)) if relative else None))
    return tuple(terms)


@dataclass(frozen=True)
class Skew:
    """A sheet that lay askew: each point's time is late in proportion to its deflection.

    Times are kept at the value ``pivot``. The skew, in s/m, is sought up to ``most`` either way.
    """

    pivot: float
    most: float

    @classmethod
    def of(cls, measured: Measured) -> "Skew":
        most = MOST_SKEW * np.ptp(measured.x) / (np.ptp(measured.y) or 1.0)
        return cls(float(measured.y.mean()), float(most))

    def at(self, share: float) -> float:
        return float(self.most * (2 * share - 1))


@dataclass(frozen=True)
class Start:
    """The measured times between which the run may have begun."""

    low: float
    high: float

    @classmethod
    def around(cls, time: Array, run_length: float) -> "Start":
        first, span = float(time.min()), float(np.ptp(time))
        lead = max(span, run_length)
        if 0 < first < _FARTHEST_ZERO * lead:
            lead += first
        return cls(first - lead, first + span)

    def at(self, share: float) -> float:
        return float(self.low + (self.high - self.low) * share)

    def share_of(self, offset: float) -> float:
        return min(max((offset - self.low) / (self.high - self.low), 0.0), 1.0)

    def candidates(
        self, curve: Curve, time: Array, values: Array, shapes: Array, gain: bool
    ) -> Array:
        """The starts at which the sum of squares has a minimum, as shares, the best first.

        The points are put on an even grid, so that correlations give the sum for every start.
        ``shapes`` are orthonormal columns, whose part in the residuals is not counted. With
        ``gain``, the curve is scaled to suit each start.
        """
        first = time.min()
        cells = min(max(_GRID_PER_POINT * len(time), _SMALLEST_GRID), _LARGEST_GRID)
        step = np.ptp(time) / cells
        cell = np.rint((time - first) / step).astype(int)
        lead = min(max(math.floor((first - self.low) / step), 0), 100 * _LARGEST_GRID)
        model = curve(np.arange(-cells, lead + cells + 1) * step)

        def summed(weights: Array, signal: Array) -> Array:
            return correlate(signal, np.bincount(cell, weights, cells + 1), "valid", "fft")

        power = summed(np.ones(len(time)), model**2)
        floor = 1e-10 * power.max() + 1e-300
        for shape in shapes.T:
            power -= summed(shape, model) ** 2
        overlap = summed(values - shapes @ (shapes.T @ values), model)
        squares = -(overlap**2) / np.maximum(power, floor) if gain else power - 2 * overlap
        minima = np.union1d(find_peaks(-squares)[0], [np.argmin(squares)])
        offsets = time.max() - minima[np.argsort(squares[minima])] * step
        return np.clip((offsets - self.low) / (self.high - self.low), 0, 1)


class Comparison:
    """A point has a coordinate for each free key, then for the skew and the start if fitted.

    A frequency response is compared in logarithms, and its phases follow its amplitudes as a
    second of the ``groups``. Each group is a list of rows in the order of the first column.
    """

    def __init__(self, study: Study, plan: Fit, measured: Measured) -> None:
        self.study, self.plan, self.measured = study, plan, measured
        self.relative = measured.against == "frequency"
        count, order = len(measured.x), np.argsort(measured.x, kind="stable")
        self.groups: list[Indices] = [order] if measured.phase is None else [order, order + count]
        self.terms = terms_of(plan, measured)
        self._shapes = np.zeros((count * len(self.groups), len(self.terms)))
        for column, term in enumerate(self.terms):
            self._shapes[:count, column] = 0.0 if term.shape is None else term.shape
        self._scaled = np.array([term.shape is None for term in self.terms], dtype=bool)
        self.names = [entry.variable.key for entry in plan.free]
        self.first_guess = starting_point(study, plan.free)
        self.skew = Skew.of(measured) if plan.skew else None
        self.names += ["skew"] * plan.skew
        self.start: Start | None = None
        self._duration = self._run_length() if measured.against == "time" else 0.0
        self._model = lru_cache(len(plan.free) + 2)(self._run)

    def _run_length(self) -> float:
        time, changes = self.measured.x, changes_at(self.plan.free, self.first_guess, 14)
        fixed, own = None, 0.0
        # The first guess may be no valid model. The search reports that if no other is.
        with suppress(TwinstripError):
            fixed = fixed_duration(self.study, changes)
            if self.plan.time_offset:
                own = float(self.study.run(changes).columns.get("time_s", [0.0])[-1])
        if self.plan.time_offset and np.ptp(time):
            self.start = Start.around(time, own)
            self.names.append("time_offset")
        elif time.max() <= 0:
            raise InputError(
                f"{self.measured.name}: every time is before the run's start. Count time from "
                "that start, or put time_offset = true under [fit]."
            )
        last = float(time.max() + (MOST_SKEW * np.ptp(time) if self.skew else 0.0))
        return fixed or 1.001 * (last - (self.start.low if self.start else 0.0))

    def _run(self, shares: tuple[float, ...]) -> Curve | Array | ComplexArray:
        changes = changes_at(self.plan.free, np.array(shares), 14)
        if self.measured.against == "time":
            return trace(self.study, changes, self.measured, self._duration)
        return running.predict(self.study.scenario(changes), self.measured)

    @property
    def unknowns(self) -> int:
        return len(self.names) + len(self.terms)

    @property
    def signal_size(self) -> float:
        """What a residual is a share of."""
        y = self.measured.y
        return 1.0 if self.relative else float(np.std(y) or np.abs(y).max() or 1.0)

    def offset(self, point: Array) -> float:
        return self.start.at(point[-1]) if self.start else 0.0

    def times(self, point: Array) -> Array:
        """The measured times with the skew taken out."""
        x, y = self.measured.x, self.measured.y
        if not self.skew:
            return x
        return x - self.skew.at(point[len(self.plan.free)]) * (y - self.skew.pivot)

    def neighbours(self, point: Array) -> list[Indices]:
        """The ``groups``, but on a skewed sheet in the order in which the points were drawn."""
        return [np.argsort(self.times(point), kind="stable")] if self.skew else self.groups

    def scouts(self, keys: Array) -> list[Array]:
        """These keys with each skew that is worth trying, at its likeliest start."""
        points = [np.append(keys, share) for share in _SKEWS] if self.skew else [keys]
        return [self.starts(point)[0] for point in points]

    def starts(self, point: Array) -> list[Array]:
        """These keys and this skew with each of their likeliest starts, the best first."""
        if not self.start:
            return [point]
        curve = self._model(tuple(point[: len(self.plan.free)]))
        assert isinstance(curve, Curve)
        shapes = np.linalg.qr(self._shapes[:, ~self._scaled])[0]
        shares = self.start.candidates(
            curve, self.times(point), self.measured.y, shapes, self.plan.gain
        )
        return [np.append(point[: len(self.names) - 1], share) for share in shares[:8]]

    def overrun(self, point: Array) -> float:
        """How long the measurements go on after a run that could not be made longer."""
        if self.measured.against != "time":
            return 0.0
        last = float(self.times(point).max()) - self.offset(point)
        return max(last - 1.0005 * self._duration, 0.0)

    def compared(self, point: Array) -> tuple[Array, Array]:
        """The residuals before the terms are taken out, and the terms' shapes as columns."""
        measured, model = self.measured, self._model(tuple(point[: len(self.plan.free)]))
        if isinstance(model, Curve):
            model = model(self.times(point) - self.offset(point))
        if not self.relative:
            return measured.y - model.real, np.where(self._scaled, model[:, None], self._shapes)
        ratios = np.log(measured.y / np.maximum(np.abs(model), 1e-300))
        if measured.phase is not None:
            ratios = np.append(ratios, np.angle(np.exp(1j * measured.phase) * np.conj(model)))
        return ratios, self._shapes

    def residuals(self, point: Array, weights: Array | Mask | float = 1.0) -> Array:
        """The terms are solved for with the same weights, so rows left out cannot move them."""
        differences, shapes = self.compared(point)
        differences, shapes = differences * weights, (shapes.T * weights).T
        return differences - shapes @ _solved(shapes, differences)

    def term_values(self, point: Array) -> Array:
        differences, shapes = self.compared(point)
        return _solved(shapes, differences)

    def fitted(self, point: Array) -> Array:
        y = self.measured.y
        residuals = self.residuals(point)[: len(y)]
        return y * np.exp(-residuals) if self.relative else y - residuals

    def steps(self, for_keys: float) -> Array:
        """For slopes. A start's range is many periods long, so its step is the smaller."""
        keys = len(self.plan.free)
        return np.array([for_keys] * keys + [1e-8] * (len(self.names) - keys))


def _solved(shapes: Array, values: Array) -> Array:
    """Least squares, with the columns brought to one size so that their units do not matter."""
    norms = np.linalg.norm(shapes, axis=0)
    norms[norms == 0] = 1.0
    return np.linalg.lstsq(shapes / norms, values, rcond=None)[0] / norms
