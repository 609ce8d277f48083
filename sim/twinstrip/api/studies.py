"""Work that is more than one run."""

from collections.abc import Callable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from twinstrip.api.model import Model, loaded
from twinstrip.api.result import Job, Result
from twinstrip.files.reading import find
from twinstrip.kinds import running
from twinstrip.studies.study import Study


def restore(
    model: Model | str | PathLike[str], trace: str | PathLike[str], **options: Any
) -> Result:
    """Ground motion from a digitised trace. The options are those of ``twinstrip restore``."""
    instrument = loaded(model)
    job = Job("restore", f"{Path(trace).stem}-restored", (instrument.document,))
    return Result(running.restore(instrument, fspath(trace), options), job)


def balance(trials: str | PathLike[str], *, set: Mapping[str, Any] | None = None) -> Result:
    """A rotor's correction weights, from a file of trial runs."""
    document, outcome = running.balance(fspath(trials), set or {})
    return Result(outcome, Job("balance", f"{document.name}-balance", (document,)))


def _study(scenario: str | PathLike[str], changes: Mapping[str, Any] | None) -> Study:
    return Study.of(find(fspath(scenario), "scenario"), changes or {})


def _job(command: str, study: Study) -> Job:
    return Job(command, study.document.name, (study.document,))


def sweep(
    scenario: str | PathLike[str],
    *,
    set: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """Run a scenario's ``[sweep]``. ``.table("sweep")`` holds the cases.

    With ``out``, files are written there, and an interrupted sweep resumes.
    """
    result = sweep_cases(
        scenario, set, lambda name: None if out is None else Path(out), jobs, scheduler
    )
    if out is not None:
        result.save(out)
    return result


def sweep_cases(
    scenario: str | PathLike[str],
    changes: Mapping[str, Any] | None,
    journal_folder: Callable[[str], Path | None],
    jobs: int | None,
    scheduler: str | None,
) -> Result:
    """The sweep without its files. ``journal_folder(name)`` is where finished cases are kept."""
    from twinstrip.studies.sweep import sweep as compute

    study = _study(scenario, changes)
    name = study.document.name
    return Result(compute(study, journal_folder(name), jobs, scheduler), _job("sweep", study))


def design(scenario: str | PathLike[str], *, set: Mapping[str, Any] | None = None) -> Result:
    """Search for a scenario's ``[design]``. If one is found, ``.save()`` writes the model."""
    from twinstrip.studies.design import design as compute

    study = _study(scenario, set)
    return Result(compute(study), _job("design", study))


def fit(
    scenario: str | PathLike[str],
    measured: str | PathLike[str],
    *,
    set: Mapping[str, Any] | None = None,
) -> Result:
    """Fit a scenario's ``[fit]`` keys to a file of measurements. ``.save()`` writes the model."""
    from twinstrip.studies.fit import fit as compute

    study = _study(scenario, set)
    return Result(compute(study, fspath(measured)), _job("fit", study))
