"""Decides whether a schedule is valid. It reads the instance's rules, and uses no method's code."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from operator import add, itemgetter, le

from slotfit.base.errors import show
from slotfit.checking.commitments import broken_commitments
from slotfit.checking.downtime import Downtime
from slotfit.checking.pieces import follow
from slotfit.checking.violation import Violation, job_on
from slotfit.instance.discrete import DiscreteInstance
from slotfit.timebase.scale import Exact

__all__ = ["Violation", "find_violations", "job_ends"]

_MANY = 50_000  # jobs, from which on NumPy repays its import


def find_violations(
    instance: DiscreteInstance,
    jobs: Sequence[int],
    machines: Sequence[int],
    starts: Sequence[Exact],
    downtime: Downtime | None = None,
) -> Iterator[Violation]:
    """Check rows of job number, machine number and start tick, in O((n + r) log (n + r)) time."""
    downtime = downtime or Downtime(instance)
    if instance.job_groups or instance.fixed_ticks or instance.now_ticks:
        rows = zip(jobs, machines, starts, strict=True)
        places = {
            job: (machine, start) for job, machine, start in rows if 0 <= machine < len(instance.machines)
        }
        yield from broken_commitments(instance, places, downtime)
    if len(jobs) >= _MANY and _plainly_valid(instance, jobs, machines, starts, downtime):
        return
    starts_on: list[list[Exact]] = [[] for _ in instance.machines]
    ends_on: list[list[Exact]] = [[] for _ in instance.machines]
    yield from _sort_onto_machines(instance, jobs, machines, starts, starts_on, ends_on)
    runs: dict[int, list[tuple[Exact, int]]] = {
        machine: []
        for machine, begins in enumerate(starts_on)
        if begins and not _clear(begins, ends_on[machine], downtime.by_machine[machine], downtime.reach)
    }
    if runs:
        lengths = instance.job_ticks
        for job, machine, start in zip(jobs, machines, starts, strict=True):
            if machine in runs and lengths[job]:
                runs[machine].append((start, job))
        for machine in runs:
            yield from _clashes(instance, machine, sorted(runs[machine]), downtime)


def job_ends(
    instance: DiscreteInstance,
    jobs: Iterable[int],
    machines: Iterable[int],
    starts: Iterable[Exact],
    downtime: Downtime,
) -> list[Exact]:
    """When each row's job ends, with the pauses that it stops for."""
    lengths = map(instance.job_ticks.__getitem__, jobs)
    if not downtime.has_pauses:
        return list(map(add, starts, lengths))
    return [follow(downtime, *row).end for row in zip(machines, starts, lengths, strict=True)]


def _sort_onto_machines(
    instance: DiscreteInstance,
    jobs: Sequence[int],
    machines: Sequence[int],
    starts: Sequence[Exact],
    starts_on: list[list[Exact]],
    ends_on: list[list[Exact]],
) -> Iterator[Violation]:
    """Fill in each machine's starts and ends, and find the jobs that are repeated, early or missing."""
    names, lengths, count = instance.job_names, instance.job_ticks, len(instance.machines)
    seen = bytearray(len(names))
    for job, machine, start in zip(jobs, machines, starts, strict=True):
        if not 0 <= machine < count:
            continue
        if seen[job] or start < 0:
            where = f"{job_on(instance, job, machine)} at {instance.scale.format_moment(start)}"
            if seen[job]:
                yield Violation("repeated", f"{where} is scheduled more than once", names[job])
            if start < 0:
                yield Violation("early", f"{where} starts before time 0", names[job])
        seen[job] = True
        if length := lengths[job]:
            starts_on[machine].append(start)
            ends_on[machine].append(start + length)
    if 0 in seen:
        for name in (name for name, present in zip(names, seen, strict=True) if not present):
            yield Violation("missing", f"job {show(name)} is not scheduled", name)


