"""A rotor's limits under ``[checks]``."""

from pydantic import Field

from twinstrip.files.scenario import Limits
from twinstrip.files.schema import Grade, Length, Positive


class RotorLimits(Limits):
    balance_grade: Grade | None = Field(None, description='The grade a rotor must meet, as "G2.5".')
    wavelength: Length = Field(632.8e-9, description="For flatness; 632.8 nm by default.")
    flatness: Positive = Field(0.25, description="A mirror's largest peak to valley, in waves.")
