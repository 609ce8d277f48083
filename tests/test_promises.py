"""What was released keeps working: the public names, and files of format 1."""

import dataclasses
import inspect
import json
import re

import pytest

import twinstrip
from helpers import ROOT
from twinstrip.cli import main

STORED = ROOT / "tests/format_1"


def surface():
    """Every public function's parameters, and every command's flags."""
    found = {}
    for name in twinstrip.__all__:
        thing = getattr(twinstrip, name)
        members = {name: thing}
        if name in ("GroundMotion", "Model", "Result"):
            members |= {f"{name}.{m}": getattr(thing, m) for m in dir(thing) if m[0] != "_"}
        for key, member in members.items():
            takes_arguments = inspect.isroutine(member) or key == "GroundMotion"
            found[key] = list(inspect.signature(member).parameters) if takes_arguments else []
    return found | {
        f"twinstrip {n}": [o for p in c.params for o in p.opts] for n, c in main.commands.items()
    }


def test_the_released_names_arguments_and_flags_remain():
    now = surface()
    for name, released in json.loads((STORED / "surface.json").read_text()).items():
        if name.startswith("twinstrip "):
            assert set(released) <= set(now[name]), name
        else:
            assert now[name][: len(released)] == released, name


@pytest.mark.parametrize("path", sorted(STORED.glob("*.toml")), ids=lambda path: path.stem)
def test_format_1_files_open(cli, path):
    text = path.read_text("utf-8")
    command = ["run", "--no-plots"] if re.search(r"(?m)^model = ", text) else ["describe"]
    summary = json.loads(cli(*command, path, "--json").stdout)
    assert summary["title"] == re.search(r'title = "(.*)"', text)[1]
    assert summary["results"]


def test_a_format_1_summary_keeps_its_shape():
    stored = json.loads((STORED / "summary.json").read_text("utf-8"))
    now = twinstrip.run(STORED / "el-centro.toml").summary()
    assert stored.keys() <= now.keys()
    for part in ("results", "inputs"):
        assert stored[part].keys() <= now[part].keys()
    assert stored["checks"][0].keys() <= now["checks"][0].keys()
    assert {c["name"] for c in stored["checks"]} <= {c["name"] for c in now["checks"]}


def test_a_check_can_still_be_written_as_json():
    checks = twinstrip.load_model("disc-rotor", {"speed": "3000 rpm"}).describe().checks
    written = json.loads(json.dumps([dataclasses.asdict(check) for check in checks]))
    assert [entry["name"] for entry in written] == [check.name for check in checks]
