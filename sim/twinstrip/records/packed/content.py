"""What a file's bytes hold once they are unpacked."""

import gzip
import io
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from functools import partial
from xml.parsers.expat import ExpatError

from twinstrip.errors import InputError
from twinstrip.records.packed import cell_formats, workbook
from twinstrip.records.packed.limits import Allowance, OverLimit, refuse_endless_line
from twinstrip.records.packed.workbook import Part
from twinstrip.text import decode, printable

_MAX_DEPTH = 4
_LITTER = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
_WORKBOOK = {"xl/workbook.xml", "xl/workbook.bin"}
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
# What zipfile raises when a header holds nonsense.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, ExpatError)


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
        return Content("workbook", *workbook.sheets(name, data, len(data), allowance, formats))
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
    content = Content("workbook", *workbook.sheets(name, data, size, allowance, formats))
    if uncalculated:
        advice = "Open the workbook in a spreadsheet program and save it, to calculate them"
        content.notes.append(f"some formulas have no saved value and were read as empty. {advice}")
    return content
