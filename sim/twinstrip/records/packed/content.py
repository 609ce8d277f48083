"""What a file's bytes hold once they are unpacked, and how far they may grow.

A workbook's sheets become delimited text, one line to a row, for the one reader of tables.
"""

import gzip
import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from io import BufferedIOBase
from typing import IO, NamedTuple
from xml.parsers.expat import ExpatError

from twinstrip.errors import InputError
from twinstrip.records.packed import apart, cell_formats
from twinstrip.records.packed.cell_formats import CellGroup, CellGroups
from twinstrip.text import decode, printable

MAX_BYTES = 4 * 2**30
# Real records shrink about 5 to 1. Anything small is let through whatever its ratio.
_MAX_RATIO, _ALWAYS_UNZIPPED = 50, 32 * 2**20
_MAX_MEMBERS, MAX_LINE = 10_000, 8 * 2**20

_MAX_DEPTH = 4
_LITTER = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
_WORKBOOK = {"xl/workbook.xml", "xl/workbook.bin"}
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
# What zipfile raises when a header holds nonsense.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, ExpatError)

# A cell takes ten bytes or so in a file, and some hundreds on its way to text.
_MEMORY_PER_BYTE = 40


class OverLimit(InputError):
    """This refuses a whole archive, where another error only passes over one member."""


class Allowance:
    """What one file may unpack to, shared by everything that is nested in it."""

    def __init__(self, name: str, packed_size: int) -> None:
        self.name = name
        self.limit = min(MAX_BYTES, max(_ALWAYS_UNZIPPED, _MAX_RATIO * packed_size))
        self.size = self.members = 0

    def spend(self, size: int, members: int = 0) -> None:
        self.size += size
        self.members += members
        if self.size > self.limit:
            raise OverLimit(
                f"{self.name}: unzips to over {self.limit >> 20} MiB, the limit for a packed file "
                "of its size. If it really is a record, unzip it or save it uncompressed first."
            )
        if self.members > _MAX_MEMBERS:
            raise OverLimit(
                f"{self.name}: holds over the limit of {_MAX_MEMBERS:,} files. Unpack it, and name "
                "a file from it."
            )

    def read(self, opener: Callable[[], IO[bytes] | BufferedIOBase]) -> bytes:
        """Measure before keeping anything, so that a bomb costs no memory."""
        before = self.size
        with opener() as stream:
            while piece := stream.read(2**20):
                self.spend(len(piece))
        with opener() as stream:
            return stream.read(self.size - before)


def refuse_endless_line(name: str, stream: IO[bytes]) -> None:
    """Binary data and XML need no line ends."""
    if re.search(rb"[\x00-\x08]|\A\W{0,8}<", stream.read(4096)):
        return
    while len(piece := stream.read(MAX_LINE)) == MAX_LINE:
        if b"\n" not in piece and b"\r" not in piece:
            raise InputError(
                f"{name}: a line is over the limit of {MAX_LINE >> 20} MiB. If it really is a "
                "record, save it with one sample to a line."
            )


class Part(NamedTuple):
    """A member of an archive, or a sheet, whose ``cell_groups`` count the columns of its text."""

    name: str
    data: bytes
    cell_groups: tuple[CellGroup, ...] = ()


