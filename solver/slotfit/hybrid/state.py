"""The lower bound and the incumbent schedule, which all steps share on one thread or two."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial
from threading import Lock, current_thread
from time import perf_counter
from typing import TypeVar
from weakref import WeakSet

from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Run, Stop
from slotfit.model.statistics import Meter
from slotfit.packing.bound_search import raise_bound

T = TypeVar("T")

_STRIDE_GROWTH = 4  # of the search for the last horizon that a test refutes, which is mostly near the first


class State(Budget):
    """The best bound and schedule so far. As a budget, it ends with the run's, or once the gap is closed.

    `target` is the latest makespan that would end the run. It is the bound, unless a gap is allowed.
    `bound` may be above this problem's optimum, where shorter horizons are of no interest to the caller.
    `proved` never is, so only that may be the premise of a proof.
    Only the thread that made the state reports to the run, so a user's callback stays on the user's thread.
    """

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._run, self._lock, self._owner = run, Lock(), current_thread()
        self.problem, self.settings, self.statistics = run.problem, run.settings, run.statistics
        self.bound, self.proof = run.bound, run.proof
        self.proved = run.problem.volume_bound
        self.makespan, self._incumbent = run.makespan, run.schedule
        self.gap = run.settings.gap
        self.target = self._within_gap(run.bound)
        self.lp_fits_at = run.makespan  # the least horizon at which the pattern LP is known to be feasible
        self.subproblems: WeakSet[State] = WeakSet()
        self._tasks: WeakSet[Generator[object, None, object]] = WeakSet()

    @property
    def closed(self) -> bool:
        return self.makespan <= self.target and self._incumbent is not None

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted or self.closed else self._run.budget.remaining

    def check(self) -> None:
        if not self.remaining:
            raise Stop

    @contextmanager
    def turn(self, step: str, allowance: int = 0) -> Iterator[Meter]:
        """Count one call of the named step, with its time and the work that it charges to the meter."""
        self.check()
        meter, began = Meter(step, allowance), perf_counter()
        try:
            yield meter
        finally:
            if meter.work:
                tally = self.statistics.tallies[step]
                tally.calls += 1
                tally.work += meter.work
                tally.seconds += perf_counter() - began

    def offer(self, schedule: Schedule, step: str) -> None:
        """Keep the named step's schedule if it is the best so far."""
        with self._lock:
            if schedule.makespan < self.makespan or self._incumbent is None:
                self.makespan, self._incumbent = schedule.makespan, schedule
                self.statistics.credit_schedule(step)
        self.publish()

    def prove(self, bound: int, proof: Proof, step: str) -> None:
        """Record the named step's proof that no schedule ends before `bound`."""
        with self._lock:
            if bound > self.proved:
                self.proved, self.proof = bound, proof
            if bound > self.bound:
                self.bound, self.target = bound, self._within_gap(bound)
                self.statistics.credit_bound(step)
        self.publish()

    def raise_while(
        self, refute: Callable[[int], Proof | None], start: int, step: str, grain: int = 1
    ) -> None:
        """Raise the bound past the horizons from `start` on that `refute` rules out."""
        prove = partial(self.prove, step=step)
        raise_bound(refute, prove, start, self.makespan, self, _STRIDE_GROWTH, grain)

    def settle_for(self, gap: Fraction) -> None:
        """Let this gap end the run from now on, if it is wider than the one asked for."""
        with self._lock:
            self.gap = max(self.gap, gap)
            self.target = self._within_gap(self.bound)

    def _within_gap(self, bound: int) -> int:
        return bound + bound * self.gap.numerator // self.gap.denominator

    def publish(self) -> None:
        """Report to the run, if this is its thread."""
        if current_thread() is self._owner:
            with self._lock:
                bound, proof, schedule = self.bound, self.proof, self._incumbent
            if schedule is not None:
                self._run.offer(schedule)
            self._run.prove(bound, proof)

    def own(self, task: Generator[int, None, T]) -> Generator[int, None, T]:
        """Take charge of a generator that a step keeps from turn to turn."""
        self._tasks.add(task)
        return task

    def release(self) -> None:
        """Free the steps' tables, once no step is at work.

        A step and its generator refer to each other, as do a subproblem and its steps. The cycle collector
        does not see how large arrays are, and would let those of many runs pile up.
        """
        for task in self._tasks:
            with suppress(GeneratorExit):
                task.throw(GeneratorExit)  # on Python 3.12 and 3.13, `close` may keep the locals
        for subproblem in self.subproblems:
            subproblem.release()
