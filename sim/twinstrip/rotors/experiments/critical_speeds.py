"""The critical-speed analysis of any rotor: its margins, its stability and its steady whirl."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from twinstrip.arrays import Array, ComplexArray, Mask
from twinstrip.outcomes.checks import Assumption, Check, Status, Waiver, at_least, at_most
from twinstrip.outcomes.outcome import Columns, Outcome
from twinstrip.rotors.experiments.resonance import HARMLESS, Peak, required_margin
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.flexible.whirl import Modes
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.solvers.peaks import refined_maximum
from twinstrip.units import show

NO_SPEED = "The model gives no operating speed. Add speed."
UNSTABLE = "The rotor is unstable at an operating speed, so its whirl never becomes steady."

R = TypeVar("R", bound=Rotor | FlexibleRotor, covariant=True)
Range = tuple[float, float]


@dataclass(frozen=True)
class RunSpeeds:
    """The highest speed of a run, those that it holds, and its ``last``.

    ``passing`` says that the operating speed is only where an unsettled motor's run broke off.
    ``orbit`` is the run's largest, and ``at_bearings`` that in each bearing.
    """

    top: float = 0.0
    held: tuple[float, ...] = ()
    passing: bool = False
    last: float | None = None
    orbit: float = 0.0
    at_bearings: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class SteadyWhirl:
    """Under the rotor's own unbalance, with speed along the last axis. Sizes are semi-major axes.

    ``probes`` have the amplitudes of x and y. ``orbit`` is the one that results give, ``largest``
    that anywhere, and ``at_bearings`` and ``forces`` have a row for each bearing.
    """

    probes: dict[str, ComplexArray]
    orbit: Array
    largest: Array
    at_bearings: Array
    forces: Array


@dataclass(frozen=True, eq=False)
class Analysis(ABC, Generic[R]):
    """Each kind of rotor gives its mechanics, in the abstract methods. The rest judges them."""

    rotor: R
    run: RunSpeeds = RunSpeeds()

    @property
    @abstractmethod
    def peaks(self) -> list[Peak]:
        """One for each critical speed. Each mode is tried with an unbalance of its own shape, so
        a balanced rotor is judged too."""

    @property
    @abstractmethod
    def searched(self) -> Range:
        """The speeds between which instability is sought."""

    @property
    @abstractmethod
    def shown(self) -> Range:
        """The speeds that figures cover. A critical speed far above the first is left off."""

    @property
    @abstractmethod
    def grid(self) -> Array:
        """The ``shown`` speeds, closer about each peak."""

    @property
    @abstractmethod
    def orbit_limit(self) -> tuple[float, str]:
        """The largest orbit that the linear model holds for, and what that length is."""

    def films(self) -> dict[int, float]:
        """The thickest that the film of fluid may be, by the index of each bearing that has one."""
        return {}

    @property
    @abstractmethod
    def bands(self) -> list[Range]:
        """Where free motion grows. One that ends with the search may go on beyond it."""

    @abstractmethod
    def steady(self, speeds: Array) -> SteadyWhirl: ...

    @abstractmethod
    def campbell(self) -> tuple[Array, Modes]:
        """The ``shown`` speeds, and the modes with a row for each."""

    @abstractmethod
    def bode_columns(self, whirl: SteadyWhirl) -> Columns:
        """The probes' columns in the table of the Bode plot."""

    @property
    def operating(self) -> Range | None:
        """The model's speeds, or else the top speed of a run."""
        return self.rotor.speeds or ((self.run.top, self.run.top) if self.run.top else None)

    @property
    def operating_ranges(self) -> dict[str, Range]:
        """Those, and each speed that a run holds, by what to call them."""
        held = {f"the {show(s, 'rad/s')} that the run holds": (s, s) for s in self.run.held}
        return ({"the operating speeds": self.operating} if self.operating else {}) | held

    @cached_property
    def operating_speeds(self) -> Array:
        """Speeds throughout those ranges, with the top of each peak among them."""
        ranges = list(self.operating_ranges.values())
        speeds = np.union1d(self.grid, [peak.speed for peak in self.peaks])
        inside = [speeds[(low < speeds) & (speeds < high)] for low, high in ranges]
        return np.unique(np.clip(np.concatenate([np.ravel(ranges), *inside]), *self.searched))

    @property
    def top_speed(self) -> float:
        """The highest operating speed, or else the lowest at which the bearings are known."""
        return float(np.clip(self.operating[1] if self.operating else 0.0, *self.searched))

    @property
    def fastest(self) -> float:
        """Of the operating speeds and the run. It is zero if there are neither."""
        return max(self.operating[1], self.run.top) if self.operating else 0.0

    def unstable(self, speeds: Array) -> Mask:
        starts, ends = np.reshape(self.bands, (-1, 2)).T
        return ((starts <= speeds[:, None]) & (speeds[:, None] <= ends)).any(axis=1)

    @property
    def operates_unstably(self) -> bool:
        ranges = self.operating_ranges.values()
        return any(
            start <= high and low <= end for low, high in ranges for start, end in self.bands
        )

    @property
    def unsteady(self) -> str:
        """Why there is no steady whirl to judge at some operating speed, if there is none."""
        if self.operates_unstably:
            return UNSTABLE
        return "" if self.operating else NO_SPEED

    def resonances(self, peaks: list[Peak]) -> Outcome:
        """How sharp each peak is, and how far from the operating speeds."""
        fastest = self.fastest or math.inf
        results: dict[str, float] = {}
        checks: list[Check] = []
        for number, peak in enumerate(peaks, 1):
            results[f"critical_speed_{number}_rad_s"] = peak.critical
            if peak.excited:
                factor = results[f"amplification_factor_{number}"] = peak.amplification
                # A sharp peak is met from its lower half-power speed on.
                if fastest >= peak.speed * (1 - peak.damping * (factor > HARMLESS)):
                    checks.append(_amplification(number, peak))
            checks.append(self.margin(number, peak))
        return Outcome(results, tuple(checks), headline=_within_reach(peaks, fastest))

    def margin(self, number: int, peak: Peak) -> Check:
        """From the worst placed of the operating ranges."""

        def against(name: str, low: float, high: float) -> Check:
            below = peak.speed < low
            margin = 1 - peak.speed / low if below else max(peak.speed / high - 1, 0.0)
            side = "below" if below else "above"
            place = f"{show(margin, 'share', 3)} {side}" if margin else "inside"
            return at_least(
                f"separation_margin_{number}",
                margin,
                required_margin(peak.amplification, below),
                "share",
                f"{peak.fact} It lies {place} {name}.",
                "Change the speed or the bearings' stiffness, or add damping.",
                "fail" if peak.excited else "warn",
            )

        if not peak.excited and not peak.amplification:
            return against("", peak.speed, peak.speed).unjudged(Waiver(peak.remark))
        if self.run.passing or not self.operating:
            return against("", peak.speed, peak.speed).unjudged(NO_SPEED)
        checks = (against(name, *speeds) for name, speeds in self.operating_ranges.items())
        worst = max(checks, key=lambda check: check.excess)
        if not worst.limit:
            return worst.unjudged(Waiver(f"{worst.message} A peak so well damped needs no margin."))
        return worst.resting_on(Assumption.LINEAR_WHIRL)

    def stability(self, stable: str, remedy: str, *more: str) -> tuple[dict[str, float], Check]:
        """The unstable bands, and a verdict on those that the rotor meets.

        ``stable`` is said if there are none, and ``more`` in any case.
        """
        low, high = self.searched
        results: dict[str, float] = {}
        spans = []
        for number, (start, end) in enumerate(self.bands, 1):
            results |= {f"unstable_{number}_from_rad_s": start, f"unstable_{number}_to_rad_s": end}
            spans.append(
                f"{show(start, 'rad/s')}{' or less' if 0 < start <= low else ''} to "
                f"{'at least ' if end >= high else ''}{show(end, 'rad/s')}"
            )
        facts = [f"Free motion grows from {' and '.join(spans)}." if spans else stable, *more]
        last = self.run.last
        if ends_unstable := last is not None and self.unstable(np.array([last]))[0]:
            facts.append(f"The run ends there, at {show(last or 0.0, 'rad/s')}.")
        met = sum(start <= (self.fastest or math.inf) for start, _ in self.bands)
        level: Status = "fail" if ends_unstable or self.operates_unstably else "warn"
        return results, at_most("stability", met, 0, "", " ".join(facts), remedy, level)

    def highest_peak(self) -> Outcome:
        """Of a damped rotor's steady orbit. An unstable band has none."""

        def orbit(speeds: Array) -> Array:
            return np.where(self.unstable(speeds), 0.0, self.steady(speeds).orbit)

        sizes = orbit(self.grid)
        if (
            not 0 < (top := int(sizes.argmax())) < len(sizes) - 1
            or not sizes[top - 1 : top + 2].all()
        ):
            return Outcome()
        speed, size = refined_maximum(orbit, self.grid, top, points=101)
        radius, what = self.orbit_limit
        # The check of the orbit does not cover a peak outside the operating speeds, so a note does.
        note = (
            f"The steady peak of {show(size, 'm')} at {show(speed, 'rad/s')} is over {what}, and "
            "too large for the linear model: a real rotor that lingered there would rub or yield "
            "first."
        )
        results = {"steady_peak_orbit_m": size, "steady_peak_speed_rad_s": speed}
        return Outcome(results, notes=(note,) if size > radius else ())

    def orbit_size(self, speeds: Array) -> Outcome:
        """In steady whirl at those speeds, and in the run."""
        whirl, run = self.steady(speeds), self.run
        at_bearings = np.maximum(whirl.at_bearings.max(axis=1, initial=0.0), run.at_bearings or 0.0)
        orbit, (radius, what) = whirl.largest.max(initial=run.orbit), self.orbit_limit
        fact = f"The orbit reaches {show(orbit, 'm')}; {what} is {show(radius, 'm')}."
        remedy = (
            "That is too large for the linear model: a real rotor would rub or yield first. "
            "Balance or damp the rotor."
        )
        checks = [at_most("small_orbit", orbit, radius, "m", fact, remedy, "warn")]
        for index, film in self.films().items():
            motion = at_bearings[index]
            fact = (
                f"The shaft moves by {show(motion, 'm')} in bearing {index + 1}, whose film of "
                f"fluid is assumed to be at most {show(film, 'm')} thick."
            )
            checks.append(at_most("small_orbit", motion, film, "m", fact, remedy, "warn"))
        worst = checks[0] if checks[0].status != "pass" else max(checks, key=lambda c: c.excess)
        if worst.status == "pass" and self.unsteady and not run.top:
            worst = worst.unjudged(self.unsteady)
        elif not orbit:
            worst = worst.unjudged("Nothing in the model makes the rotor whirl.")
        return Outcome(checks=(worst.testing(Assumption.SMALL_ORBIT),))


def _amplification(number: int, peak: Peak) -> Check:
    factor, remedy = peak.amplification, "Pass it quickly, or add bearing damping."
    check = at_most(
        f"amplification_factor_{number}", factor, HARMLESS, "", peak.fact, remedy, "warn"
    )
    return check.resting_on(Assumption.LINEAR_WHIRL)


def _within_reach(found: list[Peak], fastest: float) -> tuple[str, ...]:
    """The first critical speed that unbalance excites, and the others up to twice the top speed.

    With no speed to go by, those up to ten times the first.
    """
    excited = {number: peak.critical for number, peak in enumerate(found, 1) if peak.excited}
    if not excited:
        return ("critical_speed_1_rad_s",)
    first = min(excited.values())
    reach = max(2 * fastest, first) if fastest else 10 * first
    return tuple(f"critical_speed_{n}_rad_s" for n, speed in excited.items() if speed <= reach)
