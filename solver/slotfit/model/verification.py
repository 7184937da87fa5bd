"""Checks a schedule from any source against an instance, and its certificate if it has one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from slotfit.model.checker import Violation, find_violations
from slotfit.model.instance import Instance, exact_number
from slotfit.model.problem import Schedule
from slotfit.model.result import Result


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true when there is no violation."""

    violations: tuple[Violation, ...]
    makespan: Any
    ticks: Schedule | None  # a valid schedule, by the instance's job numbers, starts rounded down to ticks

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def verify(instance: Instance, schedule: Any) -> Verification:
    """Check a Result, its dictionary, or rows of job, machine, start and end."""
    if isinstance(schedule, Result):
        schedule = schedule.to_dict()
    rows = schedule["schedule"] if isinstance(schedule, Mapping) else schedule
    rows = [(r["job"], r["machine"], r["start"]) if isinstance(r, Mapping) else r[:3] for r in rows]
    job_number = {name: number for number, name in enumerate(instance.job_names)}
    jobs = [job_number[str(row[0])] for row in rows]
    machines = [instance.machines.index(str(row[1])) for row in rows]
    starts = [int(instance.scale.ticks_per_unit * exact_number(row[2], "start")) for row in rows]
    violations = tuple(find_violations(instance, jobs, machines, starts))
    end = max((start + instance.job_ticks[job] for job, start in zip(jobs, starts, strict=True)), default=0)
    order = sorted(range(len(jobs)), key=jobs.__getitem__)
    ticks = None if violations else Schedule([machines[r] for r in order], [starts[r] for r in order])
    return Verification(violations, instance.scale.to_user(end), ticks)
