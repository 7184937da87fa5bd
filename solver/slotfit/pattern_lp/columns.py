"""The columns of the pattern LP, and when each of them may be used.

The rows are the item types, then the groups of bins. A column is one of:

- a pattern: so many items of each type, in one bin of a group;
- a substitution: a shorter item takes a longer one's place, or a larger bin stands in for a smaller.
  These dual-optimal inequalities (Ben Amor, Desrosiers and Valério de Carvalho, 2006) change no verdict,
  and they cut the rounds of pricing several times over;
- one item in a group of volume-relaxed bins, which takes any items by volume;
- an extra bin or item, at a high cost, so that there is always a solution.
"""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels.compiled import SIMPLEX
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.packing.params import COST
from slotfit.pattern_lp.dense_master import DenseMaster
from slotfit.pattern_lp.params import LP
from slotfit.pattern_lp.pool import ColumnPool
from slotfit_formulations.lp_solution import Floats

if TYPE_CHECKING:
    from slotfit_formulations.pattern_lp import Master

SUBSTITUTION, VOLUME, EXTRA = 1, 2, 3  # the roles of the columns that are not patterns


def _master(row_count: int, is_wide: bool, budget: Budget) -> "DenseMaster | Master":
    least_rows = 0 if is_wide else LP.least_dense_rows
    if least_rows <= row_count <= LP.most_dense_rows and SIMPLEX.is_compiled(budget):
        return DenseMaster(row_count, budget)
    from slotfit_formulations.pattern_lp import Master  # which loads HiGHS

    return Master(row_count, lambda: not budget.remaining)


class Columns(ColumnPool):
    """A column may be used if its `load` fits its `group`. A substitution between groups has the smaller
    group's capacity as its load, and names that group, counted from 1, in `like`.
    """

    def __init__(
        self, lengths: Integers, sizes: Integers, is_relaxed: NDArray[np.bool_], budget: Budget
    ) -> None:
        self._lengths, self._is_relaxed, rows = lengths, is_relaxed, len(lengths) + len(sizes)
        self.is_wide = bool(sizes[~is_relaxed].max(initial=0) >= LP.widest_table)
        super().__init__(
            _master(rows, self.is_wide, budget), len(lengths), rows, ("role", "group", "load", "like")
        )
        self.scale = float(max(sizes[~is_relaxed].max(initial=0), lengths.mean()))
        # Paying for bins by their size makes the LP fill them tightly, which leaves a dive room to err.
        self.group_costs = np.maximum(sizes / self.scale, LP.least_bin_cost)
        self._known: set[tuple[int, int, int]] = set()
        self._extra_cost = LP.extra_cost
        item_types = np.arange(self.type_count - 1)
        self.append(self._transfers(item_types, item_types + 1, 1.0), 0.0, role=SUBSTITUTION)

    @property
    def work(self) -> int:
        """That of the master problem so far."""
        if isinstance(self.master, DenseMaster):
            return self.master.work
        return self.master.pivots * (COST.pivot + COST.pivot_row * self.row_count)

    def adapt_to(self, capacities: Integers) -> None:
        """Add the columns that these capacities of the groups call for."""
        self._capacities = capacities
        order = np.argsort(capacities, kind="stable")
        self.exact_groups, relaxed = order[~self._is_relaxed[order]], order[self._is_relaxed[order]]

        smaller, larger = self._new(
            SUBSTITUTION, [*pairwise(self.exact_groups.tolist()), *pairwise(relaxed.tolist())]
        )
        costs = (
            np.maximum(self.group_costs[larger] - self.group_costs[smaller], 0) * ~self._is_relaxed[larger]
        )
        links = self._transfers(self.type_count + larger, self.type_count + smaller, 1.0)
        self.append(links, costs, role=SUBSTITUTION, group=larger, like=smaller + 1)

        places = capacities[relaxed].searchsorted(self._lengths).tolist()
        item_types, groups = self._new(
            VOLUME, [(k, int(relaxed[p])) for k, p in enumerate(places) if p < len(relaxed)]
        )
        volumes = self._lengths[item_types] / self.scale
        pours = self._transfers(self.type_count + groups, item_types, volumes)
        self.append(pours, volumes, role=VOLUME, group=groups, load=self._lengths[item_types])

        rows, _ = self._new(EXTRA, [(0, 0), (self.type_count + int(order[-1]), 0)])
        extras = np.zeros((len(rows), self.row_count))
        extras[np.arange(len(rows)), rows] = 1
        self.append(extras, self._extra_costs(extras), role=EXTRA)

    def raise_extra_cost(self) -> bool:
        """Return False if it was raised before."""
        if self._extra_cost == LP.raised_extra_cost:
            return False
        self._extra_cost, extras = LP.raised_extra_cost, np.flatnonzero(self.records["role"] == EXTRA)
        self.master.change_costs(extras, self._extra_costs(self.entries[extras]))
        return True

    def _extra_costs(self, extras: Floats | NDArray[np.float32]) -> Floats:
        return self._extra_cost * np.where(extras[:, 0], 2 + self._lengths[0] / self.scale, 1)

    def add_patterns(self, patterns: Integers, duals: Floats | None = None) -> bool:
        """Give each pattern to the least group that holds it. Return whether any improves on the duals."""
        distinct = list({pattern.tobytes(): row for row, pattern in enumerate(patterns)}.values())
        loads = patterns[distinct] @ self._lengths
        places = self._capacities[self.exact_groups].searchsorted(loads)
        fit = places < len(self.exact_groups)
        loads, groups = loads[fit], self.exact_groups[places[fit]]
        costs = self.group_costs[groups]
        return self.append_patterns(patterns[distinct][fit], groups, costs, duals, group=groups, load=loads)

    def usable(self, counts: Integers, scarce: Integers) -> NDArray[np.bool_]:
        """The columns that fit their group, and hold no more of the `scarce` item types than are left."""
        records = self.records
        loads = np.where(records["like"] > 0, self._capacities[records["like"] - 1], records["load"])
        in_stock = (self.entries[:, scarce] <= counts[scarce]).all(axis=1) | (records["is_pattern"] == 0)
        usable: NDArray[np.bool_] = (loads <= self._capacities[records["group"]]) & in_stock
        return usable

    def _new(self, role: int, pairs: list[tuple[int, int]]) -> Integers:
        """The pairs that have no column of this role yet, as two arrays."""
        pairs = [pair for pair in pairs if (role, *pair) not in self._known]
        self._known.update((role, *pair) for pair in pairs)
        return np.array(pairs, np.int64).reshape(-1, 2).T

    def _transfers(self, sources: Integers, targets: Integers, spent: Floats | float) -> Floats:
        entries, columns = np.zeros((len(sources), self.row_count)), np.arange(len(sources))
        entries[columns, sources], entries[columns, targets] = -spent, 1
        return entries
