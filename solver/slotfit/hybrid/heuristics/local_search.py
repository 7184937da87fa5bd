"""Local search with overflowing bins as a step. `kernels/balance.py` has the method."""

from random import Random

import numpy as np

from slotfit.hybrid.compiled import BALANCE
from slotfit.hybrid.heuristics.overflowing import Overflowing
from slotfit.hybrid.kernels.balance import HAND, LEAST_PENALTY, MOST_PENALTY, WORK
from slotfit.hybrid.step import Context, Decider, Outcome
from slotfit.model.run import Budget
from slotfit.model.statistics import Meter
from slotfit.packing.params import COST
from slotfit.packing.presolve import Contents, ReducedProblem

GREATEST_SUM = (1 << 62) // MOST_PENALTY  # beyond this the kernel's costs would overflow, so it gets a grid


class LocalSearch:
    """Looks for a packing, from contents that may overflow or leave items out. It can follow the horizon."""

    def __init__(self, reduced: ReducedProblem, horizon: int, start: Contents, rng: Random) -> None:
        self._reduced, self._rng = reduced, rng
        self._grain = 1 + reduced.greatest_sum // (GREATEST_SUM + 1)
        self._scratch = np.zeros((2, reduced.item_count), np.int64), np.zeros((2, 1 << HAND), np.int64)
        self.work = 0
        self._lay_out(horizon, start)

    def _lay_out(self, horizon: int, start: Contents) -> None:
        reduced, capacities = self._reduced, self._reduced.capacities(horizon).tolist()
        self._packing = Overflowing(reduced, capacities, start, min(reduced.lengths, default=0), self._grain)
        self.work += COST.set_up_job * reduced.item_count
        self._restart(horizon)

    def _restart(self, horizon: int) -> None:
        packing, self._horizon = self._packing, horizon
        overfull = np.argsort(packing.excess <= 0, kind="stable")
        self._counters = np.array([0, self._rng.getrandbits(31), (packing.excess > 0).sum()], np.int64)
        bins = packing.sizes, packing.first, packing.following, packing.excess
        penalties = np.full(len(packing.bins), LEAST_PENALTY)
        self._arguments = *bins, overfull, np.argsort(overfull), penalties, *self._scratch

    def move_to(self, horizon: int) -> None:
        """Keep the contents. They are laid out again only if other bins can now hold an item."""
        if horizon != self._horizon:
            if self._packing.resize(self._reduced.capacities(horizon)):
                self._restart(horizon)
            else:
                self._lay_out(horizon, self.contents())

    def advance(self, work: int, budget: Budget) -> Contents | None:
        """Go on for so much more work. Return the packing once no bin overflows."""
        before, can_trade = int(self._counters[WORK]), len(self._packing.bins) > 1
        fits = can_trade and BALANCE.advance(
            before + work, self._counters, self._arguments, budget, huge=False
        )
        self.work += int(self._counters[WORK]) - before
        return self.contents() if fits else None

    def contents(self) -> Contents:
        return self._packing.contents()


class Balancing(Decider):
    """Local search as a step. It goes on from where it was, at whatever horizon that was."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._search = LocalSearch(self.reduced, self.state.target, context.near_miss(), self.rng)
        self._charged = 0
        context.near_misses["local search"] = self._search.contents

    def decide(self, horizon: int, meter: Meter) -> Outcome:
        search = self._search
        search.move_to(horizon)
        found = search.advance(meter.allowance + COST.moved_item * self.reduced.item_count, self.state)
        meter.work, self._charged = meter.work + search.work - self._charged, search.work
        return self.outcome(horizon, found)
