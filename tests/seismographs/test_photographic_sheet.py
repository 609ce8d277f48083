"""The sheet that a spot of light draws."""

import numpy as np
from matplotlib.figure import Figure

from twinstrip.seismographs.experiments.recording.run import Sheet
from twinstrip.seismographs.figures import sheet
from twinstrip.seismographs.mechanics.paper import Paper


def test_the_line_is_dark_at_a_crest_and_faint_where_the_spot_is_fast():
    time, figure = np.linspace(0, 20, 2001), Figure()
    paper = Paper(speed=2.5e-4, photographic=True)
    sheet.draw(Sheet(paper, time, 0.05 * np.sin(np.pi * time / 10)), figure)
    (axes,) = figure.axes

    def darkness(where):
        return max(line.get_alpha() or 0 for line in axes.lines if where(line.get_ydata()).any())

    assert axes.images[0].get_array().min() > 0.8
    assert darkness(lambda y: np.asarray(y) > 49.99) == 1
    assert darkness(lambda y: abs(np.asarray(y) - 10) < 1) < 0.4
