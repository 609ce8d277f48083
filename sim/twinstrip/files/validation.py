"""Check a document against a schema, and report all of its errors together."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from twinstrip import lazy
from twinstrip.errors import BadValueError, suggest
from twinstrip.files.document import Document
from twinstrip.files.schema import Table

T = TypeVar("T", bound=Table)

_PLAIN_WORDS = {
    "float_type": "must be a plain number, without quotes or unit",
    "int_type": "must be a whole number, without quotes",
    "string_type": "must be text, in quotes",
    "bool_type": "must be true or false, without quotes",
    "model_type": "must be a table of keys",
    "dict_type": "must be a table of keys",
    "tuple_type": "must be a list, in square brackets",
    "list_type": "must be a list, in square brackets",
}


def schema_for(data: Any, kinds: Mapping[str, str], key: str) -> Any:
    """The schema that a table's ``kind`` names. ``key`` is that key's dotted name."""
    kind = data.get(key.rpartition(".")[2]) if isinstance(data, dict) else None
    if kind is None:
        raise BadValueError(key, f"is missing. Add it, choosing from: {', '.join(kinds)}.")
    if not isinstance(kind, str) or kind not in kinds:
        raise BadValueError(key, f"{kind!r} is unknown. {suggest(str(kind), kinds)}")
    return lazy.load(kinds[kind])


def validate(
    schema: type[T], data: Any, document: Document, prefix: str = ""
) -> tuple[T | None, list[BadValueError]]:
    """The validated table, or else every problem in it. ``prefix`` is its place in the file."""
    problems: list[BadValueError] = []
    meant: set[str] = set()
    data = _with_known_keys(schema, data, prefix, document, problems, meant)
    try:
        table = schema.model_validate(data)
    except ValidationError as error:
        found = (_explain(detail, data, prefix) for detail in error.errors())
        unique = {problem.key: problem for problem in found if problem.key not in meant}
        return None, [*problems, *unique.values()]
    return (None if problems else table), problems


def accepted(schema: type[Table], document: Document) -> dict[str, Any]:
    """A valid document's data, without the keys that a change has replaced by another."""
    return _with_known_keys(schema, document.data, "", document, [], set())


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
    problems: list[BadValueError],
    meant: set[str],
) -> Any:
    """The data without unknown keys. Those, and wrong choices among keys, become problems."""
    if isinstance(data, list):
        return [
            _with_known_keys(annotation, item, f"{prefix}{i}.", document, problems, meant)
            for i, item in enumerate(data)
        ]
    schema = _table_in(annotation, data) if isinstance(data, dict) else None
    if schema is None:
        return data
    fields, known = _annotations(schema), {}
    for key, value in data.items():
        if key in fields:
            known[key] = _with_known_keys(
                fields[key], value, f"{prefix}{key}.", document, problems, meant
            )
        else:
            remedy = suggest(key, fields)
            problems.append(BadValueError(prefix + key, f"unknown key. {remedy}"))
            meant.update(prefix + name for name in fields if f"'{name}'?" in remedy)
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
            problems.append(BadValueError(prefix + given[1], problem))
        elif not given and not meant.intersection(prefix + key for key in group):
            problem = f"is missing. Add one of: {', '.join(group)}."
            problems.append(BadValueError(prefix + group[0], problem))
    return known


@cache
def _annotations(schema: type[Table]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in schema.model_fields.items()}


def _tables(annotation: Any) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables(inner)


def _table_in(annotation: Any, data: dict[str, Any]) -> type[Table] | None:
    """The one table schema in an annotation or, among several, the one that ``shape`` names."""
    tables = list(_tables(annotation))
    if len(tables) > 1:
        shapes = {get_args(t.model_fields["shape"].annotation)[0]: t for t in tables}
        return shapes.get(str(data.get("shape")))
    return tables[0] if tables else None


def _explain(detail: Any, data: Any, prefix: str) -> BadValueError:
    kind, context, given = detail["type"], detail.get("ctx", {}), detail["input"]
    path = []
    # pydantic's location also names the branches of unions, which the file does not have.
    for part in detail["loc"]:
        if (isinstance(data, dict) and part in data) or (
            isinstance(data, list) and isinstance(part, int) and part < len(data)
        ):
            path.append(str(part))
            data = data[part]
    key = (prefix + ".".join(path)).rstrip(".")
    cause = context.get("error")
    if isinstance(cause, BadValueError):
        return BadValueError(f"{key}.{cause.key}".lstrip("."), cause.problem)
    if cause is not None:
        return BadValueError(key, str(cause))
    if kind == "missing" and isinstance(detail["loc"][-1], str):
        return BadValueError(f"{key}.{detail['loc'][-1]}".lstrip("."), "is missing. Add it.")
    if kind == "missing":
        return BadValueError(key, "has too few values. Add the missing one.")
    if kind == "union_tag_not_found":
        return BadValueError(f"{key}.shape", "is missing. Add it.")
    if kind == "union_tag_invalid":
        shapes = context["expected_tags"].replace("'", "").split(", ")
        return BadValueError(f"{key}.shape", f"is unknown. {suggest(context['tag'], shapes)}")
    words = _PLAIN_WORDS.get(kind) or detail["msg"].replace("Input should", "must")
    words = words.replace("Tuple should", "must").replace(" after validation", "")
    return BadValueError(key, f"{words}; it is {repr(given)[:60]}.")
