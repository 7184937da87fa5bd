"""Asks about calendars that would have no effect, or an absurd one. JSON and Python values are exempt."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from typing import Any, NamedTuple

from slotfit.base.errors import InputError, show
from slotfit.base.option_names import option
from slotfit.files.common.context import ReadingContext
from slotfit.instance.instance import Instance
from slotfit.instance.machine_choice import MachineChooser
from slotfit.instance.names import EVERY_MACHINE, read_machines
from slotfit.instance.reservation import FiledReservation, Reservation
from slotfit.instance.reservation_parser import ReservationParser
from slotfit.instance.rules import ALL
from slotfit.timebase.clock_times import TimeOfDay, since_midnight, wall_length
from slotfit.timebase.durations import Amount
from slotfit.timebase.periods import DAY, WEEK
from slotfit.timebase.weekdays import EVERY_DAY, Weekdays, read_weekdays

# A day shift begins in these hours, lasts at least so long, and is worked on at least so many days.
_EARLIEST_SHIFT, _LATEST_SHIFT, _SHORTEST_SHIFT = (timedelta(hours=hours) for hours in (5, 14, 4))
_FEWEST_SHIFT_DAYS = 4
_ONE_DAY = timedelta(days=1)
_NAMES_SHOWN = 5
_MOST_COMPARED = 100  # different hours on one day; a table of shifts has a handful


@dataclass(frozen=True, repr=False)
class UndatedRow(FiledReservation):
    """Downtime at a time of day, with no date and no word on whether it repeats."""


class _Slot(NamedTuple):
    """The hours of a row, on one date or on some days of each week."""

    days: date | Weekdays
    begins: timedelta
    ends: timedelta

    @property
    def listed_days(self) -> Collection[object]:
        return [self.days] if isinstance(self.days, date) else self.days

    def may_cut(self, other: "_Slot") -> bool:
        """Whether it lies inside the other, or is for fewer days and leaves out some of the other's hours."""
        days, others = len(self.listed_days), len(other.listed_days)
        is_inside = other.begins <= self.begins and self.ends <= other.ends and days <= others
        meets = self.begins < other.ends and other.begins < self.ends and days < others
        return (is_inside or meets) and (other.begins < self.begins or self.ends < other.ends)


def _slot(row: Reservation, *, opens: bool) -> _Slot | None:
    """None for a row whose days or hours take more than a look."""
    begins, length = since_midnight(row.start), wall_length(row.start, row.end)
    if isinstance(row.duration, Amount) and row.duration.unit:
        length = timedelta(seconds=min(int(row.duration.in_unit("seconds")), _ONE_DAY.total_seconds()))
    elif isinstance(row.duration, timedelta):
        length = row.duration
    if row.start is None or (type(row.start) is date and length is None):
        begins, length = timedelta(), _ONE_DAY
    days = _days(row, opens)
    return None if begins is None or length is None or days is None else _Slot(days, begins, begins + length)


def _days(row: Reservation, opens: bool) -> date | Weekdays | None:
    start, every = row.start, row.every
    if isinstance(row.days, Weekdays):
        return row.days
    if rule := re.search("FREQ=(DAILY|WEEKLY)", str(every)):
        named = read_weekdays(re.findall(r"[=,](MO|TU|WE|TH|FR|SA|SU)\b", str(every)))
        if named:
            return named
        every = DAY if rule[1] == "DAILY" else WEEK
    if every == DAY or (opens and every is None and isinstance(start, TimeOfDay) and start.weekday is None):
        return EVERY_DAY
    if isinstance(start, TimeOfDay):
        return None if start.weekday is None or not (opens or every == WEEK) else Weekdays([start.weekday])
    if isinstance(start, date):
        return (
            Weekdays([start.weekday()]) if every == WEEK else None if every else date(*start.timetuple()[:3])
        )
    return None


def _machines(row: Reservation) -> Sequence[object]:
    return row.machine if isinstance(row.machine, tuple | list) else [row.machine or EVERY_MACHINE]


def ask_about_calendars(rows: Mapping[str, list[Any]], data: dict[str, Any], context: ReadingContext) -> None:
    """`rows` are those in doubt among the instance's keys, to which an answer may add."""
    ask_about_shifts(rows["reservations"], context)
    if hours := rows["working_hours"]:
        _ask_about_overlaps(hours, context)
        data["working_hours"] += _unlisted(
            data["working_hours"], data.get("machines"), hours[0].place, context
        )


