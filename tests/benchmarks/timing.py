"""Timing, and rows of the table."""

import itertools
import statistics
import subprocess
import sys
import time
from contextlib import suppress

import psutil


def side_by_side(*works, rounds=5):
    """Each work's median time after a warm-up, and its answer.

    The works take turns, because a shared machine's speed drifts by half within a minute.
    """
    answers, times = [work() for work in works], [[] for _ in works]
    for _ in range(rounds):
        for work, taken in zip(works, times, strict=True):
            turn_ends = time.perf_counter() + 0.2
            while (start := time.perf_counter()) < turn_ends:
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


def python(*arguments, env=None):
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True, env=env)


def measured(*arguments):
    """Wall time of a twinstrip command, and the peak of its processes' memory together, in MB."""
    start, most = time.perf_counter(), 0
    command = [sys.executable, "-m", "twinstrip", *map(str, arguments)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    for look in itertools.count():
        if process.poll() is not None:
            break
        with suppress(psutil.Error):
            # Listing children is slow enough to take time from the cores being measured.
            if look % 20 == 0:
                family = [process, *process.children()]
            most = max(most, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    assert process.returncode == 0, arguments
    return time.perf_counter() - start, most / 1e6
