"""The public face of an outcome, and which job it is for.

A run may replace the files of its own job, and of no other.
"""

import hashlib
import warnings
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from twinstrip.arrays import Array
from twinstrip.errors import InputError, suggest
from twinstrip.files.document import Document
from twinstrip.outcomes.checks import NOT_JUDGED
from twinstrip.outcomes.checks import Check as Check
from twinstrip.outcomes.outcome import Outcome, View
from twinstrip.records.writing import even_step, to_trace
from twinstrip.report import figures
from twinstrip.report.summary import Rows as Rows
from twinstrip.report.summary import check_rows, result_rows, rows, summary
from twinstrip.report.summary import to_json as to_json
from twinstrip.units import split_name

# The parts of a summary's inputs that tell of data files.
_DATA = ("records", "measured", "trace")


@dataclass(frozen=True)
class Job:
    """A command on some models and scenarios. ``name`` is that of its default folder."""

    command: str
    name: str
    documents: tuple[Document, ...] = ()

    def digest(self, outcome: Outcome) -> str:
        """A model or scenario counts by its path, since editing it is a part of the job. Data
        count by their content and channel. Options and changed keys do not count."""
        files = [(str(document.folder.resolve()), document.name) for document in self.documents]
        data = [outcome.inputs.get(part) for part in _DATA]
        marks = [*_marks(data, outcome), outcome.inputs.get("sha256")]
        marks += [part.get("name") for part in outcome.inputs.get("channels", ())]
        marks.append(outcome.inputs.get("model", {}).get("name"))
        return hashlib.sha256(ascii((self.command, self.name, files, marks)).encode()).hexdigest()


def _marks(data: Any, outcome: Outcome) -> Iterator[Any]:
    if isinstance(data, dict) and "name" in data:
        # Samples that came from no file can be told apart only by what they gave.
        yield data["name"], data.get("channel"), data.get("sha256") or outcome.results
    elif isinstance(data, dict | list):
        for part in data.values() if isinstance(data, dict) else data:
            yield from _marks(part, outcome)


if TYPE_CHECKING:
    from matplotlib.figure import Figure


OUTPUTS = Path("outputs")


class Result:
    """What a run gave. ``result["pen"]`` is one signal of its trace, in SI."""

    def __init__(self, outcome: Outcome, job: Job) -> None:
        self._outcome = outcome
        self._job = job

    @property
    def time(self) -> Array:
        """The trace's times, in seconds."""
        return self["time"]

    @property
    def results(self) -> dict[str, float]:
        """Named numbers in SI. Each name ends in its unit."""
        return dict(self._outcome.results)

    @property
    def checks(self) -> tuple[Check, ...]:
        """Verdicts: ``name``, ``status``, ``judged``, ``value``, ``limit`` and ``message``."""
        return self._outcome.checks

    @property
    def notes(self) -> tuple[str, ...]:
        """Every change that was made to the data."""
        return self._outcome.notes

    def __getitem__(self, name: str) -> Array:
        columns = self._outcome.columns
        signals = {split_name(column)[0]: values for column, values in columns.items()}
        if name not in signals and name not in columns:
            raise KeyError(f"no signal '{name}'. The trace has: {', '.join(signals) or 'none'}.")
        return (signals | columns)[name]

    def __contains__(self, name: str) -> bool:
        return any(name in (column, split_name(column)[0]) for column in self._outcome.columns)

    def table(self, name: str = "trace") -> dict[str, Any]:
        """The columns of the CSV file of this name, such as ``"bode"`` or ``"steady"``."""
        if name == "trace" and self._outcome.columns:
            return dict(self._outcome.columns)
        views = self._outcome.views
        if name in views and (table := views[name]().table()):
            return table
        if f"{name}.csv" in views and (lines := views[f"{name}.csv"]().rows()):
            return {title: list(cells) for title, *cells in zip(*lines, strict=True)}
        tables = [other for other, view in views.items() if view().table()]
        raise InputError(f"There is no table '{name}'. {suggest(name, tables)}")

    def summary(self) -> dict[str, Any]:
        """The content of ``summary.json``."""
        return summary(self._outcome)

    def plot(self, name: str | None = None) -> "Figure":
        """Draw the main figure, or the one of this name, such as ``"bode"``."""
        from matplotlib import pyplot

        views = self._outcome.views
        drawable = (other for other, view in views.items() if view().figure)
        name = name or next(drawable, "")
        if name not in views or not (view := views[name]()).figure:
            raise InputError(f"There is no figure '{name}'. {suggest(name, drawable)}")
        return figures.draw(view, self._outcome.title, pyplot.figure())

    def to_obspy(self, name: str = "pen") -> Any:
        """A signal as an ObsPy Trace in SI, with the record's start time and codes.

        Where there is no pen, the default is the voltage or the counts.
        """
        name = (
            next((main for main in (name, "voltage", "counts") if main in self), name)
            if name == "pen"
            else name
        )
        return to_trace(self[name], even_step(self.time), self._outcome.stamp)

    def save(
        self, folder: str | PathLike[str], *, plots: bool = True, trace_format: str = "csv"
    ) -> None:
        """Write the files that the command line writes: all of them, or none.

        ``trace_format`` is ``"csv"``, ``"parquet"``, or ``"none"`` to leave the trace's file out.
        """
        for notice in write(self, Path(folder), plots, trace_format):
            warnings.warn(notice, stacklevel=2)

    def __repr__(self) -> str:
        verdicts = [check.verdict for check in self.checks]
        counts = ", ".join(f"{verdicts.count(v)} {v}" for v in ("pass", "warn", "fail", NOT_JUDGED))
        return f"<twinstrip.Result {self._outcome.title!r}: {counts}>"

    def _repr_html_(self) -> str:
        return as_html(self._outcome)


def default_folder(result: Result, parent: Path = OUTPUTS) -> Path:
    return parent / result._job.name


def check_trace_format(trace_format: str) -> None:
    """Refuse one that cannot be written, before a long run is made for it."""
    from twinstrip.report.save import trace_name

    trace_name(trace_format)


def write(result: Result, folder: Path, plots: bool, trace_format: str = "csv") -> list[str]:
    """Write its files. Returns notices of what was moved out of their way."""
    from twinstrip.report.save import save

    return save(result._outcome, folder, result._job.digest(result._outcome), plots, trace_format)


def rows_of(result: Result) -> Rows:
    return rows(result._outcome)


def as_html(outcome: Outcome, figure: str | None = None) -> str:
    """For a notebook: its tables, below the figure of this name if it has one."""

    def table(lines: list[tuple[str, ...]]) -> str:
        cells = ("".join(f'<td style="text-align:left">{escape(c)}</td>' for c in r) for r in lines)
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"

    parts = (
        check_rows(outcome.checks),
        result_rows(outcome.results),
        [(n,) for n in outcome.notes],
    )
    tables = "".join(table(list(part)) for part in parts if part)
    if figure and figure in outcome.views:
        tables = _picture(outcome.views[figure]()) + tables
    # These classes keep MathJax away from dollar signs.
    ignore = "tex2jax_ignore mathjax_ignore"
    return f'<div class="{ignore}"><strong>{escape(outcome.title)}</strong>{tables}</div>'


def _picture(view: View) -> str:
    from twinstrip.report.figures import style

    png = BytesIO()
    with style.applied():
        figures.draw(view, "").savefig(png, format="png")
    source = f"data:image/png;base64,{b64encode(png.getvalue()).decode()}"
    return f'<div><img src="{source}" alt="{escape(view.caption)}" width="760"></div>'
