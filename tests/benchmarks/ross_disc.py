"""The disc's run-up in ROSS, on a massless and very stiff shaft. Prints seconds and peak orbit."""

import time

import numpy as np
import ross


def run(steps):
    stiff = ross.Material(name="stiff", rho=1e-3, E=2e16, G_s=8e15)
    shaft = [
        ross.ShaftElement(L=length, idl=0, odl=0.02, material=stiff) for length in (0.05, 0.15)
    ]
    mass = 7850 * np.pi * 2e-4
    disc = ross.DiskElement(n=1, m=mass, Id=mass * (0.0025 + 0.02**2 / 12), Ip=mass * 0.005)
    bearings = [ross.BearingElement(n=n, kxx=1e6, cxx=100) for n in (0, 2)]
    rotor = ross.Rotor(shaft, [disc], bearings)
    times = np.linspace(0, 2, steps + 1)
    speed, angle = 150 * np.pi * times, 75 * np.pi * times**2
    drive = 1e-4 * (speed**2 - 150j * np.pi) * np.exp(1j * angle)
    force, x = np.zeros((len(times), rotor.ndof)), rotor.number_dof
    force[:, x], force[:, x + 1] = drive.real, drive.imag
    motion = rotor.run_time_response(speed, force, times).yout
    return np.hypot(motion[:, x], motion[:, x + 1]).max()


for label, steps in (
    ("its first run", 20_000),
    ("0.1 ms steps", 20_000),
    ("0.02 ms steps", 100_000),
):
    start = time.perf_counter()
    peak = run(steps)
    print(label, time.perf_counter() - start, peak, sep=";")
