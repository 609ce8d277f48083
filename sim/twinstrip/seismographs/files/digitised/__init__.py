"""A trace to be restored, as a digitiser exports it: x, y points, an SVG path, or a series."""

from twinstrip.seismographs.files.digitised.reading import read_digitised
from twinstrip.seismographs.files.digitised.trace import Digitised, RestoreOptions, restore_options

__all__ = ["Digitised", "RestoreOptions", "read_digitised", "restore_options"]
