"""A workbook's sheets as delimited text, one line to a row, for the one reader of tables."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from twinstrip.errors import InputError
from twinstrip.records.packed import apart
from twinstrip.records.packed.cell_formats import CellGroup, CellGroups
from twinstrip.records.packed.limits import Allowance
from twinstrip.text import printable

# A cell takes ten bytes or so in a file, and some hundreds on its way to text.
_MEMORY_PER_BYTE = 40


class Part(NamedTuple):
    """A member of an archive, or a sheet, whose ``cell_groups`` count the columns of its text."""

    name: str
    data: bytes
    cell_groups: tuple[CellGroup, ...] = ()


def sheets(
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
