"""Ask something of a model, through the table of kinds."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from numpy.linalg import LinAlgError

from twinstrip import lazy
from twinstrip.arrays import Array, ComplexArray
from twinstrip.errors import InputError, SolverError
from twinstrip.files.document import Document
from twinstrip.files.measured import Measured
from twinstrip.files.models import LoadedModel
from twinstrip.files.scenario import Limits, Scenario
from twinstrip.kinds.table import BALANCE, KINDS
from twinstrip.outcomes.checks import Assumption, at_most, weighed
from twinstrip.outcomes.comparison import combine
from twinstrip.outcomes.outcome import Outcome
from twinstrip.solvers.threads import one_thread


def describe(model: LoadedModel, limits: Limits) -> Outcome:
    """A model's constants, its design checks and its frequency response."""
    outcome: Outcome = _perform(KINDS[model.file.kind].describe, model, limits)
    outcome += Outcome(headline=KINDS[model.file.kind].headline)
    outcome = with_drawing(_with_remarks(outcome, model), model)
    inputs = {"model": model.inputs(), "checks": limits.model_dump(exclude_none=True)}
    return _finished(replace(outcome, title=model.title, inputs=inputs))


def frequency_response(model: LoadedModel, limits: Limits, against: str | None) -> Outcome:
    """A model's description, with its Bode plot drawn against a chosen ground motion."""
    outcome = describe(model, limits)
    if "bode" not in outcome.views:
        raise model.error(
            "kind", f"this {model.file.kind} has no Bode plot. Use `twinstrip describe`."
        )
    if against is None:
        return outcome
    if not (bode := KINDS[model.file.kind].bode):
        raise model.error("kind", f"a {model.file.kind} feels no ground. Leave --against out.")
    return outcome + Outcome(views={"bode": partial(lazy.load(bode), model, limits, against)})


def export(model: LoadedModel, format_name: str, against: str | None, codes: str | None) -> str:
    """The model's response in another tool's format."""
    if not (entry := KINDS[model.file.kind].export):
        raise model.error(
            "kind", f"a {model.file.kind} records no ground motion. Name a seismograph."
        )
    return lazy.load(entry)(model, format_name, against, codes)


def restore(model: LoadedModel, trace: str, options: Mapping[str, Any]) -> Outcome:
    """The ground motion that made the model draw a trace."""
    if not (entry := KINDS[model.file.kind].restore):
        raise model.error("kind", f"a {model.file.kind} draws no trace. Name a seismograph.")
    return with_drawing(_with_remarks(lazy.load(entry)(model, trace, options), model), model)


def balance(trials: str, changes: Mapping[str, Any]) -> tuple[Document, Outcome]:
    """Correction weights from a file of trial runs, and that file."""
    return _perform(BALANCE, trials, changes)


def predict(scenario: Scenario, measured: Measured) -> Array | ComplexArray:
    """The model's values at points that were measured against frequency or load."""
    kind, against = scenario.model.file.kind, measured.against
    if against not in KINDS[kind].fit:
        able = " or a ".join(name for name, other in KINDS.items() if against in other.fit)
        raise InputError(
            f"{measured.name}: measurements against {against} cannot be fitted to a {kind}. "
            f"Give the scenario a {able}."
        )
    return _perform(KINDS[kind].fit[against], scenario, measured)


def run(scenario: Scenario) -> Outcome:
    return documented(run_case(scenario), scenario)


def run_case(scenario: Scenario) -> Outcome:
    """Without the inputs and the drawing, which no case of a study needs."""
    outcome = _run_model(scenario, scenario.model)
    outcome += Outcome(notes=scenario.document.notes)
    if scenario.compared:
        others = {name: _run_model(scenario, model) for name, model in scenario.compared.items()}
        outcome = combine(
            scenario.model_name, outcome, others, KINDS[scenario.model.file.kind].compared
        )
    return _finished(replace(outcome, title=scenario.title))


def documented(outcome: Outcome, scenario: Scenario) -> Outcome:
    """With the scenario's inputs and its model's drawing."""
    return with_drawing(replace(outcome, inputs=scenario.inputs()), scenario.model)


def with_drawing(outcome: Outcome, model: LoadedModel) -> Outcome:
    """With the view "model". It comes last, since the first figure is the main one."""
    if not (entry := KINDS[model.file.kind].drawing):
        return outcome
    views = {name: view for name, view in outcome.views.items() if name != "model"}
    return replace(outcome, views=views | {"model": partial(_perform, entry, model)})


def _run_model(scenario: Scenario, model: LoadedModel) -> Outcome:
    experiments, kind = KINDS[model.file.kind].excitations, scenario.excitation.kind
    if kind == "describe":
        return describe(model, scenario.limits)
    if kind not in experiments:
        choices = ", ".join(experiments)
        raise scenario.error(
            "excitation.kind",
            f"'{kind}' does not apply to {model.name}, a {model.file.kind}. "
            f"Choose from: {choices}.",
        )
    try:
        outcome: Outcome = _perform(experiments[kind].run, replace(scenario, model=model))
        entry = KINDS[model.file.kind]
        headline = (*entry.run_headline, *outcome.headline, *entry.headline)
        return _with_remarks(replace(outcome, headline=headline), model)
    except SolverError as error:
        raise SolverError(f"{scenario.document.label}: {error}") from None


def _with_remarks(outcome: Outcome, model: LoadedModel) -> Outcome:
    """With the model's notes, and with each check weighed against what it rests on."""
    checks = outcome.checks
    if (left_out := model.document.left_out) is not None:
        fact = "All of the file that bears on the results is modelled."
        if left_out:
            fact = f"The file holds what is not modelled: {'; '.join(left_out)}."
        remedy = "Judge whether that matters, or write the model as a file of twinstrip's own."
        whole = at_most("left_out", len(left_out), 0, "", fact, remedy, "warn")
        checks = (whole.testing(Assumption.WHOLE_FILE).regardless_of(~Assumption.NONE), *checks)
    return replace(outcome, checks=weighed(checks), notes=outcome.notes + model.notes)


def _perform(entry: str, *arguments: object) -> Any:
    try:
        with one_thread():
            return lazy.load(entry)(*arguments)
    except (ArithmeticError, LinAlgError) as error:
        raise SolverError(
            f"the values are too far apart in size to compute with ({error}). Check their units."
        ) from None


def _finished(outcome: Outcome) -> Outcome:
    results = {name: float(value) for name, value in outcome.results.items()}
    for name, value in (*results.items(), *((c.name, c.value) for c in outcome.checks)):
        if not math.isfinite(value):
            raise SolverError(
                f"{outcome.title}: {name} is beyond the range of numbers. Check the inputs' sizes."
            )
    return replace(outcome, results=results)
