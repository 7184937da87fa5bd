"""Scores patterns by how much of the scarce items they use, which shrinks a cover's search a thousandfold.

Under any weights of at least 0, the scores of a cover's patterns add up to at most those of all the items
and the slack. So one of its k patterns scores at most a k-th of that, and the search need only begin with
those. Most patterns hold too many short items to be among them.

The weights are those of the distribution of greatest entropy over the patterns that uses each item once. They
are found in floats, by iterative scaling (Darroch and Ratcliff, 1972), and the scores are integers.
"""

from typing import NamedTuple

import numpy as np

from slotfit.hybrid.cover.params import COVER, CoverParams
from slotfit.packing.bounds import Integers


class Listed(NamedTuple):
    """Patterns, group after group. Each member is an entry of `rows` and of `types`."""

    owners: Integers  # each pattern's group
    wastes: Integers
    rows: Integers
    types: Integers
    bins: Integers  # of each group


class Scorer:
    """Keeps its weights from one horizon to the next, since they change little."""

    def __init__(self, counts: Integers, params: CoverParams = COVER) -> None:
        self._counts, self._params = counts, params
        self._weights, self._waste_weight = np.zeros(len(counts)), 1.0

    def scores(self, listed: Listed, slack: int) -> tuple[Integers, int]:
        """Each pattern's score, and the most that the scores of a cover add up to."""
        # What a group must waste in any case would drown the differences between its patterns.
        least = np.minimum.reduceat(listed.wastes, listed.owners.searchsorted(np.arange(len(listed.bins))))
        wastes, slack = listed.wastes - least[listed.owners], max(0, slack - int(least @ listed.bins))
        for _ in range(self._params.scaling_rounds):
            self._rescale(listed, wastes / (slack + 1))
        weights, step = self.in_integers(slack)
        scores = np.minimum(wastes, slack + 1) // step
        np.add.at(scores, listed.rows, weights[listed.types])
        return scores, int(weights @ self._counts) + slack // step

    def in_integers(self, slack: int) -> tuple[Integers, int]:
        """Each item type's weight, and the waste that scores one point."""
        weights = (self._weights * self._params.score_scale).astype(np.int64)
        return weights, 1 + int(slack / (self._waste_weight * self._params.score_scale))

    def _rescale(self, listed: Listed, wastes: Integers) -> None:
        owners, _, rows, types, bins = listed
        scores = np.bincount(rows, self._weights[types], len(owners)) + self._waste_weight * wastes
        begins = owners.searchsorted(np.arange(len(bins)))
        uses = np.exp(np.minimum.reduceat(scores, begins)[owners] - scores)
        uses *= (bins / np.add.reduceat(uses, begins))[owners]
        demand = np.bincount(types, uses[rows], len(self._counts))
        limits = 1 / self._params.widest_rescaling, self._params.widest_rescaling
        items_a_bin = max(1.0, demand.sum() / bins.sum())
        self._weights += np.log(np.clip(demand / self._counts, *limits)) / items_a_bin
        self._weights = np.clip(self._weights, 0, self._params.most_weight)
        self._waste_weight *= float(np.clip((uses * wastes).sum(), *limits)) ** self._params.waste_rescaling
        self._waste_weight = float(np.clip(self._waste_weight, 1, self._params.most_weight))
