"""Lists every pattern whose load is in a range, and keeps the lists, since later horizons need them again."""

from typing import NamedTuple

import numpy as np

from slotfit.hybrid.cover.params import COVER, CoverParams
from slotfit.hybrid.cover.subsets import Matcher, Subsets, all_subsets
from slotfit.hybrid.kernels.matching import DONE, TIED
from slotfit.hybrid.step import Task
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST


class Wanted(NamedTuple):
    """The loads that are needed now, and how far the range is likely to widen below and above."""

    least: int
    most: int
    below: int = 0
    above: int = 0

    @property
    def widened(self) -> tuple[int, int]:
        return max(0, self.least - self.below), self.most + self.above

    def narrowed(self, divisor: int) -> "Wanted":
        return self._replace(below=self.below // divisor, above=self.above // divisor)


class PatternLists:
    """The patterns of some item types, whose `lengths` rise."""

    def __init__(
        self, lengths: Integers, counts: Integers, budget: Budget, params: CoverParams = COVER
    ) -> None:
        self._lengths, self._counts, self._budget, self._params = lengths, counts, budget, params
        self._known: dict[tuple[int, int], Subsets] = {}

    def get(self, wanted: Wanted, allowance: int) -> Task[Subsets | None]:
        """None if there are too many, or listing them would take more work than the allowance."""
        least, most = max(0, wanted.least), wanted.most
        for (low, high), patterns in self._known.items():
            if low <= least and most <= high:
                return patterns.within(least, most)
        quarters = self._quarters(
            wanted.widened[1], min(self._params.most_sums, allowance // self._params.work_per_sum)
        )
        yield COST.listing
        if quarters is None:
            return None
        pairs = Matcher(quarters, 0, self._budget).pairs_within(most)
        if pairs > allowance:
            return None
        spare = max(self._params.least_spare_patterns, pairs // self._params.pairs_per_spare_pattern)
        matcher = Matcher(quarters, min(spare, self._params.most_patterns), self._budget, self._params)
        while (outcome := (yield from matcher.sweep(*wanted.widened, wanted.widened[1] + 1))) != DONE:
            room = matcher.most_hits
            if wanted.below or wanted.above:
                wanted = wanted.narrowed(self._params.narrowing)
            elif outcome == TIED or (room := room * self._params.narrowing) > self._params.most_patterns:
                return None
            matcher.keep(*wanted.widened, room)
        low, high = wanted.widened
        self._known = {key: kept for key, kept in self._known.items() if key[1] < least or most < key[0]}
        self._known[low, high] = matcher.found()
        return self._known[low, high].within(least, most)

    def _quarters(self, room: int, most_sums: int) -> list[Subsets] | None:
        """The types are dealt out back and forth, which makes the four lists about equally long."""
        types = np.arange(self._lengths.searchsorted(room, side="right"))
        turns = np.array([0, 2, 1, 3, 3, 1, 2, 0])[types % 8]
        quarters = []
        for turn in range(4):
            self._budget.check()
            quarter = all_subsets(self._lengths, self._counts, types[turns == turn], room, most_sums)
            if quarter is None:
                return None
            quarters.append(quarter)
        return quarters
