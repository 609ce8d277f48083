"""A second-order system in coordinates of unit mass, with what is attached to it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.dynamics import equations
from twinstrip.dynamics.drives import TorqueLine, torque_lines
from twinstrip.dynamics.equations import BearingRow, GyroscopicTerm, ShaftRow, ShaftTerm, Term
from twinstrip.dynamics.problem import ContactLaw, Equations, Layout, States
from twinstrip.parts.motor import Drive
from twinstrip.solvers.packing import Table

_NOTHING: Array = np.zeros(0)


@dataclass(frozen=True, eq=False)
class Shaft:
    """Its ``unbalance`` u pushes on q with Re[(Ω² − jΩ̇) u e^(jφ)], and its spin with −Ω G q̇.

    ``offset`` is ½ G times the deflection that q counts from. The unbalance's weight has the
    potential Im[``weight`` e^(jφ)]. Shafts whose speed is prescribed all follow one history.
    """

    inertia: float
    unbalance: ComplexArray
    drive: Drive
    gyroscopic: Array | None = None
    offset: Array | float = 0.0
    weight: complex = 0j

    def coupling(self, position: Array, angle: Array) -> Array:
        """h of ``equations``, with a column for each state."""
        turning = np.multiply.outer(self.unbalance, np.exp(1j * angle))
        tilt = 0.0 if self.gyroscopic is None else self.gyroscopic @ position / 2
        return ((tilt - turning.imag).T + self.offset).T


@dataclass(frozen=True, eq=False)
class Contact:
    """Its slip is ``shape``·q, and its force P pushes on q with ``shape`` P."""

    shape: Array
    law: ContactLaw


@dataclass(frozen=True, eq=False)
class Bearing:
    """It moves by ``shape`` q in x and y, and pushes back with K (x, y) + C (ẋ, ẏ) + ``force``.

    Those are given at each of some rising ``speeds`` of a shaft. All its power counts as loss.
    """

    shape: Array
    speeds: Sequence[float]
    stiffness: Array
    damping: Array
    force: Array
    shaft: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Readout:
    """A linear combination, as a row over each part that it takes. Inputs go by their names."""

    position: Array = field(default_factory=_NOTHING.copy)
    velocity: Array = field(default_factory=_NOTHING.copy)
    acceleration: Array = field(default_factory=_NOTHING.copy)
    first_order: Array = field(default_factory=_NOTHING.copy)
    contact_force: Array = field(default_factory=_NOTHING.copy)
    inputs: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class FirstOrder:
    """A state x of a controller or a circuit. It has this ``rate``, and pushes with ``load`` x."""

    rate: Readout
    load: Array = field(default_factory=_NOTHING.copy)


@dataclass(frozen=True, eq=False, kw_only=True)
class System:
    """q̈ + damping q̇ + stiffness q = Σ loads[name] · input + the forces of what is attached.

    Its inputs come in the order of ``loads``. Each of the ``integrals`` is summed over time, but
    for the instant of a blow on a stop, so that a force which jumps can be averaged over a step.
    """

    stiffness: Array
    damping: Array
    loads: Mapping[str, Array] = field(default_factory=dict)
    shafts: Sequence[Shaft] = ()
    contacts: Sequence[Contact] = ()
    bearings: Sequence[Bearing] = ()
    first_order: Sequence[FirstOrder] = ()
    integrals: Sequence[Readout] = ()

    @cached_property
    def layout(self) -> Layout:
        attached = self.shafts, self.contacts, self.first_order, self.integrals
        return Layout.of(len(self.stiffness), *map(len, attached))

    @property
    def contact_laws(self) -> Table[ContactLaw]:
        return Table(ContactLaw, (contact.law for contact in self.contacts))

    def state(self, position: Array, velocity: Array) -> States:
        """With each shaft at its drive's first speed."""
        state = States(self.layout)
        state.position[:], state.velocity[:] = position, velocity
        state.speed[:] = [shaft.drive.start for shaft in self.shafts]
        state.slip[:] = [contact.shape @ position for contact in self.contacts]
        state.slip_rate[:] = [contact.shape @ velocity for contact in self.contacts]
        return state

    def energy(self, state: States) -> float:
        """Kinetic, elastic but for the bearings', and that of the unbalances' weight."""
        position, velocity = state.position, state.velocity
        energy = (velocity @ velocity + position @ self.stiffness @ position) / 2
        for shaft, angle, speed in zip(self.shafts, state.angle, state.speed, strict=True):
            energy += speed * (
                shaft.inertia * speed / 2 + shaft.coupling(position, angle) @ velocity
            )
            energy += (shaft.weight * np.exp(1j * angle)).imag
        return float(energy)

    def equations(self) -> Equations[equations.Parameters]:
        at, size, count = self.layout, len(self.stiffness), len(self.shafts)
        # A readout's row in the rates: a first-order state's, or an integral's.
        readouts = dict(enumerate((x.rate for x in self.first_order), at.first_order))
        readouts |= dict(enumerate(self.integrals, at.integral))
        contact_rates = np.zeros((len(self.contacts), at.size))
        for index, contact in enumerate(self.contacts):
            contact_rates[index, at.velocity : at.angle] = contact.shape
        for row, readout in readouts.items():
            contact_rates[: len(readout.contact_force), row] = readout.contact_force
        rate_terms: list[Term] = []
        for row, contact in enumerate(self.contacts, at.slip_rate):
            rate_terms += _terms(row, at.velocity, contact.shape)
        for row, readout in readouts.items():
            rate_terms += _terms(row, at.velocity, readout.acceleration)
        lines = [torque_lines(shaft.drive).rows for shaft in self.shafts]
        shafts = (
            ShaftRow(s.inertia, s.weight.real, s.weight.imag, first if own else -1)
            for s, own, first in zip(
                self.shafts, lines, accumulate([0, *map(len, lines)]), strict=False
            )
        )
        parameters = equations.Parameters(
            state_terms=Table(Term, self._state_terms(readouts)),
            input_terms=Table(Term, self._input_terms(readouts)),
            rate_terms=Table(Term, rate_terms),
            contact_rates=contact_rates,
            shafts=Table(ShaftRow, shafts),
            shaft_terms=Table(ShaftTerm, self._shaft_terms()),
            gyroscopic_terms=Table(GyroscopicTerm, self._gyroscopic_terms()),
            lines=Table(TorqueLine, (line for own in lines for line in own)),
            bearing_rows=Table(BearingRow, self._bearing_rows()),
            bearing_x=np.reshape([bearing.shape[0] for bearing in self.bearings], (-1, size)),
            bearing_y=np.reshape([bearing.shape[1] for bearing in self.bearings], (-1, size)),
            couplings=np.zeros((count, size)),
            shaft_system=np.zeros((count, count + 1 + len(self.contacts))),
        )
        return Equations(equations.free_rates, parameters, at, self.contact_laws)

    def _state_terms(self, readouts: Mapping[int, Readout]) -> Iterator[Term]:
        at = self.layout
        yield from _terms(at.position, at.velocity, np.eye(len(self.stiffness)))
        yield from _terms(at.angle, at.speed, np.eye(len(self.shafts)))
        yield from _terms(at.velocity, at.position, -self.stiffness)
        yield from _terms(at.velocity, at.velocity, -self.damping, dissipates=1.0)
        for column, state in enumerate(self.first_order, at.first_order):
            yield from _terms(at.velocity, column, state.load[:, None], supplies=1.0)
        for row, readout in readouts.items():
            yield from _terms(row, at.position, readout.position)
            yield from _terms(row, at.velocity, readout.velocity)
            yield from _terms(row, at.first_order, readout.first_order)

    def _input_terms(self, readouts: Mapping[int, Readout]) -> Iterator[Term]:
        for column, (name, load) in enumerate(self.loads.items()):
            yield from _terms(self.layout.velocity, column, load[:, None], supplies=1.0)
            for row, readout in readouts.items():
                yield from _terms(row, column, np.array(readout.inputs.get(name, 0.0)))

    def _shaft_terms(self) -> Iterator[ShaftTerm]:
        for shaft in self.shafts:
            parts = np.broadcast_arrays(shaft.unbalance.real, shaft.unbalance.imag, shaft.offset)
            yield from map(ShaftTerm._make, np.column_stack(parts).tolist())

    def _gyroscopic_terms(self) -> Iterator[GyroscopicTerm]:
        for index, shaft in enumerate(self.shafts):
            for term in _terms(0, 0, _NOTHING if shaft.gyroscopic is None else shaft.gyroscopic):
                yield GyroscopicTerm(index, term.row, term.column, term.gain)

    def _bearing_rows(self) -> Iterator[BearingRow]:
        for index, b in enumerate(self.bearings):
            table = b.speeds, b.stiffness.reshape(-1, 4), b.damping.reshape(-1, 4), b.force
            for row in np.column_stack(table).tolist():
                yield BearingRow(index, len(b.speeds), b.shaft, *row)


def _terms(
    row: int, column: int, gains: Array, supplies: float = 0.0, dissipates: float = 0.0
) -> list[Term]:
    """The entries that are not zero, of a row or a matrix whose corner stands at a place.

    They go by columns, so that one sum need not wait for the last.
    """
    by_column = np.atleast_2d(gains).T
    columns, rows = by_column.nonzero()
    entries = zip(rows.tolist(), columns.tolist(), by_column[columns, rows].tolist(), strict=True)
    return [Term(row + i, column + j, gain, supplies, dissipates) for i, j, gain in entries]
