"""One model on many records: finding them, and the table of them all."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from twinstrip.errors import InputError
from twinstrip.outcomes.checks import SEVERITY, Check, at_most
from twinstrip.outcomes.comparison import Peaks
from twinstrip.outcomes.outcome import Outcome, View, ready
from twinstrip.text import distinct

_MOST_BARS = 30
# Hidden files, and those that Windows, macOS and Office leave in a folder unasked.
_LITTER = re.compile(r"(?i)\.|~\$|(thumbs\.db|desktop\.ini|icon\r)$")


@dataclass(frozen=True)
class Entry:
    """One record, the folder that its files went to, and its results or else its error."""

    record: str
    folder: str
    results: dict[str, float] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    source: dict[str, Any] = field(default_factory=dict)
    error: str = ""

    @property
    def status(self) -> str:
        if self.error:
            return "error"
        judged = [check.status for check in self.checks if check.judged]
        return max(judged, key=SEVERITY.__getitem__) if judged else "not judged"


def listed(given: Sequence[str], inventory: str | None) -> tuple[list[str], list[str]]:
    """The files named and those in any folder named, each once, and notes on what was left out."""
    records: dict[Path, str] = {}
    notes = []
    for name in given:
        if not Path(name).is_dir():
            records.setdefault(Path(name).resolve(), name)
            continue
        inside = sorted(path for path in Path(name).iterdir() if not _LITTER.match(path.name))
        files = [path for path in inside if path.is_file()]
        if not files:
            raise InputError(f"{name}: the folder holds no file. Name one that holds records.")
        if len(files) < len(inside):
            notes.append(f"{name}: the folders inside it were not searched. Name them too.")
        for path in files:
            if not (inventory and path.resolve() == Path(inventory).resolve()):
                records.setdefault(path.resolve(), str(path))
    return list(records.values()), notes


def folder_names(records: Sequence[str]) -> list[str]:
    """One for each, different even on a disk that ignores case. With no dot, none is a file's."""
    return distinct(Path(record).name.replace(".", "-") for record in records)


@dataclass(frozen=True, eq=False)
class RecordTable(View):
    entries: Sequence[Entry]

    def rows(self) -> Iterator[list[Any]]:
        results = list(dict.fromkeys(name for entry in self.entries for name in entry.results))
        checks = list(dict.fromkeys(c.name for entry in self.entries for c in entry.checks))
        yield ["record", "folder", *results, "status", *(f"check.{c}" for c in checks), "error"]
        for entry in self.entries:
            verdicts = {check.name: check.verdict for check in entry.checks}
            yield [
                entry.record,
                None if entry.error else entry.folder,
                *map(entry.results.get, results),
                entry.status,
                *map(verdicts.get, checks),
                entry.error,
            ]


class RecordPeaks(Peaks):
    caption = "The peak on each record, for up to thirty of the largest."

    def table(self) -> None:
        return None


def summed_up(entries: Sequence[Entry], model: dict[str, Any], notes: Sequence[str]) -> Outcome:
    done = [entry for entry in entries if not entry.error]
    if not done:
        raise InputError(f"No record could be run. The first says: {entries[0].error}")
    statuses = [entry.status for entry in entries]
    counts = {name: statuses.count(name) for name in ("pass", "warn", "fail", "error")}
    unread = f"{counts['error']} of {len(entries)} records could not be run."
    failing = f"{counts['fail']} records fail a check, and {counts['warn']} more have a warning."
    remedy = "records.csv says which, and why."
    peak = next(name for name in done[0].results if name.startswith("peak_"))
    largest = sorted(done, key=lambda entry: -entry.results[peak])[:_MOST_BARS]
    bars = {peak: np.array([entry.results[peak] for entry in largest])}
    return Outcome(
        results={"records": len(entries)}
        | {f"records_{name}": count for name, count in counts.items()}
        | {f"highest.{peak}": largest[0].results[peak]},
        finding=f"{len(done)} of {len(entries)} records were run",
        checks=(
            at_most("records_not_run", counts["error"], 0, "", unread, remedy),
            at_most(
                "records_failing",
                counts["fail"] + counts["warn"],
                0,
                "",
                failing,
                remedy,
                "fail" if counts["fail"] else "warn",
            ),
        ),
        views={
            "peaks": ready(RecordPeaks(tuple(entry.folder for entry in largest), bars)),
            "records.csv": ready(RecordTable(entries)),
        },
        notes=(*notes, *(entry.error for entry in entries if entry.error)),
        title=f"{len(entries)} records on {model.get('title', model['name'])}",
        inputs={"model": model, "records": [entry.source for entry in done]},
    )
