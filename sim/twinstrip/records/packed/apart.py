"""Run a compiled reader in a process of its own.

Calamine and SciPy's MAT reader reserve whatever memory a file claims, and a corrupt file can
abort them. Apart, that ends in a message. This file is also that process's script, so it imports
nothing of twinstrip, and starts quickly.
"""

import csv
import io
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

_SPARE_MEMORY = 256 * 2**20
_WITH_COMMA = re.compile(r"[-+−]?(\d+|\d{1,3}(\.\d{3})+),\d+([eE][-+]?\d+)?( ?[^\W\d]\S*)?")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}(\D.*)?")


class ReaderFailed(Exception):
    """``output`` is what the reader wrote before it failed."""

    def __init__(self, reason: str, output: bytes = b"") -> None:
        super().__init__(reason)
        self.output = output
        self.out_of_memory = "memory" in reason.lower() or "cell limit" in reason.lower()


def run(reader: str, data: bytes, memory: int) -> bytes:
    """What the reader "workbook" or "matlab" makes of the data, given so many bytes of memory."""
    command = [sys.executable, "-P", __file__, reader, str(memory + _SPARE_MEMORY)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=60 + memory / 1e7)
    except subprocess.TimeoutExpired:
        raise ReaderFailed("its reader did not finish") from None
    if done.returncode:
        lines = done.stderr.decode(errors="replace").strip().splitlines() or ["its reader stopped"]
        reason = next((line for line in lines if "memory allocation" in line), lines[-1])
        raise ReaderFailed(reason[:200], done.stdout)
    return done.stdout


def _limit_memory(more: int) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):  # a tighter limit may be in force
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + more, used + more))


def _workbook(data: bytes, memory: int) -> None:
    """Two lines of JSON for each sheet: its name, and then its CSV or why it has none."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _limit_memory(memory)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        print(json.dumps(about.name), flush=True)
        if about.visible != SheetVisibleEnum.Visible:
            print(json.dumps({"problem": "the sheet is hidden"}))
            continue
        text, numeric, places, commas = io.StringIO(), False, [], False
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            text.write("\n" * (sheet.start or (0, 0))[0])
            rows = sheet.to_python()
            # A column that is empty throughout is only layout.
            used = [i for i in range(sheet.width) if any(row[i] != "" for row in rows)]
            places = [i + (sheet.start or (0, 0))[1] for i in used]
            commas = _points_for_commas(rows, used)
            writer = csv.writer(text, delimiter=";", lineterminator="\n")
            for row in rows:
                cells = [_cell(row[i]) for i in used]
                numeric = numeric or any(cell.lstrip("+-.")[:1].isdigit() for cell in cells)
                # A lone column needs its separator too, or a decimal comma would be taken for one.
                writer.writerow(cells + [""] * (len(cells) == 1) if any(cells) else [])
        problem = {"problem": "the sheet holds no numbers"}
        table = {"text": text.getvalue(), "columns": places, "commas": commas}
        print(json.dumps(table if numeric else problem))


def _points_for_commas(rows: list[list[Any]], columns: list[int]) -> bool:
    """Give numbers typed as text with decimal commas the points that true numbers are written with.

    Returns whether there were any. "1,234" alone does not show that its comma is a decimal one.
    """
    changed = False
    for i in columns:
        texts = [row for row in rows if isinstance(row[i], str)]
        typed = [row for row in texts if _WITH_COMMA.fullmatch(row[i].strip())]
        if not all(_GROUPED.fullmatch(row[i].strip()) for row in typed):
            changed = True
            for row in texts:
                grouped = re.fullmatch(r"[-+−]?[1-9]\d{0,2}(\.\d{3})+", row[i].strip())
                if grouped or _WITH_COMMA.fullmatch(row[i].strip()):
                    row[i] = row[i].replace(".", "").replace(",", ".")
    return changed


def _cell(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, date) and not isinstance(value, datetime):
        value = datetime.combine(value, time())  # calamine gives midnight as a bare date
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return " ".join(str(value).split())


def _matlab(data: bytes, memory: int) -> None:
    """Each variable's name as a line of JSON, and then its array in NumPy's format."""
    import numpy as np
    from scipy.io import loadmat

    _limit_memory(memory)
    for name, value in _flattened("", loadmat(io.BytesIO(data), simplify_cells=True)):
        array, stream = np.asarray(value), io.BytesIO()
        np.save(stream, np.zeros(0) if array.dtype.hasobject else array, allow_pickle=False)
        sys.stdout.buffer.write(json.dumps([name, stream.tell()]).encode() + b"\n")
        sys.stdout.buffer.write(stream.getbuffer())


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The fields of structs and the items of cell arrays, named as MATLAB would."""
    if isinstance(value, dict):
        for key, item in value.items():
            if not key.startswith("__"):
                yield from _flattened(f"{name}.{key}" if name else key, item)
    elif isinstance(value, list) or (getattr(value, "dtype", None) == "O" and value.ndim == 1):
        for number, item in enumerate(value, 1):
            yield from _flattened(f"{name}({number})", item)
    else:
        yield name, value


if __name__ == "__main__":
    try:
        {"workbook": _workbook, "matlab": _matlab}[sys.argv[1]](
            sys.stdin.buffer.read(), int(sys.argv[2])
        )
    except BaseException as error:  # a panic in Rust is no Exception
        sys.exit(f"{type(error).__name__}: {' '.join(str(error).split())}")