def _plainly_valid(
    instance: DiscreteInstance,
    jobs: Sequence[int],
    machines: Sequence[int],
    starts: Sequence[Exact],
    downtime: Downtime,
) -> bool:
    """The test of `_clear` for all machines at once, laid end to end. False only asks for a closer look."""
    import numpy as np

    count, size = len(instance.machines), len(instance.job_ticks)
    numbers = np.arange(size) if jobs == range(size) else np.array(jobs)
    hosts, begins, lengths = np.array(machines), np.array(starts), np.array(instance.job_ticks)
    if any(column.dtype != np.int64 or len(column) != size for column in (numbers, hosts, begins, lengths)):
        return False
    stride = int(begins.max()) + int(lengths.max())
    if stride * count >= 2**63 or begins.min() < 0 or hosts.min() < 0 or hosts.max() >= count:
        return False
    if not np.array_equal(np.sort(numbers), np.arange(size)):
        return False
    lengths = lengths[numbers]
    if downtime.reach is not None and int((begins + lengths).max()) > downtime.reach:
        return False
    reserved = [
        (machine * stride + start, machine * stride + min(end, stride))
        for machine, spans in enumerate(downtime.by_machine)
        for start, end in _disjoint(spans)
        if start < stride
    ]
    taken = np.array(reserved, np.int64).reshape(-1, 2)
    begins += hosts * stride
    opens = np.sort(np.concatenate([begins[lengths > 0], taken[:, 0]]))
    closes = np.sort(np.concatenate([(begins + lengths)[lengths > 0], taken[:, 1]]))
    return bool((closes[:-1] <= opens[1:]).all())


def _disjoint(spans: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Spans in start order, each less what the earlier ones cover."""
    covered = 0
    for start, end in spans:
        if end > covered:
            yield max(start, covered), end
            covered = end


def _clear(starts: list[Exact], ends: list[Exact], spans: list[tuple[int, int]], reach: int | None) -> bool:
    """Whether a machine needs no closer look. Spans are disjoint if sorted starts and ends alternate."""
    if reach is not None and max(ends) > reach:
        return False
    for start, end in _disjoint(spans):
        starts.append(start)
        ends.append(end)
    starts.sort()
    ends.sort()
    return all(map(le, ends, starts[1:]))


def _clashes(
    instance: DiscreteInstance, machine: int, runs: list[tuple[Exact, int]], downtime: Downtime
) -> Iterator[Violation]:
    """Overlaps on one machine, whose (start, job) runs are sorted by start."""
    spans = downtime.by_machine[machine]
    names, lengths, time = instance.job_names, instance.job_ticks, instance.scale.format_moment
    span_starts = [start for start, _ in spans]
    longest_lasting = list(accumulate(spans, partial(max, key=itemgetter(1))))
    busy_with, busy_until = -1, runs[0][0]

    def describe(job: int, start: Exact, end: Exact) -> str:
        return f"{job_on(instance, job, machine)} from {time(start)} to {time(end)}"

    for start, job in runs:
        passage = follow(downtime, machine, start, lengths[job]) if downtime.has_pauses else None
        end = passage.end if passage else start + lengths[job]
        if start < busy_until:
            other = f"job {show(names[busy_with])}, which runs until {time(busy_until)}"
            yield Violation("overlap", f"{describe(job, start, end)} overlaps {other}", names[job])
        if end > busy_until:
            busy_with, busy_until = job, end
        begun = bisect_left(span_starts, end)
        hit = longest_lasting[begun - 1] if begun and longest_lasting[begun - 1][1] > start else None
        if passage:
            hit = passage.obstacle
        elif hit is None and downtime.reach is not None and end > downtime.reach:
            hit = downtime.first_met(machine, start, end)
        if hit is not None:
            span = " to ".join(map(time, hit))
            message = f"{describe(job, start, end)} runs into the reservation from {span}"
            yield Violation("reserved", message, names[job])
