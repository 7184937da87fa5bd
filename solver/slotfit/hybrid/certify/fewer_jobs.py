"""Looks for fewer of the longest jobs that still do not fit. Their proof is often far smaller."""

from dataclasses import replace

from slotfit.checking.outcomes import Meter
from slotfit.hybrid.certify.question import Question
from slotfit.model.run import Budget
from slotfit.packing.bin_completion import BinCompletion, SearchStatus, table_words
from slotfit.packing.small_jobs import count_large_jobs


def essential(question: Question) -> Question:
    """The same question without the small jobs, which fit whenever the other jobs do."""
    count = count_large_jobs(
        question.jobs, [window.length for window in question.problem.cut(question.horizon)]
    )
    return (
        replace(question, min_length=question.jobs[count - 1]) if 0 < count < len(question.jobs) else question
    )


class FewerJobs:
    """Bisects on the number of item types, by bin completion."""

    def __init__(self, question: Question, budget: Budget) -> None:
        self._question, self._budget = question, budget
        self._lengths = list(dict.fromkeys(question.jobs))
        self._fitting, self._refuted = 0, len(self._lengths)

    def find(self, work: int, meter: Meter) -> Question | None:
        """A question with fewer jobs than any before. Where a search is undecided, it tries fewer."""
        before = high = self._refuted
        work //= 1 + (high - self._fitting).bit_length()
        while (middle := (self._fitting + high) // 2) > self._fitting:
            outcome = self._decide(middle, work, meter)
            if outcome is SearchStatus.IMPOSSIBLE:
                high = self._refuted = middle
            elif outcome is SearchStatus.OPEN:
                high = middle
            else:
                self._fitting = middle
        return self._longest(self._refuted) if self._refuted < before else None

    def _longest(self, types: int) -> Question:
        return replace(self._question, min_length=self._lengths[types - 1])

    def _decide(self, types: int, work: int, meter: Meter) -> SearchStatus | None:
        """None means that the jobs fit."""
        question = self._longest(types)
        reduced = question.reduced
        capacities = reduced.capacities(question.horizon).tolist()
        meter.spend(work)
        search = BinCompletion(reduced.lengths, reduced.counts, capacities, table_words(work))
        outcome = search.advance(work, self._budget)
        return outcome if isinstance(outcome, SearchStatus) else None
