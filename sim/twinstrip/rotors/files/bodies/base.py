"""What every body's table has: what is left of its unbalance, and mostly a material."""

import cmath
from abc import abstractmethod

from pydantic import Field

from twinstrip.errors import BadValueError
from twinstrip.files.material import NamedMaterial
from twinstrip.files.schema import Angle, Grade, Inertia, Table, Unbalance
from twinstrip.rotors.mechanics.bodies import Body


class ResidualTable(Table):
    unbalance: Unbalance | None = Field(None, description="Static unbalance at the body's centre.")
    balance_grade: Grade | None = Field(None, description="In place of an unbalance: U = m G/Ω.")
    unbalance_angle: Angle = Field(0.0, description="Its direction, from the body's x axis.")
    couple_unbalance: Inertia = Field(0.0, description="Two opposite unbalances times their span.")
    couple_angle: Angle = Field(0.0, description="The direction of the one at positive z.")

    def static_unbalance(self, mass: float, speed: float | None) -> complex:
        size = self.unbalance or 0.0
        if self.balance_grade:
            if self.unbalance is not None:
                raise BadValueError(
                    "body.balance_grade", "cannot be given with unbalance. Keep one."
                )
            if speed is None:
                raise BadValueError("speed", "is missing, and a balance grade needs it. Add it.")
            size = mass * self.balance_grade * 1e-3 / speed
        return cmath.rect(size, self.unbalance_angle)


class UnbalancedTable(ResidualTable):
    @abstractmethod
    def build(self) -> Body:
        """Raises BadValueError for impossible geometry."""

    def assumptions(self) -> tuple[str, ...]:
        return ()


class BodyTable(UnbalancedTable):
    material: NamedMaterial = Field(description="A built-in name, or a table of values.")
