"""The deciders on the smoothed LP: one finds the first horizon that it cannot refute, and one packs there.

They work in attempts. Each failure to pack begins another, with a finer grid and tolerance.
"""

from bisect import bisect_left

import numpy as np

from slotfit.hybrid.heuristics.local_search import LocalSearch
from slotfit.hybrid.pattern_lp.open_bins import OpenBins
from slotfit.hybrid.smoothed_lp.decimation import Decimation
from slotfit.hybrid.smoothed_lp.descent import Descent
from slotfit.hybrid.smoothed_lp.dual import WorkCounter
from slotfit.hybrid.smoothed_lp.grid import Grid, grid_steps
from slotfit.hybrid.smoothed_lp.params import SMOOTHED, SmoothedParams
from slotfit.hybrid.smoothed_lp.refutation import Refuter
from slotfit.hybrid.step import Context, Outcome, Refuted, Task, TaskDecider, Undecided
from slotfit.model.statistics import Meter
from slotfit.packing.params import COST
from slotfit.packing.presolve import Contents, ReducedProblem


class SharedDuals:
    """The solutions of the whole problem's dual, by grid and horizon. `reduced` holds up to `last`."""

    def __init__(self, context: Context, params: SmoothedParams = SMOOTHED) -> None:
        self._state, self._params = context.state, params
        target, self.reduced, self.last = context.state.target, context.reduced, context.state.makespan
        self.steps = grid_steps(self.reduced, target, params)
        if not self.steps:  # at one horizon more choices are forced, and they may take a bin that is too wide
            self.reduced, self.last = ReducedProblem(context.state.problem, target, target), target
            self.steps = (
                grid_steps(self.reduced, target, params)
                if self.reduced.lengths and self.reduced.windows
                else []
            )
        widest = params.most_widening * int(self.reduced.capacities(target).max(initial=0))
        later = range(target, self.last + 1 if self.steps else target)
        self._end = target + bisect_left(
            later, True, key=lambda at: self.reduced.capacities(at).max() > widest
        )
        self.counter = WorkCounter(context.state)
        self._roots: dict[Grid, dict[int, Descent]] = {}
        self.failures = 0
        self.feasible_at: int | None = None  # in this attempt

    @property
    def step(self) -> int:
        """The grid's step in this attempt."""
        return self.steps[min(self.failures, len(self.steps) - 1)]

    def note_failure(self) -> None:
        """The bound is sought again for as long as the attempts get finer."""
        self.failures += 1
        if self.failures <= self._params.most_tightenings:
            self.feasible_at = None

    def in_reach(self) -> range:
        return range(self._state.target, min(self._state.makespan, self._end))

    def unknown(self) -> range:
        """The horizons among which the dual first fails to refute. There are none once that is known."""
        horizons = self.in_reach()
        if self.feasible_at is None or not horizons:
            return horizons
        high = min(self.feasible_at, horizons.stop)
        return range(horizons.start, high) if high - horizons.start >= self.step else range(0)

    def solve(self, horizon: int, grid: Grid) -> Task[Descent]:
        """It goes on from where it was. A new dual starts from the next later horizon that is feasible."""
        params, roots = self._params, self._roots.setdefault(grid, {})
        if horizon not in roots:
            lp = grid.dual(self.reduced, horizon, self.counter)
            above = [later for later, root in roots.items() if later > horizon and not root.overfull]
            roots[horizon] = (
                roots[min(above)].moved_to(lp)
                if above
                else Descent(lp, lp.first_weights(params.first_weight))
            )
        root = roots[horizon]
        tolerance = params.root_tolerance / params.tightening ** min(self.failures, params.most_tightenings)
        for _ in range(params.root_steps):
            if root.settled(tolerance):
                break
            root.step()
            yield self.counter.take()
        return root


class SmoothedDecider(TaskDecider):
    def __init__(self, context: Context, params: SmoothedParams = SMOOTHED) -> None:
        super().__init__(context)
        self.duals, self.params = context.shared(SharedDuals), params
        self.reduced = self.duals.reduced


class SmoothedBound(SmoothedDecider):
    """Weights refute few horizons but their own, so after a refutation it asks for a bisection."""

    def horizons(self) -> range:
        return self.duals.unknown()

    def attempt(self, horizon: int, meter: Meter) -> Task[Outcome]:
        state, duals, step = self.state, self.duals, self.duals.step
        root = yield from duals.solve(horizon, Grid(step))
        if root.overfull:
            refute = Refuter(self.reduced, step, root, state).refute
            state.raise_while(
                lambda later: refute(later) if later <= duals.last else None, horizon, meter.step
            )
        if state.bound > horizon:
            return Refuted(state.bound, None, stride=(state.makespan - state.bound) // 2)
        duals.feasible_at = horizon
        return Undecided.GAVE_UP


class RoundingFromAbove(SmoothedDecider):
    """Rounds a solution of the smoothed LP to a packing, once that has failed at the bound."""

    def horizons(self) -> range:
        return self.duals.in_reach() if self.duals.failures else range(0)

    def attempt(self, horizon: int, meter: Meter) -> Task[Outcome]:
        found = yield from self._pack(horizon, self.duals.step)
        if found is None:
            self.duals.note_failure()
        return self.outcome(horizon, found)

    def _pack(self, horizon: int, step: int) -> Task[Contents | None]:
        reduced, grid = self.reduced, Grid(step, up=step > 1)
        capacities = grid.capacities(reduced, horizon)
        yield COST.moved_item * len(reduced.lengths)
        if capacities.sum() < grid.lengths(reduced) @ reduced.counts:
            return None
        root = yield from self.duals.solve(horizon, grid)
        if root.overfull:
            return None
        rng = np.random.default_rng(self.rng.getrandbits(64))
        decimation = Decimation(root, reduced.stock().items()[::-1], capacities, rng, self.params)
        for _ in decimation.run(self._in_turn(self.params.draws)):
            yield self.duals.counter.take()
        return (yield from self._finish(horizon, decimation.stages))

    def _finish(self, horizon: int, stages: list[Contents]) -> Task[Contents | None]:
        """Local search from the last stage, then dives on the last few bins, and then more local search."""
        params, search = self.params, LocalSearch(self.reduced, horizon, stages[-1], self.rng)
        found = search.advance(params.search_work, self.state)
        yield (searched := search.work)
        most = self._in_turn(params.dive_items)
        late = [stage for stage in stages if 0 < self.reduced.item_count - sum(map(len, stage)) <= most]
        if found is None and late:
            rest = OpenBins(self.reduced, horizon, late[0], self.state)
            found = rest.dive(params.dive_work_per_pair * most**2, self.rng)
            yield rest.work
        found = found or search.advance(2 * params.search_work, self.state)
        yield search.work - searched
        return found

    def _in_turn(self, choices: tuple[int, ...]) -> int:
        return choices[self.duals.failures % len(choices)]


class FirstRounding(RoundingFromAbove):
    """The first attempt, which mostly succeeds. It rounds at the bound, on finer and finer grids."""

    def horizons(self) -> range:
        return range(0) if self.duals.failures or self.duals.unknown() else self.duals.in_reach()

    def attempt(self, horizon: int, meter: Meter) -> Task[Outcome]:
        for step in self.duals.steps:
            if found := (yield from self._pack(horizon, step)):
                return self.outcome(horizon, found)
        self.duals.note_failure()
        return Undecided.GAVE_UP
