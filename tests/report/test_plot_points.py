import numpy as np

from twinstrip.outcomes.views import plot_points


def test_plots_of_long_traces_keep_every_peak():
    values, places = np.zeros(1_000_003), np.arange(17, 1_000_003, 9_001)
    values[places] = np.where(np.arange(len(places)) % 2, 1, -1) * (1 + np.arange(len(places)))
    values[-2] = 999
    x, y = plot_points(np.arange(len(values)), values)
    assert len(x) < 7000
    assert list(x[y != 0]) == [*places, len(values) - 2]
