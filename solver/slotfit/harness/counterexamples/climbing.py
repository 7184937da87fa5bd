"""Searches for the instance on which a method or a candidate is farthest from the optimum."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from random import Random
from typing import NamedTuple

from slotfit.base.errors import NotApplicableError
from slotfit.base.option_names import option
from slotfit.harness.candidates.candidate import CANDIDATE
from slotfit.harness.checks.answers import attempt
from slotfit.harness.checks.comparison import Comparison
from slotfit.harness.counterexamples.neighbourhood import Neighbourhood
from slotfit.harness.counterexamples.plain_instance import PlainInstance
from slotfit.harness.counterexamples.shrinking import shrink
from slotfit.harness.counterexamples.subject import Subject
from slotfit.harness.counterexamples.worst_case import Worst
from slotfit.harness.records import Finding
from slotfit.harness.suites.cases import Case
from slotfit.instance.instance import Instance
from slotfit.methods.registry import METHODS
from slotfit.model.run import Budget

_SECONDS_TO_SHRINK, _TRIALS_TO_SHRINK = 2, 2000
_PATIENCE = 60  # steps with no gain before a restart; many short climbs find the right hill soonest
_DRAWS_FOR_A_START = 30  # random instances, from the worst of which a climb starts
_RESTARTS_A_RETURN = 4  # one in so many goes on from the best instance so far
_TRIES_FOR_A_START = 500  # instances to which the method does not apply, before giving up


def climb_to_worst(
    subject: Subject,
    neighbourhood: Neighbourhood,
    budget: Budget,
    target: Fraction | None = None,
    steps: int | None = None,
) -> Worst:
    """Climb from random instances until the budget ends.

    The search ends early at the target ratio, at a fault, or on Ctrl-C, which marks the budget interrupted.
    With `steps` it tries at most so many instances, and then only the budget can make two runs differ.
    """
    search = _Search(subject, neighbourhood)
    try:
        search.climb(Random(subject.plan.seed), budget, target, steps or inf)
    except KeyboardInterrupt:
        budget.interrupted = True
        if search.best is None:
            raise
    if search.best is None:
        raise NotApplicableError(
            f"method {subject.variant.method} was measured on none of the instances tried: "
            f"{search.obstacle}; change {option('machines')} or {option('reservations')}"
        )
    instance = search.best.instance
    if not any(fault.check == "time-out" for fault in search.best.faults):
        shrinking = Budget() if steps else Budget(_SECONDS_TO_SHRINK)
        instance = shrink(instance, search.adopt_if_as_bad, shrinking, _TRIALS_TO_SHRINK)
    record = subject.examine(instance, search.best.faults)
    return Worst(instance, record, subject.variant.label, search.tried, interrupted=budget.interrupted)


class _Trial(NamedTuple):
    instance: Instance
    score: Fraction | float = 0  # the exact ratio, infinity for a fault, or 0 if the ratio is of no interest
    faults: Sequence[Finding] = ()


class _Search:
    def __init__(self, subject: Subject, neighbourhood: Neighbourhood) -> None:
        self._subject, self._witness, self._plan = subject
        self._neighbourhood = neighbourhood
        self.best: _Trial | None = None
        self.tried = 0
        self.obstacle = "no optimum was proved"

    def climb(self, rng: Random, budget: Budget, target: Fraction | None, steps: float) -> None:
        """Take each change that loses nothing, and restart when the ratio has stopped rising."""
        ratio: Fraction | float = 0
        plain, idle, restarts, draws = self._neighbourhood.random(rng), 0, 0, _DRAWS_FOR_A_START
        while budget.remaining and self.tried < steps if self.best else self.tried < _TRIES_FOR_A_START:
            if idle == _PATIENCE:
                ratio, idle, restarts, draws = 0, 0, restarts + 1, _DRAWS_FOR_A_START
                if restarts % _RESTARTS_A_RETURN == 0 and self.best:
                    ratio, plain, draws = self.best.score, PlainInstance.of(self.best.instance), 0
            # Where every answer is optimal there is no slope to climb.
            if draws > 0 or ratio <= 1:
                changed, draws = self._neighbourhood.random(rng), draws - 1
            else:
                changed = self._neighbourhood.neighbour(rng, plain)
            trial = self._try(changed.instance(), ratio)
            self.tried += 1
            idle = 0 if trial.score > ratio else idle + 1
            if trial.score >= ratio:
                plain, ratio = changed, trial.score
            if trial.score > (self.best.score if self.best else 0):
                self.best = trial
                if trial.score >= (target or inf):
                    return

    def adopt_if_as_bad(self, instance: Instance) -> bool:
        assert self.best is not None
        trial = self._try(instance, self.best.score)
        if trial.score >= self.best.score:
            self.best = trial
        return self.best is trial

    def _try(self, instance: Instance, at_least: Fraction | float) -> _Trial:
        """The optimum is not sought if the ratio is plainly less than wanted."""
        if not self._neighbourhood.holds(instance):
            return _Trial(instance)
        method, problem = self._subject.method, instance._discrete.problem
        if method != CANDIDATE and (obstacle := METHODS[method].obstacle(problem)):
            self.obstacle = obstacle
            return _Trial(instance)
        answer, findings, _ = attempt(self._subject, instance, self._plan)
        if faults := [finding for finding in findings if finding.verdict == "fail"]:
            return _Trial(instance, inf, faults)
        if answer.makespan is None or answer.status == "stopped":
            return _Trial(instance)
        plain_bound = max(problem.volume_bound, *problem.lengths)
        if at_least < inf and answer.makespan < at_least * plain_bound:
            return _Trial(instance)
        answers = {self._subject: answer, self._witness: attempt(self._witness, instance, self._plan).answer}
        comparison = Comparison(Case("", instance), answers)
        faults = [finding for finding in comparison.findings() if finding.verdict == "fail"]
        # A broken guarantee is still a ratio, and the search goes on to a greater one.
        if any(fault.check != "guarantee" for fault in faults):
            return _Trial(instance, inf, faults)
        return _Trial(
            instance,
            answer.makespan / comparison.lower if comparison.lower == comparison.upper else 0,
            faults,
        )
