"""Samples that are not the ground's: clipped ones, filler values, spikes and dead stretches.

Each is told by how it meets the samples around it, so no unit or digitiser need be known. Every
threshold here is assumed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from twinstrip.arrays import Array, Indices, Mask

# What recorders and servers write for a missing sample. So is anything past _ABSURD.
_NINES = [sign * (10**digits - 1) for sign in (1, -1) for digits in range(3, 10)]
_SENTINELS = np.sort([-(2**31), 1 - 2**31, 2**31 - 1, 2**31, -(2**23), -(2**15), -12345, *_NINES])
_ABSURD = 1e15
_FULL_SCALE_24_BITS = 2**23
# Extremes are kept for each block, so that a long record is searched only where it may be flawed.
_BLOCK, _EXCERPT_BLOCKS = 1024, 32
_NEIGHBOURS, _SHORTEST_DEAD, _SHORTEST_LINE = 64, 10, 48
# A jump is so many times what the samples beside it span, or step by.
_JUMP = 10
# Under so many steps of its resolution, any record has flat tops.
_FEWEST_LEVELS = 30
# As a share of the record's range.
_NOISE_ON_TOP = 0.002


@dataclass(frozen=True, eq=False)
class Flaw:
    """``spans`` has a row for each stretch: its first sample, and the one after its last.

    A filler is surely a gap. A spike or a dead stretch may be one.
    """

    kind: Literal["clipping", "filler", "spike", "dead"]
    spans: Indices
    levels: tuple[float, ...]

    @property
    def count(self) -> int:
        return int(np.diff(self.spans).sum())

    def samples(self) -> Indices:
        lengths = self.spans[:, 1] - self.spans[:, 0]
        return np.arange(self.count) + np.repeat(self.spans[:, 1] - lengths.cumsum(), lengths)


def find_flaws(values: Array, counts: bool) -> list[Flaw]:
    """``counts`` come straight from a digitiser. Other records may be padded, or made up."""
    if len(values) < 16:
        return []
    record = _Record(values, counts)
    if not np.isfinite([record.lows.min(), record.highs.max()]).all():
        return _among(values, np.isfinite(values), counts)
    if record.lows.min() == record.highs.max():
        return [record.flaw("dead", np.array([[0, len(values)]]))] if counts else []
    if (hold := record.hold()) > 1:
        return _unrepeated(values, hold, counts)
    runs = record.long_runs()
    if counts and record.opens_at_rest(runs):
        runs = runs[1:]
    suspects = np.concatenate([runs, record.short_outliers()])
    stray = _in_batches(record.out_of_line, suspects)
    held = values[suspects[:, 0]]
    resting = record.rests_at(suspects)
    sure = stray & (counts | _is_sentinel(held)) & ~resting
    if sure.any():
        return _with_the_rest(record.flaw("filler", suspects[sure]), values, counts)
    if counts and len(spikes := record.spikes()):
        return _with_the_rest(record.flaw("spike", spikes), values, counts)
    dead = stray & (suspects[:, 1] - suspects[:, 0] > 1)
    dead[: len(runs)] |= _in_batches(record.cut_off, runs)
    sides = (record.clipping(sign, held[stray], held[dead]) for sign in (1, -1))
    flaws = [flaw for flaw in sides if flaw]
    dead &= ~np.isin(held, [level for flaw in flaws for level in flaw.levels])
    marked = dead & _is_sentinel(held) & ~resting
    if marked.any():
        flaws.append(record.flaw("filler", suspects[marked]))
    if (dead := dead & ~marked).any():
        flaws.append(record.flaw("dead", suspects[dead]))
    if counts and len(lines := record.straight_lines()):
        flaws.append(Flaw("dead", lines, ()))
    return _merged(flaws)


def _with_the_rest(flaw: Flaw, values: Array, counts: bool) -> list[Flaw]:
    """Its samples would pass for the record's extremes, so the rest is searched without them."""
    rest = np.ones(len(values), bool)
    rest[flaw.samples()] = False
    return _merged([flaw, *_among(values, rest, counts)])


