"""A map of a mirror's face, and a section through it."""

import numpy as np
from matplotlib.figure import Figure

from twinstrip.report.figures import style
from twinstrip.rotors.experiments.body import DeflectionMap
from twinstrip.units import scaled_unit, show


def draw(view: DeflectionMap, figure: Figure) -> None:
    figure.set_size_inches(style.WIDTH, 4.4)
    plan, section = figure.subplots(1, 2, width_ratios=(1.35, 1))
    face = view.face
    size = float(np.abs(face.height).max())
    factor, unit = scaled_unit(size, "m")
    x, y, height = face.x * 1e3, face.y * 1e3, face.height / factor
    both_ways = height.min() < 0 < height.max()
    bands = plan.contourf(x, y, height, levels=14, cmap="RdBu_r" if both_ways else "Reds")
    outline = [np.concatenate([a[0], a[:, -1], a[-1, ::-1], a[::-1, 0]]) for a in (x, y)]
    plan.plot(*outline, color=style.INK, lw=0.8)
    figure.colorbar(bands, shrink=0.8, format="%.3g").ax.set_title(unit)
    plan.set(xlabel=f"{face.axes[0]} (mm)", ylabel=f"{face.axes[1]} (mm)", aspect="equal")
    plan.set_title(f"At {show(view.speed, 'rad/s')}")
    plan.grid(False)
    middle = len(height) // 2
    section.plot(x[middle], height[middle])
    section.set(xlabel=f"{face.axes[0]} (mm)", ylabel=f"Deflection ({unit})")
    section.set_title(f"{view.waves:.3g} waves of {show(view.wavelength, 'm')}, peak to valley")
