"""Decimation rounds the smoothed LP in stages: draw patterns, fix the likeliest, and solve the rest again.

The likeliest patterns are those of small bins, long items and little waste. So the bins that stay open are
those with the most ways to be filled, and they inherit the slack.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from slotfit.hybrid.smoothed_lp.descent import Descent
from slotfit.hybrid.smoothed_lp.dual import Floats, SmoothedDual
from slotfit.hybrid.smoothed_lp.params import SMOOTHED, SmoothedParams
from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST
from slotfit.packing.presolve import Contents


class Decimation:
    """`stages` are ever fuller partial packings. Each leaves a rest that the smoothed LP did not refute.

    `capacities` are on the root's grid. `items` are the true lengths of its items, longest first.
    """

    def __init__(
        self,
        root: Descent,
        items: list[int],
        capacities: Integers,
        rng: np.random.Generator,
        params: SmoothedParams = SMOOTHED,
    ) -> None:
        self._params = params
        self._descent, self._capacities, self._rng, self._counter = root, capacities, rng, root.lp.counter
        following = iter(items)
        types = zip(root.lp.lengths.tolist(), root.lp.counts.tolist(), strict=True)
        self._items = {length: iter(list(islice(following, count))) for length, count in types}
        self.stages: list[Contents] = [[[] for _ in capacities]]
        self._open = np.flatnonzero(capacities >= root.lp.lengths[-1])

    def run(self, draws: int) -> Iterator[None]:
        """Go on to a dead end or the last item, with so many draws for each open bin. Yields to pause."""
        while len(self._open):
            lp, contents = self._descent.lp, list(self.stages[-1])
            counts = self._fix(contents, draws)
            if not counts.any():
                self.stages.append(contents)
                return
            if (counts == lp.counts).all():
                return
            self._descent = self._descent_for(counts)
            for _ in range(self._params.stage_steps):
                yield
                if self._descent.settled(self._params.stage_tolerance):
                    break
                self._descent.step()
            if self._descent.overfull:
                return
            self.stages.append(contents)

    def _fix(self, contents: Contents, draws: int) -> Integers:
        """Fill a share of the open bins with the likeliest patterns in stock. Return the counts left."""
        lp, point = self._descent.lp, self._descent.point
        quota = max(1, int(self._params.fixed_share * len(self._open)))
        bins = np.tile(self._open, max(draws, self._params.least_draws // len(self._open)))
        patterns = lp.draw(point, self._capacities[bins], self._rng)
        likelihoods = np.append(point.weights, 0)[patterns].sum(axis=1) - point.soft[self._capacities[bins]]
        order = np.argsort(-likelihoods, kind="stable")
        lengths, counts, filled = lp.lengths.tolist(), lp.counts.tolist(), list[int]()
        for index, row in zip(bins[order].tolist(), patterns[order].tolist(), strict=True):
            self._counter.budget.check()
            pattern = [item_type for item_type in row if item_type >= 0]
            if contents[index] or not pattern or any(counts[t] < n for t, n in Counter(pattern).items()):
                continue
            for item_type in pattern:
                counts[item_type] -= 1
            contents[index] = [next(self._items[lengths[item_type]]) for item_type in pattern]
            filled.append(index)
            if len(filled) == quota:
                break
        self._counter.work += COST.moved_item * patterns.size
        self._open = np.setdiff1d(self._open, filled)
        return np.array(counts, np.int64)

    def _descent_for(self, counts: Integers) -> Descent:
        """Start from the last weights, with each type's chance lowered as its count has been."""
        lp, left = self._descent.lp, counts > 0
        weights: Floats = self._descent.point.weights[left] + np.log(counts[left] / lp.counts[left])
        rest = SmoothedDual(lp.lengths[left], counts[left], self._capacities[self._open], self._counter)
        return Descent(rest, weights, params=self._descent.params)
