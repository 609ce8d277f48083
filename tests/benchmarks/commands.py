"""Whole commands, beside the time that Python needs to import python-control."""

import os
import time

from timing import heading, python, row, seconds, timed, verdict


def run():
    baseline, _ = timed(lambda: python("-c", "import control"), 7, 15)
    heading("Command", "Time", "Over `import control`", "Goal")
    row('`python -c "import control"`', seconds(baseline), "1", "")
    for arguments, goal in ((["--help"], 0.25), (["list"], 0.25), (["run", "el-centro"], 2.5)):
        taken, _ = timed(lambda arguments=arguments: python("-m", "twinstrip", *arguments), 7, 15)
        ratio = taken / baseline
        row(
            f"`twinstrip {' '.join(arguments)}`",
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
