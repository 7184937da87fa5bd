"""The problem as the user states it: names, their own units, and reservations as given."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import lcm
from numbers import Integral
from types import MappingProxyType
from typing import Any

from slotfit.model.errors import InputError, show, suggest
from slotfit.model.placement import place_reservations
from slotfit.model.problem import Problem
from slotfit.model.scale import Exact, Scale

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Reservation:
    """Takes a machine away for [start, end). With machine None, slotfit chooses the machine."""

    machine: str | int | None
    start: Any
    end: Any


class Instance:
    """Machines, jobs and reservations. It is validated once and cannot be changed.

    >>> Instance(2, {"cut": 5, "drill": 4}, [Reservation(2, 3, 5)]).jobs["cut"]
    5
    """

    machines: tuple[str, ...]
    job_names: tuple[str, ...]
    scale: Scale
    job_ticks: tuple[int, ...]
    reserved_ticks: tuple[tuple[int, int, int], ...]  # (machine's number, start, end), as given
    placed: tuple[int, ...]  # which of reserved_ticks had their machine chosen by slotfit

    def __init__(self, machines: Any, jobs: Any, reservations: Any = ()) -> None:
        if isinstance(machines, int):
            machines = range(1, machines + 1)
        names = tuple(map(str, machines))
        if not names:
            raise InputError("machines: there are none; give a count of at least 1, or a list of names")
        if not isinstance(jobs, Mapping):
            jobs = {str(number): length for number, length in enumerate(jobs, 1)}
        lengths = [
            length if type(length) is int and length >= 0 else exact_number(length, f"job {show(name)}")
            for name, length in jobs.items()
        ]
        numbers = {name: number for number, name in enumerate(names)}
        spans = []
        for position, reservation in enumerate(reservations, 1):
            place = f"reservation {position}"
            machine = reservation.machine
            if machine is not None and str(machine) not in numbers:
                raise InputError(f"{place}: unknown machine {show(machine)}; {suggest(machine, names)}")
            start, end = exact_number(reservation.start, place), exact_number(reservation.end, place)
            if end < start:
                raise InputError(f"{place}: it ends at {end}, before its start at {start}; swap them")
            spans.append((-1 if machine is None else numbers[str(machine)], start, end))
        scale = Scale(
            lcm(*{x.denominator for x in [*lengths, *(time for span in spans for time in span[1:])]})
        )
        reserved = [
            (m, int(start * scale.ticks_per_unit), int(end * scale.ticks_per_unit)) for m, start, end in spans
        ]
        placed = tuple(index for index, span in enumerate(reserved) if span[0] < 0)
        if placed:
            fixed = [span for span in reserved if span[0] >= 0]
            chosen = place_reservations(len(names), fixed, [reserved[i][1:] for i in placed], scale.format)
            for index, number in zip(placed, chosen, strict=True):
                reserved[index] = (number, *reserved[index][1:])
        vars(self).update(
            machines=names,
            job_names=tuple(map(str, jobs)),
            scale=scale,
            job_ticks=tuple(int(length * scale.ticks_per_unit) for length in lengths),
            reserved_ticks=tuple(reserved),
            placed=placed,
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Instance cannot be changed; make a new one")

    @classmethod
    def from_dict(cls, data: Any) -> "Instance":
        """Build an instance from the content of an instance file."""
        reservations = [
            Reservation(entry.get("machine"), entry["start"], entry["end"])
            for entry in data.get("reservations", ())
        ]
        return cls(data["machines"], data["jobs"], reservations)

    def to_dict(self) -> dict[str, Any]:
        """The content of an instance file, with reservations as placed."""
        number = self.scale.to_json
        lengths = list(map(number, self.job_ticks))
        return {
            "format_version": FORMAT_VERSION,
            "machines": len(self.machines) if _numbered(self.machines) else list(self.machines),
            "jobs": lengths if _numbered(self.job_names) else dict(zip(self.job_names, lengths, strict=True)),
            "reservations": [
                {"machine": self.machines[machine], "start": number(start), "end": number(end)}
                for machine, start, end in self.reserved_ticks
            ],
        }

    @property
    def jobs(self) -> Mapping[str, Any]:
        """Each job's length by its name, in the user's units."""
        return MappingProxyType(self._jobs)

    @cached_property
    def _jobs(self) -> dict[str, Any]:
        return dict(zip(self.job_names, map(self.scale.to_user, self.job_ticks), strict=True))

    @cached_property
    def reservations(self) -> tuple[Reservation, ...]:
        """The reservations as placed, in the user's units."""
        time = self.scale.to_user
        return tuple(
            Reservation(self.machines[machine], time(start), time(end))
            for machine, start, end in self.reserved_ticks
        )

    @cached_property
    def problem(self) -> Problem:
        """What the methods solve. Jobs of length 0 are left out, since they delay nothing."""
        return Problem.build(len(self.machines), filter(None, self.job_ticks), self.reserved_ticks)


def _numbered(names: tuple[str, ...]) -> bool:
    return all(name == str(number) for number, name in enumerate(names, 1))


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
