"""Excitation ``spin-up`` on a flexible rotor."""

from dataclasses import replace
from functools import partial

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.dynamics import drives
from twinstrip.dynamics.problem import Problem, States
from twinstrip.outcomes.checks import REASONS, Assumption, Check, Status, at_most, broken
from twinstrip.outcomes.outcome import Columns, Outcome
from twinstrip.outcomes.views import panel
from twinstrip.parts.motor import Motor
from twinstrip.rotors.experiments import grip, supports
from twinstrip.rotors.experiments.body import allowance
from twinstrip.rotors.experiments.flexible import describe
from twinstrip.rotors.experiments.flexible.analysis import FlexibleAnalysis
from twinstrip.rotors.experiments.flexible.waterfall import Windows
from twinstrip.rotors.experiments.whirling import Whirling
from twinstrip.rotors.files.flexible import FlexibleRotorScenario
from twinstrip.rotors.files.limits import RotorLimits
from twinstrip.rotors.mechanics.flexible import mode_choice, steady, whirl
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.flexible.reduced import Reduced
from twinstrip.solvers.peaks import SAMPLES_PER_CYCLE
from twinstrip.spin_up import Spin, SpinRun
from twinstrip.units import show

# Far finer than the modes match the whole.
_RTOL = 1e-7
# Whirl of this fraction of the shaft's length has outgrown the rotor.
_OUTGROWN = 0.2
# A motor's speed ripples within each turn, and may stray this fraction beyond a bearing's table.
_RIPPLE = 1e-3
# Distances from a critical speed, in its half-widths, and the least half-width as a fraction of it.
_ABOUT_A_PEAK, _SHARPEST = np.sinh(np.linspace(-4, 4, 65)), 1e-5


def run(scenario: FlexibleRotorScenario) -> Outcome:
    rotor = scenario.model.mechanics
    supports.check_held(scenario)
    spin = _within_tables(scenario, Spin.of(scenario, rotor.polar_inertia))
    choice = mode_choice.choose(rotor, spin.drive.start, spin.low, spin.top, spin.duration)
    spun = Flexible(scenario, choice.reduced, spin)
    criticals = whirl.critical_speeds(rotor, spin.top) if isinstance(spin.drive, Motor) else []
    resonances = [(critical.speed, abs(critical.damping_ratio)) for critical in criticals]
    analysis = FlexibleAnalysis(rotor, spun.speeds())
    outcome = spun.outcome(analysis) + _matched(choice)
    outcome += spun.driven(_grid(criticals, spin), resonances, partial(steady.steady_torque, rotor))
    if rotor.gravity:
        note = "Orbits count from the sag. Bearing forces and shaft stress include the weight."
        outcome += Outcome(notes=(note,))
    stress = _stress(rotor, scenario.limits, spun.run)
    outcome += Outcome(checks=(stress.resting_on(Assumption.ROTOR_RUN | Assumption.STABLE_RUN),))
    grip_used = {index: spun.worst_grip(name) for name, (index, _) in spun.workpieces.items()}
    outcome += describe.assess(scenario.model, analysis, scenario.limits, grip_used)
    if Assumption.STABLE_RUN in broken(outcome.checks):
        outcome += Outcome(notes=(REASONS[Assumption.STABLE_RUN],))
    return outcome


