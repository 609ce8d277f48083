import pytest

import twinstrip
from twinstrip import InputError
from twinstrip.api.catalogue import starting_files
from twinstrip.api.model import parse_setting
from twinstrip.files.reading import find
from twinstrip.kinds.scenarios import build_scenario, without_its_study
from twinstrip.studies.study import Study, variable_for

RELEASE = (
    'model = "wiechert"\nduration = "1 s"\n[excitation]\nkind = "release"\ndeflection = "5 mm"\n'
)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_run_notes_doubtful_units_and_an_unused_study(tmp_path):
    (tmp_path / "a.toml").write_text(RELEASE.replace("1 s", "4e-7 month") + "[sweep]\n")
    notes = " ".join(twinstrip.run("a.toml").notes)
    assert 'duration: "4e-7 month" was read as 1.05192 s' in notes
    assert "`twinstrip sweep a.toml`" in notes


def test_a_doubtful_unit_in_a_model_is_noted_once():
    changes = {"model.body.unbalance": "1e-4 ton*mm"}
    scenario = build_scenario(find("disc-run-up", "scenario"), changes)
    notes = scenario.document.notes + scenario.model.notes
    assert sum("9.07185e-05 kg*m" in note for note in notes) == 1


@pytest.mark.parametrize("name", ["sweep-period", "design-strips", "fit-cone-friction"])
def test_only_a_single_run_says_that_the_study_is_ignored(name):
    document = find(name, "scenario")
    assert f"`twinstrip {name.split('-')[0]} {name}" in without_its_study(document).notes[0]
    assert not Study.of(document, {}).scenario({}).document.notes


@pytest.mark.parametrize(("name", "noun"), [("el-centro", "scenario"), ("wiechert", "model")])
def test_a_file_that_a_built_in_hides_is_named(name, noun):
    assert not find(name, noun).notes
    for path, text in starting_files(name, None).items():
        path.write_text(text, encoding="utf-8")
    assert f"{name}.toml was passed over" in find(name, noun).notes[0]
    assert not find(f"{name}.toml", noun).notes


def test_a_scenario_named_after_its_model_hides_nothing(tmp_path):
    (tmp_path / "wiechert.toml").write_text(RELEASE)
    assert not find("wiechert", "model").notes
    with pytest.raises(InputError, match=r"Did you mean wiechert\.toml"):
        find("wiechert", "scenario")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (r'file = "data\new.csv"', r"line 6: excitation.file: .* reads \\n as a control code"),
        (r'file = "C:\Users\a.csv"', "backslash starts an escape"),
        (r'file = "data\quake.csv"', "backslash starts an escape"),
        ("a." * 1200 + "a = 1", "nested more than"),
        ("a = " + "[" * 2000 + "]" * 2000, "nested more than"),
    ],
    ids=range(5),
)
def test_the_cause_of_an_unreadable_file(tmp_path, line, cause):
    (tmp_path / "a.toml").write_text(RELEASE + line)
    with pytest.raises(InputError, match=cause):
        find("a.toml", "scenario")


def test_escapes_that_are_meant_stay(tmp_path):
    text = 'title = "a\\nb"\n' + RELEASE.replace("5 mm", "5\\tmm") + "file = 'data\\new.csv'"
    (tmp_path / "a.toml").write_text(text)
    assert find("a.toml", "scenario").data["excitation"]["file"] == r"data\new.csv"


def test_settings_from_a_command_line():
    assert parse_setting(r'excitation.file="data\new.csv"')[1] == r"data\new.csv"
    with pytest.raises(InputError, match="nested too deeply"):
        parse_setting("a=" + "[" * 2000)
    with pytest.raises(InputError, match="nested too deeply"):
        find("el-centro", "scenario").with_changes({"a." * 2000 + "a": 1})


def test_a_study_names_the_fault_in_a_unit():
    assert variable_for("model.coil.resistance", "2 kohm").column == "model.coil.resistance_ohm"
    with pytest.raises(InputError, match="g for grams"):
        variable_for("model.body.unbalance", "100 gr*mm")
