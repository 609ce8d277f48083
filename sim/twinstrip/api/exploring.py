"""A scenario or a model that is run again at each change of its quantities.

Those that a person may turn up and down are found from the file's schema.
"""

import copy
import json
import math
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.files import builtin, reading
from twinstrip.files.document import Document, set_key, texts
from twinstrip.files.model_text import model_text, rewritten
from twinstrip.files.models import LoadedModel
from twinstrip.files.scenario import Scenario
from twinstrip.files.shelf import Shelf
from twinstrip.kinds import running
from twinstrip.kinds.models import build_model, is_model
from twinstrip.kinds.scenarios import ScenarioFile, build_scenario, limits_from
from twinstrip.outcomes.checks import VERDICTS
from twinstrip.outcomes.drawing import COLOURS, Drawing
from twinstrip.outcomes.outcome import Chart, Outcome
from twinstrip.outcomes.views import plot_points
from twinstrip.report.summary import answer, main_results
from twinstrip.units import DIMENSIONS, parse, scaled_unit, unit_factor

__all__ = ["COLOURS", "Control", "Drawing", "Exploration", "Plot", "Snapshot"]

_QUANTITY = re.compile(r"\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")
_RATIO = ":1"
_LONGEST_TEXT = 80


@dataclass(frozen=True)
class Control:
    """One quantity in its file's own unit. ``low``, ``high`` and ``step`` suit a slider."""

    key: str
    group: str
    description: str
    text: str
    value: float
    unit: str
    low: float
    high: float
    step: float

    def text_for(self, value: float) -> str:
        return f"{value:.6g}{'' if self.unit == _RATIO else ' '}{self.unit}".strip()

    def value_of(self, text: str) -> float | None:
        """The number that a text is in this control's unit, if it is one."""
        if not (split := _split(text[:_LONGEST_TEXT])) or not math.isfinite(split[0]):
            return None
        number, unit = split
        if unit == self.unit:
            return number
        for dimension in DIMENSIONS if unit and self.unit else ():
            given, own = unit_factor(unit, dimension), unit_factor(self.unit, dimension)
            if given and own:
                return number * given / own
        return None

    def entry(self, text: str) -> str | float:
        """What a file would hold for this text. Only a number, with or without a unit, is taken."""
        match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
        if match is None:
            raise InputError(f"{self.key}: that is no number. Write it as in {self.text}.")
        if not match[2]:
            number = match[1].replace("−", "-")
            return int(number) if number.lstrip("+-").isdigit() else float(number)
        if not _is_unit(match[2]):
            raise InputError(f"{self.key}: that unit is unknown. Write it as in {self.text}.")
        return text.strip()


def controls_of(
    table: BaseModel, data: dict[str, Any], prefix: str, group: str, defaults: bool = True
) -> Iterator[Control]:
    """``table`` is ``data`` once validated. With ``defaults``, keys that are left out count too."""
    properties = _properties(type(table))
    for name, field in type(table).model_fields.items():
        key, value = field.alias or name, getattr(table, name)
        schema = properties.get(key, {})
        given = data.get(key, _default(value, schema) if defaults else None)
        if key != "format":
            signed = _may_be_negative(table, data, key, given)
            yield from _within(value, given, prefix + key, group, schema, signed, defaults)


def _within(
    value: Any,
    given: Any,
    key: str,
    group: str,
    schema: dict[str, Any],
    signed: bool,
    defaults: bool,
) -> Iterator[Control]:
    if isinstance(value, BaseModel) and isinstance(given, dict):
        yield from controls_of(value, given, f"{key}.", group, defaults)
    elif isinstance(given, dict) and isinstance(value, dict):
        # A table of any keys, such as a scenario's [set], has no schema to say what they are.
        for name in (name for name in given if isinstance(value[name], float)):
            yield from _within(
                value[name], given[name], f"{key}.{name}", group, schema, signed, defaults
            )
    elif isinstance(given, list) and isinstance(value, list | tuple):
        for index, pair in enumerate(zip(value, given, strict=False)):
            yield from _within(*pair, f"{key}.{index}", group, schema, signed, defaults)
    # What stays text is a name, perhaps of a file, even if it looks like a number.
    elif not isinstance(value, str) and (split := _split(given)):
        number, unit = split
        whole = isinstance(value, int)
        low, high, step = _range(number, unit, schema, signed, whole)
        text = given if isinstance(given, str) else f"{given:.12g}"
        yield Control(
            key, group, schema.get("description", ""), text, number, unit, low, high, step
        )


@cache
def _tables() -> dict[str, Any]:
    """The JSON Schema of each table, by the name of its class."""
    model, scenario = (
        json.loads(builtin.schema(noun).read_bytes()) for noun in ("model", "scenario")
    )
    return model["$defs"] | scenario["$defs"] | {"ScenarioFile": scenario}


def _properties(table: type[BaseModel]) -> dict[str, dict[str, Any]]:
    """Each key's schema, with that of its first alternative merged in."""
    found = _tables().get(table.__name__, {}).get("properties", {})
    return {key: schema.get("anyOf", [{}])[0] | schema for key, schema in found.items()}


def _default(value: Any, schema: dict[str, Any]) -> str | float | None:
    """As a file would give it, in the unit of the schema's example."""
    if not isinstance(value, float) or not math.isfinite(value):
        return None
    if (dimension := schema.get("x-dimension")) not in DIMENSIONS:
        return None if dimension else value
    _, unit = _split(schema["examples"][0]) or (0, "")
    return f"{value / parse(f'1 {unit}', dimension)[0]:.6g} {unit}"


def _is_unit(text: str) -> bool:
    return text == _RATIO or any(unit_factor(text, dimension) for dimension in DIMENSIONS)


def _split(given: Any) -> tuple[float, str] | None:
    if isinstance(given, int | float) and not isinstance(given, bool):
        return float(given), ""
    match = _QUANTITY.fullmatch(given) if isinstance(given, str) else None
    return (float(match[1].replace("−", "-")), match[2]) if match and _is_unit(match[2]) else None


def _may_be_negative(table: BaseModel, data: dict[str, Any], key: str, given: Any) -> bool:
    if not (split := _split(given)):
        return False
    size = -abs(split[0]) or -1e-3
    try:
        type(table).model_validate(data | {key: f"{size} {split[1]}" if split[1] else size})
    except ValidationError as error:
        return all(detail["loc"][:1] != (key,) for detail in error.errors())
    except InputError:
        return False
    return True


def _range(
    value: float, unit: str, schema: dict[str, Any], signed: bool, whole: bool
) -> tuple[float, float, float]:
    size = abs(value)
    if not size:
        example = _split(schema.get("examples", [1])[0])
        size = example[0] if example and example[1] == unit else 1.0
    step = 1.0 if whole else 10.0 ** (math.floor(math.log10(size)) - 2)
    low, high = (-2 * size, 2 * size) if signed or value < 0 else (value / 5, 3 * size)
    if unit == _RATIO:
        low = 1.0
    elif not unit:
        low = max(low, schema.get("minimum", -math.inf))
        high = min(high, schema.get("maximum", schema.get("exclusiveMaximum", math.inf)))
    # The slider's steps count from its low end, and must meet the file's own value.
    return value - math.floor((value - low) / step) * step, high, step


# Of each group's views, the first that a run has is shown.
_VIEWS = {"bode": ("bode", "hysteresis"), "trace": ("comparison", "trace", "steady", "statics")}
_FILE_KEY = re.compile(r"excitation\..*(file|inventory|transverse)|compare\.\d+(\.model)?")
_BUCKETS = 1000


