"""A scenario file to a loaded scenario, and the scenario that one model on one record implies."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, create_model

from twinstrip import lazy
from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document, flatten
from twinstrip.files.models import LoadedModel
from twinstrip.files.scenario import Excitation, Limits, Scenario
from twinstrip.files.schema import Duration, File, Table, shorthand, spelt, with_unit
from twinstrip.files.shelf import Shelf
from twinstrip.files.validation import entry_for, from_arguments, validate
from twinstrip.kinds.models import build_model, is_model
from twinstrip.kinds.table import EXCITATION_TABLES, KINDS
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.solvers.settings import Solver


def _every_limit() -> dict[str, Any]:
    """The limits of every kind: each subject's own keys, and then the shared ones."""
    fields = {
        key: field
        for kind in KINDS.values()
        for key, field in lazy.load(kind.limits).model_fields.items()
    }
    keys = sorted(fields, key=lambda key: key in Limits.model_fields)
    return {key: (fields[key].annotation, fields[key]) for key in keys}


# One table serves all, since a scenario may compare or sweep models of several kinds.
if TYPE_CHECKING:
    AllLimits = Limits
else:
    AllLimits = create_model("Limits", __base__=Table, **_every_limit())


def limits_from(arguments: Mapping[str, Any]) -> Limits:
    """Limits given as keywords or options, where a band's plain numbers are in hertz."""
    return from_arguments(
        AllLimits, {**arguments, "band": with_unit(arguments.get("band"), "Hz")}, "checks"
    )


Name = Annotated[
    str,
    spelt(
        r"[\w-]{1,60}",
        "It begins the names of results, so write up to 60 letters, digits, "
        '- or _, with no spaces, such as "long-period".',
    ),
]


class SolverTable(Table):
    method: Literal["auto", "RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA"] = Field(
        "auto", description="auto, or a method of SciPy's solve_ivp."
    )
    rtol: Annotated[float, Field(strict=True, ge=1e-13, le=0.1)] | None = Field(
        None, description="Relative tolerance, in place of the default."
    )
    max_step: Duration | None = Field(None, description="Longest step of a solve_ivp method.")


class Compared(Table):
    model: str | None = Field(None, description="By default the scenario's own, with its set.")
    name: Name | None = Field(None, description="Prefix of its results.")
    set: dict[str, Any] = Field({}, description="Changes to that model, by dotted key.")


class ScenarioFile(File):
    model: str = Field(description="A path relative to this file, or a built-in model's name.")
    set: dict[str, Any] = Field({}, description="Changes to the model, by dotted key.")
    name: Name | None = Field(None, description="What to call that model in a comparison.")
    compare: tuple[Annotated[Compared, shorthand("model", Compared)], ...] = Field(
        (), description="More models on the same input."
    )
    duration: Duration | None = Field(None, description="How long to simulate.")
    excitation: dict[str, Any] | None = Field(None, description="A study may go without.")
    checks: AllLimits = AllLimits()
    solver: SolverTable = SolverTable()
    sweep: dict[str, Any] | None = Field(None, description="For `twinstrip sweep`.")
    design: dict[str, Any] | None = Field(None, description="For `twinstrip design`.")
    fit: dict[str, Any] | None = Field(None, description="For `twinstrip fit`.")


