"""Reads an instance from a file of any format, and from the options that complete it."""

from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from slotfit.base.account import Account
from slotfit.base.errors import InputError, located, show
from slotfit.base.gc_pause import collector_paused
from slotfit.base.option_names import option
from slotfit.files.calendars import Given, add_calendars
from slotfit.files.common.context import ReadingContext
from slotfit.files.formats import Part, find_format, load_file
from slotfit.files.grouping import grouped
from slotfit.files.read_options import (
    as_typed,
    context_of,
    count_or_names,
    files_and_rows,
    name_idle_options,
    require_one_standard_input,
)
from slotfit.files.summary import summarise
from slotfit.files.text import source_name
from slotfit.files.unlimited import Unlimited, enough_machines
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservations
from slotfit.results.result import Result
from slotfit.results.verification import Rows
from slotfit.timebase.types import ClockTime, Machines, Moment, Zone
from slotfit.timebase.units import read_unit

Calendar: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]] | Reservations

# The command listens here, so that it gives the account wherever one of its parts reads a file.
account_listener: ContextVar[Callable[[Account], None] | None] = ContextVar("account_listener", default=None)


def read(
    path: str | PathLike[str],
    *,
    machines: Machines | Unlimited | None = None,
    reservations: Calendar | None = None,
    working_hours: Calendar | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    ignore: str | Sequence[str] | None = None,
    assume: Mapping[str, str] | None = None,
    unit: str | None = None,
    start: ClockTime | None = None,
    timezone: Zone | None = None,
    columns: Mapping[str, str] | None = None,
    sheets: Mapping[str, str | Sequence[str]] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    totals: str | None = None,
    pause: bool | None = None,
    group_by: str | None = None,
    keep: str | PathLike[str] | Result | Mapping[str, object] | Rows | None = None,
    now: Moment | None = None,
) -> Instance:
    """Read an instance from a file, whose format is recognised by its content.

    Jobs come from JSON, CSV, TSV, .xlsx workbooks, Slurm's `sacct`, JUnit XML, pytest-split durations,
    P||Cmax benchmark files and plain lists of numbers. Reservations and working hours come from JSON, CSV,
    TSV, workbooks, iCalendar files and Slurm's `scontrol`.

    Where a file can be read in two ways, `read` raises an error that asks which is meant. The message names
    the keyword that answers the question.

    Args:
        path: The file, or "-" for standard input.
        machines: A count or a list of names, in place of the file's own machines. Text such as "4" is a
            count, and text such as "lathe,mill" is a list.
        reservations: When machines are away, as a file, or as a list of files and of the rows that
            `Instance` takes. They are added to the file's own reservations.
        working_hours: When machines can work, in the same forms as `reservations`.
        where: Keeps only the jobs that have a value in a column, as in `{"Status": "open"}`. Case and spaces
            do not matter, and with a list of values any of them will do. To filter another table, put
            "reservations:", "working_hours:" or "machines:" before the column's title.
        ignore: The titles of columns or sheets to plan without. "all" stands for all that are unused.
        assume: Answers to the questions that have no keyword of their own, as in `{"machine": "all"}`.
        unit: The unit of bare numbers and of answers, such as "h". It must agree with a JSON file's own.
        start: The clock time of time 0, in place of the file's own. It is any date that a cell may hold,
            or "now".
        timezone: The zone of clock times, such as "Europe/Berlin", in place of the file's own.
        columns: The title of the column that plays each role, as in `{"duration": "Estimate"}`. An empty
            title means that no column plays the role.
        sheets: The sheet of a workbook that plays each role. The roles are "jobs", "machines", "settings",
            "reservations" and "working_hours", and the last two also take a list of sheets.
        decimal: The decimal mark, "point" or "comma". It settles a number such as 1,234.
        date_order: The order of day and month, "dmy" or "mdy". It settles a date such as 03/04/2026.
        encoding: The code page of text that has no byte-order mark, such as "cp1250".
        totals: Whether to "skip" or "keep" a row that may be a total.
        pause: Whether jobs may stop for closed time, and for reservations that do not say so themselves.
        group_by: The title of a column, so that jobs with equal values in it form a group. For tests it is
            "file" or "class".
        keep: An earlier plan, as a file or in any form that `verify` takes. Its jobs that have ended or are
            running at `now` become fixed. `solve` then tries to move few of the others.
        now: The time before which only fixed jobs may start, in place of the file's own.

    Returns:
        The validated instance. Its `account` says what became of each file, sheet, column and option. Its
            times are `int` or `Decimal`, or `Fraction` if one has no decimal. A type checker cannot know
            which, so it takes them for `Any`.

    Raises:
        InputError: A file or an option cannot be used, passes a limit, or can be read in two ways. The
            message has a line for each fault or question, with the place, the cause and the remedy.

    Warns:
        InputWarning: A time has no exact decimal in `unit`, so answers are in a finer unit.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "jobs.csv")
        ...     _ = path.write_text("job,Estimate\\ncut,5\\ndrill,4\\n")
        ...     instance = read(path, machines="lathe,mill", columns={"duration": "Estimate"})
        >>> instance.machines, dict(instance.jobs)
        (('lathe', 'mill'), {'cut': 5, 'drill': 4})
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"{show(path)} is not a path; for data in memory, use Instance.from_dict")
    given = {"reservations": files_and_rows(reservations), "working_hours": files_and_rows(working_hours)}
    others = [file for files, _ in given.values() for file in files]
    require_one_standard_input([path, *others, *files_and_rows(keep)[0]])
    context = context_of(
        columns=columns,
        sheets=sheets,
        where=where,
        ignore=ignore,
        assume=assume,
        decimal=decimal,
        date_order=date_order,
        totals=totals,
        encoding=encoding,
        group_by=None if group_by is None else str(group_by),
        has_working_hours=working_hours is not None,
        several_calendars=len(others) > 1,
    )
    keys = {
        "machines": None if isinstance(machines, Unlimited) else count_or_names(machines),
        "unit": read_unit(unit),
        "start": as_typed(start, context, "start"),
        "timezone": timezone,
        "pause": pause,
        "now": as_typed(now, context, "now"),
    }
    context = replace(context, given={key: value for key, value in keys.items() if value is not None})
    with collector_paused(), context.account.asking():
        instance = _instance_in(Path(path), given, context, keep, unlimited=isinstance(machines, Unlimited))
    name_idle_options(context)
    context.account.summary = summarise(
        instance._discrete, unlimited=("machines", "unlimited") in context.heeded
    )
    if listener := account_listener.get():
        listener(context.account)
    return Instance._of(instance._discrete.copy_with(account=context.account))


def _instance_in(
    path: Path, given: Given, context: ReadingContext, keep: object, *, unlimited: bool
) -> Instance:
    source = source_name(path)
    data = _jobs_in(path, replace(context, several_calendars=any(files for files, _ in given.values())))
    with located(source):
        inferred = add_calendars(data, given, context)
        if unlimited and data.get("machines") is None:
            data["machines"] = enough_machines(data)
            context.heed("machines", "unlimited")
    context.require_filters_applied(source)
    if not any(inferred.values()):
        return _built(data, source, keep, context)
    from slotfit.files.tables.calendar_doubts import ask_about_calendars, ask_about_undated

    ask_about_calendars(inferred, data, context)
    instance = _built(data, source, keep, context)
    ask_about_undated(inferred["reservations"], instance, context)
    return instance


def _jobs_in(path: Path, context: ReadingContext) -> dict[str, Any]:
    """The keys of the main file, with the options in place of its own. Its text is let go on return."""
    file = load_file(path, context)
    data = find_format(file, Part.JOBS, context).reader.read_jobs(file, context)
    with located(file.source):
        if not isinstance(data, dict):
            Instance.from_dict(data)  # which says what an instance looks like
        _require_same_unit(data.get("unit"), context.given.get("unit"))
        if context.group_by is not None:
            data["groups"] = grouped(data, file.source, context)
    return {**data, **context.given}


def _built(data: dict[str, Any], source: str, keep: object, context: ReadingContext) -> Instance:
    with context.account.resting_on_answers():
        if keep is None:
            with located(source):
                return Instance.from_dict(data)
        from slotfit.files.replanning import instance_keeping

        return instance_keeping(data, source, keep, context)


def _require_same_unit(own: str | None, asked: object) -> None:
    if asked and read_unit(own) not in (None, asked):
        raise InputError(f"unit: the file is in {own}, not {asked}; leave out {option('unit')}")
