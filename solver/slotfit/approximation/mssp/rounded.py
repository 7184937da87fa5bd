"""Items and bins rounded to a grid, on which repacking and the pattern LP are quick at any size of number."""

from collections.abc import Sequence
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from slotfit.model.packing import Packing
from slotfit.model.proof import Proof
from slotfit.model.run import Budget
from slotfit.packing.presolve import Contents, ReducedProblem
from slotfit.packing.repack import Repacker
from slotfit.pattern_lp.size import is_buildable

if TYPE_CHECKING:
    from slotfit.pattern_lp.relaxation import Relaxation


class Effort(NamedTuple):
    """Limits on the LP. They are counted, not timed, so that a run repeats exactly."""

    work: int
    dead_ends: int  # of the dives


class Rounded:
    """Bins are rounded down. With items rounded `up`, a packing holds for the true sizes. With items
    rounded down, a refutation does. On a grid that divides every item, both hold.

    >>> Rounded([61, 62, 43, 44, 45], [99, 99, 99], 10, Budget(), up=False).refute(Effort(10**7, 0)).kind
    'weights'
    """

    def __init__(
        self, items: Sequence[int], bins: Sequence[int], grid: int, budget: Budget, *, up: bool
    ) -> None:
        self._items, self._bin_count, self._grid, self._budget = items, len(bins), grid, budget
        sizes = (
            [-(-size // grid) for size in items] if up else [size // grid for size in items if size >= grid]
        )
        self._reduced = ReducedProblem.of_bins(sizes, [capacity // grid for capacity in bins])
        self._horizon = self._reduced.least
        self._start: Contents = []

    def repack(self, work: int, rng: Random) -> Packing | None:
        """A packing of all items, if refilling a few bins at a time finds one with so much work."""
        repacker = Repacker(self._reduced, rng, self._budget)
        found = repacker.fill(self._horizon)
        if found is None and self._has_room:
            found = repacker.improve(work)
        self._start = repacker.contents
        return self._packing(found)

    def refute(self, effort: Effort) -> Proof | None:
        """Weights under which the items outweigh all that the bins can hold, if the LP finds any."""
        if (lp := self._relaxation) is None:
            return None
        relaxed = lp.solve(lp.counts, lp.bins, lp.work + effort.work, strictly=True)
        if relaxed is None or relaxed.spare >= 0:
            return None
        return self._in_ticks(lp.proof(self._horizon, relaxed.weights))

    def dive(self, effort: Effort, rng: Random) -> Packing | None:
        """A packing of all items, if rounding the LP's solution gives one."""
        from slotfit.pattern_lp.diving import Diver

        if not self._has_room or (lp := self._relaxation) is None:
            return None
        return self._packing(Diver(lp, self._horizon, rng).advance(effort.work, effort.dead_ends))

    @property
    def _has_room(self) -> bool:
        reduced = self._reduced
        return reduced.total <= sum(reduced.capacities(self._horizon).tolist())

    @cached_property
    def _relaxation(self) -> "Relaxation | None":
        from slotfit.pattern_lp.relaxation import Relaxation, relaxing_limit  # slow to import

        reduced, horizon = self._reduced, self._horizon
        if not is_buildable(reduced):
            return None
        lp = Relaxation(reduced, horizon, relaxing_limit(reduced, horizon, finely=True), self._budget)
        lp.move_to(horizon)
        lp.seed(self._start)
        return lp

    def _packing(self, contents: Contents | None) -> Packing | None:
        if contents is None:
            return None
        bins: list[list[int]] = [[] for _ in range(self._bin_count)]
        for item, index in enumerate(self._reduced.schedule(contents).machines):
            bins[index].append(item)
        return Packing.of(self._items, bins)

    def _in_ticks(self, proof: Proof) -> Proof:
        grid = self._grid
        return Proof(
            proof.kind,
            exact_up_to=proof.exact_up_to * grid,
            fixed=tuple((window * grid, size * grid) for window, size in proof.fixed),
            weights=tuple((size * grid, weight) for size, weight in proof.weights),
            grid=grid,
        )
