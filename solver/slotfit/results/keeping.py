"""Turns an earlier plan into fixed jobs: what has ended by now, and what is running."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from typing import Any

from slotfit.base.errors import InputError, show
from slotfit.base.option_names import option
from slotfit.checking.downtime import Downtime
from slotfit.checking.pieces import Passage, follow, only_pause_between
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.file_content import check_version
from slotfit.instance.groups import Group
from slotfit.results.renaming import PlannedRow, renamed
from slotfit.results.schedule_rows import ScheduleColumns
from slotfit.timebase.scale import Exact
from slotfit.timebase.time_reader import TimeReader
from slotfit.timebase.units import read_unit


@dataclass
class Keeping:
    """What becomes of a plan's rows. `restarted` has the reason for each job that starts afresh."""

    rows: list[PlannedRow]
    kept: dict[int, PlannedRow] = field(default_factory=dict)
    restarted: dict[str, str] = field(default_factory=dict)
    dropped: list[PlannedRow] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    parted: list[str] = field(default_factory=list)  # the groups whose kept jobs have left them


def keep(instance: DiscreteInstance, groups: Sequence[Group], plan: Any, now: Exact) -> Keeping:
    """The instance gives the jobs and the downtime, as they are known today.

    >>> plan = [("a", 1, 0), ("b", 1, 2), ("c", 1, 5)]
    >>> keeping = keep(DiscreteInstance(1, {"a": 2, "b": 3}, [(1, 3, 4)]), (), plan, 4)
    >>> [row.job for row in keeping.kept.values()], keeping.restarted, keeping.dropped[0].job
    (['a'], {'b': 'it meets the reservation from 3 to 4'}, 'c')
    """
    rows, dropped = renamed(
        _planned_rows(instance, plan), dict(zip(instance.job_names, instance.job_ticks, strict=True))
    )
    keeper = _Keeper(instance, Keeping(rows, dropped=dropped), now)
    for row in sorted(keeper.keeping.rows, key=attrgetter("start")):
        keeper.judge(row)
    for group in groups:
        keeper.carry_over(group)
    return keeper.keeping


class _Keeper:
    def __init__(self, instance: DiscreteInstance, keeping: Keeping, now: Exact) -> None:
        self.keeping = keeping
        self._instance, self._now, self._downtime = instance, now, Downtime(instance)
        self._jobs = {name: number for number, name in enumerate(instance.job_names)}
        self._machines = {name: number for number, name in enumerate(instance.machines)}
        self._busy: dict[str, tuple[Exact, str]] = {}  # by machine: until when, and with which job

    def judge(self, row: PlannedRow) -> None:
        """Rows must come in the order of their starts."""
        if row.start < self._now:
            job = self._jobs[row.job]
            if reason := self._hindrance(row, self._instance.job_ticks[job]):
                self.keeping.restarted[row.job] = reason
            else:
                self.keeping.kept[job] = row

    def _hindrance(self, row: PlannedRow, length: int) -> str | None:
        """Why the job cannot have run as planned. If it can, its machine is taken."""
        time = self._instance.scale.format_moment
        if row.start < 0:
            raise InputError(
                f"job {show(row.job)} starts at {time(row.start)}, before the instance does; "
                f"give the plan's own {option('start')}, or leave the job out if it is done"
            )
        if row.machine not in self._machines:
            if row.start + length > self._now:
                return f"its machine {show(row.machine)} is no longer listed"
            raise InputError(
                f"job {show(row.job)} ran on the unknown machine {show(row.machine)}; if that is gone, "
                f"list it with a reservation that ends 'never'"
            )
        passage = self._passage(row, length)
        if passage.obstacle:
            return f"it meets the reservation from {' to '.join(map(time, passage.obstacle))}"
        until, other = self._busy.get(row.machine, (0, ""))
        if length and row.start < until:
            return f"job {show(other)} takes its machine until {time(until)}"
        if length:
            self._busy[row.machine] = passage.end, row.job
        return None

    def _passage(self, row: PlannedRow, length: int) -> Passage:
        return follow(self._downtime, self._machines[row.machine], row.start, length)

    def carry_over(self, group: Group) -> None:
        """A group that has begun goes on if it can. If not, the rest of it is a group by itself."""
        rest = tuple(job for job in group.jobs if job not in self.keeping.kept)
        if rest == group.jobs or self._goes_on(group.jobs[: len(group.jobs) - len(rest)], rest):
            self.keeping.groups.append(group)
        else:
            self.keeping.groups.append(Group(group.name, rest))
            self.keeping.parted.append(group.name)

    def _goes_on(self, begun: Sequence[int], rest: Sequence[int]) -> bool:
        lengths, kept = self._instance.job_ticks, self.keeping.kept
        if not all(job in kept and kept[job].machine == kept[begun[0]].machine for job in begun):
            return False
        machine = self._machines[kept[begun[0]].machine]
        end = {job: self._passage(kept[job], lengths[job]).end for job in begun}
        waits = [(end[earlier], kept[later].start) for earlier, later in pairwise(begun)]
        if rest:
            last = begun[-1]
            waits.append((end[last], max(end[last], self._now)))
            if self._passage(kept[last], sum(lengths[job] for job in (last, *rest))).obstacle:
                return False
        return all(only_pause_between(self._downtime, machine, *wait) for wait in waits)


