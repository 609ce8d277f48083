"""Tables that every seismograph's file shares."""

import re
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field, WithJsonSchema

from twinstrip.errors import BadValueError
from twinstrip.files.models import ModelFile
from twinstrip.files.schema import Duration, Frequency, Table, Unbalance, quantity
from twinstrip.mechanics.seismograph import Flywheel, Quantity, damping_from_swing_ratio


def _damping(value: object) -> object:
    if not isinstance(value, str):
        return value
    match = re.fullmatch(r"\s*(\d+\.?\d*)\s*:\s*1\s*", value)
    if not match or float(match[1]) < 1:
        raise ValueError(
            f"{value!r} is no damping. Give h as a plain number, such as 0.7, or the ratio of "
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


class SeismographFile(ModelFile):
    measures: Quantity = Field("displacement", description="What the trace is meant to show.")
    flywheel: FlywheelTable | None = None

    def shared_parts(self, swing: SwingTable) -> dict[str, Any]:
        if self.measures == "velocity" and swing.damping == 0:
            raise BadValueError("pendulum.damping", "must be above zero to measure velocity.")
        wheel = self.flywheel
        return {
            "damping": swing.damping,
            "measures": self.measures,
            "flywheel": Flywheel(wheel.unbalance, wheel.inertia) if wheel else None,
        }
