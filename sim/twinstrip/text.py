"""Text from any file that a person may have saved, and text fit for a terminal or a disk."""

import codecs
import re
from collections.abc import Iterable

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> tuple[str, str | None]:
    """The text with plain line ends, and a note if its encoding had to be assumed."""
    encoding, note = _marked_encoding(data), None
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Numbers and keys are ASCII in every legacy code page, so only prose can suffer.
        if not encoding.startswith(("utf-16", "utf-32")):
            encoding = "cp932" if _is_japanese(data) else "cp1252"
        text = data.decode(encoding, errors="replace")
        note = f"it is not valid UTF-8, so its words were read as {encoding}"
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    return text.lstrip("\ufeff").rstrip("\x1a"), note


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _is_japanese(data: bytes) -> bool:
    """Shift JIS can hide a backslash in a character, so it cannot be read as a Western page."""
    text = data[:65536].decode("cp932", errors="replace")[:-1]
    return "\ufffd" not in text and re.search("[\u3041-\u30ff\u4e00-\u9fff]{2}", text) is not None


def printable(text: str) -> str:
    """The text without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", text)


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after any that a disk that ignores case would take for another."""
    taken: dict[str, str] = {}
    for stem in names:
        name, count = stem, 1
        while name.casefold() in taken:
            name = f"{stem}-{(count := count + 1)}"
        taken[name.casefold()] = name
    return list(taken.values())
