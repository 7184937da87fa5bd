"""Keeps a tree at the horizon that is asked for, and lists again when far more work is on offer."""

from random import Random

from slotfit.hybrid.bin_completion import SearchStatus
from slotfit.hybrid.colgen.relaxation import Relaxation
from slotfit.hybrid.listed.lists import list_patterns
from slotfit.hybrid.listed.params import LISTED
from slotfit.hybrid.listed.tree import ListedTree
from slotfit.hybrid.presolve import Contents


def suits_listing(relaxation: Relaxation) -> bool:
    reduced = relaxation.reduced
    is_small = len(reduced.lengths) + len(reduced.windows) <= LISTED.most_rows
    is_small &= reduced.item_count <= LISTED.most_items
    return is_small and relaxation.is_dense and not relaxation.fluid.any()


class ListedSearch:
    """Decides one horizon, unless it ends first."""

    def __init__(self, relaxation: Relaxation, horizon: int, rng: Random) -> None:
        self._relaxation, self.horizon, self._rng = relaxation, horizon, rng
        self._tree: ListedTree | None = None
        self._lists_again_at: int | None = 0  # listing work

    def advance(self, work: int) -> Contents | SearchStatus | None:
        """None if it has nothing to try with so much work."""
        relaxation = self._relaxation
        relaxation.move_to(self.horizon)
        until, listing_work = (
            relaxation.work + work,
            max(LISTED.least_listing, int(work * LISTED.listing_share)),
        )
        if self._lists_again_at is not None and listing_work >= self._lists_again_at:
            counts = relaxation.counts_without_crumbs()
            relaxed = relaxation.solve(counts, relaxation.bins, until, fully=True)
            if relaxed is None:
                return SearchStatus.OPEN
            if relaxed.spare < 0:
                return SearchStatus.IMPOSSIBLE
            lists = list_patterns(relaxation, counts, relaxed, listing_work)
            self._tree = ListedTree(relaxation, lists, relaxed.patterns, self._rng)
            self._lists_again_at = LISTED.listing_growth * listing_work if lists.is_cut_short else None
        return None if self._tree is None or self._tree.has_ended else self._tree.advance(work)
