"""Fixes the pairs and triples that dominate their windows, and proves that what they leave does not fit."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

from slotfit.checking.outcomes import Meter
from slotfit.hybrid.certify.attempts import lp_attempts, plain_attempts, play_rounds
from slotfit.hybrid.certify.params import CERTIFY
from slotfit.hybrid.certify.question import Question
from slotfit.hybrid.subproblems.dominant_patterns import DOMINANCE, dominant_patterns
from slotfit.model.proof import Proof, Rows
from slotfit.model.run import Budget


class DominanceProver:
    """Keeps the remainder's proof, since checking the fixed patterns may take more work than finding it."""

    def __init__(self, question: Question, budget: Budget) -> None:
        self._question, self._budget = question, budget
        self._proof: Proof | None = None

    def prove(self, meter: Meter) -> Proof | None:
        question = self._question
        jobs, windows = question.case
        if len(jobs) > DOMINANCE.most_items or windows[-1] > DOMINANCE.widest_bin * question.reduced.unit:
            return None
        meter.expect(CERTIFY.dominance_work * len(jobs) ** 2)
        if not self._rows:
            return None
        if self._proof is None:
            rest = self._remainder()
            proof = play_rounds([*plain_attempts(rest), *lp_attempts(rest, self._budget)], meter)
            if proof is None:
                meter.expect(meter.left + 1)  # asks for more
                return None
            fixed = (*question.fixed, *self._rows, *proof.fixed)
            self._proof = replace(proof, min_length=question.min_length, fixed=fixed)
        return question.confirm(self._proof, meter)

    @cached_property
    def _rows(self) -> Rows:
        """Each pattern fills one of the longest windows."""
        reduced = self._question.reduced
        capacities = reduced.capacities(self._question.horizon).tolist()
        patterns = dominant_patterns(reduced.stock(), capacities, self._budget)
        longest = sorted((window.length for window in reduced.windows), reverse=True)
        return tuple(
            (window, *(item * reduced.unit for item in pattern))
            for window, pattern in zip(longest, patterns, strict=False)
        )

    def _remainder(self) -> Question:
        jobs = Counter(self._question.case.jobs) - Counter(job for row in self._rows for job in row[1:])
        windows = sorted(window.length for window in self._question.reduced.windows)
        return Question(tuple(jobs.elements()), tuple(windows[: -len(self._rows)]))
