"""Longest processing time first, where jobs may stop for pauses. It counts on each machine's own clock.

A job of length p that is put in a window ends at p plus an offset: the time that the window's clock shows,
plus all of the machine's pauses before that end. The best window is the one with the least offset, so the
windows are kept in a heap. As the jobs get shorter, an offset falls only when the end moves in front of a
pause. A second heap holds the length at which that next happens to each window, as in a kinetic heap.

Between two such events at one pause, the work that fits before it is at least halved. So n jobs, w windows
and r pauses take O(n + w + r log p) heap operations.
"""

from bisect import bisect_left
from heapq import heappop, heappush

from slotfit.model.problem import Problem, Schedule

_Rank = tuple[int, bool, int]  # the offset, whether the job would run without a pause, and the window


def lpt_with_pauses(problem: Problem) -> Schedule:
    """Put each job, longest first, where it finishes earliest.

    A tie goes to a window in which the job pauses, and then to the first.

    >>> lpt_with_pauses(Problem.build(2, [5, 4]).with_pauses([(0, 2, 9), (1, 3, 4)]))
    Schedule(machines=[1, 1], starts=(0, 6), ends=(6, 10))
    """
    lengths, windows = problem.lengths, problem.by_work_clocks.windows
    filled = [window.start for window in windows]
    ranks: list[_Rank | None] = [None] * len(windows)  # an entry of `ready` that is not here is out of date
    ready: list[_Rank] = []
    # Minus the length from which on a window must be ranked anew, its number, and how far it was filled.
    events = sorted((-window.length, number, window.start) for number, window in enumerate(windows))
    machines, starts = [0] * len(lengths), [0] * len(lengths)

    def rank(number: int, length: int) -> None:
        machine, start = windows[number].machine, filled[number]
        clock, pauses = problem.clocks[machine], problem.pauses[machine]
        offset = clock.end(start + length) - length
        is_unbroken = offset == clock.start(start)
        ranks[number] = entry = offset, is_unbroken, number
        heappush(ready, entry)
        if not is_unbroken:
            last_pause, _ = pauses[bisect_left(pauses, (offset + length,)) - 1]
            heappush(events, (start - clock.shown(last_pause), number, start))

    for job in sorted(range(len(lengths)), key=lengths.__getitem__, reverse=True):
        length = lengths[job]
        while events and -events[0][0] >= length:
            _, number, start = heappop(events)
            if start == filled[number]:
                rank(number, length)
        while (best := heappop(ready)) is not ranks[best[2]]:
            pass
        chosen = best[2]
        machines[job], starts[job] = windows[chosen].machine, filled[chosen]
        filled[chosen] += length
        heappush(events, (filled[chosen] - windows[chosen].end, chosen, filled[chosen]))
    return Schedule.of(lengths, machines, starts).in_real_time(problem)


def earliest_end(problem: Problem, length: int) -> int:
    """When a job of this length could end, if it were alone."""
    windows = problem.by_work_clocks.windows
    return min(problem.clocks[w.machine].end(w.start + length) for w in windows if w.length >= length)
