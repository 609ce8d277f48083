"""Write an outcome's files. Tables are CSV that a spreadsheet can open safely, or Parquet."""

import csv
import io
import math
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from twinstrip import progress
from twinstrip.errors import InputError
from twinstrip.outcomes.outcome import Columns, Outcome
from twinstrip.report import figures
from twinstrip.report.folder import staged
from twinstrip.report.number_text import lines
from twinstrip.report.page import page
from twinstrip.report.summary import summary, to_json
from twinstrip.solvers.threads import one_thread
from twinstrip.text import distinct


def save(outcome: Outcome, folder: Path, job: str, plots: bool, trace_format: str) -> list[str]:
    """Write everything or nothing. Returns notices of what was moved out of the way."""
    notices: list[str] = []
    pictures = []
    trace = trace_name(trace_format)
    with staged(folder, notices, job, repr(outcome.inputs)) as stage, one_thread():
        (stage / "summary.json").write_text(to_json(summary(outcome)), encoding="utf-8")
        if outcome.columns and trace:
            write_trace(stage / trace, outcome.columns)
        for name, work_out in zip(_file_names(outcome, stage), outcome.views.values(), strict=True):
            view = work_out()
            if table := view.table():
                write_columns(stage / f"{name}.csv", table)
            if rows := view.rows():
                write_rows(stage / name, next(rows), rows)
            for ending, content in view.files().items():
                (stage / f"{name.removesuffix(f'.{ending}')}.{ending}").write_bytes(content)
            if plots and view.figure:
                figures.write(view, outcome.title, stage, name)
                pictures.append((stage / f"{name}.png", view.caption))
        files = sorted(path.name for path in stage.iterdir() if path.suffix != ".png")
        (stage / "report.html").write_text(page(outcome, pictures, files), encoding="utf-8")
    return notices


def _file_names(outcome: Outcome, stage: Path) -> list[str]:
    """The views' names, numbered where they differ by case alone and the disk ignores case."""
    if not (stage / "SUMMARY.JSON").exists():
        return list(outcome.views)
    return distinct(outcome.views)


_ROWS_AT_ONCE = 16_000


def cell(value: object) -> str:
    """A number to 12 digits, or text that no spreadsheet will take for a formula."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        return f"{value:.12g}"
    text = str(value)
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky else text


def write_rows(path: Path, names: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(cell, names))
        writer.writerows(map(cell, row) for row in rows)


def write_columns(path: Path, columns: Columns) -> None:
    """Columns of equal length. A NaN is an empty cell."""
    values = list(columns.values())
    if not all(isinstance(v, np.ndarray) and v.dtype.kind in "fiub" for v in values):
        write_rows(path, columns, zip(*values, strict=True))
        return
    write_rows(path, columns, ())
    count = len(values[0])
    with path.open("ab") as file, progress.task(f"Writing {path.name}") as report:
        for start in range(0, count, _ROWS_AT_ONCE):
            file.write(lines([v[start : start + _ROWS_AT_ONCE] for v in values]))
            report(start / count)


_TRACE_NAMES = {"csv": "trace.csv", "parquet": "trace.parquet", "none": None}


def trace_name(trace_format: str) -> str | None:
    """The file's name. A format that cannot be written is refused."""
    if trace_format not in _TRACE_NAMES:
        raise InputError(
            f"There is no trace format {trace_format!r}. Use {', '.join(_TRACE_NAMES)}."
        )
    if trace_format == "parquet" and not (find_spec("arro3") and find_spec("arro3.io")):
        raise InputError(
            "Writing trace.parquet needs the package arro3-io. Run pip install '.[parquet]' in "
            "twinstrip's folder, or choose the trace format csv or none."
        )
    return _TRACE_NAMES[trace_format]


def write_trace(path: Path, columns: Columns) -> None:
    (_write_parquet if path.suffix == ".parquet" else write_columns)(path, columns)


def _write_parquet(path: Path, columns: Columns) -> None:
    from arro3.core import Array, Table
    from arro3.io import write_parquet

    arrays = {name: Array.from_numpy(np.ascontiguousarray(v)) for name, v in columns.items()}
    with _PatientFile(io.FileIO(path, "w")) as file:
        # Samples hardly repeat, so a dictionary of them only costs time.
        write_parquet(Table.from_pydict(arrays), file, dictionary_enabled=False)


class _PatientFile(io.BufferedWriter):
    """Keeps a failure until it is closed, because arro3 panics at one, such as a full disk."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self.failure = error
            return len(data)

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as error:
            self.failure = error

    def __exit__(self, *details: Any) -> None:
        self.close()
        if self.failure:
            raise self.failure
