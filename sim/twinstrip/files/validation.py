"""Check a document against a schema, and report all of its errors together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import Field, ValidationError

from twinstrip.errors import BadValueError, suggest
from twinstrip.files.document import Document, get_key
from twinstrip.files.schema import WRONG_KEYS, Table

T = TypeVar("T", bound=Table)

# What each of pydantic's kinds of error means to someone who writes a file.
_WRONG_SHAPES = {
    **dict.fromkeys(
        ("model_type", "model_attributes_type", "dict_type"), "must be a table of keys"
    ),
    **dict.fromkeys(("tuple_type", "list_type"), "must be a list, in square brackets"),
    "float_type": "must be a plain number, without quotes or unit",
    "int_type": "must be a whole number, without quotes",
    "string_type": "must be text, in quotes",
    "bool_type": "must be true or false, without quotes",
}
_PLAIN_WORDS = _WRONG_SHAPES | {
    "float_parsing": _WRONG_SHAPES["float_type"],
    **dict.fromkeys(("int_parsing", "int_from_float"), _WRONG_SHAPES["int_type"]),
    "bool_parsing": _WRONG_SHAPES["bool_type"],
    "finite_number": "must be a finite number",
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "literal_error": "must be {expected}",
}


@dataclass
class _Keys:
    """What is wrong with the keys. ``meant`` are those that a misspelt one stands for, and
    ``strays`` the unknown ones that are like no key that is needed.
    """

    problems: list[BadValueError] = field(default_factory=list)
    meant: set[str] = field(default_factory=set)
    strays: list[str] = field(default_factory=list)


def entry_for(data: Any, kinds: Mapping[str, str], key: str) -> str:
    """The entry of the schema that a table's ``kind`` names. ``key`` is that key's dotted name."""
    kind = data.get(key.rpartition(".")[2]) if isinstance(data, dict) else None
    if kind is None:
        raise BadValueError(key, f"is missing. Add it, choosing from: {', '.join(kinds)}.")
    if not isinstance(kind, str) or kind not in kinds:
        raise BadValueError(key, f"{kind!r} is unknown. {suggest(str(kind), kinds)}")
    return kinds[kind]


def validate(
    schema: type[T], data: Any, document: Document, prefix: str = ""
) -> tuple[T | None, list[BadValueError]]:
    """The validated table, or else every problem in it. ``prefix`` is its place in the file."""
    keys = _Keys()
    known = _with_known_keys(schema, data, prefix, document, keys)
    try:
        table = schema.model_validate(known, context={WRONG_KEYS: bool(keys.problems)})
    except ValidationError as error:
        return None, _causes(error.errors(), data, prefix, keys)
    return (None if keys.problems else table), keys.problems


def _causes(details: Sequence[Any], data: Any, prefix: str, keys: _Keys) -> list[BadValueError]:
    """One problem for each mistake: those that only follow from another are left out."""
    found: dict[str, BadValueError] = {}
    misshapen: set[str] = set()
    absent: list[str] = []
    for detail in details:
        kind, (place, given) = detail["type"], _place(detail, data, prefix)
        # A list is counted without its faulty items, and a table is judged without its wrong keys.
        if kind == "too_short" and len(detail["input"]) >= detail["ctx"]["min_length"]:
            continue
        if kind == "value_error" and any(_is_within(p.key, place) for p in keys.problems):
            continue
        problem = explain(detail, place, given)
        if kind in ("tuple_type", "list_type") and (flat := _flat_list(place, data, prefix)):
            problem, place = flat, flat.key
        if problem.key in keys.meant:
            continue
        found[problem.key] = problem
        if kind in ("missing", "union_tag_not_found") and problem.key != place:
            absent.append(problem.key)
        elif kind in (*_WRONG_SHAPES, "missing", "too_long"):
            misshapen.add(place)
    problems = []
    for problem in keys.problems:
        # A key that is like no other may still stand for one that is missing beside it.
        table = problem.key.rpartition(".")[0]
        beside = [key for key in absent if key in found and key.rpartition(".")[0] == table]
        if beside and problem.key in keys.strays:
            names = ", ".join(found.pop(key).key.rpartition(".")[2] for key in beside)
            problem = BadValueError(problem.key, f"{problem.problem} Still missing: {names}.")
        problems.append(problem)
    return [
        problem
        for problem in (*problems, *found.values())
        if not any(_is_within(problem.key, place) for place in misshapen)
    ]


def _flat_list(place: str, data: Any, prefix: str) -> BadValueError | None:
    """If this item should be a list and none beside it is one, one pair of brackets is missing."""
    key = place.rpartition(".")[0]
    items = get_key(data, key.removeprefix(prefix))
    if not isinstance(items, list) or any(isinstance(item, list | dict) for item in items):
        return None
    fault = f"must be a list of lists, even for one; it is {repr(items)[:60]}"
    return BadValueError(key, f"{fault}. Add the inner square brackets.")


def _is_within(key: str, place: str) -> bool:
    return key != place and key.startswith(f"{place}." if place else "")


def accepted(schema: type[Table], document: Document) -> dict[str, Any]:
    """A valid document's data, without the keys that a change has replaced by another."""
    return _with_known_keys(schema, document.data, "", document, _Keys())


