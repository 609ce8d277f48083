"""A digitised trace to the pen's deflection against time, by its marks and its drum's turns.

Its points are first put in the order in which the pen drew them, without stray clicks.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy import ndimage
from scipy.interpolate import CubicSpline, make_interp_spline

from twinstrip.arrays import Array, ComplexArray, Indices, Mask
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.restore import lean
from twinstrip.seismographs.experiments.restore.joining import crests
from twinstrip.seismographs.experiments.restore.lean import Lean, Placing
from twinstrip.seismographs.files.digitised import Digitised
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.paper import Paper
from twinstrip.units import show

# A step this many times the usual one is a jump.
_JUMP = 5.0
_LONGEST_STRAY = 3
# Two tracings of one stretch agree if they differ by less than this share of the trace's rms.
_AGREEMENT = 0.15


@dataclass(frozen=True, eq=False)
class Pieces:
    """``order`` lists the points to use. Faults are by the number of the point where they begin:
    a piece that ``clashes`` with another over the same stretch, and one that is ``adrift``, since
    it lies far from the piece before it."""

    order: Indices
    moved: int = 0
    repeated: int = 0
    clashes: tuple[int, ...] = ()
    adrift: tuple[int, ...] = ()


def _usual_step(steps: Array) -> Array:
    """The size of the larger steps about each, which a few jumps do not change."""
    return ndimage.rank_filter(np.abs(steps), -5, 15, mode="mirror")


def strays(values: Array, resolution: float) -> Mask:
    """Up to three points in a row that jump away from the trace, after which it jumps back."""
    steps = np.diff(values)
    usual = np.maximum(_usual_step(steps), 2 * resolution)
    jumps = np.flatnonzero(np.abs(steps) > _JUMP * usual)
    stray = np.zeros(len(values), bool)
    for away, back in pairwise(jumps):
        left = abs(values[back + 1] - values[away])
        near = left < 0.5 * min(abs(steps[away]), abs(steps[back]))
        stray[away + 1 : back + 1] |= near and back - away <= _LONGEST_STRAY
    stray[0] = 0 in jumps and not stray[1]
    stray[-1] = len(steps) - 1 in jumps and not stray[-2]
    return stray


def _unsorted(placing: Placing, x: Array, y: Array) -> Placing | None:
    """A placing that gives the order of drawing, if sorting by x has shuffled the points.

    Where a swing overhangs, such points zigzag between its flanks. Sorted by time, they do not.
    """
    paper = placing.paper
    # Crests alone zigzag as they should.
    if paper.arm is None or (np.diff(x) < 0).any() or crests(y).mean() > 0.7:
        return None

    def leaning(offset: float) -> Placing:
        return replace(placing, paper=replace(paper, offset=offset))

    def zigzag(run: Array) -> float:
        return float(np.abs(np.diff(y[np.argsort(run, kind="stable")])).sum())

    offsets = (paper.offset or 0.0) + paper.arm * np.linspace(-0.2, 0.2, 81)
    offsets = offsets[np.abs(offsets) < paper.arm]
    costs = np.array([zigzag(leaning(offset).straightened(x, y)[0]) for offset in offsets])
    if costs.min() > 0.99 * zigzag(x):
        return None
    return leaning(float(np.median(offsets[costs <= 1.002 * costs.min()])))


def _pieces_in_order(run: Array, pen: Array, resolution: float) -> Pieces:
    """Cut the trace where it jumps along the paper, and join the pieces in order of time."""
    steps = np.diff(run)
    limits = _JUMP * np.maximum(_usual_step(steps), resolution)
    listed = np.split(np.arange(len(run)), np.flatnonzero(np.abs(steps) > limits) + 1)
    limits = np.append(limits, limits[-1])
    # A short piece may seem to run backwards only because its lean is not yet known.
    backwards = [run[p[0]] - run[p[-1]] > limits[p[0]] + 0.2 * np.ptp(pen[p]) for p in listed]
    listed = [p[::-1] if turn else p for p, turn in zip(listed, backwards, strict=True)]
    ranks = np.argsort([np.mean(run[p[[0, -1]]]) for p in listed], kind="stable")
    kept, repeated, clashes, adrift = [listed[ranks[0]]], 0, [], []
    for rank in ranks[1:]:
        piece, last = listed[rank], kept[-1]
        space, limit = run[piece[0]] - run[last[-1]], max(limits[piece[0]], limits[last[-1]])
        if space < -limit:
            again = ~np.logical_or.accumulate(run[piece] > run[last[-1]])
            first = np.interp(run[piece[again]], np.maximum.accumulate(run[last]), pen[last])
            if np.std(pen[piece[again]] - first) + abs(np.mean(pen[piece[again]] - first)) > (
                _AGREEMENT * np.std(pen) + 2 * resolution
            ):
                clashes.append(int(piece[0]))
            piece, repeated = piece[~again], repeated + int(again.sum())
        elif space > max(limit, 0.25 * float(np.ptp(run))):
            adrift.append(int(piece[0]))
        kept += [piece] if len(piece) else []
    moved = int(np.sum((ranks != np.arange(len(ranks))) | np.array(backwards)[ranks]))
    return Pieces(np.concatenate(kept), moved, repeated, tuple(clashes), tuple(adrift))


@dataclass(frozen=True, eq=False)
class Clock:
    """The paper had run ``runs`` at ``times``."""

    runs: Array
    times: Array

    @classmethod
    def of_marks(cls, runs: Array, interval: float) -> "Clock":
        """A space of twice the usual length has lost a mark, and is counted twice."""
        spaces = np.diff(runs)
        usual = np.quantile(spaces, 0.5, method="lower")
        counts = np.maximum(np.rint(spaces / usual), 1)
        return cls(runs, np.append(0, np.cumsum(counts)) * interval)

    @property
    def speeds(self) -> Array:
        return np.diff(self.runs) / np.diff(self.times)

    def time(self, run: Array) -> Array:
        """The speed is taken to change smoothly, and to have its mean beyond the marks."""
        if self.speeds.max() > 1.3 * self.speeds.min():
            # A curve through marks as wild as these could turn back.
            return self.stepped_time(run)
        between = np.clip(run, self.runs[0], self.runs[-1])
        beyond = (run - between) * self.times[-1] / np.ptp(self.runs)
        return CubicSpline(self.runs, self.times, bc_type="natural")(between) + beyond

    def stepped_time(self, run: Array) -> Array:
        """Another reading: the paper runs evenly from each mark to the next."""
        return make_interp_spline(self.runs, self.times, k=1)(run)


# A jump of this share of the circumference crosses the seam.
_ACROSS = (0.7, 1.05)


@dataclass(frozen=True, eq=False)
class Turns:
    """``number`` is each point's turn. ``step`` is what one turn adds to a point, as x + jy."""

    number: Array
    step: complex = 0j

    @property
    def shifts(self) -> ComplexArray:
        return self.number * self.step

    def unwrapped_marks(self, marks: Array, low: float, high: float) -> Array:
        """Marks moved to the turns of a trace that, unwrapped, runs from ``low`` to ``high``."""
        if not (length := self.step.real):
            return marks
        number = np.append(0, np.cumsum(np.diff(marks[0]) < -length / 2))
        middle = np.mean((marks[0] + number * length)[[0, -1]])
        if not low - length / 4 <= marks[0, 0] <= high:
            number = number + round(((low + high) / 2 - middle) / length)
        return marks + np.outer([length, self.step.imag][: len(marks)], number)


