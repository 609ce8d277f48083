"""The trace as it is drawn on the paper."""

from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import at_most
from twinstrip.outcomes.outcome import Columns, Outcome, View, ready
from twinstrip.outcomes.views import PlainTable
from twinstrip.seismographs.mechanics.paper import Paper
from twinstrip.solvers.peaks import Peak, peak
from twinstrip.units import show


@dataclass(frozen=True, eq=False)
class Sheet(View):
    figure = "seismographs.figures.sheet"
    caption = "The smoked sheet; its files are at true scale. The pen lifts for each time mark."
    formats = ("png", "svg", "pdf")

    paper: Paper
    time: Array
    pen: Array

    def table(self) -> Columns:
        x, y = self.paper.drawn(self.time, self.pen)
        return {"x_mm": x * 1e3, "y_mm": y * 1e3}


class PhotographicSheet(Sheet):
    caption = (
        "The photographic sheet; its files are at true scale. The light is cut for each time mark. "
        "The line fades where the spot is fast, by an illustrative amount."
    )


def drawn(paper: Paper, time: Array, pen: Array, travel: float, largest: Peak) -> Outcome:
    if paper.speed is None:
        return Outcome()
    instants = np.arange(0, time[-1] * (1 + 1e-12), paper.mark_interval)
    marks = Sheet(paper, instants, np.interp(instants, time, pen)).table()
    sheet = (PhotographicSheet if paper.photographic else Sheet)(paper, time, pen)
    outcome = Outcome(views={"paper": ready(sheet), "marks": ready(PlainTable(marks))})
    if paper.arm is None:
        return outcome
    swing = peak(np.append(pen, largest.sign * largest.size) - (paper.offset or 0.0))
    fact = f"The pen's point goes {show(swing, 'm')} to the side of its pivot."
    remedy = "That is more than its arm, so the sheet is wrong there. Scale the input down."
    check = at_most("within_arm", swing, paper.arm, "m", fact, remedy)
    if check.status == "pass" and travel + abs(paper.offset or 0.0) <= paper.arm:
        check = check.unjudged("The stops keep the pen within its arm, whatever the input.")
    return outcome + Outcome(checks=(check,))
