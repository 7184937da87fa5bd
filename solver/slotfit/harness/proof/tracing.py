"""In a process of its own, finds the function's path through a point, and what else that path stands for."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from slotfit.base.errors import InputError
from slotfit.harness.candidates.calling import function_here
from slotfit.harness.candidates.candidate import Candidate
from slotfit.harness.proof.linear import Point, scaled
from slotfit.harness.proof.reach import Reach
from slotfit.harness.proof.recorded_run import RecordedRun, Trace
from slotfit.harness.proof.shapes import Order, Shape
from slotfit.harness.proof.stand_in import StandIn
from slotfit.harness.proof.symbolic import Symbolic
from slotfit.model.run import Budget

_SECONDS_A_BATCH = 0.2  # so that a slow function does not delay the time limit or Ctrl-C


def inspect(candidate: Candidate) -> None:
    """Raise Unfollowable if the function can reach what no symbolic number would notice."""
    _tracer(candidate)


def traces(
    candidate: Candidate, shape: Shape, orders: Sequence[Order], points: Sequence[Point]
) -> list[Trace]:
    """The paths through the first few points, with the reservations in the first of the orders."""
    found, budget = [], Budget(_SECONDS_A_BATCH)
    for point in points:
        found.append(_tracer(candidate).trace(shape, point, *orders))
        if found[-1].obstacle or not budget.remaining:
            break
    return found


def _covers(first: Trace, second: Trace) -> bool:
    """Whether the second run gives the first one's schedule all along the first one's path."""
    return not second.obstacle and second.schedule == first.schedule and set(second.path) <= set(first.path)


class _Tracer:
    def __init__(self, candidate: Candidate) -> None:
        # These two would ask for a float. They are replaced before the function's module imports them.
        math.isinf, math.isfinite = _on_symbolic(math.isinf), _on_symbolic(math.isfinite)
        function, self._call = function_here(candidate)
        self._name, self._reach = candidate.name, Reach(function, candidate.name)

    def trace(self, shape: Shape, point: Point, order: Order, *others: Order) -> Trace:
        found, sees_order = self._follow(shape, point, order)
        if found.obstacle:
            return found
        rivals = {other: self._follow(shape, point, other)[0] for other in others if sees_order}
        differing = frozenset(other for other, rival in rivals.items() if not _covers(found, rival))
        return found._replace(replayed=self._replays(found, shape, point, order), differing=differing)

    def _follow(self, shape: Shape, point: Point, order: Order) -> tuple[Trace, bool]:
        """The trace, and whether the function looked at the list of reservations."""
        run = RecordedRun(self._call, self._name, point, shape.unit)
        found = run.on(instance := StandIn(shape, order, run.recorder))
        obstacle = found.obstacle or self._reach.change()
        return found._replace(obstacle=obstacle), "reservations" in vars(instance)

    def _replays(self, found: Trace, shape: Shape, point: Point, order: Order) -> bool:
        point = scaled(point, found.path) or point
        try:
            real = RecordedRun(self._call, self._name, point, shape.unit).on(shape.instance(order, point))
        except InputError:  # the numbers are too long
            return False
        first, second = ([(m, a.at(point), b.at(point)) for m, a, b in run.schedule] for run in (found, real))
        return first == second


_tracer = cache(_Tracer)


def _on_symbolic(test: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda number: test(0 if type(number) is Symbolic else number)
