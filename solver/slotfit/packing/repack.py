"""Fills the bins by subset sums, then empties and refills a few at a time to squeeze out the waste.

The largest bin is never filled: it takes whatever is left, so everything fits as soon as the others
waste no more than the slack. Until then its share stays in stock, for the others to choose from.
"""

from collections.abc import Iterator
from itertools import pairwise
from random import Random

import numpy as np

from slotfit.model.run import Budget
from slotfit.packing.fill import fill_bin
from slotfit.packing.params import COST, REPACK
from slotfit.packing.presolve import Contents, ReducedProblem

# By a window's machine and start: the capacity for which it was filled, and the lengths in it.
Filled = dict[tuple[int, int], tuple[int, list[int]]]


class Repacker:
    """A partial packing that can follow the horizon as it moves."""

    def __init__(
        self, reduced: ReducedProblem, rng: Random, budget: Budget, start: Contents | None = None
    ) -> None:
        self._reduced, self._rng, self._budget = reduced, rng, budget
        self.contents = start or [[] for _ in reduced.windows]
        self._stock = reduced.stock(without=start)
        self._capacities = [sum(content) for content in self.contents]
        self._bins: list[int] = []
        self._waste: dict[int, int] = {}
        self._last: int | None = None
        self._own_work = 0

    @property
    def work(self) -> int:
        return self._own_work + self._stock.work

    def fill(self, horizon: int, *, varied: bool = False, or_give_up: bool = False) -> Contents | None:
        """Refill each bin whose capacity has changed, smallest first. Return the packing if it is whole.

        Once the subset sums have had their share of work, it closes the other bins with pairs alone.
        With `varied`, long bins draw items at random, so that some of every length stay to close the last.
        With `or_give_up`, it stops once too much is wasted, and is then of no further use.
        """
        capacities = self._reduced.capacities(horizon).tolist()
        if not capacities or not self._reduced.lengths:
            self._excess = self._reduced.total
            return self._whole()
        order = sorted(range(len(capacities)), key=capacities.__getitem__)
        self._last = order.pop()
        self._bins = [index for index in order if capacities[index] >= self._reduced.lengths[-1]]
        changed = [index for index in order if capacities[index] != self._capacities[index]]
        self._capacities = capacities
        for index in [*changed, self._last]:
            self._empty(index)
        bulk = self._in_random_order() if varied else None
        slack, until = sum(capacities) - self._reduced.total, self._stock.work + self._fill_work()
        for previous, index in pairwise([self._last, *changed]):
            # The stock only shrinks, so what was best for the last bin is best for an equal one.
            alike = self.contents[previous] if capacities[previous] == capacities[index] else []
            if alike and not varied and self._stock.take_all(alike):
                self.contents[index] = alike.copy()
            else:
                self._fill(index, bulk=bulk, quickly=self._stock.work > until)
            slack -= capacities[index] - sum(self.contents[index])
            if or_give_up and slack < 0:
                return None
        self._waste = {index: capacities[index] - sum(self.contents[index]) for index in self._bins}
        self._excess = self._reduced.total - sum(map(sum, self.contents)) - capacities[self._last]
        return self._whole()

    def filled(self) -> Filled:
        bins = zip(self._reduced.windows, self._capacities, self.contents, strict=True)
        return {(window.machine, window.start): (room, content) for window, room, content in bins if content}

    def adopt(self, filled: Filled) -> None:
        """Before any fill, take over the bins of an earlier repacker, as far as their items are left."""
        for index, window in enumerate(self._reduced.windows):
            room, content = filled.get((window.machine, window.start), (0, []))
            if content and self._stock.take_all(content):
                self._capacities[index], self.contents[index] = room, content

    def improve(self, work: int) -> Contents | None:
        """Repack for so much work, at the horizon of the last `fill`."""
        rng, waste, until = self._rng, self._waste, self.work + work
        wasteful: list[int] = []
        while self._excess > 0 and self.work < until:
            if not wasteful:
                wasteful = sorted((index for index in self._bins if waste[index]), key=waste.__getitem__)
                wasteful = wasteful[len(wasteful) // 2 :] if rng.random() < REPACK.worst_half else wasteful
                self._own_work += COST.sorted_bin * len(self._bins)
            if not wasteful:
                break
            others = rng.sample(self._bins, min(len(self._bins), rng.choice(REPACK.companions)))
            self._refill(list(dict.fromkeys([wasteful.pop(), *others])))
        return self._whole()

    def _refill(self, bins: list[int]) -> None:
        """Refill these bins, and undo that if they hold less than before."""
        before = [self.contents[index] for index in bins]
        for index in bins:
            self._empty(index)
        allowed = sum(self._waste[index] for index in bins)
        wastes = {}
        smallest_first = self._rng.random() < REPACK.smallest_first
        for index in sorted(bins, key=self._capacities.__getitem__) if smallest_first else bins:
            self._fill(index, shuffled=self._rng.random() < REPACK.shuffled)
            wastes[index] = self._capacities[index] - sum(self.contents[index])
            allowed -= wastes[index]
            if allowed < 0:
                break
        else:
            self._waste.update(wastes)
            self._excess -= allowed
            return
        for index in bins:
            self._empty(index)
        for index, content in zip(bins, before, strict=True):
            self.contents[index] = content
            self._stock.take_all(content)

    def _empty(self, index: int) -> None:
        for length in self.contents[index]:
            self._stock.put_back(length)
        self._own_work += COST.moved_item * len(self.contents[index])
        self.contents[index] = []

    def _fill_work(self) -> int:
        items = self._reduced.item_count
        is_crowded = items <= REPACK.few_per_bin * len(self._bins)
        return (
            REPACK.crowded_fill_work if is_crowded else REPACK.fill_work + REPACK.fill_work_per_item * items
        )

    def _fill(
        self, index: int, *, bulk: Iterator[int] | None = None, shuffled: bool = False, quickly: bool = False
    ) -> None:
        self._budget.check()
        shuffler = self._rng if shuffled else None
        self.contents[index] = fill_bin(
            self._stock, self._capacities[index], bulk=bulk, shuffler=shuffler, quickly=quickly
        )
        self._own_work += COST.fill + COST.moved_item * len(self.contents[index])

    def _in_random_order(self) -> Iterator[int]:
        lengths, rng = self._stock.lengths, np.random.default_rng(self._rng.getrandbits(64))
        items = self._reduced.array(lengths).repeat([self._stock.counts[length] for length in lengths])
        shuffled: list[int] = rng.permutation(items).tolist()
        return iter(shuffled)

    @property
    def overrun(self) -> int | None:
        """When the largest bin would end with all that is left in it, unless its window closes first."""
        if self._last is None:
            return None
        window = self._reduced.windows[self._last]
        end = window.start + (self._capacities[self._last] + self._excess) * self._reduced.unit
        return end if end <= window.end else None

    def completed(self) -> Contents:
        contents = list(self.contents)
        if self._last is not None:
            contents[self._last] = self._stock.items()
        return contents

    def _whole(self) -> Contents | None:
        return None if self._excess > 0 else self.completed()
