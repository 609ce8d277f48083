"""Choose a model's free keys so that its targets are met and its checks pass."""

import math
from contextlib import suppress
from dataclasses import replace

from scipy.optimize import OptimizeResult, differential_evolution, minimize

from twinstrip import progress
from twinstrip.arrays import Array
from twinstrip.errors import InputError, TwinstripError, suggest
from twinstrip.files.document import get_key
from twinstrip.kinds.running import documented
from twinstrip.outcomes.checks import NOT_JUDGED, Check, Waiver
from twinstrip.outcomes.outcome import Outcome
from twinstrip.studies.search import (
    Design,
    changes_at,
    chosen_values,
    model_file,
    read_design,
    starting_point,
)
from twinstrip.studies.study import Free, Study, target_checks
from twinstrip.units import show

# Values are rounded before they are tried, so the file that is written is the design that passed.
_DIGITS = 6
_GENERATIONS, _PER_KEY, _POLISH_PER_KEY = 30, 10, 120
# A design that meets everything costs less than any that does not, or that cannot run.
_UNMET, _BROKEN = 1e3, 1e6
# A check that is not judged has no excess of its own, so it counts as far past its limit.
_UNJUDGED_EXCESS = 1e3
# Aims that are missed by less than this in all are hit, as nearly as rounded values can hit them.
_HIT = 1e-5


def design(study: Study) -> Outcome:
    plan = read_design(study.document)
    plan = replace(plan, free=tuple(_counted(study, entry) for entry in plan.free))
    search = _Search(study, plan)
    point = _best_point(study, plan, search)
    # Trials were costed too kindly if a check that they left unjudged has been judged since.
    while search.excused & search.judgeable:
        search.trials, search.excused = 0, set()
        point = _best_point(study, plan, search)
    return _conclusion(study, plan, point, search.judgeable)


def _best_point(study: Study, plan: Design, search: "_Search") -> Array:
    cube, size = [(0.0, 1.0)] * len(plan.free), len(plan.free)
    with progress.task("Searching") as report:
        budget = size * (_PER_KEY * (_GENERATIONS + 1) + _POLISH_PER_KEY)

        def cost(point: Array) -> float:
            report(search.trials / budget)
            return search.cost(point)

        def polished(point: Array) -> OptimizeResult:
            options = {
                "maxfev": _POLISH_PER_KEY * size,
                "xatol": 1e-9,
                "fatol": 1e-12,
                "adaptive": size > 2,
            }
            return minimize(
                cost,
                point,
                method="Nelder-Mead",
                bounds=cube,
                options=options,
                callback=stop_at_hit,
            )

        def stop_at_hit(intermediate_result: OptimizeResult) -> None:
            if has_an_end and intermediate_result.fun < _HIT:
                raise StopIteration

        def is_done(intermediate_result: OptimizeResult) -> bool:
            """The first design that meets everything is polished at once, which often suffices."""
            search.check_names()
            if has_an_end and not first and intermediate_result.fun < _UNMET:
                first.append(polished(intermediate_result.x))
            return any(found.fun < _HIT for found in first)

        # An objective can always be bettered, and an aim of zero has no scale to be near it on.
        has_an_end = plan.objective is None and all(target.aim != 0 for target in plan.targets)
        first: list[OptimizeResult] = []
        found = differential_evolution(
            cost,
            cube,
            maxiter=_GENERATIONS,
            popsize=_PER_KEY,
            tol=0,
            atol=1e-5,
            seed=0,
            polish=False,
            x0=starting_point(study, plan.free),
            callback=is_done,
        )
        last = [] if first and first[0].fun < _HIT else [polished(found.x)]
        point: Array = min(last + first, key=lambda result: result.fun).x
    return point


def _counted(study: Study, entry: Free) -> Free:
    """A key that holds a count, such as a sleeve's slots, takes whole numbers only."""
    with suppress(InputError):
        values = study.scenario({}).model.inputs()
        if type(get_key(values, entry.variable.key.removeprefix("model."))) is int:
            return replace(entry, variable=replace(entry.variable, whole=True))
    return entry


