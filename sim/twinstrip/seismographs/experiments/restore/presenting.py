"""A restored trace's columns, peaks and figures."""

from dataclasses import replace

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Outcome, ready, spans_of
from twinstrip.outcomes.views import Curve, Panel
from twinstrip.records.quantities import SI_UNITS
from twinstrip.seismographs.experiments.restore import (
    redrawing,
    scan,
)
from twinstrip.seismographs.experiments.restore.geometry import Points
from twinstrip.seismographs.experiments.restore.restored import Restored
from twinstrip.seismographs.experiments.restore.views import BeforeAndAfter
from twinstrip.solvers.peaks import peak
from twinstrip.units import column_name


def series(restored: Restored) -> Outcome:
    lost, columns = restored.lost, {"time_s": restored.time}
    results: dict[str, float] = {}
    for quantity, values in restored.ground.items():
        name = column_name(quantity, SI_UNITS[quantity])
        columns[name] = np.where(lost, np.nan, values)
        results |= {} if lost.all() else {f"peak_{name}": peak(values[~lost])}
    low, high = restored.band
    results |= {"band_low_hz": low, "band_high_hz": high, "duration_s": restored.time[-1]}
    results |= {f"{name}_share": flag.mean() for name, flag in restored.flags.items()}
    columns[restored.loaded.mechanics.output.column] = restored.pen
    return Outcome({k: float(v) for k, v in results.items()}, columns=columns | restored.flags)


def figures(restored: Restored, points: Points, redrawn: Array) -> Outcome:
    time, lost, trace = restored.time, restored.lost, restored.trace
    name, unit = restored.loaded.mechanics.output
    spans = {name: spans_of(time, flag) for name, flag in restored.flags.items()}
    curves = (
        Curve("as digitised", time, np.where(restored.traced, restored.pen, np.nan)),
        Curve("redrawn from the restored motion", time, np.where(lost, np.nan, redrawn)),
    )
    panels = [Panel(name.capitalize(), unit, curves, spans=spans)]
    for name, values in restored.ground.items():
        curve = Curve("", time, np.where(lost, np.nan, values))
        panels.append(Panel(f"Ground {name}", SI_UNITS[name], (curve,), spans=spans))
    figure = BeforeAndAfter(None, None, tuple(panels))
    if trace.x is None:
        return Outcome(views={"restored": ready(figure)})
    drawn, line = (trace.x, trace.y), redrawing.on_the_sheet(points, redrawn, lost, restored.dt)
    figure = replace(figure, drawn=drawn, redrawn=line)
    overlay = scan.overlay(trace, restored.options, drawn, line)
    return Outcome(views={"restored": ready(figure)}) + overlay
