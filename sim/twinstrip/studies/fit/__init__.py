"""Fit free keys to measurements by least squares, from the ``[fit]`` table to the outcome."""

import math
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from twinstrip.errors import InputError, TwinstripError
from twinstrip.files.measured import Measured, read_measured
from twinstrip.outcomes.outcome import Outcome, ready
from twinstrip.studies.fit.checks import verdicts
from twinstrip.studies.fit.comparison import Comparison
from twinstrip.studies.fit.estimate import Estimate, estimate, fitted_nuisances, minima
from twinstrip.studies.search import Fit, changes_at, chosen_values, model_file, read_fit
from twinstrip.studies.study import Study, Variable
from twinstrip.studies.views import Residuals
from twinstrip.units import column_name, show, split_name

_STEP = 1e-5


def fit(study: Study, file: str) -> Outcome:
    plan = read_fit(study.document)
    measured = read_measured(file, plan.column_units)
    _refuse_unsuited(study, plan, measured)
    comparison = Comparison(study, plan, measured)
    if len(set(measured.x)) < 2 or len(measured.x) <= comparison.unknowns:
        raise InputError(
            f"{measured.name}: {len(set(measured.x))} points cannot fix {comparison.unknowns} "
            "values. Free fewer."
        )
    best, *others = minima(comparison)
    found = estimate(comparison, best)
    if overrun := comparison.overrun(found.point):
        raise InputError(
            f"{measured.name}: it goes on for {show(overrun, 's')} after the sweep has ended. "
            "Remove those rows, or correct the scenario's duration."
        )
    checks, warning = verdicts(comparison, found, others)
    changes = changes_at(plan.free, found.point[: len(plan.free)], 7)
    axes = (
        (measured.against.replace("force", "load"), measured.x_unit),
        (measured.signal, measured.unit),
    )
    fitted, scenario = comparison.fitted(found.point), study.scenario(changes)
    # A skewed trace can lean backwards, so its points are joined in the order of drawing.
    rows = comparison.neighbours(found.point)[0] if plan.skew else slice(None)
    view = Residuals(*axes, measured.x[rows], measured.y[rows], fitted[rows], comparison.relative)
    notes = [f"{measured.name}: {note}." for note in measured.notes]
    if plan.gain:
        notes.append("The gain multiplies the model's output. It is not written into model.toml.")
    how = f"fitted by twinstrip to {Path(measured.name).name}"
    if warning:
        notes.insert(0, f"{warning}.")
        how += f". {warning}"
    outcome = Outcome(
        results=(results := _results(comparison, found, changes)),
        headline=tuple(name for name in results if "_standard_error" not in name),
        finding=_finding(plan, results),
        checks=tuple(checks),
        views={"fit": ready(view)},
        notes=(*notes, *scenario.document.notes, *scenario.model.notes),
        title=scenario.title,
        inputs=scenario.inputs()
        | {
            "fit": study.document.data["fit"],
            "measured": {"name": measured.name, "sha256": measured.sha256},
        },
    )
    return outcome + model_file(study, changes, how)


def _finding(plan: Fit, results: dict[str, float]) -> str:
    def fitted(variable: Variable) -> str:
        unit = split_name(variable.column)[1]
        margin = results[variable.named(f"{variable.key}_margin_95")]
        return f"{variable.key} = {show(results[variable.column], unit)} ± {show(margin, unit, 2)}"

    return f"the fit gives {', '.join(fitted(entry.variable) for entry in plan.free)} (95% margin)"


def _refuse_unsuited(study: Study, plan: Fit, measured: Measured) -> None:
    for key in ("time_offset", "zero_drift"):
        if getattr(plan, key) and measured.against != "time":
            raise study.error(
                f"fit.{key}", f"{measured.name} is measured against {measured.against}. Remove it."
            )
    if plan.skew and measured.unit != "m":
        raise study.error(
            "fit.skew", f"{measured.name} is in {measured.unit}, so it is no sheet. Remove it."
        )
    linear = True
    # A response per unit of ground motion is always that of the linear model.
    if plan.gain and not measured.per:
        # The search reports a model that is not valid.
        with suppress(TwinstripError):
            middle = changes_at(plan.free, np.full(len(plan.free), 0.5), 14)
            linear = study.scenario(middle).model.file.scales_with_excitation()
    if not linear:
        raise study.error(
            "fit.gain",
            "this model is not linear, so its output cannot be scaled. Remove it, and free the "
            "excitation's size under [fit.free].",
        )


def _results(comparison: Comparison, found: Estimate, changes: dict[str, Any]) -> dict[str, float]:
    free, errors = comparison.plan.free, found.errors
    results, values = {}, chosen_values(free, changes)
    widths = {"standard_error": 1.0, "margin_95": found.student(0.95)}
    for entry, share, error in zip(free, found.point, errors, strict=False):
        variable, slope = entry.variable, (entry.at(share + _STEP) - entry.at(share)) / _STEP
        results[variable.column] = values[variable.column]
        for name, width in widths.items():
            # No error can usefully exceed the bounds.
            results[variable.named(f"{variable.key}_{name}")] = width * min(error, 1.0) * slope
    squares = found.residuals @ found.residuals
    unit = "share" if comparison.relative else comparison.measured.unit
    name = "rms_residual_share" if comparison.relative else column_name("rms_residual", unit)
    results[name] = math.sqrt(squares / (len(found.residuals) - comparison.unknowns))
    for stem, unit, value, error in fitted_nuisances(comparison, found):
        results[column_name(stem, unit)] = value
        for name, width in widths.items():
            results[column_name(f"{stem}_{name}", unit)] = width * error
    return {name: float(value) for name, value in results.items()}
