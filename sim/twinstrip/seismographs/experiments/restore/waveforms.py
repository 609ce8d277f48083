"""A restored trace's date, and its series in seismological formats."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from twinstrip.outcomes.outcome import Outcome, View, ready
from twinstrip.outcomes.views import Waveform
from twinstrip.records import writing
from twinstrip.records.writing import Stamp
from twinstrip.seismographs.experiments.export import export
from twinstrip.seismographs.experiments.restore import clock
from twinstrip.seismographs.experiments.restore.restored import Restored
from twinstrip.seismographs.files.seismograph import LoadedInstrument

# Readers of miniSEED tell a file's byte order by whether its year is this or later.
_FIRST_USUAL_YEAR = 1900


@dataclass(frozen=True, eq=False)
class WithResponse(View):
    """A series in several formats, and the response that it went through."""

    waveforms: tuple[Waveform, ...]
    responses: dict[str, bytes]

    def files(self) -> dict[str, bytes]:
        return {k: v for each in self.waveforms for k, v in each.files().items()} | self.responses


def stamp_of(restored: Restored) -> Stamp:
    return Stamp(clock.start_of(restored)[0], restored.options.codes or restored.trace.codes)


def files(restored: Restored, stamp: Stamp) -> Outcome:
    dating = Outcome(notes=clock.start_of(restored)[1])
    if restored.lost.all():
        return dating
    if (start := stamp.start_time) is None:
        dating += Outcome(notes=("No start time was given, so the miniSEED files start in 1970.",))
    elif start.year < _FIRST_USUAL_YEAR:
        note = f"Not every program reads miniSEED from before {_FIRST_USUAL_YEAR}. Check its date."
        dating += Outcome(notes=(note,))
    kept = {name: np.where(restored.lost, np.nan, v) for name, v in restored.ground.items()}
    ground = Outcome(
        views={
            name: ready(Waveform(v, restored.dt, stamp, ("mseed",))) for name, v in kept.items()
        },
        notes=writing.shortened(stamp.codes, ("mseed",)),
    )
    return dating + ground + _pen(restored, stamp)


def _pen(restored: Restored, stamp: Stamp) -> Outcome:
    """The corrected trace, for those who would rather deconvolve it themselves."""
    model = restored.loaded.mechanics
    codes = _common_codes(stamp.codes)
    notes = []
    if stamp.codes and codes != stamp.codes:
        notes.append(f"The pen's files and its response all have the codes {codes}, so they match.")
    stamp = replace(stamp, codes=codes)
    waveforms = [Waveform(restored.pen, restored.dt, stamp, ("sac",))]
    if restored.traced.any():
        traced = np.where(restored.traced, restored.pen, np.nan)
        waveforms.append(Waveform(traced, restored.dt, stamp, ("mseed",)))
    if not restored.traced.all():
        notes.append("SAC holds no gaps, so pen.sac has a made-up bridge where nothing was traced.")
    if stamp.start_time and stamp.start_time.isoformat() < writing.EPOCH_START:
        notes.append(f"pen.xml holds from {writing.EPOCH_START}, after the trace. Check its date.")
    real = {"friction": model.friction_force > 0, "stops": math.isfinite(model.travel)}
    if left_out := " and ".join(name for name, present in real.items() if present):
        notes.append(
            f"The response in pen.xml and pen.sacpz is linear: it leaves out the pen's {left_out}, "
            "so removing it will not give quite this ground motion."
        )
    view = WithResponse(tuple(waveforms), _responses(restored.loaded, codes))
    return Outcome(views={"pen": ready(view)}, notes=tuple(notes))


def _common_codes(codes: str | None) -> str:
    """Codes that all four formats hold. A response needs each but the location."""
    given = re.sub(r"[^A-Za-z0-9.]", "", writing.fitted_codes(codes, "mseed")).split(".")
    defaults = writing.DEFAULT_CODES.split(".")
    return ".".join(own or usual for own, usual in zip([*given, *[""] * 3], defaults, strict=False))


def _responses(loaded: LoadedInstrument, codes: str) -> dict[str, bytes]:
    return {
        ending: export(loaded, name, None, codes).encode()
        for name, (_, ending) in writing.RESPONSE_FORMATS.items()
    }
