"""Find the block of numeric rows in a text, between its titles and its trailer."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.records.source import Source
from twinstrip.records.tables.blocks import read_block
from twinstrip.records.tables.dialect import CELL_ERROR, COMMENT, Dialect

_FIRST_CHUNK, _CHUNK = 2**8, 2**19
_MAX_PROSE_LINES = 2000


@dataclass
class Rows:
    """``runs`` are stretches of rows of one width, each with its rows' line numbers.

    ``titles`` are the lines above them, by line number. ``beside`` is the text next to them.
    """

    runs: list[tuple[Array, NDArray[np.int32]]] = field(default_factory=list)
    titles: dict[int, str] = field(default_factory=dict)
    beside: list[str] = field(default_factory=list)
    first_row: str = ""
    notes: list[str] = field(default_factory=list)


def scan(source: Source, dialect: Dialect) -> Rows:
    rows = Rows()
    prose: list[tuple[int, str]] = []
    with progress.task(f"Reading {source.name}") as report:
        for number, chunk, share in _chunks(source.text, rows):
            report(share)
            block = read_block(chunk, dialect) if rows.runs and not prose else None
            if block is None:
                _line_by_line(source, dialect, chunk, number, rows, prose)
            else:
                rows.runs.append((block, np.arange(number, number + len(block), dtype=np.int32)))
    if not rows.runs:
        raise _no_numbers(source)
    if prose:
        number, line = prose[0]
        cells = dialect.split(line)
        like_a_row = (
            dialect.separator
            and len(cells) == rows.runs[-1][0].shape[1]
            and all(re.search(r"\d", cell) for cell in cells if cell)
            and any(dialect.value(cell) is not None for cell in cells if cell)
        )
        numeric = re.fullmatch(r"""[\s"(]*[-+.\d][\s\d"()+\-.,;:eET]*""", line)
        if like_a_row or (numeric and re.search(r"\d", line)):
            raise source.error(f"{line[:40]!r} is cut off or damaged. Mend or remove it.", number)
        rows.notes.append(f"the text from line {number} on ({line[:30]!r}) was left out")
    if rows.beside:
        rows.notes.append(f"the cells beside the table ({rows.beside[0][:30]!r}) are not its data")
    return rows


def _chunks(text: str, rows: Rows) -> Iterator[tuple[int, str, float]]:
    """Whole lines, a piece at a time, so that a long file is never split up all at once.

    The piece that holds the first row is read line by line, so pieces grow only after it.
    """
    start, number, size = 0, 1, _FIRST_CHUNK
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        chunk = text[start:end].removesuffix("\n")
        yield number, chunk, start / len(text)
        start, number = end, number + chunk.count("\n") + 1
        size = min(8 * size, _CHUNK) if rows.runs else size


def _line_by_line(
    source: Source,
    dialect: Dialect,
    chunk: str,
    first: int,
    rows: Rows,
    prose: list[tuple[int, str]],
) -> None:
    run: list[list[float]] = []
    numbers: list[int] = []

    def close_run() -> None:
        if run:
            rows.runs.append((np.array(run), np.array(numbers, dtype=np.int32)))
            run.clear()
            numbers.clear()

    for number, line in enumerate(chunk.split("\n"), first):
        bare = line.strip(' \t,;|"\xa0')
        if not bare:
            continue
        if bare.startswith(COMMENT) and not re.match(CELL_ERROR, bare):
            if not run and not rows.runs:
                rows.titles[number] = line
            continue
        if dialect.span and (beside := dialect.beside(line)):
            rows.beside.append(beside)
            if not any(dialect.split(line)) and (run or rows.runs):
                continue
        row = dialect.row(re.split(r"\s#\s", line)[0])
        if row is None or (not run and not rows.runs and all(map(math.isnan, row))):
            close_run()
            if rows.runs:
                prose.append((number, line))
            else:
                rows.titles[number] = line
            if len(prose) + len(rows.titles) > _MAX_PROSE_LINES:
                raise _no_numbers(source)
            continue
        if prose:
            _resume_after_prose(source, rows, prose, len(row))
        if not run and not rows.runs:
            rows.first_row = line
        if run and len(row) != len(run[0]):
            close_run()
        run.append(row)
        numbers.append(number)
    close_run()


def _resume_after_prose(
    source: Source, rows: Rows, prose: list[tuple[int, str]], width: int
) -> None:
    """Numbers follow prose: either all above was a heading, or the prose is damage."""
    few = sum(len(block) for block, _ in rows.runs) <= 5
    unlike = all(block.shape[1] != width or np.isnan(block).any() for block, _ in rows.runs)
    if not (few and unlike):
        number, line = prose[0]
        raise source.error(
            f"{line[:40]!r} stands among the rows of numbers. Mend it, or start it with #.", number
        )
    above = ", ".join(str(number) for _, lines in rows.runs for number in lines)
    rows.notes.append(f"the numbers in line {above} were taken as part of the heading")
    rows.runs.clear()
    rows.titles.update(prose)
    prose.clear()


def _no_numbers(source: Source) -> Exception:
    return source.error(
        "no table of numbers was found, and it is in no record format that twinstrip knows. "
        "If it is not cut off, save it as text with columns of time and value."
    )
