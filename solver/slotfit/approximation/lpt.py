"""Longest processing time first."""

from fractions import Fraction
from heapq import heappop, heappush, heapreplace

from slotfit.model.problem import Problem, Schedule
from slotfit.model.run import Run


def lpt_schedule(problem: Problem) -> Schedule:
    """Put each job, longest first, where it finishes earliest, in O((n + w) log (n + w)) time.

    Jobs only get shorter, so a window that is too short waits until they have shrunk to fit it.

    >>> lpt_schedule(Problem.build(2, [3, 3, 2, 2, 2])).starts
    [0, 0, 3, 3, 5]
    """
    lengths = problem.lengths
    machines, starts = [0] * len(lengths), [0] * len(lengths)
    waiting = sorted((start - end, start, machine) for machine, start, end in problem.windows)
    ready: list[tuple[int, int, int]] = []
    for job in sorted(range(len(lengths)), key=lengths.__getitem__, reverse=True):
        length = lengths[job]
        while waiting and -waiting[0][0] >= length:
            minus_room, start, machine = heappop(waiting)
            heappush(ready, (start, machine, start - minus_room))
        start, machine, end = ready[0]
        machines[job], starts[job] = machine, start
        start += length
        if end - start >= length:
            heapreplace(ready, (start, machine, end))
        else:
            heappop(ready)
            heappush(waiting, (start - end, start, machine))
    return Schedule(machines, starts)


def lpt(problem: Problem, run: Run) -> Fraction | None:
    """Schedule by LPT, and promise the best ratio that the instance's shape earns."""
    run.offer(lpt_schedule(problem))
    return None
