"""A ``poles-zeros`` model's roots and gain, taken from a station's metadata."""

from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document
from twinstrip.files.shelf import Shelf
from twinstrip.records.source import Source
from twinstrip.units import unit_factor

_OUTPUTS = {"voltage": "voltage", "length": "pen"}


def with_poles_from_inventory(document: Document, shelf: Shelf) -> Document:
    """The document as if they had been typed. A gain that it states overrules the inventory's."""
    table = document.data.get("response")
    if not isinstance(table, dict) or not isinstance(table.get("inventory"), str):
        return document
    if typed := table.keys() & {"input", "zeros", "poles"}:
        raise BadValueError(
            f"response.{min(typed)}", "cannot be given with an inventory. Keep one."
        )
    channel, when = table.get("channel"), _moment(table.get("date"))
    path = shelf.path(table["inventory"], document.folders("response.inventory"))
    try:
        found, notes, left_out, sha256 = shelf.worked_out(
            _read, path, channel and str(channel), when
        )
    except InputError as error:
        hint = " Choose by response.channel and response.date." * ("fit" in str(error))
        raise BadValueError("response.inventory", f"{error}{hint}") from None
    own = {
        key: value for key, value in table.items() if key not in ("inventory", "channel", "date")
    }
    if own.keys() & {"magnification", "sensitivity", "constant"}:
        notes = (*notes, "only its poles and zeros are used: the gain given sets size and sign")
        found = {key: found[key] for key in ("input", "zeros", "poles")}
    elif own.get("output", found["output"]) != found["output"]:
        raise BadValueError(
            "response.output",
            f"the inventory's gain gives {found['output']}. Remove this, or give a gain too.",
        )
    else:
        notes = ("its analogue poles and zeros and its overall gain are used", *notes)
    remarks = (f"{path.name}: {note}." for note in notes)
    whole = replace(document, data=document.data | {"response": found | own})
    return replace(
        whole.with_remarks(*remarks),
        sha256=(*document.sha256, sha256),
        left_out=tuple(f"in {path.name}, {part}" for part in left_out) or None,
    )


def _moment(given: Any) -> float | None:
    if given is None:
        return None
    try:
        moment = datetime.fromisoformat(given.isoformat() if isinstance(given, date) else given)
    except (TypeError, ValueError):
        raise BadValueError(
            "response.date", f'{given!r} is no date. Write one as "2019-07-06".'
        ) from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _read(
    source: Source, channel: str | None, when: float | None
) -> tuple[dict[str, Any], tuple[str, ...], tuple[str, ...], str]:
    """The keys of a typed response, notes, what is left out, and the file's checksum."""
    from twinstrip.records.response.inventory import find_response
    from twinstrip.records.response.stated import Wanted, analogue_part

    stated = find_response(source, Wanted(channel, None if when is None else (when, when)))
    part = analogue_part(stated) if stated.evaluate else None
    if part is None or not any(part.poles):
        held = f" Its shape lies in {part.left_out[0]}." if part and part.left_out else ""
        raise source.error(
            f"it gives this channel a gain but no poles, so it would only scale a record.{held} "
            "Choose another channel, or fetch it again with level=response."
        )
    output, size = _output(stated.output_unit)
    keys = {
        "input": stated.quantity,
        "zeros": [[root.real, root.imag] for root in part.zeros],
        "poles": [[root.real, root.imag] for root in part.poles],
        "constant": part.constant * size,
        "output": output,
        "at": f"{stated.frequency or 1.0!r} Hz",
    }
    notes = part.notes
    if stated.dip is not None and stated.dip > 45:
        notes += (f"the sensor points down (dip {stated.dip:g}°), and so does the model's axis",)
    return keys, notes + stated.notes, part.left_out, source.sha256


def _output(unit: str) -> tuple[str, float]:
    """What a response ends in, and the SI value of its unit."""
    # RESP files follow a unit with a dash and its description.
    unit = unit.split(" - ")[0].strip().lower()
    sizes = ((name, unit_factor(unit, dimension)) for dimension, name in _OUTPUTS.items())
    return next(((name, size) for name, size in sizes if size), ("counts", 1.0))
