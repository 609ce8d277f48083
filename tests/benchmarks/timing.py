"""Timing, and rows of the table."""

import statistics
import subprocess
import sys
import time

import psutil


def timed(work, at_most=25, budget=4.0):
    """The median time of some runs after one warm-up, and the answer."""
    answer, times = work(), []
    while len(times) < at_most and (len(times) < 3 or sum(times) < budget):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), answer


def timed_in_turn(*works, rounds=25):
    """As ``timed``, but taking turns, so that all meet the same load on the machine."""
    answers, times = [work() for work in works], [[] for _ in works]
    for _ in range(rounds):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return list(zip(map(statistics.median, times), answers, strict=True))


def seconds(value):
    return f"{value:.3g} s" if value >= 1 else f"{value * 1e3:.3g} ms"


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def heading(*titles):
    row(*titles)
    print("|" + "---|" * len(titles))


def verdict(met):
    return "met" if met else "**missed**"


def python(*arguments, env=None):
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True, env=env)


def measured(*arguments):
    """Wall time of a twinstrip command, and the peak of its processes' memory together, in MB."""
    start, most = time.perf_counter(), 0
    command = [sys.executable, "-m", "twinstrip", *map(str, arguments)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            most = max(most, sum(p.memory_info().rss for p in [process, *process.children()]))
        except psutil.Error:
            continue
        time.sleep(0.05)
    assert process.returncode == 0, arguments
    return time.perf_counter() - start, most / 1e6