def _find_turns(paper: Paper, x: Array, y: Array) -> Turns:
    if paper.drum_radius is None:
        return Turns(np.zeros_like(x))
    length, steps = math.tau * paper.drum_radius, np.diff(x)
    crossing = (_ACROSS[0] * length < np.abs(steps)) & (np.abs(steps) < _ACROSS[1] * length)
    # A swing may lean back over the seam, so a crossing can go either way.
    senses = -np.sign(steps) * crossing
    number = np.append(0, np.cumsum(senses))
    if not crossing.any():
        return Turns(number, complex(length))
    seams = np.flatnonzero(crossing)
    slack = 4 * _usual_step(np.where(crossing, 0, steps))[seams]
    left = length - np.abs(steps[seams])
    if (left < -slack).any():
        # The sheet is a little longer than the drum's stated circumference.
        length -= left.min()
    joined = seams[np.abs(length - np.abs(steps[seams])) <= slack]
    return Turns(
        number, complex(length, _rise_at_seam(paper, x, y, number, length, joined, senses))
    )


def _rise_at_seam(
    paper: Paper, x: Array, y: Array, number: Array, length: float, joined: Indices, senses: Array
) -> float:
    """What a skewed sheet loses in y at the seam: by its base line, and by the trace's join."""
    across = y - paper.drift * (x + number * length)
    slope = np.polyfit(x, across, 1)[0]
    guesses, errors = [slope * length], [0.1 * np.std(across - slope * x) + 1e-9]
    # How far each step in y is from what the two on each side of it foretell.
    surprise = np.convolve(np.diff(y), np.array([1, -4, 6, -4, 1]) / 6, "same")
    for seam in joined[(joined > 9) & (joined < len(y) - 11)]:
        guesses.append(-senses[seam] * surprise[seam])
        nearby = np.append(surprise[seam - 8 : seam - 2], surprise[seam + 3 : seam + 9])
        errors.append(np.sqrt(np.mean(nearby**2)) + 1e-9)
    return float(np.average(guesses, weights=np.array(errors) ** -2))


