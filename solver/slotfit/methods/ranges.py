"""Lets an exact method that knows nothing of pauses, or of a floor, solve a problem that has them.

From one end of a pause to the next, the horizons share an ordinary problem (`Problem.joined_at`). Its
schedules are valid at any horizon, and its bounds hold within that range. So the search is over ranges, and
each run ends as soon as its bound or its schedule has left its own.
"""

from bisect import bisect_right
from contextlib import suppress
from fractions import Fraction

from slotfit.approximation.lpt import lpt_schedule, prove_longest_job
from slotfit.model.problem import Problem, Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import BudgetPart, Run, Solver, Stop
from slotfit.packing.close_up import close_up

# These arguments also hold for every shorter horizon as they stand. Others may name the lengths of windows.
_LASTING = ("volume", "count", "engine")


def solve_by_ranges(solver: Solver, problem: Problem, run: Run) -> Fraction | None:
    """Gallop up from the bound, where the optimum usually is, and bisect once a range is too late."""
    run.prove(problem.floor, Proof("floor"))
    run.offer(lpt_schedule(problem))
    prove_longest_job(run)
    ends = sorted({0, *(end for own in problem.pauses for _, end in own)})
    ratio, stride, too_late = 1 + run.settings.gap, 0, len(ends)
    cut_short = False  # whether the run that proved the bound was ended from here
    while run.makespan > ratio * run.bound:
        low = bisect_right(ends, run.bound) - 1
        high = min(too_late, bisect_right(ends, run.makespan - 1)) - 1
        if high < low:
            return None
        run.budget.check()  # since even setting a range up takes long, if there are many pauses
        index = min(low + stride, (low + high) // 2)
        last = ends[index + 1] if index + 1 < len(ends) else run.makespan
        before, found = run.bound, _Range(run, ends[index], last).solve(solver)
        ratio = max(ratio, found or ratio)
        cut_short = cut_short if run.bound == before else found is None or run.bound > last
        if run.bound >= last:
            stride = 2 * stride + 1
        else:
            too_late = index
    if cut_short and run.proof.kind == "search":
        _certify(run)
    return ratio


class _Range:
    """The horizons from `first` to `last`, both included."""

    def __init__(self, whole: Run, first: int, last: int) -> None:
        self._whole, self._last = whole, last
        self._budget = BudgetPart(whole.budget)
        self._seen: Schedule | None = None
        self._given = max(first, whole.bound)  # unproved: shorter horizons are of no interest here
        problem = whole.problem.joined_at(first)
        self._run = Run(problem, whole.settings, self._budget, self._pass_on)
        self._run.statistics = whole.statistics

    def solve(self, solver: Solver) -> Fraction | None:
        run, whole = self._run, self._whole
        assert whole.schedule is not None
        run.bound = max(run.bound, self._given)
        try:
            self._seen = close_up(run.problem, whole.schedule)
            run.offer(self._seen)
            with suppress(Stop):
                self._budget.check()
                return solver(run.problem, run)
            if not self._budget.interrupted or whole.budget.interrupted:
                raise Stop
            return None
        finally:
            self._pass_on(run)
            whole.steps += run.steps

    def _pass_on(self, run: Run) -> None:
        whole = self._whole
        if run.schedule is not None and run.schedule is not self._seen:
            self._seen = run.schedule
            whole.offer(close_up(whole.problem, run.schedule))
        if run.bound > self._last + 1:
            whole.prove(self._last + 1, run.proof if run.proof.kind in _LASTING else Proof("search"))
        elif run.bound > self._given:
            whole.prove(run.bound, run.proof)
            whole.proof = run.proof  # a certificate may be found, or withdrawn, after its bound
        if run.bound > self._last + 1 or whole.makespan <= self._given or self._is_passed(run):
            self._budget.interrupted = True

    def _is_passed(self, run: Run) -> bool:
        """The method goes on at a bound that is met, since it may yet write a certificate."""
        return run.bound < run.makespan and (run.bound > self._last or run.bound >= self._whole.makespan)


def _certify(run: Run) -> None:
    """For a bound whose own run was ended before it could look for a certificate."""
    from slotfit.hybrid.certify import certify

    last = Run(run.problem.joined_at(run.bound - 1), run.settings, run.budget)
    last.bound, last.proof = run.bound, run.proof
    certify(last)
    run.proof = last.proof
