"""How time and memory grow with a record's length and with a sweep's size."""

import shutil
from pathlib import Path

import numpy as np
from timing import heading, measured, row, seconds, verdict


def records():
    heading("A CSV file at 100 Hz, to figures", "Time", "Memory", "Goal")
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
        if hours == 1:
            first, goal = (taken, memory), ""
        elif hours == 10:
            goal = f"at most tenfold, {verdict(taken <= 10 * first[0] and memory <= 10 * first[1])}"
        else:
            goal = f"under 1500 MB, {verdict(memory < 1500)}"
        row(f"{hours} h", seconds(taken), f"{memory:.0f} MB", goal)
        shutil.rmtree("long")


def sweep(cases, jobs):
    periods = f'{{ from = "0.05 s", to = "0.2 s", count = {cases} }}'
    changes = ("--set", f'sweep={{"model.pendulum.period" = {periods}}}')
    taken = measured("sweep", "el-centro", *changes, "--jobs", jobs, "--out", "sweep")
    shutil.rmtree("sweep")
    return taken


def sweeps():
    heading("El Centro cases", "Processes", "Time", "Memory, all processes", "Goal")
    one, two = np.median([[sweep(10_000, 1), sweep(10_000, 2)] for _ in range(5)], axis=0)
    many = sweep(100_000, 2)
    speed, growth = one[0] / two[0], many[1] / two[1]
    row("10,000", "1", seconds(one[0]), f"{one[1]:.0f} MB", "")
    row(
        "10,000",
        "2",
        seconds(two[0]),
        f"{two[1]:.0f} MB",
        f"{speed:.2f} times the rate; 1.7, {verdict(speed >= 1.7)}",
    )
    row(
        "100,000",
        "2",
        seconds(many[0]),
        f"{many[1]:.0f} MB",
        f"{growth:.2f} times the memory; flat, {verdict(growth < 1.1)}",
    )
