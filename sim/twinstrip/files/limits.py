"""A scenario's ``[checks]``: the limits that a user may set."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from twinstrip.files.schema import Band, Grade, Length, Positive, Share, Table, with_unit
from twinstrip.files.validation import from_arguments


class Limits(Table):
    band: Band | None = Field(None, description="The frequencies that must be recorded well.")
    tolerance: Share = Field(0.05, description="How far the response may stray from flat.")
    cross_axis: Share = Field(0.05, description="Largest response across the axis, as a share.")
    linearity: Share = Field(0.01, description="Largest error of the small-angle laws.")
    resonance_margin: Share = Field(0.1, description="How near a resonance a drive may come.")
    resonant_energy: Share = Field(0.01, description="Largest share of a record's energy near f0.")
    stuck: Share = Field(0.25, description="Largest share of a run in which the pen may stick.")
    departure: Share = Field(0.05, description="Largest departure from an ideal pen's trace.")
    balance_grade: Grade | None = Field(None, description='The grade a rotor must meet, as "G2.5".')
    wavelength: Length = Field(632.8e-9, description="For flatness; 632.8 nm by default.")
    flatness: Positive = Field(0.25, description="A mirror's largest peak to valley, in waves.")
    safety_factor: Positive = Field(2.0, description="Strength over the stress allowed.")


def limits_from(arguments: Mapping[str, Any]) -> Limits:
    """Limits given as keywords or options, where a band's plain numbers are in hertz."""
    return from_arguments(
        Limits, {**arguments, "band": with_unit(arguments.get("band"), "Hz")}, "checks"
    )
