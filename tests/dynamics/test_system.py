"""The core alone, against closed forms, conservation of energy and Newton's laws by hand."""

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from helpers import misfit
from twinstrip.dynamics import drives, stepper
from twinstrip.dynamics.integration import stream
from twinstrip.dynamics.problem import ContactLaw, Problem, Segments, States
from twinstrip.dynamics.system import Contact, FirstOrder, Readout, Shaft, System
from twinstrip.parts.motor import Drag, Motor, SpeedHistory
from twinstrip.solvers.settings import Solver

METHODS = pytest.mark.parametrize("method", ["auto", "DOP853"])


def steady(*values):
    terms = np.reshape(np.array(values, float), (1, -1, 1))
    return lambda start, stop: Segments(np.array([0, np.inf]), np.zeros(1), terms, 1.0)


def run(system, initial, seconds, method="auto", inputs=None, count=201):
    scale = States(system.layout)
    scale.values[: system.layout.sliding] = 1.0
    problem = Problem(
        equations=system.equations(),
        inputs=inputs or steady(),
        initial=initial,
        scale=scale,
        fastest_rate=10.0,
        dt=seconds / (count - 1),
        count=count,
    )
    times, states = zip(*stream(problem, Solver(method, 1e-10)), strict=True)
    return np.concatenate(times), States(system.layout, np.hstack([s.values for s in states]))


def unaccounted(system, states):
    gained = system.energy(states[-1]) - system.energy(states[0])
    return states.work[-1] - states.loss[-1] - gained


def test_the_methods_coefficients_have_its_order():
    """Each stage's weights sum to its time, and the step integrates t⁷ exactly."""
    assert stepper._STAGES.sum(axis=1) == pytest.approx(stepper._NODES, abs=1e-13)
    for power in range(8):
        assert stepper._STEP @ stepper._NODES**power == pytest.approx(1 / (power + 1), abs=1e-13)


@METHODS
@pytest.mark.parametrize("frictions", [(0.3,), (0.1, 0.2), (0.1, 0.1, 0.1)], ids=str)
def test_dry_friction_takes_twice_its_width_from_each_swing_however_it_is_split(method, frictions):
    contacts = [Contact(np.ones(1), ContactLaw(friction)) for friction in frictions]
    system = System(stiffness=np.eye(1), damping=np.zeros((1, 1)), contacts=contacts)
    _, states = run(system, system.state(np.array([2.0]), np.zeros(1)), 5 * np.pi, method)
    assert states.position[0, ::40] == pytest.approx([2, -1.4, 0.8, -0.2, -0.2, -0.2], abs=1e-7)


@METHODS
def test_two_blocks_move_as_one_until_the_friction_between_them_is_overcome(method):
    """Unit masses, with friction 1 under the lower block and 2 between them."""
    contacts = [
        Contact(np.array([1.0, 0]), ContactLaw(1)),
        Contact(np.array([-1.0, 1]), ContactLaw(2)),
    ]
    free = np.zeros((2, 2))
    system = System(
        stiffness=free, damping=free, loads={"push": np.array([0, 1.0])}, contacts=contacts
    )
    for push, expected in ((0.9, [0, 0]), (2, [0.5, 0.5]), (5, [1, 3]), (-5, [-1, -3])):
        _, states = run(system, system.state(np.zeros(2), np.zeros(2)), 1.0, method, steady(push))
        assert states[-1].velocity == pytest.approx(expected, abs=1e-9)


@METHODS
def test_a_blow_between_two_free_masses_keeps_their_momentum(method):
    free, stop = np.zeros((2, 2)), Contact(np.array([1.0, -1]), ContactLaw(0.0, travel=0.5))
    system = System(stiffness=free, damping=free, contacts=[stop])
    _, states = run(system, system.state(np.zeros(2), np.array([1.0, 0])), 1.0, method)
    assert states[-1].velocity == pytest.approx([0.5, 0.5])
    assert states[-1].position == pytest.approx([0.75, 0.25])
    assert (states.hits[0, -1], states.loss[-1]) == (1, pytest.approx(0.25))


