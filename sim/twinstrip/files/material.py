"""A material in a file: a name, a table of values, or a name with some values changed."""

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from twinstrip.files.schema import Pressure, Table, quantity
from twinstrip.parts.materials import MATERIALS, Material, suggest_material

_UNITS = {"density": "kg/m^3", "youngs_modulus": "Pa", "strength": "Pa"}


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
    poisson_ratio: Annotated[float, Field(strict=True, gt=-1, lt=0.5)]
    strength: Pressure | None = Field(None, description="Yield stress, or a glass's design stress.")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not isinstance(given.get("name"), str):
            return given
        values = asdict(_built_in(given["name"]))
        del values["is_design_stress"]
        return {k: f"{v!r} {_UNITS[k]}" if k in _UNITS else v for k, v in values.items()} | given

    def build(self) -> Material:
        named = _built_in(self.name) if self.name else None
        design = named is not None and named.is_design_stress and named.strength == self.strength
        return Material(
            self.density, self.youngs_modulus, self.poisson_ratio, self.strength, design
        )


def _named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


NamedMaterial = Annotated[
    MaterialTable, BeforeValidator(_named, json_schema_input_type=str | dict[str, Any])
]
