"""What import-linter cannot see: entries named as text, and what is loaded when."""

import ast
import graphlib
import importlib
import inspect
import re
import subprocess
import sys
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from matplotlib.figure import Figure

from helpers import ROOT
from twinstrip import lazy
from twinstrip.files.document import Document
from twinstrip.files.measured import Measured
from twinstrip.files.models import LoadedModel, Mechanics
from twinstrip.files.scenario import Excitation, Scenario
from twinstrip.kinds.table import BALANCE, EXCITATION_TABLES, FOREIGN, FROM_CONTROL, KINDS
from twinstrip.outcomes.drawing import Drawing
from twinstrip.outcomes.outcome import Outcome, View

SOURCES = {
    ".".join(path.relative_to(ROOT / "sim").with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "sim").rglob("*.py")
}


def loaded_by(*arguments):
    code = f"import sys; from twinstrip.cli import main; main({list(arguments)}, standalone_mode=False); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("arguments", [["list"], ["--help"], ["run", "--help"]], ids=" ".join)
def test_help_and_list_load_no_numerical_library(arguments):
    assert not loaded_by(*arguments) & {"numpy", "scipy", "pint", "pydantic", "matplotlib"}


def test_a_seismograph_loads_no_other_subjects_mechanics():
    loaded = loaded_by("describe", "eri-1953")
    assert "twinstrip.seismographs.mechanics" in loaded
    assert not loaded & {"twinstrip.rotors.mechanics", "twinstrip.mandrels.mechanics"}


def fits(given, annotated):
    """Whether a value of one type may be passed as the other. Any would hide mistakes, so no."""
    if annotated is Any:
        return False
    if isinstance(given, UnionType):
        return all(fits(one, annotated) for one in get_args(given))
    if isinstance(annotated, UnionType):
        return any(fits(given, one) for one in get_args(annotated))
    if isinstance(annotated, TypeVar):
        return fits(given, annotated.__default__)
    if annotated is Mechanics:
        return hasattr(given, "system")
    return issubclass(class_of(given), class_of(annotated)) and all(
        map(fits, get_args(given), get_args(annotated))
    )


def class_of(annotation):
    """Since NumPy 2.5, NDArray is an alias that holds its meaning as a value."""
    origin = get_origin(annotation) or annotation
    return class_of(origin.__value__) if hasattr(origin, "__value__") else origin


def assert_takes(entry, *given, returns):
    """The function that the entry names can be called with values of these types."""
    function = lazy.load(entry)
    hints = get_type_hints(function)
    for name, kind in inspect.signature(function).bind(*given).arguments.items():
        assert kind is ... or fits(kind, hints[name]), f"{entry}: {name} is given a {kind}"
    assert hints["return"] == returns or fits(hints["return"], returns), entry


@pytest.mark.parametrize("name", KINDS)
def test_every_entry_of_the_table_takes_the_types_of_its_row(name):
    kind = KINDS[name]
    file, limits = lazy.load(kind.file), lazy.load(kind.limits)
    assert get_args(file.model_fields["kind"].annotation) == (name,)
    model = LoadedModel[get_type_hints(file.build)["return"], file]
    assert_takes(kind.describe, model, limits, returns=Outcome)
    for excitation, (table_entry, run) in kind.excitations.items():
        # A scenario's table is chosen by its kind alone, whatever the model.
        assert EXCITATION_TABLES[excitation] == table_entry
        table = lazy.load(table_entry)
        assert get_args(table.model_fields["kind"].annotation) == (excitation,)
        assert_takes(run, Scenario[model, table, limits], returns=Outcome)
    for predict in kind.fit.values():
        assert_takes(predict, Scenario[model, Excitation, limits], Measured, returns=np.ndarray)
    for entry, more, returns in (
        (kind.drawing, (), Drawing),
        (kind.bode, (limits, ...), View),
        (kind.export, (str, ..., str | None), str),
        (kind.restore, (str, dict), Outcome),
    ):
        if entry:
            assert_takes(entry, model, *more, returns=returns)


def test_the_entries_beside_the_table_exist():
    assert_takes(BALANCE, str, dict, returns=tuple[Document, Outcome])
    assert_takes(FROM_CONTROL[1], ..., str | None, returns=tuple)
    for translate in FOREIGN.values():
        assert_takes(translate, Document, returns=Document)


def test_a_misfit_between_a_row_and_its_entry_is_seen():
    def scenario(name, excitation, limits=None):
        file = lazy.load(KINDS[name].file)
        model = LoadedModel[get_type_hints(file.build)["return"], file]
        table, limits = EXCITATION_TABLES[excitation], KINDS[limits or name].limits
        return Scenario[model, lazy.load(table), lazy.load(limits)]

    release = KINDS["pendulum"].excitations["release"].run
    assert_takes(release, scenario("pendulum", "release"), returns=Outcome)
    for row in (("geophone", "release"), ("pendulum", "sine"), ("pendulum", "release", "rotor")):
        with pytest.raises(AssertionError, match="scenario is given"):
            assert_takes(release, scenario(*row), returns=Outcome)


def test_every_view_is_taken_by_the_figure_that_it_names():
    for name, path in SOURCES.items():
        if re.search(r"^    figure = [\"']", path.read_text("utf-8"), re.MULTILINE):
            importlib.import_module(name)
    views, named = [View], set()
    for view in views:
        views += view.__subclasses__()
        if view.figure and view.__module__ in SOURCES:
            entry = view.figure if ":" in view.figure else f"{view.figure}:draw"
            assert_takes(entry, view, Figure, returns=NoneType)
            named.add(f"twinstrip.{entry}")
    drawing = {
        f"{name}:{function}"
        for name, path in SOURCES.items()
        for function in re.findall(r"\ndef (draw\w*)\(view", path.read_text("utf-8"))
    }
    assert named == drawing - {"twinstrip.report.figures:draw"}


def test_no_file_imports_itself_by_way_of_others():
    """import-linter compares siblings. This also sees a package's own file and its members."""
    imports = {name: set() for name in SOURCES}
    for name, path in SOURCES.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module in SOURCES:
                members = (f"{node.module}.{alias.name}" for alias in node.names)
                imports[name] |= {m if m in SOURCES else node.module for m in members}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(SOURCES)
