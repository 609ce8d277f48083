"""Tables that every seismograph's file shares, and the plainest kind: ``pendulum``."""

import math
import re
from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field, StrictBool, WithJsonSchema

from twinstrip import units
from twinstrip.errors import BadValueError, InputError
from twinstrip.files.models import LoadedModel, ModelFile
from twinstrip.files.scenario import Excitation_co, Scenario
from twinstrip.files.schema import (
    Duration,
    Frequency,
    Gap,
    Length,
    Mass,
    Position,
    Positive,
    Table,
    Unbalance,
    either,
    quantity,
)
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics import poles
from twinstrip.seismographs.mechanics.instrument import Instrument, Quantity
from twinstrip.seismographs.mechanics.mechanism import Flywheel
from twinstrip.seismographs.mechanics.paper import Paper
from twinstrip.seismographs.mechanics.poles import Factored
from twinstrip.seismographs.mechanics.seismograph import (
    Pendulum,
    Seismograph,
    damping_from_swing_ratio,
)


def _period(given: Any) -> Any:
    if isinstance(given, str) and given.strip().lower() == "peak":
        return "peak"
    try:
        value, dimension = units.parse(given, "time", "frequency")
    except InputError as error:
        raise ValueError(f'{error} It may also be a frequency, or "peak".') from None
    if value <= 0:
        raise ValueError(f"must be positive, not {given!r}. Give a period above zero.")
    return value if dimension == "time" else 1 / value


At = Annotated[
    float | Literal["peak"],
    BeforeValidator(_period),
    WithJsonSchema({"type": "string", "examples": ["15 s", "1 Hz", "peak"]}),
]


def gain_at(response: Factored, at: float | str | None, key: str) -> tuple[float, float | None]:
    """The response's gain where ``at`` says, and that frequency. With none, in its flat part."""
    if at is None:
        if not (plateau := poles.plateau(response)).is_wide:
            raise BadValueError(
                key,
                "is missing. This response has no flat part, so its gain needs a period, such as "
                '"15 s", or "peak".',
            )
        return plateau.level, None
    frequency = 1 / at if isinstance(at, float) else poles.peak_frequency(response)
    if frequency is None:
        raise BadValueError(key, 'this response has no finite peak. Give a period such as "1 s".')
    with np.errstate(all="ignore"):
        gain = float(abs(response.at(np.array([math.tau * frequency]))[0]))
    on_a_root = any(
        abs(1j * math.tau * frequency - root) < 1e-9 * abs(root)
        for root in (*response.zeros, *response.poles)
    )
    if on_a_root or not 0 < gain < math.inf:
        raise BadValueError(key, "the response is zero or infinite there. Give another period.")
    return gain, frequency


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


class PendulumTable(SwingTable):
    magnification: Positive = Field(description="Static magnification V.")
    mass: Mass | None = Field(None, description="Needed where a force acts, as from a flywheel.")


class PendulumFile(SeismographFile):
    kind: Literal["pendulum"]
    pendulum: PendulumTable
    pen: RealPenTable = RealPenTable()

    def build(self) -> Pendulum:
        table = self.pendulum
        if self.flywheel and table.mass is None:
            raise BadValueError("pendulum.mass", "is missing, and a flywheel needs it. Add it.")
        if self.pen.friction and self.pen.friction[1] == "force" and table.mass is None:
            raise BadValueError(
                "pen.friction", "as a force it needs pendulum.mass. Add that, or give a length."
            )
        model = Pendulum(
            frequency=table.stated_frequency() or 0.0,
            lever_ratio=table.magnification,
            mass=table.mass,
            **self.shared_parts(table),
        )
        return self.with_real_pen(model, self.pen, None)
