"""Late imports for the tables of kinds, so that a run loads only what it uses."""

from importlib import import_module
from typing import Any


def load(package: str, entry: str) -> Any:
    """Import an entry written as ``"module:name"``, relative to a package."""
    module, name = entry.split(":")
    return getattr(import_module(f"{package}.{module}"), name)
