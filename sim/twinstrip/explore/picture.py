"""The model's drawing, and the player that moves it."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from bokeh.document import Document
from bokeh.models import Column, ColumnDataSource, CustomJS, Row, ScaleBar, Slider, Toggle
from bokeh.plotting import figure

from twinstrip.api.exploring import COLOURS, Drawing, Snapshot
from twinstrip.arrays import Array
from twinstrip.explore.words import Words

FRAMES_PER_SECOND = 20
FRAMES_PER_SWING = 5
# A run plays in real time if that takes between these, in seconds, and no swing is lost.
SHORTEST, LONGEST = 5.0, 40.0
# Shares of the drawing's size: the least and most that is shown as it is, and the aim otherwise.
VISIBLE, TOO_FAR, AIM = 0.03, 0.5, 0.1
# A swing under this share of its column's range is under a pixel or so.
RIPPLE = 0.02


def _round_down(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * max(n for n in (1, 2, 5) if n == 1 or n * decade <= value)


def _samples_per_swing(column: Array) -> Array:
    """For each step, how many steps its swing from one turning point to the next takes."""
    rising = np.diff(column) > 0
    turns = np.r_[0, np.flatnonzero(rising[1:] != rising[:-1]) + 1, len(column) - 1]
    lengths, seen = np.diff(turns), np.abs(np.diff(column[turns])) > RIPPLE * np.ptp(column)
    return np.repeat(np.where(seen, lengths, np.inf), lengths)


def moving_columns(drawing: Drawing | None, columns: Mapping[str, Array]) -> set[str]:
    if drawing is None or len(columns.get("time_s", ())) < 2:
        return set()
    return {name for shape in drawing.shapes for name in shape.moves if name in columns}


class Motion:
    """Frames are closer in time wherever the movement is quick, so that none of it aliases."""

    def __init__(self, drawing: Drawing, columns: Mapping[str, Array]) -> None:
        self._drawing, self.times = drawing, columns["time_s"]
        self._columns = {n: np.nan_to_num(columns[n]) for n in moving_columns(drawing, columns)}
        self.magnification = self._magnification()
        duration = self.times[-1] - self.times[0]
        frames = FRAMES_PER_SECOND * np.clip(duration, SHORTEST, LONGEST)
        swing = np.min([_samples_per_swing(c) for c in self._columns.values()], axis=0)
        per_step = np.maximum(np.diff(self.times) * frames / duration, FRAMES_PER_SWING / swing)
        self._frames = np.r_[0.0, np.cumsum(per_step)]
        seen = swing[np.isfinite(swing)]
        self._coarse = bool(seen.size and np.mean(seen <= 2) > 0.25)

    def _magnification(self) -> float:
        shapes = self._drawing.shapes
        size = max(np.ptp(np.concatenate([getattr(s, axis) for s in shapes])) for axis in "xy")
        reach = max(
            np.max(np.hypot(*shape.moves[name])) * np.max(np.abs(column))
            for name, column in self._columns.items()
            for shape in shapes
            if name in shape.moves
        )
        if reach == 0 or VISIBLE <= reach / size <= TOO_FAR:
            return 1.0
        return _round_down(AIM * size / reach)

    def first_time(self) -> float:
        """The start; or, if playing it all would take minutes, just before the largest movement."""
        if self._frames[-1] <= 3 * LONGEST * FRAMES_PER_SECOND:
            return float(self.times[0])
        largest = max(map(np.abs, self._columns.values()), key=np.max)
        return self.after(self.times[np.argmax(largest)], -SHORTEST * FRAMES_PER_SECOND)

    def after(self, time: float, frames: float = 1) -> float:
        frame = np.interp(time, self.times, self._frames)
        return float(np.interp(frame + frames, self._frames, self.times))

    def points(self, time: float) -> list[tuple[Array, Array]]:
        """Each shape's x and y."""
        moved = []
        now = {name: np.interp(time, self.times, c) for name, c in self._columns.items()}
        for shape in self._drawing.shapes:
            x, y = shape.x, shape.y
            for name in shape.moves.keys() & now.keys():
                (dx, dy), amount = shape.moves[name], self.magnification * now[name]
                x, y = x + amount * dx, y + amount * dy
            moved.append((x, y))
        return moved

    def caption(self, time: float) -> str:
        if not self._drawing.to_scale:
            size = "not to scale"
        elif self.magnification >= 1:
            size = f"magnified {self.magnification:,.0f} times" if self.magnification > 1 else ""
        else:
            size = f"reduced {1 / self.magnification:,.0f} times"
        speed = (self.after(time, 0.5) - self.after(time, -0.5)) * FRAMES_PER_SECOND
        inside = self.times[0] < time < self.times[-1]
        text = f"{time:.5g} s. Movement is {size or 'to scale'}"
        text += f", at about {float(f'{speed:.1g}'):g} × real speed." if inside else "."
        if self._coarse:
            text += " The trace has few samples in each cycle, so the path shown is rough."
        return text


