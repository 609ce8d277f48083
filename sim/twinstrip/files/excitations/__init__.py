"""A scenario's ``[excitation]``: what every kind has, and the kinds that subjects share."""

from collections.abc import Callable
from pathlib import Path

from twinstrip.files.schema import Table
from twinstrip.files.shelf import Shelf
from twinstrip.records.ground_motion import GroundMotion


class Excitation(Table):
    kind: str

    @property
    def paced_by_duration(self) -> bool:
        """Whether another duration would change it from the start, as it does a sweep's rate."""
        return False

    def read_motions(
        self, shelf: Shelf, locate: Callable[[str, str], Path]
    ) -> dict[str, GroundMotion]:
        """The records that it names, by ground axis. ``locate(key, name)`` finds a file."""
        return {}
