"""What a chart or a table shows of each machine: its jobs in order, and when it is away."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from slotfit.instance.discrete import DiscreteInstance
from slotfit.model.problem import Span
from slotfit.report.time_axis import clipped, worthwhile_folds
from slotfit.solutions.solution import Solution


class Stretch(NamedTuple):
    """A time for which a machine works, on one job or, if that is None, on short ones back to back."""

    job: int | None
    start: int
    end: int


def jobs_by_machine(result: Solution, machines: Iterable[int]) -> dict[int, list[int]]:
    """The numbers of the jobs on each of these machines, by start."""
    lanes: dict[int, list[int]] = {machine: [] for machine in machines}
    for job, machine in enumerate(result.ticks.machines):
        if machine in lanes:
            lanes[machine].append(job)
    for jobs in lanes.values():
        jobs.sort(key=result.ticks.starts.__getitem__)
    return lanes


def jobs_in_order(result: Solution) -> list[int]:
    """All the jobs' numbers, by machine and then by start."""
    lanes = jobs_by_machine(result, range(len(result.instance.machines)))
    return [job for lane in lanes.values() for job in lane]


def in_view(result: Solution, jobs: Iterable[int], first: int, last: int) -> list[int]:
    """Those of the jobs that take time between the two."""
    starts, ends = result.ticks.starts, result.ticks.ends
    if not first and last >= result.makespan_ticks:
        return list(filter(result.instance.job_ticks.__getitem__, jobs))
    return [job for job in jobs if starts[job] < last and first < ends[job] != starts[job]]


def stretches(result: Solution, jobs: list[int], first: int, last: int, shortest: int) -> list[Stretch]:
    """The pieces of one machine's jobs, cut to the view. Those under `shortest` join where they touch."""
    found: list[Stretch] = []
    since = until = first  # the run of short pieces so far
    for job in jobs:
        for start, end in result.piece_ticks(job):
            if start == until and end - start < shortest:
                until = end
                continue
            found.append(Stretch(None, since, until))
            if end - start < shortest:
                since, until = start, end
            else:
                found.append(Stretch(job, start, end))
                since = until = end
    found.append(Stretch(None, since, until))
    return [
        Stretch(job, *span)
        for job, start, end in found
        for span in clipped([(start, end)], first, last)
        if span[0] < span[1]
    ]


def reserved_and_pauses(instance: DiscreteInstance, machine: int) -> tuple[list[Span], Sequence[Span]]:
    """The machine's downtime that no job passes, and that for which a job may stop."""
    calendar = instance.calendar
    pauses = calendar.pauses[machine] if calendar.pauses else ()
    return [span for span in calendar.downtime[machine] if not calendar.is_pause(machine, span)], pauses


def folds_between(instance: DiscreteInstance, first: int, last: int) -> list[Span]:
    """Only a calendar is folded. A chart of bare numbers is read by its proportions."""
    if not (instance.scale.has_clock or instance.endless):
        return []
    return worthwhile_folds(instance.calendar.downtime, first, last)
