"""Model kinds ``galvanometer`` and ``geophone``, whose mass moves a coil."""

import math
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from twinstrip.errors import BadValueError
from twinstrip.files.schema import (
    Duration,
    Frequency,
    Length,
    Mass,
    NonNegative,
    Positive,
    Table,
    quantity,
)
from twinstrip.seismographs.files.seismograph import (
    At,
    Damping,
    InstrumentFile,
    PaperTable,
    SwingTable,
    gain_at,
)
from twinstrip.seismographs.mechanics.electromagnetic import Galvanometer, Geophone
from twinstrip.seismographs.mechanics.instrument import OUTPUTS, Mode, Quantity

_TIMED = ("period", "frequency")


class DampedTable(Table):
    period: Duration | None = Field(None, description="Its free period, on open circuit.")
    frequency: Frequency | None = None
    damping: Damping | None = Field(None, description="Its constant h, with the circuit closed.")
    mu_squared: Annotated[float, Field(strict=True, le=1, ge=-1e6)] | None = Field(
        None, description="Galitzin's μ² = 1 − h². It is negative if overdamped."
    )

    def mode(self) -> Mode:
        damping = math.sqrt(1 - (self.mu_squared or 0.0)) if self.damping is None else self.damping
        return Mode(1 / self.period if self.period else self.frequency or 0.0, damping)


class CoilPendulumTable(DampedTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (_TIMED, ("damping", "mu_squared"))

    mass: Mass | None = Field(None, description="Needed where a force acts on it.")
    reduced_length: Length | None = Field(None, description="Galitzin's l.")


class GalvanometerTable(DampedTable):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (_TIMED, ("magnification", "transfer_factor"))

    coupling: NonNegative | None = Field(None, description="Hagiwara's σ², from 0 to below 1.")
    magnification: Positive | None = Field(None, description="Trace over ground displacement.")
    at: At | None = Field(None, description="Where that magnification holds.")
    transfer_factor: Annotated[float, quantity("rate")] | None = Field(
        None, description="Galitzin's k."
    )
    light_path: Length | None = Field(None, description="Galitzin's A, from mirror to paper.")

    @field_validator("coupling")
    @classmethod
    def _passive(cls, coupling: float) -> float:
        if coupling >= 1:
            raise ValueError(
                f"a coupling of {coupling:g} is impossible: σ² is the share of the damping that "
                "the two coils have in common. Give a value below 1."
            )
        return coupling


class GalvanometerFile(InstrumentFile):
    kind: Literal["galvanometer"]
    pendulum: CoilPendulumTable
    galvanometer: GalvanometerTable
    paper: PaperTable = PaperTable()

    def build(self) -> Galvanometer:
        table = self.galvanometer
        if table.damping is not None and table.mu_squared is not None:
            raise BadValueError(
                "galvanometer.mu_squared", "cannot be given with damping. Keep one."
            )
        model = Galvanometer(
            pendulum=self.pendulum.mode(),
            mirror=table.mode(),
            coupling=table.coupling or 0.0,
            scale=1.0,
            mass=self.pendulum.mass,
            measures=self.measures,
            flat=self.flat,
            paper=self.paper.build(None, None, light=True),
        )
        if table.transfer_factor:
            return replace(model, scale=self._galitzins_scale(table.transfer_factor))
        gain, frequency = gain_at(model.to("displacement"), table.at, "galvanometer.at")
        return replace(model, scale=(table.magnification or 0.0) / gain, stated_at=frequency)

    def _galitzins_scale(self, transfer_factor: float) -> float:
        """C = 2kA/l."""
        path, length = self.galvanometer.light_path, self.pendulum.reduced_length
        if path is None or length is None:
            key = "galvanometer.light_path" if path is None else "pendulum.reduced_length"
            raise BadValueError(key, "is missing, and Galitzin's transfer_factor needs it. Add it.")
        return 2 * transfer_factor * path / length

    def assumptions(self) -> tuple[str, ...]:
        table, notes = self.galvanometer, []
        if table.damping is None and table.mu_squared is None:
            notes.append("galvanometer.damping is assumed to be critical.")
        if table.coupling is None:
            notes.append("galvanometer.coupling is assumed to be 0, as in Galitzin's theory.")
        if table.transfer_factor and table.at is not None:
            notes.append("galvanometer.at is not used, since transfer_factor sets the gain.")
        return tuple(notes)


Resistance = Annotated[float, quantity("resistance")]


class SuspensionTable(SwingTable):
    damping: Damping = Field(description="The constant h on open circuit.")
    mass: Mass = Field(description="The moving mass.")


class CoilTable(Table):
    constant: Annotated[float, quantity("generator constant")] = Field(
        description="On open circuit."
    )
    resistance: Resistance = Field(description="Of the coil.")
    load: Resistance | None = Field(
        None, description="Shunt and recorder together. Without it, the circuit is open."
    )


class GeophoneFile(InstrumentFile):
    kind: Literal["geophone"]
    measures: Quantity = Field("velocity", description="What the voltage is meant to show.")
    pendulum: SuspensionTable
    coil: CoilTable

    def build(self) -> Geophone:
        return Geophone(
            suspension=Mode(self.pendulum.stated_frequency() or 0.0, self.pendulum.damping),
            mass=self.pendulum.mass,
            constant=self.coil.constant,
            resistance=self.coil.resistance,
            load=self.coil.load or math.inf,
            output=OUTPUTS["voltage"],
            measures=self.measures,
            flat=self.flat,
        )
