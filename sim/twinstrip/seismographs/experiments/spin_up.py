"""Excitation ``spin-up`` on a seismograph: its flywheel runs through f* and f0."""

import math
from functools import partial

import numpy as np

from twinstrip.arrays import Array
from twinstrip.files.excitations.spin_up import drive_of
from twinstrip.files.scenario import Scenario
from twinstrip.outcomes import spinning
from twinstrip.outcomes.bounded_trace import BoundedTrace
from twinstrip.outcomes.grids import refined_grid
from twinstrip.outcomes.outcome import Outcome
from twinstrip.outcomes.views import panel
from twinstrip.parts.motor import Motor, SpeedHistory
from twinstrip.seismographs.experiments.recording import nonlinear, run_checks
from twinstrip.seismographs.experiments.recording.run import conclude, output_step, respond
from twinstrip.seismographs.experiments.recording.shaker import FlywheelShaker, flywheel_of
from twinstrip.seismographs.experiments.recording.steady import steady_curve
from twinstrip.seismographs.mechanics.seismograph import Flywheel, Seismograph
from twinstrip.solvers.linear import Response
from twinstrip.solvers.peaks import Peak
from twinstrip.solvers.signals import Signal


def run(scenario: Scenario) -> Outcome:
    model: Seismograph = scenario.model.mechanics
    flywheel = flywheel_of(scenario)
    drive, duration, top = drive_of(scenario, _driven_inertia(scenario))
    longest = output_step(scenario, top / math.tau, spinning.SAMPLES_PER_TURN)
    dt = spinning.even_step(duration, longest)
    count = scenario.sample_count(duration, dt)
    bounded = BoundedTrace(count, ["pen"])
    peaks: dict[str, Peak] = {}
    resonances = [(math.tau * mode.frequency, mode.damping) for mode in model.modes]
    grid = refined_grid(top / 300, top, resonances, per_decade=120)
    if isinstance(drive, Motor):
        outcome = _with_motor(scenario, drive, top, dt, count, bounded, peaks, grid)
    else:
        outcome = _prescribed(scenario, drive, dt, count, bounded, peaks)
    outputs = dict(bounded.signals)
    time, speed = outputs.pop("time"), outputs.pop("speed")
    crossed = run_checks.resonances_crossed(model, speed.min() / math.tau, speed.max() / math.tau)
    columns, envelope = {"speed_rad_s": speed}, bounded.envelopes["pen"]
    if bounded.stride > 1:
        columns["pen_envelope_m"] = envelope
    drive_panel = panel("Speed", "rad/s", time, speed, mark_peak=False)
    response, drawn = Response(outputs, peaks), envelope if bounded.stride > 1 else None
    return (
        conclude(scenario, time, response, drive_panel, envelope=drawn)
        + outcome
        + Outcome(
            results={"speed_at_peak_rad_s": np.interp(peaks["pen"].time, time, speed)},
            checks=(crossed,),
            columns=columns,
            views={"run-up": partial(_run_up, model, flywheel, grid, time, speed, envelope)},
            notes=bounded.notes(),
        )
    )


def _driven_inertia(scenario: Scenario) -> float:
    """The flywheel's inertia, once it is known that the flywheel can take this drive."""
    flywheel, spin_up = flywheel_of(scenario), scenario.excitation
    if spin_up.speed:
        return math.inf
    if spin_up.coast_from:
        raise scenario.error(
            "excitation.coast_from",
            "is for rotors. For a flywheel, give the falling speed as pairs of time and speed.",
        )
    if spin_up.drag:
        raise scenario.error(
            "excitation.drag",
            "is for rotors. For a flywheel, give motor.table with the drag taken off its torques.",
        )
    least = flywheel.unbalance**2 / scenario.model.mechanics.mechanism().mass
    if flywheel.inertia is None or flywheel.inertia <= least:
        raise scenario.model.error(
            "flywheel.inertia",
            f"a motor needs it, and its unbalance alone gives over {least:.3g} kg*m^2. "
            "Add or raise it.",
        )
    return flywheel.inertia


def _prescribed(
    scenario: Scenario,
    history: SpeedHistory,
    dt: float,
    count: int,
    bounded: BoundedTrace,
    peaks: dict[str, Peak],
) -> Outcome:
    flywheel = flywheel_of(scenario)
    force = Signal.from_function(lambda time: flywheel.force(*history.rotation(time)), dt, count)
    time = np.arange(count) * dt
    speed = history.rotation(time)[1]
    response = respond(scenario, {"force": force})
    peaks.update(response.peaks)
    bounded.add(response.outputs | {"time": time, "speed": speed})
    return Outcome({"final_speed_rad_s": speed[-1]})


def _with_motor(
    scenario: Scenario,
    motor: Motor,
    top: float,
    dt: float,
    count: int,
    bounded: BoundedTrace,
    peaks: dict[str, Peak],
    grid: Array,
) -> Outcome:
    model: Seismograph = scenario.model.mechanics
    flywheel = flywheel_of(scenario)
    assert flywheel.inertia
    for signals in nonlinear.with_motor(model, motor, top, scenario.solver, dt, count, peaks):
        bounded.add(signals)
    # The energy account is read at the very end, which thinning may have left out.
    for name in ("work", "lost", "stored", "hits"):
        bounded.signals[name][-1] = signals[name][-1]
    if not model.is_linear:
        ideal_peaks: dict[str, Peak] = {}
        ideal = nonlinear.with_motor(
            model.idealised(), motor, top, scenario.solver, dt, count, ideal_peaks
        )
        bounded.signals["linear_pen"] = np.concatenate([s["pen"] for s in ideal])[:: bounded.stride]
        peaks["linear_pen"] = ideal_peaks["pen"]
    steady_torque = partial(_steady_torque, model)
    resonances = [(math.tau * mode.frequency, mode.damping) for mode in model.modes]
    return spinning.motor_verdict(
        motor, flywheel.inertia, grid, resonances, steady_torque, bounded.signals
    )


def _steady_torque(model: Seismograph, speeds: Array, added_damping: float) -> Array:
    """The power that damping takes, over the speed: cΩX²/2 for a plain pendulum."""
    assert model.flywheel
    # A complex frequency damps every mode alike.
    frequencies = speeds / math.tau * (1 - 1j * added_damping)
    compliance = model.transfer(frequencies)["mass", "force"]
    return -((model.flywheel.unbalance * speeds**2) ** 2) * compliance.imag / 2


def _run_up(
    model: Seismograph, flywheel: Flywheel, grid: Array, time: Array, speed: Array, size: Array
) -> spinning.RunUp:
    # The envelope is the largest swing in each turn, or in a few cycles of the strips' ringing.
    pace = np.minimum(np.abs(speed) / math.tau, model.modes[-1].frequency / len(model.modes) ** 2)
    turns = np.flatnonzero(np.diff(np.floor(np.cumsum(pace) * time[1]), prepend=-1))
    mean_speed = np.add.reduceat(speed, turns) / np.diff(turns, append=len(speed))
    return spinning.RunUp(
        label="Pen amplitude",
        speed=mean_speed,
        envelope=np.maximum.reduceat(size, turns),
        steady_speed=grid,
        steady=steady_curve(model, FlywheelShaker(flywheel), grid / math.tau),
        marks={name: math.tau * f for name, f in model.named_frequencies.items()},
    )
