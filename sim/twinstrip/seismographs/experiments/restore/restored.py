"""A trace once it is restored, from which its readings and files are made."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twinstrip.arrays import Array, Mask
from twinstrip.seismographs.files.digitised import Digitised, RestoreOptions
from twinstrip.seismographs.files.seismograph import LoadedInstrument


@dataclass(frozen=True, eq=False, kw_only=True)
class Restored:
    """Even series, whose time counts from the trace's first point.

    ``ground`` holds displacement, velocity and acceleration in the ``band``, and has values even
    where it is flagged. ``flags`` are the stretches not to be trusted: stuck, clipped, gap and end.
    ``traced`` is false where the pen was bridged, for lack of points. ``mark_times`` has one
    time for each mark that was given.
    """

    loaded: LoadedInstrument
    trace: Digitised
    options: RestoreOptions
    dt: float
    pen: Array
    traced: Mask
    band: tuple[float, float]
    ground: dict[str, Array]
    flags: dict[str, Mask]
    mark_times: Array | None = None

    @cached_property
    def time(self) -> Array:
        return np.arange(len(self.pen)) * self.dt

    @cached_property
    def lost(self) -> Mask:
        return np.any(list(self.flags.values()), axis=0)
