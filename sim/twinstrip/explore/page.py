"""One browser tab: its controls, its runs, and what it shows of them."""

import logging
import textwrap
from collections.abc import Callable
from functools import partial
from itertools import cycle, groupby, islice
from threading import Thread
from typing import Any

import numpy as np
from bokeh.document import Document
from bokeh.models import (
    Button,
    Column,
    ColumnDataSource,
    CustomJS,
    Legend,
    PlainText,
    Row,
    Slider,
    Span,
    TextInput,
)
from bokeh.plotting import figure

from twinstrip.api.exploring import Control, Exploration, Plot, Snapshot
from twinstrip.errors import TwinstripError
from twinstrip.explore.picture import Picture, Player
from twinstrip.explore.words import LAYOUT, Words

Axes = tuple[str, str, str]
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")


def _data(plot: Plot) -> dict[str, Any]:
    return {
        "label": [label for label, _, _ in plot.lines],
        "xs": [x for _, x, _ in plot.lines],
        "ys": [y for _, _, y in plot.lines],
        "colour": list(islice(cycle(PALETTE), len(plot.lines))),
    }


def _same(one: dict[str, Any], other: dict[str, Any]) -> bool:
    return one["label"] == other["label"] and all(
        map(np.array_equal, one["xs"] + one["ys"], other["xs"] + other["ys"])
    )


def _axes_of(plot: Plot) -> Axes:
    return plot.group, plot.x_label, plot.y_label


