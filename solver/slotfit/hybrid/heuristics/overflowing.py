"""A packing in which bins may overflow, as the arrays that the local searches' kernels work on."""

import numpy as np

from slotfit.packing.bounds import Integers
from slotfit.packing.presolve import Contents, ReducedProblem
from slotfit.packing.small_jobs import spread


class Overflowing:
    """All items from the length `shortest` up, placed as in `start` or else in the emptiest bin.

    Only bins that can hold one take part. `first` and `following` link each one's items.
    `sizes` and `excess` are in grains. Lengths round up and capacities down, so what fits truly does.
    """

    def __init__(
        self, reduced: ReducedProblem, capacities: list[int], start: Contents, shortest: int, grain: int = 1
    ) -> None:
        self._bin_count, self._shortest, self._grain = len(capacities), shortest, grain
        # Where no bin holds an item, the largest still takes part, so that the items have somewhere to be.
        least = min(shortest, max(capacities, default=0))
        self.bins = [index for index, capacity in enumerate(capacities) if capacity >= least]
        contents = [[length for length in start[index] if length >= shortest] for index in self.bins]
        left_out = (length for length in reversed(reduced.stock(contents).items()) if length >= shortest)
        rooms = [capacities[index] for index in self.bins]
        spread(left_out, contents, rooms)

        self._lengths = [length for content in contents for length in content]
        self.sizes = -(-np.array(self._lengths, np.int64) // grain)
        self.counts = np.array([len(content) for content in contents], np.int64)
        ends = np.cumsum(self.counts)
        sums = np.append(0, np.cumsum(self.sizes))
        self._rooms = np.array(rooms, np.int64) // grain
        self.excess = sums[ends] - sums[ends - self.counts] - self._rooms
        self.first = np.where(self.counts > 0, ends - self.counts, -1)
        self.following = np.arange(1, len(self._lengths) + 1)
        self.following[ends[self.counts > 0] - 1] = -1

    def resize(self, capacities: Integers) -> bool:
        """Give the bins these capacities. Return False, and change nothing, if other bins would take part."""
        if not np.array_equal(np.flatnonzero(capacities >= self._shortest), self.bins):
            return False
        rooms = capacities[self.bins] // self._grain
        self.excess += self._rooms - rooms
        self._rooms = rooms
        return True

    def contents(self) -> Contents:
        contents: Contents = [[] for _ in range(self._bin_count)]
        following = self.following.tolist()
        for index, item in zip(self.bins, self.first.tolist(), strict=True):
            while item >= 0:
                contents[index].append(self._lengths[item])
                item = following[item]
        return contents
