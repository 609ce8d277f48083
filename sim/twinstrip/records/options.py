"""What a user may say about how to read a record."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    channel: str | None = None
    unit: str | None = None
    dt: float | None = None
    fill: bool = False


def option(name: str, example: str) -> str:
    """How to give an option, whichever way the user came in."""
    return f"--{name} {example} (the key '{name}' in a scenario or in Python)".replace("  ", " ")
