"""The choice of solver."""

from dataclasses import dataclass

EXPLICIT_METHODS = ("RK23", "RK45", "DOP853")
IMPLICIT_METHODS = ("Radau", "BDF", "LSODA")
METHODS = ("auto", *EXPLICIT_METHODS, *IMPLICIT_METHODS)

# The most rows that one run holds in memory: eleven days at 100 Hz.
MAX_SAMPLES = 100_000_000


@dataclass(frozen=True)
class Solver:
    """A method by name. A tolerance or step limit left as None is set from the model."""

    method: str = "auto"
    rtol: float | None = None
    max_step: float | None = None
