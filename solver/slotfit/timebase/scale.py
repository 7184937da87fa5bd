"""Conversion between the user's numbers and the whole ticks that the methods work in."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from slotfit.base.errors import InputError
from slotfit.timebase.types import JsonNumber
from slotfit.timebase.units import SECONDS_IN, SYMBOLS

Exact = int | Fraction
NumberType = Literal["int", "float", "decimal", "fraction", "timedelta"]
_FLOAT_HOLDS = 10**15  # a float gives back any decimal of up to 15 digits


def decimal_places(denominator: int) -> int | None:
    """How many decimal places 1/denominator has, or None if they never end.

    >>> decimal_places(8), decimal_places(3)
    (3, None)
    """
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 else None


@dataclass(frozen=True)
class Scale:
    """How many ticks make one of the user's units, what that unit is, and when tick 0 is.

    An Instance makes its own, as `instance.scale`. Certificates count in its ticks.

    Attributes:
        ticks_per_unit: How many ticks make one unit.
        unit: The unit's full name, such as "hours", or None if the times have none.
        origin: The clock time of tick 0, or None. It is aware if a time zone or an offset was given.

    >>> scale = Scale(2, "hours", datetime(2026, 3, 2, 8))
    >>> scale.to_json(3), scale.format(3), scale.format_moment(3)
    (1.5, '1.5 h', 'Mon 2026-03-02 09:30')
    """

    ticks_per_unit: int = 1
    unit: str | None = None
    origin: datetime | None = None
    # The type that a Python caller gave, and gets back.
    kind: NumberType = field(default="int", compare=False)
    asked_unit: str | None = field(default=None, compare=False)  # of bare numbers, where `unit` is finer

    @property
    def has_clock(self) -> bool:
        return self.origin is not None

    @cached_property
    def tick_seconds(self) -> Fraction:
        """The length of a tick. Only a scale with a unit has one."""
        return SECONDS_IN[self.unit or ""] / self.ticks_per_unit

    @property
    def rounds(self) -> bool:
        """Whether `to_user` may round: to the nearest float, or down to a microsecond."""
        return self.kind == "float" or (self.kind == "timedelta" and bool(self.tick_seconds * 10**6 % 1))

    @cached_property
    def _decimal_form(self) -> tuple[int, int]:
        """(places, factor) such that ticks × factor are the digits. The factor is 0 if there is none."""
        places = decimal_places(self.ticks_per_unit)
        return (0, 0) if places is None else (places, 10**places // self.ticks_per_unit)

    def to_text(self, ticks: Exact) -> str:
        """The exact number in plain digits, with no unit. A fraction that has no decimal is "1/3"."""
        if type(ticks) is not int:  # a time from another tool's schedule can fall between ticks
            number = Fraction(ticks, self.ticks_per_unit)
            return Scale(number.denominator).to_text(number.numerator)
        whole, rest = divmod(abs(ticks), self.ticks_per_unit)
        if not rest:
            return str(ticks // self.ticks_per_unit)
        places, factor = self._decimal_form
        if factor:
            return f"{'-' * (ticks < 0)}{whole}.{str(rest * factor).zfill(places).rstrip('0')}"
        number = Fraction(ticks, self.ticks_per_unit)
        if decimal_places(number.denominator) is None:
            return str(number)
        return Scale(number.denominator).to_text(number.numerator)

    def to_json(self, ticks: Exact) -> JsonNumber:
        """An int, else a float that prints as exactly this number, else a Decimal, else text like "1/3"."""
        whole, rest = divmod(ticks, self.ticks_per_unit)
        if not rest:
            return whole
        if type(ticks) is int and 0 < ticks * self._decimal_form[1] < _FLOAT_HOLDS:
            return ticks / self.ticks_per_unit
        text = self.to_text(ticks)
        if "/" in text:
            return text
        number = Decimal(text)
        return float(text) if Decimal(repr(float(text))) == number else number

    def to_user(self, ticks: Exact) -> Any:
        """The value that a Python caller sees: of the scale's kind, or else a Decimal or a Fraction.

        >>> Scale(2).to_user(3), Scale(2, kind="float").to_user(3)
        (Decimal('1.5'), 1.5)
        """
        if self.kind == "timedelta":
            return self._to_timedelta(ticks)
        if self.kind == "fraction":
            return Fraction(ticks, self.ticks_per_unit)
        if self.kind == "float":
            return float(ticks / self.ticks_per_unit)
        if self.kind == "int" and not ticks % self.ticks_per_unit:
            return ticks // self.ticks_per_unit
        text = self.to_text(ticks)
        return Fraction(text) if "/" in text else Decimal(text)

    def _to_timedelta(self, ticks: Exact) -> timedelta:
        tick = self.tick_seconds
        try:
            return timedelta(0, 0, ticks * tick.numerator * 10**6 // tick.denominator)
        except OverflowError:
            raise InputError(f"{self.format(ticks)} is too long a time to express; check the unit") from None

    @cached_property
    def _utc_origin(self) -> datetime:
        assert self.origin is not None
        return self.origin.astimezone(UTC) if self.origin.tzinfo else self.origin

    def after(self, moment: datetime, ticks: Exact) -> datetime:
        """Move a clock on by so many ticks, to the microsecond."""
        try:
            later = moment + self._to_timedelta(ticks)
            if 1 < later.year < 9999:
                return later
        except OverflowError:
            pass
        raise InputError(f"{self.format(ticks)} after the start is past the calendar's end; check the unit")

    def to_datetime(self, ticks: Exact) -> datetime:
        """The clock time, to the microsecond, in the user's time zone. It needs `has_clock`."""
        assert self.origin is not None
        moment = self.after(self._utc_origin, ticks)
        return moment.astimezone(self.origin.tzinfo) if self.origin.tzinfo else moment

    def from_datetime(self, moment: datetime) -> Exact:
        """The ticks at a clock time, which must be aware if the origin is."""
        elapsed = (moment - self._utc_origin) // timedelta(microseconds=1)
        top, bottom = elapsed * self.tick_seconds.denominator, self.tick_seconds.numerator * 10**6
        return Fraction(top, bottom) if top % bottom else top // bottom

    def format(self, ticks: Exact) -> str:
        """A length, or a time since the start, for people: the exact number and its unit, if it has one."""
        return f"{self.to_text(ticks)} {SYMBOLS[self.unit]}" if self.unit else self.to_text(ticks)

    def format_moment(self, ticks: Exact) -> str:
        """A moment for people: the clock time to the second if there is a clock, and else as `format`."""
        if self.origin is None:
            return self.format(ticks)
        try:
            moment = self.to_datetime(ticks)
        except InputError:
            return self.format(ticks)
        text = moment.strftime("%a %Y-%m-%d %H:%M:%S").removesuffix(":00")
        repeated_hour = moment.replace(fold=1 - moment.fold).utcoffset() != moment.utcoffset()
        return f"{text} {moment.tzname()}" if repeated_hour else text