@dataclass
class Content:
    """``parts`` are members or sheets by name. A plain file has no ``kind``, and one part."""

    kind: str | None
    parts: list[Part] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def unpack(name: str, data: bytes, allowance: Allowance, depth: int = 0) -> Content:
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(name, data, allowance)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK00PK")):
        return _zip(name, data, allowance, depth)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        formats = partial(cell_formats.in_xls, data)
        return Content("workbook", *_sheets(name, data, len(data), allowance, formats))
    if data[257:262] == b"ustar" or re.match(rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", data):
        raise InputError(f"{name}: an archive other than zip. Unpack it, and name a file from it.")
    if len(data) < 4096 and not decode(data)[0].strip():
        raise InputError(f"{name}: the file is empty. Fetch or save it again.")
    refuse_endless_line(name, io.BytesIO(data))
    return Content(None, [Part("", data)])


def _gunzip(name: str, data: bytes, allowance: Allowance) -> bytes:
    try:
        return allowance.read(lambda: gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name}: the gzip data are damaged or cut off. Fetch it again.") from None


def _zip(name: str, data: bytes, allowance: Allowance, depth: int) -> Content:
    if depth >= _MAX_DEPTH:
        raise InputError(f"{name}: archives lie over {_MAX_DEPTH} deep. Unpack the outer ones.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        allowance.spend(0, len(archive.infolist()))
        if _WORKBOOK.intersection(archive.namelist()) or b"opendocument.spread" in data[:100]:
            return _zipped_workbook(name, data, archive, allowance)
        return _members(archive, allowance, depth)
    except InputError:
        raise
    except (*_DAMAGE, NotImplementedError):
        raise InputError(f"{name}: the zip data are damaged or cut off. Fetch it again.") from None


def _members(archive: zipfile.ZipFile, allowance: Allowance, depth: int) -> Content:
    content = Content("zip")
    for member in archive.infolist():
        path = printable(member.filename).replace("\\", "/")
        if path.endswith("/"):
            continue
        if _LITTER.search(path):
            content.passed_over.append(f"{path}: the operating system's own file")
            continue
        try:
            inner = unpack(path, _member(path, archive, member, allowance), allowance, depth + 1)
        except OverLimit:
            raise
        except InputError as problem:
            content.passed_over.append(str(problem))
            continue
        content.parts += [
            part._replace(name=f"{path}/{part.name}" if part.name else path) for part in inner.parts
        ]
        content.passed_over += [f"{path}/{words}" for words in inner.passed_over]
        content.notes += [f"{path}: {note}" for note in inner.notes]
    return content


def _member(
    name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, allowance: Allowance
) -> bytes:
    if member.flag_bits & 1:
        raise InputError(f"{name}: it is encrypted. Unpack it with its password.")
    # Python's zipfile cannot stop the other methods at a limit.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name}: it is packed by a method other than deflate. Unpack it first.")
    return allowance.read(lambda: archive.open(member))


def _zipped_workbook(
    name: str, data: bytes, archive: zipfile.ZipFile, allowance: Allowance
) -> Content:
    members = {m.filename: _member(name, archive, m, allowance) for m in archive.infolist()}
    size = sum(map(len, members.values()))
    uncalculated = any(map(_UNCALCULATED.search, members.values()))
    formats = partial(cell_formats.in_zipped, members)
    content = Content("workbook", *_sheets(name, data, size, allowance, formats))
    if uncalculated:
        advice = "Open the workbook in a spreadsheet program and save it, to calculate them"
        content.notes.append(f"some formulas have no saved value and were read as empty. {advice}")
    return content


def _sheets(
    name: str, data: bytes, size: int, allowance: Allowance, formats: Callable[[], CellGroups]
) -> tuple[list[Part], list[str], list[str]]:
    """The sheets with numbers, why the others are passed over, and notes.

    ``size`` is the unzipped one. ``formats`` is called only once the workbook has proved sound.
    """
    try:
        lines = apart.run("workbook", data, _MEMORY_PER_BYTE * size).splitlines()
    except apart.ReaderFailed as failure:
        raise InputError(f"{name}: {_problem(failure)}") from None
    groups = formats()
    tables, passed_over, notes = [], [], []
    for title, line in zip(lines[::2], lines[1::2], strict=True):
        label, sheet = printable(json.loads(title)), json.loads(line)
        if "text" in sheet:
            own = tuple(
                replace(group, column=sheet["columns"].index(group.column))
                for group in groups.get(json.loads(title), [])
                if group.column in sheet["columns"]
            )
            tables.append(Part(label, sheet["text"].encode(), own))
            notes += [f"in sheet '{label}', commas were read as decimal marks"] * sheet["commas"]
        else:
            passed_over.append(f"{label}: {sheet['problem']}")
    # Its XML is counted already. Only repeated strings can make the text longer than that.
    allowance.spend(max(0, sum(len(table.data) for table in tables) - 3 * size))
    return tables, passed_over, notes


def _problem(failure: apart.ReaderFailed) -> str:
    lines = failure.output.split(b"\n")[:-1]
    if failure.out_of_memory:
        where = f"sheet {json.loads(lines[-1])!r}" if len(lines) % 2 else "a sheet"
        return (
            f"{where} spans far more cells than it fills, which is over the limit. Delete the "
            "stray cells far from its table, or save the table as CSV."
        )
    if "password" in str(failure).lower():
        return "the workbook is encrypted. Save it without its password."
    if "ModuleNotFound" in str(failure):
        return "reading a workbook needs python-calamine. Install it, or save the table as CSV."
    return (
        f"it is no workbook, or it is cut off or damaged ({printable(str(failure))}). Fetch it "
        "again, or save the table as CSV."
    )
