"""A seismograph on the core: its modes, with a real pen's contact and a motor on its flywheel."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from twinstrip.arrays import Array, Mask
from twinstrip.dynamics.integration import rates_of
from twinstrip.dynamics.problem import ContactLaw, Equations, States
from twinstrip.dynamics.second_order import SecondOrder
from twinstrip.dynamics.system import Contact, Readout, Shaft, System
from twinstrip.parts.motor import Motor
from twinstrip.solvers.packing import Table

# The pen's point feels a mode that has this fraction of its compliance, or of its inverse mass.
_FELT_COMPLIANCE, _FELT_MOBILITY = 1e-5, 1e-3


@dataclass(frozen=True)
class Flywheel:
    """An unbalanced wheel that rides on the pendulum's mass."""

    unbalance: float
    inertia: float | None = None

    def force(self, angle: Array, speed: Array, acceleration: Array) -> Array:
        """Its force on the mass: U (φ̇² cos φ + φ̈ sin φ)."""
        return self.unbalance * (speed**2 * np.cos(angle) + acceleration * np.sin(angle))


@dataclass(frozen=True, eq=False, kw_only=True)
class Mechanism:
    """The ``linear`` equations under some of their ``inputs``, or with a ``motor``.

    ``gauges`` are rows over the linear coordinates, and ``forces`` are readouts of them that can
    jump, and so are averaged over a step. ``named`` rows are the states of its python-control
    system, or else its modes are. Modes above ``highest_drive``, in Hz, may be left out.
    """

    linear: SecondOrder
    pen: ContactLaw
    flywheel: Flywheel | None
    gauges: Mapping[str, Array] = field(default_factory=dict)
    forces: Mapping[str, Readout] = field(default_factory=dict)
    named: Mapping[str, Array] = field(default_factory=dict)
    inputs: tuple[str, ...] = ()
    motor: Motor | None = None
    highest_drive: float = math.inf

    @cached_property
    def kept(self) -> Mask:
        """Faster modes that the pen hardly feels only shorten the steps. They follow their loads
        at once, and add that static part to the gauges."""
        frequencies, shapes = self.linear.modes
        mobility = (self.linear.outputs["pen"] @ shapes) ** 2
        compliance = mobility / frequencies**2
        kept = frequencies <= max(math.tau * self.highest_drive, frequencies[:3].max())
        kept |= mobility > _FELT_MOBILITY * mobility.sum()
        return kept | (compliance > _FELT_COMPLIANCE * compliance.sum())

    @cached_property
    def basis(self) -> Array:
        """The linear coordinates for a unit of each of those that are integrated."""
        return self.linear.modes[1][:, self.kept]

    @cached_property
    def _forces(self) -> dict[str, Readout]:
        if self.kept.all():
            return {
                name: replace(
                    f, position=f.position @ self.basis, acceleration=f.acceleration @ self.basis
                )
                for name, f in self.forces.items()
            }
        (frequencies, shapes), loads = self.linear.modes, self.linear.loads
        compliance = shapes * ~self.kept / frequencies**2 @ shapes.T
        return {
            name: Readout(
                inputs={port: float(row @ compliance @ load) for port, load in loads.items()},
                contact_force=np.array([row @ compliance @ self.linear.outputs["pen"]]),
            )
            for name, row in self.gauges.items()
        }

    @cached_property
    def system(self) -> System:
        linear, basis, shafts = self.linear, self.basis, []
        if self.motor and self.flywheel and self.flywheel.inertia:
            unbalance = self.flywheel.unbalance * linear.loads["force"] @ basis
            shafts = [Shaft(self.flywheel.inertia, unbalance + 0j, self.motor)]
        rubs = self.pen.friction or math.isfinite(self.pen.travel)
        return System(
            stiffness=np.diag(linear.modes[0][self.kept] ** 2),
            damping=basis.T @ linear.damping @ basis,
            loads={name: linear.loads[name] @ basis for name in self.inputs},
            shafts=shafts,
            contacts=[Contact(linear.outputs["pen"] @ basis, self.pen)] if rubs else [],
            integrals=list(self._forces.values()),
        )

    def equations(self) -> Equations[Any]:
        return self.system.equations()

    def state(self, position: Array, velocity: Array) -> States:
        """From the linear coordinates and their rates, with the pen just where those put it."""
        momenta, pen = self.basis.T @ self.linear.mass, self.linear.outputs["pen"]
        own = np.linalg.solve(momenta @ self.basis, momenta @ np.column_stack([position, velocity]))
        if pen @ position:
            own[:, 0] *= pen @ position / (pen @ self.basis @ own[:, 0])
        return self.system.state(*own.T)

    def scale(self, swing: float, speed: float) -> States:
        """Each coordinate's size when it alone swings the pen so far, or less if it is stiff."""
        frequencies, scale = self.linear.modes[0][self.kept], States(self.system.layout)
        masses = np.sqrt((self.basis.T @ self.linear.mass @ self.basis).diagonal())
        pen = self.linear.outputs["pen"] @ self.basis / masses
        least = frequencies * np.linalg.norm(pen / frequencies) / 100
        scale.position[:] = swing / np.maximum(np.abs(pen), least) / masses
        scale.velocity[:] = scale.position * frequencies
        scale.slip[:], scale.slip_rate[:] = swing, swing * frequencies[0]
        scale.angle[:], scale.speed[:] = 1.0, speed
        return scale

    def outputs(self, states: States) -> dict[str, Array]:
        rows = self.linear.outputs.items()
        found: dict[str, Array] = {
            name: row.dot(self.basis).dot(states.position) for name, row in rows
        }
        return found | {"pen": states.slip[0].copy()} if len(states.slip) else found

    @property
    def tied(self) -> list[str]:
        """The other outputs that cannot move unless the pen does, such as a pendulum's mass."""
        pen = self.linear.outputs["pen"]
        return [
            name
            for name, row in self.linear.outputs.items()
            if name != "pen" and np.allclose(np.outer(row, pen), np.outer(pen, row), 1e-12, 0.0)
        ]

    def gauged(self, states: States, dt: float) -> dict[str, Array]:
        """The gauges and the forces, at states ``dt`` apart."""
        rows = self.gauges.items()
        found: dict[str, Array] = {
            name: row.dot(self.basis).dot(states.position) for name, row in rows
        }
        for (name, force), impulse in zip(self._forces.items(), states.integral, strict=True):
            if self.motor and self.flywheel and "force" in force.inputs:
                wheel = self.flywheel.unbalance * states.speed[0] * np.sin(states.angle[0])
                impulse = impulse + force.inputs["force"] * wheel
            found[name] = found.get(name, 0.0) + np.diff(impulse, prepend=impulse[0]) / dt
        return found

    def energy(self, state: States) -> float:
        return self.system.energy(state)

    def refuse_beyond_range(self, time: Array, states: States) -> None:
        """Raises SolverError where its equations no longer hold."""

    def control_system(self, linear: Any) -> Any:
        """A ``control.NonlinearIOSystem`` with the signals of its linear part.

        Its parameters are ``friction`` in N and ``travel`` in m. With no friction it linearises to
        that part. It has no events: a pen sticks only when its rate is exactly zero, and one that
        runs into a stop is held wherever the integrator's step left it.

        So ``control.forced_response`` can pass through a stop, and ``control.linearize`` gives
        false poles while there is friction. Those, and ``control.bode_plot``, want
        ``system(linear=True)``.
        """
        import control

        whole = replace(self, inputs=tuple(linear.input_labels), pen=ContactLaw(1.0))
        size, equations = self.basis.shape[1], whole.equations()
        names = list(self.named) or [f"mode_{i + 1}" for i in range(size)]
        to_named = np.array(list(self.named.values())) @ self.basis if self.named else np.eye(size)
        pen = np.eye(size)[0] if self.named else self.linear.outputs["pen"] @ self.basis

        def state_of(x: Array) -> States:
            halves = np.reshape(x, (2, -1))
            state = whole.system.state(*np.linalg.solve(to_named, halves.T).T)
            state.slip[:], state.slip_rate[:] = halves @ pen
            return state

        def update(t: float, x: Array, u: Array, params: dict[str, float]) -> Array:
            state, law = state_of(x), ContactLaw(params["friction"], params["travel"])
            if abs(state.slip[0]) >= law.travel and state.slip[0] * state.slip_rate[0] > 0:
                state = state_of(x - np.append(0 * pen, pen * state.slip_rate / (pen @ pen)))
                state.slip_rate[:] = 0.0
            rates = rates_of(
                replace(equations, contacts=Table(ContactLaw, [law])), state, np.asarray(u)
            )
            found = np.append(to_named @ rates.position, to_named @ rates.velocity)
            if self.named:
                found[[0, size]] = rates.slip[0], rates.slip_rate[0]
            return found

        return control.nlsys(
            update,
            lambda t, x, u, params: np.array(list(whole.outputs(state_of(x)).values())),
            dt=0,
            inputs=linear.input_labels,
            outputs=linear.output_labels,
            states=[*names, *(f"{name}_rate" for name in names)],
            params=self.pen._asdict(),
        )
