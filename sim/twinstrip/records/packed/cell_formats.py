"""What calamine does not tell of a workbook's cells: their number formats, and placeholders.

Only a format that changes what a number seems to be is looked for, so most workbooks cost no
second pass over their cells.
"""

import re
import struct
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple
from xml.parsers import expat

_PERCENT = {9: "0%", 10: "0.00%"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_XLS_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"

Attributes = dict[str, str]
# The rows, from 1, of each sheet, column from 0, and format.
Found = defaultdict[tuple[str, int, str | None], list[int]]


@dataclass(frozen=True)
class CellGroup:
    """Cells of one column with one format's ``code``. Formulas never calculated have None."""

    column: int
    code: str | None
    rows: list[int]


CellGroups = dict[str, list[CellGroup]]


class Shown(NamedTuple):
    """Whether a format multiplies by 100 or divides by thousands, and the words that it adds."""

    percent: bool
    thousands: bool
    words: str


def shown_by(code: str) -> Shown:
    bare = _LITERAL.sub("", code).partition(";")[0]
    if re.search("[ymdhs]", bare, re.IGNORECASE) and not re.search("[0#?] +[a-z]", bare):
        return Shown(False, False, "")  # a date or a time
    positive = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    pieces = re.findall(
        rf"{_LITERAL.pattern}|(?i:general|e[-+])|([^\W\d]|/)", positive[0] if positive else ""
    )
    words = "".join(map("".join, pieces)).strip()
    return Shown("%" in bare, bool(re.search(r"[0#?],+(?![0#?,])", bare)), words)


def _telling(styles: list[int], codes: dict[int, str]) -> dict[int, str]:
    """The format of each cell style whose format matters. ``styles`` holds their formats' ids."""
    own = {style: (_PERCENT | codes).get(number, "") for style, number in enumerate(styles)}
    return {style: code for style, code in own.items() if _matters(code)}


def _matters(code: str) -> bool:
    shown = shown_by(code)
    return shown.percent or shown.thousands or bool(re.search(r"\w", shown.words))


def _grouped(found: Found) -> CellGroups:
    groups: CellGroups = {}
    for (sheet, column, code), rows in found.items():
        groups.setdefault(sheet, []).append(CellGroup(column, code, rows))
    return groups


def _walk(xml: bytes, visit: Callable[[str, Attributes], None]) -> None:
    """Visit each tag, without its prefix. An end is "/name", and text is "" with {"": text}."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, given: visit(tag.rpartition(":")[2], given)
    parser.EndElementHandler = lambda tag: visit("/" + tag.rpartition(":")[2], {})
    parser.CharacterDataHandler = lambda text: visit("", {"": text})
    if xml:
        parser.Parse(xml, True)


def _tags(xml: bytes) -> list[tuple[str, Attributes]]:
    tags: list[tuple[str, Attributes]] = []
    _walk(xml, lambda tag, given: tags.append((tag, _unprefixed(given))))
    return tags


def _unprefixed(given: Attributes) -> Attributes:
    return {key.rpartition(":")[2]: value for key, value in given.items()}


def in_zipped(members: dict[str, bytes]) -> CellGroups:
    return _in_ods(members) if "content.xml" in members else _in_xlsx(members)


def _in_xlsx(members: dict[str, bytes]) -> CellGroups:
    codes, styles, within = {}, [], ""
    for tag, given in _tags(members.get("xl/styles.xml", b"")):
        if tag.strip("/") in ("numFmts", "cellXfs"):
            within = tag
        elif (within, tag) == ("numFmts", "numFmt"):
            codes[int(given.get("numFmtId", 0))] = given.get("formatCode", "")
        elif (within, tag) == ("cellXfs", "xf"):
            styles.append(int(given.get("numFmtId", 0)))
    telling = _telling(styles, codes)
    book = _tags(members.get("xl/workbook.xml", b""))
    links = _tags(members.get("xl/_rels/workbook.xml.rels", b""))
    paths = {given.get("Id"): given.get("Target", "") for _, given in links}
    stale = any(given.get("fullCalcOnLoad") in ("1", "true") for _, given in book)
    found: Found = defaultdict(list)
    for given in (given for tag, given in book if tag == "sheet"):
        path = paths.get(given.get("id"), "")
        xml = members.get(path[1:] if path.startswith("/") else f"xl/{path}", b"")
        # A program that cannot calculate saves 0 for each formula, and asks for a calculation.
        placeholders = stale and b"</f><v>0</v>" in xml
        if placeholders or (telling and re.search(_any_of(telling), xml)):
            _walk(xml, _XlsxSheet(given.get("name", ""), telling, placeholders, found).visit)
    return _grouped(found)


def _any_of(styles: dict[int, str]) -> bytes:
    """A pattern for cells in these styles. Style 0 is that of a cell which names none."""
    return b"" if 0 in styles else f""" s=["'](?:{"|".join(map(str, styles))})["']""".encode()


class _XlsxSheet:
    def __init__(self, name: str, styles: dict[int, str], stale: bool, found: Found) -> None:
        self.name, self.styles, self.stale, self.found = name, styles, stale, found
        self.row, self.column = 0, -1
        self.cell: Attributes = {}
        self.formula = self.in_value = False
        self.calculated: set[int] = set()

    def visit(self, tag: str, given: Attributes) -> None:
        if tag == "row":
            self.row, self.column = int(given.get("r", self.row + 1)), -1
        elif tag == "c":
            letters = given.get("r", "").rstrip("0123456789")[-3:]
            number = sum((ord(letter) - 64) * 26**i for i, letter in enumerate(letters[::-1]))
            self.column = number - 1 if number else self.column + 1
            self.cell, self.formula = given, False
        elif tag == "f":
            self.formula = self.stale
        elif not tag and self.in_value and self.cell.get("t", "n") == "n":
            if code := self.styles.get(int(self.cell.get("s", 0))):
                self.found[self.name, self.column, code].append(self.row)
            if self.formula and given[""] == "0":
                self.found[self.name, self.column, None].append(self.row)
            elif self.formula:
                self.calculated.add(self.column)
        elif tag == "/sheetData":
            for column in self.calculated:
                self.found.pop((self.name, column, None), None)
        self.in_value = tag == "v"


def _in_ods(members: dict[str, bytes]) -> CellGroups:
    """OpenDocument spells a format out in tags. Here it is put back into a code."""
    content = members["content.xml"]
    head = re.split(rb"<office:body", content, maxsplit=1)[0] + b"</office:document-content>"
    codes: dict[str, str] = defaultdict(str)
    styles: dict[str, Attributes] = {}
    name, previous = "", ""
    for tag, given in _tags(members.get("styles.xml", b"")) + _tags(head):
        if tag in ("number-style", "percentage-style"):
            name = given.get("name", "")
            codes[name] = "0%" if tag == "percentage-style" else "0"
        elif tag.endswith("-style"):
            name = ""
        elif tag == "style":
            styles[given.get("name", "")] = given
        elif name and tag == "number" and float(given.get("display-factor", 1)) != 1:
            codes[name] += ","
        elif name and not tag and previous == "text" and given[""].strip(" %-()"):
            codes[name] += f'"{given[""]}"'
        previous = tag
    own = {
        name: codes[
            (styles.get(given.get("parent-style-name", ""), {}) | given).get("data-style-name", "")
        ]
        for name, given in styles.items()
    }
    telling = {name: code for name, code in own.items() if _matters(code)}
    found: Found = defaultdict(list)
    if telling or b'"percentage"' in content:
        _walk(content, _OdsSheets(telling, found).visit)
    return _grouped(found)


class _OdsSheets:
    def __init__(self, styles: dict[str, str], found: Found) -> None:
        self.styles, self.found = styles, found
        self.name, self.row, self.repeats, self.column = "", 0, 1, 0
        # Each run of columns, by where it ends, has a style for the cells that name none.
        self.defaults: list[tuple[int, str]] = []

    def visit(self, tag: str, given: Attributes) -> None:
        given = _unprefixed(given)
        columns = int(given.get("number-columns-repeated", 1))
        if tag == "table":
            self.name, self.row, self.repeats, self.defaults = given.get("name", ""), 0, 1, []
        elif tag == "table-column":
            end = columns + (self.defaults[-1][0] if self.defaults else 0)
            self.defaults.append((end, given.get("default-cell-style-name", "")))
        elif tag == "table-row":
            self.row, self.column = self.row + self.repeats, 0
            self.repeats = int(given.get("number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            for column in range(self.column, self.column + min(columns, 1000) * ("value" in given)):
                default = next((style for end, style in self.defaults if column < end), "")
                code = self.styles.get(given.get("style-name", default))
                if code := code or "0%" * (given.get("value-type") == "percentage"):
                    self.found[self.name, column, code].append(self.row)
            self.column += columns


def in_xls(data: bytes) -> CellGroups:
    """For the format of Excel 97 to 2003. Damage is left for calamine to report."""
    found: Found = defaultdict(list)
    codes: dict[int, str] = {}
    styles: list[int] = []
    starts: dict[int, str] = {}
    with suppress(struct.error, IndexError):
        stream = _xls_stream(data)
        for kind, body in _xls_records(stream, 0):
            if kind == 0x41E:  # Format
                codes[struct.unpack_from("<H", body)[0]] = _xls_text(body[4:])
            elif kind == 0xE0:  # XF
                styles.append(struct.unpack_from("<H", body, 2)[0])
            elif kind == 0x85:  # BoundSheet8
                starts[struct.unpack_from("<I", body)[0]] = _xls_text(body[7:])
        telling = _telling(styles, codes)
        for start, sheet in starts.items() if telling else ():
            for kind, body in _xls_records(stream, start):
                if kind in (0x06, 0xBD, 0x203, 0x27E):  # Formula, MulRk, Number, RK
                    row, first = struct.unpack_from("<HH", body)
                    places = range(4, len(body) - 2, 6) if kind == 0xBD else [4]
                    for column, place in enumerate(places, first):
                        if code := telling.get(struct.unpack_from("<H", body, place)[0]):
                            found[sheet, column, code].append(row + 1)
    return _grouped(found)


def _xls_stream(data: bytes) -> bytes:
    """The workbook's records, put together from the sectors of their compound file."""
    start = data.find(_XLS_START)
    size = 4096 if data[30] == 12 else 512

    def sector(number: int) -> bytes:
        return data[(number + 1) * size : (number + 2) * size]

    def numbers(block: bytes) -> list[int]:
        return [number for (number,) in struct.iter_unpack("<I", block[: len(block) // 4 * 4])]

    most = len(data) // size
    tables, (more,) = numbers(data[76:512]), struct.unpack_from("<I", data, 68)
    while more < most and len(tables) < most:
        *listed, more = numbers(sector(more)) or [most]
        tables += listed or [most]
    following = numbers(b"".join(map(sector, tables[: most // (size // 4) + 1])))
    sectors: list[bytes] = []
    number = start // size - 1
    while 0 <= number < len(following) and len(sectors) < most:
        sectors.append(sector(number))
        number = following[number]
    return b"".join(sectors)[start % size :]


def _xls_records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """The type and body of each record, up to the end of the sheet or of the workbook's head."""
    while place + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, place)
        if kind == 0x0A:
            return
        yield kind, stream[place + 4 : place + 4 + length]
        place += 4 + length


def _xls_text(flagged: bytes) -> str:
    return flagged[1:].decode("utf-16-le" if flagged[0] & 1 else "latin-1", errors="replace")
