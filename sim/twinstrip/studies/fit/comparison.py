"""Measurements less the model, at a point of the unit cube."""

from contextlib import suppress
from functools import lru_cache

import numpy as np

from twinstrip.arrays import Array, ComplexArray, Indices, Mask
from twinstrip.errors import InputError, TwinstripError
from twinstrip.files.measured import Measured
from twinstrip.kinds import running
from twinstrip.studies.fit import prediction
from twinstrip.studies.fit.nuisance import MOST_SKEW, Skew, Start, terms_of
from twinstrip.studies.search import changes_at, starting_point
from twinstrip.studies.search_tables import Fit
from twinstrip.studies.study import Study

# The skews that are scouted, as shares of their range.
_SKEWS = (0.5, 0.45, 0.55, 0.35, 0.65)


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
            fixed = prediction.fixed_duration(self.study, changes)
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

    def _run(self, shares: tuple[float, ...]) -> prediction.Curve | Array | ComplexArray:
        changes = changes_at(self.plan.free, np.array(shares), 14)
        if self.measured.against == "time":
            return prediction.trace(self.study, changes, self.measured, self._duration)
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
        assert isinstance(curve, prediction.Curve)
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
        if isinstance(model, prediction.Curve):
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
