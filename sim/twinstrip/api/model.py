"""The public face of a model, and a change to a file as a person types it."""

import re
import tomllib
from collections.abc import Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from twinstrip.api.result import Job, Result, as_html
from twinstrip.errors import InputError
from twinstrip.files import reading
from twinstrip.files.document import PROSE_KEYS, swallowed_backslash
from twinstrip.files.models import LoadedModel
from twinstrip.kinds import running
from twinstrip.kinds.models import build_model, model_from_control
from twinstrip.kinds.scenarios import limits_from
from twinstrip.text import decode

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Model:
    """An instrument or part. Make one with :func:`load_model`."""

    def __init__(self, loaded: LoadedModel) -> None:
        self._loaded = loaded

    @classmethod
    def from_control(
        cls,
        system: Any,
        input: Literal["displacement", "velocity", "acceleration"] = "acceleration",
        *,
        output: Literal["pen", "voltage", "counts"] | None = None,
        measures: Literal["displacement", "velocity", "acceleration"] | None = None,
        title: str | None = None,
    ) -> "Model":
        """A seismograph from any stable, proper python-control system in continuous time.

        Its input is that ground quantity in SI; of several, ``ground_x`` is taken. ``output``
        chooses the output of that name, or says what the only one is. By default it is ``pen``, or
        else ``voltage`` or ``counts``, and an unnamed one is a trace in metres. The model is of
        kind ``poles-zeros``, so its own ``system()`` has the same response but other states.
        """
        keys = {"response.input": input, "measures": measures, "title": title}
        return cls(model_from_control(system, output, keys))

    def system(self, speed: float | str | None = None, *, linear: bool = False) -> Any:
        """The model as a python-control system with named signals, in SI.

        A rotor's is for one ``speed``, in rad/s or as text with a unit; by default its highest
        operating speed, or else rest. A real pen makes it a ``NonlinearIOSystem``, whose linear
        part ``linear`` asks for.

        With a real pen, give ``system(linear=True)`` to ``control.bode_plot`` and whatever else
        needs a linear system. ``control.linearize`` takes dry friction for a huge damping, and
        gives false poles. ``control.forced_response`` finds no impacts, and can carry the pen
        through its stops: use ``twinstrip.simulate``.
        """
        return self._loaded.system(speed, linear)

    def describe(self, /, **checks: Any) -> Result:
        """Its derived constants and design checks. Keywords are those of ``[checks]``."""
        job = Job("describe", self._loaded.name, (self._loaded.document,))
        return Result(running.describe(self._loaded, limits_from(checks)), job)

    def plot(self, name: str | None = None) -> "Figure":
        """Draw its Bode plot, or another of its figures by name, such as ``"model"``."""
        return self.describe().plot(name)

    def __repr__(self) -> str:
        return f"<twinstrip.Model {self._loaded.title!r}>"

    def _repr_html_(self) -> str:
        return as_html(self.describe()._outcome, "model")


def load_model(model: str | PathLike[str], set: Mapping[str, Any] | None = None) -> Model:
    """Load a model file or a built-in model, with changes such as ``{"pen.offset": "2 mm"}``."""
    return Model(build_model(reading.find(fspath(model), "model"), set or {}))


def loaded(model: Model | str | PathLike[str]) -> LoadedModel:
    if not isinstance(model, Model | str | PathLike):
        raise InputError(
            f"A {type(model).__name__} is no model. The first argument is a model's name or path, "
            "or what load_model(NAME, set=...) returns."
        )
    return (model if isinstance(model, Model) else load_model(model))._loaded


def bode(model: Model, against: str | None, checks: Mapping[str, Any]) -> Result:
    """Its description, with the Bode plot against a chosen ground motion."""
    outcome = running.frequency_response(model._loaded, limits_from(checks), against)
    return Result(outcome, Job("bode", f"{model._loaded.name}-bode", (model._loaded.document,)))


def source_of(model: Model) -> str | None:
    """Where its file says that its values come from."""
    return model._loaded.file.source


def exported(model: Model, format_name: str, against: str | None, codes: str | None) -> bytes:
    """Its response in another tool's format."""
    return running.export(model._loaded, format_name, against, codes).encode()


def export_notices(model: Model) -> list[str]:
    """How its file was read, and what of that an exported response lacks."""
    document = model._loaded.document
    notices = [f"Note: {note}" for note in document.notes]
    return notices + [
        f"Warning: the export lacks what is not modelled: {part}."
        for part in document.left_out or ()
    ]


def write_exported(model: Model, format_name: str, content: bytes, out: Path) -> list[str]:
    """``out`` is a file, or a folder in which it takes the model's name. Returns notices."""
    from twinstrip.records.writing import RESPONSE_FORMATS
    from twinstrip.report.folder import write_file

    if out.is_dir() or not out.suffix:
        out /= f"{model._loaded.name}.{RESPONSE_FORMATS[format_name][1]}"
    document = model._loaded.document
    if out.is_file() and decode(out.read_bytes())[0] == document.text:
        raise InputError(f"--out {out}: that is the model's own file. Name another.")
    return [*write_file(out, content), f"Wrote {out}"]


def parse_setting(setting: str) -> tuple[str, Any]:
    """``KEY=VALUE`` from a command line. A value that is not TOML is text."""
    key, equals, text = setting.partition("=")
    if not equals or not key.strip():
        raise InputError(f'--set {setting}: write KEY=VALUE, such as model.pen.offset="2 mm".')
    key, text = key.strip(), text.strip()
    # TOML wants a digit on each side of the point.
    written = repr(float(text)) if re.fullmatch(r"[-+]?(\.\d+|\d+\.)", text) else text
    try:
        value = tomllib.loads(f"value = {written}")["value"]
    except tomllib.TOMLDecodeError:
        return key, text
    except RecursionError:
        raise InputError(f"--set {key}: its value is nested too deeply. Check it.") from None
    prose = key.rpartition(".")[2] in PROSE_KEYS
    if not prose and isinstance(value, str) and swallowed_backslash(value):
        # A Windows path whose quotes the shell has left on.
        return key, text.strip("\"'")
    return key, text if prose and not isinstance(value, str) else value
