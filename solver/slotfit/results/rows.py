"""The rows of a result's schedule, in the user's units."""

from collections import namedtuple
from collections.abc import Callable
from datetime import datetime
from typing import Any, ClassVar, Generic, Self

from slotfit.solutions.solution import CLOCK_COLUMNS, COLUMNS, Solution, column_batches
from slotfit.timebase.types import N


class Row(tuple[Any, ...], Generic[N]):
    """One job's place in a schedule.

    A row is a named tuple of `job`, `machine`, `start` and `end`. If the instance has a `start`, the tuple
    also holds `start_at` and `end_at`. `pandas.DataFrame(result.schedule)` makes a table of the rows.

    Attributes:
        job: The job's name.
        machine: The name of the machine that runs the job.
        start: The time from time 0 to the job's start.
        end: The time from time 0 to the job's end.
        start_at: The clock time of the job's start, in the instance's time zone. If the instance has no
            `start`, asking for it raises AttributeError.
        end_at: The clock time of the job's end, on the same condition.

    Examples:
        >>> from slotfit import Instance, solve
        >>> solve(Instance(["lathe"], {"axle": 5})).schedule
        (Row(job='axle', machine='lathe', start=0, end=5),)
        >>> print(solve(Instance(1, ["90m"], start="2026-03-02 08:00")).schedule[0].end_at)
        2026-03-02 09:30:00
    """

    __slots__ = ()

    # A type checker cannot know whether there is a clock, so this one class stands for both named tuples.
    job: str
    machine: str
    start: N
    end: N
    start_at: datetime
    end_at: datetime
    _fields: ClassVar[tuple[str, ...]]
    _asdict: Callable[[], dict[str, Any]]
    _replace: Callable[..., Self]

    @property
    def pieces(self) -> tuple[tuple[N, N], ...]:
        """The start and end of each stretch in which the job runs. Only a job that pauses has several."""
        return getattr(self, "_pieces", None) or ((self.start, self.end),)

    def __repr__(self) -> str:
        return f"Row({', '.join(f'{key}={value!r}' for key, value in self._asdict().items())})"


class _PlainRow(Row, namedtuple("Row", COLUMNS)):  # type: ignore[misc]
    __slots__ = ()


class _ClockRow(Row, namedtuple("Row", CLOCK_COLUMNS)):  # type: ignore[misc]
    __slots__ = ()


class _PausedRow(_PlainRow):
    """It has no slots, so it can hold `_pieces` beside its values, and unpack as any other row does."""


class _PausedClockRow(_ClockRow):
    pass


def rows_of(solution: Solution) -> tuple[Row, ...]:
    scale = solution.instance.scale
    make, paused = (_ClockRow, _PausedClockRow) if scale.has_clock else (_PlainRow, _PausedRow)
    batches = column_batches(solution, scale.to_user, scale.to_datetime)
    rows: list[Row] = [row for columns in batches for row in map(make, *columns)]
    for job, pieces in solution.paused.items():
        rows[job] = paused(*rows[job])
        vars(rows[job])["_pieces"] = tuple((scale.to_user(a), scale.to_user(b)) for a, b in pieces)
    return tuple(rows)
