"""A scenario once it is loaded: a model, what is done to it, and the limits to check."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic

from pydantic import Field
from typing_extensions import TypeVar

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document
from twinstrip.files.models import LoadedModel
from twinstrip.files.schema import Positive, Table
from twinstrip.files.shelf import Shelf
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.solvers.settings import MAX_SAMPLES, Solver


class Excitation(Table):
    kind: str

    @property
    def paced_by_duration(self) -> bool:
        """Whether another duration would change it from the start, as it does a sweep's rate."""
        return False

    def read_motions(
        self, shelf: Shelf, locate: Callable[[str, str], Path]
    ) -> dict[str, GroundMotion]:
        """The records that it names, by ground axis. ``locate(key, name)`` finds a file."""
        return {}


class Limits(Table):
    safety_factor: Positive = Field(2.0, description="Strength over the stress allowed.")


Model_co = TypeVar("Model_co", bound=LoadedModel, default=LoadedModel, covariant=True)
Excitation_co = TypeVar("Excitation_co", bound=Excitation, default=Excitation, covariant=True)
Limits_co = TypeVar("Limits_co", bound=Limits, default=Limits, covariant=True)


@dataclass(frozen=True, eq=False)
class Scenario(Generic[Model_co, Excitation_co, Limits_co]):
    """``excitation`` and ``limits`` are the tables that the model's kind takes.

    Without its parameters, it has only what scenarios of every kind have.
    """

    document: Document
    title: str
    model: Model_co
    model_name: str
    excitation: Excitation_co
    limits: Limits_co
    motions: dict[str, GroundMotion] = field(default_factory=dict)
    compared: dict[str, LoadedModel] = field(default_factory=dict)
    duration: float | None = None
    solver: Solver = field(default_factory=Solver)
    source: str | None = None

    def error(self, key: str, problem: str) -> InputError:
        return self.document.error([BadValueError(key, problem)])

    def sample_count(self, duration: float, dt: float) -> int:
        """How many samples reach from zero to the duration."""
        if duration / dt > MAX_SAMPLES:
            raise self.error(
                "duration",
                f"{duration:.4g} s would need {duration / dt:.2g} samples, over the limit of "
                f"{MAX_SAMPLES:,}. Shorten it to {MAX_SAMPLES * dt:.3g} s or less.",
            )
        return max(math.floor(duration / dt + 1e-6) + 1, 2)

    def inputs(self) -> dict[str, Any]:
        """Everything that the run depends on, in SI."""
        inputs = {
            "scenario": self.document.name,
            "title": self.title,
            "source": self.source,
            "model": self.model.inputs(),
            "compare": {name: model.inputs() for name, model in self.compared.items()},
            "excitation": self.excitation.model_dump(exclude_none=True),
            "records": {axis: motion.provenance() for axis, motion in self.motions.items()},
            "duration": self.duration,
            "checks": self.limits.model_dump(exclude_none=True),
            "solver": {key: value for key, value in vars(self.solver).items() if value},
        }
        return {key: value for key, value in inputs.items() if value}
