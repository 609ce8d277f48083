"""How time and memory grow with a record's length and with a sweep's size."""

import shutil
from pathlib import Path

import numpy as np
from timing import heading, measured, row, seconds


def records():
    heading("A CSV file at 100 Hz, to figures", "Time", "Memory")
    random = np.random.default_rng(0)
    for hours in (1, 10, 24):
        with Path("long.csv").open("w") as file:
            file.write("time (s),acceleration (m/s^2)\n")
            for hour in range(hours):
                times = hour * 3600 + np.arange(360_000) / 100
                np.savetxt(
                    file, np.column_stack([times, random.normal(0, 1e-3, 360_000)]), "%.2f,%.6e"
                )
        taken, memory = measured("simulate", "eri-1953", "long.csv", "--out", "long")
        row(f"{hours} h", seconds(taken), f"{memory:.0f} MB")
        shutil.rmtree("long")


def sweep(cases, jobs):
    periods = f'{{ from = "0.05 s", to = "0.2 s", count = {cases} }}'
    changes = ("--set", f'sweep={{"model.pendulum.period" = {periods}}}')
    taken = measured("sweep", "el-centro", *changes, "--jobs", jobs, "--out", "sweep")
    shutil.rmtree("sweep")
    return taken


def sweeps():
    heading("El Centro cases", "Processes", "Time", "Memory, all processes")
    one, two = np.median([[sweep(10_000, 1), sweep(10_000, 2)] for _ in range(3)], axis=0)
    many = sweep(100_000, 2)
    for cases, jobs, (taken, memory) in (
        ("10,000", 1, one),
        ("10,000", 2, two),
        ("100,000", 2, many),
    ):
        row(cases, str(jobs), seconds(taken), f"{memory:.0f} MB")