@METHODS
def test_two_motors_on_one_mass_follow_newtons_laws(method):
    unbalances, inertias, stalls = np.array([0.3, 0.2]), np.array([1.0, 0.7]), np.array([2.0, 1.5])
    shafts = [
        Shaft(j, np.array([u + 0j]), Motor((0.0, 6.0), (stall, 0.0), Drag(viscous=0.05)))
        for j, u, stall in zip(inertias, unbalances, stalls, strict=True)
    ]
    system = System(stiffness=9 * np.eye(1), damping=0.4 * np.eye(1), shafts=shafts)
    initial = system.state(np.zeros(1), np.zeros(1))
    initial.angle[1] = 2.0

    def by_hand(t, y):
        (x, v), angles, speeds = y[:2], y[2:4], y[4:]
        mass = np.diag([1.0, *inertias])
        mass[0, 1:] = mass[1:, 0] = -unbalances * np.sin(angles)
        force = unbalances @ (speeds**2 * np.cos(angles)) - 9 * x - 0.4 * v
        a, *spin_up = np.linalg.solve(mass, [force, *(stalls * (1 - speeds / 6) - 0.05 * speeds)])
        return [v, a, *speeds, *spin_up]

    time, states = run(system, initial, 10.0, method)
    expected = solve_ivp(
        by_hand, (0, 10), [0, 0, 0, 2, 0, 0], t_eval=time, rtol=1e-11, atol=1e-12
    ).y
    assert misfit(states.position, expected[:1]) < 1e-7
    assert misfit(states.speed, expected[4:]) < 1e-7


@METHODS
def test_first_order_states_close_a_loop_as_python_control_does(method):
    """ẋ = −5x + 2q + 0.3q̇ + 0.1q̈ + u pushes back on the mass, and an integral sums q."""
    one = np.ones(1)
    sensed = Readout(
        position=2 * one,
        velocity=0.3 * one,
        acceleration=0.1 * one,
        first_order=-5 * one,
        inputs={"u": 1},
    )
    system = System(
        stiffness=4 * np.eye(1),
        damping=0.2 * np.eye(1),
        loads={"u": one},
        first_order=[FirstOrder(sensed, -3 * one)],
        integrals=[Readout(position=one)],
    )
    time, states = run(system, system.state(0 * one, 0 * one), 5.0, method, steady(1))
    s = control.tf("s")
    loop = control.feedback(1 / (s**2 + 0.2 * s + 4), 3 * (0.1 * s**2 + 0.3 * s + 2) / (s + 5))
    response = loop * (1 - 3 / (s + 5))
    assert misfit(states.position[0], control.step_response(response, time).outputs) < 1e-8
    assert misfit(states.integral[0], control.step_response(response / s, time).outputs) < 1e-8
    assert unaccounted(system, states) == pytest.approx(0, abs=1e-8)


def random_system(seed, size, shafts, contacts, prescribed):
    random = np.random.default_rng(seed)
    root, spin = random.normal(size=(2, size, size))
    history = SpeedHistory((0.0, 1.0), (1.0, 4.0))
    motor = Motor((0.0, 2.0, 5.0), (2.0, 3.0, 0.0), Drag(0.1, 0.02, 0.01))
    system = System(
        stiffness=root @ root.T + np.eye(size),
        damping=0.1 * np.eye(size),
        shafts=[
            Shaft(
                inertia=2.0,
                unbalance=0.2 * random.normal(size=(size, 2)) @ [1, 1j],
                drive=history if prescribed and not k else motor,
                gyroscopic=0.1 * (spin - spin.T),
                weight=0.3 + 0.1j,
            )
            for k in range(shafts)
        ],
        contacts=[
            Contact(
                random.normal(size=size),
                ContactLaw(random.uniform(0, 0.3), random.uniform(0.1, 0.5)),
            )
            for _ in range(contacts)
        ],
    )
    inputs = drives.spinning(history if prescribed and shafts else motor)
    return system, system.state(np.zeros(size), random.normal(size=size)), inputs


SYSTEMS = (
    st.integers(0, 999),
    st.integers(1, 4),
    st.integers(0, 3),
    st.integers(0, 3),
    st.booleans(),
)


@given(*SYSTEMS)
def test_any_system_keeps_its_energy_account_and_its_stops(
    seed, size, shafts, contacts, prescribed
):
    system, initial, inputs = random_system(seed, size, shafts, contacts, prescribed)
    _, states = run(system, initial, 4.0, inputs=inputs)
    assert unaccounted(system, states) == pytest.approx(0, abs=1e-6)
    for contact, slip in zip(system.contacts, states.slip, strict=True):
        assert slip == pytest.approx(contact.shape @ states.position, abs=1e-6)
        assert np.abs(slip).max() <= contact.law.travel + 1e-6


@settings(max_examples=8)
@given(*SYSTEMS)
def test_scipy_gives_the_same_for_any_system(seed, size, shafts, contacts, prescribed):
    system, initial, inputs = random_system(seed, size, shafts, contacts, prescribed)
    ours, theirs = (run(system, initial, 2.0, m, inputs, count=41)[1] for m in ("auto", "DOP853"))
    assert ours.position == pytest.approx(theirs.position, abs=1e-6)