INK = "#444444"
# Half a letter's width, as a share of the drawing's: the room that a label needs beside it.
HALF_LETTER = 0.007
FIT_TEXT = "glyph.text_font_size = {value: `${Math.min(10, cb_obj.inner_width / 48)}px`}"


def _table(names: str, rows: list[tuple[Any, ...]]) -> dict[str, Any]:
    return {name: [row[n] for row in rows] for n, name in enumerate(names.split())}


class Picture:
    def __init__(self) -> None:
        axes: Any = figure(
            height=340, sizing_mode="stretch_width", match_aspect=True, tools="pan,wheel_zoom,reset"
        )
        axes.toolbar.autohide = axes.toolbar_inner = True
        axes.axis.visible = axes.grid.visible = False
        axes.outline_line_color = axes.toolbar.logo = axes.toolbar.active_drag = None
        self._shapes = ColumnDataSource(_table("xs ys line fill width", []), name="shapes")
        self._rules = ColumnDataSource(_table("x0 y0 x1 y1", []))
        self._heads = ColumnDataSource(_table("x y angle", []))
        self._texts = ColumnDataSource(_table("x y text cover", []))
        self._corners = ColumnDataSource(_table("x y", []))
        axes.patches(
            "xs",
            "ys",
            source=self._shapes,
            line_color="line",
            fill_color="fill",
            line_width="width",
        )
        axes.segment("x0", "y0", "x1", "y1", source=self._rules, color=INK, line_width=0.6)
        axes.scatter("x", "y", source=self._heads, angle="angle", marker="triangle", color=INK)
        texts = axes.text(
            source=self._texts,
            anchor="center",
            text_align="center",
            text_font_size="10px",
            background_fill_color="white",
            background_fill_alpha="cover",
        )
        axes.js_on_change("inner_width", CustomJS(args={"glyph": texts.glyph}, code=FIT_TEXT))
        # The view follows the drawing at rest, so that it holds still while the run plays.
        corners = axes.scatter("x", "y", source=self._corners, alpha=0)
        axes.x_range.renderers = axes.y_range.renderers = [corners]
        axes.x_range.range_padding = 0.03
        self._scale = ScaleBar(
            range=axes.x_range,
            unit="m",
            location="bottom_left",
            bar_length=0.12,
            margin=0,
            padding=0,
            label_text_font_size="10px",
            border_line_color=None,
            background_fill_alpha=0,
        )
        axes.add_layout(self._scale)
        self._remark = Words("remark")
        self._drawing: Drawing | None = None
        self.layout = Column(
            children=[axes, self._remark.div], name="drawing", sizing_mode="stretch_width"
        )

    def show(self, drawing: Drawing | None) -> None:
        self._drawing, self.layout.visible = drawing, drawing is not None
        if drawing is None:
            return
        self.move([(shape.x, shape.y) for shape in drawing.shapes])
        self._scale.visible = drawing.to_scale
        spans = [(d.start, d.end) for d in drawing.dimensions]
        leaders = [(label.at, label.to) for label in drawing.labels if label.to]
        self._rules.data = _table("x0 y0 x1 y1", [(*a, *b) for a, b in spans + leaders])
        ends = spans + [(b, a) for a, b in spans]
        heads = [(*b, math.atan2(a[0] - b[0], b[1] - a[1])) for a, b in ends]
        self._heads.data = _table("x y angle", heads)
        # A label covers the start of its own leader.
        texts = [(*n.at, n.text, int(n.to is not None)) for n in drawing.labels]
        texts += [(*n.at, n.text, 0) for n in drawing.dimensions]
        self._texts.data = _table("x y text cover", texts)
        x = np.concatenate([shape.x for shape in drawing.shapes])
        y = np.concatenate([shape.y for shape in drawing.shapes])
        corners = [(x.min(), y.min()), (x.max(), y.max())]
        for across, up, text, _ in texts:
            room = HALF_LETTER * max(np.ptp(x), np.ptp(y)) * max(map(len, text.split("\n")))
            corners += [(across - room, up), (across + room, up)]
        self._corners.data = _table("x y", corners)
        self._remark.say(drawing.remark)

    def move(self, points: list[tuple[Array, Array]]) -> None:
        assert self._drawing is not None
        rows: list[tuple[Any, ...]] = []
        for shape, (x, y) in zip(self._drawing.shapes, points, strict=True):
            line, fill = COLOURS[shape.role]
            width = 1 if shape.filled or shape.role == "guide" else 2
            if not shape.filled:
                # There and back encloses nothing, so one glyph draws all shapes in their order.
                x, y = np.r_[x, x[::-1]], np.r_[y, y[::-1]]
            rows.append((x.tolist(), y.tolist(), line, fill if shape.filled else None, width))
        self._shapes.data = _table("xs ys line fill width", rows)


