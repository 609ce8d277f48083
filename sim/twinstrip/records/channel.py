"""One channel as a file holds it, before any unit, step or repair is settled."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from twinstrip.arrays import Array
from twinstrip.records.quantities import motion_unit


@dataclass(frozen=True, eq=False, kw_only=True)
class Channel:
    """``values`` are in ``unit``, which is None where the file does not say.

    They are timed by ``dt`` or by ``times``, or not at all. ``lines`` holds each value's line in
    the file. ``stage`` tells what offset it may carry: a recorder's counts always have one, and
    so does a phone that feels gravity. A ``digitised`` channel was read off film at uneven times,
    so a long step in it is no gap. A ``companion`` is the provider's own integral of another.
    ``factor`` quotes the file's words for a scale factor that has not been applied, and
    ``offset`` those for a zero level. An ``alias`` also selects the channel.
    """

    name: str
    values: Array
    unit: str | None = None
    dt: float | None = None
    times: Array | None = None
    times_lack_unit: bool = False
    factor: str | None = None
    offset: str | None = None
    # What the file holds that puts its timing in question, until the user gives the step.
    timing_question: str | None = None
    # Why its values cannot be used at all, though the file's other channels can.
    unusable: str | None = None
    alias: str | None = None
    lines: NDArray[np.integer[Any]] | None = None
    stage: Literal["counts", "gravity", "uncorrected", "corrected"] = "corrected"
    needs_response: bool = False
    companion: bool = False
    digitised: bool = False
    start_time: datetime | None = None
    codes: str | None = None
    azimuth: float | None = None
    notes: tuple[str, ...] = ()
    # The file's own factor from counts to its unit, for when no response is given.
    calibration: float = 1.0
    # Why it is known to hold counts no longer, though its unit is not known.
    corrected: str | None = None

    def place(self, index: int) -> str:
        """Where a sample is, for a message."""
        if self.lines is not None:
            return f"line {self.lines[index]}"
        if self.times is not None:
            return f"sample {index + 1} ({self.times[index]:.6g} s)"
        return f"sample {index + 1}" + (f" ({index * self.dt:.6g} s)" if self.dt else "")


def with_companions(channels: list[Channel]) -> list[Channel]:
    """Name channels apart, and put last the velocities and displacements that only repeat one."""
    main: list[Channel] = []
    companions: list[Channel] = []
    for channel in channels:
        quantity = (motion_unit(channel.unit or "") or ("acceleration",))[0]
        twins = [i for i, other in enumerate(main) if other.name == channel.name]
        if twins and quantity != "acceleration" and main[twins[-1]].unit != channel.unit:
            number = f" ({twins[-1] + 1})" * (len(twins) > 1)
            name = f"{channel.name}{number} {quantity}"
            companions.append(replace(channel, name=name, companion=True))
        else:
            main.append(channel)
    names = [channel.name for channel in main]
    return [
        replace(channel, name=f"{channel.name} ({number})")
        if names.count(channel.name) > 1
        else channel
        for number, channel in enumerate(main, 1)
    ] + companions


def utc(seconds: float) -> datetime:
    """The date so long after 1970. Windows's own conversion refuses any before that year."""
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)
