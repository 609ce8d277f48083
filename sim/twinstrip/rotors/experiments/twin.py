"""Whether a rotor may be taken as rigid, judged against its flexible twin."""

import math
from dataclasses import replace

from twinstrip.outcomes.checks import SEVERITY, Assumption, Check, at_most
from twinstrip.outcomes.outcome import Outcome
from twinstrip.rotors.experiments import resonance
from twinstrip.rotors.experiments.critical_speeds import Analysis
from twinstrip.rotors.experiments.resonance import Peak
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.rotors.mechanics.rigid.twin import Mode, Twin
from twinstrip.units import show

# Assumed: the share by which bending may lower a critical speed.
_PARTING = 0.05
# A critical speed matters up to this many times the highest speed. Margins reach to 1.26.
_REACH = 1.5

_NO_SHAFT = (
    "The model has no [shaft], so the shaft is assumed rigid and massless. That holds only if it "
    "is at least ten times as stiff as the bearings; a slender one has far lower critical speeds. "
    "Add [shaft] to have it judged."
)


def held_against_twin(analysis: Analysis[Rotor], rigid: Outcome) -> Outcome:
    """``rigid`` has the rigid rotor's margins. Each gives way to a worse one of the twin's."""
    rotor, peaks = analysis.rotor, analysis.peaks
    margins = {analysis.margin(number, peak).name for number, peak in enumerate(peaks, 1)}
    if rotor.shaft is None:
        check = at_most("rigid_shaft", 0.0, _PARTING, "share", "", "").unjudged(_NO_SHAFT)
        assumed = (
            _saying(c, "The shaft is assumed rigid.") if c.judged and c.name in margins else c
            for c in rigid.checks
        )
        return replace(rigid, checks=(*assumed, check))
    twin, reach = Twin(rotor, rotor.shaft), _REACH * analysis.fastest
    modes = _numbered(twin.modes(reach), peaks)
    lowest = min(mode.speed for mode in modes)
    parting = _parting([mode for mode in modes if mode.speed <= max(reach, lowest)])
    flexible = analysis.resonances([_peak(mode, mode.speed <= reach) for mode in modes])
    checks = {check.name: check for check in rigid.checks}
    for check in flexible.checks:
        own = checks.get(check.name)
        if own is None or SEVERITY[check.status] > SEVERITY[own.status]:
            checks[check.name] = check
        elif parting.status != "pass" and check.name in margins:
            # On a bending shaft, a peak that needed no margin may need one.
            if own.judged:
                checks[check.name] = _saying(own, check.message)
            elif check.judged:
                checks[check.name] = check
    results = {f"flexible_critical_speed_{n}_rad_s": m.speed for n, m in enumerate(modes, 1)}
    held = replace(rigid, checks=(*checks.values(), parting))
    # Where the shaft's bending matters, the rigid rotor's speeds must not stand alone.
    bent = () if parting.status == "pass" else ("flexible_critical_speed_1_rad_s",)
    return Outcome(headline=bent) + held + Outcome(results, notes=_assumptions(twin))


def _saying(check: Check, more: str) -> Check:
    return replace(check, message=f"{check.message} {more}")


def _numbered(modes: list[Mode], peaks: list[Peak]) -> list[Mode]:
    """The twin's mode for each of the rigid rotor's in turn, and then those that it lacks."""
    paired = [min(modes, key=lambda m: round(abs(m.rigid / p.critical - 1), 6)) for p in peaks]
    for mode in modes:
        # The two planes share a mode in which no part tilts.
        if not any(math.isclose(mode.speed, other.speed, rel_tol=1e-4) for other in paired):
            paired.append(mode)
    return paired


def _peak(mode: Mode, matters: bool) -> Peak:
    """Tracing a peak is the slow part, so one that can change no verdict is left unexcited."""
    remark = f"With the shaft bending, the critical speed is {show(mode.speed, 'rad/s')}."
    if not matters:
        remark += " No speed that is judged comes near it."
        return Peak(mode.speed, mode.speed, 0.0, remark, excited=False)
    return replace(resonance.peak_near(mode.speed, mode.bearing_motion), remark=remark)


def _parting(modes: list[Mode]) -> Check:
    def fall(mode: Mode) -> float:
        return max(1 - mode.speed / mode.rigid, 0.0)

    def told(mode: Mode) -> str:
        speed = show(mode.speed, "rad/s")
        if math.isinf(mode.rigid):
            return f"adds a critical speed at {speed}"
        return (
            f"lowers the critical speed at {show(mode.rigid, 'rad/s')} to {speed}, by "
            f"{show(round(fall(mode), 5), 'share', 3)}"
        )

    fact = f"The shaft's bending {', and '.join(map(told, modes))}."
    remedy = (
        "The other results take the shaft as rigid. Thicken it, or describe the rotor as kind "
        '"flexible-rotor".'
    )
    check = at_most("rigid_shaft", max(map(fall, modes)), _PARTING, "share", fact, remedy, "warn")
    return check.testing(Assumption.RIGID_SHAFT)


def _assumptions(twin: Twin) -> tuple[str, ...]:
    body = "keep the shaft straight inside it" if twin.stiffened else "leave the shaft free to bend"
    note = f"For the flexible critical speeds, the body is assumed to {body}."
    if twin.added_length:
        note += (
            f" The shaft stops {show(twin.added_length, 'm', 3)} short of what it must reach, and "
            "is assumed to go on at the same diameter, with no mass."
        )
    return (note,)
