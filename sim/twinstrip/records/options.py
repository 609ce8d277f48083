"""What a user may say about how to read a record, and how that settles its channel and unit."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from twinstrip.errors import InputError
from twinstrip.records.channel import Channel
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import motion_of, split_multiple

_UNITS = "g, gal, m/s^2, cm/s^2, m/s, cm/s, m, cm or mm"


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """``horizontal`` picks the first or second of a file's two horizontals, in place of a name."""

    channel: str | None = None
    horizontal: int | None = None
    unit: str | None = None
    dt: float | None = None
    inventory: Path | None = None
    pre_filter: tuple[float, ...] | None = None
    gain: str | None = None
    fill: bool = False
    window: tuple[float, float] | None = None
    detrend: str | None = None
    taper: float | None = None
    bandpass: tuple[float, float] | None = None


def option(name: str, example: str = "") -> str:
    """How to give an option, whichever way the user came in."""
    return f"{f'--{name} {example}'.strip()} (the key '{name}')"


@contextmanager
def advising_only(*names: str, otherwise: str) -> Iterator[None]:
    """For a command with fewer options: drop from errors the sentences that advise any other."""
    try:
        yield
    except InputError as error:
        sentences = re.split(r"(?<=\.) (?=[A-Z])", str(error))
        kept = sentences[:1] + [
            sentence
            for sentence in sentences[1:]
            if set(re.findall(r"(?<!\S)--([a-z][a-z-]*)", sentence)) <= set(names)
        ]
        if kept == sentences:
            raise
        raise InputError(" ".join(kept if kept[1:] else [*kept, otherwise])) from None


def choose_channel(source: Source, channels: list[Channel], options: ReadOptions) -> Channel:
    """The channel with the wanted name, last part of its name, or number from 1."""
    main = [channel for channel in channels if not channel.companion]
    wanted = options.channel
    if options.horizontal is not None:
        level = [channel for channel in main if channel.azimuth is not None]
        if len(level) != 2:
            raise source.error(
                f"rotation needs two horizontals of known direction, and it has {len(level)}. "
                "Name one by channel, and the other as the transverse record."
            )
        return level[options.horizontal]
    if wanted is None and len(main) == 1:
        return main[0]
    if wanted is not None:
        word = wanted.strip().lower()
        names = [channel.name.lower() for channel in channels]
        _refuse_name_or_number(source, main, word)
        for matches in (
            [name == word for name in names],
            [word in (f"{number}", f"number {number}") for number in range(1, len(main) + 1)],
            [f"name {name}" == word for name in names],
            [name.endswith((f" {word}", f".{word}")) for name in names],
            [name.startswith(f"{word} (") for name in names],
            [channel.alias == word for channel in channels],
        ):
            if sum(matches) == 1:
                return channels[matches.index(True)]
    problem = f"it has {len(main)} channels" if wanted is None else f"no one channel is '{wanted}'"
    listed = ", ".join(f"'{channel.name}'" for channel in channels[:60])
    raise source.error(f"{problem}. Choose by {option('channel', 'NAME')} from: {listed}.")


def _refuse_name_or_number(source: Source, channels: list[Channel], word: str) -> None:
    if word not in map(str, range(1, len(channels) + 1)):
        return
    numbered = channels[int(word) - 1]
    named = [c for c in channels if re.fullmatch(rf"(.*[ .])?{word}", c.name)]
    if named and numbered not in named:
        by_name, by_number = (option("channel", f'"name {named[0].name}"'), f'"number {word}"')
        raise source.error(
            f"{word} could mean the channel named '{named[0].name}', or number {word}, which is "
            f"'{numbered.name}'. Say which by {by_name}, or {by_number}."
        )


def settle_factor(
    source: Source, factor: str | None, stated: str | None, given: str | None, notes: list[str]
) -> None:
    """Refuse to pass over a file's scale factor, unless the unit given has taken it in."""
    if factor is None:
        return
    words = [stated, *re.findall(r"[^\W\d]+(?:/[^\W\d]+(?:\^|\*\*)?2?)*", factor)]
    units = {motion_of(word): word for word in words if motion_of(word)}
    if given and (split_multiple(given)[0] or (units and motion_of(given) not in units)):
        notes.append(f"it says '{factor}'; each 1 in it was read as {given}, as asked")
        return
    unit = split_multiple(given or next(iter(units.values()), None) or "mm")[1]
    example = option("unit", f'"0.001 {unit}"')
    if "with cells formatted as" in factor:
        example = option("unit", f'"1 {unit.lstrip("%")}"')
        raise source.error(
            f"it has {factor}, which show other numbers than they store."
            + " A cell that shows 100% stores 1." * factor.endswith("%")
            + f" Format them as plain numbers. Or say what a stored 1 stands for, as by {example}."
        )
    raise source.error(
        f"it says '{factor}', and a factor can be meant to multiply or to divide. Say what 1 in "
        f'the file stands for, as by {example}, or "1 {unit}" if the factor is applied already.'
    )


def settle_unit(
    source: Source, channel: Channel, options: ReadOptions, notes: list[str]
) -> tuple[str, float]:
    """The channel's quantity, and the SI value of its unit."""
    stated = motion_of(channel.unit)
    settle_factor(source, channel.factor, channel.unit, options.unit, notes)
    if channel.offset and options.detrend not in ("mean", "linear"):
        raise source.error(
            f"it says '{channel.offset}', and an offset can be meant to be added or taken away. "
            f"Remove any offset by {option('detrend', 'mean')}, or delete that from the file if "
            "it is applied already."
        )
    if options.inventory and stated:
        notes.append(f"it is already in {channel.unit}, so the inventory was not used")
    if options.unit is None:
        if stated:
            return stated
        remedy = f"its unit by {option('unit', 'U')}, such as {_UNITS}"
        if channel.needs_response:
            raise source.error(
                "it does not say what its numbers mean. Give the sensor's response by "
                f"{option('inventory', 'FILE')}, as StationXML, RESP or SAC poles and zeros. "
                f"If they are ground motion already, give {remedy}."
            )
        problem = f"'{channel.unit}' is no unit of motion" if channel.unit else "it gives no unit"
        raise source.error(f"{problem}. Give {remedy}.")
    given = motion_of(options.unit)
    if given is None:
        raise source.error(f"unit '{options.unit}' is no unit of motion. Use one such as {_UNITS}.")
    if stated and stated != given and not channel.factor:
        notes.append(f"it says its unit is {channel.unit}; {options.unit} was used as asked")
    return given