def from_arguments(schema: type[T], arguments: Mapping[str, Any], label: str) -> T:
    """Validate keywords of a function or options of a command as if they stood in a file."""
    data = {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in arguments.items()
        if value is not None
    }
    document = Document(label, label, Path(), data)
    table, problems = validate(schema, data, document)
    if table is None:
        raise document.error(problems)
    return table


def _with_known_keys(
    annotation: Any,
    data: Any,
    prefix: str,
    document: Document,
    keys: _Keys,
) -> Any:
    """The data without unknown keys. Those, and wrong choices among keys, become problems."""
    if isinstance(data, list):
        return [
            _with_known_keys(annotation, item, f"{prefix}{i}.", document, keys)
            for i, item in enumerate(data)
        ]
    schema = _table_in(annotation, data) if isinstance(data, dict) else None
    if schema is None:
        return data
    fields, known = _annotations(schema), {}
    for key, value in data.items():
        if key in fields:
            known[key] = _with_known_keys(fields[key], value, f"{prefix}{key}.", document, keys)
        else:
            remedy = suggest(key, fields)
            keys.problems.append(BadValueError(prefix + key, f"unknown key. {remedy}"))
            meant = [name for name in fields if f"'{name}'?" in remedy and name not in data]
            keys.meant.update(prefix + name for name in meant)
            if not any(schema.model_fields.get(name, Field()).is_required() for name in meant):
                keys.strays.append(prefix + key)
    for group in schema.one_of:
        given = [key for key in group if key in known]
        # Setting `period` from outside replaces the file's `frequency`.
        newest = [
            c.removeprefix(prefix).split(".")[0] for c in document.changed if c.startswith(prefix)
        ]
        if newest := [key for key in newest if key in given]:
            known = {k: v for k, v in known.items() if k not in given or k == newest[-1]}
        elif len(given) > 1:
            problem = f"cannot be given with {given[0]}. Keep one of: {', '.join(group)}."
            keys.problems.append(BadValueError(prefix + given[1], problem))
        elif not given and not keys.meant.intersection(prefix + key for key in group):
            remedy = f"Add one of: {', '.join(group)}."
            if stray := next((key for key in data if key not in fields), None):
                index = [problem.key for problem in keys.problems].index(prefix + stray)
                problem = f"{keys.problems[index].problem} {remedy}"
                keys.problems[index] = BadValueError(prefix + stray, problem)
            else:
                keys.problems.append(BadValueError(prefix + group[0], f"is missing. {remedy}"))
    return known


@cache
def _annotations(schema: type[Table]) -> dict[str, Any]:
    return {entry.alias or name: entry.annotation for name, entry in schema.model_fields.items()}


@cache
def _tables(annotation: Any) -> tuple[type[Table], ...]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return (annotation,)
    return tuple(table for inner in get_args(annotation) for table in _tables(inner))


def _table_in(annotation: Any, data: dict[str, Any]) -> type[Table] | None:
    """The one table schema in an annotation or, among several, the one that ``shape`` names."""
    tables = _tables(annotation)
    if len(tables) > 1:
        shapes = {get_args(t.model_fields["shape"].annotation)[0]: t for t in tables}
        return shapes.get(str(data.get("shape")))
    return tables[0] if tables else None


def _place(detail: Any, data: Any, prefix: str) -> tuple[str, Any]:
    """The dotted key that an error is about, and what the file has there."""
    path = []
    # pydantic's location also names the branches of unions, which the file does not have.
    for part in detail["loc"]:
        if (isinstance(data, dict) and part in data) or (
            isinstance(data, list) and isinstance(part, int) and part < len(data)
        ):
            path.append(str(part))
            data = data[part]
    return (prefix + ".".join(path)).rstrip("."), data


def explain(detail: Any, key: str, given: Any) -> BadValueError:
    """One of pydantic's errors in plain words. Its own text is never shown."""
    kind, context = detail["type"], detail.get("ctx", {})
    cause, it_is = context.get("error"), f"it is {repr(given)[:60]}"
    if isinstance(cause, BadValueError):
        return BadValueError(f"{key}.{cause.key}".lstrip("."), cause.problem)
    if cause is not None:
        return BadValueError(key, str(cause))
    if kind == "missing" and isinstance(detail["loc"][-1], str):
        return BadValueError(f"{key}.{detail['loc'][-1]}".lstrip("."), "is missing. Add it.")
    if kind in ("missing", "too_short"):
        fault = f"has too few values; {it_is}. Add what is missing."
        return BadValueError(key, fault if given else "is empty. Give its values.")
    if kind == "too_long":
        return BadValueError(key, f"has too many values. Give at most {context['max_length']}.")
    if kind == "union_tag_not_found":
        return BadValueError(f"{key}.shape", "is missing. Add it.")
    if kind == "union_tag_invalid":
        shapes = context["expected_tags"].replace("'", "").split(", ")
        return BadValueError(f"{key}.shape", f"is unknown. {suggest(context['tag'], shapes)}")
    if kind in ("tuple_type", "list_type") and isinstance(given, dict):
        return BadValueError(
            key,
            "must be a list, not one table. Put it in square brackets, or double its heading's.",
        )
    words = _PLAIN_WORDS.get(kind, "cannot be used here").format_map(context)
    return BadValueError(key, f"{words}; {it_is}.")
