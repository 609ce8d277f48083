"""The same problems as a user would give them to solve_ivp, with no code of twinstrip's."""

import math

import numpy as np
from scipy.integrate import solve_ivp


def motor(stall, times, rtol):
    mass, unbalance, inertia, rate = 2.3, 2e-3, 2.3e-3, 8 * math.pi

    def rates(t, state):
        x, v, angle, speed = state
        lean = unbalance * math.sin(angle)
        force = unbalance * speed**2 * math.cos(angle) - mass * rate * (0.04 * v + rate * x)
        torque = stall * (1 - speed / (40 * math.pi))
        gain = (force + lean * torque / inertia) / (mass - lean**2 / inertia)
        return v, gain, speed, (torque + lean * gain) / inertia

    return solve_ivp(
        rates, (0, times[-1]), [0, 0, 0, 0], "DOP853", times, rtol=rtol, atol=rtol * 1e-3
    ).y[0]


def disc(times, rtol):
    """The orbit's radius, from the textbook equations in fixed axes."""
    mass, gain = 7850 * math.pi * 2e-4, 150 * math.pi
    polar, across = mass * 0.005, mass * (0.0025 + 0.02**2 / 12)

    def rates(t, state):
        u, slope, v, turn = state
        near, far = (-1e6 * (u + slope * z) - 100 * (v + turn * z) for z in (-0.05, 0.15))
        drive = 1e-4 * ((gain * t) ** 2 - 1j * gain) * np.exp(0.5j * gain * t * t)
        moment = 0.15 * far - 0.05 * near + 1j * polar * gain * (t * turn + slope / 2)
        return v, turn, (near + far + drive) / mass, moment / across

    start = np.zeros(4, complex)
    return np.abs(
        solve_ivp(rates, (0, times[-1]), start, "DOP853", times, rtol=rtol, atol=rtol * 1e-5).y[0]
    )


def pen(times, ground, rtol, max_step):
    """A pendulum of 1 s, 10:1 and V = 98, with 0.3 mm of friction and stops at 8 mm."""
    rate, damping, travel = 2 * math.pi, math.log(10) / math.hypot(math.pi, math.log(10)), 8e-3
    friction = 3e-4 * rate**2

    def pull(t, y):
        return 98 * np.interp(t, times, ground) - rate**2 * y

    def reserve(side):
        return lambda t, s: 1.0 if side * s[0] >= travel else friction - side * pull(t, s[0])

    def rates(t, state):
        return state[1], abs(way) * (
            pull(t, state[0]) - 2 * damping * rate * state[1]
        ) - way * friction

    t, state, way, trace = 0.0, np.zeros(2), 0, np.zeros(len(times))
    while t < times[-1]:
        sliding = [
            lambda now, s, t=t, way=way: way * s[1] if now > t else 1.0,
            lambda _, s, way=way: travel - way * s[0],
        ]
        events = sliding if way else [reserve(1), reserve(-1)]
        for event in events:
            event.terminal, event.direction = True, -1
        options = {"events": events, "rtol": rtol, "atol": rtol * 1e-3, "max_step": max_step}
        solution = solve_ivp(rates, (t, times[-1]), state, "DOP853", dense_output=True, **options)
        inside = (times > t) & (times <= solution.t[-1])
        if inside.any():
            trace[inside] = solution.sol(times[inside])[0]
        t, state, second = (
            solution.t[-1],
            np.array([solution.y[0, -1], 0.0]),
            len(solution.t_events[1]),
        )
        if not way:
            way = -1 if second else 1
            continue
        state[0] = way * travel if second else state[0]
        way = next((side for side in (1, -1) if reserve(side)(t, state) < 0), 0)
    return trace
