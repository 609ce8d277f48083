"""The built-in files, and copies of them to start from."""

import json
import re
from pathlib import Path

from twinstrip.errors import InputError, suggest
from twinstrip.files import builtin
from twinstrip.kinds.table import KINDS


def built_ins() -> dict[str, dict[str, str]]:
    """The titles of the models and of the scenarios, by name."""
    return {"models": builtin.titles("model"), "scenarios": builtin.titles("scenario")}


def by_subject() -> dict[str, dict[str, str]]:
    """The same titles under headings such as "Rotors: models", with one entry for a family."""
    models, scenarios = builtin.contents("model"), builtin.contents("scenario")
    subjects = {name: KINDS[model["kind"]].subject for name, model in models.items()}
    listing = {}
    for subject in dict.fromkeys(kind.subject for kind in KINDS.values()):
        its_models = {n: model["title"] for n, model in models.items() if subjects[n] == subject}
        listing[f"{subject.capitalize()}: models"] = _folded(its_models)
        listing[f"{subject.capitalize()}: scenarios"] = {
            name: scenario["title"]
            for name, scenario in scenarios.items()
            if subjects[scenario["model"]] == subject
        }
    return listing


def _folded(titles: dict[str, str]) -> dict[str, str]:
    families = {name: builtin.family("model", name) for name in titles}
    folded = {}
    for name, family in families.items():
        if family is None:
            folded[name] = titles[name]
        elif f"{family}-*" not in folded:
            count = list(families.values()).count(family)
            folded[f"{family}-*"] = f"{count} models, such as {name}: {titles[name]}"
    return folded


def start_files(name: str, template: str | None) -> list[Path]:
    """Write a scenario and its model, or a model alone. Nothing is overwritten."""
    from twinstrip.report.folder import write_file, writing_to

    files = starting_files(name, template)
    folder = next(iter(files)).parent
    with writing_to(folder):
        for path in files:
            if path.exists():
                raise InputError(f"{path}: already exists. Choose another name.")
    for path, text in files.items():
        write_file(path, text.encode())
    return list(files)


def starting_files(name: str, template: str | None) -> dict[Path, str]:
    """The text of each file to create: a scenario with its own model, or a model alone."""
    from twinstrip.files.reading import find

    path = Path(name if name.endswith(".toml") else f"{name}.toml")
    scenarios, models = builtin.paths("scenario"), builtin.paths("model")
    known = [*scenarios, *models]
    template = template or (path.stem if path.stem in known else "el-centro")
    if template not in known:
        raise InputError(f"--from {template}: no such built-in. {suggest(template, known)}")
    if template in models:
        return {path: _hint("model") + models[template].read_text(encoding="utf-8")}
    scenario = find(scenarios[template], "scenario")
    model_path = path.with_stem(f"{path.stem}-model")
    line = f"model = {json.dumps(model_path.name, ensure_ascii=False)}"
    return {
        path: _hint("scenario")
        + re.sub(r'(?m)^model = "[^"]*"', lambda _: line, scenario.text, count=1),
        model_path: _hint("model") + models[scenario.data["model"]].read_text(encoding="utf-8"),
    }


def _hint(noun: builtin.Noun) -> str:
    """The comment by which an editor finds the schema, and so completes keys."""
    return f"#:schema {builtin.schema(noun).as_uri()}\n"
