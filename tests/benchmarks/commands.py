"""Whole commands, beside the time that Python needs to import python-control."""

import os
import time
from functools import partial

from timing import heading, python, row, seconds, side_by_side, verdict


def run():
    goals = {"--help": 0.25, "list": 0.25, "run el-centro": 2.5}
    (baseline, _), *ours = side_by_side(
        partial(python, "-c", "import control"),
        *(partial(python, "-m", "twinstrip", *command.split()) for command in goals),
    )
    heading("Command", "Time", "Over `import control`", "Goal")
    row('`python -c "import control"`', seconds(baseline), "1", "")
    for (command, goal), (taken, _) in zip(goals.items(), ours, strict=True):
        ratio = taken / baseline
        row(
            f"`twinstrip {command}`",
            seconds(taken),
            f"{ratio:.2g}",
            f"{goal}, {verdict(ratio <= goal)}",
        )
    environment = os.environ | {"NUMBA_CACHE_DIR": "compiled"}
    for when in ("first ever", "later"):
        start = time.perf_counter()
        python("-m", "twinstrip", "run", "real-pen", "--no-plots", env=environment)
        row(
            f"`twinstrip run real-pen --no-plots`, {when}",
            seconds(time.perf_counter() - start),
            "",
            "",
        )
