"""Model files. Each kind is one module, and one line in ``KINDS``."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document, get_key
from twinstrip.files.schema import File, with_unit
from twinstrip.files.shelf import Shelf
from twinstrip.files.validation import schema_for, validate
from twinstrip.mechanics.seismograph import Seismograph
from twinstrip.units import parse

KINDS = {
    "twin-strip": "twin_strip:TwinStripFile",
    "pendulum": "pendulum:PendulumFile",
    "rotor": "rotor:RotorFile",
    "mandrel": "mandrel:MandrelFile",
}


class ModelFile(File):
    # Keys that may name another model file, whose content then takes their place.
    includes: ClassVar[tuple[str, ...]] = ()

    kind: str

    @abstractmethod
    def build(self) -> Any:
        """The mechanics that the file describes. Raises BadValueError if there can be none."""

    def assumptions(self) -> tuple[str, ...]:
        """Notes on physical values that the file left to a default."""
        return ()


@dataclass(frozen=True, eq=False)
class LoadedModel:
    document: Document
    file: ModelFile
    mechanics: Any

    @property
    def name(self) -> str:
        return self.document.name

    @property
    def title(self) -> str:
        return self.file.title or self.name

    @property
    def notes(self) -> tuple[str, ...]:
        return self.document.notes + self.file.assumptions()

    def inputs(self) -> dict[str, Any]:
        """The file's values in SI."""
        values = self.file.model_dump(exclude_none=True, by_alias=True)
        return {"name": self.name, **values, "sha256": " ".join(self.document.sha256)}

    def system(self, speed: float | str | None, linear: bool) -> Any:
        if speed is None:
            real = linear and isinstance(self.mechanics, Seismograph)
            return (self.mechanics.idealised() if real else self.mechanics).system()
        if "speed" not in type(self.file).model_fields:
            raise InputError(f"{self.name}: a {self.file.kind} has no speed. Leave it out.")
        return self.mechanics.system(parse(with_unit(speed, "rad/s"), "angular speed")[0])

    def error(self, key: str, problem: str) -> InputError:
        return self.document.error([BadValueError(key, problem)])


def build_model(
    document: Document, changes: Mapping[str, Any], shelf: Shelf | None = None
) -> LoadedModel:
    """Validate a model with changes by dotted key. A key may begin with ``model.``."""
    if "excitation" in document.data:
        raise InputError(f"{document.label}: this is a scenario. Name a model file here.")
    changes = {key.removeprefix("model."): value for key, value in changes.items()}
    try:
        schema = schema_for(document.data | changes, __name__, KINDS, "kind")
        inner = tuple(f"{key}." for key in schema.includes)
        document = document.with_changes(
            {k: v for k, v in changes.items() if not k.startswith(inner)}
        )
        for key in schema.includes:
            document = _include(document, key, shelf or Shelf())
        document = document.with_changes({k: v for k, v in changes.items() if k.startswith(inner)})
        file, problems = validate(schema, document.data, document)
        if file is not None:
            return LoadedModel(document, file, file.build())
    except BadValueError as problem:
        problems = [problem]
    raise document.error(problems)


def _include(document: Document, key: str, shelf: Shelf) -> Document:
    reference = get_key(document.data, key)
    if not isinstance(reference, str):
        return document
    try:
        included = shelf.model(reference, document.folders(key))
    except InputError as error:
        raise BadValueError(key, str(error)) from None
    whole = document.with_changes({key: included.data})
    return replace(whole, changed=document.changed, sha256=document.sha256 + included.sha256)
