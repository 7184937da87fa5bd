"""The ways of proving that a question's jobs do not fit, and the rounds in which they get growing work."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate, groupby
from typing import NamedTuple

from slotfit.base.errors import FaultyAnswerError, InputError
from slotfit.checking.outcomes import MOST_STEPS, JobsFitError, Meter, TooMuchMemoryError, TooMuchWorkError
from slotfit.hybrid.certify.covers import CoverProver
from slotfit.hybrid.certify.params import CERTIFY
from slotfit.hybrid.certify.question import Question
from slotfit.hybrid.certify.weighted import WeightedProver, relaxing_limits
from slotfit.hybrid.shape import SHAPE
from slotfit.model.proof import Proof
from slotfit.model.run import Budget


class Attempt(NamedTuple):
    """`prove` returns a proof that the checker has confirmed, or raises TooMuchWorkError for more work.

    None, or any other InputError, means that it cannot succeed.
    """

    prove: Callable[[Meter], Proof | None]
    share: int = 1


def play_rounds(
    attempts: list[Attempt], meter: Meter, newcomers: Callable[[int], list[Attempt]] = lambda work: []
) -> Proof | None:
    """The first proof. Before each round, `newcomers` may add attempts, which then go first."""
    work = CERTIFY.first_work
    while attempts := [*newcomers(work), *attempts]:
        is_last = work >= min(meter.left, MOST_STEPS)
        for attempt in attempts.copy():
            steps = min(work * attempt.share, MOST_STEPS)
            try:
                with meter.part(steps) as part:
                    if proof := attempt.prove(part):
                        return proof
            except JobsFitError:
                raise FaultyAnswerError(
                    "method hybrid ruled out a horizon at which the checker fits the jobs", "bound"
                ) from None
            except InputError as error:
                if _needs_more_steps(error) and steps < MOST_STEPS:
                    continue
            attempts.remove(attempt)
        if is_last:
            break
        work *= CERTIFY.growth
    return None


def _needs_more_steps(error: InputError) -> bool:
    return isinstance(error, TooMuchWorkError) and not isinstance(error, TooMuchMemoryError)


def plain_attempts(question: Question) -> Iterator[Attempt]:
    """Those in which the checker does all the work. They load no engine."""
    jobs, windows = question.case
    for by in ("window", "job") if len(set(windows)) > 1 else ("job",):
        yield Attempt(partial(question.confirm, question.proof({"kind": "search", "by": by})))

    counts = list(accumulate(len(list(equal)) for _, equal in groupby(windows)))
    if len(counts) > 1 and counts[-1] == counts[-2] + 1:
        counts.pop()  # the longest window takes the rest
    many_digits = sum(jobs) >= SHAPE.long_job * len(jobs) * question.reduced.unit
    share = CERTIFY.cover_share if many_digits else 1
    if len(jobs) > CERTIFY.most_cover_jobs:
        yield Attempt(CoverProver(question, counts).prove, share)
    else:
        yield Attempt(CoverProver(question, counts[:-1]).prove, share)
        yield Attempt(CoverProver(question, counts[-1:]).prove, share)


def lp_attempts(question: Question, budget: Budget) -> Iterator[Attempt]:
    """Flat weights, or else a tree with weights."""
    for limit in relaxing_limits(question):
        yield Attempt(WeightedProver(question, limit, budget).tree)


def grid_attempts(question: Question, budget: Budget) -> Iterator[Attempt]:
    """Flat weights for rounded lengths, whose knapsack is a narrow table however many digits they have."""
    for cells in CERTIFY.grid_cells:
        grid = question.horizon // cells
        if question.reduced.unit < grid <= question.jobs[0]:
            rounded = replace(question, grid=grid)
            for limit in relaxing_limits(rounded)[-1:]:
                yield Attempt(WeightedProver(rounded, limit, budget).flat)
