"""Reads the part of a plan that its charts are to show."""

from datetime import date
from math import ceil, floor
from typing import NamedTuple

from slotfit.base.errors import InputError, located, show, warn
from slotfit.model.problem import Span
from slotfit.solutions.solution import Solution
from slotfit.timebase.clock_times import read_date_time
from slotfit.timebase.scale import Exact, Scale
from slotfit.timebase.time_reader import TimeReader, including_its_day, read_deadline
from slotfit.timebase.types import Moment

_PLACE = "chart range"


class ChartRange(NamedTuple):
    """In ticks. With no end, it runs to the end of the plan."""

    start: int = 0
    end: int | None = None

    @classmethod
    def read(cls, start: Moment | None, end: Moment | None, scale: Scale) -> "ChartRange":
        """Each is a length or a clock time. A date stands for the whole of its day."""
        with located(_PLACE):
            first = 0 if start is None else floor(_ticks(start, scale))
            last = None if end is None else ceil(_ticks(including_its_day(end), scale))
            if last is not None and last <= max(first, 0):
                begins = scale.format_moment(max(first, 0))
                raise InputError(f"{show(end)} is not after {begins}; give a later end")
        return cls(max(first, 0), last)

    @classmethod
    def parse(cls, text: str, scale: Scale) -> "ChartRange":
        """Read FROM..TO, of which either may be left out, or one date.

        >>> from datetime import datetime
        >>> ChartRange.parse("2026-03-03", Scale(1, "hours", datetime(2026, 3, 2, 8)))
        ChartRange(start=16, end=40)
        """
        start, dots, end = map(str.strip, text.partition(".."))
        with located(_PLACE):
            if not dots and type(read_date_time(start)) is not date:
                raise InputError(f"{show(text)} is not a range; write 2026-03-02..2026-03-06, or 8h..16h")
        return cls.read(start or None, (end if dots else start) or None, scale)

    def within(self, result: Solution) -> "ChartRange":
        """Itself, unless the plan is over before it begins."""
        if self.start and self.start >= result.makespan_ticks:
            ends = result.instance.scale.format_moment(result.makespan_ticks)
            warn(f"{_PLACE}: the plan is over by then, at {ends}, so the whole of it is drawn")
            return WHOLE_PLAN
        return self

    def span(self, makespan: int) -> Span:
        return self.start, makespan if self.end is None else min(self.end, makespan)


WHOLE_PLAN = ChartRange()


def _ticks(value: Moment, scale: Scale) -> Exact:
    return read_deadline(value, scale) if read_date_time(value) is None else TimeReader(scale).read(value)