@dataclass(frozen=True, eq=False)
class Sheet:
    """How points lie on the paper. ``shifts`` take each from its turn to the unwrapped trace."""

    lean: Lean
    clock: Clock
    unwrapped: ComplexArray
    shifts: ComplexArray
    resolution: float

    def timed(self, placing: Placing, bend: float = 0.0) -> tuple[Array, Array]:
        """The points' run, made to rise, and the pen's deflection."""
        run, pen = placing.straightened(self.unwrapped.real, self.unwrapped.imag)
        return lean.increasing(run - bend * pen**2, self.resolution), pen


@dataclass(frozen=True, eq=False)
class Points:
    """The points in use, in the order drawn. ``time`` rises from zero.

    ``as_found`` are their times before those were made to rise, and ``origin`` is the time of the
    first by the sheet's clock. ``numbers`` are their places in the file, counting from 0.
    """

    time: Array
    pen: Array
    as_found: Array
    numbers: Indices
    pieces: Pieces | None = None
    sheet: Sheet | None = None
    origin: float = 0.0
    account: Outcome = field(default_factory=Outcome)


def points_of(loaded: LoadedInstrument, trace: Digitised, resolution: float) -> Points:
    if trace.x is not None:
        return _straightened(loaded, trace, resolution)
    if trace.time is not None:
        return _in_order(trace, resolution)
    assert trace.dt
    time = np.arange(len(trace.y)) * trace.dt
    return Points(time, trace.y, time, np.arange(len(time)))


def _in_order(trace: Digitised, resolution: float) -> Points:
    assert trace.time is not None
    tick = 1e-3 * float(np.median(np.abs(np.diff(trace.time))))
    notes: list[str] = []
    order = _without_strays(np.arange(len(trace.y)), trace.time, tick, notes)
    pen = trace.y
    order = _without_strays(order, pen, resolution, notes, keep_first=True)
    order, pieces = _joined(order, trace.time[order], pen[order], tick, notes)
    if np.ptp(found := trace.time[order]) == 0:
        raise trace.error("its times are all the same. Check its first column.")
    time = lean.increasing(found, 0.0)
    account = Outcome(notes=tuple(notes))
    return Points(time - time[0], pen[order], found - time[0], order, pieces, account=account)


def _straightened(loaded: LoadedInstrument, trace: Digitised, resolution: float) -> Points:
    paper = loaded.mechanics.paper
    assert trace.x is not None
    if paper.speed is None and trace.marks is None:
        raise loaded.error(
            "paper.speed", "is missing, so the trace has no time. Add it, or give --marks."
        )
    drum = _find_turns(paper, trace.x, trace.y)
    unwrapped = trace.x + 1j * trace.y + drum.shifts
    x, y, lag = unwrapped.real, unwrapped.imag, len(trace.y) // 20 + 1
    if np.median(x[lag:] - x[:-lag]) <= 0:
        raise trace.error(
            "x falls from its start to its end. If the pen wrote towards the left, give "
            "--right-to-left. Otherwise list the points in the order drawn."
        )
    notes = []
    if np.ptp(drum.number):
        notes.append(f"{np.ptp(drum.number) + 1:g} turns of the drum were laid end to end.")
    order = _without_strays(np.arange(len(x)), x, resolution, notes)
    rough = lean.roughly(paper, x[order], y[order], trace.skew)
    shuffled = _unsorted(rough, x[order], y[order])
    if shuffled is not None:
        rough = shuffled
        order = order[np.argsort(rough.straightened(x[order], y[order])[0], kind="stable")]
        notes.append("The points had been sorted by x. They were put in order of time.")
    order = _without_strays(order, y, resolution, notes, keep_first=True)
    if paper.arm and np.ptp((y - paper.drift * x)[order]) > 2 * paper.arm:
        raise loaded.error(
            "pen.arm", "is too short for this trace's swings. Check it, and the unit."
        )
    order, pieces = _joined(order, *rough.straightened(x[order], y[order]), resolution, notes)
    if len(order) < 8:
        raise trace.error("too few of its points follow one line. Check the columns and the unit.")
    leaning = lean.place(paper, x[order], y[order], (trace.skew, trace.baseline), resolution)
    found = leaning.placing.straightened(x[order], y[order])[0]
    if shuffled is not None:
        order, found = order[np.argsort(found, kind="stable")], np.sort(found)
    clock = Clock(np.array([0, paper.speed or 0.0]), np.array([0.0, 1.0]))
    if trace.marks is not None:
        marks = drum.unwrapped_marks(trace.marks, found.min(), found.max())
        clock = Clock.of_marks(_mark_runs(trace, marks, leaning.placing), paper.mark_interval)
    sheet = Sheet(leaning, clock, unwrapped[order], drum.shifts[order], resolution)
    run, pen = sheet.timed(leaning.placing)
    if backwards := int((np.diff(found) <= 0).sum()):
        notes.append(f"At {backwards} points time stood or ran backwards. It was made to rise.")
    account = Outcome(notes=tuple(notes)) + _account(paper, leaning.placing)
    time = clock.time(run)
    if trace.marks is not None:
        account += _from_marks(paper, clock, time[0], float(np.ptp(run) / np.ptp(time)))
    as_found = clock.time(found) - time[0]
    return Points(time - time[0], pen, as_found, order, pieces, sheet, time[0], account)


