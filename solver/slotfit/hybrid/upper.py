"""Works below the makespan: looks for better schedules, and for the proof that there is none."""

from math import isqrt
from random import Random
from typing import TYPE_CHECKING

from slotfit.hybrid.board import Board
from slotfit.hybrid.core import Core
from slotfit.hybrid.side import Side, log

if TYPE_CHECKING:
    from slotfit.hybrid.patterns import PatternSteps

_COARSE_ROWS = 700


class Upper(Side):
    def __init__(self, board: Board, core: Core, rng: Random) -> None:
        super().__init__(board, core, rng)
        self._steps: PatternSteps | None = None
        self._lp_horizon: int | None = None
        self._lp_failed_at, self._patience = 0, 1

    def advance(self, effort: int) -> None:
        self.descend_by_search(self.search_share(effort))
        self.descend_by_repacking(self.repack_share(effort))
        if self.core.fits_64_bits and (self.few_per_bin or self.lp_applies):
            self._descend_by_lp(self.lp_share(effort))

    def _between(self, failed: int) -> int | None:
        """The next horizon to try above one that failed, unless little is left to gain there.

        The optimum is usually near the bound, so this halves the logarithm of the distance from it.
        """
        base = self.board.target - 1
        low, high = max(failed - base, 1), self.board.makespan - base
        if high <= low + 1 or 4 * high < 5 * low:
            return None
        return base + min(max(isqrt(low * high), low + 1), high - 1)

    def descend_by_repacking(self, work: int) -> None:
        failed = 0
        while (horizon := self._between(failed)) is not None:
            if not self.repack(horizon, work // 4):
                failed = horizon

    def descend_by_search(self, work: int) -> None:
        """Halve the gap while that finds schedules. Only the search just below the makespan can end the run."""
        board, halve = self.board, False
        for _ in range(200 if self.core.item_count <= 200 else 12):
            board.check()
            makespan = board.makespan
            horizon = (board.bound + makespan - 1) // 2 if halve else makespan - 1
            if not self.search(horizon, work) and not halve:
                return
            halve = board.makespan < makespan

    def _descend_by_lp(self, work: int) -> None:
        board = self.board
        steps = self._steps = self._steps or self.pattern_steps(self._lp_core())
        core, until = steps.relaxation.core, steps.relaxation.work + work
        while steps.relaxation.work < until:
            board.check()
            if self._lp_horizon is None or not board.target < self._lp_horizon < board.makespan:
                self._lp_horizon = self._between(self._lp_failed_at)
            horizon = self._lp_horizon
            if horizon is None:
                self._lp_failed_at, self._patience = 0, 2 * self._patience
                if core.exact:
                    last = board.makespan - 1
                    self.settle(last, steps.branch(last, work))
                return
            diver = steps.diver(horizon)
            fits = diver.started or steps.fits(horizon, until)
            if fits is None:
                return
            found = diver.advance(until - steps.relaxation.work, self._patience) if fits else None
            if not self.settle(horizon, found, core) and (not fits or diver.dead_ends >= self._patience):
                self._lp_failed_at, self._lp_horizon = horizon, None

    def _lp_core(self) -> Core:
        """The core itself, or if its LP would be too large, one with lengths rounded up until it is not."""
        if self.lp_applies:
            return self.core
        span = self.core.lengths[0] + int(
            sorted(self.core.capacities(self.board.bound))[len(self.core.windows) * 9 // 10]
        )
        return Core(self.board.problem, self.board.bound, self.board.makespan, 2 + span // _COARSE_ROWS)
