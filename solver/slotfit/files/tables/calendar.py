"""Reads a calendar from a table: downtime, holidays or working hours."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo
from typing import Any

from slotfit.base import limits
from slotfit.base.account import counted
from slotfit.base.errors import located
from slotfit.files.common.context import ReadingContext
from slotfit.files.common.machine_names import MachineNames
from slotfit.files.tables import titles
from slotfit.files.tables.body import Body
from slotfit.files.tables.calendar_cells import ANY_MACHINE, NO_HOURS, ONCE, CalendarCells
from slotfit.files.tables.calendar_doubts import UndatedRow, ask_about_shifts, require_closed_anyway
from slotfit.files.tables.calendar_roles import days_in_title, give_roles
from slotfit.files.tables.calendar_row import CalendarRow, is_whole_days, join_times
from slotfit.files.tables.selection import filter_rows, settle_marked_rows
from slotfit.files.tables.table import Table, is_filled, text_of
from slotfit.files.tables.totals import says_total
from slotfit.files.tables.unused import ask_about_unused
from slotfit.instance.names import EVERY_MACHINE
from slotfit.instance.reservation import NEVER, FiledReservation, Reservation
from slotfit.timebase.clock_times import TimeOfDay, as_datetime, is_midnight, read_zone
from slotfit.timebase.periods import DAY, WEEK
from slotfit.timebase.weekdays import Weekdays

_WHEN = ("start", "end", "date", "weekday", "days", "span")


def read_calendar_table(
    table: Table, context: ReadingContext, *, may_be_empty: bool = False
) -> list[Reservation]:
    """The rows as reservations, which are working hours if the context `opens`."""
    body = Body(table, titles.CALENDAR_ROLES, context, limits.RESERVATIONS) if table.head else None
    if body is None or not body.numbers:
        if not may_be_empty:
            context.settle("calendar", table.source, table.source, "the calendar is empty")
        return []
    names = MachineNames(context.plan.get("machines"))
    give_roles(body, names)
    filter_rows(body)
    settle_marked_rows(body)
    body.leave_out(_remarks(body), "with no time")
    ask_about_unused(body, names)
    body.give_account()
    context.account.note(table.source, f"read as {'working hours' if context.opens else 'downtime'}")
    rows = list(_rows(body, CalendarCells(body, names).read()))
    closed = {index for index, row in enumerate(rows) if context.opens and _is_closed_day(row)}
    for row in rows:
        join_times(row)
        _settle_machine(row, names)
    _settle_midnights(rows)
    zone = _zone_in_titles(body)
    kept = [_reservation(row, zone) for index, row in enumerate(rows) if index not in closed]
    if closed:
        context.account.note(table.source, f"took {counted(len(closed), 'row')} with no hours as closed")
        require_closed_anyway([_reservation(rows[index], zone) for index in sorted(closed)], kept)
    if not context.opens and any(column.title.has_word(titles.SHIFTS) for column in body.columns):
        ask_about_shifts(kept, context, is_titled=True)
    return list(kept)


def _remarks(body: Body) -> set[int]:
    """Comments, totals, and rows that have only a text."""
    times = [column.cells for role, column in body.roles.items() if role.partition(":")[0] in _WHEN]
    machines = body.roles["machine"].cells if "machine" in body.roles else [""] * len(body.numbers)
    remarks = set()
    rows = zip(body.columns[0].cells, machines, *times, strict=True)
    for index, (first, machine, *cells) in enumerate(rows):
        filled = list(filter(is_filled, cells))
        is_label = str(first).startswith("# ") or says_total(text_of(first))
        if (is_label and filled in ([], [first])) or (not filled and text_of(machine)[:1] in ("", "#")):
            remarks.add(index)
    return remarks


def _rows(body: Body, values: Mapping[str, Sequence[Any]]) -> Iterator[CalendarRow]:
    """One for each period, of which a row of a grid has several."""
    grid = {role: days_in_title(body, body.roles[role]) for role in values if ":" in role}
    plain = {role: cells for role, cells in values.items() if role not in grid and role != "span"}
    spans = [role for role in values if role.partition(":")[0] == "span"]
    ticks = [role for role in grid if role not in spans]
    count = 0
    for index in range(len(body.numbers)):
        own = {role: cells[index] for role, cells in plain.items() if cells[index] is not NO_HOURS}
        row = CalendarRow(body, index, **own)
        if ticks:
            row.days = Weekdays(day for role in ticks if values[role][index] for day in grid[role] or ())
            if not row.days:
                raise body.fault(index, None, "no day is ticked; tick one, or move the row to another table")
        periods = []
        for role in spans:
            span, days = values[role][index], grid.get(role)
            if isinstance(span, tuple):
                periods.append(replace(row, start=span[0], end=span[1], days=days or row.days))
            elif span is NO_HOURS and days:
                periods.append(replace(row, days=days))
        count += len(periods) or 1
        limits.require_within(count, limits.RESERVATIONS, "periods or more", body.table.source, "use fewer")
        yield from periods or [row]


def _is_closed_day(row: CalendarRow) -> bool:
    """Whether the row has a day, and nothing or a word such as "closed" where others have their hours."""
    has_day = bool(row.date or row.weekday or row.days)
    return has_day and row.start is row.end is row.length is None and not row.body.lacks("start", "span")


def _zone_in_titles(body: Body) -> tzinfo | None:
    """The zone of titles such as "Start (UTC)"."""
    written = " ".join(column.written for role, column in body.roles.items() if role in _WHEN)
    match = re.search(r"(?:UTC|GMT)(?![A-Z]) ?([+-][\d:]+)?", written.upper())
    with located(body.header_place()):
        return read_zone(match[1] or "UTC") if match else None


def _settle_machine(row: CalendarRow, machines: MachineNames) -> None:
    """Working hours and whole days are for all machines, unless their text mentions one."""
    body, opens = row.body, row.body.context.opens
    if row.machine is ANY_MACHINE or (row.machine is None and body.chosen.get("machine") == ""):
        row.machine = None
    elif row.machine is None:
        row.machine = EVERY_MACHINE
        texts = [body.table.title, *(str(column.cells[row.index]) for column in body.free() if not opens)]
        # A number or a letter in a text is a machine's name only by chance.
        mentioned = (name[1:] and not name.isdigit() for text in texts for name in machines.mentioned(text))
        is_for_all = (opens or is_whole_days(row)) and not any(mentioned)
        if len(machines.names) != 1 and not is_for_all:
            finding = (
                "the machine's cell is empty" if "machine" in body.roles else "no column names the machine"
            )
            row.machine = (
                None if row.settle("machine", "machine", finding, "name it") == "any" else row.machine
            )


def _settle_midnights(rows: Sequence[CalendarRow]) -> None:
    """Programs write a date as its midnight. So one that is both start and end is that whole day.

    Such a row raises the doubt whether the other midnights end a day or begin it.
    """
    dated = (row for row in rows if isinstance(row.start, date) and isinstance(row.end, datetime))
    written = [row for row in dated if is_midnight(row.start) and is_midnight(row.end) and not row.end_date]
    same = [row for row in written if as_datetime(row.start) == row.end]
    if not same:
        return
    finding = "the row has the same start and end, so every midnight as an end may stand for its whole day"
    if len(same) == len(written) or same[0].settle("same", "end", finding) == "day":
        for row in written:
            row.end += timedelta(1)


def _reservation(row: CalendarRow, zone: tzinfo | None) -> FiledReservation:
    context, kind = row.body.context, FiledReservation
    has_no_date = isinstance(row.start, TimeOfDay) and not isinstance(row.end, date) and row.end is not NEVER
    if has_no_date and not context.opens and row.every is None and row.days is None:
        if (answer := context.assumed("every")) == "repeat":
            row.every = DAY if row.start.weekday is None else WEEK
        kind = FiledReservation if answer else UndatedRow
    return kind(
        machine=row.machine,
        start=row.start,
        end=row.end,
        duration=row.length,
        every=None if row.every is ONCE else row.every,
        count=row.count,
        until=row.until,
        days=row.days,  # type: ignore[arg-type]
        pause=row.pause,
        zone=row.timezone or zone,
        place=row.body.place(row.index),
    )
