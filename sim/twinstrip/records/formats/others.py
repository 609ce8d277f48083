"""Files that are often taken for records, each refused with what to do instead."""

import re

from twinstrip.records.channel import Channel
from twinstrip.records.options import option
from twinstrip.records.source import Source

NAME = "no record"

_RESPONSE = (
    "it describes a sensor and holds no motion. Name the waveform, and give this file by "
    f"{option('inventory', 'FILE')}."
)
_SPLIT = "it is only the header of a record in two files. Convert that to miniSEED or SAC."
_ROOTS = r" *(?i:ZEROS|POLES)[ \t]+\d+[ \t]*"
_PROBLEMS = {
    r"(?s)<(\w+:)?FDSNStationXML": _RESPONSE,
    r"\nB05[02]F0\d ": _RESPONSE,
    rf"(?sm)\n{_ROOTS}\n.*^{_ROOTS}$": _RESPONSE,
    r"(?i)\A\s*<(!doctype html|html)": "it is a web page, not the record. Download the raw file.",
    r"\A\nversion https://git-lfs": "it is a Git LFS pointer, not the record. Run 'git lfs pull'.",
    r"\A\n43981 +\d+ +\d+": _SPLIT,
}


def _problem(source: Source) -> str | None:
    # Every line follows a break, which a search finds much faster than the start of a line.
    head = "\n".join(["", *source.head])
    return next((words for pattern, words in _PROBLEMS.items() if re.search(pattern, head)), None)


def recognises(source: Source) -> bool:
    return _problem(source) is not None


def read(source: Source) -> list[Channel]:
    raise source.error(_problem(source) or "")
