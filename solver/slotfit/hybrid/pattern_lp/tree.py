"""The tree of branch and price, with branching on counts (Vanderbeck, 2011).

A branch says whether a bin takes at least so many items of the longest few types.
The LP mostly fits by giving a bin, say, two and a half long jobs, and neither two nor three will do.
"""

from collections import Counter
from random import Random

import numpy as np
from numpy.typing import NDArray

from slotfit.hybrid.pattern_lp.enumeration import Lists
from slotfit.hybrid.pattern_lp.node_lp import NodeLp, Parts, Solved
from slotfit.hybrid.pattern_lp.open_bins import OpenBins
from slotfit.hybrid.pattern_lp.params import BranchParams
from slotfit.packing.bin_completion import SearchStatus
from slotfit.packing.bounds import Integers
from slotfit.packing.presolve import Contents
from slotfit.pattern_lp.node import Node
from slotfit.pattern_lp.pool import TOLERANCE
from slotfit.pattern_lp.relaxation import Relaxation
from slotfit_formulations.lp_solution import Floats

Branch = tuple[int, int, int]  # a part, the last item type that is counted, and the count to be exceeded


class Tree:
    """Decides the relaxation's horizon, if all bins are listed. Otherwise a dive tries to fill the others.

    `seeds` are patterns for those others to start from.
    """

    def __init__(
        self, relaxation: Relaxation, lists: Lists, seeds: Integers, rng: Random, params: BranchParams
    ) -> None:
        self._relaxation, self.lists, self._rng = relaxation, lists, rng
        self._leaf_work = params.leaf_work
        self._lp = NodeLp(relaxation, lists, seeds, params)
        self._open: list[tuple[Parts, Branch | None]] = [(self._lp.root, None)] if self._lp.root else []
        self._is_complete = bool(self._open)  # every node that was closed was refuted
        self._drops = relaxation.lengths - np.append(relaxation.lengths[1:], 0)
        self._blame: Counter[Branch] = Counter()

    @property
    def has_ended(self) -> bool:
        return not self._open

    def advance(self, work: int) -> Contents | SearchStatus:
        """Go on for about so much work. The relaxation must be at the horizon of the lists."""
        until = self._relaxation.work + work
        while self._open and self._relaxation.work < until:
            parts, branch = self._open[-1]
            solved = self._lp.solve(parts, until)
            if solved is SearchStatus.OPEN:
                break
            self._open.pop()
            if isinstance(solved, SearchStatus):
                self._blame.update([branch] if branch else [])
            elif not self._branch(solved):
                self._is_complete = False
                if solved.fits and (found := self._pack(solved)):
                    return found
        return SearchStatus.IMPOSSIBLE if self._is_complete and not self._open else SearchStatus.OPEN

    def _branch(self, solved: Solved) -> bool:
        """Open two nodes that the solution fits neither of, unless it gives each listed bin one pattern."""
        parts, owners, numbers, uses, _ = solved
        if not len(owners):
            return False
        totals = np.bincount(owners, uses).astype(float)
        if chosen := self._best_count(solved, totals):
            branch, share = chosen
            first, last_type, count = branch
            has = (self.lists.members[:, parts[first][1]] <= last_type).sum(axis=0) > count
        else:  # equal bins can share patterns so that each count is whole
            fractions = _fractions(uses, totals[owners])
            if not fractions.any():
                return False
            row = fractions.argmax()
            first, share = int(owners[row]), uses[row]
            has = parts[first][1] == numbers[row]
        with_it = _narrowed(parts, first, int(share) + 1, has)
        without = _narrowed(parts, first, parts[first][0] - int(share), ~has)
        halves = (without, with_it) if share % 1 > 0.5 else (with_it, without)
        self._open += [(half, chosen[0] if chosen else None) for half in halves]
        return True

    def _best_count(self, solved: Solved, totals: Floats) -> tuple[Branch, float] | None:
        """A branch, and how many bins meet it. It favours wide drops in length, small bins, and blame."""
        running = self.lists.patterns(solved.numbers).cumsum(axis=1)
        exceeds = (running[:, :, None] > np.arange(running.max())) * solved.uses[:, None, None]
        shares = np.zeros((len(totals), *exceeds.shape[1:]))
        for owner, row in zip(solved.owners.tolist(), exceeds, strict=True):
            shares[owner] += row
        scores = np.sqrt(_fractions(shares, totals[:, None, None])) * self._drops[:, None]
        scores /= self._lp.costs[: len(totals), None, None]
        for branch, blame in self._blame.items():
            if branch[0] < len(scores) and branch[2] < scores.shape[2]:
                scores[branch] *= 1 + blame
        first, last_type, count = map(int, np.unravel_index(scores.argmax(), scores.shape))
        best = first, last_type, count
        return (best, shares[best]) if scores[best] else None

    def _pack(self, solved: Solved) -> Contents | None:
        relaxation = self._relaxation
        node = Node(relaxation, counts=self.lists.counts)
        repeats = np.ceil(solved.uses - TOLERANCE).astype(int)
        for pattern in self.lists.patterns(solved.numbers).repeat(repeats, axis=0):
            node.place_or_shorter(pattern)
        if not node.counts.any():
            return relaxation.with_small_jobs(node.contents())
        rest = OpenBins(relaxation.reduced, relaxation.horizon, node.contents(), relaxation.budget)
        found = rest.dive(self._leaf_work, self._rng)
        relaxation.charge(rest.work)
        return found


def _fractions(shares: Floats, totals: Floats) -> Floats:
    """How far from whole. What the LP leaves of a part could take any pattern, and make its total whole."""
    fractions = np.minimum(np.abs(shares - np.rint(shares)), totals - shares)
    return np.where(fractions > TOLERANCE, fractions, 0)


def _narrowed(parts: Parts, first: int, bins: int, kept: NDArray[np.bool_]) -> Parts:
    """So many bins of a part keep only some of its patterns. The others become a part of their own."""
    count, numbers = parts[first]
    others = {first + bins: (count - bins, numbers)} if bins < count else {}
    return parts | {first: (bins, numbers[kept])} | others
