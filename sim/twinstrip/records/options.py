"""What a user may say about how to read a record."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """``horizontal`` picks the first or second of a file's two horizontals, in place of a name."""

    channel: str | None = None
    horizontal: int | None = None
    unit: str | None = None
    dt: float | None = None
    inventory: Path | None = None
    pre_filter: tuple[float, ...] | None = None
    fill: bool = False
    window: tuple[float, float] | None = None
    detrend: str | None = None
    taper: float | None = None
    bandpass: tuple[float, float] | None = None


def option(name: str, example: str = "") -> str:
    """How to give an option, whichever way the user came in."""
    return f"{f'--{name} {example}'.strip()} (the key '{name}')"
