"""The keys that the files of rigid and flexible rotors share."""

from typing import Annotated

from pydantic import AfterValidator, Field

from twinstrip.errors import BadValueError
from twinstrip.files.schema import as_pair, quantity
from twinstrip.rotors.mechanics.flexible.parts import SupportKind

_Speed = Annotated[float, quantity("angular speed", "0+")]


def _rising(speeds: tuple[float, float]) -> tuple[float, float]:
    if speeds[0] > speeds[1]:
        raise ValueError("gives the higher speed first. Swap the two.")
    if not speeds[1]:
        raise ValueError("must be positive. For a rotor at rest, leave it out.")
    return speeds


SpeedRange = Annotated[
    Annotated[tuple[_Speed, _Speed], as_pair(_Speed), AfterValidator(_rising)] | None,
    Field(description="The operating speed, or the lowest and the highest. The lowest may be 0."),
]
StatedKind = Annotated[
    SupportKind | None,
    Field(
        description="A seal or a damper carries no weight and is no balance plane. By default, "
        "its stiffness decides."
    ),
]


def check_stiffness(key: str, kind: SupportKind | None, stiff: bool, damped: bool) -> None:
    """``stiff`` and ``damped`` tell which of its coefficients a support gives."""
    if not stiff and (kind == "bearing" or not damped):
        raise BadValueError(
            f"{key}.stiffness", "is missing. Add it: only a damper may give damping alone."
        )
