"""CSV files that a spreadsheet can open safely."""

import csv
import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from twinstrip import progress
from twinstrip.outcomes.outcome import Columns
from twinstrip.report.number_text import lines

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
