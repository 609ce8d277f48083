"""What a user may say about how to read a record."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from twinstrip.errors import InputError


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
