"""Turns an assignment of jobs to machines, which is what most schedulers return, into a schedule."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import groupby
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.names import as_name

_MOST_DOUBLINGS = 8  # of the time for which repeats are written out; a job may fit nowhere at all


def is_queue(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def read_assignment(
    reply: Any, jobs: Mapping[str, Any], machines: Collection[str]
) -> dict[str, list[str]] | None:
    """Each machine's jobs in order, from {job: machine} or {machine: [job, ...]}. None for anything else.

    `jobs` has their lengths. A packing library may list a machine's jobs with those, but with nothing else.

    >>> read_assignment({"b": 2, "a": 2}, {"a": 5, "b": 3}, ["1", "2"])
    {'2': ['b', 'a']}
    """

    def name(value: object) -> str:
        return as_name(value) or show(value)

    if not isinstance(reply, Mapping):
        return None
    by_machine = any(map(is_queue, reply.values()))
    if reply and set(machines if by_machine else jobs).isdisjoint(map(name, reply)):
        return None
    queues: dict[str, list[str]] = {}
    for key, value in reply.items():
        machine, queue = (key, value) if is_queue(value) else (value, [key])
        if isinstance(queue, Mapping) and any(jobs.get(name(job), own) != own for job, own in queue.items()):
            raise InputError(
                f"machine {show(machine)} has its jobs with values that are not their lengths; "
                "return start times as rows of job, machine and start"
            )
        queues.setdefault(name(machine), []).extend(map(name, queue))
    return queues


def start_times(lengths: Iterable[Any], windows: Iterable[tuple[Any, Any]], now: Any = 0) -> list[Any]:
    """When one machine starts its jobs, if it runs them in order, each as soon as it fits.

    The last window never closes. Numbers are only added and compared, so they may be of any type.

    >>> start_times([2, 3, 1], [(0, 4), (6, float("inf"))])
    [0, 6, 9]
    """
    starts, (*ahead, last) = [], windows
    ahead.reverse()
    for length in lengths:
        if length > 0:
            while ahead and max(now, ahead[-1][0]) + length > ahead[-1][1]:
                ahead.pop()
            now = max(now, (ahead[-1] if ahead else last)[0])
        starts.append(now)
        now = now + length
    return starts


def assigned_rows(
    instance: DiscreteInstance, queues: Mapping[str, list[str]]
) -> list[tuple[str, str, Fraction]]:
    """Rows of job, machine and start. What is wrong with the assignment stays wrong, for the checker."""
    rows = list(_rows(instance, queues))
    with suppress(InputError):  # there would be too many repeats
        for _ in range(_MOST_DOUBLINGS if instance.unrolled_until else 0):
            until = instance.unrolled_until or 0
            if all(start < until for _, _, start in rows):
                break
            instance = instance.unrolled_to(2 * until)
            rows = list(_rows(instance, queues))
    return [(job, machine, Fraction(start, instance.scale.ticks_per_unit)) for job, machine, start in rows]


def _rows(instance: DiscreteInstance, queues: Mapping[str, list[str]]) -> Iterator[tuple[str, str, int]]:
    """Fixed jobs keep their times, a group is placed as one job, and pauses stop the machine's clock."""
    names, problem = instance.job_names, instance.problem
    lengths = dict(zip(names, instance.job_ticks, strict=True))
    numbers = {machine: number for number, machine in enumerate(instance.machines)}
    groups = {names[job]: group.jobs for group in instance.job_groups for job in group.jobs}
    pins = {names[pin.job]: pin for pin in instance.pins}
    windows: list[list[tuple[int, int]]] = [[] for _ in numbers]
    for window in problem.by_work_clocks.windows:
        windows[window.machine].append(window[1:])
    for job in pins.keys() - {job for queue in queues.values() for job in queue}:
        yield job, instance.machines[pins[job].machine], pins[job].start
    for machine, queue in queues.items():
        yield from ((job, machine, pins[job].start) for job in queue if job in pins)
        free, number = (job for job in queue if job not in pins), numbers.get(machine, 0)
        batches = [list(batch) for _, batch in groupby(free, lambda job: groups.get(job, job))]
        totals, clock = (
            [sum(lengths.get(job, 0) for job in batch) for batch in batches],
            problem.clocks[number],
        )
        starts = start_times(totals, windows[number], clock.shown(instance.now_ticks))
        for batch, total, shown in zip(batches, totals, starts, strict=True):
            time = clock.start(shown) if total else max(instance.now_ticks, clock.end(shown))
            for job in batch:
                yield job, machine, clock.start(shown) if lengths.get(job) else time
                shown += lengths.get(job, 0)
                time = clock.end(shown) if lengths.get(job) else time
