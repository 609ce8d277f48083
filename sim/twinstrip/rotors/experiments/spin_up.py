"""Excitation ``spin-up`` on a rigid rotor."""

from dataclasses import replace

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.dynamics import drives
from twinstrip.dynamics.problem import Problem, States
from twinstrip.outcomes.outcome import Columns, Outcome
from twinstrip.outcomes.views import panel
from twinstrip.rotors.experiments import body, grip, supports
from twinstrip.rotors.experiments.describe import RigidAnalysis, assess, main_place, places
from twinstrip.rotors.experiments.whirling import Whirling
from twinstrip.rotors.files.rotor import RotorScenario
from twinstrip.rotors.mechanics.rigid.equations import LAYOUT, equations
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.spin_up import Spin
from twinstrip.units import show


def run(scenario: RotorScenario) -> Outcome:
    rotor = scenario.model.mechanics
    supports.check_held(scenario)
    spin = Spin.of(scenario, rotor.inertia.polar)
    spun = _Rigid(scenario, rotor, spin)
    speeds, notes = spun.speeds(), []
    if rotor.speeds is None:
        rotor, top = replace(rotor, speeds=(speeds.top, speeds.top)), show(speeds.top, "rad/s")
        notes.append(f"The model gives no speed, so the run's highest, {top}, was judged.")
    analysis = RigidAnalysis(rotor, speeds, spin.top)
    grid = analysis.grid_to(spin.top)
    resonances = [(peak.critical, peak.damping) for peak in analysis.peaks]
    outcome = spun.outcome(analysis) + spun.driven(grid, resonances, rotor.steady_torque)
    outcome += Outcome(notes=tuple(notes))
    outcome += grip.assess(rotor, scenario.limits, *map(spun.worst_grip, spun.gripped))
    return outcome + assess(scenario.model, analysis, scenario.limits)


class _Rigid(Whirling):
    """Its one probe is the body's centre."""

    def __init__(self, scenario: RotorScenario, rotor: Rotor, spin: Spin) -> None:
        self._rotor, self._places = rotor, places(rotor)
        self._rows = {name: row for row, name in enumerate(self._places)}
        self.gripped = ("workpiece",) * grip.holds(rotor.body)
        poles = np.linalg.eigvals(rotor.state_matrices(np.array([spin.top]))[0])
        super().__init__(
            scenario,
            spin,
            probes={"orbit": 0},
            bearings=list(range(1, len(self._places))),
            drawn=self._rows,
            ringing=np.abs(poles.imag).max(),
            outgrown=max(rotor.body.extent[0], *map(abs, self._places.values())),
            samples_per_cycle=12,
        )
        # The eccentricity sets the motion's size, less what stiff bearings hold back.
        slowest, radii = np.abs(poles).min(), np.sqrt(rotor.masses / rotor.inertia.mass)
        size = (np.abs(rotor.unbalance) / rotor.masses * radii).max()
        scale = States(LAYOUT)
        scale.position[:] = max(size * min(1, spin.top / slowest) ** 2, 1e-20) / radii
        scale.velocity[:] = scale.position * max(spin.top, slowest)
        scale.angle[:], scale.speed[:] = 1.0, spin.top
        initial = States(LAYOUT, rotor.steady(np.array([spin.drive.start]))[0])
        initial.speed[:] = spin.drive.start
        problem = Problem(
            equations=equations(rotor.constants, spin.drive),
            inputs=drives.spinning(spin.drive),
            initial=initial,
            scale=scale,
            fastest_rate=float(np.abs(poles).max()),
            dt=self.run.dt,
            count=self.run.count,
        )
        self.integrate(problem)

    def paths(self, states: States) -> ComplexArray:
        offsets = [self._rotor.offset(states.values.T, place) for place in self._places.values()]
        return offsets * np.exp(1j * states.angle)

    def loads(self, states: States, angular_acceleration: Array) -> dict[str, Array]:
        found = dict(zip(self.forces, self._rotor.bearing_forces(states.values.T), strict=True))
        for name in self.gripped:
            found[f"grip of {name}"] = grip.used(self._rotor, states.values.T, angular_acceleration)
        return found | {"slope": np.hypot(*states.position[2:])}

    def energies(self, state: States) -> tuple[float, float]:
        return float(state.loss), self._rotor.energy(state.values)

    def outcome(self, analysis: RigidAnalysis) -> Outcome:
        run, signals = self.run, self.run.signals
        name = main_place({name: self.peak_at(row) for name, row in self._rows.items()})
        main = self._rows[name]
        label = f"Orbit at {name.replace('_', ' ')}" if main else "Orbit radius"
        columns: Columns = {f"{name}_m": signals[f"radius {main}"], "speed_rad_s": run.speed}
        columns |= {"x_m": signals["x 0"], "y_m": signals["y 0"]}
        columns |= {f"{place}_m": signals[f"radius {row}"] for place, row in self._rows.items()}
        elastic = body.along_the_run(body.Spinning.of(self._rotor), self.scenario.limits, run.speed)
        bent = [elastic[column] for column in elastic.keys() & {"deflection_m"}]
        if run.thinned:
            elastic[f"{name}_envelope_m"] = run.envelopes[f"radius {main}"]
        panels = (panel("Body deflection", "m", run.time, values) for values in bent)
        traced = self.traced(label, main, columns, elastic, *panels)
        return self.measured(main) + traced + self.figures(analysis, label, name)
