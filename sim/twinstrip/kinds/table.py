"""Every model kind, the excitations that it takes, and what else it can do.

Entries are written as ``"module:name"`` and loaded when needed, so nothing imports a subject.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple


class Experiment(NamedTuple):
    """An ``[excitation]`` table's schema, and ``run(scenario) -> Outcome`` for one kind."""

    table: str
    run: str


@dataclass(frozen=True, kw_only=True)
class Kind:
    """What a model kind can do. It cannot do what is None or missing.

    - ``file`` is its ``ModelFile``, and ``limits`` its keys under ``[checks]``.
    - ``describe(model, limits)`` gives its constants and checks, and its Bode plot as a view.
    - ``bode(model, limits, against)`` is that view against a chosen ground motion.
    - ``fit`` has ``predict(scenario, measured)`` for measurements against something but time.
    - ``export(model, format, against, codes)`` and ``restore(model, trace, options)`` serve
      those commands.
    - ``headline`` names the results that matter in a description, and ``run_headline`` those that
      come before them after a run. See ``Outcome``. ``compared`` are shown of each model in
      a comparison.
    - ``drawing(model)`` gives the ``Drawing`` of a ``LoadedModel``.
    """

    file: str = ""
    limits: str
    describe: str
    excitations: Mapping[str, Experiment]
    bode: str | None = None
    fit: Mapping[str, str] = field(default_factory=dict)
    export: str | None = None
    restore: str | None = None
    headline: tuple[str, ...] = ()
    run_headline: tuple[str, ...] = ()
    compared: tuple[str, ...] = ()
    drawing: str | None = None

    @property
    def subject(self) -> str:
        """Its folder, such as "rotors"."""
        return self.describe.partition(".")[0]

    def of(self, file: str, drawing: str | None = None, **excitations: Experiment) -> "Kind":
        """A kind of the same subject, with its own file and perhaps more excitations."""
        taken = {**self.excitations, **excitations}
        return replace(self, file=file, drawing=drawing or self.drawing, excitations=taken)


def _seismographs(module: str, table: str) -> Experiment:
    return Experiment(
        f"seismographs.files.excitations:{table}", f"seismographs.experiments.{module}:run"
    )


_RECORD, _SPIN_UP = "files.excitations.record:Record", "files.excitations.spin_up:SpinUp"
_DRAWINGS = "seismographs.experiments.drawings"

_SEISMOGRAPH = Kind(
    limits="seismographs.files.limits:SeismographLimits",
    describe="seismographs.experiments.describe:describe",
    excitations={
        "record": Experiment(_RECORD, "seismographs.experiments.record:run"),
        "sine": _seismographs("sine", "Sine"),
        "pulse": _seismographs("pulse", "Pulse"),
        "noise": _seismographs("noise", "Noise"),
    },
    bode="seismographs.experiments.describe:bode_against",
    fit={"frequency": "seismographs.experiments.sine:frequency_response"},
    export="seismographs.experiments.describe:export",
    restore="seismographs.experiments.restore.restoring:restore",
    headline=(
        *("period_s", "damping", "galvanometer_period_s", "magnification"),
        *("magnification_period_s", "flat_magnification", "peak_magnification"),
        *("sensitivity*", "band_low_hz", "band_high_hz"),
    ),
    compared=("peak_pen_m", "peak_voltage_v", "peak_counts", "local_magnitude", "ms_20"),
    run_headline=(
        *("peak_pen_m", "peak_voltage*", "peak_counts*", "local_magnitude", "ms_20"),
        *("peak_time_s", "steady_pen_m", "rms_*", "turning_point_[12]_m"),
        *("final_speed_rad_s", "safe_swing_m", "linearity_error_share"),
    ),
)
_MECHANICAL = replace(
    _SEISMOGRAPH,
    excitations={
        **_SEISMOGRAPH.excitations,
        "release": _seismographs("release", "Release"),
        "spin-up": Experiment(_SPIN_UP, "seismographs.experiments.spin_up:run"),
    },
)
_ROTOR_HEADLINE = (
    *("onset_speed_rad_s", "steady_bearing_force_n", "steady_orbit_m"),
    *("peak_deflection_m", "thick_plate_deflection_m"),
    *("flatness_waves", "peak_stress_pa", "shaft_stress_pa", "slip_margin", "balance_grade"),
)
_RUN_UP_HEADLINE = (
    *("peak_orbit_m", "peak_bearing_force_n", "speed_at_peak_rad_s", "final_speed_rad_s"),
    *("coast_time_s", "peak_shaft_stress_pa"),
)
_ROTOR = Kind(
    limits="rotors.files.limits:RotorLimits",
    describe="rotors.experiments.describe:describe",
    drawing="rotors.experiments.drawing.rigid:drawing",
    excitations={"spin-up": Experiment(_SPIN_UP, "rotors.experiments.spin_up:run")},
    headline=_ROTOR_HEADLINE,
    run_headline=_RUN_UP_HEADLINE,
    compared=("peak_deflection_m", "peak_bearing_force_n"),
)
_MANDREL = Kind(
    limits="files.scenario:Limits",
    describe="mandrels.experiments.describe:describe",
    drawing="mandrels.experiments.drawing:drawing",
    excitations={
        "clamp": Experiment("mandrels.files.mandrel:Clamp", "mandrels.experiments.describe:clamp")
    },
    fit={"force": "mandrels.experiments.describe:at_measured_loads"},
    headline=(
        *("peak_expansion_m", "peak_grip_n", "peak_slip_torque_n_m", "closing_load_n"),
        *("nut_torque_n_m", "peak_bending_stress_pa", "axial_stiffness_n_per_m", "compliance_*"),
    ),
    run_headline=("peak_expansion_m", "peak_load_n", "final_expansion_m"),
    compared=("peak_expansion_m", "peak_grip_n"),
)