class Flexible(Whirling):
    """Its places are nodes, whose motion counts from where the weight rests at each speed."""

    def __init__(self, scenario: FlexibleRotorScenario, reduced: Reduced, spin: Spin) -> None:
        rotor = self._rotor = reduced.rotor
        self._reduced, self._system = reduced, reduced.system(spin.drive)
        self._nodes = list(dict.fromkeys([*rotor.probes.values(), *rotor.bearing_nodes]))
        self.workpieces = {
            f"disc {index + 1}": (index, disc.body)
            for index, disc in enumerate(rotor.discs)
            if grip.holds(disc.body)
        }
        self.gripped = tuple(self.workpieces)
        probes = {name: self._nodes.index(node) for name, node in rotor.probes.items()}
        super().__init__(
            scenario,
            spin,
            probes=probes,
            bearings=[self._nodes.index(node) for node in rotor.bearing_nodes],
            drawn=probes,
            ringing=reduced.frequencies[:, 0].max(),
            outgrown=_OUTGROWN * rotor.nodes[-1],
            samples_per_cycle=SAMPLES_PER_CYCLE,
        )
        self._windows = Windows(self.run.count, self.run.dt)
        self._speeds, self._centres = np.linspace(spin.low, spin.top, 257), None
        if rotor.gravity and any(bearing.speeds for bearing in rotor.bearings):
            self._centres = reduced.at_nodes(self._nodes, reduced.settled(self._speeds).T)
        # The whirl at the top speed, well damped, sets the motion's size.
        size = np.abs(reduced.response(np.array([spin.top]), 0.5)).max()
        scale = States(self._system.layout)
        scale.position[:] = max(size, np.abs(reduced.settled(self._speeds[[0, -1]])).max(), 1e-20)
        scale.velocity[:] = scale.position * np.maximum(reduced.frequencies.ravel(), spin.top)
        scale.angle[:], scale.speed[:] = 1.0, spin.top
        first = reduced.response(np.array([reduced.start]))[0]
        problem = Problem(
            equations=self._system.equations(),
            inputs=drives.spinning(spin.drive),
            initial=self._system.state(first.real, -reduced.start * first.imag),
            scale=scale,
            fastest_rate=float(np.abs(reduced.roots(spin.top)).max()),
            dt=self.run.dt,
            count=self.run.count,
            rtol=_RTOL,
        )
        self.integrate(problem)

    def paths(self, states: States) -> ComplexArray:
        paths = self._reduced.at_nodes(self._nodes, states.position)
        if self._centres is not None:
            paths -= [np.interp(states.speed[0], self._speeds, row) for row in self._centres]
        return paths

    def loads(self, states: States, angular_acceleration: Array) -> dict[str, Array]:
        rotor, reduced = self._rotor, self._reduced
        forces = np.linalg.norm(reduced.bearing_forces(states), axis=1)
        found = dict(zip(self.forces, forces, strict=True))
        for name, (index, body) in self.workpieces.items():
            modal = reduced.accelerations(self._system, states, angular_acceleration)
            (axis,) = reduced.at_nodes([rotor.node_at(rotor.discs[index].position)], modal)
            offset = body.offset * np.exp(1j * states.angle[0])
            turning = (1j * angular_acceleration - states.speed[0] ** 2) * offset
            acceleration = np.abs(axis + turning + 1j * rotor.gravity)
            found[f"grip of {name}"] = body.grip_used(angular_acceleration, acceleration)
        return found | {
            "slope": reduced.largest_slope(states),
            "stress": reduced.largest_stress(states),
        }

    def energies(self, state: States) -> tuple[float, float]:
        held = self._reduced.held_energy(state)
        return float(state.loss) - held, self._system.energy(state) + held

    def see(self, time: Array, speed: Array, paths: ComplexArray) -> None:
        low, high = self._rotor.table_speeds
        outside = (speed > high * (1 + _RIPPLE)) | ((speed < low * (1 - _RIPPLE)) & (low > 0))
        if outside.any():
            raise self.scenario.error(
                "duration",
                f"at {show(time[np.argmax(outside)], 's')} the speed leaves the bearings' tables, "
                f"which hold from {show(low, 'rad/s')} to {show(high, 'rad/s')}. End the run "
                "before then, or extend the tables.",
            )
        self._windows.add(speed, paths)

    def outcome(self, analysis: FlexibleAnalysis) -> Outcome:
        run, signals = self.run, self.run.signals
        peaks = {name: self.peak_at(row) for name, row in self.probes.items()}
        largest = max(peaks, key=lambda name: peaks[name])
        main, label = self.probes[largest], f"Orbit at {largest.replace('_', ' ')}"
        columns: Columns = {"orbit_m": signals["orbit"], "speed_rad_s": run.speed}
        columns |= {f"{axis}_m": signals[f"{axis} {main}"] for axis in "xy"}
        for number, row in enumerate(self.bearings, 1):
            columns[f"bearing_{number}_m"] = signals[f"radius {row}"]
        for name, row in self.probes.items():
            radius = signals[f"radius {row}"]
            # A probe may bear the name of another column.
            stem = name if columns.get(f"{name}_m", radius) is radius else f"probe_{name}"
            columns[f"{stem}_m"] = radius
            columns |= {f"{stem}_{axis}_m": signals[f"{axis} {row}"] for axis in "xy"}
        stress = panel("Shaft stress", "Pa", run.time, run.envelopes["stress"])
        more: Columns = {"shaft_stress_pa": signals["stress"]}
        if run.thinned:
            more["orbit_envelope_m"] = run.envelopes["orbit"]
        results = {"peak_shaft_stress_pa": run.peaks["stress"]}
        results |= {f"peak_orbit_{name}_m": peak for name, peak in peaks.items()}
        waterfall = Outcome(
            results, views={"waterfall": partial(self._windows.waterfall, main, label)}
        )
        traced = self.traced(label, main, columns, more, stress)
        if run.thinned:
            traced.columns["shaft_stress_envelope_pa"] = run.envelopes["stress"]
        return self.measured(main) + traced + self.figures(analysis, label, largest) + waterfall


