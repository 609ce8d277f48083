"""A look at a record file."""

from pathlib import Path
from typing import Any

from twinstrip.outcomes.outcome import Outcome, ready
from twinstrip.outcomes.record_quality import checks_of
from twinstrip.outcomes.views import Trace, panel
from twinstrip.records import inspection
from twinstrip.records.options import ReadOptions
from twinstrip.records.quantities import SI_UNITS

_MOST_PANELS = 9


def inspect(path: Path, options: ReadOptions) -> tuple[dict[str, Any], Outcome]:
    """The file's facts as plain data, and an outcome that draws its channels."""
    about, channels = inspection.inspect(path, options)
    timed = all(channel.facts["dt_s"] for channel in channels)
    panels = tuple(
        panel(
            c.facts["name"], SI_UNITS.get(c.facts["quantity"], "as filed"), c.times, c.values, timed
        )
        for c in channels[:_MOST_PANELS]
    )
    notes = [f"{path.name}: {note}." for channel in channels for note in channel.facts["notes"]]
    notes += [problem for channel in channels for problem in channel.facts["problems"]]
    if len(channels) > _MOST_PANELS:
        notes.append(
            f"The figure shows the first {_MOST_PANELS} channels; --channel shows another."
        )
    facts = about | {"channels": [channel.facts for channel in channels]}
    view = Trace(panels, "Time (s)" if timed else "Sample")
    unique = tuple(dict.fromkeys(notes))
    return facts, Outcome(
        checks=checks_of((channel.facts["name"], channel.findings) for channel in channels),
        views={"record": ready(view)},
        notes=unique,
        title=path.name,
        inputs=facts,
    )
