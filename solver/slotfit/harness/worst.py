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
from slotfit.harness.generators import Size
from slotfit.harness.judging import Jury
from slotfit.harness.plan import Plan
from slotfit.harness.shrinking import shrink
from slotfit.harness.sketch import Sketch
from slotfit.methods.options import read_whole
from slotfit.methods.table import METHODS
from slotfit.model.errors import NotApplicableError
from slotfit.model.instance import FORMAT_VERSION, Instance
from slotfit.model.run import Budget
from slotfit.report.campaign import Answer, Record, Variant
from slotfit.report.campaign_text import answer_lines, counted, ratio_text
from slotfit.report.escaping import plain_text

SECONDS_A_RUN = 5
_SECONDS_TO_SHRINK = 2
_PATIENCE = 400  # changes without gain, after which a climb starts again elsewhere


@dataclass(frozen=True)
class Space:
    """The instances searched: exactly `size.max_machines` machines, and at most so much of the rest."""

    size: Size
    reservations: int
    free_machine: bool = False

    def __post_init__(self) -> None:
        read_whole(self.reservations, "reservations", 0)

    def random(self, rng: Random) -> Sketch:
        longest = rng.randint(1, self.size.max_length)
        count = rng.randint(1, self.size.max_jobs)
        jobs = tuple(("", rng.randint(1, longest)) for _ in range(count))
        sketch = Sketch(("",) * self.size.max_machines, jobs, ())
        for _ in range(rng.randint(0, min(self.reservations, 50))):
            sketch = self._with_reservation(rng, sketch)
        return sketch

    def neighbour(self, rng: Random, sketch: Sketch) -> Sketch:
        jobs, spans, longest = list(sketch.jobs), list(sketch.reservations), self.size.max_length
        step = rng.choice((-1, 1)) * rng.choice((1, 1, 2, rng.randint(1, longest)))
        job, move = rng.randrange(len(jobs)), rng.random()
        if move < 0.35:
            changed = (
                {job} if move < 0.25 else {j for j, other in enumerate(jobs) if other[1] == jobs[job][1]}
            )
            for index in changed:
                jobs[index] = "", min(longest, max(1, jobs[index][1] + step))
        elif move < 0.42 and len(jobs) < self.size.max_jobs:
            jobs.insert(rng.randint(0, len(jobs)), rng.choice((jobs[job], ("", rng.randint(1, longest)))))
        elif move < 0.49 and len(jobs) > 1:
            del jobs[job]
        elif move < 0.54:
            rng.shuffle(jobs)
        elif move < 0.6 and 2 * max(length for _, length in jobs) <= longest:
            # The same ratio on a finer grid, where a change of one tick is a smaller step.
            jobs = [("", 2 * length) for _, length in jobs]
            spans = [(m, 2 * start, min(2 * length, self._longest_span)) for m, start, length in spans]
        elif move < 0.68 or not spans:
            if spans and (len(spans) == self.reservations or rng.random() < 0.5):
                del spans[rng.randrange(len(spans))]
            return self._with_reservation(rng, sketch._replace(reservations=tuple(spans)))
        else:
            machine, start, length = spans.pop(rng.randrange(len(spans)))
            start, length = (start + step, length) if move < 0.86 else (start, length + step)
            spans.append((machine, max(0, start), min(self._longest_span, max(1, length))))
        return sketch._replace(jobs=tuple(jobs), reservations=tuple(spans))

    def holds(self, instance: Instance) -> bool:
        fits = max(instance.job_ticks, default=inf) <= self.size.max_length
        keeps_free = not self.free_machine or instance.problem.free_machine is not None
        return fits and keeps_free and len(instance.machines) == self.size.max_machines

    @property
    def _longest_span(self) -> int:
        return self.size.max_jobs * self.size.max_length

    def _with_reservation(self, rng: Random, sketch: Sketch) -> Sketch:
        if len(sketch.reservations) >= self.reservations:
            return sketch
        machines, total = len(sketch.machines), sum(length for _, length in sketch.jobs)
        span = (rng.randrange(machines), rng.randint(0, total // machines + 1), rng.randint(1, total))
        return sketch._replace(reservations=(*sketch.reservations, span))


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
                "change --machines or --reservations, or raise the time limit"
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
        ratio: Fraction | float = 0
        sketch, idle = self._space.random(rng), 0
        while budget.remaining or (self.best is None and self.tried < _PATIENCE):
            if idle >= _PATIENCE or ratio <= 1:  # where every answer is optimal there is no slope to climb
                trial, ratio, idle = self._space.random(rng), 0, 0
            else:
                trial = self._space.neighbour(rng, sketch)
            score = self.score(instance := trial.instance(), ratio)
            self.tried += 1
            idle = 0 if score > ratio else idle + 1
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
        if at_least < inf and answer.makespan < at_least * problem.volume_bound:
            return 0
        answers = {self._subject: answer, self._witness: attempt(self._witness, instance, self._plan).answer}
        jury = Jury(Case("", instance), answers)
        # A broken guarantee is still a ratio, and the search goes on to a greater one.
        if any(found.verdict == "fail" and found.check != "guarantee" for found in jury.findings()):
            return inf
        return answer.makespan / jury.lower if jury.lower == jury.upper else 0
