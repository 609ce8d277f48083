"""A model file to a loaded model of its kind."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from twinstrip import lazy
from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document, set_key
from twinstrip.files.models import LoadedModel, ModelFile
from twinstrip.files.shelf import Shelf
from twinstrip.files.validation import entry_for, validate
from twinstrip.kinds.table import FOREIGN, FROM_CONTROL, MODEL_FILES


def build_model(
    document: Document, changes: Mapping[str, Any], shelf: Shelf | None = None
) -> LoadedModel:
    """Validate a model with changes by dotted key. A key may begin with ``model.``."""
    if "excitation" in document.data:
        raise InputError(f"{document.label}: this is a scenario. Name a model file here.")
    if entry := _translator(document):
        document = lazy.load(entry)(document)
    changes = {key.removeprefix("model."): value for key, value in changes.items()}
    try:
        schema: type[ModelFile] = lazy.load(entry_for(document.data | changes, MODEL_FILES, "kind"))
        inner = tuple(f"{key}." for key in schema.includes)
        document = document.with_changes(
            {k: v for k, v in changes.items() if not k.startswith(inner)}
        )
        for key in schema.includes:
            document = (shelf or Shelf()).including(document, key)
        document = document.with_changes({k: v for k, v in changes.items() if k.startswith(inner)})
        document = schema.with_named_files(document, shelf or Shelf())
        file, problems = validate(schema, document.data, document)
        if file is not None:
            return LoadedModel(document, file, file.build())
    except BadValueError as problem:
        problems = [problem]
    raise document.error(problems)


def is_model(document: Document) -> bool:
    """Whether it is a model, ours or another program's, and no scenario."""
    data = document.data
    return "excitation" not in data and bool("kind" in data or _translator(document))


def _translator(document: Document) -> str | None:
    """The entry that makes one of our models of it, if it is another program's."""
    found = (
        entry for start, entry in FOREIGN.items() for key in document.data if key.startswith(start)
    )
    return None if "kind" in document.data else next(found, None)


def model_from_control(system: Any, output: str | None, keys: Mapping[str, Any]) -> LoadedModel:
    """``keys`` are dotted keys of the model, of which those that are None are left out."""
    kind, entry = FROM_CONTROL
    response, notes = lazy.load(entry)(system, output)
    data = {"kind": kind, "response": response}
    for key, value in keys.items():
        if value is not None:
            set_key(data, key, value)
    return build_model(Document("system", "from_control", Path(), data, remarks=notes), {})
