"""Decides whether a schedule is valid. It reads the reservations as given and uses no method's code."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from operator import itemgetter, le

from slotfit.model.errors import show
from slotfit.model.instance import Instance
from slotfit.model.repeats import ALL
from slotfit.model.scale import Exact


@dataclass(frozen=True)
class Violation:
    """One broken rule. The message names the job, the machine and the time."""

    kind: str
    message: str

    def __str__(self) -> str:
        return self.message


def find_violations(
    instance: Instance, jobs: Sequence[int], machines: Sequence[int], starts: Sequence[Exact]
) -> Iterator[Violation]:
    """Check rows of job number, machine number and start tick, in O((n + r) log (n + r)) time."""
    names, lengths, count = instance.job_names, instance.job_ticks, len(instance.machines)
    starts_on: list[list[Exact]] = [[] for _ in range(count)]
    ends_on: list[list[Exact]] = [[] for _ in range(count)]
    seen = bytearray(len(names))
    for job, machine, start in zip(jobs, machines, starts, strict=True):
        if not 0 <= machine < count:
            continue
        if seen[job] or start < 0:
            where = f"{_job_on(instance, job, machine)} at {instance.scale.format_moment(start)}"
            if seen[job]:
                yield Violation("repeated", f"{where} is scheduled more than once")
            if start < 0:
                yield Violation("early", f"{where} starts before time 0")
        seen[job] = True
        if length := lengths[job]:
            starts_on[machine].append(start)
            ends_on[machine].append(start + length)
    if 0 in seen:
        for name in (name for name, present in zip(names, seen, strict=True) if not present):
            yield Violation("missing", f"job {show(name)} is not scheduled")

    reserved = _reserved_spans(instance)
    runs: dict[int, list[tuple[Exact, int]]] = {
        machine: []
        for machine in range(count)
        if starts_on[machine]
        and not _clear(instance, starts_on[machine], ends_on[machine], reserved[machine])
    }
    if runs:
        for job, machine, start in zip(jobs, machines, starts, strict=True):
            if machine in runs and lengths[job]:
                runs[machine].append((start, job))
        for machine in runs:
            yield from _clashes(instance, machine, sorted(runs[machine]), reserved[machine])


def _reserved_spans(instance: Instance) -> list[list[tuple[int, int]]]:
    """Each machine's reservations in start order, less the closing that stands for endless repeats."""
    reserved: list[list[tuple[int, int]]] = [[] for _ in instance.machines]
    for index, (machine, start, end) in enumerate(instance.reserved_ticks):
        if start < end and (start != instance.horizon or index < len(instance.given_ticks)):
            reserved[machine].append((start, end))
    return list(map(sorted, reserved))


def _clear(instance: Instance, starts: list[Exact], ends: list[Exact], spans: list[tuple[int, int]]) -> bool:
    """Whether a machine needs no closer look. Spans are disjoint if sorted starts and ends alternate."""
    if instance.horizon is not None and max(ends) > instance.horizon:
        return False
    covered = 0
    for start, end in spans:
        if end > covered:
            starts.append(max(start, covered))
            ends.append(covered := end)
    starts.sort()
    ends.sort()
    return all(map(le, ends, starts[1:]))


def _job_on(instance: Instance, job: int, machine: int) -> str:
    return f"job {show(instance.job_names[job])} on machine {show(instance.machines[machine])}"


def _clashes(
    instance: Instance, machine: int, runs: list[tuple[Exact, int]], spans: list[tuple[int, int]]
) -> Iterator[Violation]:
    """Overlaps on one machine, whose (start, job) runs and reserved spans are sorted by start."""
    names, lengths, time = instance.job_names, instance.job_ticks, instance.scale.format_moment
    span_starts = [start for start, _ in spans]
    longest_lasting = list(accumulate(spans, partial(max, key=itemgetter(1))))
    busy_with, busy_until = -1, runs[0][0]

    def describe(job: int, start: Exact, end: Exact) -> str:
        return f"{_job_on(instance, job, machine)} from {time(start)} to {time(end)}"

    for start, job in runs:
        end = start + lengths[job]
        if start < busy_until:
            other = f"job {show(names[busy_with])}, which runs until {time(busy_until)}"
            yield Violation("overlap", f"{describe(job, start, end)} overlaps {other}")
        if end > busy_until:
            busy_with, busy_until = job, end
        begun = bisect_left(span_starts, end)
        hit = longest_lasting[begun - 1] if begun and longest_lasting[begun - 1][1] > start else None
        if hit is None and instance.horizon is not None and end > instance.horizon:
            hit = _repeat_met(instance, machine, start, end)
        if hit is not None:
            span = " to ".join(map(time, hit))
            yield Violation("reserved", f"{describe(job, start, end)} runs into the reservation from {span}")


def _repeat_met(instance: Instance, machine: int, start: Exact, end: Exact) -> tuple[int, int] | None:
    """An occurrence of an endless repeat that meets [start, end), worked out however late that is."""
    for repeat in instance.endless:
        if repeat.machine in (machine, ALL):
            for number in repeat.numbers(start, end, instance.scale):
                for begins, ends in repeat.spans(range(number, number + 1), instance.scale):
                    if max(begins, start) < min(ends, end):
                        return begins, ends
    return None
