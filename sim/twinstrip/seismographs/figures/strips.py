"""The twin strips' force and linearity, and the paper's coefficients and magnification factors."""

import numpy as np
from matplotlib.figure import Figure

from twinstrip.report.figures import style
from twinstrip.seismographs.experiments.factors import FactorCurves
from twinstrip.seismographs.experiments.response.rules import WORKING_SHARE
from twinstrip.seismographs.experiments.statics import Bending, Coefficients

_FORCES = {
    "force_N": ("exact", "-"),
    "first_approximation_N": ("the paper's first approximation", ":"),
    "second_approximation_N": ("the paper's second approximation", "--"),
}


def draw_bending(view: Bending, figure: Figure) -> None:
    figure.set_size_inches(style.WIDTH, 4)
    force, error, stress = figure.subplots(1, 3, sharex=True)
    table, angle = view.columns, view.columns["angle_rad"]
    for name, (label, line) in _FORCES.items():
        force.plot(angle, table[name] / table["linear_force_N"], line, label=label)
    force.set_ylabel("Restoring force / linear force")
    force.set_ylim(
        top=min(force.get_ylim()[1], 1.5),
        bottom=min((table["force_N"] / table["linear_force_N"]).min(), 1) - 0.01,
    )
    error.plot(angle, 100 * table["linearity_error_share"])
    error.set_ylabel("Pen's error from proportion (%)")
    factor = style.in_units(
        stress.yaxis, "Peak stress in the strips", table["stress_pa"].max(), "Pa"
    )
    stress.plot(angle, table["stress_pa"] / factor)
    for axes in (force, error, stress):
        axes.set(xlabel="Pen angle (rad)", xlim=(0, angle[-1]))
    style.legend_below(figure)


_LINES = {"exact": "-", "first": ":", "second": "--"}


def draw_coefficients(view: Coefficients, figure: Figure) -> None:
    figure.set_size_inches(style.WIDTH, 4)
    names = ("α, of the force P", "β, of the shear Q", "γ, of the moment M")
    for index, (axes, name) in enumerate(zip(figure.subplots(1, 3), names, strict=True)):
        for theory, three in view.theories.items():
            label = theory if theory == "exact" else f"the paper's {theory} approximation"
            axes.plot(view.slenderness, three[index], _LINES[theory], label=label)
        axes.axhline(0, color=style.GREY, lw=0.8)
        axes.set(xlabel="l / D", ylabel=name, xlim=(0, view.slenderness[-1]))
    style.legend_below(figure)


_MEANINGS = {"b": "the angle (mirror)", "a": "the strips' tips", "c": "the pen's point"}


def draw_factors(view: FactorCurves, figure: Figure) -> None:
    """After the paper's Figs. 8, 9 and 11."""
    figure.set_size_inches(style.WIDTH, 5)
    for axes, (factor, family) in zip(figure.subplots(1, 3), view.curves.items(), strict=True):
        for value, curve in family.items():
            axes.plot(view.ratio, np.abs(curve), label=f"{value:.4g}{' (L = 0)' * (value == -1)}")
        axes.axvspan(0, WORKING_SHARE, color=style.GREEN, alpha=0.08, lw=0)
        axes.set(xlim=(0, 1.5), ylim=(0, 4 if factor == "a" else 2), ylabel=f"|{factor}|")
        axes.set(xlabel="f / f₀ (shaded below 0.9)", title=f"{factor}: {_MEANINGS[factor]}")
        varied = "M₀/Mₑ" if factor == "b" else f"2r/l, at M₀/Mₑ = {view.mass_ratio:.4g}"
        axes.legend(title=varied, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2)
