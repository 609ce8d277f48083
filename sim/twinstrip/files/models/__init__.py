"""Model files. Each kind is one module, and one line in ``KINDS``."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document
from twinstrip.files.schema import File, with_unit
from twinstrip.files.validation import schema_for, validate
from twinstrip.units import parse

KINDS = {
    "twin-strip": "twin_strip:TwinStripFile",
    "pendulum": "pendulum:PendulumFile",
    "rotor": "rotor:RotorFile",
}


class ModelFile(File):
    kind: str

    @abstractmethod
    def build(self) -> Any:
        """The mechanics that the file describes. Raises BadValueError if there can be none."""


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

    def inputs(self) -> dict[str, Any]:
        """The file's values in SI."""
        return {"name": self.name, **self.file.model_dump(exclude_none=True, by_alias=True)}

    def system(self, speed: float | str | None) -> Any:
        if speed is None:
            return self.mechanics.system()
        if "speed" not in type(self.file).model_fields:
            raise InputError(f"{self.name}: a {self.file.kind} has no speed. Leave it out.")
        return self.mechanics.system(parse(with_unit(speed, "rad/s"), "angular speed")[0])

    def error(self, key: str, problem: str) -> InputError:
        return self.document.error([BadValueError(key, problem)])


def build_model(document: Document, changes: Mapping[str, Any]) -> LoadedModel:
    """Validate a model with changes by dotted key. A key may begin with ``model.``."""
    document = document.with_changes({k.removeprefix("model."): v for k, v in changes.items()})
    if "excitation" in document.data:
        raise InputError(f"{document.label}: this is a scenario. Name a model file here.")
    try:
        schema = schema_for(document.data, __name__, KINDS, "kind")
        file, problems = validate(schema, document.data, document)
        if file is not None:
            return LoadedModel(document, file, file.build())
    except BadValueError as problem:
        problems = [problem]
    raise document.error(problems)
