"""The dual of the pattern LP, with each bin's maximum over its patterns smoothed by log-sum-exp.

    f(w) = Σ over bins of log Σ over the bin's patterns of exp(w · pattern)  −  w · counts

This is smooth and convex in the weights w. The soft maximum is above the true one, so f(w) < 0 means that the
items do not fit. At a minimum, drawing each bin's pattern with a chance in proportion to exp(w · pattern)
uses every item once on average, which is the LP's solution of greatest entropy. A pattern may repeat an item
more often than it exists.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotfit.hybrid.compiled import DRAW, EXPECT, EXPECT_TILTED
from slotfit.hybrid.kernels import tilted_knapsack as tilted
from slotfit.hybrid.kernels.soft_knapsack import BLOCK, WORK, block_work
from slotfit.kernels.compiled import Kernel
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST

Floats = NDArray[np.float64]

_UNTIL_DONE = 1 << 62


class Point(NamedTuple):
    """The smoothed dual at some weights."""

    weights: Floats
    value: float
    uses: Floats  # how many items of each type the bins take, on average
    soft: Floats  # for each room that a bin may have left, the soft maximum of the weight that it holds


class WorkCounter:
    """Counts work, and holds the budget that ends it."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.work = budget, 0

    def run(self, kernel: Kernel, *arguments: Integers | Floats, step: int = 0) -> int:
        """`step` is the most that the kernel does between two pauses."""
        state = np.zeros(2, np.int64)
        outcome = kernel.advance(_UNTIL_DONE, state, arguments, self.budget, huge=False, step=step)
        self.work += int(state[WORK]) + COST.soft_call
        return outcome

    def take(self) -> int:
        """The work since the last call."""
        work, self.work = self.work, 0
        return work


def evaluation_work(type_count: int, shortest: int, widest: int) -> int:
    """The work of one `SmoothedDual.at` that needs logarithms."""
    width = min(shortest, BLOCK)
    return 2 * (widest // width + 1) * block_work(type_count, width)


class SmoothedDual:
    """`lengths` fall, and no count is 0."""

    def __init__(
        self, lengths: Integers, counts: Integers, capacities: Integers, counter: WorkCounter
    ) -> None:
        self.lengths, self.counts, self.counter = lengths, counts, counter
        self.bin_count = int((capacities >= lengths[-1]).sum())
        self._bins = np.bincount(capacities, minlength=1).astype(float)
        self._bins[: lengths[-1]] = 0  # these hold nothing

    def first_weights(self, mean: float) -> Floats:
        """Weights under which items are drawn as often as they occur, and waste less as `mean` grows."""
        shares = self.counts / self.counts.sum()
        weights: Floats = np.log(shares) + self.lengths * (mean / (shares @ self.lengths))
        return weights

    def at(self, weights: Floats) -> Point:
        soft, uses = self._tilted(weights) or self._in_logarithms(weights)
        return Point(weights, float((self._bins * soft).sum() - self.counts @ weights), uses, soft)

    def _tilted(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """None if floats lack the range."""
        tilt = max((weights / self.lengths).max(), 0)
        untilted = tilt * np.arange(len(self._bins)) - np.log(tilted.EMPTY)
        factors, totals = np.exp(weights - tilt * self.lengths), np.exp(-untilted) + tilted.LEAST_TOTAL
        shares, uses, scratch = np.zeros(len(totals)), np.zeros(len(weights)), np.zeros(tilted.BLOCK)
        arguments = self.lengths, factors, totals, self._bins, shares, uses, scratch
        block = len(weights) * min(int(self.lengths[-1]), tilted.BLOCK)
        if self.counter.run(EXPECT_TILTED, *arguments, step=block) == tilted.OUT_OF_RANGE:
            return None
        return np.log(totals) + untilted, uses / tilted.ONE_BIN

    def _in_logarithms(self, weights: Floats) -> tuple[Floats, Floats]:
        soft, uses = np.zeros(len(self._bins)), np.zeros(len(weights))
        flow, scratch = self._bins.copy(), np.zeros(2 * BLOCK)
        block = len(weights) * min(int(self.lengths[-1]), BLOCK)
        self.counter.run(EXPECT, self.lengths, weights, soft, flow, uses, scratch, step=block)
        return soft, uses

    def draw(self, point: Point, capacities: Integers, rng: np.random.Generator) -> Integers:
        """A pattern for each capacity, as a row of item types that is filled up with -1."""
        rooms, growing, columns = capacities.copy(), np.arange(len(capacities)), []
        while len(growing):
            drawn, chances = np.zeros(len(growing), np.int64), rng.random(len(growing))
            self.counter.run(DRAW, self.lengths, point.weights, point.soft, rooms[growing], chances, drawn)
            columns.append(np.full(len(capacities), -1))
            columns[-1][growing] = drawn
            growing, drawn = growing[drawn >= 0], drawn[drawn >= 0]
            rooms[growing] -= self.lengths[drawn]
        return np.array(columns).T
