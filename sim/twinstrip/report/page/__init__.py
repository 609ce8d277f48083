"""``report.html``: one page that needs nothing else."""

import base64
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, Template

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Columns, Outcome
from twinstrip.outcomes.views import plot_points
from twinstrip.report.summary import label, result_rows, rows
from twinstrip.solvers.peaks import peak
from twinstrip.text import printable
from twinstrip.units import scaled_unit, split_name
from twinstrip.version import __version__

# How many points of the main signal, and of each of the next few, go into the page.
_MAIN_POINTS, _OTHER_POINTS, _SIGNALS = 400_000, 40_000, 6
_DRAWING = "model"


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def page(outcome: Outcome, pictures: list[tuple[Path, str]], files: list[str]) -> str:
    """``pictures`` are PNG files with their captions. Without any, there is no trace to zoom."""
    # The main figure, then the model's drawing, then the others as they came.
    drawn = [path.stem for path, _ in pictures if path.stem != _DRAWING]
    main = "comparison" if "comparison" in drawn else next(iter(drawn), _DRAWING)
    pictures = sorted(pictures, key=lambda p: (p[0].stem != main, p[0].stem != _DRAWING))
    figures = [(_encoded(path.read_bytes()), path.name, caption) for path, caption in pictures]
    # A comparison already shows the first model's trace.
    repeats = [f for f in figures if f[1] == "trace.png" and main == "comparison"]
    text = _template().render(
        rows=rows(outcome),
        version=__version__,
        figures=[figure for figure in figures if figure not in repeats],
        repeats=repeats,
        signals=list(_signals(outcome.columns)) if pictures else [],
        results=list(zip(result_rows(outcome.results), outcome.results, strict=True)),
        inputs=list(_flat(outcome.inputs)),
        files=files,
    )
    return printable(text)


def _encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _signals(columns: Columns) -> Iterator[dict[str, Any]]:
    names = [name for name, values in columns.items() if values.dtype.kind == "f"][1:]
    for index, name in enumerate(names[:_SIGNALS]):
        time, values = plot_points(
            columns["time_s"], columns[name], (_OTHER_POINTS if index else _MAIN_POINTS) // 2
        )
        factor, unit = scaled_unit(peak(np.nan_to_num(values)), split_name(name)[1])
        yield {
            "label": label(name) + (f" ({unit})" if unit else ""),
            "values": _encoded((values / factor).astype("<f4").tobytes()),
            "thinned": len(values) < len(columns[name]),
        } | _times(time)


def _times(time: Array) -> dict[str, Any]:
    if np.allclose(np.diff(time), time[1], rtol=1e-6, atol=0):
        return {"step": float(time[1])}
    return {"times": _encoded(time.astype("<f8").tobytes())}


def _flat(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, list | tuple) and any(isinstance(item, dict) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flat(inner, f"{key}.{name}".lstrip("."))
    elif value is not None and (not isinstance(value, list | tuple) or value):
        yield key, _shown(value)


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_shown, value[:40]))}{', …' * (len(value) > 40)}]"
    return f"{value:.9g}" if isinstance(value, float) else str(value)
