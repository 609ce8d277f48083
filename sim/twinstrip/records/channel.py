"""One channel as a file holds it, before any unit, step or repair is settled."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from twinstrip.arrays import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Channel:
    """``values`` are in ``unit``, which is None where the file does not say.

    They are timed by ``dt`` or by ``times``, or not at all. ``lines`` holds each value's line in
    the file. A ``raw`` channel still carries its recorder's offset. A ``digitised`` one was read
    off film at uneven times, so a long step in it is no gap.
    """

    name: str
    values: Array
    unit: str | None = None
    dt: float | None = None
    times: Array | None = None
    lines: NDArray[np.integer[Any]] | None = None
    raw: bool = False
    digitised: bool = False
    start_time: datetime | None = None
    codes: str | None = None
    azimuth: float | None = None
    notes: tuple[str, ...] = ()

    def place(self, index: int) -> str:
        """Where a sample is, for a message."""
        if self.lines is not None:
            return f"line {self.lines[index]}"
        when = f" ({index * self.dt:.6g} s)" if self.dt else ""
        return f"sample {index + 1}{when}"
