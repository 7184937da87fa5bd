"""A relaxation to the longest jobs. Its optimum bounds the whole, and the other jobs often fit around it.

Real logs mix a few long jobs with many short ones. The short jobs close every gap in the subset sums and
multiply the patterns that a search must try, although they hardly ever decide whether the jobs fit.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from slotfit.approximation.lpt import lpt_schedule
from slotfit.base.params import Params, Share
from slotfit.hybrid.step import Context
from slotfit.hybrid.subproblems.subproblem import Remainder, Start, Subproblem
from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.statistics import Meter
from slotfit.packing.fill import WIDEST_BIT_SET
from slotfit.packing.params import COST
from slotfit.packing.presolve import ReducedProblem
from slotfit.packing.repack import Repacker
from slotfit.packing.small_jobs import count_large_jobs


class LongestParams(Params):
    """Which jobs are solved alone."""

    most_open: int = 2
    """The open subproblems that get work, fewest jobs first, beside the one that lacks only small jobs."""
    least_drop: Share = Fraction(7, 5)
    """A subproblem ends before a job that is so many times shorter than the one before it."""
    first_count: int = 8
    """Further subproblems have so many jobs, and then more and more."""
    count_growth: Share = Fraction(3, 2)
    """Each of them has so many times the jobs of the one before."""
    most_counted: int = 45
    """They end at this size, which a search still settles quickly, or at half of the jobs."""
    least_step: Share = Fraction(9, 8)
    """A subproblem waits while one is open that is not so many times smaller. It would fare alike."""
    least_left_out: Share = Fraction(1, 20)
    """A subproblem that leaves out a smaller part of the jobs is hardly easier than the whole."""
    most_jobs: int = 5000
    """Nor is a larger one worth setting up."""
    least_extended: Share = Fraction(3, 4)
    """A schedule is extended only if it holds this part of the work. Otherwise the whole fares as well."""
    extension_work: int = 200_000
    """Work on repacking the short jobs around the long ones."""


LONGEST = LongestParams()


class LongestJobs:
    """Works on subproblems with the hybrid's own steps, which `start` sets up for each."""

    def __init__(self, context: Context, start: Start, params: LongestParams = LONGEST) -> None:
        self._state, self._start, self._rng, self._params = context.state, start, context.rng, params
        lengths = context.state.problem.lengths
        self._order = sorted(range(len(lengths)), key=lengths.__getitem__, reverse=True)
        self._falling = [lengths[job] for job in self._order]
        self._counts = sorted(set(_drops(self._falling, params)) | set(_ladder(self._falling, params)))
        self._subproblems: dict[int, Subproblem] = {}
        self._target = self._essential = -1

    def advance(self, meter: Meter) -> None:
        if self._target != self._state.target:
            self._target = self._state.target
            rooms = [window.length for window in self._state.problem.cut(self._target)]
            self._essential = count_large_jobs(self._falling, rooms)
            meter.work += COST.moved_item * (len(self._falling) + len(rooms))
        essential = self._essential
        most = min(self._params.most_jobs, len(self._falling) * (1 - self._params.least_left_out))
        still_open: list[int] = []
        for count in [*(count for count in self._counts if count < essential), essential]:
            wanted = count == essential or len(still_open) < self._params.most_open
            distinct = count >= self._params.least_step * max(still_open, default=0)
            if 0 < count <= most and wanted and distinct and self._work_on(count, meter):
                still_open.append(count)

    def _work_on(self, count: int, meter: Meter) -> bool:
        """Return whether the subproblem is still open."""
        state = self._state
        state.check()
        if count not in self._subproblems:
            problem = Problem(tuple(self._falling[:count]), state.problem.downtime)

            def prove(bound: int, proof: Proof) -> None:
                state.prove(
                    bound, replace(proof, min_length=max(proof.min_length, problem.lengths[-1])), meter.step
                )

            self._subproblems[count] = Subproblem(problem, state, self._start, prove)
        subproblem = self._subproblems[count]
        schedule = subproblem.advance(meter)
        if schedule and subproblem.problem.total >= self._params.least_extended * state.problem.total:
            self._extend(schedule, meter)
        return not subproblem.closed

    def _extend(self, long: Schedule, meter: Meter) -> None:
        """Schedule the short jobs around the long ones, by LPT and by repacking."""
        state = self._state
        rest = Remainder(state.problem, self._order[: len(long.starts)], long)
        short, horizon = lpt_schedule(rest.problem), max(long.makespan, state.target)
        reduced = ReducedProblem(rest.problem, horizon, horizon)
        if short.makespan > horizon and reduced.lengths and reduced.lengths[0] <= WIDEST_BIT_SET:
            repacker = Repacker(reduced, self._rng, state)
            if contents := repacker.fill(horizon) or repacker.improve(self._params.extension_work):
                short = reduced.schedule(contents)
            meter.work += repacker.work
        meter.work += COST.set_up_job * len(self._falling)
        state.offer(rest.joined(short), meter.step)


def _drops(falling: list[int], params: LongestParams) -> Iterator[int]:
    top, bottom = params.least_drop.as_integer_ratio()
    for count in range(1, min(len(falling), params.most_jobs)):
        if bottom * falling[count - 1] >= top * falling[count]:
            yield count


def _ladder(falling: list[int], params: LongestParams) -> Iterator[int]:
    count = params.first_count
    while count <= min(params.most_counted, len(falling) // 2):
        if (whole_types := falling.index(falling[count])) > 0:
            yield whole_types
        count = int(count * params.count_growth)
