"""Running a scenario, or one record on one model."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike, fspath
from typing import Any, Literal, TypeGuard

from twinstrip.api.model import Model, loaded
from twinstrip.api.records import MotionOrPath, as_motion
from twinstrip.api.result import Job, Result
from twinstrip.errors import InputError
from twinstrip.files import reading
from twinstrip.files.document import as_toml
from twinstrip.files.excitations.record import RUN_KEYS, record_keys
from twinstrip.files.scenario import Scenario
from twinstrip.kinds import running
from twinstrip.kinds.scenarios import build_scenario, implied_scenario, without_its_study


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
