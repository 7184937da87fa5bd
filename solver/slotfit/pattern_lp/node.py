"""A node of a search on the pattern LP: some bins are filled for good, and the rest is open."""

from collections.abc import Iterable

import numpy as np

from slotfit.packing.bin_completion import BinCompletion, SearchStatus, table_words
from slotfit.packing.bounds import Integers
from slotfit.packing.presolve import Contents
from slotfit.pattern_lp.relaxation import Relaxation


class Node:
    """The items and bins that are left at the relaxation's horizon, and the patterns that took the others."""

    def __init__(
        self,
        relaxation: Relaxation,
        filled: Iterable[tuple[int, Integers]] = (),
        counts: Integers | None = None,
    ) -> None:
        """`counts` may leave out small jobs."""
        self._relaxation = relaxation
        self.capacities = relaxation.capacities
        self.counts, self.bins = (
            (relaxation.counts if counts is None else counts).copy(),
            relaxation.bins.copy(),
        )
        self.filled: list[tuple[int, Integers]] = []
        for group, pattern in filled:
            self.push(group, pattern)

    def push(self, group: int, pattern: Integers) -> None:
        self.filled.append((group, pattern))
        self.counts -= pattern
        self.bins[group] -= 1

    def pop(self) -> None:
        group, pattern = self.filled.pop()
        self.counts += pattern
        self.bins[group] += 1

    def place(self, pattern: Integers) -> bool:
        """Put the pattern in the least bin that holds it, if its items and such a bin are left."""
        load = pattern @ self._relaxation.lengths
        groups = np.flatnonzero((self.bins > 0) & (self.capacities >= load) & ~self._relaxation.is_relaxed)
        if not len(groups) or (pattern > self.counts).any():
            return False
        self.push(int(groups[self.capacities[groups].argmin()]), pattern)
        return True

    def place_or_shorter(self, pattern: Integers) -> None:
        """Place the pattern, with the next shorter item that is left for each one that is not."""
        taken, owed = np.zeros_like(pattern), 0
        for item_type, wanted in enumerate(pattern.tolist()):
            taken[item_type] = min(owed + wanted, self.counts[item_type])
            owed += wanted - taken[item_type]
        self.place(taken)

    def contents(self) -> Contents:
        return self._assign()[0]

    def finish(self, work: int) -> Contents | SearchStatus:
        """Try to settle the rest by bin completion."""
        relaxation = self._relaxation
        capacities = np.repeat(self.capacities, self.bins).tolist()
        search = BinCompletion(
            relaxation.reduced.lengths, self.counts.tolist(), capacities, table_words(work)
        )
        relaxation.charge(work)
        rest = search.advance(work, relaxation.budget)
        return rest if isinstance(rest, SearchStatus) else self.completed(rest)

    def completed(self, rest: Contents) -> Contents:
        """The whole packing, given the contents of the open bins, group after group."""
        contents, open_bins = self._assign()
        for index, content in zip(open_bins, rest, strict=True):
            contents[index] = content
        return contents

    def _assign(self) -> tuple[Contents, list[int]]:
        """The contents of the reduced problem's bins so far, and the bins still open, by group."""
        members: list[list[int]] = [[] for _ in self.bins]
        for index, group in enumerate(self._relaxation.group_of.tolist()):
            members[group].append(index)
        contents: Contents = [[] for _ in self._relaxation.group_of]
        for group, pattern in self.filled:
            contents[members[group].pop()] = np.repeat(self._relaxation.lengths, pattern).tolist()
        return contents, [index for group in members for index in group]
