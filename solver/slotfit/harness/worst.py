"""Searches for the instance on which a method or a candidate is farthest from the optimum."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from random import Random
from typing import Any

from slotfit.files.json_text import dump_json_line
from slotfit.harness.answers import attempt
from slotfit.harness.candidates import CANDIDATE, close_candidate
from slotfit.harness.cases import Case
from slotfit.harness.examining import examine
from slotfit.harness.judging import Jury
from slotfit.harness.plan import Plan
from slotfit.harness.shrinking import shrink
from slotfit.harness.sketch import Sketch
from slotfit.harness.space import Space
from slotfit.methods.table import METHODS
from slotfit.model.errors import NotApplicableError
from slotfit.model.instance import FORMAT_VERSION, Instance
from slotfit.model.run import Budget
from slotfit.report.campaign import Answer, Record, Variant
from slotfit.report.campaign_text import answer_lines, counted, ratio_text
from slotfit.report.escaping import plain_text

SECONDS_A_RUN = 5
_SECONDS_TO_SHRINK = 2
_STEPS = 100  # of one climb; many short climbs find the right hill sooner than one long one
_TRIES_FOR_A_START = 500


@dataclass(frozen=True)
class Worst:
    """The instance found, with its record under the method and two exact witnesses."""

    instance: Instance
    record: Record
    label: str
    tried: int

    @property
    def answer(self) -> Answer:
        return next(answer for answer in self.record.answers if answer.label == self.label)

    @property
    def ratio(self) -> Fraction | None:
        return self.record.ratio(self.answer)

    def to_dict(self) -> dict[str, Any]:
        record = self.record.to_dict()
        answer = next(answer for answer in record["answers"] if answer["label"] == self.label)
        return {
            "format_version": FORMAT_VERSION,
            "verdict": self.record.verdict,
            **{key: answer[key] for key in ("label", "ratio", "guarantee", "makespan")},
            "optimum": record["optimum"],
            "tried": self.tried,
            "findings": record["findings"],
            "instance": self.instance.to_dict(),
        }

    def __str__(self) -> str:
        exact = "" if self.ratio is None or self.ratio.denominator == 1 else f" = {self.ratio}"
        found = "a fault" if self.ratio is None else f"ratio {ratio_text(self.ratio)}{exact}"
        lines = [f"The worst of {counted(self.tried, 'instance')} for {self.label}: {found}", ""]
        lines += [dump_json_line(self.instance.to_dict()), "", *answer_lines(self.record)]
        return "\n".join(lines + [plain_text(f"{f.verdict}: {f}") for f in self.record.findings])


def find_worst(plan: Plan, space: Space, budget: Budget, target: Fraction | None = None) -> Worst:
    """Climb from random instances, for the plan's candidate or else its one method, until the budget ends.

    The search ends early at the target ratio, at a fault, or on Ctrl-C, which marks the budget interrupted.
    """
    subject = plan.variants[-1] if plan.candidate else plan.variants[0]
    witnesses = [name for name in ("hybrid", "cpsat", "milp") if name != subject.method][:2]
    own = [] if plan.candidate else [subject.method]
    plan = replace(plan, methods=(*own, *witnesses), time_limit=SECONDS_A_RUN)
    search = _Search(subject, Variant(witnesses[0], "optimal"), plan, space)
    try:
        if plan.candidate:
            plan.candidate.check_usable()
        try:
            search.climb(Random(plan.seed), budget, target)
        except KeyboardInterrupt:
            budget.interrupted = True
            if search.best is None:
                raise
        if search.best is None:
            raise NotApplicableError(
                f"method {subject.method} was measured on none of the instances tried: {search.obstacle}; "
                "change --machines or --reservations"
            )
        ratio, instance = search.best
        instance = shrink(
            instance, lambda small: search.score(small, ratio) >= ratio, Budget(_SECONDS_TO_SHRINK)
        )
        return Worst(instance, examine(Case("worst", instance), plan), subject.label, search.tried)
    finally:
        close_candidate()


class _Search:
    def __init__(self, subject: Variant, witness: Variant, plan: Plan, space: Space) -> None:
        self._subject, self._witness, self._plan, self._space = subject, witness, plan, space
        self.best: tuple[Fraction | float, Instance] | None = None
        self.tried = 0
        self.obstacle = "no optimum was proved"

    def climb(self, rng: Random, budget: Budget, target: Fraction | None) -> None:
        """Every third climb goes on from the best instance so far, and the others start anywhere."""
        ratio: Fraction | float = 0
        sketch = self._space.random(rng)
        while budget.remaining if self.best else self.tried < _TRIES_FOR_A_START:
            climb, step = divmod(self.tried, _STEPS)
            if step == 0:
                ratio = 0
                if climb % 3 == 2 and self.best:
                    ratio, sketch = self.best[0], Sketch.of(self.best[1])
            # Where every answer is optimal there is no slope to climb.
            trial = self._space.neighbour(rng, sketch) if ratio > 1 else self._space.random(rng)
            score = self.score(instance := trial.instance(), ratio)
            self.tried += 1
            if score >= ratio:
                sketch, ratio = trial, score
            if score and (self.best is None or score > self.best[0]):
                self.best = score, instance
                if score >= (target or inf):
                    return

    def score(self, instance: Instance, at_least: Fraction | float) -> Fraction | float:
        """The exact ratio, infinity for a fault, or 0 if the ratio is unknown or plainly less than wanted."""
        if not self._space.holds(instance):
            return 0
        method, problem = self._subject.method, instance.problem
        if method != CANDIDATE and (obstacle := METHODS[method].obstacle(problem)):
            self.obstacle = obstacle
            return 0
        answer, findings, _ = attempt(self._subject, instance, self._plan)
        if any(finding.verdict == "fail" for finding in findings):
            return inf
        if answer.makespan is None or answer.status == "stopped":
            return 0
        plain_bound = max(problem.volume_bound, *problem.lengths)
        if at_least < inf and answer.makespan < at_least * plain_bound:
            return 0
        answers = {self._subject: answer, self._witness: attempt(self._witness, instance, self._plan).answer}
        jury = Jury(Case("", instance), answers)
        # A broken guarantee is still a ratio, and the search goes on to a greater one.
        if any(found.verdict == "fail" and found.check != "guarantee" for found in jury.findings()):
            return inf
        return answer.makespan / jury.lower if jury.lower == jury.upper else 0