class Curves:
    def __init__(self, start: list[Plot]) -> None:
        self.layout = Column(name="plots", sizing_mode="stretch_width")
        self._start = start
        self._shown: list[Axes] = []
        self._sources: list[ColumnDataSource] = []
        self._cursors: list[tuple[Span, float]] = []

    def show(self, plots: list[Plot]) -> None:
        if (wanted := list(map(_axes_of, plots))) != self._shown:
            self._shown, self._sources, self._cursors = wanted, [], []
            self.layout.children = [
                self._figure(plot, wanted[:n], wanted[n + 1 :]) for n, plot in enumerate(plots)
            ]
        for source, plot in zip(self._sources, plots, strict=True):
            if not _same(data := _data(plot), source.data):
                source.data = data

    def point_at(self, time: float | None) -> None:
        for cursor, factor in self._cursors:
            cursor.location = None if time is None else time / factor

    def _figure(self, plot: Plot, above: list[Axes], below: list[Axes]) -> Any:
        count = len(above) + 1 + len(below)
        axes: Any = figure(
            frame_height=max(110, 480 // count),
            sizing_mode="stretch_width",
            x_axis_type="log" if plot.log_x else "linear",
            y_axis_type="log" if plot.log_y else "linear",
            tools="box_zoom,reset",
            min_border_left=80,
        )
        axes.toolbar.logo = None
        if not below or below[0][:2] != (plot.group, plot.x_label):
            axes.xaxis.axis_label = PlainText(plot.x_label)
        axes.yaxis.axis_label = PlainText(textwrap.fill(plot.y_label, 22))
        axes.axis.axis_label_text_font_size = "11px"
        axes.axis.axis_label_text_font_style = "normal"
        alike = [first for first in self._start if _axes_of(first) == _axes_of(plot)]
        for first in alike[above.count(_axes_of(plot)) :][:1]:
            axes.multi_line("xs", "ys", source=_data(first), color="colour", alpha=0.25)
        source = ColumnDataSource(_data(plot), name=f"curves {len(above)}")
        self._sources.append(source)
        legend = {}
        if len(plot.lines) > 1:
            key = Legend(ncols=3, border_line_color=None, padding=0, margin=2)
            key.label_text_font_size = "11px"
            axes.add_layout(key, "above")
            legend = {"legend_field": "label"}
        # Browsers draw a dense line far faster at one pixel wide.
        width = 1 if plot.group == "trace" else 1.5
        axes.multi_line("xs", "ys", source=source, color="colour", line_width=width, **legend)
        if plot.group == "trace" and plot.x_label.lower().startswith("time"):
            cursor = Span(dimension="height", level="overlay", line_color="#222222")
            axes.add_layout(cursor)
            self._cursors.append((cursor, plot.x_factor))
        return axes


class Knob:
    """The box holds the value. The slider writes into it, and follows what is typed there."""

    def __init__(self, control: Control, changed: Callable[[str], None]) -> None:
        self.control, self._changed, self._sliding = control, changed, False
        self.label = control.key.removeprefix("model.")
        self.box = TextInput(value=control.text, width=110, margin=0, name=f"box {control.key}")
        self.slider = Slider(
            start=control.low,
            end=control.high,
            step=control.step,
            value=control.value,
            show_value=False,
            sizing_mode="stretch_width",
            margin=(10, 14, 0, 9),
            name=f"slider {control.key}",
        )
        self.refusal = Words("refusal", f"refusal {control.key}")
        self.layout = Column(
            children=[
                Words("label").say(self.label, control.description).div,
                Row(children=[self.slider, self.box], sizing_mode="stretch_width"),
                self.refusal.div,
            ],
            sizing_mode="stretch_width",
        )
        self.slider.on_change("value", self._slid)
        self.box.on_change("value", self._typed)

    def reset(self) -> None:
        self.box.value = self.control.text
        self.slider.update(start=self.control.low, end=self.control.high)

    def _slid(self, attr: str, old: float, new: float) -> None:
        if new != self.control.value_of(self.box.value):
            self._sliding = True
            self.box.value = self.control.text_for(new)
            self._sliding = False

    def _typed(self, attr: str, old: str, new: str) -> None:
        if not self._sliding and (value := self.control.value_of(new)) is not None:
            low, high = min(self.control.low, value), max(self.control.high, value)
            self.slider.update(start=low, end=high, value=value)
        self._changed(self.control.key)


SAVE = """
const [name, text] = cb_obj.tags
const link = document.createElement("a")
link.href = URL.createObjectURL(new Blob([text], {type: "application/toml"}))
link.download = name
link.click()
setTimeout(() => URL.revokeObjectURL(link.href), 60000)
"""
WARN_WHEN_ENDED = """
document.querySelector("#status").textContent = "twinstrip has stopped. Start it again to go on."
"""


class Page:
    """One run goes on at a time, in a thread. Changes made meanwhile become one further run."""

    def __init__(self, exploration: Exploration, document: Document) -> None:
        self._exploration, self._document = exploration, document
        self._knobs = {c.key: Knob(c, self._changed) for c in exploration.controls}
        self._shown: dict[str, str] = {}
        self._touched: list[str] = []
        self._running = False
        self._saves = 0
        self._status, self._findings = Words("status", "status"), Words("findings", "findings")
        self._curves, self._picture = Curves(exploration.start.plots), Picture()
        self._player = Player(document, self._picture, self._curves.point_at)
        self._show(exploration.start)
        self._report(None)
        document.title, document.template = exploration.title, LAYOUT
        document.js_on_event("connection_lost", CustomJS(code=WARN_WHEN_ENDED))
        for root in (
            self._status.div,
            self._buttons(),
            self._controls(),
            self._curves.layout,
            self._picture.layout,
            self._player.layout,
            self._findings.div,
        ):
            document.add_root(root)

    def _controls(self) -> Column:
        rows: list[Any] = []
        for group, knobs in groupby(self._knobs.values(), lambda knob: knob.control.group):
            rows += [Words("heading").say(group.capitalize()).div, *(k.layout for k in knobs)]
        return Column(children=rows, name="controls", sizing_mode="stretch_width", spacing=3)

    def _buttons(self) -> Row:
        reset = Button(label="Reset", name="reset")
        reset.on_click(self._reset)
        buttons: list[Any] = [reset]
        for noun, name in zip(("model", "scenario"), self._exploration.files({}), strict=False):
            button = Button(label=f"Download {noun}", name=f"download {noun}")
            button.on_click(partial(self._download, button, name))
            button.js_on_change("tags", CustomJS(code=SAVE))
            buttons.append(button)
        return Row(children=buttons, name="buttons")

    def _download(self, button: Button, name: str) -> None:
        # The count makes a second download of the same text a change too.
        self._saves += 1
        button.tags = [name, self._exploration.files(self._shown)[name], self._saves]

    def _reset(self) -> None:
        for knob in self._knobs.values():
            knob.reset()

    def _texts(self) -> dict[str, str]:
        return {k: n.box.value for k, n in self._knobs.items() if n.box.value != n.control.text}

    def _changed(self, key: str) -> None:
        self._touched = [key, *(other for other in self._touched if other != key)]
        if not self._running:
            self._status.say("Working…", "working")
            self._start()

    def _start(self) -> None:
        self._running = True
        # A daemon, so that Ctrl-C need not wait for a slow run.
        Thread(target=self._run, args=(self._texts(),), daemon=True).start()

    def _run(self, texts: dict[str, str]) -> None:
        outcome: Snapshot | str
        try:
            outcome = self._exploration.run(texts) if texts else self._exploration.start
        except TwinstripError as error:
            outcome = str(error)
        except MemoryError:
            outcome = "Out of memory. Use a shorter record or duration."
        except Exception as error:
            logging.getLogger("twinstrip").exception("The run failed with %s", texts)
            outcome = f"twinstrip failed on this value: {error!r}. The terminal has the details."
        # A closed tab's document has no session left.
        if self._document.session_context is not None:
            self._document.add_next_tick_callback(partial(self._finished, texts, outcome))

    def _finished(self, texts: dict[str, str], outcome: Snapshot | str) -> None:
        self._running = False
        if isinstance(outcome, Snapshot):
            self._shown = texts
            self._show(outcome)
        if texts != self._texts():
            self._start()
        else:
            self._report(outcome if isinstance(outcome, str) else None)

    def _show(self, snapshot: Snapshot) -> None:
        self._curves.show(snapshot.plots)
        self._picture.show(snapshot.drawing)
        self._player.show(snapshot)
        self._findings.say(snapshot)

    def _report(self, refusal: str | None) -> None:
        culprit = self._culprit(refusal) if refusal else None
        for key, knob in self._knobs.items():
            knob.refusal.say(refusal if key == culprit else "")
        if refusal:
            self._status.say("A value is refused. This is the last good run.", "fail")
        else:
            self._status.say("Faint curves are the start." if self._shown else "", "remark")

    def _culprit(self, refusal: str) -> str:
        """Of the changes since the last good run, the newest that is named, or else the oldest."""
        texts = self._texts()
        suspects = [key for key in self._touched if texts.get(key) != self._shown.get(key)]
        named = [key for key in suspects if self._knobs[key].label in refusal]
        return (named or suspects[::-1] or self._touched)[0]
