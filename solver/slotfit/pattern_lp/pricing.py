"""Exact knapsacks under integer weights: they price patterns, and they prove that items do not fit."""

from typing import NamedTuple

import numpy as np

from slotfit.kernels.compiled import PARETO, PRICE
from slotfit.kernels.knapsack import LENGTH, TYPE, WEIGHT, bundle_up
from slotfit.kernels.pareto import ALL_DIGITS, EXACT, LIST_ROWS, TOO_LONG
from slotfit.kernels.scratch import Scratch
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.packing.knapsack_row import knapsack_row
from slotfit.packing.params import COST
from slotfit.pattern_lp.params import LP

NEVER_WORTH = 1 << 62  # a price above any weight, that still fits 64 bits


class Priced(NamedTuple):
    held: Integers  # for each capacity, a weight that no pattern within it exceeds
    patterns: Integers  # rows of counts that are worth more than their price, the most useful first


class Ceilings(NamedTuple):
    """Weights that the item types from some one on cannot exceed within a room."""

    table: Integers
    rows: Integers  # for each item type, and for none
    grid: int


class Question(NamedTuple):
    """`capacities` rise, and a pattern for one of them costs its entry in `prices`."""

    counts: Integers
    weights: Integers
    capacities: Integers
    prices: Integers


class Pricer:
    """Solves knapsacks over the given lengths, longest first.

    A table answers first. Among nearly equal lengths a rounded one guides the search badly. Once that has
    left it open whether any pattern is worth its price, Pareto lists answer too.
    """

    def __init__(self, lengths: Integers, counts: Integers, budget: Budget) -> None:
        self._lengths, self._budget = lengths, budget
        self._bundle_count = sum(count.bit_length() for count in counts.tolist())
        self._bundles = np.zeros((4, self._bundle_count), np.int64)
        self._path = np.zeros((3, self._bundle_count + 1), np.int64)
        self._most_cells = LP.table_cells // (self._bundle_count + 1)
        self._scratch = Scratch.of_this_thread()
        self._needs_lists = False
        self.work = self.exact_work = self._pause = 0

    def price(self, question: Question, *, roughly: bool = False) -> Priced:
        """With `roughly`, only thinned lists are made. `held` is a bound either way."""
        is_rough = roughly and self._needs_lists
        rounded = self._by_table(question, LP.rough_table if is_rough else LP.widest_table)
        if (self._needs_lists or not len(rounded.patterns)) and (rounded.held > question.prices).any():
            self._needs_lists = True
            for digits in LP.list_digits if roughly else (*LP.list_digits, ALL_DIGITS):
                if digits == ALL_DIGITS and self._pause:
                    self._pause -= 1
                    break
                outcome, listed = self._by_lists(question, digits)
                if outcome == EXACT or len(listed.patterns):
                    held = listed.held if outcome == EXACT else rounded.held
                    return Priced(held, np.concatenate((listed.patterns, rounded.patterns)))
                if outcome == TOO_LONG:
                    exact = None if roughly or len(rounded.patterns) else self._by_row(question)
                    return rounded if exact is None else Priced(exact, rounded.patterns)
        return rounded

    def weigh(self, counts: Integers, weights: Integers, capacities: Integers) -> Integers:
        """Just `held`."""
        question = Question(counts, weights, capacities, np.full(len(capacities), NEVER_WORTH))
        if self._needs_lists and len(capacities):
            outcome, listed = self._by_lists(question, ALL_DIGITS)
            if outcome == EXACT:
                return listed.held
            if (held := self._by_row(question)) is not None:
                return held
        return self._by_table(question, LP.widest_table).held

    def ceilings(self, counts: Integers, weights: Integers, capacity: int) -> Ceilings:
        """For rooms up to the capacity. They hold until the thread's next knapsack."""
        cells = self._most_cells if self._needs_lists else LP.widest_table
        self._bundles[TYPE] = len(counts)  # the kernel overwrites the bundles that it uses
        self._by_table(Question(counts, weights, np.array([capacity]), np.array([NEVER_WORTH])), cells)
        table, grid = self._table_for(capacity, cells)
        return Ceilings(table, self._bundles[TYPE].searchsorted(np.arange(len(counts) + 1)), grid)

    def _memory(self, size: int) -> Integers:
        self._scratch = Scratch.of_this_thread()  # a run may have moved to another thread since the last call
        return self._scratch.take(size)

    def _table_for(self, capacity: int, cells: int) -> tuple[Integers, int]:
        """Room for a table of at most this width, and its grid."""
        rows, cells = self._bundle_count + 1, min(cells, self._most_cells)
        grid = capacity // cells + 1
        return self._memory(rows * cells)[: rows * (capacity // grid + 1)].reshape(rows, -1), grid

    def _by_table(self, question: Question, cells: int) -> Priced:
        counts, _, capacities, _ = question
        rows = len(capacities) + len(counts)
        held, profits = np.zeros(len(capacities), np.int64), np.zeros(rows, np.int64)
        patterns = np.zeros((rows, len(counts)), np.int64)
        if len(capacities):
            table, grid = self._table_for(int(capacities[-1]), cells)
            given = (self._lengths, *question, grid, LP.knapsack_nodes)
            scratch = (table, self._bundles, self._path)
            per_bundle = COST.exact_pattern_cells if grid == 1 else COST.rounded_pattern_cells
            work = table.size + rows * self._bundle_count * per_bundle
            nodes = PRICE.call(work, (*given, *scratch, held, patterns, profits), self._budget)
            self.work += max(work // COST.cells_per_unit, int(nodes) * COST.knapsack_node)
        return Priced(held, most_profitable(patterns, profits))

    def _by_row(self, question: Question) -> Integers | None:
        """Exactly `held`, by one row of an unrounded table, which shows no pattern. None if too wide."""
        counts, weights, capacities, _ = question
        cells = int(capacities[-1]) + 1
        count = bundle_up(self._lengths, counts, weights, cells - 1, self._bundles)
        if cells > LP.widest_row or cells * count > LP.row_cells:
            return None
        best = knapsack_row(
            self._bundles[[LENGTH, WEIGHT], :count].T.tolist(), self._memory(2 * cells), self._budget
        )
        self.exact_work = cells * count // COST.cells_per_unit
        self.work += self.exact_work
        held: Integers = best[capacities]
        return held

    def _by_lists(self, question: Question, digits: int) -> tuple[int, Priced]:
        """The kernel's outcome, and what it found. `held` is a bound only if that is EXACT."""
        counts, weights, capacities, prices = question
        self._budget.check()
        count = bundle_up(self._lengths, counts, weights, int(capacities[-1]), self._bundles)
        given = self._bundles, count, capacities, digits, prices[-1] / max(1, capacities[-1])
        size = LIST_ROWS * LP.longest_list
        memory = self._memory(size + LP.list_entries // 2)
        origins = memory[size:].view(np.int32)[: LP.list_entries]
        scratch = memory[:size].reshape(LIST_ROWS, -1), origins, self._path[0]
        stretches = max(1, LP.listed_patterns // len(capacities))
        gains = np.zeros(stretches * len(capacities), np.int64)
        patterns = np.zeros((len(gains), len(counts)), np.int64)
        entries, outcome = PARETO.call(LP.list_entries, (*given, *scratch, patterns, gains), self._budget)
        self.work += int(entries) * COST.list_entry
        if digits == ALL_DIGITS:
            self.exact_work = int(entries) * COST.list_entry
            self._pause = LP.too_long_pause * (outcome == TOO_LONG)
        held = gains.reshape(-1, stretches).max(axis=1)
        return outcome, Priced(held, most_profitable(patterns, gains - prices.repeat(stretches)))


def most_profitable(patterns: Integers, profits: Integers) -> Integers:
    """Those with a profit, the greatest first."""
    profitable = np.flatnonzero(profits > 0)
    return patterns[profitable[np.argsort(-profits[profitable], kind="stable")]]
