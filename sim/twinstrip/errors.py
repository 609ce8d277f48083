"""Errors that are the user's to mend. Each message names the place and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class TwinstripError(Exception):
    """Any failure that twinstrip can explain. The command line exits 2 on it."""


class InputError(TwinstripError, ValueError):
    """A file, option or value cannot be used."""


class BadValueError(InputError):
    """One key's value cannot be used. Whoever knows the file adds its name and line."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}"


class SolverError(TwinstripError):
    """The integration diverged or could not finish."""


class OutputError(TwinstripError):
    """Results could not be written."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    choices = list(known)
    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(choices)}."
