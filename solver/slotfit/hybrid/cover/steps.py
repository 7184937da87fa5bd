"""The deciders for lengths of many digits: an exact cover of the smallest bins, and fills of the others.

At first no bin is listed. Whenever filling fails at a bin, that bin and all smaller ones are listed from then
on, if they can be. With few jobs that soon means all bins, and the search is then Schreiber and Korf's cached
iterative weakening, which is complete.
"""

import numpy as np

from slotfit.hybrid.cover.filling import fill_exactly
from slotfit.hybrid.cover.params import COVER, COVER_BESIDE_LP, FIT, FitParams
from slotfit.hybrid.cover.small_bins import Decision, SmallBins
from slotfit.hybrid.step import Context, Outcome, Packed, Refuted, Task, TaskDecider, Undecided
from slotfit.model.proof import Proof
from slotfit.model.statistics import Meter
from slotfit.packing.params import COST
from slotfit.packing.presolve import Contents


class _Progress:
    """What the deciders have learnt together."""

    def __init__(self, context: Context) -> None:
        self.params = COVER if context.shape.many_digits else COVER_BESIDE_LP
        self.small_bins = SmallBins(context.reduced, context.state, self.params)
        self.listed = 0  # bins
        self.is_stuck = False  # filling fails at the bound, and no more bins can be listed for now


class CoverSearch(TaskDecider):
    """Refutes a horizon by the listed bins alone, or covers those and fills the others."""

    def __init__(self, context: Context, fit: FitParams = FIT) -> None:
        super().__init__(context)
        self._progress, self._fit = context.shared(_Progress), fit
        self._params = self._progress.params

    def attempt(self, horizon: int, meter: Meter) -> Task[Outcome]:
        progress, is_first = self._progress, horizon == self.state.target
        allowance = max(self._params.least_listing, self._params.listing_turns * meter.allowance)
        while True:
            yield COST.listing
            latest = max(horizon, self.state.makespan - 1)
            decision = yield from progress.small_bins.decide(horizon, latest, progress.listed, allowance)
            if decision.cover is None:
                progress.is_stuck = False
                return Refuted(
                    self.reduced.next_change(horizon), Proof("search"), self._stride(horizon, decision)
                )
            filled = yield from self._complete(decision)
            if isinstance(filled, Packed):
                return filled
            if not is_first or filled <= progress.listed:
                progress.is_stuck |= is_first
                return Undecided.GAVE_UP
            progress.listed = filled

    def _stride(self, horizon: int, refuted: Decision) -> int:
        """Covers of b bins grow in number as the slack to the power of b − 1."""
        width = refuted.width * self.reduced.unit // self.reduced.problem.machine_count
        if self._progress.small_bins.search_work < self._params.cheap_search:
            return max(2 * (horizon - self.state.target) + 1, width)
        return int(width * (self._params.search_growth ** (1 / max(2, len(refuted.capacities) - 1)) - 1))

    def _complete(self, decision: Decision) -> Task[Packed | int]:
        """Fill the unlisted bins. If one fails, return its rank, from 1 for the smallest bin."""
        assert decision.cover is not None
        lengths, counts = self._progress.small_bins.lengths, self._progress.small_bins.counts.copy()
        contents: Contents = [[] for _ in decision.capacities]
        for index, types in decision.cover.contents.items():
            contents[index] = lengths[types].tolist()
            np.subtract.at(counts, types, 1)
        rooms = [decision.capacities[index] for index in decision.unlisted]
        spare = decision.slack - decision.cover.waste
        filled = yield from fill_exactly(
            np.repeat(lengths, counts), rooms, spare, self.rng, self.state, self._fit
        )
        if isinstance(filled, int):
            return len(decision.cover.contents) + filled + 1
        for index, content in zip(decision.unlisted, filled, strict=True):
            contents[index] = content
        return Packed(self.reduced.schedule(contents))


class FillsFromAbove(CoverSearch):
    """The same once the search at the bound is stuck. With more slack, a fit is as much easier to find."""

    def horizons(self) -> range:
        return super().horizons() if self._progress.is_stuck else range(0)
