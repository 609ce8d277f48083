"""Tables that every seismograph's file shares."""

import math
import re
from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import BeforeValidator, Field, StrictBool, WithJsonSchema

from twinstrip.errors import BadValueError
from twinstrip.files.models import LoadedModel, ModelFile
from twinstrip.files.scenario import Excitation_co, Scenario
from twinstrip.files.schema import (
    Duration,
    Frequency,
    Gap,
    Length,
    Position,
    Table,
    Unbalance,
    either,
    quantity,
)
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.instrument import Instrument, Quantity
from twinstrip.seismographs.mechanics.mechanism import Flywheel
from twinstrip.seismographs.mechanics.paper import Paper
from twinstrip.seismographs.mechanics.seismograph import (
    Seismograph,
    damping_from_swing_ratio,
)

S = TypeVar("S", bound=Seismograph)

# Only a velocity meter is damped more, while swing ratios usually are larger.
_UNUSUAL_DAMPING = 2


def _damping(value: object) -> object:
    if not isinstance(value, str):
        return value
    match = re.fullmatch(r"\s*(\d+\.?\d*)\s*:\s*1\s*", value)
    if not match or float(match[1]) < 1:
        raise ValueError(
            f"{value!r} is no damping. Give h without quotes, such as 0.7, or the ratio of "
            'successive half swings, such as "13:1".'
        )
    return damping_from_swing_ratio(float(match[1]))


Damping = Annotated[
    float,
    Field(strict=True, ge=0, le=1e6),
    BeforeValidator(_damping),
    WithJsonSchema({"type": ["number", "string"], "examples": [0.7, "13:1"]}),
]


class SwingTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("period", "frequency"),)

    period: Duration | None = Field(None, description="The whole instrument's free period.")
    frequency: Frequency | None = Field(None, description="The whole instrument's f*.")
    damping: Damping = Field(description='The constant h, or a swing ratio such as "13:1".')

    def stated_frequency(self) -> float | None:
        return 1 / self.period if self.period else self.frequency


class FlywheelTable(Table):
    unbalance: Unbalance = Field(description="Unbalanced mass times its radius.")
    inertia: Annotated[float, quantity("inertia")] | None = Field(
        None, description="Moment of inertia about its axle. A motor needs it."
    )


class RealPenTable(Table):
    friction: Annotated[tuple[float, str], either("length", "force")] | None = Field(
        None, description="A force at the point, or r_f: half the band in which the pen can rest."
    )
    travel: Length | None = Field(None, description="From the base line to the stop on each side.")
    arm: Length | None = Field(None, description="From its pivot to its point, for the arcs.")
    arm_offset: Position | None = Field(None, description="From the base line to the pivot's line.")


class PaperTable(Table):
    speed: Annotated[float, quantity("velocity")] | None = Field(None, description="Of the paper.")
    drum_radius: Length | None = Field(None, description="Without it, the paper is a flat strip.")
    pitch: Gap = Field(0.0, description="From one turn's line to the next.")
    pivot_to_axis: Length | None = Field(None, description="By default, the arm is a tangent.")
    runs: Literal["from-pivot", "to-pivot"] = Field("from-pivot", description="Which way it moves.")
    mark_interval: Annotated[Duration, Field(ge=0.1)] = Field(
        60.0, description="Between time marks; 60 s by default."
    )
    photographic: StrictBool | None = Field(
        None, description="Light draws on it. By default it is smoked under a pen."
    )

    def build(self, arm: float | None, offset: float | None, light: bool = False) -> Paper:
        if offset and (arm is None or abs(offset) >= arm):
            raise BadValueError("pen.arm_offset", "needs a pen.arm longer than itself. Give one.")
        if (self.pitch or self.pivot_to_axis) and not self.drum_radius:
            raise BadValueError(
                "paper.drum_radius", "is missing, and the other keys need it. Add it."
            )
        if arm and self.pivot_to_axis and abs(self.pivot_to_axis - arm) >= (self.drum_radius or 0):
            raise BadValueError("paper.pivot_to_axis", "keeps the pen off the drum. Check it.")
        lean = 1.0 if self.runs == "from-pivot" else -1.0
        return Paper(
            arm=arm,
            offset=offset,
            lean=lean,
            photographic=light if self.photographic is None else self.photographic,
            **self.model_dump(exclude={"runs", "photographic"}),
        )


class InstrumentFile(ModelFile):
    measures: Quantity = Field("displacement", description="What the trace is meant to show.")
    flat: StrictBool | None = Field(
        None,
        description="Whether a record should lie where the response is flat. By default it "
        "should, unless there is no flat part or the constants are a Wood-Anderson's.",
    )

    @abstractmethod
    def build(self) -> Instrument: ...

    def linear_part(self) -> Instrument:
        return self.build().idealised()

    def scales_with_excitation(self) -> bool:
        return self.build().is_linear


class SeismographFile(InstrumentFile):
    pendulum: SwingTable
    flywheel: FlywheelTable | None = None
    paper: PaperTable = PaperTable()

    def assumptions(self) -> tuple[str, ...]:
        h = self.pendulum.damping
        if h <= _UNUSUAL_DAMPING or self.measures == "velocity":
            return ()
        return (
            f"pendulum.damping is read as {h:g} times critical. If it is a ratio of swings, "
            f'write "{h:g}:1".',
        )

    def with_real_pen(self, model: S, pen: RealPenTable, own_arm: float | None) -> S:
        friction, dimension = pen.friction or (0.0, "force")
        return replace(
            model,
            friction_force=friction / model.pen_compliance if dimension == "length" else friction,
            travel=pen.travel or math.inf,
            paper=self.paper.build(pen.arm or own_arm, pen.arm_offset),
        )

    def shared_parts(self, swing: SwingTable) -> dict[str, Any]:
        if self.measures == "velocity" and swing.damping == 0:
            raise BadValueError("pendulum.damping", "must be above zero to measure velocity.")
        wheel = self.flywheel
        return {
            "damping": swing.damping,
            "measures": self.measures,
            "flat": self.flat,
            "flywheel": Flywheel(wheel.unbalance, wheel.inertia) if wheel else None,
        }


LoadedInstrument = LoadedModel[Instrument, InstrumentFile]
LoadedSeismograph = LoadedModel[Seismograph, SeismographFile]
InstrumentScenario = Scenario[LoadedInstrument, Excitation_co, SeismographLimits]
SeismographScenario = Scenario[LoadedSeismograph, Excitation_co, SeismographLimits]
