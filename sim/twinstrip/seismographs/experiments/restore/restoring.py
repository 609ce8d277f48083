"""The steps of restoring a trace, and their outcome."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from twinstrip.arrays import Array, Mask
from twinstrip.outcomes.outcome import Outcome
from twinstrip.seismographs.experiments.response.rules import WORKING_SHARE
from twinstrip.seismographs.experiments.restore import (
    catalogue,
    deconvolution,
    geometry,
    joining,
    presenting,
    verdicts,
    waveforms,
)
from twinstrip.seismographs.experiments.restore.deconvolution import Restored
from twinstrip.seismographs.experiments.restore.geometry import Points
from twinstrip.seismographs.files.digitised import (
    Digitised,
    RestoreOptions,
    read_digitised,
    restore_options,
)
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.seismograph import Seismograph
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.signals import round_step

# The even series has at most this many samples for each point.
_MOST_SAMPLES = 200
# A measured step that is just short of a round one counts as that one.
_SLACK = 1.021


def restore(loaded: LoadedInstrument, name: str, given: Mapping[str, Any]) -> Outcome:
    model = loaded.mechanics
    options = restore_options(given)
    trace = read_digitised(name, options, model)
    resolution = trace.resolution or deconvolution.resolution_of(trace.y)
    points = geometry.points_of(loaded, trace, resolution)
    dt, band = _step_and_band(model, trace, options, points)
    usual, top = joining.frequencies(points.time, points.pen, band[0], (0.5, 0.999))
    pen, traced = _even(model, trace, points, dt, resolution, min(0.1 / usual, 0.5 / band[1]))

    stride = max(int(1 / (3 * max(min(top, 1.3 * band[1]), 2 * usual) * dt)), 1)
    bridged = deconvolution.bridge(
        pen, traced, stride, 1 / usual / dt, min(2 / band[0] / dt, len(pen))
    )
    inside = bridged.inside
    pen = bridged.pen[inside] + bridged.mean
    stuck, clipped = (
        flag & traced for flag in deconvolution.unrecoverable(model, pen, dt, resolution)
    )
    beyond = inside.start, len(bridged.pen) - inside.stop
    ground = deconvolution.ground_motion(
        model, bridged.pen, dt, band, np.pad(stuck, beyond, "edge"), np.pad(clipped, beyond)
    )
    sheet = points.sheet
    restored = Restored(
        loaded=loaded,
        trace=trace,
        options=options,
        dt=dt,
        pen=pen,
        traced=traced,
        band=band,
        ground={name: values[inside] for name, values in ground.items()},
        flags={"stuck": stuck, "clipped": clipped}
        | deconvolution.unsure_stretches(model, bridged, traced, dt, band),
        mark_times=sheet.clock.times - points.origin if sheet and trace.marks is not None else None,
    )
    redrawn = presenting.redraw(model, bridged, ground["acceleration"], dt, band[0])
    checks = verdicts.of_trace(restored)
    if trace.dt is None:
        checks += verdicts.of_points(restored, points, resolution, 1 / usual)
    checks.append(presenting.misfit_check(points, redrawn, restored.lost, dt))
    stamp = waveforms.stamp_of(restored)
    outcome = Outcome(
        checks=tuple(checks),
        notes=trace.notes,
        title=f"{trace.name} restored to ground motion through {loaded.name}",
        stamp=stamp,
        headline=(
            *("peak_displacement_m", "local_magnitude", "ms_20", "peak_velocity_m_s"),
            *("peak_acceleration_m_s2", "band_*_hz", "reading_amplitude_m", "reading_period_s"),
        ),
        inputs={
            "model": loaded.inputs(),
            "trace": trace.source,
            "options": options.model_dump(exclude_none=True),
        },
    )
    outcome += presenting.series(restored) + presenting.figures(restored, points, redrawn)
    # A straight line says nothing of the arm's offset either.
    outcome += Outcome() if stuck.all() else points.account
    outcome += Outcome(notes=_notes(restored)) + waveforms.files(restored, stamp)
    return outcome + catalogue.reading(restored, stamp)


def _step_and_band(
    model: Instrument, trace: Digitised, options: RestoreOptions, points: Points
) -> tuple[float, tuple[float, float]]:
    duration = float(points.time[-1])
    if trace.dt:
        limits = 0.1 / trace.dt, 0.45 / trace.dt
        return trace.dt, _chosen_band(model, trace, options.band, duration, *limits)
    steps = np.diff(points.time)
    step = float(np.mean(np.minimum(steps, 5 * np.quantile(steps, 0.98))))
    if duration > _MOST_SAMPLES * step * len(steps):
        after = points.numbers[np.argmax(steps)] + 1
        raise trace.error(
            f"nearly all of it is a gap, after point {after}. Check the points there."
        )
    usual = joining.frequencies(points.time, points.pen, 3 / duration, (0.5,))[0]
    clear = max(0.1 / round_step(_SLACK * step), min(2 * usual, 1 / step))
    band = _chosen_band(model, trace, options.band, duration, clear, 4 / step)
    return round_step(_SLACK * min(step, max(min(0.2 / band[1], 0.1 / usual), step / 10))), band


def _even(
    model: Instrument,
    trace: Digitised,
    points: Points,
    dt: float,
    resolution: float,
    least_gap: float,
) -> tuple[Array, Mask]:
    """The pen at even times, and which of those the points show."""
    pen, traced = points.pen, np.ones(len(points.pen), bool)
    if trace.dt is None:
        time = np.arange(int(points.time[-1] / dt + 1e-6) + 1) * dt
        if geometry.strays(pen, resolution)[0]:
            pen = np.append(pen[1], pen[1:])
        pen = joining.joined(points.time, pen, time)
        traced = ~joining.gaps(points.time, time, least_gap)
    whole = traced & ~joining.jumps(pen, traced, dt, resolution, model.paper.mark_interval)
    return pen, whole if whole.any() else traced


def _notes(restored: Restored) -> tuple[str, ...]:
    model, (low, high) = restored.loaded.mechanics, restored.band
    notes = [f"The ground motion is filtered to {low:.3g} to {high:.3g} Hz, with zero phase."]
    if restored.trace.dt is None:
        notes.append(f"The trace was resampled every {restored.dt:g} s, from its first point.")
    if restored.flags["stuck"].all():
        notes.append("The pen never moved freely, so nothing could be restored.")
    if isinstance(model, TwinStrip) and model.large_deflection:
        notes.append("The strips were taken as linear: their large-deflection laws are not undone.")
    return tuple(notes)


# By default, an electrical instrument is restored where it has this share of its best gain.
_WEAKEST = 0.2


def _chosen_band(
    model: Instrument,
    trace: Digitised,
    asked: tuple[float, float] | None,
    duration: float,
    clear: float,
    highest: float,
) -> tuple[float, float]:
    """The points show frequencies up to ``clear`` well, and none above ``highest``."""
    if isinstance(model, TwinStrip):
        highest = min(highest, WORKING_SHARE * model.strip_frequency)
    if asked is None:
        low, high = _suited_band(model)
        high = min(high, clear, highest)
        return min(max(low, 3 / duration), high / 3), high
    if asked[0] == 0 or asked[1] > highest:
        raise trace.error(
            f"the band must start above zero and end by {highest:.3g} Hz, the most that this "
            "trace and instrument can show. Change --band."
        )
    return asked


def _suited_band(model: Instrument) -> tuple[float, float]:
    if isinstance(model, Seismograph):
        slow = model.measures == "displacement"
        return model.frequency / (2 if slow else 50), model.frequency * (20 if slow else 1)
    frequencies = np.geomspace(model.corners[0] / 50, model.corners[1] * 20, 400)
    gain = np.abs(model.response(frequencies, model.measures))
    strong = frequencies[gain >= _WEAKEST * min(model.sensitivity, gain.max())]
    return float(strong[0]), float(strong[-1])
