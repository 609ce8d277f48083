"""For each check on a batch of records: a case that passes, and one that does not."""

from functools import partial

from twinstrip.api.runs import simulate_each


def batch(second, scale=1.0):
    records = ["el-centro-1940.csv", second]
    changes = {"model.pendulum.magnification": 1}
    return simulate_each("wood-anderson", records, changes, {"scale": scale}, lambda *_: None)


AGAIN = "./el-centro-1940.csv"
CASES = {
    "records_not_run": (partial(batch, AGAIN), partial(batch, "missing.csv")),
    "records_failing": (partial(batch, AGAIN), partial(batch, AGAIN, 100.0)),
}
