"""A file's content, unzipped and within limits."""

import hashlib
import io
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from twinstrip.errors import InputError
from twinstrip.records.packed.cell_formats import CellGroup
from twinstrip.records.packed.content import (
    MAX_BYTES,
    MAX_LINE,
    Allowance,
    refuse_endless_line,
    unpack,
)
from twinstrip.solvers.settings import MAX_SAMPLES
from twinstrip.text import decode

# ObsPy's own example earthquake and its metadata, under two names of their own.
_EXAMPLES = ("obspy-example.mseed", "obspy-example.xml")
_STATION_XML = re.compile(rb"<(\w+:)?FDSNStationXML")


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    data: bytes
    sha256: str
    # What a reader of its one table should be told, such as which sheet that is.
    notes: tuple[str, ...] = ()
    # What a sheet's text does not show of its cells.
    cell_groups: tuple[CellGroup, ...] = ()

    @cached_property
    def decoded(self) -> tuple[str, str | None]:
        return decode(self.data)

    @property
    def text(self) -> str:
        return self.decoded[0]

    @cached_property
    def head(self) -> list[str]:
        """The first lines, enough to recognise any text format."""
        return decode(self.data[:16384])[0].split("\n")

    @cached_property
    def lines(self) -> list[str]:
        return self.text.rstrip().split("\n")

    def error(self, problem: str, line: int | None = None) -> InputError:
        """An error at a line, counted from 1."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {problem}")

    def lines_fit(self, patterns: dict[int, str]) -> bool:
        """Whether the lines at some indexes open with their patterns, as far as the file goes.

        A title alone proves nothing, since people keep it above tables of their own.
        """
        return all(
            re.match(pattern, self.head[index], re.IGNORECASE)
            for index, pattern in patterns.items()
            if index < max(len(self.head) - 1, 1)
        )

    def line(self, index: int) -> str:
        if index >= len(self.lines):
            raise self.error("the file is cut off in a header. Fetch it again.", len(self.lines))
        return self.lines[index]

    def expect(self, index: int, pattern: str, what: str) -> re.Match[str]:
        """The match of a pattern that a header line must hold."""
        match = re.search(pattern, self.line(index), re.IGNORECASE | re.ASCII)
        if not match:
            raise self.error(
                f"this line should give {what}. Mend it, or fetch the file again.", index + 1
            )
        return match

    def next_block(self, index: int, pattern: str) -> int | None:
        """The index of the next line that opens with a pattern."""
        opening = re.compile(pattern, re.IGNORECASE)
        return next(
            (i for i in range(index, len(self.lines)) if opening.match(self.lines[i])), None
        )

    def check_count(self, count: float, line: int | None = None) -> int:
        """A header's count of samples, refused at once if this file cannot hold it."""
        if count > MAX_SAMPLES:
            raise self.error(
                f"the header claims {count:,.0f} samples, over the limit of {MAX_SAMPLES:,}. "
                "Check the header, or split the record.",
                line,
            )
        if not count >= 0:
            raise self.error(f"the header's count is {count}. Fetch the file again.", line)
        return int(count)


@dataclass(frozen=True, eq=False, kw_only=True)
class Bundle(Source):
    """A zip archive or a workbook, whose ``parts`` are its members or sheets.

    A reader that wants one file gets the part named ``shown`` as ``data``: a workbook's first
    sheet of numbers, or an archive's only member or only StationXML.
    """

    kind: str
    parts: tuple[Source, ...]
    shown: str | None
    passed_over: tuple[str, ...]
    remarks: tuple[str, ...]

    @cached_property
    def decoded(self) -> tuple[str, str | None]:
        if self.shown is None:
            raise self.error(f"it holds {len(self.parts)} files. Unpack it, and name one of them.")
        return decode(self.data)

    def error(self, problem: str, line: int | None = None) -> InputError:
        if line and self.kind == "workbook":
            return InputError(f"{self.name}, sheet '{self.shown}', row {line}: {problem}")
        return super().error(problem, line)


def open_source(path: Path) -> Source:
    try:
        if path.name in _EXAMPLES and not path.exists():
            data = _example(path.name)
            return Source(path.name, data, hashlib.sha256(data).hexdigest())
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise InputError(f"{path}: over the limit of {MAX_BYTES >> 30} GiB. Split the file.")
        if not path.is_file():
            raise InputError(f"{path}: this is not an ordinary file. Save the data to one first.")
        if size >= MAX_LINE:
            with path.open("rb") as stream:
                refuse_endless_line(str(path), stream)
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    digest = hashlib.sha256(data).hexdigest()
    content = unpack(str(path), data, Allowance(str(path), len(data)))
    if content.kind is None:
        return Source(str(path), content.parts[0][1], digest)
    parts = tuple(Source(p.name, p.data, digest, cell_groups=p.cell_groups) for p in content.parts)
    if not parts:
        raise nothing_to_read(str(path), [*content.passed_over, *content.notes])
    shown = _shown(content.kind, parts)
    notes = list(content.notes)
    if shown and len(parts) > 1:
        notes.append(f"only '{shown.name}' was read, the first of {len(parts)} sheets of numbers")
    return Bundle(
        str(path),
        shown.data if shown else b"",
        digest,
        tuple(notes),
        shown.cell_groups if shown else (),
        kind=content.kind,
        parts=parts,
        shown=shown.name if shown else None,
        passed_over=tuple(content.passed_over),
        remarks=tuple(content.notes),
    )


def _example(name: str) -> bytes:
    import obspy

    buffer = io.BytesIO()
    if name.endswith(".xml"):
        obspy.read_inventory().write(buffer, format="STATIONXML")
    else:
        obspy.read().write(buffer, format="MSEED")
    return buffer.getvalue()


def nothing_to_read(name: str, reasons: list[str]) -> InputError:
    listed = "".join(f" {reason.rstrip('.')}." for reason in reasons[:5])
    more = f" So it is with {len(reasons) - 5} more." * (len(reasons) > 5)
    return InputError(f"{name}: nothing in it can be read.{listed or ' It is empty.'}{more}")


def _shown(kind: str, parts: tuple[Source, ...]) -> Source | None:
    if kind == "workbook" or len(parts) == 1:
        return parts[0]
    responses = [part for part in parts if _STATION_XML.search(part.data[:4096])]
    return responses[0] if len(responses) == 1 else None
