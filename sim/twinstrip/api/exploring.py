"""A scenario or a model that is run again at each change of its quantities."""

import copy
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from twinstrip.api.controls import Control, controls_of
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
from twinstrip.report.plot_points import plot_points
from twinstrip.report.summary import answer, main_results
from twinstrip.units import scaled_unit

__all__ = ["COLOURS", "Control", "Drawing", "Exploration", "Plot", "Snapshot"]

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
