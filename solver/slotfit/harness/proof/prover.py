"""Takes the greatest ratio over every path of the function, on every shape of instance."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from math import inf
from typing import NamedTuple

from slotfit.harness.candidates.isolation import Child, Died, Hung
from slotfit.harness.candidates.running import LOADING_SECONDS
from slotfit.harness.counterexamples.scope import Scope
from slotfit.harness.counterexamples.subject import Subject
from slotfit.harness.proof.linear import Clause, Point, holding
from slotfit.harness.proof.paths import every_path
from slotfit.harness.proof.ratios import Peak, Ratios
from slotfit.harness.proof.reach import Unfollowable
from slotfit.harness.proof.recorded_run import Trace
from slotfit.harness.proof.replay import Replay
from slotfit.harness.proof.shapes import Order, Shape, shapes
from slotfit.harness.proof.solver import Solver
from slotfit.harness.proof.tracing import inspect, traces
from slotfit.model.run import Budget

# Every path is replayed where it was traced. So many of each shape also go through the candidate's usual
# process and the checker, which takes longer, but shows what differs from one process to the next.
_PATHS_RUN_AS_USUAL = 20

Callback = Callable[[int, int, Fraction | float], object]  # the number of jobs, the paths, the worst ratio


class Found(NamedTuple):
    peak: Peak
    replay: Replay


class Prover:
    """Its attributes keep what it has found if `run` raises Stop, Faulty or Unfollowable."""

    def __init__(self, subject: Subject, scope: Scope, budget: Budget, callback: Callback) -> None:
        self._subject, self._scope, self._budget, self._callback = subject, scope, budget, callback
        self._candidate, self._child = subject.plan.candidates[0], Child()
        self._thread = ThreadPoolExecutor(1)  # waits for the child
        self.worst: Found | None = None
        self.refutation: Found | None = None  # of the claim, which may be lower for fewer jobs
        self.paths = 0
        self.jobs_done = 0  # every instance with up to so many jobs is covered
        self.ratio_done: Fraction | float = 1  # the supremum over those

    def run(self) -> None:
        try:
            self._child.call(LOADING_SECONDS, inspect, self._candidate)
            for jobs in range(1, self._scope.max_jobs + 1):
                for shape in shapes(self._scope, jobs):
                    domain = shape.domain(self._scope)
                    ratios, orders = Ratios(shape, domain, self._pause), list(shape.orders())
                    while orders:
                        orders = self._cover(shape, domain, ratios, orders)
                assert self.worst is not None
                self.jobs_done, self.ratio_done = jobs, self.worst.peak.ratio
        except (Died, Hung) as error:
            raise Unfollowable(f"{self._candidate.name}: it {str(error) or 'hangs'}") from None
        finally:
            self._child.retire()
            self._thread.shutdown()
            self._child.close()

    def _cover(self, shape: Shape, domain: list[Clause], ratios: Ratios, orders: list[Order]) -> list[Order]:
        """Follow all paths for the first order of the reservations, and give the orders that stay open."""
        solver, alike = Solver(len(shape.unknowns), self._pause), list(orders)
        solver.add(domain)
        paths = every_path(solver, partial(self._start, shape, alike), self._candidate.name)
        for number, (point, found) in enumerate(paths):
            replay = Replay(self._subject, shape, orders[0], found)
            if number < _PATHS_RUN_AS_USUAL or not found.replayed:
                replay.confirm([*holding(domain, point), *found.path], point)
            self._check_validity(solver, domain, replay)
            self._raise_worst(ratios, replay)
            alike[:] = [order for order in alike if order not in found.differing]
            self.paths += 1
        return [order for order in orders if order not in alike]

    def _check_validity(self, solver: Solver, domain: list[Clause], replay: Replay) -> None:
        """Seek a point of the path, which the solver assumes, where the schedule breaks a rule."""
        known = set(replay.trace.path)
        for rule in replay.shape.validity(replay.trace.schedule):
            if any(inequality.is_obvious or inequality in known for inequality in rule):
                continue
            broken = [inequality.negated() for inequality in rule]
            if point := solver.find(broken):
                region = [*holding(domain, point), *replay.trace.path, *broken]
                # This raises Faulty if the real run shows the fault.
                raise replay.difference(replay.confirm(region, point, is_invalid=True))

    def _raise_worst(self, ratios: Ratios, replay: Replay) -> None:
        """A ratio that is only approached so far gives way to the same one attained."""
        found, shape = replay.trace, replay.shape
        while self.worst is None or self.worst.peak.ratio < inf:
            ratio, attained = (self.worst.peak.ratio, self.worst.peak.attained) if self.worst else (1, False)
            if not (peak := ratios.peak(found, Fraction(ratio), or_equal=not attained)):
                break
            self.worst = Found(peak, replay)
        if self._subject.claim and self.worst and not self.refutation:
            claim = self._subject.claim.at(shape.machines, shape.jobs)
            if claim < self.worst.peak.ratio and (peak := ratios.peak(found, claim, or_equal=False)):
                self.refutation = Found(peak, replay)

    def _start(self, shape: Shape, orders: list[Order], points: list[Point]) -> Future[list[Trace]]:
        request = partial(traces, self._candidate, shape, tuple(orders), points)
        return self._thread.submit(self._child.call, LOADING_SECONDS, request)

    def _pause(self) -> None:
        """The first path is always finished, so that there is an instance to show."""
        if self.worst:
            self._callback(self.jobs_done + 1, self.paths, self.worst.peak.ratio)
            self._budget.check()
