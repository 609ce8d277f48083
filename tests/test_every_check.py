"""Every check that the source can make has a case that passes it, and one that does not.

The cases are in files named ``check_cases*.py``. Each has ``CASES``, which gives a check's name two
functions of no arguments. Both return a Result: the first passes that check, and the second warns
or fails. A ``*`` in a name stands for a number or a result's name.
"""

import ast
import runpy
from fnmatch import fnmatchcase

import pytest

from helpers import ROOT

MAKERS = {"Check", "at_most", "at_least"}
CASES = [
    pytest.param(name, *pair, id=f"{path.parent.name}-{name}")
    for path in sorted((ROOT / "tests").rglob("check_cases*.py"))
    for name, pair in runpy.run_path(str(path))["CASES"].items()
]


def names_in_the_source():
    for path in (ROOT / "sim").rglob("*.py"):
        if path.match("outcomes/checks.py"):
            continue
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            called = getattr(node.func, "id", None) if isinstance(node, ast.Call) else None
            if called == "replace" and "experiments" in path.parts:
                renamed = (key.value for key in node.keywords if key.arg == "name")
                yield from (name.value for name in renamed if isinstance(name, ast.Constant))
            if called in MAKERS:
                name = node.args[0]
                parts = name.values if isinstance(name, ast.JoinedStr) else [name]
                assert isinstance(parts[0], ast.Constant), f"{path}:{node.lineno}: spell the name"
                yield "".join(p.value if isinstance(p, ast.Constant) else "*" for p in parts)


def test_every_check_has_its_cases():
    assert set(names_in_the_source()) == {case.values[0] for case in CASES}


@pytest.mark.parametrize(("name", "passing", "objecting"), CASES)
def test_it_can_pass_and_can_object(name, passing, objecting):
    def verdicts(result):
        return {check.verdict for check in result.checks if fnmatchcase(check.name, name)}

    assert verdicts(passing()) - {"not judged"} == {"pass"}
    assert verdicts(objecting()) & {"warn", "fail"}
