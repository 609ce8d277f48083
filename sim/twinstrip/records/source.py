"""A file's content, unzipped and within limits."""

import gzip
import hashlib
import io
import re
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from twinstrip.errors import InputError
from twinstrip.records import example
from twinstrip.solvers.settings import MAX_SAMPLES
from twinstrip.text import decode

MAX_BYTES = 4 * 2**30
# Real records shrink about 5 to 1. Anything small is let through whatever its ratio.
_MAX_RATIO, _ALWAYS_UNZIPPED = 50, 32 * 2**20


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    data: bytes
    sha256: str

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


def open_source(path: Path) -> Source:
    try:
        if path.name in example.NAMES and not path.exists():
            data = example.content(path.name)
            return Source(path.name, data, hashlib.sha256(data).hexdigest())
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise InputError(f"{path}: over the limit of {MAX_BYTES >> 30} GiB. Split the file.")
        if not path.is_file():
            raise InputError(f"{path}: this is not an ordinary file. Save the data to one first.")
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    digest = hashlib.sha256(data).hexdigest()
    if data.startswith(b"\x1f\x8b"):
        data = _unzip(path, data)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: a zip archive or a workbook. Unpack it, or save it as CSV.")
    if data[257:262] == b"ustar" or re.match(rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", data):
        raise InputError(f"{path}: an archive. Unpack it, and name a file from it.")
    if len(data) < 4096 and not decode(data)[0].strip():
        raise InputError(f"{path}: the file is empty. Fetch or save it again.")
    return Source(str(path), data, digest)


def _unzip(path: Path, packed: bytes) -> bytes:
    limit = min(MAX_BYTES, max(_ALWAYS_UNZIPPED, _MAX_RATIO * len(packed)))
    size = 0
    try:
        # Measure before keeping anything, so that a bomb costs no memory.
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            while size <= limit and (piece := stream.read(2**22)):
                size += len(piece)
        if size <= limit:
            return gzip.decompress(packed)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: the gzip data are damaged or cut off. Fetch it again.") from None
    raise InputError(
        f"{path}: unzips to over {limit >> 20} MiB, the limit for a gzip file of its size. "
        "If it really is a record, unzip it first."
    )
