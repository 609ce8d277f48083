"""A material in a file: a name, a table of values, or a name with some values changed."""

from dataclasses import asdict
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from twinstrip.errors import BadValueError
from twinstrip.files.schema import Pressure, Table, quantity, shorthand
from twinstrip.parts.materials import MATERIALS, Material, suggest_material
from twinstrip.units import show

_UNITS = {"density": "kg/m^3", "youngs_modulus": "Pa", "strength": "Pa"}
# Assumed: how far a handbook's rounded G may be from the one that its E and ν give.
_ROUNDING = 0.05


def _built_in(written: str) -> Material:
    name = written.lower().replace(" ", "-").replace("_", "-")
    name = "aluminium" if name == "aluminum" else name
    if name not in MATERIALS:
        raise ValueError(f"{written!r} is no known material. {suggest_material(name)}")
    return MATERIALS[name]


class MaterialTable(Table):
    name: str | None = Field(None, description="A built-in material, which supplies the rest.")
    density: Annotated[float, quantity("density")]
    youngs_modulus: Pressure
    poisson_ratio: Annotated[float, Field(strict=True, gt=-1, lt=0.5)] | None = Field(
        None, description="Give this or `shear_modulus`."
    )
    shear_modulus: Pressure | None = Field(None, description="G, which sets ν = E/2G − 1.")
    strength: Pressure | None = Field(None, description="Yield stress, or a glass's design stress.")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not isinstance(given.get("name"), str):
            return given
        values = asdict(_built_in(given["name"]))
        del values["is_design_stress"]
        if "shear_modulus" in given:
            del values["poisson_ratio"]
        return {k: f"{v!r} {_UNITS[k]}" if k in _UNITS else v for k, v in values.items()} | given

    @model_validator(mode="after")
    def _isotropic(self) -> Self:
        if self.shear_modulus is None:
            if self.poisson_ratio is None:
                raise BadValueError("poisson_ratio", "is missing. Add it, or shear_modulus.")
        elif self.poisson_ratio is not None:
            implied = self.youngs_modulus / (2 * (1 + self.poisson_ratio))
            if abs(self.shear_modulus / implied - 1) > _ROUNDING:
                raise BadValueError(
                    "shear_modulus",
                    f"is not the {show(implied, 'Pa')} that youngs_modulus and poisson_ratio give. "
                    "Keep either it or poisson_ratio.",
                )
        if self.shear_modulus and not 1 / 3 < self.shear_modulus / self.youngs_modulus <= 1:
            raise BadValueError(
                "shear_modulus",
                "must be above a third of youngs_modulus and at most all of it, since the "
                "material is taken as isotropic. Check both.",
            )
        return self

    def build(self) -> Material:
        named = _built_in(self.name) if self.name else None
        design = named is not None and named.is_design_stress and named.strength == self.strength
        shear = self.shear_modulus
        ratio = self.youngs_modulus / (2 * shear) - 1 if shear else self.poisson_ratio
        assert ratio is not None
        return Material(self.density, self.youngs_modulus, ratio, self.strength, design)


NamedMaterial = Annotated[MaterialTable, shorthand("name", dict[str, Any])]
