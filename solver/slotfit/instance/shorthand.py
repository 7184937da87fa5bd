"""Spells out what a row leaves unsaid, such as the end of a holiday."""

from dataclasses import replace
from datetime import date

from slotfit.base.errors import InputError
from slotfit.instance.reservation import NEVER, Reservation
from slotfit.timebase.clock_times import as_datetime, read_date_time, read_time_of_day
from slotfit.timebase.periods import DAY, WEEK
from slotfit.timebase.weekdays import read_weekdays


def spelt_out(given: Reservation, times_of_day_repeat: bool) -> Reservation:
    """The same row with an end, with weekdays under `days`, and with `NEVER` itself for that word."""
    if isinstance(given.end, str) and given.end.strip().lower() == NEVER:
        return replace(given, end=NEVER)
    if given.every is not None and given.days is None and read_weekdays(given.every):
        given = replace(given, every=None, days=given.every)
    if given.duration is None:
        given = _with_whole_day(given)
    if times_of_day_repeat and given.every is None and given.days is None:
        start = read_time_of_day(given.start)
        if start is not None and _date_time(given.end) is None:
            return replace(given, every=DAY if start.weekday is None else WEEK)
    return given


def _with_whole_day(given: Reservation) -> Reservation:
    if given.start is None and given.end is None and given.days is not None:
        return replace(given, start="00:00", end="24:00")
    end = _date_time(given.end)
    if given.end is not None and type(end) is not date:
        return given
    start = read_date_time(given.start)
    if start is not None and (type(start) is date if end is None else as_datetime(start).date() == end):
        return replace(given, end=date.fromordinal(as_datetime(start).toordinal() + 1))
    return given


def _date_time(value: object) -> date | None:
    """A faulty end is reported later, under its own key."""
    try:
        return read_date_time(value)
    except InputError:
        return None
