"""Exact cover with multiplicities (Knuth, 2000): sets up `kernels/cover.py`, and reads its choice back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slotfit.hybrid.compiled import COVER_SEARCH
from slotfit.hybrid.cover.params import COVER, CoverParams
from slotfit.hybrid.cover.scores import Listed, Scorer
from slotfit.hybrid.cover.subsets import Subsets
from slotfit.hybrid.kernels import cover as kernel
from slotfit.hybrid.step import Task
from slotfit.kernels.compiled import KERNEL
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers


class Group(NamedTuple):
    """Equal bins, by their numbers, with every pattern that one of them may take."""

    capacity: int
    bins: list[int]
    patterns: Subsets


class Cover(NamedTuple):
    waste: int
    contents: dict[int, list[int]]  # the item types in each bin, by its number


class ExactCover:
    """Looks for a pattern for every bin, within the slack.

    With `whole` there is no other bin, so every item must be used. With no scorer, waste serves as the score.
    """

    def __init__(
        self,
        groups: Sequence[Group],
        counts: Integers,
        slack: int,
        budget: Budget,
        scorer: Scorer | None = None,
        *,
        whole: bool = False,
        params: CoverParams = COVER,
    ) -> None:
        self._entry_work = params.work_per_entry + (0 if scorer is None else params.scoring_work)
        self._groups, self._budget, self._whole, self._by_waste = groups, budget, whole, scorer is None
        listed = _in_one_table(groups)
        scores, most = (listed.wastes, slack) if scorer is None else scorer.scores(listed, slack)
        # Each group's best pattern scores 0, so that an even share means the same in all of them.
        least = np.minimum.reduceat(scores, listed.owners.searchsorted(np.arange(len(groups))))
        self._least_scores = sum(map(int.__mul__, least.tolist(), listed.bins.tolist()))
        scores = scores - least[listed.owners]

        budget.check()
        self._types = np.arange(len(counts)) if whole else np.unique(listed.types)
        self._needs, begins, marks = _needs(listed, self._types)
        self._patterns = np.column_stack((marks, listed.wastes, scores, begins[:-1], begins[1:]))
        self._columns = np.zeros((4, len(groups) + len(self._types)), np.int64)
        self._columns[kernel.LEFT] = np.concatenate((listed.bins, counts[self._types]))
        self._frames = np.zeros((int(listed.bins.sum()) + 2, 8), np.int64)
        self._frames[1, kernel.TOP] = len(scores)
        budget.check()
        order = np.lexsort((np.diff(begins), scores))
        self._live = np.empty((params.live_depths * len(order) + 1, 4), np.int64)
        self._live[: len(order)] = np.column_stack((self._patterns[order, : kernel.NUMBER], order))
        self._state = np.zeros(5, np.int64)
        self._state[kernel.ENTERING], self._state[kernel.SCORE_ALLOWANCE] = (
            1,
            max(-1, most - self._least_scores),
        )
        self.exhausted = False

    @property
    def work(self) -> int:
        """So far, with that of setting up."""
        return int(self._state[kernel.WORK]) + self._entry_work * len(self._needs)

    def search(self, allowance: int, until: int | None = None) -> Task[Cover | None]:
        """The next cover that wastes at most the allowance, which must not rise from call to call.

        None means that the search is `exhausted`, or else that its work has reached `until`.
        """
        state = self._state
        state[kernel.ALLOWANCE] = allowance
        if self._by_waste:
            state[kernel.SCORE_ALLOWANCE] = max(-1, allowance - self._least_scores)
        while not self.exhausted and (until is None or state[kernel.WORK] < until):
            before = int(state[kernel.WORK])
            tables = (self._patterns, self._needs, self._columns, self._frames, self._live)
            arguments = (*tables, len(self._groups), int(self._whole))
            pause = before + min(KERNEL.compiled_slice, until or KERNEL.compiled_slice)
            outcome = COVER_SEARCH.advance(
                pause, state, arguments, self._budget, huge=False, step=len(self._needs)
            )
            yield int(state[kernel.WORK]) - before
            if outcome == kernel.FOUND:
                return self._cover()
            if outcome == kernel.OUT_OF_MEMORY:
                self._live = np.concatenate((self._live, self._live))
            self.exhausted = outcome == kernel.EXHAUSTED
        return None

    def _cover(self) -> Cover:
        waiting, contents = [list(group.bins) for group in self._groups], {}
        chosen = self._patterns[self._frames[:-2, kernel.CHOICE]]
        for begin, end in chosen[:, [kernel.BEGIN, kernel.END]].tolist():
            columns, copies = self._needs[begin:end].T
            types = np.repeat(self._types[columns[1:] - len(waiting)], copies[1:])
            contents[waiting[columns[0]].pop()] = types.tolist()
        return Cover(int(chosen[:, kernel.WASTE].sum()), contents)


def _in_one_table(groups: Sequence[Group]) -> Listed:
    rows, types, sizes = [], [], list[int]()
    for _, _, (loads, members) in groups:
        rows.append(sum(sizes) + np.nonzero(members >= 0)[0])
        types.append(members[members >= 0])
        sizes.append(len(loads))
    wastes = np.concatenate([group.capacity - group.patterns.loads for group in groups])
    owners, bins = np.repeat(np.arange(len(groups)), sizes), np.array([len(group.bins) for group in groups])
    return Listed(owners, wastes, np.concatenate(rows), np.concatenate(types), bins)


def _needs(listed: Listed, types: Integers) -> tuple[Integers, Integers, Integers]:
    """Each pattern's columns with their copies, its group's first. Also where they begin, and its marks."""
    count, width = len(listed.owners), len(listed.bins) + len(types)
    of_groups = np.arange(count) * width + listed.owners
    of_types = listed.rows * width + len(listed.bins) + types.searchsorted(listed.types)
    entries, copies = np.unique(np.concatenate((of_groups, of_types)), return_counts=True)
    rows, columns = np.divmod(entries, width)
    begins = rows.searchsorted(np.arange(count + 1))
    bits = 1 << np.minimum(columns, kernel.MARKED) | np.where(copies > 1, kernel.UNMARKED, 0)
    return np.column_stack((columns, copies)), begins, np.bitwise_or.reduceat(bits, begins[:-1])
