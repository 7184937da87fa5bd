"""Which ways of proving are tried, and for how long. Only what the checker has confirmed is kept."""

from contextlib import suppress
from functools import partial
from sys import maxsize

from slotfit.base.errors import InputError
from slotfit.checking.outcomes import Meter
from slotfit.hybrid.certify.attempts import Attempt, grid_attempts, lp_attempts, plain_attempts, play_rounds
from slotfit.hybrid.certify.dominance import DominanceProver
from slotfit.hybrid.certify.fewer_jobs import FewerJobs, essential
from slotfit.hybrid.certify.params import CERTIFY
from slotfit.hybrid.certify.question import Question
from slotfit.hybrid.certify.weighted import WeightedProver, relaxing_limits
from slotfit.hybrid.shape import SHAPE
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Run


def find_certificate(run: Run, costly: Proof | None, *, lp_fits: bool) -> Proof | None:
    """It raises Stop at the deadline and on Ctrl-C."""
    thorough, budget = run.settings.certify, run.budget
    if not thorough and len(run.problem.lengths) > CERTIFY.most_jobs:
        return None
    budget.check()
    question = essential(Question.of(run))
    if not lp_fits and not costly and (proof := _narrow_weights(question, budget)):
        return proof

    attempts = [Attempt(partial(question.confirm, costly))] if costly and thorough else []
    attempts += plain_attempts(question)
    if question.case.windows:
        attempts.append(Attempt(DominanceProver(question, budget).prove, CERTIFY.dominance_share))
    attempts += lp_attempts(question, budget)
    if not lp_fits:
        attempts += grid_attempts(question, budget)
    meter = Meter(maxsize if thorough else _default_work(run), budget.check)
    fewer_jobs = FewerJobs(question, budget)

    def with_fewer_jobs(work: int) -> list[Attempt]:
        smaller = fewer_jobs.find(work, meter) if CERTIFY.fewer_jobs_from <= work <= meter.left else None
        return [*plain_attempts(smaller), *lp_attempts(smaller, budget)] if smaller else []

    return play_rounds(attempts, meter, with_fewer_jobs)


def _default_work(run: Run) -> int:
    seconds = 0 if run.settings.threads == 1 else run.budget.elapsed
    jobs = len(run.problem.lengths)
    is_unlikely = jobs > CERTIFY.few_jobs and run.problem.total >= SHAPE.many_digit_job * jobs
    least = CERTIFY.unlikely_work if is_unlikely else CERTIFY.least_work
    return max(least, int(seconds * CERTIFY.work_per_second))


def _narrow_weights(question: Question, budget: Budget) -> Proof | None:
    """Flat weights come first where they are quick to find, since they are the quickest to check."""
    reduced, widest = question.reduced, max(question.case.windows, default=0)
    is_narrow = (
        len(reduced.lengths) <= CERTIFY.narrow_types and widest <= CERTIFY.narrow_window * reduced.unit
    )
    if is_narrow and relaxing_limits(question):
        with suppress(InputError):
            return WeightedProver(question, widest, budget).flat(Meter(CERTIFY.narrow_work, budget.check))
    return None