def ask_about_shifts(
    rows: Sequence[FiledReservation], context: ReadingContext, *, is_titled: bool = False
) -> None:
    """Downtime that fills the working day, most days of the week, is more likely the working hours.

    Under a title that speaks of shifts, one may be at any hour and on any day.
    """
    days: defaultdict[object, set[int]] = defaultdict(set)
    for row in rows:
        if not (is_titled or row.every or row.days):
            continue
        slot = _slot(row, opens=is_titled)
        if slot is None or not _SHORTEST_SHIFT <= slot.ends - slot.begins < _ONE_DAY:
            continue
        own = days[tuple(_machines(row))]
        if not is_titled and _EARLIEST_SHIFT <= slot.begins <= _LATEST_SHIFT and slot.ends <= _ONE_DAY:
            own.update(() if isinstance(slot.days, date) else slot.days)
        if is_titled or len(own) >= _FEWEST_SHIFT_DAYS:
            otherwise = f"if machines work then, give the file with {option('working_hours')}"
            context.settle(
                "shifts", "", row.place, "this looks like a shift, but is given as downtime", otherwise
            )
            return


class _Hours:
    """The hours of many rows, by date or day of the week, and by machine."""

    def __init__(self, rows: Sequence[Reservation]) -> None:
        self._slots: dict[object, dict[object, set[_Slot]]] = {}
        for row in rows:
            if slot := _slot(row, opens=True):
                for day, machine in product(slot.listed_days, _machines(row)):
                    own = self._slots.setdefault(day, {}).setdefault(machine, set())
                    own.update([slot] if len(own) < _MOST_COMPARED else [])

    def on_days_of(self, slot: _Slot, machines: Sequence[object] | None) -> Iterator[_Slot]:
        """The hours that hold on one of the slot's days, for one of these machines or else for any."""
        for day in (slot.days, slot.days.weekday()) if isinstance(slot.days, date) else slot.days:
            by_machine = self._slots.get(day, {})
            for machine in by_machine if machines is None else (EVERY_MACHINE, *machines):
                yield from by_machine.get(machine, ())


def require_closed_anyway(closed: Sequence[FiledReservation], rows: Sequence[FiledReservation]) -> None:
    """Working hours only open machines, so a closed day can be passed over only if no row opens it."""
    hours, are_plain = _Hours(rows), rows and all(_slot(row, opens=True) for row in rows)
    for row in closed:
        slot, machines = _slot(row, opens=True), None if EVERY_MACHINE in _machines(row) else _machines(row)
        if not are_plain or slot is None or any(hours.on_days_of(slot, machines)):
            remedy = f"give its hours, or move it to the file for {option('reservations')}"
            raise InputError(f"{row.place}: working hours cannot close a day; {remedy}")


def _ask_about_overlaps(rows: Sequence[FiledReservation], context: ReadingContext) -> None:
    """A row inside another adds nothing, so it is more likely a break or a shorter day."""
    rows = [row for row in rows if row.until is None and row.count is None and not isinstance(row.every, str)]
    hours = _Hours(rows)
    for row in rows:
        slot = _slot(row, opens=True)
        if slot and any(map(slot.may_cut, hours.on_days_of(slot, _machines(row)))):
            finding = f"the hours from {TimeOfDay(slot.begins)} on {slot.days} overlap those of another row"
            otherwise = "give a shorter day only its own row, and a break as a reservation"
            context.settle("overlap", "", row.place, finding, otherwise)
            return


def _unlisted(
    hours: Sequence[Any], machines: object, place: str, context: ReadingContext
) -> list[Reservation]:
    """A machine with no working hours never closes. Gives the row that closes those, if they are to be."""
    with suppress(InputError):  # the instance says what is wrong with a machine
        names = read_machines(machines)
        listed = set[int]().union(
            *map(MachineChooser(names).choose, {tuple(_machines(row)) for row in hours})
        )
        others = [name for number, name in enumerate(names) if listed.isdisjoint((number, ALL))]
        finding = f"the working hours leave out {', '.join(map(show, others[:_NAMES_SHOWN]))}"
        if others and context.settle("unlisted", "", place, finding, "add rows") == "closed":
            return [Reservation(others, 0, 0)]
    return []


def ask_about_undated(rows: Sequence[Reservation], instance: Instance, context: ReadingContext) -> None:
    """Whether such a row repeats is no matter if any one machine can do all the work before it would."""
    scale = instance.scale
    parser = ReservationParser(instance.machines, scale.asked_unit, scale.origin)
    for row in rows:
        if isinstance(row, UndatedRow) and isinstance(row.start, TimeOfDay):
            seconds = parser.parse(row, 0).start.in_unit("seconds") + row.start.period // timedelta(seconds=1)
            again = seconds / scale.tick_seconds
            ends = (
                end for spans in instance._discrete.problem.downtime for start, end in spans if start < again
            )
            if max(ends, default=0) + sum(instance.job_ticks) > again:
                finding = f"the row at {row.start} has no date, and does not say whether it repeats"
                context.settle("every", "", row.place, finding, "give a date or a column called 'every'")
                return
