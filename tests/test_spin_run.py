from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from twinstrip import spin_up


@given(st.lists(st.integers(1, 60), min_size=1, max_size=8), st.integers(1, 40))
def test_thinning_loses_no_peak(monkeypatch, sizes, rows):
    monkeypatch.setattr(spin_up, "MOST_ROWS", rows)
    values = np.random.default_rng(0).normal(size=sum(sizes))
    scenario = SimpleNamespace(sample_count=lambda duration, dt: len(values))
    run = spin_up.SpinRun(scenario, SimpleNamespace(duration=1.0), 1.0)
    for part in np.split(values, np.cumsum(sizes)[:-1]):
        run.add(part, part, part, {}, {"x": part})
    stride = -(-len(values) // rows)
    starts = range(0, len(values), stride)
    assert list(run.signals["x"]) == list(run.speed) == [values[i] for i in starts]
    assert list(run.envelopes["x"]) == [abs(values[i : i + stride]).max() for i in starts]
