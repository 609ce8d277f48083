"""Named materials, shared by all models."""

import re
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Material:
    """``strength`` is a metal's yield stress, or a brittle material's design stress in tension."""

    density: float
    youngs_modulus: float
    poisson_ratio: float
    strength: float | None = None
    # A design stress already holds a margin, so a safety factor need not divide it.
    is_design_stress: bool = False

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))


# At room temperature. docs/materials.md gives each row's source, and marks what is assumed.
MATERIALS = {
    "fused-quartz": Material(2200, 72e9, 0.17, 6.8e6, is_design_stress=True),
    "crown-glass": Material(2510, 82e9, 0.206, 7e6, is_design_stress=True),  # N-BK7
    "aluminium": Material(2700, 68.9e9, 0.33, 240e6),  # 6061-T6
    "molybdenum": Material(10220, 325e9, 0.31, 415e6),
    "steel": Material(7850, 207e9, 0.29, 250e6),  # mild
    "stainless-steel": Material(8000, 193e9, 0.29, 205e6),  # 304, annealed
    "cast-iron": Material(7200, 100e9, 0.26, 40e6, is_design_stress=True),  # grey, EN-GJL-200
    "titanium": Material(4430, 114e9, 0.33, 830e6),  # Ti-6Al-4V, annealed
    "magnesium": Material(1770, 45e9, 0.35, 150e6),  # AZ31B
    "spring-steel": Material(7850, 206e9, 0.29, 1200e6),  # hardened and tempered
    "phosphor-bronze": Material(8860, 110e9, 0.34, 500e6),  # hard rolled
    "beryllium-copper": Material(8250, 131e9, 0.30, 1100e6),  # aged
    "acetate-film": Material(1300, 3e9, 0.38, 40e6),  # the base of X-ray film
}

# Words that point to a material, and the grade that it stands for. The first that fits is offered,
# so a steel of unknown kind leads to the weakest and not to the nearest in spelling.
_KIN = {
    "stainless-steel": ("stainless inox ss sus 304 316", "grade 304, annealed"),
    "cast-iron": ("iron castiron gjl gg", "grey iron, EN-GJL-200"),
    "titanium": ("titanium ti", "the alloy Ti-6Al-4V, far stronger than pure titanium"),
    "spring-steel": ("spring", "50CrV4, hardened and tempered"),
    "steel": ("steel", "mild steel"),
    "aluminium": ("aluminium aluminum al alu 6061", "6061-T6"),
    "fused-quartz": ("quartz silica", "silica glass"),
    "crown-glass": ("glass bk", "N-BK7"),
    "phosphor-bronze": ("bronze", "C51000, hard"),
}


def suggest_material(name: str) -> str:
    """The remedy for an unknown name, which may be misspelt, a grade or a trade's short form."""
    words = re.findall(r"[a-z]+|\d+", name.lower())
    misspelt = get_close_matches(name, MATERIALS, n=1, cutoff=0.85)
    akin = [
        known
        for known, (clues, _) in _KIN.items()
        if any(get_close_matches(word, clues.split(), cutoff=0.8) for word in words)
    ]
    nearest = next(iter(misspelt or akin or get_close_matches(name, MATERIALS)), None)
    if nearest is None:
        return f"Choose from: {', '.join(MATERIALS)}. Or give a table of its values."
    grade = f" That is {_KIN[nearest][1]}." if nearest in _KIN else ""
    return f"Did you mean '{nearest}'?{grade} For another material, give a table of its values."