KINDS = {
    "twin-strip": _MECHANICAL.of(
        "seismographs.files.twin_strip:TwinStripFile",
        f"{_DRAWINGS}:twin_strip",
        factors=_seismographs("factors", "Factors"),
        statics=_seismographs("statics", "Statics"),
    ),
    "pendulum": _MECHANICAL.of(
        "seismographs.files.seismograph:PendulumFile", f"{_DRAWINGS}:pendulum"
    ),
    "galvanometer": _SEISMOGRAPH.of(
        "seismographs.files.electromagnetic:GalvanometerFile",
        f"{_DRAWINGS}:galvanometer",
    ),
    "geophone": _SEISMOGRAPH.of(
        "seismographs.files.electromagnetic:GeophoneFile", f"{_DRAWINGS}:geophone"
    ),
    "poles-zeros": _SEISMOGRAPH.of(
        "seismographs.files.poles_zeros:PolesZerosFile", f"{_DRAWINGS}:poles_zeros"
    ),
    "rotor": _ROTOR.of("rotors.files.rotor:RotorFile"),
    "flexible-rotor": Kind(
        file="rotors.files.flexible:FlexibleRotorFile",
        limits="rotors.files.limits:RotorLimits",
        describe="rotors.experiments.flexible.describe:describe",
        drawing="rotors.experiments.drawing.flexible:drawing",
        excitations={"spin-up": Experiment(_SPIN_UP, "rotors.experiments.flexible.spin_up:run")},
        headline=_ROTOR_HEADLINE,
        run_headline=_RUN_UP_HEADLINE,
        compared=("peak_orbit_m", "peak_bearing_force_n"),
    ),
    "mandrel": _MANDREL.of("mandrels.files.mandrel:MandrelFile"),
}

MODEL_FILES = {name: kind.file for name, kind in KINDS.items()}
EXCITATION_TABLES = {
    name: experiment.table
    for kind in KINDS.values()
    for name, experiment in kind.excitations.items()
}
# The kind that holds a user's own system, and what turns that into its [response].
FROM_CONTROL = ("poles-zeros", "seismographs.files.poles_zeros:response_keys")
# Balancing needs no model: ``balance(file, changes)`` gives the file's document and the outcome.
BALANCE = "rotors.experiments.balancing:balance"
# Other programs' models, by how one of their keys begins, and ``translate(document)`` for each.
FOREIGN = dict.fromkeys(
    ("ross_version", "ShaftElement_"), "rotors.files.ross.translating:translate"
)
