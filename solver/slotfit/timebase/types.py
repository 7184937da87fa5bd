"""The types in which Python callers give lengths, times and names, and get answers.

NumPy and pandas are described by what their objects offer, so that neither is imported.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, ValuesView
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypeVar


class NumpyScalar(Protocol):
    """One entry of a NumPy array: a number, a `timedelta64` or a `datetime64`."""

    @property
    def ndim(self) -> Literal[0]: ...


class DataFrame(Protocol):
    """A pandas DataFrame."""

    @property
    def columns(self) -> object: ...

    def notna(self) -> object: ...


Size: TypeAlias = int | float | Decimal | Fraction | str | NumpyScalar
"""A bare number, or text such as "2.5" or "1/3". A float counts as the decimal that it prints as."""

Length: TypeAlias = Size | timedelta | time
"""A duration: a bare number, text such as "90m", "1:30:00" or "PT90M", or a timedelta."""

ClockTime: TypeAlias = str | datetime | date | NumpyScalar
"""A date with or without a time, such as "2026-03-02 08:00"."""

Moment: TypeAlias = Length | ClockTime
"""A point in time: the Length since time 0, a ClockTime, or a time of day such as "22:00" or "Sat 06:00"."""

Zone: TypeAlias = str | tzinfo
"""A time zone: a name such as "Europe/Berlin", an offset such as "+01:00", or an object that has either."""

Number: TypeAlias = int | float | Decimal | Fraction | timedelta
"""A length or a time in an answer. It has the type in which the caller gave the lengths."""

JsonNumber: TypeAlias = int | float | Decimal | str
"""An exact number for a JSON file. A fraction that has no decimal is text, such as "1/3"."""

Name: TypeAlias = str | int | NumpyScalar
"""The name of a job or a machine. 2 means "2"."""

Machines: TypeAlias = int | NumpyScalar | Iterable[Name]
"""A count of machines, or their names."""

Jobs: TypeAlias = Iterable[Length] | Mapping[str, Length] | Mapping[int, Length]
"""Lengths in a list, an array or a Series, or by name."""

Sizes: TypeAlias = Iterable[Size] | Mapping[str, Size] | Mapping[int, Size]
"""The sizes of items or bins, in a list or an array, or by name."""

# The defaults let a bare `Instance` or `Reservation` be an annotation. Only a type checker reads them, and
# `typing` has none before Python 3.13.
if TYPE_CHECKING:
    import typing_extensions

    N = typing_extensions.TypeVar("N", bound=Number, covariant=True, default=Any)
    """The type of the lengths and times in an instance, and so in its answers."""

    T = typing_extensions.TypeVar("T", covariant=True, default=Any)
    """The type of a reservation's times. It has no bound, so that a list may mix reservations of two."""
else:
    N, T = TypeVar("N", covariant=True), TypeVar("T", covariant=True)

Bare = TypeVar("Bare", int, float, Decimal, Fraction)
"""One type of bare number. If all times have it, or are ints, then all answers have it."""

_Value = TypeVar("_Value")
Listed: TypeAlias = (
    Sequence[_Value] | Iterator[_Value] | ValuesView[_Value] | Mapping[str, _Value] | Mapping[int, _Value]
)
"""Values in a list or by name. An Iterable would take the keys of a mapping for its values."""
