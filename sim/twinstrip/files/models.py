"""What every model file is, and a model once it is loaded."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Protocol, cast

from typing_extensions import TypeVar

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document
from twinstrip.files.schema import File, with_unit
from twinstrip.files.shelf import Shelf
from twinstrip.units import parse


class Mechanics(Protocol):
    """What a model file builds."""

    def system(self) -> Any:
        """As a python-control system."""


class _Spinning(Protocol):
    def system(self, speed: float) -> Any: ...


@dataclass(frozen=True)
class Derived:
    """A part that follows from the ``stated`` key. ``key`` would give it directly, as ``value``."""

    name: str
    stated: str
    key: str
    value: float
    unit: str


class ModelFile(File):
    # Keys that may name another model file, whose content then takes their place.
    includes: ClassVar[tuple[str, ...]] = ()

    kind: str

    @classmethod
    def with_named_files(cls, document: Document, shelf: Shelf) -> Document:
        """The document, with what it takes from files that are no models."""
        return document

    @abstractmethod
    def build(self) -> Mechanics:
        """The mechanics that the file describes. Raises BadValueError if there can be none."""

    def linear_part(self) -> Mechanics:
        """What it builds, without whatever makes that nonlinear."""
        return self.build()

    def scales_with_excitation(self) -> bool:
        """Whether twice the excitation is known to give twice the output."""
        return False

    def derived(self) -> tuple[Derived, ...]:
        """The parts of what it builds that are tuned to give a stated value."""
        return ()

    def assumptions(self) -> tuple[str, ...]:
        """Notes on physical values that the file left to a default."""
        return ()


M_co = TypeVar("M_co", bound=Mechanics, default=Mechanics, covariant=True)
F_co = TypeVar("F_co", bound=ModelFile, default=ModelFile, covariant=True)


@dataclass(frozen=True, eq=False)
class LoadedModel(Generic[M_co, F_co]):
    """Without its parameters, it has only what models of every kind have."""

    document: Document
    file: F_co
    mechanics: M_co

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
            return (self.file.linear_part() if linear else self.mechanics).system()
        if "speed" not in type(self.file).model_fields:
            raise InputError(f"{self.name}: a {self.file.kind} has no speed. Leave it out.")
        spinning = cast(_Spinning, self.mechanics)
        return spinning.system(parse(with_unit(speed, "rad/s"), "angular speed")[0])

    def error(self, key: str, problem: str) -> InputError:
        return self.document.error([BadValueError(key, problem)])
