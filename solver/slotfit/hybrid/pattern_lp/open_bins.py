"""Completes a partial packing by dives on a pattern LP of its own, which is small if little is left."""

from random import Random

from slotfit.model.run import Budget
from slotfit.packing.presolve import Contents, ReducedProblem
from slotfit.pattern_lp.diving import Diver
from slotfit.pattern_lp.relaxation import Relaxation


class OpenBins:
    """The items that `contents` leaves out, and its empty bins."""

    def __init__(self, reduced: ReducedProblem, horizon: int, contents: Contents, budget: Budget) -> None:
        self._contents, self._items, self._budget = contents, reduced.stock(without=contents).items(), budget
        capacities = reduced.capacities(horizon).tolist()
        self._bins = [index for index, content in enumerate(contents) if not content and capacities[index]]
        self._capacities = [capacities[index] for index in self._bins]
        self.work = 0

    def dive(self, work: int, rng: Random) -> Contents | None:
        """The whole packing, if one is found with so much work."""
        if sum(self._items) > sum(self._capacities):
            return None
        rest = ReducedProblem.of_bins(self._items, self._capacities)
        found = self._pack(rest, work, rng)
        if found is None:
            return None
        contents = [list(content) for content in self._contents]
        for length, machine in zip(self._items, rest.schedule(found).machines, strict=True):
            contents[self._bins[machine]].append(length)
        return contents

    def _pack(self, rest: ReducedProblem, work: int, rng: Random) -> Contents | None:
        if not rest.lengths or not rest.windows:
            return None if rest.lengths else [[] for _ in rest.windows]
        relaxation = Relaxation(rest, rest.least, rest.least, self._budget)
        diver = Diver(relaxation, rest.least, rng)
        relaxed = relaxation.solve(relaxation.counts, relaxation.bins, work)
        found = diver.advance(work - relaxation.work, dead_ends=work) if relaxed and relaxed.fits else None
        self.work += relaxation.work
        return found
