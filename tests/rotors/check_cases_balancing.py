"""For each check of `balance`: a case that passes, and one that does not."""

from functools import partial

import twinstrip


def second_trial(first, second):
    readings = [[f"{size} mm/s", f"{angle} deg"] for size, angle in (first, second)]
    return partial(twinstrip.balance, "trial-weights", set={"trials.1.readings": readings})


def drilled(**more):
    return partial(twinstrip.balance, "trial-weights", set={"trials.0.weight.0": "-1 g", **more})


GOOD = second_trial((180, 115), (140, 130))
CASES = {
    "trials_undone": (drilled(left_on=False), drilled()),
    "planes_distinct": (GOOD, second_trial((236, 94), (59, 68))),
    "trial_effect": (GOOD, second_trial((171, 112), (55, 79))),
    "residual_vibration": (GOOD, second_trial((171, 112), (54, 79))),
}
