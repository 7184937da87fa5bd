"""Finds the subsets whose lengths add up to within a range, by meeting in the middle with four lists.

This is the method of Schroeppel and Shamir (1981). It takes O(2^(n/2)) time and O(2^(n/4)) space.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from slotfit.hybrid.compiled import MATCH
from slotfit.hybrid.cover.params import COVER, CoverParams
from slotfit.hybrid.kernels.matching import HITS, NEXT, WIDTH, WORK
from slotfit.hybrid.step import Task
from slotfit.kernels.compiled import KERNEL
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers

T = TypeVar("T")


def finish(task: Task[T]) -> T:
    """Do a task in one go."""
    try:
        while True:
            next(task)
    except StopIteration as end:
        outcome: T = end.value
        return outcome


class Subsets(NamedTuple):
    """Subsets by rising load. A row of `members` has the number of each item in one, and -1 for the rest."""

    loads: Integers
    members: Integers

    def within(self, least: int, most: int) -> "Subsets":
        rows = slice(self.loads.searchsorted(least), self.loads.searchsorted(most, side="right"))
        return Subsets(self.loads[rows], self.members[rows])


def all_subsets(
    lengths: Integers, counts: Integers, types: Integers, room: int, most: int, most_items: int | None = None
) -> Subsets | None:
    """Every multiset of these types within the room, or None if there are more than `most`.

    The types' lengths must rise.

    >>> all_subsets(np.array([2, 5]), np.array([2, 1]), np.arange(2), 7, 99).loads.tolist()
    [0, 2, 4, 5, 7]
    """
    lengths, counts = lengths[types], counts[types]
    loads, members = np.zeros(1, np.int64), np.zeros((1, 0), np.int32)
    last, copies = np.zeros(1, np.int64), np.zeros(1, np.int64)  # of each subset's longest type
    layers = [Subsets(loads, members)]
    while len(types) and members.shape[1] != most_items:
        first = last + (copies == counts[last])
        choices = np.maximum(lengths.searchsorted(room - loads, side="right") - first, 0)
        size = int(choices.sum())
        if not size:
            break
        if (most := most - size) < 0:
            return None
        parents = np.repeat(np.arange(len(loads)), choices)
        added = np.arange(size) + (first + choices - np.cumsum(choices))[parents]
        loads = loads[parents] + lengths[added]
        members = np.column_stack((members[parents], types[added].astype(np.int32)))
        last, copies = added, np.where(added == last[parents], copies[parents], 0) + 1
        layers.append(Subsets(loads, members))
    return _joined(layers)


def _joined(layers: list[Subsets]) -> Subsets:
    """One list from those of the subsets with no item, with one, and so on."""
    loads = np.concatenate([layer.loads for layer in layers])
    members, row = np.full((len(loads), len(layers) - 1), -1, np.int32), 0
    for size, layer in enumerate(layers):
        members[row : row + len(layer.loads), :size] = layer.members
        row += len(layer.loads)
    order = loads.argsort(kind="stable")
    return Subsets(loads[order], members[order])


class Matcher:
    """Joins one subset from each of four lists, and keeps up to `most_hits` of the unions in a range."""

    def __init__(
        self, quarters: Sequence[Subsets], most_hits: int, budget: Budget, params: CoverParams = COVER
    ) -> None:
        self._quarters, self._budget = quarters, budget
        self._sums = [quarter.loads for quarter in quarters]
        size = max(params.least_pairs, params.pairs_per_sum * max(map(len, self._sums)))
        self._chains, self._pairs = np.empty((size, 2), np.int64), np.empty((size, 3), np.int64)
        self._hits = np.empty((most_hits, 3), np.int64)
        self._state = np.zeros(4, np.int64)
        self.go_to(0)

    def pairs_within(self, room: int) -> int:
        """About the work of a whole sweep."""
        halves = self._sums[:2], self._sums[2:]
        return sum(int(other.searchsorted(room - one, side="right").sum()) for one, other in halves)

    def go_to(self, left_sum: int) -> None:
        """Let the sweep go on from this sum of the first two lists."""
        first, second = self._sums[:2]
        spread = int(first[-1]) + int(second[-1])
        self._state[NEXT] = left_sum
        self._state[WIDTH] = 1 + min(spread, spread * len(self._pairs) // (len(first) * len(second)))

    def sweep(self, least: int, most: int, end: int, work: int | None = None) -> Task[int]:
        """Match the left sums before `end`. Return the kernel's outcome: GOING if the work ran out."""
        state, began = self._state, int(self._state[WORK])
        arguments = (*self._sums, least, most, end, self._chains, self._pairs, self._hits)
        outcome, step = 0, min(len(self._pairs), self.pairs_within(most))
        while not outcome and (work is None or state[WORK] < began + work):
            before = int(state[WORK])
            until = before + min(KERNEL.compiled_slice, work or KERNEL.compiled_slice)
            outcome = MATCH.advance(until, state, arguments, self._budget, huge=False, step=step)
            yield int(state[WORK]) - before
        return outcome

    @property
    def most_hits(self) -> int:
        return len(self._hits)

    def keep(self, least: int, most: int, most_hits: int) -> None:
        """Forget the hits outside a range, and have room for so many."""
        hits = self._hits[: self._state[HITS]]
        hits = hits[(least <= hits[:, 0]) & (hits[:, 0] <= most)]
        self._hits = np.empty((most_hits, 3), np.int64)
        self._hits[: len(hits)], self._state[HITS] = hits, len(hits)

    def found(self, *, overflowed: bool = False) -> Subsets:
        """The hits so far. After an overflow, those of the unfinished slice can be had too."""
        hits = self._hits if overflowed else self._hits[: self._state[HITS]]
        hits = hits[hits[:, 0].argsort(kind="stable")]
        rows = (*np.divmod(hits[:, 1], len(self._sums[1])), *np.divmod(hits[:, 2], len(self._sums[3])))
        parts = [quarter.members[row] for quarter, row in zip(self._quarters, rows, strict=True)]
        return Subsets(hits[:, 0].copy(), np.hstack(parts))
