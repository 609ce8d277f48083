"""A seismograph's limits under ``[checks]``."""

from pydantic import Field

from twinstrip.files.scenario import Limits
from twinstrip.files.schema import Band, Share


class SeismographLimits(Limits):
    band: Band | None = Field(None, description="The frequencies that must be recorded well.")
    tolerance: Share = Field(0.05, description="How far the response may stray from flat.")
    cross_axis: Share = Field(0.05, description="Largest response across the axis, as a share.")
    linearity: Share = Field(0.01, description="Largest error of the small-angle laws.")
    resonance_margin: Share = Field(0.1, description="How near a resonance a drive may come.")
    resonant_energy: Share = Field(0.01, description="Largest share of a record's energy near f0.")
    outside_band: Share = Field(
        0.5, description="Largest share of a record's energy outside the usable band."
    )
    stuck: Share = Field(0.25, description="Largest share of a run in which the pen may stick.")
    departure: Share = Field(0.05, description="Largest departure from an ideal pen's trace.")