def _grid(criticals: list[whirl.Crossing], spin: Spin) -> Array:
    """Speeds that resolve each peak."""
    about = [
        c.speed * (1 + max(abs(c.damping_ratio), _SHARPEST) * _ABOUT_A_PEAK) for c in criticals
    ]
    speeds = np.unique(np.concatenate([np.linspace(spin.low, spin.top, 200), *about]))
    return speeds[(speeds > 0) & (speeds >= spin.low) & (speeds <= spin.top)]


def _within_tables(scenario: FlexibleRotorScenario, spin: Spin) -> Spin:
    """Only the run can tell how far a motor goes, so its bounds are cut to the tables."""
    lowest, highest = scenario.model.mechanics.table_speeds
    key, low, top = "speed", spin.low, spin.top
    if isinstance(spin.drive, Motor):
        key, low, top = "coast_from" if spin.drive.coasts else "motor", *[spin.drive.start] * 2
        spin = replace(spin, low=lowest, top=min(spin.top, highest))
    tables = f"the bearings' tables, which hold from {show(lowest, 'rad/s')} to "
    tables += show(highest, "rad/s") if np.isfinite(highest) else ""
    if top > highest * (1 + 1e-9):
        problem = f"{show(top, 'rad/s')} is above {tables}. Extend them, or run slower."
        raise scenario.error(f"excitation.{key}", problem)
    if low < lowest * (1 - 1e-9):
        raise scenario.error(
            f"excitation.{key}",
            f"{show(low, 'rad/s') if low > 1e-9 * spin.top else 'rest'} is below {tables}, and "
            "nothing is assumed beyond them. Extend them downwards, or prescribe a speed that "
            f"starts at {show(lowest, 'rad/s')} and stays within them.",
        )
    return spin


def _stress(rotor: FlexibleRotor, limits: RotorLimits, spun: SpinRun) -> Check:
    """Passing a critical speed may bend the shaft far more than any operating speed."""
    stress = spun.peaks["stress"]
    allowances = {allowance(section.material, limits) for section in rotor.sections}
    allowed, basis = min(allowances)
    fact = f"The run bends the shaft by up to {show(stress, 'Pa')}, {spun.moment_of('stress')}."
    remedy = "Balance or damp the rotor, pass the critical speed faster, or thicken the shaft."
    if len(allowances) > 1:
        basis += " That is the weakest section's, wherever the stress may be."
    sure = stress > max(allowances)[0]
    level: Status = "fail" if sure else "warn"
    check = at_most("shaft_stress_in_run", stress, allowed, "Pa", f"{fact} {basis}", remedy, level)
    if not allowed:
        return check.unjudged(f"{fact} Add material.strength to have it judged.")
    if check.status == "pass" and not rotor.unbalance_vector().any():
        return check.unjudged("The model has no unbalance to bend the shaft. Give unbalances.")
    return check


def _matched(choice: mode_choice.Choice) -> Outcome:
    shares = [f"{name} within {show(share, 'share', 2)}" for name, share in choice.mismatch.items()]
    fact = (
        f"The run uses {choice.reduced.size} modes for the mesh's {choice.reduced.rotor.size} "
        f"coordinates. Over its speeds they match the whole mesh: {', '.join(shares)}."
    )
    remedy = "Trust the run no further. Look for a bearing whose coefficients are far too large."
    check = at_most("reduced_model", choice.worst, mode_choice.LIMIT, "share", fact, remedy, "warn")
    if not choice.mismatch:
        check = check.unjudged("The rotor has no unbalance, so there is no whirl to compare.")
    return Outcome({"mode_count": choice.reduced.size}, (check.testing(Assumption.ENOUGH_MODES),))
