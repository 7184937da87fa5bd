"""A reservation as the user gives it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import tzinfo
from typing import Any, Generic, TypeAlias, overload

from slotfit.base import limits
from slotfit.base.errors import CellError, InputError, show, suggest
from slotfit.instance.names import as_list
from slotfit.timebase.types import Bare, DataFrame, Length, Moment, N, Name, T

NEVER = "never"  # as an end
_ROW = {"reservations": "reservation", "working_hours": "working_hours, row"}


@dataclass(frozen=True, init=False, repr=False)
class Reservation(Generic[T]):
    """A time for which a machine is away: from `start` up to `end`, or from `start` for a `duration`.

    A row of working hours has the same form, and says when a machine can work. A reservation only holds
    its values, as attributes with the names of the arguments. The `Instance` that takes it checks them,
    and raises the errors.

    Args:
        machine: A machine's name, "all" for every machine, or None to let slotfit choose one. Several
            machines are a list, or text such as "lathe, mill" or "n[01-04,7]".
        start: The time since time 0, a clock time, or a time of day such as "22:00" or "Sat 06:00".
            Clock times and times of day need the instance's `start`. A date alone, with no `end` or
            `duration`, means that whole day.
        end: When the machine is free again, in the same forms as `start`, or "never". Give either this or
            `duration`.
        duration: How long the machine is away.
        every: The period at which the reservation repeats. It is a length, a word such as "day" or
            "weekly", or an iCalendar rule such as "FREQ=MONTHLY;BYDAY=2TU". With neither `count` nor
            `until`, the reservation repeats for ever.
        count: How many times the reservation happens in all.
        until: The reservation repeats for as long as it starts before this time. A date alone includes
            that day.
        days: The days of the week on which it repeats, such as "Mon-Fri", "weekends" or ["Mon", "Wed"].
        pause: Whether a job may stop for the reservation and resume at its end. None leaves that to the
            instance's `pause`.

    Examples:
        >>> Reservation("all", "22:00", "06:00", every="day")
        Reservation(machine='all', start='22:00', end='06:00', every='day')
    """

    machine: Name | Iterable[Name] | None
    start: T | None
    end: T | None
    duration: T | None = None
    every: T | None = None
    count: int | None = None
    until: Moment | None = None
    days: str | Iterable[str] | None = None
    pause: bool | None = None

    @overload
    def __init__(
        self: "Reservation[Bare]",
        machine: Name | Iterable[Name] | None = None,
        start: Bare | None = None,
        end: Bare | None = None,
        *,
        duration: Bare | None = None,
        every: Bare | None = None,
        count: int | None = None,
        until: Moment | None = None,
        days: str | Iterable[str] | None = None,
        pause: bool | None = None,
    ) -> None: ...

    @overload
    def __init__(
        self: "Reservation[Any]",
        machine: Name | Iterable[Name] | None = None,
        start: Moment | None = None,
        end: Moment | None = None,
        *,
        duration: Length | None = None,
        every: Length | None = None,
        count: int | None = None,
        until: Moment | None = None,
        days: str | Iterable[str] | None = None,
        pause: bool | None = None,
    ) -> None: ...

    def __init__(
        self,
        machine: Name | Iterable[Name] | None = None,
        start: Moment | None = None,
        end: Moment | None = None,
        *,
        duration: Length | None = None,
        every: Length | None = None,
        count: int | None = None,
        until: Moment | None = None,
        days: str | Iterable[str] | None = None,
        pause: bool | None = None,
    ) -> None:
        vars(self).update(machine=machine, start=start, end=end)
        if pause is not None or not duration is every is count is until is days is None:
            vars(self).update(
                duration=duration, every=every, count=count, until=until, days=days, pause=pause
            )

    def __repr__(self) -> str:
        given = [key for key in KEYS if key == "machine" or getattr(self, key) is not None]
        return f"Reservation({', '.join(f'{key}={getattr(self, key)!r}' for key in given)})"


KEYS = tuple(entry.name for entry in fields(Reservation))

# The entries of a row have mixed types, which a type checker joins to `object`.
Reservations: TypeAlias = Iterable[Reservation | Mapping[str, object] | Sequence[object]] | DataFrame
"""Reservations, dictionaries with their keywords, (machine, start, end) rows, or such a table."""

BareReservations: TypeAlias = Iterable[
    Reservation[Bare | int] | Mapping[str, Bare | int] | tuple[Name | None, Bare | int, Bare | int]
]
"""Reservations whose times are all bare numbers of one type."""


class PlacedReservation(Reservation[N]):
    """An entry of `Instance.reservations`, which always has one machine, a start and an end."""

    machine: str
    start: N
    end: N

    def __eq__(self, other: object) -> bool:
        """It equals a plain Reservation with the same values."""
        return isinstance(other, Reservation) and all(getattr(self, k) == getattr(other, k) for k in KEYS)

    __hash__ = Reservation.__hash__


@dataclass(frozen=True, repr=False)
class FiledReservation(Reservation):
    """A reservation from a file, which may name the zone of its clock times.

    `place` says, for messages, where its row stands.
    """

    zone: tzinfo | None = None
    place: str = field(default="", compare=False)

    @classmethod
    def of(cls, given: Reservation, place: str) -> "FiledReservation":
        return cls(**{key: getattr(given, key) for key in KEYS}, place=place)


@dataclass(frozen=True, repr=False)
class CalendarEvent(FiledReservation):
    """An occurrence in an iCalendar file, which may be at a time that the clocks skip or repeat."""


def read_reservations(entries: Any, key: str = "reservations") -> list[Reservation]:
    """Take Reservations, dictionaries, (machine, start, end) rows or a DataFrame, as the instance's `key`."""
    if hasattr(entries, "columns") and hasattr(entries, "notna"):
        entries = entries.astype(object).where(entries.notna(), None).to_dict("records")
    elif getattr(entries, "ndim", 1) == 2:
        entries = map(tuple, entries)
    remedy = 'give a list such as [{"machine": 1, "start": 3, "end": 5}]'
    reservations = as_list(() if entries is None else entries, key, limits.RESERVATIONS, remedy)
    for index, entry in enumerate(reservations):
        if isinstance(entry, Mapping):
            for name in entry:
                if name not in KEYS:
                    raise InputError(
                        f"{_ROW[key]} {index + 1}: unknown key {show(name)}; {suggest(name, KEYS)}"
                    )
            reservations[index] = Reservation(**entry)
        elif isinstance(entry, tuple | list) and len(entry) == 3:
            reservations[index] = Reservation(*entry)
        elif not isinstance(entry, Reservation):
            raise InputError(f"{_ROW[key]} {index + 1}: {show(entry)} is not a reservation; {remedy}")
    return reservations


def read_pause(value: object, default: bool = False) -> bool:
    if value is None:
        return default
    if not isinstance(value, bool) and (getattr(value, "dtype", None) != "bool" or getattr(value, "ndim", 0)):
        raise InputError(f"{show(value)} is neither true nor false; give one of them")
    return bool(value)


def fault(given: Reservation, position: int, key: str, message: object, opens: bool = False) -> InputError:
    """An error about one value of a reservation, or with key "" about all of it. Working hours `opens`."""
    if isinstance(given, FiledReservation):
        return CellError(f"{given.place}{', ' * bool(key)}{key}: {message}")
    row = _ROW["working_hours" if opens else "reservations"]
    return InputError(f"{row} {position}{', ' * bool(key)}{key}: {message}")
