"""A restored trace's date, from the station's clock, and its series in seismological formats."""

import math
import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import numpy as np

from twinstrip.outcomes.outcome import Outcome, View, ready
from twinstrip.outcomes.views import Waveform
from twinstrip.records import writing
from twinstrip.records.writing import Stamp
from twinstrip.seismographs.experiments.describe import export
from twinstrip.seismographs.experiments.restore.deconvolution import Restored
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.files.station_log import correction
from twinstrip.units import show


def utc_text(moment: datetime) -> str:
    rounded = moment.astimezone(UTC).replace(tzinfo=None) + timedelta(milliseconds=5)
    return f"{rounded.isoformat(' ', 'milliseconds')[:-1]} UTC"


def start_of(restored: Restored) -> tuple[datetime | None, tuple[str, ...]]:
    """With notes on how it was found."""
    options, trace = restored.options, restored.trace
    read = options.mark_time or options.start or trace.start_time
    if read is None:
        if options.clock_correction:
            raise trace.error("it has no time to correct. Give --mark-time or --start too.")
        return None, ()
    if not 1000 < read.year < 9000:
        raise trace.error(f"no trace was drawn in the year {read.year}. Check its date.")
    read = read.replace(tzinfo=read.tzinfo or UTC)
    seconds, notes = _correction_at(restored, read)
    if options.mark_time:
        seconds -= _time_of_mark(restored)
    start = read.astimezone(UTC) + timedelta(seconds=seconds)
    if options.mark_time or options.clock_correction:
        notes += (f"The trace's first point is at {utc_text(start)}.",)
    return start, notes


def _time_of_mark(restored: Restored) -> float:
    times, number = restored.mark_times, restored.options.mark_number or 1
    if times is None:
        raise restored.trace.error(
            "--mark-time dates a time mark, but none is given. Give --marks, or date the first "
            "point with --start."
        )
    if number > len(times):
        raise restored.trace.error(
            f"--mark-number is {number}, but there are {len(times)} marks. Count them from 1."
        )
    return float(times[number - 1])


def _correction_at(restored: Restored, read: datetime) -> tuple[float, tuple[str, ...]]:
    given = [correction(text) for text in restored.options.clock_correction or ()]
    if not given:
        uncorrected = ("No --clock-correction was given, so the clock was taken to be right.",)
        return 0.0, uncorrected if restored.options.mark_time else ()
    seconds, drift = given[0].seconds, ""
    if len(given) > 1:
        # One book keeps one kind of time, so a date with no zone has that of the trace.
        since, amounts = np.transpose(
            sorted(
                ((date.replace(tzinfo=date.tzinfo or read.tzinfo) - read).total_seconds(), amount)
                for amount, date in given
                if date
            )
        )
        if not (since[0] <= 0 <= since[-1] and np.diff(since).all()):
            raise restored.trace.error(
                f"the clock corrections must have different dates, before and after "
                f"{read.isoformat(' ')}. Check their dates, or give one correction alone."
            )
        seconds = float(np.interp(0, since, amounts))
        rate = (np.diff(amounts) / np.diff(since))[max(int(np.searchsorted(since, 0)) - 1, 0)]
        drift = (
            f" The correction drifts by {rate * 86400:+.3g} s a day, which would "
            f"{'shorten' if rate < 0 else 'stretch'} the trace by "
            f"{show(abs(rate) * restored.time[-1], 's', 2)}. Its length was left as it is."
        )
    return seconds, (f"{seconds:+.2f} s was added to the clock's time to give UTC.{drift}",)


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
    return Stamp(start_of(restored)[0], restored.options.codes or restored.trace.codes)


def files(restored: Restored, stamp: Stamp) -> Outcome:
    dating = Outcome(notes=start_of(restored)[1])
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
