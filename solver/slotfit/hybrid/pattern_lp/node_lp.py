"""The pattern LP at a node of the tree. It only proposes: a node is refuted by weights in integers.

Its rows are the item types, then the bins. Equal bins that may still take the same patterns form a part, and
share the row of the first. A listed part is priced by a pass over its patterns, and another by a knapsack.
"""

from typing import NamedTuple

import numpy as np

from slotfit.hybrid.pattern_lp.enumeration import Lists
from slotfit.hybrid.pattern_lp.params import BranchParams
from slotfit.packing.bin_completion import SearchStatus
from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST
from slotfit.pattern_lp.dense_master import DenseMaster
from slotfit.pattern_lp.params import LP
from slotfit.pattern_lp.pool import TOLERANCE, ColumnPool
from slotfit.pattern_lp.pricing import NEVER_WORTH, Question
from slotfit.pattern_lp.relaxation import Relaxation
from slotfit_formulations.lp_solution import Floats, Solution

Parts = dict[int, tuple[int, Integers]]  # by its first bin: how many bins, and its patterns' rising numbers

_UNLISTED = -1  # in place of a pattern's number
_WEIGHT_SCALE = 1 << 44  # the greatest integer weight
_MEMBERS_PER_WORK = 2  # of the listed patterns, in one pricing
_LEAST_GAIN = 1e-10  # of a new pattern, as a part of its price
_NOISE = 1e-10  # in the use of a column


class Solved(NamedTuple):
    """A node that is not refuted, and the listed patterns in its solution."""

    parts: Parts  # less the patterns that the weights rule out
    owners: Integers
    numbers: Integers
    uses: Floats
    fits: bool  # in floats, so a hint only


class NodeLp:
    """One LP serves all nodes, so that it stays warm. `seeds` are patterns for the bins without lists."""

    def __init__(self, relaxation: Relaxation, lists: Lists, seeds: Integers, params: BranchParams) -> None:
        self._relaxation, self._lists, self._params = relaxation, lists, params
        bins, capacities = relaxation.bins, relaxation.capacities
        firsts = bins.cumsum() - bins
        holds_any = (capacities[:, None] >= relaxation.lengths[lists.counts > 0]).any(axis=1)
        self.root: Parts = {
            int(firsts[group]): (int(bins[group]), np.flatnonzero(lists.groups == group))
            for group in np.flatnonzero(lists.is_listed & holds_any)
        }
        unlisted = np.flatnonzero(~lists.is_listed)
        unlisted = unlisted[np.argsort(capacities[unlisted], kind="stable")]
        self._unlisted, self._rooms, self._bins = firsts[unlisted], capacities[unlisted], bins[unlisted]
        scale = max(capacities.max(), relaxation.lengths[0])
        self._most_lacking = min(TOLERANCE, max(LP.tick_tolerance / scale, _NOISE))
        self.costs = np.maximum(capacities / scale, LP.least_bin_cost).repeat(bins)
        types, rows = len(lists.counts), len(lists.counts) + len(self.costs)
        self._master = DenseMaster(rows, relaxation.budget)
        self._pool = ColumnPool(self._master, types, rows, ("owner", "number"))
        # The first column is an extra longest item. In the others, an item takes a longer one's place.
        substitutions = np.eye(types, rows) - np.eye(types, rows, -1)
        self._pool.append(substitutions, LP.extra_cost * np.eye(1, types)[0], number=_UNLISTED)
        self._add_unlisted(seeds, None)

    def solve(self, parts: Parts, until: int) -> Solved | SearchStatus:
        """OPEN if the relaxation's work reached `until` first."""
        relaxation, pool, counts = self._relaxation, self._pool, self._lists.counts
        firsts, bins, own = np.array([*parts]), *zip(*parts.values(), strict=True)
        if not all(sizes := [len(numbers) for numbers in own]):
            return SearchStatus.IMPOSSIBLE
        undecided = Solved(parts, firsts[:0], firsts[:0], np.zeros(0), fits=False)
        if sum(sizes) > 2 * self._params.most_patterns:
            return undecided
        owners, numbers, begins = firsts.repeat(sizes), np.concatenate(own), np.cumsum(sizes) - sizes
        members = self._lists.members.take(numbers, axis=1)
        self._restrict(parts)
        while (solution := self._solve_master()) is not None:
            duals, used = np.maximum(solution.duals, 0), pool.in_use(solution.values)
            records, uses = pool.records[used], solution.values[used]
            is_listed, patterns_in_use = records["number"] != _UNLISTED, pool.patterns(used)
            fits, weights, prices = solution.values[0] <= self._most_lacking, *self._in_integers(duals)
            # Row by row, since all rows at once would need sixteen bytes for each member.
            heavy = sum(map(np.append(weights, 0).take, members), np.zeros(len(numbers), np.int64))
            relaxation.charge(members.size // _MEMBERS_PER_WORK)
            held = np.maximum.reduceat(heavy, begins)
            spare = sum(map(int.__mul__, held.tolist(), bins)) - int(weights @ counts)
            new, has_grown = _best(heavy - prices[owners], self._params.new_columns), False
            if len(self._unlisted) and (fits or len(new) > self._params.columns_before_knapsacks):
                spare, new = NEVER_WORTH, new[:0] if fits else new
            elif len(self._unlisted):
                question = Question(counts, weights, self._rooms, prices[self._unlisted])
                most, patterns = relaxation.price(question, patterns_in_use[~is_listed])
                spare += sum(map(int.__mul__, most.tolist(), self._bins.tolist()))
                has_grown = self._add_unlisted(patterns, duals)
            if spare < 0:
                return SearchStatus.IMPOSSIBLE
            has_grown |= self._add(owners[new], numbers[new], self._lists.patterns(numbers[new]), duals)
            if not has_grown:
                kept = np.split(held.repeat(sizes) - heavy <= min(spare, NEVER_WORTH), begins[1:])
                left = {first: (bins[at], own[at][kept[at]]) for at, first in enumerate(parts)}
                return Solved(
                    left, records["owner"][is_listed], records["number"][is_listed], uses[is_listed], fits
                )
            pool.retire(self._params.kept_columns)
            if relaxation.work >= until:
                return SearchStatus.OPEN
        return undecided

    def _restrict(self, parts: Parts) -> None:
        """Allow each listed part just its own patterns. The parts without lists keep all theirs."""
        supply, records = np.zeros(len(self.costs)), self._pool.records
        supply[self._unlisted], enabled = self._bins, records["number"] == _UNLISTED
        for first, (count, numbers) in parts.items():
            supply[first], own = count, (records["owner"] == first) & (records["number"] != _UNLISTED)
            wanted = records["number"][own]
            enabled[own] = numbers.take(numbers.searchsorted(wanted), mode="clip") == wanted
        self._master.restrict(np.append(self._lists.counts, -supply), enabled)

    def _solve_master(self) -> Solution | None:
        """None if the floats fail, even from scratch."""
        before = self._master.work
        solution = self._master.solve() or self._master.solve()
        self._relaxation.charge(COST.lp_solve + self._master.work - before)
        if solution is not None:
            self._pool.note_use(solution.values)
        return solution

    def _add(self, owners: Integers, numbers: Integers, patterns: Integers, duals: Floats | None) -> bool:
        return self._pool.append_patterns(
            patterns, owners, self.costs[owners], duals, owner=owners, number=numbers
        )

    def _in_integers(self, duals: Floats) -> tuple[Integers, Integers]:
        """The item types' weights, which do not rise, and the weight that makes a new pattern worth a bin."""
        of_items, of_bins = np.split(duals, [len(self._lists.counts)])
        factor = _WEIGHT_SCALE / max(of_items.max(), TOLERANCE)
        worth = (self.costs + of_bins) * (1 + _LEAST_GAIN) + TOLERANCE
        weights = np.minimum.accumulate((of_items * factor).astype(np.int64))
        return weights, np.minimum(worth * factor, NEVER_WORTH).astype(np.int64)

    def _add_unlisted(self, patterns: Integers, duals: Floats | None) -> bool:
        places = self._rooms.searchsorted(patterns @ self._relaxation.lengths)
        patterns, places = patterns[places < len(self._rooms)], places[places < len(self._rooms)]
        return self._add(self._unlisted[places], np.full(len(places), _UNLISTED), patterns, duals)


def _best(profits: Integers, most: int) -> Integers:
    places = np.flatnonzero(profits > 0)
    return places if len(places) <= most else places[np.argpartition(-profits[places], most)[:most]]