class Player:
    """Play, and a slider through the run's time."""

    def __init__(
        self, document: Document, picture: Picture, point_at: Callable[[float | None], None]
    ) -> None:
        self._document, self._picture, self._point_at = document, picture, point_at
        self._motion: Motion | None = None
        self._time: float | None = None
        self._ticker: Any = None
        self._play = Toggle(label="Play", width=70, name="play")
        self._share = Slider(
            start=0, end=1, step=0.001, value=0, show_value=False, sizing_mode="stretch_width"
        )
        self._share.update(align="center", name="time")
        self._caption = Words("remark", "caption")
        bar = Row(children=[self._play, self._share], sizing_mode="stretch_width")
        self.layout = Column(
            children=[bar, self._caption.div], name="player", sizing_mode="stretch_width"
        )
        self._following = False
        self._play.on_change("active", self._toggled)
        self._share.on_change("value", self._slid)

    def show(self, snapshot: Snapshot) -> None:
        self._snapshot, self._motion = snapshot, None
        self.layout.visible = bool(moving_columns(snapshot.drawing, snapshot.columns))
        if not (self.layout.visible and self._play.active):
            self._play.active, self._time, self._following = False, None, True
            self._share.value, self._following = 0, False
            self._caption.say("")
            self._point_at(None)

    def _moving(self) -> Motion:
        """Worked out only when it is played, which keeps it out of a slider's way."""
        if self._motion is None:
            assert self._snapshot.drawing is not None
            self._motion = Motion(self._snapshot.drawing, self._snapshot.columns)
        return self._motion

    def _toggled(self, attr: str, old: bool, new: bool) -> None:
        self._play.label = "Pause" if new else "Play"
        if new:
            self._ticker = self._document.add_periodic_callback(
                self._tick, 1000 // FRAMES_PER_SECOND
            )
        else:
            self._document.remove_periodic_callback(self._ticker)

    def _tick(self) -> None:
        motion = self._moving()
        first, last = motion.times[[0, -1]]
        if self._time is None or self._time >= last:
            time = motion.first_time()
        else:
            time = motion.after(self._time)
        self._go_to(time)
        self._following = True
        self._share.value = round(float((time - first) / (last - first)), 3)
        self._following = False
        if time >= last:
            self._play.active = False

    def _slid(self, attr: str, old: float, new: float) -> None:
        if not self._following:
            first, last = self._moving().times[[0, -1]]
            self._go_to(float(first + new * (last - first)))

    def _go_to(self, time: float) -> None:
        self._time = time
        self._picture.move(self._moving().points(time))
        self._caption.say(self._moving().caption(time))
        self._point_at(time)
