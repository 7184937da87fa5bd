"""Gives a machine to each reservation that names none (Section 2 of the paper)."""

from bisect import bisect_left, insort
from collections.abc import Callable, Sequence

from slotfit.model.errors import InputError
from slotfit.model.problem import Problem, Span


def place_reservations(
    machine_count: int,
    fixed: Sequence[tuple[int, int, int]],
    movable: Sequence[Span],
    format_time: Callable[[int], str] = str,
) -> list[int]:
    """In start order, put each span on the highest-numbered machine that is free throughout it.

    Machines that already have a reservation come first, to keep one machine free where possible.

    >>> place_reservations(3, [], [(0, 4), (2, 6), (4, 9)])
    [2, 1, 2]
    """
    busy = [list(spans) for spans in Problem.build(machine_count, (), fixed).downtime]
    used = [machine for machine in range(machine_count) if busy[machine]]
    unused = [machine for machine in range(machine_count) if not busy[machine]]
    chosen = [machine_count - 1] * len(movable)
    for index in sorted(range(len(movable)), key=movable.__getitem__):
        start, end = movable[index]
        if start == end:
            continue
        machine = next((m for m in reversed(used) if _is_free(busy[m], start, end)), None)
        if machine is None:
            if not unused:
                raise InputError(
                    f"reservations: the placing rule finds no machine free from {format_time(start)} to "
                    f"{format_time(end)} for a reservation that names none; name its machine, or add one"
                )
            machine = unused.pop()
            insort(used, machine)
        insort(busy[machine], (start, end))
        chosen[index] = machine
    return chosen


def _is_free(spans: list[Span], start: int, end: int) -> bool:
    before_end = bisect_left(spans, (end, 0))
    return before_end == 0 or spans[before_end - 1][1] <= start
