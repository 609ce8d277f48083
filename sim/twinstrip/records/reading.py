"""A record file to one channel of ground motion."""

from pathlib import Path

from twinstrip.records.channel import Channel
from twinstrip.records.formats import read_channels
from twinstrip.records.motion import GroundMotion, motion_unit
from twinstrip.records.options import ReadOptions, option
from twinstrip.records.source import Source, open_source
from twinstrip.records.timing import on_even_step

_UNITS = "g, gal, m/s^2, cm/s^2, m/s, cm/s, m, cm or mm"


def read_motion(path: Path, options: ReadOptions) -> GroundMotion:
    source = open_source(path)
    format_name, channels = read_channels(source)
    channel = choose_channel(source, channels, options.channel)
    quantity, factor, unit_notes = _settle_unit(source, channel, options)
    values, dt, notes = on_even_step(source, channel, options)
    return GroundMotion(
        values * factor,
        dt,
        quantity,
        name=path.name,
        start_time=channel.start_time,
        codes=channel.codes,
        azimuth=channel.azimuth,
        notes=tuple(f"{path.name}: {note}." for note in (*channel.notes, *unit_notes, *notes)),
        source={"format": format_name, "channel": channel.name, "sha256": source.sha256},
    )


def choose_channel(source: Source, channels: list[Channel], wanted: str | None) -> Channel:
    """The channel with this name, this last word of its name, or this number from 1."""
    if wanted is None and len(channels) == 1:
        return channels[0]
    if wanted is not None:
        word = wanted.strip().lower()
        names = [channel.name.lower() for channel in channels]
        for matches in (
            [name == word for name in names],
            [name.endswith((f" {word}", f".{word}")) for name in names],
            [str(number + 1) == word for number in range(len(names))],
        ):
            if sum(matches) == 1:
                return channels[matches.index(True)]
    problem = (
        f"it has {len(channels)} channels" if wanted is None else f"no one channel is '{wanted}'"
    )
    listed = ", ".join(f"'{channel.name}'" for channel in channels[:40])
    raise source.error(f"{problem}. Choose by {option('channel', 'NAME')} from: {listed}.")


def _settle_unit(
    source: Source, channel: Channel, options: ReadOptions
) -> tuple[str, float, list[str]]:
    stated = motion_unit(channel.unit) if channel.unit else None
    if options.unit is None:
        if stated:
            return *stated, []
        problem = f"'{channel.unit}' is no unit of motion" if channel.unit else "it gives no unit"
        raise source.error(f"{problem}. Give one by {option('unit', 'U')}, such as {_UNITS}.")
    given = motion_unit(options.unit)
    if given is None:
        raise source.error(f"unit '{options.unit}' is no unit of motion. Use one such as {_UNITS}.")
    if stated and stated != given:
        return *given, [f"it says its unit is {channel.unit}; {options.unit} was used as asked"]
    return *given, []