def _among(values: Array, kept: Mask, counts: bool) -> list[Flaw]:
    index = np.flatnonzero(kept)
    return [
        replace(flaw, spans=np.c_[index[flaw.spans[:, 0]], index[flaw.spans[:, 1] - 1] + 1])
        for flaw in find_flaws(values[index], counts)
    ]


def _unrepeated(values: Array, hold: int, counts: bool) -> list[Flaw]:
    """The flaws of a record that writes each sample ``hold`` times or more."""
    index = np.arange(len(values))
    began = np.maximum.accumulate(index * np.r_[True, values[1:] != values[:-1]])
    index = np.append(index[(index - began) % hold == 0], len(values))
    flaws = find_flaws(values[index[:-1]], counts)
    return [replace(flaw, spans=index[flaw.spans]) for flaw in flaws]


def _merged(flaws: list[Flaw]) -> list[Flaw]:
    """One of each kind, with its stretches in order and apart."""
    merged = []
    for kind in dict.fromkeys(flaw.kind for flaw in flaws):
        alike = [flaw for flaw in flaws if flaw.kind == kind]
        starts, stops = np.sort(np.concatenate([flaw.spans for flaw in alike]), axis=0).T
        apart = starts[1:] > stops[:-1]
        spans = np.c_[starts[np.r_[True, apart]], stops[np.r_[apart, True]]]
        merged.append(Flaw(kind, spans, tuple(sorted({v for f in alike for v in f.levels}))))
    return merged


def _is_sentinel(values: Array) -> Mask:
    nearest = _SENTINELS.take(_SENTINELS.searchsorted(values), mode="clip")
    found: Mask = (values == nearest) | (np.abs(values) >= _ABSURD)
    return found


def _in_batches(judge: Callable[[Indices], Mask], spans: Indices) -> Mask:
    found = (judge(spans[start : start + 4096]) for start in range(0, len(spans), 4096))
    return np.concatenate([np.zeros(0, bool), *found])


def spans_of(samples: Indices) -> Indices:
    """The stretches that rising sample numbers make."""
    if not len(samples):
        return np.empty((0, 2), int)
    apart = np.concatenate([[True], samples[1:] - samples[:-1] > 1, [True]])
    return np.column_stack([samples[apart[:-1]], samples[apart[1:]] + 1])


def _resolution(values: Array) -> float:
    """The step in which values are counted or printed, or 0 if they show none."""
    gaps = np.diff(np.unique(values))
    if not len(gaps):
        return 0.0
    near = gaps[gaps < 10 * gaps.min()] / gaps.min()
    return float(gaps.min()) if np.abs(near - near.round()).max() < 0.25 else 0.0


