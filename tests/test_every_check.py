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
from twinstrip.outcomes.checks import Assumption, broken

MAKERS = {"Check", "at_most", "at_least"}
# What each check finds broken when it objects. test_assumptions.py has what rests on that.
TESTED = {
    "left_out": Assumption.WHOLE_FILE,
    "record_clipping": Assumption.UNCLIPPED_RECORD,
    "record_gaps": Assumption.GAPLESS_RECORD,
    "response_removal": Assumption.KNOWN_SENSOR,
    "pen_angle": Assumption.SMALL_SWING,
    "strip_buckling": Assumption.UNBUCKLED_STRIPS,
    "strip_stretch": Assumption.UNSTRETCHED_STRIPS,
    "static_stability": Assumption.STATIC_STABILITY,
    "rigid_shaft": Assumption.RIGID_SHAFT,
    "body_resonance": Assumption.RIGID_BODIES,
    "round_inertia": Assumption.ROUND_DISCS,
    "mesh": Assumption.FINE_MESH,
    "bearing_interpolation": Assumption.FINE_BEARING_TABLES,
    "reduced_model": Assumption.ENOUGH_MODES,
    "small_tilt": Assumption.SMALL_TILT,
    "small_orbit": Assumption.SMALL_ORBIT,
    "small_deflection": Assumption.SMALL_DEFLECTION,
}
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
    assert set(names_in_the_source()) == {case.values[0] for case in CASES} >= set(TESTED)


@pytest.mark.parametrize(("name", "passing", "objecting"), CASES)
def test_it_can_pass_and_can_object(name, passing, objecting):
    def verdicts(result):
        return {check.verdict for check in result.checks if fnmatchcase(check.name, name)}

    assert verdicts(passing()) - {"not judged"} == {"pass"}
    result = objecting()
    assert verdicts(result) & {"warn", "fail"}
    if name in TESTED:
        assert name in broken(result.checks)[TESTED[name]]
