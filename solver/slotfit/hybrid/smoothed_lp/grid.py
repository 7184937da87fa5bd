"""Rounds lengths and capacities to a grid, so that the soft knapsack stays quick however wide a bin is."""

from typing import NamedTuple

import numpy as np

from slotfit.hybrid.smoothed_lp.dual import SmoothedDual, WorkCounter, evaluation_work
from slotfit.hybrid.smoothed_lp.params import SmoothedParams
from slotfit.packing.bounds import Integers
from slotfit.packing.presolve import ReducedProblem


class Grid(NamedTuple):
    """Capacities are always rounded down.

    With lengths rounded `up`, a packing on the grid is a true one. With lengths rounded down, a true packing
    is one on the grid, so a refutation holds.
    """

    step: int
    up: bool = False

    def lengths(self, reduced: ReducedProblem) -> Integers:
        """One for each item type."""
        return (np.array(reduced.lengths, np.int64) + (self.step - 1) * self.up) // self.step

    def capacities(self, reduced: ReducedProblem, horizon: int) -> Integers:
        return reduced.capacities(horizon) // self.step

    def dual(self, reduced: ReducedProblem, horizon: int, counter: WorkCounter) -> SmoothedDual:
        """Types that round alike are merged, and those that round to 0 are left out."""
        lengths = self.lengths(reduced)
        firsts = np.unique(-lengths, return_index=True)[1]
        counts, kept = np.add.reduceat(reduced.counts, firsts), lengths[firsts] > 0
        return SmoothedDual(lengths[firsts][kept], counts[kept], self.capacities(reduced, horizon), counter)

    def work(self, reduced: ReducedProblem, widest: int) -> int:
        """About that of one evaluation."""
        longest, shortest = reduced.lengths[0] // self.step, reduced.lengths[-1] // self.step
        return evaluation_work(
            min(len(reduced.lengths), longest - shortest + 1), max(shortest, 1), widest // self.step
        )


def grid_steps(reduced: ReducedProblem, horizon: int, params: SmoothedParams) -> list[int]:
    """The steps to try, coarsest first: just 1 if that is affordable, and none if no useful grid is."""
    widest, step = int(reduced.capacities(horizon).max()), 1
    while Grid(step).work(reduced, widest) > params.most_work:
        step += 1 + step // params.step_divisor
    if step == 1:
        return [1]
    steps = [factor * step for factor in params.coarser]
    useful = (
        widest > params.widest_exact_bin
        and reduced.total >= params.least_cells * steps[0] * reduced.item_count
    )
    return steps if useful else []
