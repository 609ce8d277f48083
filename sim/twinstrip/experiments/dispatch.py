"""Which experiment serves which model."""

import math
from dataclasses import replace
from functools import partial

from numpy.linalg import LinAlgError

from twinstrip import lazy
from twinstrip.errors import SolverError
from twinstrip.experiments.compare import combine
from twinstrip.experiments.outcome import Outcome
from twinstrip.files.limits import Limits
from twinstrip.files.models import LoadedModel
from twinstrip.files.scenario import Scenario
from twinstrip.solvers.threads import one_thread

# For each model kind: what describes it, and the experiment for each excitation that it takes.
_SEISMOGRAPH = {
    "describe": "seismograph.describe:describe",
    "record": "record:run",
    "sine": "sine:run",
    "release": "release:run",
    "spin-up": "flywheel_spin_up:run",
}
_EXPERIMENTS = {
    "twin-strip": _SEISMOGRAPH | {"factors": "factors:run", "statics": "statics:run"},
    "pendulum": _SEISMOGRAPH,
    "rotor": {"describe": "rotor.describe:describe", "spin-up": "rotor_spin_up:run"},
    "mandrel": {"describe": "mandrel.describe:describe", "clamp": "clamp:run"},
}


def describe(model: LoadedModel, limits: Limits) -> Outcome:
    """A model's constants, its design checks and its frequency response."""
    outcome = _perform(_EXPERIMENTS[model.file.kind]["describe"], model, limits)
    outcome += Outcome(notes=model.notes)
    inputs = {"model": model.inputs(), "checks": limits.model_dump(exclude_none=True)}
    return _finished(replace(outcome, title=model.title, inputs=inputs))


def frequency_response(model: LoadedModel, limits: Limits, against: str | None) -> Outcome:
    """A model's description, with its Bode plot drawn against a chosen ground motion."""
    outcome = describe(model, limits)
    if "bode" not in outcome.views:
        raise model.error(
            "kind", f"a {model.file.kind} has no Bode plot. Use `twinstrip describe`."
        )
    if against is None:
        return outcome
    if "record" not in _EXPERIMENTS[model.file.kind]:
        raise model.error("kind", f"a {model.file.kind} feels no ground. Leave --against out.")
    return outcome + Outcome(views={"bode": partial(outcome.views["bode"], against=against)})  # type: ignore[call-arg]


def run(scenario: Scenario) -> Outcome:
    outcome = _run_model(scenario, scenario.model)
    outcome += Outcome(notes=scenario.document.notes)
    if scenario.compared:
        others = {name: _run_model(scenario, model) for name, model in scenario.compared.items()}
        outcome = combine(scenario.model_name, outcome, others)
    return _finished(replace(outcome, title=scenario.title, inputs=scenario.inputs()))


def _run_model(scenario: Scenario, model: LoadedModel) -> Outcome:
    experiments, kind = _EXPERIMENTS[model.file.kind], scenario.excitation.kind
    if kind == "describe":
        return describe(model, scenario.limits)
    if kind not in experiments:
        choices = ", ".join(name for name in experiments if name != "describe")
        raise scenario.error(
            "excitation.kind",
            f"'{kind}' does not apply to {model.name}, a {model.file.kind}. "
            f"Choose from: {choices}.",
        )
    try:
        outcome = _perform(experiments[kind], replace(scenario, model=model))
        return outcome + Outcome(notes=model.notes)
    except SolverError as error:
        raise SolverError(f"{scenario.document.label}: {error}") from None


def _perform(entry: str, *arguments: object) -> Outcome:
    try:
        with one_thread():
            return lazy.load(__package__, entry)(*arguments)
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
