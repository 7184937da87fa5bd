"""Decides whether a schedule is valid. It reads the reservations as given and uses no method's code."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from slotfit.model.errors import show
from slotfit.model.instance import Instance


@dataclass(frozen=True)
class Violation:
    """One broken rule. The message names the job, the machine and the time."""

    kind: str
    message: str

    def __str__(self) -> str:
        return self.message


def find_violations(
    instance: Instance, jobs: Sequence[int], machines: Sequence[int], starts: Sequence[int]
) -> Iterator[Violation]:
    """Check rows of job number, machine number and start tick, in O((n + r) log (n + r)) time."""
    names, lengths, time = instance.job_names, instance.job_ticks, instance.scale.format
    rows_by_machine: list[list[int]] = [[] for _ in instance.machines]
    seen = bytearray(len(names))
    for row, (job, machine, start) in enumerate(zip(jobs, machines, starts, strict=True)):
        if not 0 <= machine < len(rows_by_machine):
            continue
        if seen[job] or start < 0:
            where = f"job {show(names[job])} on machine {show(instance.machines[machine])} at {time(start)}"
            if seen[job]:
                yield Violation("repeated", f"{where} is scheduled more than once")
            if start < 0:
                yield Violation("early", f"{where} starts before time 0")
        seen[job] = True
        if lengths[job]:
            rows_by_machine[machine].append(row)
    if 0 in seen:
        for name in (name for name, present in zip(names, seen, strict=True) if not present):
            yield Violation("missing", f"job {show(name)} is not scheduled")

    reserved: list[list[tuple[int, int]]] = [[] for _ in instance.machines]
    for machine, start, end in instance.reserved_ticks:
        if start < end:
            reserved[machine].append((start, end))
    for name, rows, spans in zip(instance.machines, rows_by_machine, reserved, strict=True):
        if rows:
            rows.sort(key=starts.__getitem__)
            yield from _clashes(instance, name, [(jobs[row], starts[row]) for row in rows], sorted(spans))


def _clashes(
    instance: Instance, machine: str, runs: list[tuple[int, int]], spans: list[tuple[int, int]]
) -> Iterator[Violation]:
    """Overlaps on one machine, whose (job, start) runs and reserved spans are sorted by start."""
    names, lengths, time = instance.job_names, instance.job_ticks, instance.scale.format
    span_starts = [start for start, _ in spans]
    longest_lasting = list(accumulate(spans, lambda best, span: span if span[1] > best[1] else best))
    busy_with, busy_until = -1, runs[0][1]

    def describe(job: int, start: int, end: int) -> str:
        return f"job {show(names[job])} on machine {show(machine)} from {time(start)} to {time(end)}"

    for job, start in runs:
        end = start + lengths[job]
        if start < busy_until:
            other = f"job {show(names[busy_with])}, which runs until {time(busy_until)}"
            yield Violation("overlap", f"{describe(job, start, end)} overlaps {other}")
        if end > busy_until:
            busy_with, busy_until = job, end
        begun = bisect_left(span_starts, end)
        if begun and longest_lasting[begun - 1][1] > start:
            span = " to ".join(map(time, longest_lasting[begun - 1]))
            yield Violation("reserved", f"{describe(job, start, end)} runs into the reservation from {span}")
