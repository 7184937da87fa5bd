"""Branch and price (Barnhart et al., 1998) as a step, on patterns that are enumerated by reduced cost.

It decides horizons at which the LP is feasible and the dives fail. `enumeration.py` lists the patterns,
`tree.py` branches, and `node_lp.py` bounds each node.
"""

from slotfit.hybrid.pattern_lp.enumeration import list_patterns
from slotfit.hybrid.pattern_lp.params import BRANCH, BranchParams
from slotfit.hybrid.pattern_lp.shared_lp import LpDecider
from slotfit.hybrid.pattern_lp.tree import Tree
from slotfit.hybrid.step import Context, Outcome, Undecided
from slotfit.kernels.compiled import SIMPLEX
from slotfit.model.statistics import Meter
from slotfit.packing.bin_completion import SearchStatus
from slotfit.packing.bounds import Integers
from slotfit.pattern_lp.relaxation import Relaxation, Relaxed


class BranchAndPrice(LpDecider):
    """Keeps one tree. If its lists were cut short, it lists again with more work, and starts a new tree."""

    def __init__(self, context: Context, params: BranchParams = BRANCH) -> None:
        super().__init__(context)
        self._params, self._horizon, self._gave_up_at = params, -1, -1
        self._root: Relaxed | None = None
        self._tree: Tree | None = None
        self._listing_work = 0

    def horizons(self) -> range:
        """It waits for a dive to fail, unless the bins are so wide that dives take long."""
        lp, reduced, params = self.lp, self.reduced, self._params
        is_small = len(reduced.lengths) + len(reduced.windows) <= params.most_rows
        is_due = (lp.has_failed or lp.relaxation.is_wide) and not lp.relaxation.is_relaxed.any()
        horizons = (
            lp.open_horizons()
            if is_due and is_small and reduced.item_count <= params.most_items
            else range(0)
        )
        if not horizons or not SIMPLEX.is_compiled(self.state):
            return range(0)
        return range(horizons.start, self._gave_up_at) if self._gave_up_at in horizons else horizons

    def attempt(self, relaxation: Relaxation, meter: Meter) -> Outcome:
        params, horizon = self._params, relaxation.horizon
        if horizon != self._horizon:
            self._horizon, self._tree, self._listing_work = horizon, None, 0
        tree = self._tree
        work = max(params.least_listing, meter.allowance, params.listing_growth * self._listing_work)
        may_list_more = tree is not None and tree.lists.is_cut_short and work <= params.most_listing
        if tree is None or (may_list_more and (tree.has_ended or work <= meter.allowance)):
            counts = relaxation.counts_without_small_jobs()
            if (root := self._weighed(relaxation, counts, meter.allowance)) is None:
                return Undecided.PAUSED
            if root.spare < 0:
                return self.outcome(horizon, SearchStatus.IMPOSSIBLE)
            self._root, self._listing_work = root, min(work, params.most_listing)
            lists = list_patterns(relaxation, counts, root, self._listing_work, params)
            tree = self._tree = Tree(relaxation, lists, root.patterns, self.rng, params)
        elif tree.has_ended:
            self._gave_up_at = horizon
            return Undecided.GAVE_UP
        return self.outcome(horizon, tree.advance(meter.allowance))

    def _weighed(self, relaxation: Relaxation, counts: Integers, work: int) -> Relaxed | None:
        """The LP's optimal weights make the shortest lists. Where those are expensive, the last ones do."""
        if self._root is None or not relaxation.is_expensive:
            return relaxation.solve(counts, relaxation.bins, relaxation.work + work, fully=True)
        held, spare = relaxation.weigh(counts, relaxation.bins, self._root.weights)
        return self._root._replace(held=held, spare=spare)
