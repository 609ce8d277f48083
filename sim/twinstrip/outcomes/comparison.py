"""Several models on one input, as one outcome."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Aside, Columns, Outcome, View, ready
from twinstrip.outcomes.views import Curve, Panel, PlainTable, Trace
from twinstrip.solvers.peaks import peak
from twinstrip.units import show, split_name

# Views that differ by model in ways that one trace cannot show.
_KEPT_VIEWS = ("steady",)
# Of these results, the first three that all the models have are drawn as bars.
_BARS = ("peak_deflection_m", "peak_stress_pa", "peak_bearing_force_n", "peak_orbit_m")
# A trace smaller than the largest by more than this is too flat to read beside it.
_ONE_SCALE_RATIO = 8


def combine(
    main_name: str, main: Outcome, others: dict[str, Outcome], compared: tuple[str, ...] = ()
) -> Outcome:
    """The first model's outcome as it is, and each other one's under its name and a dot.

    ``compared`` names the results to set side by side.
    """
    combined = main
    for name, other in others.items():
        combined += _prefixed(name, other, main)
    everyone = {main_name: main} | others
    combined = replace(combined, headline=(), finding="") + _headline(everyone, compared)
    shared = [key for key in _BARS if all(key in o.results for o in everyone.values())][:3]
    values = {key: np.array([o.results[key] for o in everyone.values()]) for key in shared}
    if shared:
        combined += Outcome(views={"peaks": ready(Peaks(tuple(everyone), values))})
    if not main.columns:
        return combined
    signal = list(main.columns)[1]
    panels = tuple(_panel(name, o, signal) for name, o in everyone.items() if o.columns)
    view = Comparison(panels) if _fit_one_scale(panels) else UnlikeComparison(panels)
    return combined + Outcome(views={"comparison": ready(view)})


def _headline(everyone: dict[str, Outcome], compared: tuple[str, ...]) -> Outcome:
    """Each compared result, model by model, and the range of the first that differs."""
    first, outcomes = next(iter(everyone)), everyone.values()
    keys = [key for key in compared if any(key in o.results for o in outcomes)]
    keys = keys or list(everyone[first].leading())[:3]
    names = tuple(key if name == first else f"{name}.{key}" for key in keys for name in everyone)
    finding = f"{len(everyone)} models were compared"
    for key in keys:
        ranked = sorted((o.results[key], name) for name, o in everyone.items() if key in o.results)
        stem, unit = split_name(key)
        low, high = ranked[0], ranked[-1]
        if show(low[0], unit) != show(high[0], unit):
            finding = (
                f"among {len(ranked)} models, {stem.replace('_', ' ')} runs from "
                f"{show(low[0], unit)} ({low[1]}) to {show(high[0], unit)} ({high[1]})"
            )
            break
    return Outcome(headline=names, finding=finding, first_model=first)


def _panel(name: str, outcome: Outcome, wanted: str) -> Panel:
    """The wanted column or, of a model that has none such, its own main one."""
    signal = wanted if wanted in outcome.columns else list(outcome.columns)[1]
    stem, unit = split_name(signal)
    curve = Curve(name, outcome.columns["time_s"], outcome.columns[signal])
    label = stem.replace("_", " ").capitalize()
    return Panel(label, unit, (curve,), mark_peak=True, peak=outcome.peaks.get(signal))


def _fit_one_scale(panels: tuple[Panel, ...]) -> bool:
    if len({(panel.label, panel.unit) for panel in panels}) > 1:
        return False
    # A pen that never moves reads the same to any scale.
    sizes = [size for panel in panels if (size := peak(panel.curves[0].y))]
    return not sizes or max(sizes) <= _ONE_SCALE_RATIO * min(sizes)


@dataclass(frozen=True, eq=False)
class Peaks(View):
    figure = "report.figures.comparison:draw_peaks"
    caption = "Each model's peaks on the same run."

    models: tuple[str, ...]
    results: dict[str, Array]

    def table(self) -> Columns | None:
        return {"model": self.models} | self.results


class Comparison(Trace):
    figure = "report.figures.comparison"
    caption = "Each model on the same input, to one scale. The first is repeated in grey."
    one_scale: ClassVar[bool] = True


class UnlikeComparison(Comparison):
    caption = "Each model on the same input. The scales differ: compare shapes, and read the peaks."
    one_scale = False


def _prefixed(name: str, other: Outcome, main: Outcome) -> Outcome:
    results = {f"{name}.{key}": value for key, value in other.results.items()}
    views = {f"{key}-{name}": other.views[key] for key in _KEPT_VIEWS if key in other.views}
    columns = {}
    if other.columns and np.array_equal(other.columns["time_s"], main.columns["time_s"]):
        signal = list(other.columns)[1]
        theirs, ours = other.columns[signal], main.columns.get(signal)
        columns[f"{name}.{signal}"] = theirs
        if ours is not None and np.ptp(ours) and np.ptp(theirs):
            results[f"{name}.correlation"] = np.corrcoef(ours, theirs)[0, 1]
    elif other.columns:
        views[f"trace-{name}"] = ready(PlainTable(other.columns))
    return Outcome(
        results=results,
        checks=tuple(replace(check, name=f"{name}.{check.name}") for check in other.checks),
        columns=columns,
        views=views,
        notes=tuple(
            (Aside if isinstance(note, Aside) else str)(f"{name}: {note}")
            for note in other.notes
            if note not in main.notes
        ),
    )
