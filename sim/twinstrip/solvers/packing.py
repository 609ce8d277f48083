"""Named parameters that plain Python and compiled code read alike.

Compiled, they are one NumPy record with the same names. numba passes that as a single address,
whereas it would count references to each array at each call, which takes ten times the arithmetic.
A record's arrays have fixed shapes, so they are given room to spare, and ``len`` does not tell
their size. Only a model that outgrows that room is compiled anew.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Annotated, Any, Generic, TypeVar, get_type_hints

import numpy as np

Row = TypeVar("Row", bound=tuple[float, ...])
# A place in an array, or a count of them. Unsigned, it spares a test for counting from the end.
Index = Annotated[int, "index"]
_NUMBERS: dict[object, type] = {int: np.int64, float: np.float64, Index: np.uint16}

# No power of two, at which an array's rows would share places in the processor's cache.
_ARRAY_ROOM, _TABLE_ROOM = 72, 2048
_fields: Callable[[type], dict[str, Any]] = cache(partial(get_type_hints, include_extras=True))


class Table(Generic[Row]):
    """Named tuples of one type."""

    def __init__(self, row_type: type[Row], rows: Iterable[Row] = ()) -> None:
        self.row_type, self.rows = row_type, list(rows)
        self.length = len(self.rows)


def packed(value: object) -> Any:
    """The record of a dataclass or named tuple of numbers, arrays, tables and others like it."""
    record = np.zeros((), _record_type(_shape(value)))
    _fill(record, value)
    return record[()]


def _shape(value: object) -> tuple[object, ...]:
    """Each field as its name, its number type or fields, and its room."""
    if isinstance(value, Table):
        rows = tuple((name, kind, ()) for name, kind in _fields(value.row_type).items())
        return ("length", int, ()), ("rows", rows, (_room(value.length, _TABLE_ROOM),))
    fields: list[object] = []
    for name, kind in _fields(type(value)).items():
        if isinstance(part := getattr(value, name), np.ndarray):
            fields.append((name, float, tuple(_room(size, _ARRAY_ROOM) for size in part.shape)))
        else:
            fields.append((name, kind if kind in _NUMBERS else _shape(part), ()))
    return tuple(fields)


def _room(size: int, least: int) -> int:
    return least if size <= least else _room(size, 4 * least)


@cache
def _record_type(shape: Any) -> np.dtype[Any]:
    if shape in _NUMBERS:
        return np.dtype(_NUMBERS[shape])
    return np.dtype([(name, _record_type(kind), room) for name, kind, room in shape], align=True)


def _fill(target: Any, value: object) -> None:
    if isinstance(value, Table):
        target["length"], target["rows"][: value.length] = value.length, value.rows
    elif isinstance(value, np.ndarray):
        target[tuple(map(slice, value.shape))] = value
    elif target.dtype.names:
        for name in target.dtype.names:
            _fill(target[name], getattr(value, name))
    else:
        target[()] = value
