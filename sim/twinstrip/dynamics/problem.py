"""Equations of motion as the integrators take them, and the states that they give."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np

from twinstrip.arrays import Array, Indices
from twinstrip.solvers.packing import Index, Table

Parameters = TypeVar("Parameters")
# Of each contact: upward, downward, and coming to rest.
GUARDS = 3


class Layout(NamedTuple):
    """Where each part of the state begins, and how many there are of the chief ones.

    A contact's ``slip`` is kept beside the coordinates, so that a stuck one does not move even by
    rounding. ``sliding`` is 0 while it is held, and else the sign of its slip rate. ``hits`` counts
    its arrivals at a stop. An impulse can make the parts before ``loss`` jump.
    """

    position: Index
    velocity: Index
    angle: Index
    speed: Index
    slip: Index
    slip_rate: Index
    first_order: Index
    work: Index
    loss: Index
    integral: Index
    sliding: Index
    hits: Index
    size: Index
    coordinates: Index
    shafts: Index
    contacts: Index

    @classmethod
    def of(
        cls,
        coordinates: int,
        shafts: int = 0,
        contacts: int = 0,
        first_order: int = 0,
        integrals: int = 0,
    ) -> Self:
        moving = [coordinates, coordinates, shafts, shafts, contacts, contacts, first_order]
        starts = accumulate([0, *moving, 1, 1, integrals, contacts, contacts])
        return cls._make([*starts, coordinates, shafts, contacts])


class States:
    """One state, or a column for each of several. The named parts are views of ``values``."""

    def __init__(self, layout: Layout, values: Array | None = None) -> None:
        self.layout, self.values = layout, np.zeros(layout.size) if values is None else values
        at, whole = layout, self.values
        self.position, self.velocity = whole[: at.velocity], whole[at.velocity : at.angle]
        self.angle, self.speed = whole[at.angle : at.speed], whole[at.speed : at.slip]
        self.slip, self.slip_rate = (
            whole[at.slip : at.slip_rate],
            whole[at.slip_rate : at.first_order],
        )
        self.first_order, self.integral = (
            whole[at.first_order : at.work],
            whole[at.integral : at.sliding],
        )
        self.sliding, self.hits = whole[at.sliding : at.hits], whole[at.hits :]
        self.work, self.loss = whole[at.work], whole[at.loss]

    def __getitem__(self, samples: int | slice | Indices) -> "States":
        return States(self.layout, self.values[:, samples])

    def followed_by(self, later: "States") -> "States":
        return States(self.layout, np.concatenate([self.values, later.values], axis=1))


class ContactLaw(NamedTuple):
    """Coulomb friction, and stops that give no bounce at a slip of ± ``travel``."""

    friction: float
    travel: float = np.inf


@dataclass(eq=False)
class Workspace:
    """What the equations read and write, so that they need make no array.

    ``polynomials`` give the ``inputs`` in the present segment of time, as ``Segments`` do. The
    last column of ``forces`` is each contact's force.
    """

    layout: Layout
    contacts: Table[ContactLaw]
    state: Array
    rates: Array
    forces: Array
    guards: Array
    inputs: Array
    polynomials: Array
    input_count: int
    powers: int = 1
    origin: float = 0.0
    step: float = 1.0


FreeRates = Callable[[Parameters, Workspace], None]


@dataclass(frozen=True, eq=False)
class Equations(Generic[Parameters]):
    """``free_rates`` adds to the workspace's ``rates``, which come as zeros.

    Row 0 is the state's derivative if no contact bore any force, and row 1 + k what a unit force in
    contact k adds. It is a plain function of loops, which runs as it is or compiled, and may call
    others like it. Write a square as ``x**2.0``: a whole power takes far longer to compile.
    """

    free_rates: FreeRates[Parameters]
    parameters: Parameters
    layout: Layout
    contacts: Table[ContactLaw]

    def workspace(self, inputs: int, powers: int = 1) -> Workspace:
        size, count = self.layout.size, self.layout.contacts
        return Workspace(
            layout=self.layout,
            contacts=self.contacts,
            state=np.zeros(size),
            rates=np.zeros((1 + count, size)),
            forces=np.zeros((count, count + 1)),
            guards=np.zeros(GUARDS * count),
            inputs=np.zeros(inputs),
            polynomials=np.zeros((inputs, powers)),
            input_count=inputs,
            powers=powers,
        )


class Segments(NamedTuple):
    """The inputs between ``edges`` in time. No step crosses an edge, so they may jump there.

    Each is a polynomial in (t − origin)/``step``. ``terms`` goes by segment, input and power.
    """

    edges: Array
    origins: Array
    terms: Array
    step: float


# The segments that cover the samples from a start to a stop.
Inputs = Callable[[int, int], Segments]


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem(Generic[Parameters]):
    """Equations to be sampled ``count`` times, every ``dt`` from zero.

    ``scale`` is each state's typical size, or zero for one that needs no error control.
    ``fastest_rate`` is the largest pole's magnitude, in 1/s. The inputs need only every
    ``oversampling``-th sample. ``rtol`` serves unless the user gives one.
    """

    equations: Equations[Parameters]
    inputs: Inputs
    initial: States
    scale: States
    fastest_rate: float
    dt: float
    count: int
    oversampling: int = 1
    rtol: float | None = None

    def oversampled(self, factor: int) -> Self:
        return replace(
            self,
            inputs=lambda start, stop: self.inputs(start // factor, -(-stop // factor)),
            dt=self.dt / factor,
            count=(self.count - 1) * factor + 1,
            oversampling=factor,
        )

    @property
    def sizes(self) -> Array:
        return np.where(self.scale.values > 0, self.scale.values, 1e100)
