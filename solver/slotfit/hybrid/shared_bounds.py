"""The bound and the incumbent that all of the hybrid's steps share, on one thread or two."""

from collections.abc import Callable, Generator
from contextlib import suppress
from fractions import Fraction
from threading import Lock, current_thread
from typing import TypeVar
from weakref import WeakSet

from slotfit.hybrid.params import PLAN
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Run, Stop
from slotfit.packing.bound_search import raise_bound

T = TypeVar("T")


class SharedBounds(Budget):
    """It is also the steps' budget, which ends with the run's, or as soon as the gap is closed.

    Only the thread that made it passes news on to the run, so a user's callback stays on the user's thread.
    `bound` may be above this problem's optimum, where shorter horizons are of no interest to the caller.
    `proved` never is, so only that may be the premise of a proof.
    """

    is_whole = True  # and not a subproblem
    seeks_proofs = True  # and not only schedules

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._run, self._lock, self._owner = run, Lock(), current_thread()
        self.problem, self.settings = run.problem, run.settings
        self.bound, self.proof = run.bound, run.proof
        self.proved = run.problem.volume_bound
        assert run.schedule is not None
        self.makespan, self.incumbent = run.makespan, run.schedule
        self.gap = run.settings.gap
        self.target = self._within_gap(run.bound)
        self.lp_fits_at = run.makespan  # the least horizon known to be beyond the pattern LP's refuting
        self.has_stand_in = False  # an open subproblem that lacks only crumbs, and so has the same LP
        self.subproblems: WeakSet[SharedBounds] = WeakSet()
        self._tasks: WeakSet[Generator[object, None, None]] = WeakSet()

    @property
    def closed(self) -> bool:
        return self.makespan <= self.target

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted or self.closed else self._run.budget.remaining

    def check(self) -> None:
        if not self.remaining:
            raise Stop

    def offer(self, schedule: Schedule) -> None:
        with self._lock:
            if schedule.makespan < self.makespan:
                self.makespan, self.incumbent = schedule.makespan, schedule
        self.publish()

    def prove(self, bound: int, proof: Proof) -> None:
        with self._lock:
            if bound > self.proved:
                self.proved, self.proof = bound, proof
            if bound > self.bound:
                self.bound, self.target = bound, self._within_gap(bound)
        self.publish()

    def settle_for(self, gap: Fraction) -> None:
        """Let this gap end the run from now on, if it is wider than the one asked for."""
        with self._lock:
            self.gap = max(self.gap, gap)
            self.target = self._within_gap(self.bound)

    def _within_gap(self, bound: int) -> int:
        """The latest makespan that would end the run."""
        return bound + bound * self.gap.numerator // self.gap.denominator

    def publish(self) -> None:
        if current_thread() is self._owner:
            with self._lock:
                bound, proof, makespan, schedule = self.bound, self.proof, self.makespan, self.incumbent
            if makespan < self._run.makespan:
                self._run.offer(schedule)
            self._run.prove(bound, proof)

    def own(self, task: Generator[T, None, None]) -> Generator[T, None, None]:
        """Take charge of a generator that a worker keeps from round to round."""
        self._tasks.add(task)
        return task

    def release(self) -> None:
        """Free the steps' tables, once none is at work.

        A worker and its generator refer to each other, as do a subproblem and its steps. The cycle collector
        does not see how large arrays are, and would let those of many runs pile up.
        """
        for task in self._tasks:
            with suppress(GeneratorExit):
                task.throw(GeneratorExit)  # on Python 3.12 and 3.13, `close` may keep the locals
        for subproblem in self.subproblems:
            subproblem.release()

    def raise_while(self, refute: Callable[[int], Proof | None], start: int, grain: int = 1) -> None:
        """Raise the bound past the horizons from `start` on that `refute` rules out."""
        raise_bound(refute, self.prove, start, self.makespan, self, PLAN.bound_stride_growth, grain)