class _Search:
    def __init__(self, study: Study, plan: Design) -> None:
        self.study, self.plan, self.trials = study, plan, 0
        self.results: dict[str, None] = {}
        self.problem: TwinstripError | None = None
        # The checks that some trial could judge, and those that a trial was let off before that.
        self.judgeable: set[str] = set()
        self.excused: set[str] = set()

    def cost(self, point: Array) -> float:
        self.trials += 1
        changes = changes_at(self.plan.free, point, _DIGITS)
        try:
            outcome = self.study.run(changes)
        except TwinstripError as problem:
            self.problem = self.problem or problem
            return _BROKEN
        values = outcome.results | {
            f.variable.key: f.variable.read(changes[f.variable.key]) for f in self.plan.free
        }
        self.results.update(dict.fromkeys(values))
        required = _requirements(self.plan, outcome)
        self.judgeable |= {check.name for check in required if check.judged}
        self.excused |= {check.name for check in required if _is_open(check)} - self.judgeable
        if unmet := _unmet(required, self.judgeable):
            excesses = (max(c.excess, 0) if c.judged else _UNJUDGED_EXCESS for c in unmet)
            return _UNMET + sum(math.log1p(excess + 1e-3) for excess in excesses)
        misses = (
            abs(values.get(t.name, math.inf) - t.aim) / (abs(t.aim) or 1)
            for t in self.plan.targets
            if t.aim is not None
        )
        if self.plan.objective is None:
            return min(math.log1p(sum(misses)), _UNMET)
        # The logarithm makes the cost the same whatever the objective's size.
        value = self.plan.sense * values.get(self.plan.objective, self.plan.sense * 1e300)
        return min(math.asinh(value * 1e30), _UNMET)

    def check_names(self) -> None:
        """After a generation, refuse a search in which nothing runs or a name is unknown."""
        if not self.results:
            raise InputError(
                f"No design within the bounds could run. The first says:\n{self.problem}"
            )
        for target in self.plan.targets:
            if not target.name.startswith("band_"):
                self.study.require_result(
                    f"design.targets.{target.name}", target.name, self.results
                )
        if self.plan.objective:
            key = "design.minimize" if self.plan.sense > 0 else "design.maximize"
            self.study.require_result(key, self.plan.objective, self.results)


def _requirements(plan: Design, outcome: Outcome) -> list[Check]:
    checks = (*target_checks(plan.targets, outcome.results), *outcome.checks)
    return [check for check in checks if check.name not in plan.allow]


def _is_open(check: Check) -> bool:
    return not check.judged and not isinstance(check.message, Waiver)


def _unmet(required: list[Check], judgeable: set[str]) -> list[Check]:
    """A check that other designs can judge is not met by one that cannot: it may hide a failure."""
    return [c for c in required if c.status != "pass" or (_is_open(c) and c.name in judgeable)]


def _verdict(required: list[Check], judgeable: set[str], remedy: str) -> Check:
    if unmet := _unmet(required, judgeable):
        listed = "; ".join(
            f"{c.name} is {show(c.value, c.unit)} against {show(c.limit, c.unit)}"
            if c.judged
            else f"{c.name} is not judged, though it is for other designs"
            for c in unmet
        )
        if len(unmet) > 1:
            listed += ". That is a compromise, so some of these may be met if another is relaxed"
        message = f"No design was found within the bounds. At the nearest, {listed}. {remedy}"
        return Check("design", "fail", len(unmet), 0, message)
    met = Check("design", "pass", 0, 0, "The design meets every requirement.")
    unjudged = ", ".join(check.name for check in required if not check.judged)
    rest = f" Not judged: {unjudged}." if unjudged else ""
    if not any(check.judged for check in required):
        return met.unjudged(f"No check or target could fail. Add limits in design.targets.{rest}")
    if unjudged:
        return replace(met, message=f"The design meets the requirements that were judged.{rest}")
    return met


_FINDINGS = {
    "pass": "a design was found",
    "fail": "no design was found, and the values given are only the nearest",
    NOT_JUDGED: "nothing could tell one design from another",
}


def _conclusion(study: Study, plan: Design, point: Array, judgeable: set[str]) -> Outcome:
    changes = changes_at(plan.free, point, _DIGITS)
    outcome = documented(study.run(changes), study.scenario(changes))
    chosen = Outcome(
        (values := chosen_values(plan.free, changes)),
        tuple(target_checks(plan.targets, outcome.results)),
        headline=(*values, *(target.name for target in plan.targets)),
    )
    names = [check.name for check in outcome.checks]
    unknown = [
        f"design.allow names '{n}', which is no check here. {suggest(n, names)}"
        for n in plan.allow
        if n not in names
    ]
    notes = [
        f"{entry.variable.key} is at its bound, {changes[entry.variable.key]}."
        for entry, share in zip(plan.free, point, strict=True)
        if min(share, 1 - share) < 1e-4
    ]
    remedy = "Widen the bounds, relax that requirement, or name the check in design.allow."
    check = _verdict(_requirements(plan, outcome), judgeable, " ".join(unknown) or remedy)
    verdict = Outcome(checks=(check,), notes=(*unknown, *notes), finding=_FINDINGS[check.verdict])
    written = (
        Outcome()
        if check.status == "fail"
        else model_file(study, changes, f"designed by twinstrip for {study.document.name}")
    )
    inputs = outcome.inputs | {"design": study.document.data["design"]}
    return replace(verdict + chosen + outcome + written, title=outcome.title, inputs=inputs)