def _without_strays(
    order: Indices, values: Array, resolution: float, notes: list[str], keep_first: bool = False
) -> Indices:
    """A first point that is astray only across the paper is kept, since time counts from it."""
    stray = strays(values[order], resolution)
    if keep_first and stray[0]:
        stray[0] = False
        notes.append(f"Point {order[0] + 1} lies far off the trace. Only its time is used.")
    if stray.any():
        listed = ", ".join(str(number + 1) for number in order[stray][:8])
        more = f" and {stray.sum() - 8} more" if stray.sum() > 8 else ""
        notes.append(f"These points lie far off the trace, and were left out: {listed}{more}.")
    return order[~stray]


def _joined(
    order: Indices, run: Array, pen: Array, resolution: float, notes: list[str]
) -> tuple[Indices, Pieces]:
    pieces = _pieces_in_order(run, pen, resolution)
    if pieces.moved:
        notes.append(
            f"{pieces.moved} pieces of the trace were out of order, and were put in order."
        )
    if pieces.repeated:
        notes.append(f"{pieces.repeated} points go over a stretch again, and were left out.")
    clashes, adrift = (tuple(order[list(at)].tolist()) for at in (pieces.clashes, pieces.adrift))
    return order[pieces.order], replace(pieces, clashes=clashes, adrift=adrift)


def _account(paper: Paper, placing: Placing) -> Outcome:
    degrees, offset = math.degrees(placing.skew), placing.paper.offset or 0.0
    notes = [
        f"The base line was set at {show(placing.level, 'm')}, with a skew of {degrees:.3g} deg."
    ]
    if paper.arm is None:
        notes.append("The model has no pen.arm, so no arc was removed.")
        return Outcome({"skew_deg": degrees}, notes=tuple(notes))
    if offset != paper.offset:
        how = "estimated from the trace" if paper.offset is None else "adjusted to that fitted line"
        notes.append(f"pen.arm_offset was {how}, as {show(offset, 'm', 3)}.")
    return Outcome({"skew_deg": degrees, "arm_offset_m": offset}, notes=tuple(notes))


def _from_marks(paper: Paper, clock: Clock, origin: float, speed: float) -> Outcome:
    notes = [f"Time comes from {len(clock.runs)} marks, {paper.mark_interval:g} s apart."]
    for index in np.flatnonzero(np.diff(clock.times) > 1.5 * paper.mark_interval):
        missing = round(np.diff(clock.times)[index] / paper.mark_interval) - 1
        notes.append(
            f"{missing} mark{'s are' if missing > 1 else ' is'} missing after mark {index + 1}, at "
            f"{show(clock.times[index] - origin, 's')}. That was allowed for."
        )
    return Outcome({"paper_speed_m_s": speed}, notes=tuple(notes))


def _mark_runs(trace: Digitised, marks: Array, placing: Placing) -> Array:
    """Marks given by x alone are taken to lie on the base line."""
    x = marks[0]
    on_line = x * (math.tan(placing.skew) + placing.paper.drift) + placing.level
    runs = placing.straightened(x, marks[1] if len(marks) == 2 else on_line)[0]
    if (falls := np.diff(runs) <= 0).any():
        raise trace.error(
            f"mark {np.argmax(falls) + 2} does not come after the one before. Give --marks in "
            "rising order of time, and paper.drum_radius if they lie on several turns."
        )
    return runs
