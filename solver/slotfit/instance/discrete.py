"""An instance in whole ticks, with numbered jobs and machines. It is what an Instance wraps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from slotfit.base.account import Account
from slotfit.base.errors import located
from slotfit.base.gc_pause import collector_paused
from slotfit.instance.discretisation import to_ticks
from slotfit.instance.endless import Endless
from slotfit.instance.fixed import Fixed, FixedRows, fixed_place, read_fixed
from slotfit.instance.groups import Group, Groups, read_groups
from slotfit.instance.names import read_jobs, read_machines
from slotfit.instance.pinning import Pin, Pinner, obstacle
from slotfit.instance.placement import place_reservations
from slotfit.instance.reservation import Reservations, read_pause, read_reservations
from slotfit.instance.reserved import Reserved
from slotfit.instance.rules import ANY, Rules
from slotfit.instance.unrolling import closed_machines, repeated_spans, unrolling_end
from slotfit.instance.workload import Workload
from slotfit.model.problem import Problem
from slotfit.timebase.clock_times import read_origin, zone_name
from slotfit.timebase.scale import Exact, Scale
from slotfit.timebase.types import ClockTime, Jobs, Machines, Moment, Zone
from slotfit.timebase.units import read_unit

EarlierPlan = Mapping[str, tuple[str, Exact]]  # each job's machine and start, by its name


class DiscreteInstance:
    """It takes the arguments of Instance. Nothing changes it once it is made: its methods give copies.

    >>> instance = DiscreteInstance(2, {"cut": 2.5, "drill": 4}, [(2, 3, 5)])
    >>> instance.job_ticks, instance.reserved_ticks
    ((5, 8), ((1, 6, 10),))
    """

    machines: tuple[str, ...]
    job_names: tuple[str, ...]
    scale: Scale
    job_ticks: tuple[int, ...]
    given_ticks: tuple[tuple[int, int, int], ...]  # (machine's number, start, end) of all that ends
    placed: tuple[int, ...]  # which of them had their machine chosen by slotfit
    endless: tuple[Endless, ...]
    rules: Rules  # from which the checker works out all of this for itself
    unrolled_until: int | None  # how far the endless repeats are written out
    reserved_ticks: tuple[tuple[int, int, int], ...]  # given_ticks, those repeats, and a closing after them
    pausing: frozenset[int] = frozenset()  # those of reserved_ticks for which a job may stop
    job_groups: tuple[Group, ...] = ()
    fixed_ticks: tuple[Fixed, ...] = ()
    now_ticks: int = 0
    pins: tuple[Pin, ...] = ()  # the fixed jobs and the rest of their groups, with their ends
    earlier_plan: EarlierPlan | None = None
    account: Account | None = None

    @collector_paused()
    def __init__(
        self,
        machines: Machines,
        jobs: Jobs,
        reservations: Reservations | None = (),
        working_hours: Reservations | None = (),
        unit: str | None = None,
        start: ClockTime | None = None,
        timezone: Zone | None = None,
        pause: bool | None = False,
        groups: Groups | None = None,
        fixed: FixedRows | None = (),
        now: Moment | None = None,
    ) -> None:
        names = read_machines(machines)
        job_names, lengths = read_jobs(jobs)
        origin = read_origin(start, timezone)
        away, hours = read_reservations(reservations), read_reservations(working_hours, "working_hours")
        with located("pause"):
            pause = read_pause(pause)
        rows = read_fixed(fixed, job_names, names)
        moments = {f"{fixed_place(position)}, start": row[2] for position, row in enumerate(rows, 1)}
        moments |= {} if now is None else {"now": now}
        ticks = to_ticks(names, job_names, lengths, away, hours, read_unit(unit), origin, pause, moments)
        spans, scale = ticks.spans, ticks.scale
        if origin is not None:  # refuses work that could not end within the calendar
            scale.to_datetime(max(max(ticks.lengths, default=0), sum(ticks.lengths) // len(names)))
        self.machines, self.job_names, self.job_ticks = names, job_names, tuple(ticks.lengths)
        self.scale, self.rules, self.pausing = scale, ticks.rules, ticks.pausing
        self.given_ticks, self.endless = tuple(spans), tuple(ticks.endless)
        self.placed = tuple(index for index, span in enumerate(spans) if span[0] == ANY)
        self.job_groups = read_groups(groups, job_names)
        starts = zip(rows, ticks.moments, strict=False)
        self.fixed_ticks = tuple(sorted(Fixed(*row[:2], time) for row, time in starts))
        self.now_ticks = 0 if now is None else ticks.moments[-1]
        self._settle(self._place() if self.placed else [])

    def _place(self) -> list[int]:
        """A machine for each reservation that names none. Fixed jobs count only if they are hit."""
        numbers, count = set(self.placed), len(self.machines)
        movable = [self.given_ticks[index][1:] for index in self.placed]
        named = [span for index, span in enumerate(self.given_ticks) if index not in numbers]
        named += repeated_spans(self.endless, count, max(end for _, end in movable), self.scale, len(named))
        chosen = place_reservations(count, named, movable, self.scale.format_moment)
        if self.fixed_ticks:
            chains, calendar = self._pinner(self._given_on(chosen)).lay_out(self.fixed_ticks, self.job_groups)
            pins = [pin for chain in chains for pin in chain]
            if any(obstacle(calendar, pin) for pin in pins):
                named += [pin[1:] for pin in pins]
                return place_reservations(count, named, movable, self.scale.format_moment)
        return chosen

    def _given_on(self, chosen: Sequence[int]) -> Reserved:
        spans = list(self.given_ticks)
        for index, machine in zip(self.placed, chosen, strict=True):
            spans[index] = (machine, *spans[index][1:])
        return Reserved(len(self.machines), tuple(spans), self._given_pauses)

    @property
    def _given_pauses(self) -> frozenset[int]:
        return frozenset(index for index in self.pausing if index < len(self.given_ticks))

    def _pinner(self, given: Reserved) -> Pinner:
        calendar_until = partial(given.calendar_until, self.endless, self.scale)
        return Pinner(
            self.job_names, self.job_ticks, self.machines, self.scale, self.now_ticks, calendar_until
        )

    def _settle(self, chosen: Sequence[int], at_least: int = 0) -> None:
        reserved, count, until = self._given_on(chosen), len(self.machines), None
        self.given_ticks = reserved.spans
        if self.fixed_ticks:
            self.pins = self._pinner(reserved).pin(self.fixed_ticks, self.job_groups)
        if self.endless:
            work, (closed, pauses) = self.workload, reserved.plus(self._held_ticks()).parted()
            until = unrolling_end(count, work.label, work.lengths, closed, pauses, self.endless, self.scale)
            until = max(until, work.floor, at_least)
            reopening = 2 * (max(until, self.now_ticks) + sum(self.job_ticks)) + 1
            closing = [(machine, until, reopening) for machine in closed_machines(self.endless, count)]
            reserved = reserved.plus_repeats(self.endless, until, self.scale).plus(closing)
        self.unrolled_until, self.reserved_ticks, self.pausing = until, reserved.spans, reserved.pausing

    @property
    def _reserved(self) -> Reserved:
        return Reserved(len(self.machines), self.reserved_ticks, self.pausing)

    def _held_ticks(self) -> list[tuple[int, int, int]]:
        """The time that the pinned jobs and the past take from the other jobs."""
        past = [(machine, 0, self.now_ticks) for machine in range(len(self.machines)) if self.now_ticks]
        return past + [pin[1:] for pin in self.pins]

    @cached_property
    def workload(self) -> Workload:
        return Workload(self.job_names, self.job_ticks, self.job_groups, self.pins, self.now_ticks)

    @property
    def is_plain(self) -> bool:
        """Whether it has no pause, no group, no fixed job and no past."""
        return not (self.job_groups or self.fixed_ticks or self.now_ticks or self.has_pauses)

    @cached_property
    def has_pauses(self) -> bool:
        return bool(self.pausing) or any(entry.pause for entry in self.endless)

    def placed_on(self, machines: Sequence[int]) -> "DiscreteInstance":
        """The same instance, with the reservations that name no machine on these machines instead."""
        other = self.copy_with()
        other._settle(machines)
        return other

    def unrolled_to(self, time: int) -> "DiscreteInstance":
        """The same instance, whose problem has the true windows up to this tick at least."""
        if self.unrolled_until is None or time <= self.unrolled_until:
            return self
        other = self.copy_with()
        other._settle([self.given_ticks[index][0] for index in self.placed], time)
        return other

    def with_jobs(self, jobs: Sequence[int]) -> "DiscreteInstance":
        """The same machines and ticks, with only the jobs of these numbers."""
        names, ticks = (tuple(column[job] for job in jobs) for column in (self.job_names, self.job_ticks))
        new = {job: number for number, job in enumerate(jobs)} if self.job_groups or self.pins else {}
        groups = (Group(name, tuple(new[job] for job in old if job in new)) for name, old in self.job_groups)
        return self.copy_with(
            job_names=names,
            job_ticks=ticks,
            job_groups=tuple(group for group in groups if group.jobs),
            fixed_ticks=tuple(row._replace(job=new[row.job]) for row in self.fixed_ticks if row.job in new),
            pins=tuple(pin._replace(job=new[pin.job]) for pin in self.pins if pin.job in new),
        )

    def copy_with(self, **changes: object) -> "DiscreteInstance":
        """A copy with these fields changed. Like a pickled one, it has no cached values and no account."""
        other = object.__new__(DiscreteInstance)
        vars(other).update(self.__getstate__(), **changes)
        return other

    @cached_property
    def problem(self) -> Problem:
        """What the methods solve. Jobs of length 0 are left out, since they delay nothing.

        A group is one job. The fixed jobs and the time before `now` are reservations.
        """
        problem = self._reserved.plus(self._held_ticks()).problem(self.workload.lengths)
        return replace(problem, floor=self.workload.floor)

    @cached_property
    def calendar(self) -> Problem:
        """The downtime and its pauses alone, which is what a chart shows."""
        return self._reserved.problem() if self.pins or self.now_ticks else self.problem

    def _value(self) -> tuple[Any, ...]:
        scale = self.scale
        clock = scale.origin and (scale.origin.isoformat(), zone_name(scale.origin))
        times = (scale.ticks_per_unit, scale.unit, clock, self.job_ticks, self.given_ticks, self.endless)
        rules = (self._given_pauses, self.job_groups, self.fixed_ticks, self.now_ticks)
        return (self.machines, self.job_names, *times, *rules)

    def __eq__(self, other: object) -> bool:
        return self._value() == other._value() if isinstance(other, DiscreteInstance) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._value())

    def __getstate__(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in DiscreteInstance.__annotations__ if key != "account"}
