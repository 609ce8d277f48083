"""Excitation kind ``sine``."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from twinstrip.errors import BadValueError
from twinstrip.files.excitations import Excitation
from twinstrip.files.schema import Frequency
from twinstrip.seismographs.files.excitations.drive import Size, check_size


class Sine(Excitation):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("frequency", "frequencies", "sweep"),)

    kind: Literal["sine"]
    drive: Literal["base", "flywheel"] = Field("base", description="What shakes the instrument.")
    amplitude: Size | None = Field(
        None, description="Zero-to-peak motion or tilt of the base, or a force on the mass."
    )
    direction: Literal["x", "y"] = Field("x", description="x is the measured axis; y is across.")
    frequency: Frequency | None = Field(None, description="One frequency, started from rest.")
    frequencies: Annotated[tuple[Frequency, ...], Field(min_length=1, max_length=1000)] | None = (
        Field(None, description="A stepped test: the steady amplitude at each.")
    )
    sweep: tuple[Frequency, Frequency] | None = Field(
        None, description="A chirp from the first frequency to the second, over the duration."
    )
    spacing: Literal["linear", "log"] = Field("linear", description="How a chirp advances.")

    @property
    def paced_by_duration(self) -> bool:
        return self.sweep is not None

    @model_validator(mode="after")
    def _fits_the_drive(self) -> Self:
        if self.drive == "base" and not (self.amplitude and self.amplitude[0]):
            raise BadValueError(
                "amplitude", 'base shaking needs one above zero, such as "0.1 mm" or "0.05 g".'
            )
        if self.drive == "flywheel" and self.amplitude:
            raise BadValueError("amplitude", "a flywheel's unbalance sets the force. Remove it.")
        if self.drive == "flywheel" and self.direction == "y":
            raise BadValueError("direction", 'a flywheel drives x only. Use drive = "base".')
        if self.amplitude:
            check_size("amplitude", self.amplitude, self.direction)
        if self.sweep and self.sweep[0] == self.sweep[1]:
            raise BadValueError("sweep", "starts where it ends. Use frequency instead.")
        return self
