"""Excitation ``spin-up`` on a seismograph: its flywheel runs through f* and f0."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from twinstrip.arrays import Array
from twinstrip.dynamics import drives
from twinstrip.files.excitations.spin_up import SpinUp
from twinstrip.outcomes import spinning
from twinstrip.outcomes.grids import refined_grid
from twinstrip.outcomes.outcome import Outcome
from twinstrip.outcomes.views import panel
from twinstrip.parts.motor import Motor, SpeedHistory
from twinstrip.seismographs.experiments.recording import nonlinear, run_checks
from twinstrip.seismographs.experiments.recording.drive import FlywheelShaker, flywheel_of
from twinstrip.seismographs.experiments.recording.run import conclude, output_step, respond
from twinstrip.seismographs.experiments.recording.steady import steady_curve
from twinstrip.seismographs.files.seismograph import SeismographScenario
from twinstrip.seismographs.mechanics.mechanism import Flywheel
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.solvers.linear import Response
from twinstrip.solvers.peaks import Peak
from twinstrip.solvers.signals import Signal
from twinstrip.spin_up import SAMPLES_PER_TURN, Spin, SpinRun

_STEADY_START = "The coast-down starts in steady vibration at its first speed."


def run(scenario: SeismographScenario[SpinUp]) -> Outcome:
    model = scenario.model.mechanics
    flywheel = flywheel_of(scenario)
    spin = Spin.of(scenario, _driven_inertia(scenario))
    step = output_step(scenario, spin.top / math.tau, SAMPLES_PER_TURN)
    spun = SpinRun(scenario, spin, step)
    if isinstance(spin.drive, SpeedHistory):
        peaks = _prescribed(scenario, spin.drive, spun)
    else:
        peaks = _with_motor(scenario, model, spin.drive, spun)
        if not model.is_linear:
            ideal = SpinRun(scenario, spin, step)
            peaks["linear_pen"] = _with_motor(scenario, model.idealised(), spin.drive, ideal)["pen"]
            spun.signals["linear_pen"] = ideal.signals["pen"]
    resonances = [(math.tau * mode.frequency, mode.damping) for mode in model.modes]
    grid = refined_grid(spin.top / 300, spin.top, resonances, per_decade=120)
    time, speed, envelope = spun.time, spun.speed, spun.envelopes["pen"]
    crossed = run_checks.resonances_crossed(model, speed.min() / math.tau, speed.max() / math.tau)
    columns = {"speed_rad_s": speed} | ({"pen_envelope_m": envelope} if spun.thinned else {})
    drive_panel = panel("Speed", "rad/s", time, speed, mark_peak=False)
    response, drawn = Response(spun.signals, peaks), envelope if spun.thinned else None
    return (
        conclude(scenario, time, response, drive_panel, envelope=drawn)
        + spun.outcome(grid, resonances, partial(_steady_torque, model, flywheel))
        + Outcome(
            results={"speed_at_peak_rad_s": np.interp(peaks["pen"].time, time, speed)},
            checks=(crossed,),
            columns=columns,
            views={"run-up": partial(_run_up, model, flywheel, grid, spun)},
            notes=(_STEADY_START,) if scenario.excitation.coast_from else (),
        )
    )


def _driven_inertia(scenario: SeismographScenario[SpinUp]) -> float:
    """The flywheel's inertia, once it is known that the flywheel can take this drive."""
    if scenario.excitation.speed:
        return math.inf
    flywheel, linear = flywheel_of(scenario), scenario.model.mechanics.equations
    least = flywheel.unbalance**2 / -linear.loads["ground_x"][0]
    if flywheel.inertia is None or flywheel.inertia <= least:
        raise scenario.model.error(
            "flywheel.inertia",
            f"a motor or a coast-down needs it, and its unbalance alone gives over {least:.3g} "
            "kg*m^2. Add or raise it.",
        )
    return flywheel.inertia


def _prescribed(
    scenario: SeismographScenario[SpinUp], history: SpeedHistory, spun: SpinRun
) -> dict[str, Peak]:
    """Its force is then known beforehand, so a linear model is stepped exactly."""
    flywheel, time = flywheel_of(scenario), np.arange(spun.count) * spun.dt
    force = Signal.from_function(
        lambda t: flywheel.force(*history.rotation(t)), spun.dt, spun.count
    )
    outputs, peaks = respond(scenario, {"force": force})
    spun.add(time, *history.rotation(time)[:2], outputs, {"pen": outputs["pen"]})
    return peaks


def _with_motor(
    scenario: SeismographScenario[SpinUp], model: Seismograph, motor: Motor, spun: SpinRun
) -> dict[str, Peak]:
    linear, unbalance = model.equations, flywheel_of(scenario).unbalance
    mechanism = replace(model.mechanism(), motor=motor, highest_drive=0.5 / spun.dt)
    # A coast-down starts in steady vibration, or in as much of it as the stops allow.
    at_start = np.array([motor.start / math.tau * (1 + 1e-13)])
    motion = linear.steady(at_start, np.eye(len(linear.mass)), linear.loads["force"][None]).ravel()
    motion *= unbalance * motor.start**2
    motion /= max(1.001 * float(abs(linear.outputs["pen"] @ motion)) / model.travel, 1.0)
    initial = mechanism.state(motion.real, -motor.start * motion.imag)
    swing = model.magnification * unbalance / -linear.loads["ground_x"][0]
    run = nonlinear.Run(
        model, mechanism, drives.spinning(motor), initial, spun.dt, spun.count, swing, spun.spin.top
    )
    for time, states, _ in spun.following(run.pieces(scenario.solver, bandwidth=0.0)):
        signals = run.signals(states)
        totals = {name: signals.pop(name)[-1:] for name in ("work", "lost", "stored", "hits")}
        spun.add(time, states.angle[0], states.speed[0], signals, {"pen": signals["pen"]})
    spun.signals |= totals
    return run.peaks


def _steady_torque(
    model: Seismograph, flywheel: Flywheel, speeds: Array, added_damping: float
) -> Array:
    """The power that damping takes, over the speed: cΩX²/2 for a plain pendulum."""
    # A complex frequency damps every mode alike.
    frequencies = speeds / math.tau * (1 - 1j * added_damping)
    compliance = model.transfer(frequencies)["mass", "force"]
    return -((flywheel.unbalance * speeds**2) ** 2) * compliance.imag / 2


def _run_up(model: Seismograph, flywheel: Flywheel, grid: Array, spun: SpinRun) -> spinning.RunUp:
    steady = steady_curve(model, FlywheelShaker(flywheel), grid / math.tau)
    marks = {name: math.tau * f for name, f in model.named_frequencies.items()}
    # Each point spans a turn, or a few cycles of the strips' ringing.
    slowest = math.tau * model.modes[-1].frequency / len(model.modes) ** 2
    return spun.run_up("Pen amplitude", "pen", grid, steady, marks, slowest)
