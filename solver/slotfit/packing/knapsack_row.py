"""Bellman's recursion for the 0-1 knapsack problem: best[c] = max(best[c], best[c − size] + weight)."""

from collections.abc import Iterable, Sequence

import numpy as np

from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers


def knapsack_row(items: Iterable[Sequence[int]], memory: Integers, budget: Budget) -> Integers:
    """The greatest weight within each capacity below half the memory's length. An item is (size, weight).

    >>> knapsack_row([(2, 3), (3, 5)], np.empty(12, np.int64), Budget()).tolist()
    [0, 0, 3, 5, 5, 8]
    """
    best: Integers
    best, spare = memory.reshape(2, -1)
    best[:] = 0
    for size, weight in items:
        budget.check()
        with_it = np.add(best[: len(best) - size], weight, out=spare[size:])
        np.maximum(best[size:], with_it, out=best[size:])
    return best
