"""Critical speeds and unstable bands, against the operating range."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.checks import Check, Waiver, at_least, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments.validity import NO_SPEED
from twinstrip.rotors.mechanics.rigid import whirl
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.solvers.peaks import refined_maximum
from twinstrip.units import show

# After API 617: a peak no sharper than this is critically damped and needs no margin.
HARMLESS = 2.5
SHARPEST = 1e6
_SAME_SPEED = 0.01
_OFFSETS = np.geomspace(1e-7, 0.75, 70)


@dataclass(frozen=True)
class Peak:
    """A critical speed, the speed of its damped peak, and its amplification factor.

    ``remark`` opens what is said of it. ``excited`` is false if no unbalance can drive its mode
    in the model. If it is given an amplification factor all the same, it should keep its margin.
    """

    critical: float
    speed: float
    amplification: float
    remark: str = ""
    excited: bool = True

    @property
    def damping(self) -> float:
        return 1 / (2 * self.amplification) if self.amplification else 1.0

    @property
    def fact(self) -> str:
        speed, factor = show(self.speed, "rad/s"), show(self.amplification, digits=3)
        fact = f"The peak at {speed} has an amplification factor of {factor}."
        if self.amplification >= 0.99 * SHARPEST:
            fact = f"The peak at {speed} is undamped: its factor is capped."
        elif not self.amplification:
            fact = f"The damped response has no peak at {speed}."
        return f"{self.remark} {fact}".lstrip()


@dataclass(frozen=True)
class RunSpeeds:
    """The highest speed of a run, those at which it stays, and its ``last``.

    ``passing`` says that the operating speed is only where an unsettled motor's run broke off.
    ``orbit`` is the run's largest, and ``at_bearings`` that in each bearing.
    """

    top: float
    held: tuple[float, ...] = ()
    passing: bool = False
    last: float | None = None
    orbit: float = 0.0
    at_bearings: tuple[float, ...] = ()

    def ends_within(self, bands: list[tuple[float, float]]) -> bool:
        return self.last is not None and any(low <= self.last <= high for low, high in bands)

    def stays(self, operating: tuple[float, float] | None) -> dict[str, tuple[float, float]]:
        """The ranges of speed that the rotor stays in, by what to call them."""
        held = {f"the {show(speed, 'rad/s')} that the run holds": speed for speed in self.held}
        ranges = {"the operating speeds": operating} if operating else {}
        return ranges | {name: (speed, speed) for name, speed in held.items()}

    def fastest(self, operating: tuple[float, float] | None) -> float:
        return max(operating[1], self.top) if operating else math.inf


def peaks(rotor: Rotor) -> list[Peak]:
    """Each mode is tried with an unbalance of its own shape, so a balanced rotor is judged too."""
    return [_peak(rotor, critical) for critical in whirl.critical_speeds(rotor)]


def _peak(rotor: Rotor, critical: whirl.Critical) -> Peak:
    def response(speeds: Array) -> Array:
        return rotor.bearing_motion(rotor.steady(speeds, critical.unbalance))

    return peak_near(critical.speed, response)


def peak_near(critical: float, response: Callable[[Array], Array]) -> Peak:
    """By its half-power width. ``response`` is NaN at the speeds where it is not known."""

    def about(speed: float) -> Array:
        return speed * np.concatenate([1 - _OFFSETS[::-1], 1 + _OFFSETS, [2.5, 4.0]])

    grid = about(critical)
    size = response(grid)
    tops = np.flatnonzero((size[1:-1] >= size[:-2]) & (size[1:-1] > size[2:])) + 1
    if not len(tops):
        return Peak(critical, critical, 0.0)
    top = tops[np.argmin(np.abs(grid[tops] - critical))]
    speed, height = refined_maximum(response, grid, top, points=17, rounds=3)
    level = height / math.sqrt(2)
    widths = []
    for side in np.split(about(speed), [len(_OFFSETS)]):
        side = np.append(speed, side[np.argsort(np.abs(side - speed))])
        outside = np.flatnonzero(response(side) < level)
        if len(outside):
            fine = np.linspace(side[outside[0]], side[max(outside[0] - 1, 0)], 17)
            widths.append(abs(np.interp(level, response(fine), fine) - speed))
    # A broad peak may never fall to half power above; its lower side then stands for both.
    width = 2 * np.mean(widths) if widths else math.inf
    return Peak(critical, speed, float(speed / max(width, speed / SHARPEST)))


def backward_peak(speed: float, damping_ratio: float) -> Peak:
    """A backward critical speed on isotropic bearings, as sharp as its mode's damping makes it."""
    remark = (
        "This is backward whirl. Unbalance cannot excite it on isotropic bearings, but no real "
        "bearing is quite isotropic."
    )
    return Peak(speed, speed, 1 / max(2 * damping_ratio, 1 / SHARPEST), remark, excited=False)


