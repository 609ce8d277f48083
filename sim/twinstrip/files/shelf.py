"""Everything that a scenario reads from disk, each thing read once."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from twinstrip.errors import BadValueError, InputError
from twinstrip.files import builtin, reading
from twinstrip.files.document import Document, get_key
from twinstrip.records.ground_motion import GroundMotion, read_motion
from twinstrip.records.options import ReadOptions
from twinstrip.records.source import Source, open_source

T = TypeVar("T")

_MOST_SAMPLES_KEPT = 20_000_000


@dataclass
class Shelf:
    """With ``keep_records`` it holds their bytes too, and can go to a machine without the files.

    What could not be read is kept as its error, so that it fails alike everywhere.
    """

    keep_records: bool = False
    built_in: Path = field(default_factory=lambda: builtin.folder("scenario"))
    kept: dict[tuple[Any, ...], Any] = field(default_factory=dict)
    _motions: dict[tuple[Path, ReadOptions], GroundMotion] = field(default_factory=dict)
    _worked_out: dict[tuple[Any, ...], Any] = field(default_factory=dict)

    def _once(self, key: tuple[Any, ...], read: Callable[[], T]) -> T:
        if key not in self.kept:
            try:
                self.kept[key] = read()
            except InputError as error:
                self.kept[key] = InputError(str(error))
        if isinstance(self.kept[key], InputError):
            raise InputError(str(self.kept[key]))
        return self.kept[key]

    def model(self, reference: str, folders: tuple[Path, ...]) -> Document:
        return self._once(
            ("model", reference, folders), lambda: reading.find(reference, "model", folders)
        )

    def including(self, document: Document, key: str) -> Document:
        """With the model that a key names, if it names one, in place of the name."""
        if not isinstance(reference := get_key(document.data, key), str):
            return document
        try:
            included = self.model(reference, document.folders(key))
        except InputError as error:
            raise BadValueError(key, str(error)) from None
        whole = document.with_changes({key: included.data}).with_remarks(*included.remarks)
        return replace(whole, changed=document.changed, sha256=document.sha256 + included.sha256)

    def path(self, name: str, folders: tuple[Path, ...]) -> Path:
        """A record in the first folder that has it, or built in, or else where it was expected."""

        def search() -> Path:
            places = [folder / os.path.expanduser(name) for folder in (*folders, self.built_in)]  # noqa: PTH111
            return next(filter(os.path.exists, places), places[0])

        return self._once(("path", name, folders), search)

    def _source(self, path: Path) -> Source:
        if not self.keep_records:
            return open_source(path)
        # A copy, so that the text decoded from it is not kept as well.
        return replace(self._once(("source", path), lambda: open_source(path)))

    def motion(self, path: Path, options: ReadOptions) -> GroundMotion:
        if (path, options) not in self._motions:
            if sum(len(kept.values) + 1000 for kept in self._motions.values()) > _MOST_SAMPLES_KEPT:
                self._motions.clear()
            self._motions[path, options] = read_motion(path, options, self._source)
        return self._motions[path, options]

    def worked_out(self, read: Callable[..., T], path: Path, *options: Any) -> T:
        """What ``read(source, *options)`` makes of a file, once for all the cases of a study."""
        key = (read, path, *options)
        if key not in self._worked_out:
            self._worked_out[key] = read(self._source(path), *options)
        return self._worked_out[key]

    def packed(self) -> "Shelf":
        """Only what was read, without what was worked out from it."""
        return replace(self, _motions={}, _worked_out={})

    def contents(self) -> list[str]:
        """Text that changes whenever anything that was read does."""
        marks = (
            (key[1], getattr(value, "sha256", None) or value) for key, value in self.kept.items()
        )
        return sorted(f"{name} {getattr(mark, 'data', mark)}" for name, mark in marks)
