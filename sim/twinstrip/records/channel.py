"""One channel as a file holds it, before any unit, step or repair is settled."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from twinstrip.arrays import Array
from twinstrip.records.quantities import motion_unit

_POINTS = {"N": 0.0, "E": 90.0, "S": 180.0, "W": 270.0}
_POINTS |= {"NORTH": 0.0, "EAST": 90.0, "SOUTH": 180.0, "WEST": 270.0}
_POINTS |= {"NE": 45.0, "SE": 135.0, "SW": 225.0, "NW": 315.0}
# A pair of opposite points names an axis, which is positive to the north or east in either order.
_AXES = {"NS": 0.0, "SN": 0.0, "NORTHSOUTH": 0.0, "EW": 90.0, "WE": 90.0, "EASTWEST": 90.0}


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


def moment(year: float, month: float, day: float, hours: float, seconds: float) -> datetime | None:
    """A time in UTC, or None if the header's numbers make none. ``day`` may run past the month."""
    if not (1850 < year < 2200 and 1 <= day <= 366 and 0 <= hours < 24 and 0 <= seconds < 3700):
        return None
    try:
        return datetime(int(year), int(month), 1, tzinfo=UTC) + timedelta(
            day - 1, seconds, hours=hours
        )
    except (ValueError, OverflowError):
        return None


def azimuth_of(component: str) -> float | None:
    """Degrees east of north for "360", "W", "N-S" or "S16W". None for others, such as "UP"."""
    component = component.upper().replace(" ", "")
    if bearing := re.fullmatch(r"([NS])([0-9]{1,2}(?:\.[0-9]+)?)([EW])", component):
        turn = float(bearing[2]) * (1 if bearing[1] + bearing[3] in ("NE", "SW") else -1)
        return (180 * (bearing[1] == "S") + turn) % 360
    if re.fullmatch(r"[0-9]{1,3}", component):
        return float(int(component) % 360) if int(component) <= 360 else None
    return _POINTS.get(component, _AXES.get(re.sub(r"[-_/\u2013]", "", component)))
