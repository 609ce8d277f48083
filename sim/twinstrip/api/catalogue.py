"""The built-in files, and copies of them to start from."""

from pathlib import Path

from twinstrip.errors import InputError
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
    from twinstrip.files.templates import starting_files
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
