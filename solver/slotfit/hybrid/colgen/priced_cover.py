"""Settles a node without further LPs: lists every pattern that its weights allow, and chooses among those.

In a packing, the amounts by which the bins fall short of the most weight that they can hold add up to the
spare weight. Near the LP's bound that is tiny, so few patterns qualify, however many digits the lengths have.
An exact cover then runs on the weights, as if they were the lengths, and the spare weight the slack.
"""

from typing import NamedTuple

import numpy as np

from slotfit.hybrid.bin_completion import SearchStatus
from slotfit.hybrid.colgen.node import Node
from slotfit.hybrid.colgen.pricing import NEVER_WORTH, Ceilings
from slotfit.hybrid.colgen.relaxation import Relaxation, Relaxed
from slotfit.hybrid.cover.exact_cover import ExactCover, Group
from slotfit.hybrid.cover.scores import Scorer
from slotfit.hybrid.cover.subsets import Subsets, finish, joined
from slotfit.hybrid.params import Params
from slotfit.hybrid.presolve import Contents
from slotfit.packing.bounds import Integers


class PricedParams(Params):
    """Listing the patterns."""

    most_tried: int = 1 << 23
    """The most items in the partial patterns of one step. More take memory, and delay a look at the clock."""
    most_listed: int = 1 << 18
    """With more items in the listed patterns, branching is quicker than a cover."""
    tried_work: int = 2
    """What an item of a partial pattern counts as."""
    step_work: int = 50_000
    """What surrounds each step."""
    listed_work: int = 75
    """About what an item of a listed one will cost when the cover is set up."""


PRICED = PricedParams()


class _Partial(NamedTuple):
    """Patterns of one size that may still grow. Items are added from the longest type on."""

    groups: Integers
    rooms: Integers
    missing: Integers  # weight
    members: Integers
    first: Integers  # the first type that may be added
    copies: Integers  # of that type, among the members


class PricedCover:
    """Holds under any weights, if `relaxed` has their `held` and `spare` at the node.

    Groups and item types are numbered among those that the node has left.
    """

    def __init__(self, relaxation: Relaxation, node: Node, relaxed: Relaxed) -> None:
        self._relaxation, self._node, self._relaxed = relaxation, node, relaxed
        self._groups, self._types = np.flatnonzero(node.bins), np.flatnonzero(node.counts)
        self._lengths, self._counts = relaxation.lengths[self._types], node.counts[self._types]
        self._weights = relaxed.weights[self._types]
        self._search: ExactCover | None = None

    def advance(self, work: int) -> Contents | SearchStatus:
        """Go on for about so much work. The node must be as it was."""
        relaxation, spare, searched = self._relaxation, self._relaxed.spare, 0
        if relaxation.fluid[self._groups].any() or not len(self._groups) or not len(self._types):
            return SearchStatus.OPEN
        until = relaxation.work + work
        if self._search is not None:
            searched = self._search.work
        elif (layers := self._list_patterns(until)) is None:
            return SearchStatus.OPEN
        else:
            groups, scorer = self._by_group(layers), Scorer(self._counts)
            if not all(len(group.patterns.loads) for group in groups):
                return SearchStatus.IMPOSSIBLE
            self._search = ExactCover(groups, self._counts, spare, relaxation.budget, scorer, whole=True)
        cover = finish(self._search.search(spare, searched + max(until - relaxation.work, 1)))
        relaxation.charge(self._search.work - searched)
        if cover is None:
            return SearchStatus.IMPOSSIBLE if self._search.exhausted else SearchStatus.OPEN
        return self._node.completed(
            [self._lengths[types].tolist() for _, types in sorted(cover.contents.items())]
        )

    def _list_patterns(self, until: int) -> list[_Partial] | None:
        """The patterns of each size, or None if there are too many.

        Dominated patterns and the empty one are among them, since the cover uses every item exactly once.
        """
        relaxation, node, relaxed = self._relaxation, self._node, self._relaxed
        rooms, zeros = node.capacities[self._groups], np.zeros(len(self._groups), np.int64)
        slack = int(node.capacities @ node.bins - self._lengths @ self._counts)
        ceilings = relaxation.ceilings(node.counts, relaxed.weights, int(rooms.max()))
        ceilings = ceilings._replace(rows=ceilings.rows[np.append(self._types, len(node.counts))])
        missing = relaxed.held[self._groups] - min(relaxed.spare, NEVER_WORTH)
        empty = np.zeros((len(rooms), 0), np.int32)
        partial = _Partial(np.arange(len(rooms)), rooms, missing, empty, zeros, zeros)
        layers, listed = [], 0
        while len(partial.groups):
            relaxation.budget.check()
            is_listed = (partial.missing <= 0) & (partial.rooms <= slack)
            layers.append(_Partial(*(field[is_listed] for field in partial)))
            listed += layers[-1].members.size
            first = np.maximum(partial.first, (-self._lengths).searchsorted(-partial.rooms))
            tried = int((len(self._lengths) - first).sum()) * len(layers)
            work = PRICED.step_work + PRICED.tried_work * tried
            is_affordable = relaxation.work + work + PRICED.listed_work * listed <= until
            if not is_affordable or tried > PRICED.most_tried or listed > PRICED.most_listed:
                return None
            relaxation.charge(work)
            partial = self._grown(partial, first, ceilings)
        return layers

    def _grown(self, partial: _Partial, first: Integers, ceilings: Ceilings) -> _Partial:
        """With one more item, of each type from `first` on, wherever the missing weight can still come."""
        choices = len(self._lengths) - first
        parents = np.repeat(np.arange(len(first)), choices)
        added = np.arange(len(parents)) + (first + choices - np.cumsum(choices))[parents]
        rooms = partial.rooms[parents] - self._lengths[added]
        missing = partial.missing[parents] - self._weights[added]
        copies = np.where(added == partial.first[parents], partial.copies[parents], 0) + 1
        used_up = copies == self._counts[added]
        kept = np.flatnonzero(
            ceilings.table[ceilings.rows[added + used_up], rooms // ceilings.grid] >= missing
        )
        parents, added, used_up = parents[kept], added[kept], used_up[kept]
        members = np.column_stack((partial.members[parents], added.astype(np.int32)))
        groups = partial.groups[parents]
        return _Partial(groups, rooms[kept], missing[kept], members, added + used_up, copies[kept] * ~used_up)

    def _by_group(self, layers: list[_Partial]) -> list[Group]:
        """With weights in place of loads and capacities. The open bins are numbered group after group."""
        groups, begin = [], 0
        for place, group in enumerate(self._groups.tolist()):
            members = [layer.members[layer.groups == place] for layer in layers]
            patterns = joined([Subsets(self._weights[rows].sum(axis=1), rows) for rows in members])
            end = begin + int(self._node.bins[group])
            groups.append(Group(int(self._relaxed.held[group]), list(range(begin, end)), patterns))
            begin = end
        return groups