def _planned_rows(instance: DiscreteInstance, plan: Any) -> list[PlannedRow]:
    claims = plan if isinstance(plan, Mapping) else {"schedule": plan}
    check_version(claims)
    if "schedule" not in claims:
        raise InputError("there is no key 'schedule'; give what solve wrote, or a list of rows")
    columns = ScheduleColumns.of(claims["schedule"])
    reader = TimeReader(instance.scale, read_unit(claims.get("unit")))
    starts = columns.ticks("start", reader)
    if None in starts:
        raise columns.fault(starts.index(None), "it has no start; give one")
    lengths = _lengths(columns, starts, reader)
    if instance.scale.has_clock and {"start", "start_at"} <= columns.values.keys():
        starts = _by_the_clock(columns, starts, reader)
    jobs, machines = set(instance.job_names), set(instance.machines)
    rows: dict[str, PlannedRow] = {}
    for index, (job, machine) in enumerate(zip(columns.names("job"), columns.names("machine"), strict=True)):
        name = job if job in jobs else job.strip()
        if name in rows:
            raise columns.fault(index, f"job {show(name)} has two rows; keep one")
        rows[name] = PlannedRow(
            name, machine if machine in machines else machine.strip(), starts[index], lengths[index]
        )
    return list(rows.values())


def _lengths(columns: ScheduleColumns, starts: list[Exact], reader: TimeReader) -> list[Exact | None]:
    """They only help to recognise jobs, so a plan serves without them."""
    with suppress(InputError):
        ends = columns.ticks("end", reader)
        lengths = [None if end is None else end - start for start, end in zip(starts, ends, strict=True)]
        for index, pieces in columns.pieces(reader):
            lengths[index] = sum(end - start for start, end in pieces)
        return lengths
    return [None] * len(starts)


def _by_the_clock(columns: ScheduleColumns, starts: list[Exact], reader: TimeReader) -> list[Exact]:
    """The plan may count from another start than the instance. Then all its clock times differ alike."""
    shown = [(index, value) for index, value in enumerate(columns.get("start_at")) if value is not None]
    if all(reader.agrees(value, starts[index]) for index, value in shown):
        return starts
    first, value = min(shown, key=lambda entry: starts[entry[0]])
    shift = reader.read(value) - starts[first]
    for index, value in shown:
        if not reader.agrees(value, starts[index] + shift):
            raise columns.fault(index, "start and start_at disagree; delete the column that is out of date")
    return [start + shift for start in starts]
