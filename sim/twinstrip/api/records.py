"""Reading records."""

from os import PathLike
from typing import Any

from twinstrip.files.excitations.record import read_record_file
from twinstrip.records.motion import GroundMotion


def read_record(path: str | PathLike[str], **options: Any) -> GroundMotion:
    """Read one channel of a record file, in SI.

    The options are the keys of a ``record`` excitation: ``channel``, ``unit``, ``dt`` and so on.
    """
    return read_record_file(str(path), options)
