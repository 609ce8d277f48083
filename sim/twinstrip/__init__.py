"""Simulate mechanical instruments and rotating parts in the time domain."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from twinstrip.errors import InputError, TwinstripError
from twinstrip.version import __version__

if TYPE_CHECKING:
    from twinstrip.api.model import Model, load_model
    from twinstrip.api.records import read_record, response_spectrum
    from twinstrip.api.result import Result
    from twinstrip.api.runs import run, simulate
    from twinstrip.api.studies import balance, design, fit, restore, sweep
    from twinstrip.records.ground_motion import GroundMotion

__all__ = [
    "GroundMotion",
    "InputError",
    "Model",
    "Result",
    "TwinstripError",
    "__version__",
    "balance",
    "design",
    "fit",
    "load_model",
    "read_record",
    "response_spectrum",
    "restore",
    "run",
    "simulate",
    "sweep",
]

_HOMES = {
    "api.model": ("Model", "load_model"),
    "api.records": ("read_record", "response_spectrum"),
    "api.result": ("Result",),
    "api.runs": ("run", "simulate"),
    "api.studies": ("balance", "design", "fit", "restore", "sweep"),
    "records.ground_motion": ("GroundMotion",),
}


def __getattr__(name: str) -> Any:
    # Importing SciPy takes seconds, which `twinstrip --help` should not pay.
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"twinstrip.{home}"), name)
    raise AttributeError(f"module 'twinstrip' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
