"""The problem as the user states it: names, their own units, and reservations as given."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from math import inf
from types import MappingProxyType
from typing import Any, Generic, Never, overload

from slotfit.base.account import Account
from slotfit.base.errors import InputError, show, suggest
from slotfit.base.option_names import option
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.file_content import ARGUMENTS, KEYS, check_version, file_content
from slotfit.instance.fixed import FixedRows
from slotfit.instance.groups import Groups
from slotfit.instance.reservation import BareReservations, PlacedReservation, Reservations
from slotfit.timebase.scale import Scale
from slotfit.timebase.types import Bare, ClockTime, Jobs, Listed, Machines, Moment, N, Name, Zone


class Instance(Generic[N]):
    """Machines, jobs and reservations. An instance is validated once, and cannot be changed.

    There are three ways to make one: from Python values with this constructor, from the content of an
    instance file with `Instance.from_dict`, and from a file of any format with `read`.

    A length or a time may be an `int`, `float`, `Decimal`, `Fraction`, `timedelta`, `datetime`, `date` or
    `time`, the NumPy or pandas form of one of these, or text such as "1h30m". A float counts as the decimal
    that it prints as.

    Answers come back in the type of the lengths. A float is the nearest one to the exact answer, and a
    timedelta is rounded down to a microsecond. If the lengths are ints or text, or there are no jobs, answers
    are `int` or `Decimal` numbers in the instance's unit, unless other times are given as floats or
    Fractions. If a time has no decimal, such as 1/3, all numbers come back as `Fraction`. NumPy or pandas
    lengths that need nanoseconds give `Decimal` numbers.

    A type checker knows the type of the answers in two cases. If the lengths are timedeltas, the instance
    is an `Instance[timedelta]`. If there is no `start`, and all lengths and times are bare numbers of one
    type, it is an `Instance[int]`, `Instance[float]`, `Instance[Decimal]` or `Instance[Fraction]`. Otherwise
    the type depends on the values, and it is an `Instance[Any]`, which is also what a plain `Instance` means.

    Args:
        machines: The machines' names, or their count, which names them "1", "2" and so on.
        jobs: The jobs' lengths. A mapping gives their names too, and so does a pandas Series unless its
            labels are 0, 1, 2 and so on. The jobs of any other iterable or array are numbered from "1".
        reservations: When machines are away. They are `Reservation` objects, dictionaries with the same
            keywords, (machine, start, end) rows, or a DataFrame.
        working_hours: When machines can work, in the same forms as `reservations`. A machine that has any
            working hours is closed outside them. A row that names no machine is for all machines.
        unit: The unit of bare numbers and of answers, such as "minutes". Without it, answers are in the
            finest unit that the lengths name.
        start: The clock time of time 0, or "now". Reservations at clock times need it.
        timezone: The zone of `start` and of all clock times, such as "Europe/Berlin".
        pause: Whether a job may stop for a reservation or for closed time, and resume afterwards on the
            same machine. A reservation may say otherwise for itself.
        groups: Lists of jobs, each under a name. The jobs of a group run back to back on one machine, in
            the order given.
        fixed: Rows of job, machine and start that every schedule keeps. Fixing a job fixes its group.
        now: The time before which only fixed jobs may start.

    Raises:
        InputError: A value cannot be read, is ambiguous or passes a limit; no machine is free for a
            reservation that names none; fixed jobs collide; or downtime with no end leaves no window that
            is long enough for some job.

    Warns:
        InputWarning: A time has no exact decimal in `unit`, so answers are in a finer unit.

    Examples:
        >>> from slotfit import Reservation, solve
        >>> instance = Instance(2, {"cut": 2.5, "drill": 4}, [Reservation(2, 3, 5)])
        >>> instance.machines, instance.jobs["cut"]
        (('1', '2'), 2.5)

        >>> night = Reservation("all", "17:00", "08:00", every="day")
        >>> shop = Instance(1, [timedelta(hours=6)] * 2, [night], start="2026-03-02 08:00")
        >>> print(solve(shop).makespan)
        1 day, 6:00:00
    """

    _discrete: DiscreteInstance  # what the rest of slotfit works with

    @overload
    def __init__(
        self: "Instance[Bare]",
        machines: Machines,
        jobs: Listed[Bare],
        reservations: BareReservations[Bare] | None = (),
        *,
        working_hours: BareReservations[Bare] | None = (),
        unit: str | None = None,
        pause: bool | None = False,
        groups: Groups | None = None,
        fixed: Iterable[tuple[Name, Name, Bare | int]] | None = (),
        now: Bare | int | None = None,
    ) -> None: ...

    @overload
    def __init__(
        self: "Instance[timedelta]",
        machines: Machines,
        jobs: Listed[timedelta],
        reservations: Reservations | None = (),
        *,
        working_hours: Reservations | None = (),
        unit: str | None = None,
        start: ClockTime | None = None,
        timezone: Zone | None = None,
        pause: bool | None = False,
        groups: Groups | None = None,
        fixed: FixedRows | None = (),
        now: Moment | None = None,
    ) -> None: ...

    @overload
    def __init__(
        self: "Instance[Any]",
        machines: Machines,
        jobs: Jobs,
        reservations: Reservations | None = (),
        *,
        working_hours: Reservations | None = (),
        unit: str | None = None,
        start: ClockTime | None = None,
        timezone: Zone | None = None,
        pause: bool | None = False,
        groups: Groups | None = None,
        fixed: FixedRows | None = (),
        now: Moment | None = None,
    ) -> None: ...

    def __init__(
        self,
        machines: Machines,
        jobs: Jobs,
        reservations: Reservations | None = (),
        *,
        working_hours: Reservations | None = (),
        unit: str | None = None,
        start: ClockTime | None = None,
        timezone: Zone | None = None,
        pause: bool | None = False,
        groups: Groups | None = None,
        fixed: FixedRows | None = (),
        now: Moment | None = None,
    ) -> None:
        vars(self)["_discrete"] = DiscreteInstance(
            machines, jobs, reservations, working_hours, unit, start, timezone, pause, groups, fixed, now
        )

    @classmethod
    def _of(cls, discrete: DiscreteInstance) -> "Instance[Any]":
        instance = object.__new__(cls)
        vars(instance)["_discrete"] = discrete
        return instance

    @classmethod
    def from_dict(cls, data: Mapping[str, object]) -> "Instance[Any]":
        """Build an instance from the content of an instance file.

        Args:
            data: The arguments of `Instance` by name, and optionally "format_version" and "$schema".

        Returns:
            The validated instance.

        Raises:
            InputError: A key is unknown or missing, the format is a later one, or `Instance` refuses
                a value.

        Examples:
            >>> Instance.from_dict({"machines": 2, "jobs": [5, 4, 3]})
            <Instance machines=2 jobs=3 reservations=0>
        """
        if not isinstance(data, Mapping):
            raise InputError(f'{show(data)} is not an instance; give {{"machines": 2, "jobs": [5, 4, 3]}}')
        check_version(data)
        for key in data:
            if key not in KEYS:
                raise InputError(f"unknown key {show(key)}; {suggest(key, KEYS[:-1])}")
        if data.get("machines") is None:
            raise InputError(
                f"machines: none are given; give a count or names, as in {option('machines', 3)}"
            )
        if "jobs" not in data:
            raise InputError('jobs: none are given; add them, as in "jobs": [5, 4, 3]')
        arguments: dict[str, Any] = {key: data[key] for key in ARGUMENTS if key in data}
        return cls(**arguments)

    def to_dict(self) -> dict[str, Any]:
        """Give the content of an instance file.

        Returns:
            A dictionary that `from_dict` takes. Every reservation in it has a machine, and a repeat that
                ends is written out. A time that no float holds exactly is a `Decimal`, and a time with no
                decimal is text such as "1/3".

        Examples:
            >>> Instance(2, [5, 4], [(None, 3, 5)]).to_dict()["reservations"]
            [{'machine': '2', 'start': 3, 'end': 5}]
        """
        return file_content(self._discrete)

    @property
    def machines(self) -> tuple[str, ...]:
        """The machines' names."""
        return self._discrete.machines

    @cached_property
    def jobs(self) -> Mapping[str, N]:
        """Each job's length, by the job's name."""
        lengths = map(self.scale.to_user, self.job_ticks)
        return MappingProxyType(dict(zip(self._discrete.job_names, lengths, strict=True)))

    @cached_property
    def reservations(self) -> tuple[PlacedReservation[N], ...]:
        """One `Reservation` for each machine and occurrence, with its `machine`, `start`, `end` and `pause`.

        Times count from time 0. A reservation that named no machine has the one that slotfit chose, and
        the time outside working hours is included. Repeats with no end are listed up to a time by which the
        jobs surely fit, and one long reservation stands for the rest.
        """
        time, names, pausing = self.scale.to_user, self.machines, self._discrete.pausing
        return tuple(
            PlacedReservation(names[machine], time(start), time(end), pause=index in pausing or None)
            for index, (machine, start, end) in enumerate(self._discrete.reserved_ticks)
        )

    @cached_property
    def windows(self) -> Mapping[str, tuple[tuple[N, Any], ...]]:
        """Each machine's free intervals as (start, end), merged and in order, by the machine's name.

        They are the time that reservations, fixed jobs and `now` leave. A machine's last window ends at
        infinity. That is `math.inf` even among ints and Fractions, `Decimal("inf")` among Decimals, and
        `timedelta.max` among timedeltas.

        Examples:
            >>> dict(Instance(2, [5], [(2, 3, 5), (2, 4, 8)]).windows)
            {'1': ((0, inf),), '2': ((0, 3), (8, inf))}
        """
        time, windows = self.scale.to_user, {}
        # Infinity must have a type from which a start can be subtracted.
        never = {timedelta: timedelta.max, Decimal: Decimal(inf)}.get(type(time(1)), inf)
        for machine, spans in zip(self.machines, self._discrete.problem.downtime, strict=True):
            opens = [0, *(end for _, end in spans)]
            closed = [(time(a), time(b)) for a, (b, _) in zip(opens, spans, strict=False) if a < b]
            windows[machine] = (*closed, (time(opens[-1]), never))
        return MappingProxyType(windows)

    @property
    def scale(self) -> Scale:
        """How the instance's unit relates to ticks, the whole steps in which certificates count.

        `scale.ticks_per_unit` ticks make one unit. `scale.unit` is the unit's full name, such as "hours", and
        `scale.origin` is the clock time of time 0. Each of these two is None if the instance has none.
        """
        return self._discrete.scale

    @property
    def job_ticks(self) -> tuple[int, ...]:
        """The jobs' lengths in ticks, in the order of `jobs`."""
        return self._discrete.job_ticks

    @property
    def account(self) -> Account | None:
        """What `read` made of each part of its files, or None if the instance was made in another way.

        Printing the account gives the lines that the command prints. Its `used`, `unused` and `notes` are
        dictionaries by file or sheet, and its `idle_options` has the options that applied to no file. The
        account takes no part in comparing instances.
        """
        return self._discrete.account

    def _time(self, ticks: int) -> N:
        time: N = self.scale.to_user(ticks)
        return time

    def __eq__(self, other: object) -> bool:
        return self._discrete == other._discrete if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._discrete)

    def __getstate__(self) -> dict[str, Any]:
        return {"_discrete": self._discrete}

    def __setattr__(self, name: str, value: Never) -> None:
        raise AttributeError("an Instance cannot be changed; make a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("an Instance cannot be changed; make a new one")

    def __repr__(self) -> str:
        count = len(self._discrete.given_ticks) + len(self._discrete.endless)
        return f"<Instance machines={len(self.machines)} jobs={len(self.job_ticks)} reservations={count}>"


def require_instance(instance: object) -> DiscreteInstance:
    """The instance in ticks, where a public function has been given one."""
    if not isinstance(instance, Instance):
        raise InputError(f"{show(instance)} is not an Instance; make one with Instance.from_dict or read")
    return instance._discrete
