"""How strong and how long the shaking is: peak velocity, Arias intensity, 5–95% duration."""

import math

import numpy as np
from scipy.integrate import cumulative_trapezoid

from twinstrip.arrays import Array
from twinstrip.records.quantities import QUANTITIES
from twinstrip.solvers.signals import Signal
from twinstrip.units import GRAVITY, show

MEASURES = ("peak_velocity_m_s", "arias_intensity_m_s", "duration_5_95_s")
_FEWEST_SAMPLES = 8
# A baseline spoils a peak velocity if it moves it by the first share, or reaches the second.
_DRIFT_MOVES, _DRIFT_REACHES = 0.1, 0.25
# The share of the Arias intensity that an offset or trend may make.
_TREND_SHARE = 0.02
# Plain differences see 61% of the energy of differentiated white noise, and 31% of it twice so.
_RESOLVED_SHARE = 0.7


def measure(
    values: Array, dt: float, quantity: str, raw: bool
) -> tuple[dict[str, float | None], list[str]]:
    """The measures of evenly sampled motion in SI. One that cannot be told is None, with a note."""
    notes: list[str] = []
    if len(values) < _FEWEST_SAMPLES:
        return dict.fromkeys(MEASURES), notes
    order = QUANTITIES.index(quantity)
    upright = not order and abs(abs(values.mean()) / GRAVITY - 1) < 0.1
    if raw or upright:
        values = values - values.mean()
        notes.append("peak velocity, Arias intensity and duration are taken without the mean")
    if order:
        velocity = values if order == 1 else _derivative(values, dt, 1)
        acceleration = _derivative(values, dt, order)
    else:
        velocity, acceleration = cumulative_trapezoid(values, dx=dt, initial=0), values
    peak = _peak_velocity(velocity, "integration drift" if not order else "offset or drift", notes)
    plain = np.diff(values, order) / dt**order
    if order and plain @ plain < _RESOLVED_SHARE**order * (acceleration @ acceleration):
        notes.append(
            f"Arias intensity and duration are not given: differentiating this {quantity} gives "
            "mostly noise, or motion too quick for its step"
        )
        return dict.fromkeys(MEASURES) | {MEASURES[0]: peak if order == 1 else None}, notes
    if order:
        notes.append(
            f"Arias intensity and duration come from differentiating {quantity}. If that was "
            "integrated from an accelerogram, the intensity can be low: use the accelerogram"
        )
    return dict(zip(MEASURES, (peak, *_energy(acceleration, dt, notes)), strict=True)), notes


def _derivative(values: Array, dt: float, order: int) -> Array:
    """Of the band-limited curve, which is continued past its ends without a kink."""
    signal = Signal.from_samples(values, dt, "bandlimited", order)
    before = signal.kernel.before
    padded = np.pad(signal.samples, (before, before + 1), "reflect", reflect_type="odd")
    taps = signal.kernel.weights[:, order] * math.factorial(order) / signal.dt**order
    return np.correlate(padded, taps)


def _baseline(values: Array, degree: int) -> Array:
    """The least-squares line or parabola. On an even grid these terms are orthogonal."""
    ramp = np.linspace(-1, 1, len(values))
    baseline = np.full(len(values), values.mean())
    for power in range(1, degree + 1):
        term = ramp**power
        term -= term.mean()
        baseline += term * (term @ values / (term @ term))
    return baseline


def _peak_velocity(velocity: Array, cause: str, notes: list[str]) -> float | None:
    # An offset and a trend in acceleration integrate to a parabola.
    baseline = _baseline(velocity, 2)
    peak, steady = float(np.abs(velocity).max()), float(np.abs(velocity - baseline).max())
    if (
        abs(peak - steady) <= _DRIFT_MOVES * peak
        and np.abs(baseline).max() <= _DRIFT_REACHES * peak
    ):
        return peak
    notes.append(
        f"peak velocity is not given: its {show(peak, 'm/s', 3)} cannot be told from {cause}. "
        f"Its baseline wanders by {show(float(np.abs(baseline).max()), 'm/s', 2)}; without that "
        f"it would be about {show(steady, 'm/s', 2)}"
    )
    return None


def _energy(acceleration: Array, dt: float, notes: list[str]) -> tuple[float | None, float | None]:
    whole = _arias_and_duration(acceleration, dt)
    trend = _baseline(acceleration, 1)
    if trend @ trend <= _TREND_SHARE * (acceleration @ acceleration):
        return whole
    arias, duration = _arias_and_duration(acceleration - trend, dt)
    notes.append(
        f"Arias intensity and duration are not given: an offset or trend makes "
        f"{1 - arias / whole[0]:.0%} of the intensity of {show(whole[0], 'm/s', 3)}. Without it "
        f"they would be {show(arias, 'm/s', 3)} and {show(duration or 0, 's', 3)}"
    )
    return None, None


def _arias_and_duration(acceleration: Array, dt: float) -> tuple[float, float | None]:
    growth = cumulative_trapezoid(acceleration**2, dx=dt, initial=0)
    if not growth[-1]:
        return 0.0, None
    start, end = np.interp([0.05, 0.95], growth / growth[-1], np.arange(len(growth)))
    return float(math.pi / (2 * GRAVITY) * growth[-1]), float((end - start) * dt)
