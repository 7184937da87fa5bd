"""Chooses the unit and the tick, and converts jobs and reservations to ticks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain
from math import gcd
from typing import Any

from slotfit.base.errors import InputError, located, show, warn
from slotfit.base.option_names import option
from slotfit.instance.endless import Endless, repeats_in
from slotfit.instance.expansion import expand_reservations, expand_working_hours
from slotfit.instance.reservation import Reservation, fault, read_pause
from slotfit.instance.reservation_parser import ParsedReservation, ReservationParser
from slotfit.instance.rules import Rule, Rules
from slotfit.timebase.clock_times import clock_changes
from slotfit.timebase.durations import TOO_LARGE, Amount, finest_unit, from_seconds, kind_of, read_amount
from slotfit.timebase.ruler import Ruler
from slotfit.timebase.scale import NumberType, Scale, decimal_places

_MOST_REMEMBERED = 100_000  # distinct lengths kept as read; where there are more, few of them recur


@dataclass
class Ticks:
    """An instance's times. A span's machine may still be ANY."""

    scale: Scale
    lengths: list[int]
    spans: list[tuple[int, int, int]]
    endless: list[Endless]
    rules: Rules
    pausing: frozenset[int]  # the spans for which a job may stop
    moments: list[int]


class _Rows:
    """The reservations or the working hours, as given and as parsed."""

    def __init__(self, given: list[Reservation], parser: ReservationParser, pause: bool) -> None:
        self._given, self._opens, self._default_pause = given, parser.opens, pause
        self.parsed = [parser.parse(row, position) for position, row in enumerate(given, 1)]

    def blame(self, index: int, message: str, key: str = "") -> InputError:
        return fault(self._given[index], index + 1, key, message, self._opens)

    def require_units(self) -> None:
        for index, row in enumerate(self.parsed):
            for amount in filter(None, (*_amounts(row), row.until)):
                if amount.numerator and not amount.unit:
                    raise self.blame(index, _lacks_unit(amount))

    def rules(self, ruler: Ruler) -> tuple[Rule, ...]:
        return tuple(self._rule(index, row, ruler) for index, row in enumerate(self.parsed))

    def _pause(self, index: int) -> bool:
        try:
            pause = read_pause(self._given[index].pause, self._default_pause)
        except InputError as error:
            raise self.blame(index, str(error), "pause") from None
        if self._opens and pause != self._default_pause:
            remedy = f"leave it out, and settle it for all closed time with {option('pause', True)}"
            raise self.blame(index, f"working hours have none of their own; {remedy}", "pause")
        return pause

    def _rule(self, index: int, row: ParsedReservation, ruler: Ruler) -> Rule:
        given, start = self._given[index], ruler.ticks(row.start)
        end = None if row.end is None else ruler.ticks(row.end) + (start if row.has_duration else 0)
        if end is not None and end < start:
            late = f"it ends at {show(given.end)}, before its start at {show(given.start)}"
            raise self.blame(index, f"{late}; swap them, or correct one")
        pause = self._default_pause if given.pause is None else self._pause(index)
        if row.every is None:
            return Rule(row.machines, start, end, pause=pause) if pause else Rule(row.machines, start, end)
        until = None if row.until is None else ruler.exact_ticks(row.until)
        if until is not None and until <= start:
            early = f"{show(given.until)} is not after the start at {show(given.start)}"
            raise self.blame(index, f"{early}; correct one", "until")
        every, fixed_length = ruler.ticks(row.every), row.local and row.has_duration
        return Rule(
            row.machines,
            start,
            end,
            every,
            row.times,
            until,
            row.local,
            fixed_length,
            row.weekdays,
            row.calendar,
            pause,
        )


def to_ticks(
    machines: tuple[str, ...],
    names: tuple[str, ...],
    values: list[Any],
    reservations: list[Reservation],
    working_hours: list[Reservation],
    unit: str | None,
    origin: datetime | None,
    pause: bool,
    moments: Mapping[str, object],
) -> Ticks:
    """Convert on the coarsest scale that makes every time whole, so that equal problems get equal ticks.

    `moments` are further times, each under its place for messages.
    """
    plain = _are_plain_integers(values)  # these need no Amount each, which matters for a million jobs
    jobs = [] if plain else _read_lengths(names, values, unit)
    away = _Rows(reservations, ReservationParser(machines, unit, origin), pause)
    hours = _Rows(working_hours, ReservationParser(machines, unit, origin, opens=True), pause)
    parsed = away.parsed + hours.parsed
    points = _read_moments(moments, machines, unit, origin)
    times = [amount for reservation in parsed for amount in _amounts(reservation)] + points
    changes = [from_seconds(s) for s in clock_changes(origin)] if any(r.local for r in parsed) else []

    asked = unit or _unit_of(jobs) or _unit_of(times + [r.until for r in parsed if r.until])
    if asked is None and (origin or kind_of(values) == "timedelta"):
        asked = "hours"
    if asked and not unit:
        _require_job_units(names, values if plain else jobs)
        away.require_units()
        hours.require_units()
        for place, amount in zip(moments, points, strict=True):
            if amount.numerator and not amount.unit:
                raise InputError(f"{place}: {_lacks_unit(amount)}")

    ruler = Ruler(asked, origin, list(chain(jobs, times, changes)))
    if unit and ruler.scale.unit != unit:
        warn(f"some times have no exact decimal in {unit}, so all answers are in {ruler.scale.unit}")
    lengths = ruler.integer_ticks(values) if plain else list(map(ruler.ticks, jobs))
    rules = Rules(ruler.scale, away.rules(ruler), hours.rules(ruler))
    spans, endless, pausing = expand_reservations(rules.reservations, len(machines), ruler.scale, away.blame)
    endless += expand_working_hours(rules.working_hours, len(machines), ruler.scale, hours.blame)
    ticks = Ticks(ruler.scale, lengths, spans, endless, rules, pausing, list(map(ruler.ticks, points)))
    _coarsen(ticks, [ruler.ticks(change) for change in changes if any(r.local for r in repeats_in(endless))])
    ticks.scale = replace(
        ticks.scale, kind=_kind(ticks, values, reservations + working_hours, moments.values())
    )
    return ticks


def _read_moments(
    moments: Mapping[str, object], machines: tuple[str, ...], unit: str | None, origin: datetime | None
) -> list[Amount]:
    if not moments:
        return []
    parser, amounts = ReservationParser(machines, unit, origin), []
    for place, value in moments.items():
        with located(place):
            amounts.append(parser.parse_moment(value))
    return amounts


def _are_plain_integers(values: list[Any]) -> bool:
    return (
        set(map(type, values)) <= {int} and 0 <= min(values, default=0) <= max(values, default=0) < TOO_LARGE
    )


def _lacks_unit(amount: Amount | int) -> str:
    remedy = f"pass {option('unit')}, such as {option('unit', 'minutes')}"
    return f"{amount} has no unit, while other times have one; {remedy}"


def _require_job_units(names: Sequence[str], lengths: Sequence[Amount | int]) -> None:
    for name, length in zip(names, lengths, strict=True):
        if length.numerator and (isinstance(length, int) or not length.unit):
            raise InputError(f"job {show(name)}: {_lacks_unit(length)}")


def _read_lengths(names: Sequence[str], values: list[Any], unit: str | None) -> list[Amount]:
    if set(map(type, values)) == {Amount}:  # a table's reader has done the work
        return list(values)
    amounts: list[Amount] = []
    known: dict[str | int, Amount] = {}  # numbers go by identity, since a Decimal is slow to hash
    try:
        for value in values:
            key = value if type(value) is str else id(value)
            if (amount := known.get(key)) is None:
                amount = read_amount(value, unit)
                if len(known) < _MOST_REMEMBERED:
                    known[key] = amount
            amounts.append(amount)
    except InputError as error:
        raise InputError(f"job {show(names[len(amounts)])}: {error}") from None
    return amounts


def _amounts(parsed: ParsedReservation) -> Iterator[Amount]:
    return filter(None, (parsed.start, parsed.end, parsed.every))


def _unit_of(amounts: Sequence[Amount]) -> str | None:
    return finest_unit({unit for numerator, _, unit in amounts if numerator})


def _coarsen(ticks: Ticks, kept: Sequence[int]) -> None:
    """Undo any fineness that only served values which expansion has left behind."""
    common = ticks.scale.ticks_per_unit
    if common > 1:
        repeating = (time for entry in ticks.endless for time in entry.ticks())
        reserved = (time for span in ticks.spans for time in span[1:])
        common = gcd(common, *kept, *ticks.lengths, *repeating, *reserved, *ticks.moments)
    if common > 1:
        ticks.scale = replace(ticks.scale, ticks_per_unit=ticks.scale.ticks_per_unit // common)
        ticks.lengths = [length // common for length in ticks.lengths]
        ticks.spans = [(machine, start // common, end // common) for machine, start, end in ticks.spans]
        ticks.moments = [moment // common for moment in ticks.moments]
        ticks.endless = [entry.divided(common) for entry in ticks.endless]


def _kind(
    ticks: Ticks, lengths: Sequence[Any], rows: Sequence[Reservation], moments: Iterable[object]
) -> NumberType:
    """The type of the answers: that of the lengths, or else of the other times, if it can hold them."""
    scale, kind = ticks.scale, kind_of(lengths)
    if kind == "timedelta":
        microseconds = gcd(*ticks.lengths) * scale.tick_seconds * 10**6
        if microseconds.denominator == 1:
            return kind
        kind = "decimal"  # NumPy and pandas have nanoseconds
    elif kind == "int" and scale.ticks_per_unit > 1:
        times = (time for row in rows for time in (row.start, row.end, row.duration, row.every))
        kind = kind_of(chain(times, moments))
        kind = "int" if kind == "timedelta" else kind
    return "fraction" if decimal_places(scale.ticks_per_unit) is None else kind
