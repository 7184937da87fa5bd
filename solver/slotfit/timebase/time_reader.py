"""Reads times on a scale that exists already: those of a schedule, a deadline, or a chart's range."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from slotfit.base.errors import InputError, show, warn
from slotfit.base.option_names import option
from slotfit.timebase.clock_times import as_datetime, in_zone, read_date_time, read_time_of_day
from slotfit.timebase.durations import Amount, read_amount
from slotfit.timebase.scale import Exact, Scale
from slotfit.timebase.types import Moment
from slotfit.timebase.units import SECONDS_IN

_WITH_ZONE = r"(\d{4}-\d\d-\d\d [\d:]+) ([A-Z]{3,5})"
_SECOND = timedelta(seconds=1)


class TimeReader:
    """Converts times to an instance's ticks exactly, so a time from another tool may fall between two."""

    def __init__(self, scale: Scale, unit: str | None = None) -> None:
        if unit and not scale.unit:
            raise InputError(
                f"unit: the schedule is in {unit}, and the instance has no unit; pass {option('unit')}"
            )
        self._scale = scale
        self._unit = unit or scale.unit
        self._ticks_in = {
            name: Amount(scale.ticks_per_unit, 1, name or unit).in_unit(scale.unit).as_integer_ratio()
            for name in (None, *(SECONDS_IN if scale.unit else ()))
        }

    def read(self, value: Any) -> Exact:
        kind = type(value)
        if kind not in (int, float, Decimal, Amount):
            moment = self.clock_time(value)
            if moment is not None:
                return self._scale.from_datetime(in_zone(moment, self._zone))
        numerator, denominator, unit = read_amount(value, self._unit, signed=True)
        if unit not in self._ticks_in:
            raise InputError(f"{show(value)} has a unit, and the instance has none; pass {option('unit')}")
        top, bottom = self._ticks_in[unit]
        top, bottom = top * numerator, bottom * denominator
        return Fraction(top, bottom) if top % bottom else top // bottom

    @property
    def _zone(self) -> Any:
        return self._scale.origin and self._scale.origin.tzinfo

    def clock_time(self, value: Any) -> datetime | None:
        if isinstance(value, str) and self._zone and (named := re.fullmatch(_WITH_ZONE, value[:40])):
            # An hour that comes twice is printed with the zone's abbreviation.
            local = as_datetime(read_date_time(named[1]) or datetime.min)
            for fold in (0, 1):
                if (candidate := local.replace(tzinfo=self._zone, fold=fold)).tzname() == named[2]:
                    return candidate
        moment = read_date_time(value)
        if moment is not None and self._scale.origin is None:
            raise InputError(
                f"{show(value)} is a clock time, and the instance has no clock; pass {option('start')}"
            )
        return None if moment is None else as_datetime(moment)

    def agrees(self, value: Any, ticks: Exact) -> bool:
        """Whether a clock time shows this moment. Spreadsheets drop the zone and round the seconds."""
        try:
            moment = datetime.fromisoformat(value)
        except (TypeError, ValueError):
            if (read := self.clock_time(value)) is None:
                return True
            moment = read
        expected = self._scale.to_datetime(ticks)
        if moment.tzinfo is None or expected.tzinfo is None:
            moment, expected = moment.replace(tzinfo=None), expected.replace(tzinfo=None)
        elif moment.tzinfo is expected.tzinfo:  # Python would subtract these as wall times
            return abs(Fraction(self._scale.from_datetime(moment) - ticks)) * self._scale.tick_seconds < 1
        return abs(moment - expected) < _SECOND


def including_its_day(value: Moment) -> Moment:
    """A date alone becomes the midnight that ends it. Other values stay as they are.

    >>> print(including_its_day("2026-03-06"), including_its_day("17:00"))
    2026-03-07 00:00:00 17:00
    """
    if type(day := read_date_time(value)) is date and day < date.max:
        return datetime.combine(day + timedelta(days=1), time())
    return value


def read_deadline(value: Moment, scale: Scale) -> Exact:
    """Read it as the end of a reservation is read: with a clock, "17:00" is the next such time of day.

    >>> read_deadline("90m", Scale(2, "hours"))
    3
    """
    given: object = value
    time_of_day = read_time_of_day(value)
    if scale.origin is None:
        if time_of_day and time_of_day.weekday is not None:
            raise InputError(f"{show(value)} needs a calendar; pass {option('start')}")
    elif time_of_day:
        given = time_of_day.at_or_after(scale.origin.replace(tzinfo=None) + timedelta.resolution)
    elif type(day := read_date_time(value)) is date:
        warn(f"deadline: it is the midnight that begins {day}; to have that day too, add a time")
    elif day is None and isinstance(value, str) and re.search(r":|\dh\d\d$", value):
        raise InputError(f"{show(value)} is not a time; write it as in 2026-03-02 17:00, 17:00 or 30h")
    ticks = TimeReader(scale, scale.asked_unit).read(given)
    if ticks < 0:
        raise InputError(f"{show(value)} is before the start, {scale.format_moment(0)}; give a later time")
    if scale.has_clock:
        scale.to_datetime(ticks)  # refuses one past the calendar's end
    return ticks
