"""The ``[excitation]`` tables that only seismographs take."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from twinstrip.errors import BadValueError
from twinstrip.files.scenario import Excitation
from twinstrip.files.schema import (
    Band,
    Duration,
    Frequency,
    Instant,
    Number,
    Position,
    either,
    quantity,
)

# A size may be a motion, a force or a tilt.
_DIMENSIONS = ("length", "velocity", "acceleration", "force", "angle")
Size = Annotated[tuple[float, str], either(*_DIMENSIONS)]
SignedSize = Annotated[tuple[float, str], either(*_DIMENSIONS, sign="any")]

# Assumed: here the part of gravity that holds a pendulum has changed by 0.5%.
_STEEPEST_TILT = 0.1


def _check_size(key: str, size: tuple[float, str], direction: str) -> None:
    value, dimension = size
    if dimension == "force" and direction == "y":
        raise BadValueError("direction", 'a force on the mass acts along x only. Use "x".')
    if dimension == "angle" and abs(value) > _STEEPEST_TILT:
        raise BadValueError(
            key,
            f"a tilt of over {_STEEPEST_TILT} rad (5.7 deg) would also change the instrument's "
            "period, which the model leaves out. Give a smaller one.",
        )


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
            _check_size("amplitude", self.amplitude, self.direction)
        if self.sweep and self.sweep[0] == self.sweep[1]:
            raise BadValueError("sweep", "starts where it ends. Use frequency instead.")
        return self


# Narrower than this share of its start, a pulse's edges are lost in the rounding of time.
_NARROWEST = 1e-9


class Pulse(Excitation):
    kind: Literal["pulse"]
    shape: Literal["step", "box", "half-sine", "ricker"] = Field(
        "step", description="All but a step take a width."
    )
    amplitude: SignedSize = Field(
        description="Its height, of either sign. The unit says whether it is a motion of the "
        "ground, a force on the mass or a tilt."
    )
    start: Instant = Field(0.0, description="When it begins.")
    width: Duration | None = Field(
        None,
        description="How long a box or half-sine lasts. For a Ricker wavelet it is the dominant "
        "period, and the crest comes two widths after the start.",
    )
    direction: Literal["x", "y"] = Field("x", description="x is the measured axis; y is across.")

    @model_validator(mode="after")
    def _fits_the_shape(self) -> Self:
        _check_size("amplitude", self.amplitude, self.direction)
        if self.shape == "step" and self.width:
            raise BadValueError("width", 'a step has none. Remove it, or use shape = "box".')
        if self.shape != "step" and not self.width:
            raise BadValueError("width", f'a {self.shape} needs one. Add one such as "0.5 s".')
        if self.width and self.width < _NARROWEST * self.start:
            raise BadValueError("width", "is too short to be timed so late. Use an earlier start.")
        return self


# The filter that shapes the noise grows with the high edge over the low edge or the width.
_WIDEST_RATIO = 10_000


class Noise(Excitation):
    kind: Literal["noise"]
    rms: Size = Field(
        description="Its expected root mean square. The unit says whether it is a motion of the "
        "ground, a force on the mass or a tilt."
    )
    band: Band = Field(description="Its spectrum is flat between these. The first may be 0 Hz.")
    seed: int = Field(0, strict=True, ge=0, description="The same seed gives the same noise.")
    direction: Literal["x", "y"] = Field("x", description="x is the measured axis; y is across.")

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        _check_size("rms", self.rms, self.direction)
        low, high = self.band
        if 0 < low * _WIDEST_RATIO < high * (1 - 1e-9):
            raise BadValueError("band", 'spans over four decades. Narrow it, or start at "0 Hz".')
        if (high - low) * _WIDEST_RATIO < high:
            raise BadValueError("band", 'is almost one frequency. Widen it, or use kind = "sine".')
        return self


class Release(Excitation):
    kind: Literal["release"]
    deflection: Position = Field(description="Where the pen stands when the mass is let go.")

    @field_validator("deflection")
    @classmethod
    def _moves(cls, deflection: float) -> float:
        if deflection == 0:
            raise ValueError('nothing would move. Give a deflection such as "20 mm".')
        return deflection


Force = Annotated[float, quantity("force", "any")]


class Statics(Excitation):
    kind: Literal["statics"]
    angle: Annotated[float, quantity("angle")] | None = Field(
        None, description="How far to turn the pen. By default 0.3 rad."
    )
    axial_load: Force = Field(0.0, description="The paper's P0, along the strips at their tips.")
    side_load: Force = Field(0.0, description="Its Q0, across them.")
    couple: Annotated[float, quantity("torque", "any")] = Field(0.0, description="Its M0.")


MassRatio = Annotated[float, Field(strict=True, gt=0, le=1)]


class Factors(Excitation):
    kind: Literal["factors"]
    mass_ratios: tuple[MassRatio, ...] = Field(
        (), max_length=8, description="Values of M0/Me for factor b, in place of the model's."
    )
    offset_ratios: tuple[Number, ...] = Field(
        (), max_length=8, description="Values of 2r/l for factors a and c."
    )
    mass_ratio: MassRatio | None = Field(None, description="M0/Me for factors a and c.")
