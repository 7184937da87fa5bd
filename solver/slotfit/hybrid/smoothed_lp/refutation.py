"""Rounds the smoothed dual's weights to integers, and tests horizons under them by an exact knapsack."""

import numpy as np

from slotfit.hybrid.smoothed_lp.descent import Descent
from slotfit.hybrid.smoothed_lp.grid import Grid
from slotfit.model.proof import Proof
from slotfit.model.run import Budget
from slotfit.packing.knapsack_row import knapsack_row
from slotfit.packing.presolve import ReducedProblem
from slotfit.pattern_lp.params import LP
from slotfit.pattern_lp.weights_proof import weights_proof


class Refuter:
    """One table serves every horizon at which no bin is over twice as wide as those of the descent.

    It rounds lengths down to the grid, and lets a bin repeat any item. Both only overstate what a bin holds.
    """

    def __init__(self, reduced: ReducedProblem, step: int, descent: Descent, budget: Budget) -> None:
        self._reduced, self._grid = reduced, Grid(step)
        scale = LP.weight_scale / max(descent.point.weights.max(), 1)
        scaled = (np.maximum(descent.point.weights, 0) * scale).astype(np.int64)
        weight_of = dict(zip(descent.lp.lengths.tolist(), scaled.tolist(), strict=True))
        self._weights = [weight_of.get(length, 0) for length in self._grid.lengths(reduced).tolist()]
        self._total = sum(map(int.__mul__, self._weights, reduced.counts))
        cells = 2 * len(descent.point.soft)
        bundles = (
            (length << power, weight << power)
            for length, weight in weight_of.items()
            for power in range(((cells - 1) // length).bit_length())
        )
        self._held = knapsack_row(bundles, np.empty(2 * cells, np.int64), budget)

    def refute(self, horizon: int) -> Proof | None:
        cells = self._grid.capacities(self._reduced, horizon)
        if cells.max() >= len(self._held) or sum(self._held[cells].tolist()) >= self._total:
            return None
        return weights_proof(self._reduced, self._weights, int(self._reduced.capacities(horizon).max()))
