"""Finds new patterns near those in the LP's solution, by trading up to three items for up to two.

The knapsacks' patterns all crowd round the same few heavy items. A pattern in the solution is worth just its
price, so any gain makes it profitable, and these are as varied as the solution. That saves most rounds.
Such heuristic pricing from the columns in use is from Savelsbergh and Sol (1998).
"""

from functools import cached_property
from itertools import combinations

import numpy as np

from slotfit.base.params import Params
from slotfit.packing.bounds import Integers
from slotfit.pattern_lp.pricing import Question, most_profitable


class ExchangeParams(Params):
    """Where exchanges are tried, and how many."""

    most_types: int = 400
    """With more item types, their pairs are too many."""
    hand: int = 10
    """So many of a pattern's items, drawn at random, may leave it."""
    most_leaving: int = 3
    """Up to so many leave at once. With 2, the loads have too few values to get close to a capacity."""
    new_columns: int = 120
    """Patterns that are added after one pricing, beside those of the knapsacks."""
    pair_work: int = 3
    """What one pair counts as,"""
    trade_work: int = 10
    """and one set of leaving items."""


EXCHANGE = ExchangeParams()


class Exchanger:
    """Item types are numbered as in `lengths`. The number after the last stands for no item."""

    def __init__(self, lengths: Integers) -> None:
        self._lengths, self._rng = np.append(lengths, 0), np.random.default_rng(0)
        self.work = 0

    def near(self, patterns: Integers, question: Question) -> Integers:
        """The most profitable patterns that are one trade away from these."""
        counts, weights, capacities, prices = question
        if len(counts) > EXCHANGE.most_types or not len(capacities) or not len(patterns):
            return patterns[:0]
        places = np.minimum(capacities.searchsorted(patterns @ self._lengths[:-1]), len(capacities) - 1)
        traded = self.improved(patterns, capacities[places], counts, weights)
        return most_profitable(traded, traded @ weights - prices[places])[: EXCHANGE.new_columns]

    @cached_property
    def _pairs(self) -> Integers:
        """Two rows of types, by rising load."""
        pairs = np.array(np.triu_indices(len(self._lengths)))
        return pairs[:, self._lengths[pairs].sum(axis=0).argsort(kind="stable")]

    def improved(self, patterns: Integers, rooms: Integers, counts: Integers, weights: Integers) -> Integers:
        """Each pattern after a trade that gains weight, if one is found within its room and the counts."""
        weights, counts = np.append(weights, 0), np.append(counts, 2)
        first, second = self._pairs
        in_stock = (counts[first] > (first == second)) & (counts[second] > 0)
        worth = np.where(in_stock, weights[first] + weights[second], -1)
        record = np.maximum.accumulate(worth)
        best = np.flatnonzero(np.diff(record, prepend=-1))  # no shorter pair is as heavy

        leaving = self._leaving(patterns)
        taken = np.column_stack((patterns, np.zeros(len(patterns), np.int64)))
        free = (rooms - taken @ self._lengths)[:, None] + self._lengths[leaving].sum(axis=0)
        entering = best[self._lengths[self._pairs[:, best]].sum(axis=0).searchsorted(free, "right") - 1]
        one, other, rows = first[entering], second[entering], np.arange(len(patterns))[:, None]
        left = counts - taken
        is_left = (left[rows, one] > (one == other)) & (left[rows, other] > 0) & (free >= 0)
        gains = np.where(is_left, worth[entering] - weights[leaving].sum(axis=0), 0)
        self.work += EXCHANGE.pair_work * len(worth) + EXCHANGE.trade_work * gains.size

        rows = np.flatnonzero(gains.max(axis=1) > 0)
        trades = gains[rows].argmax(axis=1)
        np.add.at(taken, (rows, [one[rows, trades], other[rows, trades]]), 1)
        np.subtract.at(taken, (rows, leaving[:, rows, trades]), 1)
        return taken[:, :-1]

    def _leaving(self, patterns: Integers) -> Integers:
        """The types that may leave together: a place in the set, a pattern, and the set."""
        rows, types = np.nonzero(patterns)
        copies = np.minimum(patterns[rows, types], EXCHANGE.most_leaving)
        rows, types = rows.repeat(copies), types.repeat(copies)
        types = types[np.lexsort((self._rng.random(len(rows)), rows))]
        places = np.arange(len(rows)) - rows.searchsorted(rows)
        width = min(EXCHANGE.hand, int(places.max(initial=0)) + 1)
        hands, held = np.full((len(patterns), width + 1), patterns.shape[1]), places < width
        hands[rows[held], places[held]] = types[held]
        most = EXCHANGE.most_leaving
        sets = [
            some + (width,) * (most - size)
            for size in range(most + 1)
            for some in combinations(range(width), size)
        ]
        return hands[:, np.array(sets).T].swapaxes(0, 1)
