"""The packing question that an instance comes to, worked out with none of the methods' reductions.

A group is one job. The fixed jobs, with their groups, and the time before `now` are reservations. Windows
that only pauses part are one bin.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from slotfit.base.errors import FaultyAnswerError, InputError, show
from slotfit.checking.downtime import Downtime, Interruption
from slotfit.checking.pieces import follow
from slotfit.checking.schedule import find_violations
from slotfit.instance.discrete import DiscreteInstance


class Reduction:
    """
    >>> rules = {"pause": True, "groups": {"g": [1, 2]}, "fixed": [(3, 1, 1)]}
    >>> instance = DiscreteInstance(1, [2, 3, 1], [(1, 4, 6)], **rules)
    >>> reduction = Reduction(instance, Downtime(instance))
    >>> reduction.lengths, reduction.capacities(9), reduction.floor
    ([5], [1, 5], 2)
    """

    def __init__(self, instance: DiscreteInstance, downtime: Downtime) -> None:
        self._instance, self._downtime = instance, downtime

    @cached_property
    def lengths(self) -> list[int]:
        """Of the jobs and groups that are free to move."""
        instance = self._instance
        fixed = {row.job for row in instance.fixed_ticks}
        taken = fixed.union(*(group.jobs for group in instance.job_groups))
        groups = (jobs for _, jobs in instance.job_groups if fixed.isdisjoint(jobs))
        alone = [length for job, length in enumerate(instance.job_ticks) if job not in taken]
        return alone + [sum(instance.job_ticks[job] for job in jobs) for jobs in groups]

    @cached_property
    def _pinned(self) -> list[tuple[int, int, int]]:
        """When the other jobs run. The rules leave a job that takes time one place, so a valid one is it."""
        instance = self._instance
        if not instance.fixed_ticks:
            return []
        jobs, machines, starts, _ = zip(*instance.pins, strict=True)
        for violation in find_violations(instance, jobs, machines, starts, self._downtime):
            if violation.kind != "missing":
                raise FaultyAnswerError(f"the fixed jobs were laid out wrongly: {violation}", cause="fixed")
        return [
            (machine, start, int(follow(self._downtime, machine, start, instance.job_ticks[job]).end))
            for job, machine, start in zip(jobs, machines, starts, strict=True)
        ]

    @property
    def floor(self) -> int:
        """No schedule ends before the pinned jobs do, or before `now` if any job is free."""
        return max([self._instance.now_ticks if self.lengths else 0, *(end for _, _, end in self._pinned)])

    @cached_property
    def _interruptions(self) -> list[list[Interruption]]:
        now = self._instance.now_ticks
        spans = [[*own, (0, now, False)] for own in self._downtime.interruptions]
        for machine, start, end in self._pinned:
            spans[machine].append((start, end, False))
        return list(map(Downtime.joined, spans))

    def spans(self, *, passable: bool) -> list[tuple[int, int, int]]:
        """The machine, start and end of the pauses, or of all else that keeps the free jobs out."""
        return [
            (machine, start, end)
            for machine, own in enumerate(self._interruptions)
            for start, end, is_pause in own
            if is_pause == passable
        ]

    def capacities(self, horizon: int, machine_count: int | None = None) -> list[int]:
        """The free time before the horizon in each bin, by machine and then by time."""
        return [room for own in self._interruptions[:machine_count] for room in _rooms(own, horizon) if room]

    def confirm(self, certificate: Any) -> int:
        """Return the bound on the makespan that the certificate proves, or raise InputError."""
        from slotfit.checking.certificate import confirm_no_fit, meter_for
        from slotfit.checking.form import check_form

        if isinstance(certificate, Mapping) and certificate.get("kind") == "floor":
            bound = certificate.get("bound")
            if (
                set(certificate) != {"kind", "bound"}
                or type(bound) is not int
                or not 0 <= bound <= self.floor
            ):
                reason = f"it claims {show(bound)}, and the fixed jobs and now give {self.floor}"
                raise InputError(f"the certificate does not prove its bound: {reason}")
            return bound
        check_form(certificate)
        if certificate["bound"]:
            windows = self.capacities(certificate["bound"] - 1)
            confirm_no_fit(certificate, self.lengths, windows, meter_for(certificate))
        return int(certificate["bound"])


def agrees_on_packing(instance: DiscreteInstance, downtime: Downtime, horizon: int) -> bool:
    """Whether the methods were asked about the checker's jobs and bins, at this horizon."""
    if instance.is_plain and not downtime.has_pauses:
        return instance.rules.are_plain or downtime.agrees_with(instance.reserved_ticks, horizon)
    ours, theirs = Reduction(instance, downtime), instance.problem
    if sorted(filter(None, ours.lengths)) != sorted(theirs.lengths):
        return False
    return not horizon or ours.capacities(horizon) == [
        w.length for w in theirs.joined_at(horizon).cut(horizon)
    ]


def _rooms(interruptions: list[Interruption], horizon: int) -> Iterator[int]:
    room = free_from = 0
    for start, end, passable in interruptions:
        if start >= horizon:
            break
        room, free_from = room + start - free_from, end
        if not passable:
            yield room
            room = 0
    yield room + max(0, horizon - free_from)
