"""Resplitting as a step: `kernels/resplit.py` has the method. It leaves the small jobs out until the end."""

import numpy as np

from slotfit.base.params import Params
from slotfit.hybrid.compiled import RESPLIT
from slotfit.hybrid.heuristics.overflowing import Overflowing
from slotfit.hybrid.kernels.resplit import MASK_BITS, MOST_PENALTY, WORK
from slotfit.hybrid.step import Context, Decider, Outcome, Undecided
from slotfit.model.statistics import Meter
from slotfit.packing.params import COST
from slotfit.packing.small_jobs import count_large_jobs, spread


class ResplitParams(Params):
    """How readily a bin may overflow."""

    hottest: float = 0.3
    """At the least penalty, a bin readily overflows by this part of the longest item."""
    first_heat: float = 0.003
    """The same at the start."""


RESPLITTING = ResplitParams()


class Resplitting(Decider):
    """One search serves all horizons, since a near miss at the bound soon fits a little later."""

    def __init__(self, context: Context, params: ResplitParams = RESPLITTING) -> None:
        super().__init__(context)
        reduced, self._start = self.reduced, context.near_miss()
        self._falling = reduced.stock().items()[::-1]
        self._least_penalty = min(1 / (params.hottest * self._falling[0]), MOST_PENALTY)
        first_penalty = min(1 / (params.first_heat * self._falling[0]), MOST_PENALTY)
        self._penalties = np.full(len(reduced.windows), first_penalty)
        self._pool = np.zeros((2, reduced.item_count), np.int64)
        self._sums = np.zeros((3, 1 << MASK_BITS), np.int64)
        self._horizon = -1

    def decide(self, horizon: int, meter: Meter) -> Outcome:
        if horizon != self._horizon:
            self._move_to(horizon)
            meter.work += COST.set_up_job * self.reduced.item_count
        before = int(self._counters[WORK])
        packing, penalties = self._packing, self._penalties[self._packing.bins]
        bins = packing.sizes, packing.first, packing.following, packing.excess, self._homes
        arguments = *bins, self._pool, self._sums, penalties, self._least_penalty
        fits = RESPLIT.advance(before + meter.allowance, self._counters, arguments, self.state, huge=False)
        self._penalties[packing.bins] = penalties
        meter.work += int(self._counters[WORK]) - before
        if not fits:
            return Undecided.GAVE_UP
        contents = packing.contents()
        spread(self._falling[len(packing.sizes) :], contents, self._capacities)
        return self.outcome(horizon, contents)

    def _move_to(self, horizon: int) -> None:
        start = self._start if self._horizon < 0 else self._packing.contents()
        self._horizon, self._capacities = horizon, self.reduced.capacities(horizon).tolist()
        shortest = self._falling[max(count_large_jobs(self._falling, self._capacities), 1) - 1]
        self._packing: Overflowing = Overflowing(self.reduced, self._capacities, start, shortest)
        self._homes = np.repeat(np.arange(len(self._packing.bins)), self._packing.counts)
        self._counters = np.array(
            [0, self.rng.getrandbits(31), (self._packing.excess > 0).sum(), 0], np.int64
        )
