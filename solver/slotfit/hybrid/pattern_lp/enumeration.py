"""Enumeration by reduced cost (Baldacci, Christofides and Mingozzi, 2008), from the smallest bins on.

Under any weights, the amounts by which a packing's bins fall short of the most that they can hold add up to
the spare weight. So each bin has weight(pattern) ≥ held(bin) − spare. Near the LP's bound the spare weight is
tiny, and few patterns qualify, however many digits the lengths have.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotfit.hybrid.compiled import LIST_HEAVY
from slotfit.hybrid.kernels import heavy_patterns as kernel
from slotfit.hybrid.pattern_lp.params import BranchParams
from slotfit.packing.bounds import Integers
from slotfit.pattern_lp.pricing import NEVER_WORTH
from slotfit.pattern_lp.relaxation import Relaxation, Relaxed


class Lists(NamedTuple):
    """If the items fit, they also do with one of these patterns in each listed bin. A shorter item may take
    the place of a member, and a place may stay empty.
    """

    counts: Integers  # of the items
    is_listed: NDArray[np.bool_]  # for each group of bins
    groups: Integers  # of the patterns
    members: NDArray[np.int16]  # a column of item types for each pattern, filled up with the number of types
    is_cut_short: bool  # so that more work might list more bins

    def patterns(self, numbers: Integers) -> Integers:
        """Rows of counts."""
        width = len(self.counts) + 1
        cells = self.members[:, numbers] + width * np.arange(len(numbers))
        return np.bincount(cells.ravel(), minlength=width * len(numbers)).reshape(-1, width)[:, :-1]


def list_patterns(
    relaxation: Relaxation, counts: Integers, relaxed: Relaxed, work: int, params: BranchParams
) -> Lists:
    """`relaxed` is for these items and all bins, under any weights that do not rise along the item types."""
    lengths, capacities = relaxation.lengths, relaxation.capacities
    slack = int(capacities @ relaxation.bins - lengths @ counts)
    ceilings = relaxation.ceilings(counts, relaxed.weights, int(capacities.max()))
    later = (lengths * counts)[::-1].cumsum()[::-1]
    types = np.vstack((lengths, relaxed.weights, counts, counts, later, ceilings.rows[:-1]))
    members = np.empty((params.most_patterns, params.most_members), np.int16)
    frames, state = np.zeros((params.most_members + 1, 4), np.int64), np.zeros(3, np.int64)
    is_listed, groups = np.zeros(len(capacities), bool), list[int]()
    failures, is_cut_short = 0, False
    for group in np.argsort(capacities, kind="stable").tolist():
        if failures == params.failures:
            break
        room, missing = capacities[group], relaxed.held[group] - min(relaxed.spare, NEVER_WORTH)
        frames[0] = (-lengths).searchsorted(-room), room, missing, slack
        types[kernel.LEFT], state[kernel.DEPTH], state[kernel.LISTED] = counts, 0, len(groups)
        arguments = types, ceilings.table, ceilings.grid, frames, members
        # No one capacity may take all the work, since the next may be easier.
        until = min(work, state[kernel.WORK] + work * 2 // 3)
        outcome = LIST_HEAVY.advance(until, state, arguments, relaxation.budget, huge=False)
        if outcome != kernel.DONE:
            failures, is_cut_short = failures + 1, is_cut_short or outcome == kernel.GOING
            continue
        is_listed[group] = True
        groups += [group] * (state[kernel.LISTED] - len(groups))
    relaxation.charge(int(state[kernel.WORK]))
    members = members[: len(groups)]
    width = (members < len(lengths)).any(axis=0).sum()
    return Lists(counts, is_listed, np.array(groups, np.int64), members[:, :width].T.copy(), is_cut_short)