@dataclass(frozen=True, eq=False)
class Plot:
    """Lines in the units of the labels: SI is what is shown, times the factor."""

    group: str
    x_label: str
    y_label: str
    log_x: bool
    log_y: bool
    x_factor: float
    y_factor: float
    lines: list[tuple[str, Array, Array]]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One run. ``checks`` are verdict, name and message, worst first. ``columns`` are in SI."""

    plots: list[Plot]
    drawing: Drawing | None
    answer: str
    results: list[tuple[str, str]]
    checks: list[tuple[str, str, str]]
    notes: list[str]
    columns: dict[str, Array]


class Exploration:
    """``texts`` are new values by the key of a control. Nothing else can be changed."""

    def __init__(self, name: str, changes: Mapping[str, Any] | None = None) -> None:
        self._document, self._changes, self._shelf = _find(name), dict(changes or {}), Shelf()
        self._units: dict[tuple[str, ...], tuple[float, str]] = {}
        model, scenario = self._loaded({})
        self.title = scenario.title if scenario else model.title
        self.controls = list(controls_of(model.file, model.document.data, "model.", "model"))
        if scenario:
            data = scenario.document.data
            file = ScenarioFile.model_validate(data).model_copy(update={"set": {}, "compare": ()})
            own: dict[str, Any] = {key: data[key] for key in ("duration", "checks") if key in data}
            self.controls += controls_of(
                scenario.excitation, data.get("excitation", {}), "excitation.", "scenario"
            )
            self.controls += controls_of(file, own, "", "scenario", defaults=False)
        self.start = self.run({})

    def run(self, texts: Mapping[str, str]) -> Snapshot:
        model, scenario = self._loaded(texts)
        outcome = running.run(scenario) if scenario else running.describe(model, limits_from({}))
        checks = sorted(outcome.checks, key=lambda check: VERDICTS.index(check.verdict))
        drawing = outcome.views["model"]() if "model" in outcome.views else None
        return Snapshot(
            plots=self._plots(outcome),
            drawing=drawing if isinstance(drawing, Drawing) else None,
            answer=answer(outcome),
            results=main_results(outcome),
            checks=[(check.verdict, check.name, check.message) for check in checks],
            notes=list(dict.fromkeys(outcome.notes)),
            columns=outcome.columns if "time_s" in outcome.columns else {},
        )

    def files(self, texts: Mapping[str, str]) -> dict[str, str]:
        """The changed model and scenario as TOML, by file name. They run from one folder."""
        model, scenario = self._loaded(texts)
        name = f"{model.name}-model.toml"
        files = {name: model_text(model, "Some values were changed in twinstrip explore.")}
        if scenario:
            document = scenario.document
            data = copy.deepcopy(
                {key: value for key, value in document.data.items() if key != "set"}
            )
            for key, path in _named_files(document):
                set_key(data, key, path)
            data |= {"model": name} | ({"name": scenario.model_name} if scenario.compared else {})
            files[f"{document.name}-scenario.toml"] = rewritten(document.text, data)
        return files

    def _loaded(self, texts: Mapping[str, str]) -> tuple[LoadedModel, Scenario | None]:
        changes = dict(self._changes)
        for key, text in texts.items():
            control = next((control for control in self.controls if control.key == key), None)
            if control is None:
                raise InputError("Only the quantities that have a control can be changed here.")
            changes[key] = control.entry(text)
        if is_model(self._document):
            return build_model(self._document, changes, self._shelf), None
        scenario = build_scenario(self._document, changes, self._shelf)
        return scenario.model, scenario

    def _plots(self, outcome: Outcome) -> list[Plot]:
        shown = {
            group: next((outcome.views[name] for name in names if name in outcome.views), None)
            for group, names in _VIEWS.items()
        }
        return [
            self._plot(group, chart)
            for group, view in shown.items()
            for chart in (view().charts() if view else ())
        ]

    def _plot(self, group: str, chart: Chart) -> Plot:
        lines = {name: plot_points(*line, _BUCKETS) for name, line in chart.lines.items()}
        factors, labels = [], []
        for index, (name, unit) in enumerate((chart.x, chart.y)):
            size = max(
                (np.abs(np.nan_to_num(line[index])).max() for line in lines.values()), default=0
            )
            # A unit that changed with the values would part them from the starting curves.
            factor, symbol = self._units.setdefault((group, name, unit), scaled_unit(size, unit))
            factors.append(factor)
            labels.append(f"{name} ({symbol})" if symbol else name)
        across, up = factors
        scaled = [(name, x / across, y / up) for name, (x, y) in lines.items()]
        return Plot(group, labels[0], labels[1], chart.log_x, chart.log_y, across, up, scaled)


def _find(name: str) -> Document:
    only_model = name in builtin.paths("model") and name not in builtin.paths("scenario")
    return reading.find(name, "model" if only_model else "scenario")


def _named_files(document: Document) -> list[tuple[str, str]]:
    """The user's own files that a scenario names, by whole paths, since its copy lies elsewhere."""
    found = [
        (key, path.resolve())
        for key, text in texts(document.data)
        if _FILE_KEY.fullmatch(key)
        for path in [folder / text for folder in document.folders(key)[::-1]]
        if os.path.isfile(path)  # noqa: PTH113
    ]
    built_in = builtin.folder("scenario").resolve()
    return [(key, path.as_posix()) for key, path in found if path.parent != built_in]