def required_margin(amplification: float, below: bool) -> float:
    """API 617's separation margin, for a peak below or above the operating range."""
    if amplification <= HARMLESS:
        return 0.0
    base = 17 * (1 - 1 / (amplification - 1.5))
    return (min(16, base) if below else min(26, 10 + base)) / 100


def assess(
    rotor: Rotor, found: list[Peak], bands: list[tuple[float, float]], run: RunSpeeds | None
) -> Outcome:
    run = run or RunSpeeds(0.0)
    checks = (*_backward_margin(rotor, found, run), _stability(rotor, bands, run))
    return margins(rotor.speeds, found, run) + Outcome(band_results(bands), checks)


def _backward_margin(rotor: Rotor, forward: list[Peak], run: RunSpeeds) -> list[Check]:
    """Of the worst placed backward critical speed that no forward one already stands for."""
    checks = [
        _margin(0, backward_peak(speed, damping), rotor.speeds, run)
        for speed, damping in whirl.backward_critical_speeds(rotor)
        if not any(math.isclose(speed, peak.critical, rel_tol=_SAME_SPEED) for peak in forward)
    ]
    if not (checks := [check for check in checks if check.judged]):
        return []
    worst = max(checks, key=lambda check: check.excess)
    return [
        Check(
            "backward_margin", worst.status, worst.value, worst.limit, worst.message, "share", "min"
        )
    ]


def band_results(bands: list[tuple[float, float]]) -> dict[str, float]:
    results: dict[str, float] = {}
    for number, (low, high) in enumerate(bands, 1):
        results |= {f"unstable_{number}_from_rad_s": low, f"unstable_{number}_to_rad_s": high}
    return results


def margins(operating: tuple[float, float] | None, found: list[Peak], run: RunSpeeds) -> Outcome:
    """How sharp each peak is, and how far from the speeds that the rotor stays at."""
    fastest = run.fastest(operating)
    results: dict[str, float] = {}
    checks: list[Check] = []
    for number, peak in enumerate(found, 1):
        results[f"critical_speed_{number}_rad_s"] = peak.critical
        if not peak.excited:
            checks.append(_margin(number, peak, operating, run))
            continue
        results[f"amplification_factor_{number}"] = peak.amplification
        # A sharp peak is met from its lower half-power speed on.
        if fastest >= peak.speed * (1 - peak.damping * (peak.amplification > HARMLESS)):
            remedy = "Pass it quickly, or add bearing damping."
            checks.append(
                at_most(
                    f"amplification_factor_{number}",
                    peak.amplification,
                    HARMLESS,
                    "",
                    peak.fact,
                    remedy,
                    "warn",
                )
            )
        checks.append(_margin(number, peak, operating, run))
    return Outcome(results, tuple(checks), headline=_within_reach(found, fastest))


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


def _margin(
    number: int, peak: Peak, operating: tuple[float, float] | None, run: RunSpeeds
) -> Check:
    """From the range of speeds, of those that the rotor stays at, which is worst placed."""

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
    if run.passing or not (stays := run.stays(operating)):
        return against("", peak.speed, peak.speed).unjudged(NO_SPEED)
    worst = max((against(name, *speeds) for name, speeds in stays.items()), key=lambda c: c.excess)
    if not worst.limit:
        return worst.unjudged(Waiver(f"{worst.message} A peak so well damped needs no margin."))
    return worst


def _stability(rotor: Rotor, bands: list[tuple[float, float]], run: RunSpeeds) -> Check:
    fastest, stays = run.fastest(rotor.speeds), run.stays(rotor.speeds).values()
    listed = " and ".join(f"{show(a, 'rad/s')} to {show(b, 'rad/s')}" for a, b in bands)
    inside = any(start <= high and low <= end for low, high in stays for start, end in bands)
    check = at_most(
        "unstable_band",
        sum(start <= fastest for start, _ in bands),
        0,
        "",
        f"Free motion grows from {listed}." if bands else "Free motion does not grow at any speed.",
        "Stay below the band, add damping, or make the rotor's inertia the same all round.",
        "fail" if inside or run.ends_within(bands) else "warn",
    )
    if rotor.symmetric:
        return check.unjudged(
            Waiver(
                "The rotor's inertia is the same all round, so this model has no unstable band. "
                "Oil whirl and damping inside the rotor are not modelled."
            )
        )
    return check
