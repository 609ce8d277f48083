"""Running a scenario, or one seismograph on a record, on several, or on a folder of them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal, TypeGuard

from twinstrip import progress
from twinstrip.api.model import Model, load_model, loaded
from twinstrip.api.records import MotionOrPath, as_motion
from twinstrip.api.result import Job, Result
from twinstrip.errors import InputError, OutputError, TwinstripError
from twinstrip.files import reading
from twinstrip.files.document import as_toml
from twinstrip.files.excitations.record import RUN_KEYS, record_keys
from twinstrip.files.scenario import Scenario
from twinstrip.kinds import running
from twinstrip.kinds.scenarios import (
    build_scenario,
    implied_scenario,
    split_changes,
    without_its_study,
)
from twinstrip.studies import batch


def run(
    scenario: str | PathLike[str],
    *,
    set: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
) -> Result:
    """Run a scenario file or a built-in scenario. Files are written only if ``out`` is given.

    ``set`` changes dotted keys, as in ``{"excitation.scale": 0.5, "model.pen.offset": "2 mm"}``.
    """
    result = next(run_each([scenario], set or {}))
    if out is not None:
        result.save(out)
    return result


def run_each(
    scenarios: Iterable[str | PathLike[str]], changes: Mapping[str, Any]
) -> Iterator[Result]:
    """Load all the scenarios, so that a mistake in the last shows at once. Then run each."""
    loaded = [
        build_scenario(without_its_study(reading.find(fspath(name), "scenario")), changes)
        for name in scenarios
    ]
    names = [scenario.document.name for scenario in loaded]
    if twice := {name for name in names if names.count(name) > 1}:
        raise InputError(
            f"Two scenarios are named '{min(twice)}' and would share a folder. Rename one, or "
            "run them one at a time with --out."
        )
    return map(_performed, loaded)


def _performed(scenario: Scenario) -> Result:
    documents = (scenario.document, scenario.model.document)
    return Result(running.run(scenario), Job("run", scenario.document.name, documents))


def simulate(
    model: Model | str | PathLike[str],
    motion: MotionOrPath,
    *,
    transverse: MotionOrPath | None = None,
    interpolation: Literal["bandlimited", "linear"] = "bandlimited",
    scale: float = 1.0,
    method: str = "auto",
    set: Mapping[str, Any] | None = None,
    **options: Any,
) -> Result:
    """Run a seismograph on a ground motion. ``set`` gives any other key of a scenario.

    The options are the keys of a ``record`` excitation, such as ``distance``. Those that say how
    to read a record, such as ``unit``, need it to be given as a file.
    """
    instrument = reading.find(fspath(model), "model") if _is_path(model) else loaded(model)
    keys = record_keys(options) | {"interpolation": interpolation, "scale": as_toml(scale)}
    motions = None
    if _is_path(motion) and (transverse is None or _is_path(transverse)):
        keys |= record_keys(
            {"file": fspath(motion), "transverse": transverse and fspath(transverse)}
        )
    else:
        if unused := [key for key in keys if key not in RUN_KEYS]:
            raise InputError(
                f"simulate: '{unused[0]}' says how to read a file. Give it to read_record."
            )
        motions = {"ground_x": as_motion(motion)}
        if transverse is not None:
            motions["ground_y"] = as_motion(transverse)
        keys["file"] = motions["ground_x"].name
    changes = {"solver.method": method} | dict(set or {})
    return _performed(implied_scenario(instrument, keys, changes, motions))


def _is_path(given: object) -> TypeGuard[str | PathLike[str]]:
    return isinstance(given, str | PathLike)


def is_batch(records: Sequence[str]) -> bool:
    return len(records) > 1 or Path(records[0]).is_dir()


def simulate_each(
    model: str,
    given: Sequence[str],
    changes: Mapping[str, Any],
    options: Mapping[str, Any],
    keep: Callable[[Result, str, str], None],
) -> Result:
    """The table of them all. One that cannot be run has its error there, and stops no other.

    ``keep(result, batch's name, record's name)`` gets each run, which is then let go.
    """
    if "transverse" in options:
        raise InputError("--transverse belongs to one record. Run that pair by itself.")
    own, of_model = split_changes(changes)
    instrument = load_model(model, of_model)
    records, notes = batch.listed(given, options.get("inventory"))
    if not records:
        raise InputError(f"{given[0]}: it holds the inventory alone. Name the records too.")
    what = Path(given[0]).resolve().name if len(given) == 1 else "records"
    job = Job("simulate", f"{loaded(instrument).name}-{what}", (loaded(instrument).document,))
    entries: list[batch.Entry] = []
    with progress.task(f"Simulating {len(records)} records") as report:
        for record, folder in zip(records, batch.folder_names(records), strict=True):
            report(len(entries) / len(records))
            try:
                result = simulate(instrument, record, set=own, **options)
                keep(result, job.name, folder)
                source = result.summary()["inputs"]["records"]["ground_x"]
                entry = batch.Entry(record, folder, result.results, result.checks, source)
            except OutputError:
                raise
            except (TwinstripError, MemoryError) as error:
                problem = " ".join(str(error).split()) or "it is too long for the memory."
                named = problem if Path(record).name in problem else f"{record}: {problem}"
                entry = batch.Entry(record, folder, error=named)
            entries.append(entry)
    return Result(batch.summed_up(entries, loaded(instrument).inputs(), notes), job)
