"""Decides a horizon for the smallest bins alone, exactly, while the others count by their volume.

In a packing the bins' wastes add up to the slack, so each bin's load is within the slack of its capacity.
If the listed bins cannot all take such patterns at once, no packing exists. If they can, and at most one bin
is unlisted, that one takes the rest. This is the cached search of Schreiber and Korf (2014).
"""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from slotfit.hybrid.cover.exact_cover import Cover, ExactCover, Group
from slotfit.hybrid.cover.listing import PatternLists, Wanted
from slotfit.hybrid.cover.params import COVER, CoverParams
from slotfit.hybrid.cover.scores import Scorer
from slotfit.hybrid.step import Task
from slotfit.model.run import Budget
from slotfit.packing.params import COST
from slotfit.packing.presolve import ReducedProblem


class Decision(NamedTuple):
    """A cover of some of the smallest bins, or None if the horizon is refuted."""

    cover: Cover | None
    capacities: list[int]
    unlisted: list[int]  # the other bins that can take an item, smallest first
    slack: int
    width: int  # of the range of loads in the last bin that was listed


class SmallBins:
    """Item types are numbered from the shortest up."""

    def __init__(self, reduced: ReducedProblem, budget: Budget, params: CoverParams = COVER) -> None:
        self._reduced, self._budget, self._params = reduced, budget, params
        self.lengths = np.array(reduced.lengths[::-1], np.int64)
        self.counts = np.array(reduced.counts[::-1], np.int64)
        self._lists = PatternLists(self.lengths, self.counts, budget, params)
        self._scorer = Scorer(self.counts, params)
        self.search_work = 0  # of the last search under scores

    def decide(self, horizon: int, latest: int, bin_count: int, allowance: int) -> Task[Decision]:
        """List up to about so many bins, each within the allowance. Horizons up to `latest` may follow."""
        capacities = self._reduced.capacities(horizon).tolist()
        growth = (self._reduced.capacities(latest) - capacities).tolist()
        unlisted = [index for index, capacity in enumerate(capacities) if capacity >= self.lengths[0]]
        unlisted.sort(key=capacities.__getitem__)
        slack = sum(capacities[index] for index in unlisted) - self._reduced.total
        best = Decision(Cover(0, {}) if slack >= 0 else None, capacities, unlisted, slack, max(slack, 0))
        groups: list[Group] = []
        least_waste = listed = entries = 0
        for capacity, members in groupby(unlisted, key=capacities.__getitem__):
            if best.cover is None or listed >= min(bin_count, len(unlisted) - 1):
                break
            bins, width = list(members), slack - least_waste
            above = min(max(growth[index] for index in bins), capacity // self._params.margin_divisor)
            below = min(sum(growth), len(unlisted) * (capacity // self._params.margin_divisor))
            patterns = yield from self._lists.get(Wanted(capacity - width, capacity, below, above), allowance)
            if patterns is None:
                break
            entries += int((patterns.members >= 0).sum())
            if entries > self._params.most_entries:
                break
            if not len(patterns.loads):
                return best._replace(cover=None, width=width)
            groups.append(Group(capacity, bins, patterns))
            listed += len(bins)
            least_waste += len(bins) * (capacity - int(patterns.loads[-1]))
            others, cover, is_least = len(unlisted) - listed, None, False
            if others > 1:
                cover, is_least = yield from self._least_wasteful(groups, slack, least_waste)
            if cover is None and not is_least and (others <= 1 or listed >= bin_count):
                cover, is_least = yield from self._any_cover(groups, slack, others, allowance)
            if cover is not None or is_least:
                best = Decision(cover, capacities, unlisted[listed:], slack, width)
            if cover is not None and is_least:
                least_waste = cover.waste
        return best

    def _least_wasteful(
        self, groups: list[Group], slack: int, least_waste: int
    ) -> Task[tuple[Cover | None, bool]]:
        """The best cover that a short search finds, if any, and whether there surely is no better one."""
        search, best = ExactCover(groups, self.counts, slack, self._budget, params=self._params), None
        yield COST.listing + search.work
        while slack >= least_waste and (
            cover := (yield from search.search(slack, self._params.interim_search))
        ):
            best, slack = cover, cover.waste - 1
        return best, slack < least_waste or search.exhausted

    def _any_cover(
        self, groups: list[Group], slack: int, others: int, allowance: int
    ) -> Task[tuple[Cover | None, bool]]:
        """A cover, or None and whether there surely is none. A search that would settle it has no limit."""
        search = ExactCover(
            groups, self.counts, slack, self._budget, self._scorer, whole=not others, params=self._params
        )
        yield COST.listing + (before := search.work)
        cover = yield from search.search(slack, None if others <= 1 else allowance)
        self.search_work = search.work - before
        return cover, search.exhausted