def split_changes(changes: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Changes to the scenario itself, and those to its model."""
    of_model = {key: value for key, value in changes.items() if key.startswith("model.")}
    return {key: value for key, value in changes.items() if key not in of_model}, of_model


def build_scenario(
    document: Document,
    changes: Mapping[str, Any],
    shelf: Shelf | None = None,
    *,
    model: LoadedModel | None = None,
    motions: dict[str, GroundMotion] | None = None,
) -> Scenario:
    """Validate a scenario and load what it names, unless the model or motions are given.

    Keys of ``changes`` that begin with ``model.`` change the model.
    """
    shelf = shelf or Shelf()
    changes, of_model = split_changes(changes)
    document = document.with_changes(changes)
    data = document.data
    if is_model(document):
        raise InputError(
            f"{document.label}: this is a model, not a scenario. Try `twinstrip describe` on it."
        )
    file, excitation, problems = _validate(document)
    errors = [str(document.error(problems))] if problems else []
    if model is None and isinstance(data.get("model"), str):
        own = flatten(data["set"]) if isinstance(data.get("set"), dict) else {}
        of_model = own | of_model
        with _collected(errors):
            model = build_model(
                _model_document(document, shelf, "model", data["model"]), of_model, shelf
            )
    if excitation is not None and motions is None:
        with _collected(errors):
            motions = excitation.read_motions(
                shelf,
                lambda key, name: shelf.path(name, document.folders(f"excitation.{key}")),
            )
    if errors or file is None or model is None or excitation is None:
        raise InputError("\n".join(errors))
    return Scenario(
        document=document,
        title=file.title or document.name,
        model=model,
        model_name=file.name or model.name,
        excitation=excitation,
        motions=motions or {},
        compared=_compared(document, file, shelf, model),
        duration=file.duration,
        limits=file.checks,
        solver=Solver(**file.solver.model_dump()),
        source=file.source,
    )


def without_its_study(document: Document) -> Document:
    """A scenario that is to run once, with a note of each study's table that this leaves unused."""
    name = document.name if document.label.startswith("built-in ") else document.label
    return document.with_remarks(
        *(
            f"{document.label}: its [{study}] table was ignored, since `run` runs the scenario "
            f"once as it stands. For the {study}, use `twinstrip {study} {name}{more}`."
            for study, more in (("sweep", ""), ("design", ""), ("fit", " MEASURED.csv"))
            if study in document.data
        )
    )


# Cases of a study that change only the model have one and the same document.
@lru_cache(maxsize=1)
def _validate(
    document: Document,
) -> tuple[ScenarioFile | None, Excitation | None, list[BadValueError]]:
    file, problems = validate(ScenarioFile, document.data, document)
    problems = [_with_model_hint(document, problem) for problem in problems]
    table = document.data.get("excitation")
    if table is None and document.data.keys() & {"sweep", "design", "fit"}:
        return file, Excitation(kind="describe"), problems
    misspelt = (f"'{key}'?" for key in ("excitation", "sweep", "design", "fit"))
    if table is None and not any(key in p.problem for key in misspelt for p in problems):
        problems.append(BadValueError("excitation", "is missing. Add the table, with its kind."))
    if not isinstance(table, dict):
        return file, None, problems
    try:
        schema: type[Excitation] = lazy.load(entry_for(table, EXCITATION_TABLES, "excitation.kind"))
    except BadValueError as problem:
        return file, None, [*problems, problem]
    excitation, more = validate(schema, table, document, "excitation.")
    return file, excitation, problems + more


def _with_model_hint(document: Document, problem: BadValueError) -> BadValueError:
    """``--set pen.offset=…`` most likely means the model's key."""
    meant = [key for key in document.changed if f"{key}.".startswith(f"{problem.key}.")]
    if meant and "." not in problem.key and problem.problem.startswith("unknown key"):
        hint = f"If it is the model's key, write model.{meant[0]}."
        return BadValueError(problem.key, f"{problem.problem} {hint}")
    return problem


@contextmanager
def _collected(errors: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        errors.append(str(error))


def _model_document(document: Document, shelf: Shelf, key: str, reference: str) -> Document:
    try:
        return shelf.model(reference, document.folders(key))
    except InputError as error:
        raise document.error([BadValueError(key, str(error))]) from None


def _compared(
    document: Document, file: ScenarioFile, shelf: Shelf, main: LoadedModel
) -> dict[str, LoadedModel]:
    models: dict[str, LoadedModel] = {}
    for index, entry in enumerate(file.compare):
        key = f"compare.{index}"
        base = _model_document(document, shelf, key, entry.model) if entry.model else main.document
        model = build_model(base, flatten(entry.set), shelf)
        name = entry.name or model.name
        if name in models or name == (file.name or main.name):
            name = f"{name}-{index + 2}"
        models[name] = model
    return models


def implied_scenario(
    model: LoadedModel | Document,
    keys: Mapping[str, Any],
    changes: Mapping[str, Any],
    motions: dict[str, GroundMotion] | None = None,
) -> Scenario:
    """``keys`` are the record excitation's. Its file is read unless ``motions`` are given."""
    own, of_model = split_changes(changes)
    if isinstance(model, Document):
        model = build_model(model, of_model)
    elif of_model:
        model = build_model(model.document, of_model)
    record = Path(keys["file"])
    data = {
        "title": f"{record.name} on {model.title}",
        "model": model.name,
        "excitation": {"kind": "record", **keys},
    }
    document = Document(f"{model.name}-{record.stem}", "simulate", Path(), data)
    return build_scenario(document, own, model=model, motions=motions)