class _Record:
    def __init__(self, values: Array, counts: bool) -> None:
        self.values, self.counts = values, counts
        starts = np.arange(0, len(values), _BLOCK)
        self.highs = np.maximum.reduceat(values, starts)
        self.lows = np.minimum.reduceat(values, starts)

    def flaw(self, kind: Literal["filler", "spike", "dead"], spans: Indices) -> Flaw:
        spans = spans[np.argsort(spans[:, 0])]
        return Flaw(kind, spans, tuple(np.unique(self.values[spans[:, 0]]).tolist()))

    @cached_property
    def _excerpt(self) -> Array:
        """The blocks of least and of most motion, and some between."""
        if len(self.highs) <= _EXCERPT_BLOCKS:
            return self.values
        order = np.argsort(self.highs - self.lows)
        chosen = np.sort(order[np.linspace(0, len(order) - 1, _EXCERPT_BLOCKS).astype(int)])
        return self.values[self._samples(chosen)]

    @cached_property
    def resolution(self) -> float:
        gaps = np.diff(np.unique(self._excerpt))
        return float(gaps.min()) if len(gaps) else 0.0

    @cached_property
    def drawn(self) -> bool:
        """Made of steps, ramps and pulses: it hardly ever turns, except at its extremes."""
        path = self._excerpt[np.r_[True, np.diff(self._excerpt) != 0]]
        turns = path[1:-1][np.diff(np.sign(np.diff(path))) != 0]
        inner = turns[(turns > path.min()) & (turns < path.max())]
        return len(inner) < 8

    def hold(self) -> int:
        """For how many samples nearly every value lasts, as when a logger outruns its sensor."""
        changes = self._excerpt[1:] != self._excerpt[:-1]
        if not 17 < np.count_nonzero(changes) < 0.6 * len(changes) or self.drawn:
            return 1
        return int(np.percentile(np.diff(np.flatnonzero(changes)), 10))

    def _samples(self, blocks: Indices) -> Indices:
        samples = (blocks[:, None] * _BLOCK + np.arange(_BLOCK)).ravel()
        return samples[: np.searchsorted(samples, len(self.values))]

    def _beside(self, spans: Indices, count: int) -> Array:
        """By side, stretch and distance from it. Past an end, the other side stands in."""
        away = np.arange(count)
        index = np.array([spans[:, :1] - 1 - away, spans[:, 1:] + away])
        index = np.where((index >= 0) & (index < len(self.values)), index, index[::-1])
        return self.values.take(index, mode="clip")

    def long_runs(self) -> Indices:
        """Stretches of one value, found by doubling the length over which samples are alike."""
        same = self.values[1:] == self.values[:-1]
        for shift in (1, 2, 4, _SHORTEST_DEAD - 9):
            same = same[shift:] & same[:-shift]
        spans = np.flatnonzero(np.diff(np.concatenate([[False], same, [False]]))).reshape(-1, 2)
        spans[:, 1] += _SHORTEST_DEAD - 1
        return spans

    def short_outliers(self) -> Indices:
        """Brief stays at a block's extreme, where that is a sentinel or zero."""
        found = [np.empty((0, 2), int)]
        for extremes in (self.highs, self.lows):
            if not (marked := _is_sentinel(extremes) | (extremes == 0)).any():
                continue
            wide = self.highs - self.lows > _JUMP * self.resolution
            samples = self._samples(np.flatnonzero(wide & marked))
            found.append(spans_of(samples[self.values[samples] == extremes[samples // _BLOCK]]))
        spans = np.concatenate(found)
        return spans[spans[:, 1] - spans[:, 0] < _SHORTEST_DEAD]

    def spikes(self) -> Indices:
        """Brief leaps that dwarf the noise on both sides. No anti-alias filter lets one through.

        Only those of at least a tenth of the record's range matter.
        """
        ranges = self.highs - self.lows
        least = max(_FEWEST_LEVELS * self.resolution, 0.1 * ranges.max())

        def among(leaps: Indices) -> Indices:
            edges = np.unique(np.r_[0, leaps, len(self.values)])
            spans = np.c_[edges[:-1], edges[1:]][np.diff(edges) < _SHORTEST_DEAD]
            # An end of the record may cut a square wave's step short.
            at_an_end = (spans[:, 0] == 0) | (spans[:, 1] == len(self.values))
            spans, found = spans[~at_an_end | (spans[:, 1] - spans[:, 0] < 3)], []
            for part in np.split(spans, range(4096, len(spans), 4096)):
                beside = self._beside(part, _NEIGHBOURS // 4)
                spread = np.ptp(beside, axis=2)
                jump = np.abs(beside[..., 0] - self.values[part[:, 0]])
                far = (spread > 0) & (jump > np.maximum(_JUMP * spread, least))
                found.append(part[far.all(axis=0)])
            return np.concatenate(found)

        # The whole record is searched only if its liveliest blocks hold one.
        samples = self._samples(np.sort(np.argsort(-ranges)[:16]))
        samples = np.unique(np.clip(np.r_[samples, samples + 1], 1, len(self.values) - 1))
        spans = among(samples[np.abs(self.values[samples] - self.values[samples - 1]) > least])
        if len(spans):
            spans = among(np.flatnonzero(np.abs(np.diff(self.values)) > least) + 1)
        return spans

    def opens_at_rest(self, runs: Indices) -> bool:
        """Whether it is free of noise: it dies away to the level at which it opens."""
        if len(runs) < 2 or runs[0, 0] > 0 or runs[-1, 1] < len(self.values):
            return False
        approach = self.values[runs[-1, 0] - 3 :][:4] - self.values[0]
        span = self.highs.max() - self.lows.min()
        return bool(approach[-1] == 0 and np.abs(approach).max() <= min(3, 0.01 * span))

    def rests_at(self, spans: Indices) -> Mask:
        """Whether the record opens with each stretch's value, and then swings about it."""
        level = self.values[0]
        resting: Mask = self.values[spans[:, 0]] == level
        opening = spans[resting & (spans[:, 0] == 0) & (spans[:, 1] >= _SHORTEST_DEAD)]
        if not len(opening):
            return np.zeros(len(spans), bool)
        motion = self.values[opening[0, 1] :][:_BLOCK]
        return resting & (abs(motion.mean() - level) < 0.05 * np.ptp(motion))

    def out_of_line(self, spans: Indices) -> Mask:
        """Whether the record jumps to each stretch's value, and back."""
        held, beside = self.values[spans[:, :1]], self._beside(spans, _NEIGHBOURS // 4)
        # Other gaps may lie close by.
        others = (beside == held) | (_is_sentinel(beside) & _is_sentinel(held))
        around = np.where(others, beside[..., :1], beside)
        spread = np.ptp(around, axis=2)
        jump = np.abs(around[..., 0] - held[:, 0])
        far = jump > _JUMP * np.maximum(spread / 2, self.resolution)
        if self.counts:
            steps = np.abs(np.diff(around)).max(axis=2, initial=self.resolution)
            lengths = spans[:, 1] - spans[:, 0]
            far |= (jump > _JUMP * steps) & (lengths > 2)
            # Zero is the usual filler, so beside lively motion a smaller jump tells.
            lively = (np.diff(around) != 0).mean(axis=2) > 0.8
            far |= (jump > 2 * steps) & lively & (held[:, 0] == 0) & (lengths >= _SHORTEST_DEAD)
        # Between flat stretches it is a pulse, or clipping from one limit to the other.
        alive = (spread > 0).all(axis=0)
        if self.counts and far.any() and not self.drawn:
            alive |= ~np.isin(around[..., 0], (self.lows.min(), self.highs.max())).any(axis=0)
        stray: Mask = far.all(axis=0) & alive
        if not self.counts and stray.any():
            stray &= _is_sentinel(held[:, 0]) | ~(self._pads(spans) | self.drawn)
        return stray | (np.abs(held[:, 0]) >= _ABSURD) & (self.counts | far.all(axis=0))

    def _pads(self, spans: Indices) -> Mask:
        at_an_end = (spans[:, 0] == 0) | (spans[:, 1] == len(self.values))
        pads: Mask = at_an_end & (self.values[spans[:, 0]] == 0)
        return pads

    def cut_off(self, spans: Indices) -> Mask:
        """Whether the motion beside each stretch is too lively to have stood still by chance."""
        held, beside = self.values[spans[:, 0]], self._beside(spans, _NEIGHBOURS)
        steps = np.diff(beside)
        sizes = np.abs(steps)
        repeats = ((steps == 0).sum(axis=2) + 1) / _NEIGHBOURS
        near, usual = sizes[..., :8].mean(axis=2), sizes.mean(axis=2)
        # Where only the last digit flickers, the commonest value repeats more than the rest.
        flickers = np.minimum(near, usual) < 1.5 * self.resolution
        repeats = np.where(flickers, np.sqrt(repeats), repeats)
        by_chance = len(self.values) * repeats ** (spans[:, 1] - spans[:, 0] - 1.0)
        turns = (np.sign(steps[..., 1:]) * np.sign(steps[..., :-1]) < 0).mean(axis=2)
        # A rounded crest is flat too, but the way to it is smooth and gentle.
        rough = (turns > 0.2) | (sizes[..., :3].min(axis=2) > 4 * self._resolutions(beside))
        span = self.highs.max() - self.lows.min()
        sudden = near > np.maximum(usual / 3, max(1e-9 * span, 0.8 * self.resolution))
        dead: Mask = ((by_chance < 1e-4) & rough & sudden).all(axis=0)
        if not self.counts:
            # Zeros also part one processed record from the next, and one test signal from another.
            rests = 0 in (
                np.ptp(self.values[:_SHORTEST_DEAD]),
                np.ptp(self.values[-_SHORTEST_DEAD:]),
            )
            faded = (np.ptp(beside, axis=2) < 0.02 * span).any(axis=0)
            dead &= ~self._pads(spans) & ~((held == 0) & (faded | rests))
        return dead & (not self.drawn) if dead.any() else dead

    def _resolutions(self, beside: Array) -> Array:
        """Values printed to so many digits are coarser where they are larger."""
        gaps = np.diff(np.sort(np.concatenate(list(beside), axis=1)))
        finest: Array = np.where(gaps > 0, gaps, np.inf).min(axis=1)
        return finest

    def straight_lines(self) -> Indices:
        """Sloping lines amid noise, with which a server has bridged its gaps."""
        stride, tolerance = _SHORTEST_LINE // 3, 2.01 * self.resolution
        noise = np.median(np.abs(np.diff(self._excerpt, 2)))
        if noise < 2 * tolerance:
            return np.empty((0, 2), int)
        bends = np.abs(np.diff(np.ascontiguousarray(self.values[::stride]), 2)) <= tolerance
        middles = (np.flatnonzero(bends[1:] & bends[:-1]) + 1) * stride
        inside = self.values[middles[:, None] + np.arange(-stride, 2 * stride + 1)]
        straight = np.abs(np.diff(inside, 2)).max(axis=1, initial=0) <= tolerance
        spans = spans_of(middles[straight] // stride) * stride + (-stride, stride + 1)
        bent = np.diff(self._beside(spans, _NEIGHBOURS), 2)
        # The line may go on for up to two strides more.
        noisy = (np.median(np.abs(bent[..., 2 * stride :]), axis=2) > 2 * tolerance).all(axis=0)
        wavering = (np.diff(np.sign(bent)) != 0).mean(axis=2)
        sloping = self.values[spans[:, 0]] != self.values[spans[:, 1] - 1]
        return spans[noisy & (wavering > 0.25).all(axis=0) & sloping]

    def clipping(self, sign: int, stray: Array, stuck: Array) -> Flaw | None:
        """At the upper or the lower extreme, unless that is among the ``stray`` values.

        ``stuck`` has the value of each stretch in which the record stands still.
        """
        extremes = self.highs if sign > 0 else -self.lows
        limit, span = extremes.max(), self.highs.max() - self.lows.min()
        # No digitiser saturates once at a value such as 99999.
        marker = np.sum(stuck == sign * limit) == 1 and sign * limit in (-12345, *_NINES)
        if marker and self.counts:
            return None
        if sign * limit in stray:
            return None
        # Enough blocks to judge by, where a steady motion reaches its peak in all of them.
        blocks = np.flatnonzero(extremes >= limit - 0.06 * span)
        samples = self._samples(np.sort(blocks[np.argsort(-extremes[blocks])[:64]]))
        depth = limit - sign * self.values[samples]
        flat = spans_of(samples[depth == 0])
        full_scale = self.counts and (
            limit in (2**15 - 1, 2**15, 2**31 - 1, 2**31) or 0.98 < limit / _FULL_SCALE_24_BITS <= 1
        )
        again = np.sum(stuck == sign * limit) > 1
        if again or (full_scale and not self.drawn) or self._flat_topped(flat, depth, span):
            within = 0.0
        elif self._cut_under_noise(spans_of(samples[depth < _NOISE_ON_TOP * span]), span):
            within = _NOISE_ON_TOP * span
        elif self._crowded(samples, depth, span):
            within = 0.015 * span
        else:
            return None
        if span < _FEWEST_LEVELS * self.resolution and not self.drawn:
            return None
        samples = self._samples(np.flatnonzero(extremes >= limit - within))
        spans = spans_of(samples[sign * self.values[samples] >= limit - within])
        return Flaw("clipping", spans, (float(sign * limit),))

    def _flat_topped(self, tops: Indices, depth: Array, span: float) -> bool:
        """Whether the extreme is held, or met, far more than a crest's would be."""
        tops = tops[(tops[:, 0] > 0) & (tops[:, 1] < len(self.values))][:4096]
        lengths = tops[:, 1] - tops[:, 0]
        if lengths.sum() < 3:
            return False
        levels, times = np.unique(depth, return_counts=True)
        if len(levels) < 4:
            return False
        held = self.values[tops[0, 0]]
        shoulders = np.abs(self._beside(tops, 4) - held)
        steps = np.diff(shoulders, prepend=0)
        if self.drawn:
            # Only a sine's shoulders are curved and yet meet the top at an angle.
            bend = np.median(steps[..., 3]) / (np.median(steps[..., 1]) or np.inf)
            return bool(len(tops) > 3 and np.median(lengths) > 2 and 1.001 < bend < 2)
        resolution = _resolution(levels[:200])
        steep = shoulders[..., 1].min(axis=0) > max(12 * resolution, 1e-3 * span)
        # How far a parabola through the shoulders would rise. Film was read no finer than this.
        steep &= steps[..., 1].mean(axis=0) * lengths / 4 > 0.02 * span
        if (steep & (lengths > 2)).any():
            return True
        coarse = span < _FEWEST_LEVELS * resolution or shoulders[..., 3].max() < 1e-3 * span
        return bool(not coarse and lengths.sum() > max(4 * times[1:9].max(), 3))

    def _cut_under_noise(self, tops: Indices, span: float) -> bool:
        """Whether tops are flat but for the digitiser's noise, as when an amplifier clips."""
        lengths = tops[:, 1] - tops[:, 0]
        inner = np.flatnonzero((lengths > 3) & (tops[:, 0] > 0) & (tops[:, 1] < len(self.values)))
        if not len(inner := inner[:4096]):
            return False
        # Both shoulders go on falling, so steeply that a crest between them would stand out.
        falls = np.abs(np.diff(self._beside(tops[inner], 3))).min(axis=(0, 2))
        falls = falls[(falls * lengths[inner] / 4 > 0.02 * span) & (falls > _NOISE_ON_TOP * span)]
        if not len(falls) or falls.max() <= 12 * self.resolution or self.drawn:
            return False
        # A pulse to one side leaves the level of rest as the other extreme.
        return bool(abs(np.median(self._excerpt) - self.values[tops[0, 0]]) >= 0.05 * span)

    def _crowded(self, samples: Indices, depth: Array, span: float) -> bool:
        """Whether crests pile up under one level, as when a filter has rippled the flat tops.

        A sine spends as long in the top 3% of its amplitude as in the next 9%.
        """
        top, under = depth < 0.015 * span, (depth >= 0.015 * span) & (depth < 0.06 * span)
        if top.sum() < max(12, 3 * under.sum()) or span < 200 * self.resolution or self.drawn:
            return False
        # A square wave's crests are all alike, but an earthquake has smaller ones too.
        path = depth[np.r_[True, np.diff(depth) != 0]]
        crests = path[1:-1][np.diff(np.sign(np.diff(path))) > 0]
        smaller = np.histogram(crests, span * np.array([0.1, 0.2, 0.3, 0.4]))[0]
        reached = spans_of(samples[depth < 0.06 * span])
        return bool(
            len(reached) > 2 and (smaller > 0).sum() > 1 and under.sum() >= len(reached) / 2
        )
