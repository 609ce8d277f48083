"""Everything that a scenario reads from disk, each thing read once."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from twinstrip.files import document
from twinstrip.files.document import Document
from twinstrip.records.motion import GroundMotion
from twinstrip.records.options import ReadOptions
from twinstrip.records.reading import read_motion


@dataclass
class Shelf:
    """A filled shelf can go to a machine that does not have the files."""

    models: dict[tuple[str, tuple[Path, ...]], Document] = field(default_factory=dict)
    paths: dict[tuple[str, tuple[Path, ...]], Path] = field(default_factory=dict)
    motions: dict[tuple[Path, ReadOptions], GroundMotion] = field(default_factory=dict)

    def model(self, reference: str, folders: tuple[Path, ...]) -> Document:
        if (reference, folders) not in self.models:
            self.models[reference, folders] = document.find(reference, "model", folders)
        return self.models[reference, folders]

    def path(self, name: str, folders: tuple[Path, ...]) -> Path:
        """The file in the first folder that has it, or else where it was expected."""
        if (name, folders) not in self.paths:
            candidates = [folder / os.path.expanduser(name) for folder in folders]  # noqa: PTH111
            self.paths[name, folders] = next(filter(os.path.exists, candidates), candidates[0])
        return self.paths[name, folders]

    def motion(self, path: Path, options: ReadOptions) -> GroundMotion:
        if (path, options) not in self.motions:
            self.motions[path, options] = read_motion(path, options)
        return self.motions[path, options]
