"""Excitation kind ``spin-up``."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from twinstrip.errors import BadValueError
from twinstrip.files.scenario import Excitation
from twinstrip.files.schema import Instant, Speed, Table, from_zero, quantity
from twinstrip.parts.motor import Drag, Drive, Motor, SpeedHistory

AnySpeed = Annotated[float, quantity("angular speed", "0+")]
DragTorque = Annotated[float, quantity("torque", "0+")]


class MotorTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("stall_torque", "table", "torque"),)

    torque: Annotated[float, quantity("torque")] | None = Field(
        None, description="A constant torque, the same at every speed."
    )
    stall_torque: Annotated[float, quantity("torque")] | None = Field(
        None, description="A DC motor's torque at rest."
    )
    no_load_speed: Speed | None = Field(None, description="Where a DC motor's torque is gone.")
    table: (
        Annotated[
            tuple[tuple[AnySpeed, Annotated[float, quantity("torque", "any")]], ...],
            from_zero("speed"),
        ]
        | None
    ) = Field(None, description="Pairs of speed and torque, in place of the DC line.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.stall_torque and not self.no_load_speed:
            raise BadValueError("no_load_speed", "is missing. Add it beside stall_torque.")
        if self.torque and self.no_load_speed:
            raise BadValueError(
                "no_load_speed",
                "cannot be given with a constant torque. Remove it, or write stall_torque.",
            )
        if self.table:
            torques = [torque for _, torque in self.table]
            if self.no_load_speed:
                raise BadValueError("no_load_speed", "cannot be given with a table. Remove it.")
            if torques[0] <= 0:
                raise BadValueError("table", "the motor would never start. Give it torque at rest.")
            if min(torques) > 0 and torques[-1] >= torques[-2]:
                raise BadValueError(
                    "table",
                    "nothing limits the speed. Add a last point of no torque, or give a constant "
                    "torque in place of the table.",
                )
        return self

    def build(self, drag: Drag) -> Motor:
        if self.torque:
            return Motor.constant(self.torque, drag)
        points = self.table or ((0.0, self.stall_torque or 0.0), (self.no_load_speed or 0.0, 0.0))
        speeds, torques = zip(*points, strict=True)
        return Motor(speeds, torques, drag)


class DragTable(Table):
    constant: DragTorque = Field(0.0, description="Dry friction, the same at every speed.")
    viscous: Annotated[float, quantity("torsional damping", "0+")] = Field(
        0.0, description="Torque for each unit of speed."
    )
    windage: DragTorque = Field(0.0, description="Goes as the speed squared.")
    windage_speed: Speed | None = Field(None, description="Where the windage has that torque.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.windage and not self.windage_speed:
            raise BadValueError("windage_speed", "is missing. Add it beside windage.")
        if self.windage_speed and "windage" not in self.model_fields_set:
            raise BadValueError("windage", "is missing. Add the torque at windage_speed.")
        return self

    def build(self) -> Drag:
        return Drag(self.constant, self.viscous, self.windage / (self.windage_speed or 1.0) ** 2)


class SpinUp(Excitation):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("speed", "motor", "coast_from"),)

    kind: Literal["spin-up"]
    speed: Annotated[tuple[tuple[Instant, AnySpeed], ...], from_zero("time")] | None = Field(
        None, description="Pairs of time and speed, joined by straight lines."
    )
    motor: MotorTable | None = Field(None, description="Speed is then a state of the run.")
    coast_from: Speed | None = Field(None, description="The shaft coasts freely from this speed.")
    drag: DragTable | None = Field(None, description="Slows a shaft under a motor, or coasting.")

    @model_validator(mode="after")
    def _turns(self) -> Self:
        if self.speed and not any(speed for _, speed in self.speed):
            raise BadValueError("speed", "is zero throughout. Give a speed above zero.")
        if self.speed and self.drag:
            raise BadValueError(
                "drag",
                "cannot slow a prescribed speed. Remove it, or give a motor or coast_from in "
                "place of speed.",
            )
        drive = self.drive()
        if isinstance(drive, Motor) and 0 < drive.torques[0] <= drive.drag.constant:
            raise BadValueError(
                "drag.constant",
                "takes all the motor's torque at rest, so it would never start. Lower it, or "
                "raise the torque.",
            )
        return self

    def drive(self) -> Drive:
        drag = self.drag.build() if self.drag else Drag()
        if self.motor:
            return self.motor.build(drag)
        if self.coast_from:
            return Motor.constant(0.0, drag, self.coast_from)
        return SpeedHistory(*zip(*self.speed or (), strict=True))
