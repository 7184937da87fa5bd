"""Holds a schedule to the instance's groups, its fixed jobs and its `now`."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from slotfit.base.errors import show
from slotfit.checking.downtime import Downtime
from slotfit.checking.pieces import follow, only_pause_between
from slotfit.checking.violation import Violation, job_on
from slotfit.instance.discrete import DiscreteInstance
from slotfit.timebase.scale import Exact

Places = Mapping[int, tuple[int, Exact]]
"""The machine and the start of each job that has a row."""


def broken_commitments(instance: DiscreteInstance, places: Places, downtime: Downtime) -> Iterator[Violation]:
    yield from _moved(instance, places)
    yield from _before_now(instance, places)
    yield from _parted(instance, places, downtime)


def _fault(instance: DiscreteInstance, places: Places, job: int, kind: str, fault: str) -> Violation:
    machine, start = places[job]
    where = f"{job_on(instance, job, machine)} at {instance.scale.format_moment(start)}"
    return Violation(kind, f"{where} {fault}", instance.job_names[job])


def _moved(instance: DiscreteInstance, places: Places) -> Iterator[Violation]:
    for job, machine, start in instance.fixed_ticks:
        name, time = instance.job_names[job], instance.scale.format_moment(start)
        fixed = f"is fixed on machine {show(instance.machines[machine])} at {time}"
        if job not in places:
            yield Violation("fixed", f"job {show(name)} {fixed}, and is not there", name)
        elif places[job] != (machine, start):
            yield _fault(instance, places, job, "fixed", fixed)


def _before_now(instance: DiscreteInstance, places: Places) -> Iterator[Violation]:
    fixed, now = {row.job for row in instance.fixed_ticks}, instance.now_ticks
    for job, (_, start) in places.items():
        if 0 <= start < now and job not in fixed:
            early = f"starts before now, {instance.scale.format_moment(now)}, and is not fixed"
            yield _fault(instance, places, job, "early", early)


def _parted(instance: DiscreteInstance, places: Places, downtime: Downtime) -> Iterator[Violation]:
    moment = instance.scale.format_moment
    for name, jobs in instance.job_groups:
        for earlier, later in pairwise(jobs):
            if earlier in places and later in places:
                (machine, start), (host, begins) = places[earlier], places[later]
                end = follow(downtime, machine, start, instance.job_ticks[earlier]).end
                if host != machine or not only_pause_between(downtime, machine, end, begins):
                    other = f"{job_on(instance, earlier, machine)}, which ends at {moment(end)}"
                    yield _fault(
                        instance, places, later, "group", f"does not follow {other}, in group {show(name)}"
                    )
            elif earlier in places or later in places:
                job, absent = (earlier, later) if earlier in places else (later, earlier)
                alone = f"runs without job {show(instance.job_names[absent])} of its group {show(name)}"
                yield _fault(instance, places, job, "group", alone)
