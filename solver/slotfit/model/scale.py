"""Conversion between the user's numbers and the whole ticks that the methods work in."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import lcm
from numbers import Integral
from typing import Any

from slotfit.model.errors import InputError, show

Exact = int | Fraction


def exact_number(value: object, place: str) -> Exact:
    """Read a number of at least 0 exactly. A float counts as the decimal that it prints as."""
    if isinstance(value, bool) or not isinstance(value, Integral | float | Decimal | Fraction):
        raise InputError(f"{place}: {show(value)} is not a number; give a number such as 5 or 2.5")
    try:
        number = Fraction(int(value) if isinstance(value, Integral) else str(value))
    except ValueError:
        raise InputError(f"{place}: {show(value)} is not finite; give a number such as 5 or 2.5") from None
    if number < 0:
        raise InputError(f"{place}: {show(value)} is negative; give 0 or more")
    return number.numerator if number.denominator == 1 else number


@dataclass(frozen=True)
class Scale:
    """How many ticks make one of the user's units."""

    ticks_per_unit: int = 1

    @classmethod
    def covering(cls, numbers: Iterable[Exact]) -> "Scale":
        """The coarsest scale on which all the numbers are whole."""
        return cls(lcm(*{number.denominator for number in numbers}))

    def to_ticks(self, number: Exact) -> Exact:
        """Convert exactly. Only a time from another tool's schedule can fall between ticks."""
        ticks = number * self.ticks_per_unit
        return ticks.numerator if ticks.denominator == 1 else ticks

    def to_user(self, ticks: Exact) -> Any:
        """The value that a Python caller sees."""
        number = Fraction(ticks, self.ticks_per_unit)
        return number.numerator if number.denominator == 1 else number

    def to_json(self, ticks: Exact) -> Any:
        """The number that is written to a file."""
        number = self.to_user(ticks)
        return number if isinstance(number, int) else Decimal(number.numerator) / number.denominator

    def format(self, ticks: Exact) -> str:
        """A length or a time, as text for people."""
        return str(self.to_json(ticks))
