"""Sets up the complete search of kernels/completion.py, and reads its answer back."""

from collections.abc import Sequence
from enum import Enum

import numpy as np

from slotfit.kernels.compiled import COMPLETE, KERNEL
from slotfit.kernels.completion import DEPTH, ENTERING, EXHAUSTED, FOUND, FRESH, WORK
from slotfit.model.run import Budget, Stop
from slotfit.packing.bounds import integers
from slotfit.packing.params import COMPLETION, COST
from slotfit.packing.presolve import Contents


class SearchStatus(Enum):
    """What a search concludes when it has no packing to show."""

    OPEN = "open"
    IMPOSSIBLE = "impossible"


def table_words(work: int) -> int:
    """The memory that a search of so much work is worth."""
    return min(work // COMPLETION.work_per_word, COMPLETION.most_words)


class BinCompletion:
    """Decides whether items fit bins, given work enough. `lengths` fall, and are distinct.

    It remembers failed states in a table of about `memory` words.
    """

    def __init__(
        self, lengths: Sequence[int], counts: Sequence[int], capacities: Sequence[int], memory: int
    ) -> None:
        self._lengths = [length for length, count in zip(lengths, counts, strict=True) if count]
        self._counts = counts = [count for count in counts if count]
        self._bin_count = len(capacities)
        shortest = min(self._lengths, default=0)
        usable = [index for index, capacity in enumerate(capacities) if capacity >= shortest]
        self._bins = sorted(usable, key=capacities.__getitem__)
        rising = [capacities[index] for index in self._bins]
        total = sum(map(int.__mul__, self._lengths, counts))
        self._slack = sum(rising) - total
        self._step = len(counts) + len(rising)  # entering a bin goes through both
        self._torn = False  # a deadline may have cut a step in two, so the state proves nothing

        words, shifts = [], []
        word, shift = 0, (len(rising) + 1).bit_length()
        for count in counts:
            if shift + count.bit_length() > 62:
                word, shift = word + 1, 0
            words.append(word)
            shifts.append(shift)
            shift += count.bit_length()

        def amounts(values: Sequence[int]) -> np.ndarray:
            return integers(values, total + sum(rising))

        self._state = np.zeros(5, np.int64)
        self._state[FRESH] = ENTERING
        self._begins, self._chosen = np.zeros(len(rising) + 1, np.int64), np.zeros(sum(counts) + 1, np.int64)
        self._left = amounts(counts)
        self._arguments = (
            amounts(self._lengths),
            self._left,
            amounts(rising),
            amounts([self._slack] + [0] * len(rising)),
            amounts([0] * len(rising)),
            self._begins,
            self._chosen,
            amounts([0] * (len(counts) + 1)),
            np.zeros((memory // (word + 1) + 1, word + 1), np.int64),
            np.array([words, shifts], np.int64),
            np.zeros(word + 1, np.int64),
        )

    @property
    def work(self) -> int:
        """So far. Numbers past 64 bits are interpreted, and count for more."""
        return int(self._state[WORK]) * (COST.interpreter if self._left.dtype == object else 1)

    def advance(self, work: int, budget: Budget) -> Contents | SearchStatus:
        """Search on for so much more work."""
        if not self._counts:
            return [[] for _ in range(self._bin_count)]
        if self._slack < 0:
            return SearchStatus.IMPOSSIBLE
        if self._torn:
            budget.check()
            return SearchStatus.OPEN
        huge = self._left.dtype == object
        until = int(self._state[WORK]) + (work // COST.interpreter if huge else work)
        try:
            outcome = COMPLETE.advance(
                until, self._state, self._arguments, budget, huge=huge, step=self._step
            )
        except Stop:
            self._torn = self._step > KERNEL.interpreted_work
            raise
        if outcome != FOUND:
            return SearchStatus.IMPOSSIBLE if outcome == EXHAUSTED else SearchStatus.OPEN
        contents: Contents = [[] for _ in range(self._bin_count)]
        chosen = [self._lengths[item_type] for item_type in self._chosen[: self._state[DEPTH]].tolist()]
        for position, index in enumerate(self._bins[:-1]):
            contents[index] = chosen[self._begins[position] : self._begins[position + 1]]
        for length, count in zip(self._lengths, self._left.tolist(), strict=True):
            contents[self._bins[-1]] += [length] * count
        return contents
