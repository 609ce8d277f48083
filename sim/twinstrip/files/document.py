"""A TOML file as plain data, with changes by dotted key and the line of each key."""

import copy
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from twinstrip.errors import BadValueError, InputError
from twinstrip.units import DIMENSIONS, doubt, unit_factor, unit_of

MAX_DEPTH = 32
PROSE_KEYS = ("title", "source", "name")
# Their values are noted in the model or the case that takes them.
_PASSED_ON = ("set", "compare", "sweep", "design", "fit")
_ESCAPES = {"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r"}


@dataclass(frozen=True, eq=False)
class Document:
    """``label`` names the file in messages. ``changed`` holds the keys that were set since it was
    read, and ``outside`` those of them that came from a command line or a program. ``sha256``
    holds the checksums of the file and of any that it includes. ``remarks`` say how it was
    found and read. ``left_out`` names what another program's file holds that we do not model.
    """

    name: str
    label: str
    folder: Path
    data: dict[str, Any]
    text: str = field(default="", repr=False)
    changed: tuple[str, ...] = ()
    outside: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    sha256: tuple[str, ...] = ()
    left_out: tuple[str, ...] | None = None

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """The remarks, and the SI value of each quantity whose unit is open to doubt."""
        own = {key: value for key, value in self.data.items() if key not in _PASSED_ON}
        doubts = ((key, doubt(text)) for key, text in texts(own))
        return self.remarks + tuple(f"{self.label}: {key}: {note}" for key, note in doubts if note)

    def with_remarks(self, *remarks: str) -> "Document":
        return replace(self, remarks=(*self.remarks, *remarks))

    def with_changes(self, changes: Mapping[str, Any], from_file: bool = False) -> "Document":
        """``from_file`` says that the file itself gives them, so paths in them start beside it."""
        if not changes:
            return self
        data = copy.deepcopy(self.data)
        for key, value in changes.items():
            try:
                if too_deep(value, key.count(".")):
                    raise BadValueError(
                        key[:40], "is nested too deeply. Check its dots and brackets."
                    )
                set_key(data, key, as_toml(value))
            except BadValueError as problem:
                raise self.error([problem]) from None
        return replace(
            self,
            data=data,
            changed=(*self.changed, *changes),
            outside=(*self.outside, *(() if from_file else changes)),
        )

    def was_changed(self, key: str) -> bool:
        return any(f"{key}.".startswith(f"{changed}.") for changed in self.changed)

    def folders(self, key: str) -> tuple[Path, ...]:
        """Where to seek the file a key names. If set from outside, first where the user is."""
        outside = any(f"{key}.".startswith(f"{changed}.") for changed in self.outside)
        return (Path(), self.folder) if outside else (self.folder,)

    def error(self, problems: Iterable[BadValueError]) -> InputError:
        return InputError("\n".join(f"{self._place(p.key)}: {p}" for p in problems))

    def _place(self, key: str) -> str:
        if self.was_changed(key) or any(changed.startswith(f"{key}.") for changed in self.changed):
            return f"{self.label}, as changed by set"
        lines = self._key_lines()
        while key and key not in lines:
            key = key.rpartition(".")[0]
        return f"{self.label}, line {lines[key]}" if key else self.label

    def _key_lines(self) -> dict[str, int]:
        lines: dict[str, int] = {}
        table = ""
        for number, line in enumerate(self.text.split("\n"), 1):
            if match := re.match(r"\s*(\[\[?)\s*([\w.]+)\s*\]", line):
                table = match[2]
                if match[1] == "[[":
                    lines.setdefault(table, number)
                    table += f".{sum(bool(re.fullmatch(rf'{table}[.][0-9]+', k)) for k in lines)}"
                lines[table] = number
            elif match := re.match(r"""\s*["']?([\w.-]+)["']?\s*=""", line):
                lines[f"{table}.{match[1]}".lstrip(".")] = number
        return lines


def texts(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each text that is not prose, with its dotted key."""
    if isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from texts(inner, f"{key}.{part}" if key else str(part))
    elif isinstance(value, str) and key.rpartition(".")[2] not in PROSE_KEYS:
        yield key, value


def too_deep(value: Any, depth: int = 0) -> bool:
    if depth > MAX_DEPTH:
        return True
    inner = list(value.values()) if isinstance(value, Mapping) else value
    return isinstance(inner, list | tuple) and any(too_deep(item, depth + 1) for item in inner)


def swallowed_backslash(text: str) -> str | None:
    """The escape, such as the \\n of "data\\new.csv", that TOML has turned into a control code."""
    found = next((escape for code, escape in _ESCAPES.items() if code in text), None)
    # A quantity may have a tab before its unit.
    return None if found and any(unit_factor(unit_of(text), d) for d in DIMENSIONS) else found


def as_toml(value: Any) -> Any:
    """A copy in which a program's arrays, tuples and paths are what a file would hold."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple):
        return list(map(as_toml, value))
    if isinstance(value, Mapping):
        return {key: as_toml(inner) for key, inner in value.items()}
    return str(value) if isinstance(value, Path) else value


def get_key(data: Any, key: str) -> Any:
    """The value at a dotted key, or None."""
    try:
        for part in key.split("."):
            data = data[int(part)] if isinstance(data, list | tuple) else data[part]
    except (LookupError, ValueError, TypeError):
        return None
    return data


def set_key(data: Any, key: str, value: Any) -> None:
    """Set a dotted key, in which a number picks from a list, counting from 0."""
    *parents, last = key.split(".")
    try:
        for part in parents:
            data = data[int(part)] if isinstance(data, list) else data.setdefault(part, {})
        data[int(last) if isinstance(data, list) else last] = value
    except (IndexError, ValueError, TypeError, AttributeError):
        raise BadValueError(
            key, "there is no such place. Check the key; items of a list count from 0."
        ) from None


def flatten(data: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as dotted keys, since TOML reads an unquoted ``pen.offset`` as nested."""
    flat: dict[str, Any] = {}
    for key, value in data.items():
        if isinstance(value, dict) and value:
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat
