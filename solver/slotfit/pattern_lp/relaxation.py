"""The pattern LP of Gilmore and Gomory (1961), solved by column generation.

A pattern p is a way to fill a bin, with a(j, p) items of type j. The LP asks for x ≥ 0 such that
Σ a(j, p) x(p) ≥ count(j) for each type, where each group of equal bins gets no more patterns than it
has bins.

One LP serves every horizon and every node of a search, so that it stays warm. Its floats only propose:
the duals are scaled to integer weights, and a horizon is refuted by exact knapsacks under those.
"""

from typing import NamedTuple

import numpy as np

from slotfit.model.proof import Proof
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST
from slotfit.packing.presolve import Contents, ReducedProblem
from slotfit.packing.small_jobs import count_large_jobs, spread
from slotfit.pattern_lp.columns import EXTRA, Columns
from slotfit.pattern_lp.exchanges import Exchanger
from slotfit.pattern_lp.params import LP
from slotfit.pattern_lp.pool import TOLERANCE
from slotfit.pattern_lp.pricing import NEVER_WORTH, Ceilings, Priced, Pricer, Question
from slotfit.pattern_lp.weights_proof import weights_proof
from slotfit_formulations.lp_solution import Floats, Solution

_LEAST_GAIN = 1e-8  # of a new pattern, as a part of its price. It must be well below a tick's part of a bin
_LEAST_DUAL = 1e-9  # stands in where all are 0


class Relaxed(NamedTuple):
    """What the LP says of some items and bins."""

    fits: bool  # in floats, so a hint only
    weights: Integers  # they do not rise along the item types
    held: Integers  # for each group, a weight that none of its bins can exceed
    spare: int  # what the bins can hold, less what the items weigh; below 0, they do not fit
    patterns: Integers  # those in the solution, the most used first
    uses: Floats


def relaxing_limit(reduced: ReducedProblem, horizon: int, *, finely: bool) -> int:
    """The capacity above which a bin is best judged by volume alone.

    With `finely`, only a bin far larger than all others is. That is slower, and bounds better.
    """
    capacities = np.sort(reduced.capacities(horizon))
    capacities = capacities[capacities.searchsorted(min(reduced.lengths[-1], capacities[-1])) :]
    limits = [
        LP.relax_above_median * int(capacities[len(capacities) // 2]),
        LP.relax_above_items * reduced.total // reduced.item_count,
    ]
    if finely:
        limits += [
            LP.relax_above_second * int(capacities[-2:][0]),
            LP.finely_above_items * reduced.total // reduced.item_count,
        ]
    return max(limits)


class Relaxation:
    """The LP of one reduced problem. Bins that are equal at every horizon form a group.

    A group whose capacity at the horizon `reference` is above `relax_above` is volume-relaxed: it takes
    any items up to its volume, which keeps one long window from making every knapsack large.
    """

    def __init__(self, reduced: ReducedProblem, reference: int, relax_above: int, budget: Budget) -> None:
        self.reduced, self.budget = reduced, budget
        self.lengths, self.counts = np.array(reduced.lengths, np.int64), np.array(reduced.counts, np.int64)
        keys = list(zip(reduced.capacities(reference).tolist(), reduced.shapes, strict=True))
        numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
        self.group_of = np.array([numbers[key] for key in keys])
        self.bins = np.bincount(self.group_of)
        self.capacities = np.array([key[0] for key in numbers])
        self.is_relaxed = self.capacities > relax_above
        self._pricer = Pricer(self.lengths, self.counts, budget)
        self._columns = Columns(self.lengths, self.capacities, self.is_relaxed, budget)
        self.horizon, self._charged = -1, 0
        self._large = -1, self.counts  # a horizon, and the counts without its small jobs
        self.is_wide = self._columns.is_wide
        self._exchanger = Exchanger(self.lengths)

    @property
    def is_expensive(self) -> bool:
        """Whether the last whole Pareto lists took long. Each refutation needs such lists, if any did."""
        return self._pricer.exact_work >= LP.expensive_pricing

    @property
    def work(self) -> int:
        """The work so far, in the units of the kernels."""
        return self._columns.work + self._pricer.work + self._exchanger.work + self._charged

    def charge(self, work: int) -> None:
        """Count work done around the LP as its own."""
        self._charged += work

    def move_to(self, horizon: int) -> None:
        if horizon != self.horizon:
            self.horizon, self.capacities = horizon, self._group_capacities(horizon)
            self._columns.adapt_to(self.capacities)

    def counts_without_small_jobs(self) -> Integers:
        """Small jobs fit at this horizon wherever the others go, so the LP can do without them."""
        if self._large[0] != self.horizon:
            falling, capacities = (
                self.reduced.stock().items()[::-1],
                self.capacities.repeat(self.bins).tolist(),
            )
            longest_small = max(falling[count_large_jobs(falling, capacities) :], default=0)
            self._large = self.horizon, np.where(self.lengths > longest_small, self.counts, 0)
        return self._large[1]

    def with_small_jobs(self, contents: Contents) -> Contents:
        """The packing, once the small jobs that it lacks are added."""
        small = reversed(self.reduced.stock(without=contents).items())
        spread(small, contents, self.reduced.capacities(self.horizon).tolist())
        return contents

    def seed(self, contents: Contents) -> None:
        """Add the patterns of a packing."""
        distinct = sorted({tuple(content) for content in contents if content})
        distinct = distinct[: LP.seeds_per_row * self._columns.row_count]
        patterns = np.zeros((len(distinct), len(self.lengths)), np.int64)
        for pattern, content in zip(patterns, distinct, strict=True):
            for length in content:
                pattern[self.reduced.type_of[length]] += 1
        self._columns.add_patterns(patterns)

    def solve(
        self,
        counts: Integers,
        bins: Integers,
        until: int,
        *,
        fully: bool = False,
        strictly: bool = False,
        roughly: bool = False,
    ) -> Relaxed | None:
        """Column generation, until the LP is refuted, or needs nothing extra, or with `fully` is optimal.

        With `strictly` it may not lack even a tick, where floats can tell.
        With `roughly`, expensive knapsacks are left unsolved, so it may end without a verdict.
        None means no answer: `work` reached `until`, or HiGHS failed.
        """
        columns, item_types = self._columns, len(counts)
        columns.master.restrict(self._demands(counts, bins), self._usable(counts))
        groups = columns.exact_groups[bins[columns.exact_groups] > 0]
        tolerance, kept = TOLERANCE, LP.kept_columns + LP.kept_columns_per_row * columns.row_count
        if strictly and columns.scale < 1 << LP.precision_bits:
            tolerance = min(tolerance, LP.tick_tolerance / columns.scale)
        while (solution := self._solve_master()) is not None:
            duals = np.maximum(solution.duals, 0)
            factor = LP.weight_scale / max(duals[:item_types].max(), _LEAST_DUAL)
            weights = np.minimum.accumulate((duals[:item_types] * factor).astype(np.int64))
            held, spare = np.zeros(len(bins), np.int64), 0
            fits = bool(solution.values[columns.records["role"] == EXTRA].sum() <= tolerance)
            if fully or not fits:
                worth = columns.group_costs[groups] + duals[item_types + groups]
                worth += worth * _LEAST_GAIN + TOLERANCE
                prices = np.minimum(worth * factor, NEVER_WORTH).astype(np.int64)
                question = Question(counts, weights, self.capacities[groups], prices)
                in_use = self._in_use(solution)[0] if self.is_wide else None
                held[groups], patterns = self.price(question, in_use, roughly=roughly)
                spare = self._spare(counts, bins, weights, self.capacities, held)
                if spare >= 0 and (
                    columns.add_patterns(patterns, duals)
                    or (not fits and (held[groups] <= prices).all() and columns.raise_extra_cost())
                ):
                    columns.retire(kept)
                    if self.work >= until:
                        return None
                    continue
            else:
                weights[:] = 0
            relaxed = Relaxed(fits, weights, held, spare, *self._in_use(solution))
            columns.retire(kept)
            return relaxed
        return None

    def price(self, question: Question, in_use: Integers | None, *, roughly: bool = False) -> Priced:
        """Patterns from the knapsacks, and from exchanges with any that are in use."""
        held, patterns = self._pricer.price(question, roughly=roughly)
        near = patterns[:0] if in_use is None else self._exchanger.near(in_use, question)
        return Priced(held, np.vstack((patterns[: LP.new_columns], near)))

    def weigh(
        self, counts: Integers, bins: Integers, weights: Integers, capacities: Integers | None = None
    ) -> tuple[Integers, int]:
        """`held` and `spare`, as in Relaxed, under any weights."""
        capacities = self.capacities if capacities is None else capacities
        groups = np.flatnonzero(~self.is_relaxed & (bins > 0))
        groups = groups[np.argsort(capacities[groups])]
        held = np.zeros(len(bins), np.int64)
        held[groups] = self._pricer.weigh(counts, weights, capacities[groups])
        return held, self._spare(counts, bins, weights, capacities, held)

    def ceilings(self, counts: Integers, weights: Integers, capacity: int) -> Ceilings:
        return self._pricer.ceilings(counts, weights, capacity)

    def refute(self, horizon: int, weights: Integers) -> Proof | None:
        """The proof, if these weights show that the items do not fit at this horizon, whichever it is."""
        if self.weigh(self.counts, self.bins, weights, self._group_capacities(horizon))[1] >= 0:
            return None
        return self.proof(horizon, weights)

    def proof(self, horizon: int, weights: Integers) -> Proof:
        """For weights that are known to refute the horizon."""
        capacities = self._group_capacities(horizon)[~self.is_relaxed]
        return weights_proof(self.reduced, weights.tolist(), int(capacities.max(initial=0)))

    def _in_use(self, solution: Solution) -> tuple[Integers, Floats]:
        used = self._columns.in_use(solution.values)
        used = used[np.argsort(-solution.values[used], kind="stable")]
        return self._columns.patterns(used), solution.values[used]

    def _group_capacities(self, horizon: int) -> Integers:
        capacities = np.zeros(len(self.bins), np.int64)
        capacities[self.group_of] = self.reduced.capacities(horizon)
        return capacities

    def _demands(self, counts: Integers, bins: Integers) -> Floats:
        supply = np.where(self.is_relaxed, bins * (self.capacities / self._columns.scale), bins)
        return np.concatenate((counts, -supply))

    def _usable(self, counts: Integers) -> Integers:
        return self._columns.usable(counts, np.flatnonzero(counts < self.counts))

    def _spare(
        self, counts: Integers, bins: Integers, weights: Integers, capacities: Integers, held: Integers
    ) -> int:
        """Complete `held` with the relaxed groups, each full of the densest item that fits, and sum up."""
        relaxed = np.flatnonzero(self.is_relaxed & (bins > 0)).tolist()
        left = np.flatnonzero(counts * weights) if relaxed else np.zeros(0, int)
        items = list(zip(self.lengths[left].tolist(), weights[left].tolist(), strict=True))
        spare = sum(map(int.__mul__, held.tolist(), bins.tolist())) - int(weights @ counts)
        for group in relaxed:
            room = int(capacities[group])
            most = max((room * weight // length for length, weight in items if length <= room), default=0)
            spare += most * int(bins[group])
            held[group] = min(most, NEVER_WORTH)
        return spare

    def _solve_master(self) -> Solution | None:
        master = self._columns.master
        for _ in range(2):  # the second time from scratch
            solution = master.solve()
            self.budget.check()
            self.charge(COST.lp_solve)
            if solution is not None:
                self._columns.note_use(solution.values)
                return solution
        return None
