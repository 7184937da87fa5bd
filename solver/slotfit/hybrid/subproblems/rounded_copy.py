"""A relaxation by rounding, for numbers too large for 64 bits. Every step can work on the rounded copy.

Lengths are rounded down and free time outward, so the copy's bound holds for the problem. Its schedules
miss by at most a grain a job. The optimum is the start of some window plus a sum of lengths, so that last gap
closes if no such sum ends inside it.
"""

from collections import Counter

import numpy as np

from slotfit.base.params import Params
from slotfit.hybrid.cover.listing import PatternLists, Wanted
from slotfit.hybrid.cover.subsets import finish
from slotfit.hybrid.heuristics.local_search import GREATEST_SUM
from slotfit.hybrid.step import Context, Task
from slotfit.hybrid.subproblems.subproblem import Start, Subproblem
from slotfit.model.problem import Problem
from slotfit.model.proof import Proof
from slotfit.model.run import Budget
from slotfit.model.statistics import Meter
from slotfit.packing.close_up import close_up


class RoundingParams(Params):
    """Working on the rounded copy."""

    listing_turns: int = 8
    """Listing the sums that end in the last gap may take as much work as so many turns."""
    most_sums: int = 1 << 14
    """With more of them, the bound could rise by only a speck."""


ROUNDING = RoundingParams()


def rounded_down(problem: Problem, grain: int) -> Problem:
    """A problem, in grains, that can finish whenever this one can.

    >>> rounded_down(Problem.build(1, [19, 20], [(0, 15, 39)]), 10)
    Problem(lengths=(1, 2), downtime=(((2, 3),),))
    """
    spans = [
        (machine, -(-start // grain), end // grain)
        for machine, spans in enumerate(problem.downtime)
        for start, end in spans
    ]
    lengths = (length // grain for length in problem.lengths)
    return Problem.build(problem.machine_count, lengths, (span for span in spans if span[1] < span[2]))


def grain_for(problem: Problem, horizon: int) -> int | None:
    """The least grain that lets every kernel work, unless a job would vanish under it."""
    # Twice the sum, since the copy's first schedule may be later than this horizon.
    grain = 1 + 2 * (problem.total + horizon * (len(problem.cut(horizon)) + 1)) // GREATEST_SUM
    return grain if 1 < grain <= min(problem.lengths) else None


class RoundedCopy:
    """Solves the copy as a subproblem, unless a job would vanish in the rounding."""

    def __init__(self, context: Context, start: Start, params: RoundingParams = ROUNDING) -> None:
        self._state, self._start, self._params = context.state, start, params
        self._grain = grain_for(context.state.problem, context.state.makespan)
        self._copy: Subproblem | None = None
        self._listed_for: int | None = None  # the makespan whose gap was listed

    def advance(self, meter: Meter) -> None:
        state, grain = self._state, self._grain
        if grain is None:
            return

        def prove(bound: int, _: Proof) -> None:
            state.prove(bound * grain, Proof("search"), meter.step)

        if self._copy is None:
            self._copy = Subproblem(rounded_down(state.problem, grain), state, self._start, prove, grain)
        if schedule := self._copy.advance(meter):
            state.offer(close_up(state.problem, schedule), meter.step)
        state.check()
        is_last_gap = self._copy.closed and state.proved >= self._copy.bound * grain
        if is_last_gap and self._listed_for != (makespan := state.makespan):
            meter.work += (allowance := self._params.listing_turns * meter.allowance)
            end = finish(
                first_end(state.problem, state.proved, makespan, grain, state, allowance, self._params)
            )
            if end is not None:
                self._listed_for = makespan
                state.prove(end, Proof("search"), meter.step)


def first_end(
    problem: Problem,
    bound: int,
    makespan: int,
    grain: int,
    budget: Budget,
    allowance: int,
    params: RoundingParams = ROUNDING,
) -> Task[int | None]:
    """The first time from the bound on, up to the makespan, at which jobs run from a window's start can end.

    None means that listing them would take more work than the allowance.
    """
    lengths, counts = zip(*sorted(Counter(problem.lengths).items()), strict=True)
    lists = PatternLists(np.array([length // grain for length in lengths]), np.array(counts), budget)
    exact = np.array([*lengths, 0], object)  # the last is for the -1 that pads a pattern
    starts = {window.start for window in problem.cut(makespan) if window.end >= bound}
    for start in starts:
        wanted = Wanted((bound - start) // grain - len(problem.lengths), (makespan - start) // grain)
        patterns = yield from lists.get(wanted, allowance // len(starts))
        if patterns is None or len(patterns.loads) > params.most_sums:
            return None
        ends = [start + load for load in exact[patterns.members].sum(axis=1) if load]
        makespan = min([makespan, *(end for end in ends if end >= bound)])
    return makespan
