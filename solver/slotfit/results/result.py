"""The answer that users get. It cannot exist unless the checker accepts its schedule."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from math import inf, nextafter
from typing import TYPE_CHECKING, Any, Literal

from slotfit.base.errors import FaultyAnswerError
from slotfit.checking.downtime import Downtime
from slotfit.checking.pieces import follow
from slotfit.checking.reduction import Reduction, agrees_on_packing
from slotfit.checking.schedule import find_violations, job_ends
from slotfit.instance.instance import FORMAT_VERSION, Instance
from slotfit.model.problem import Schedule, Span
from slotfit.model.proof import Proof
from slotfit.model.run import Trial
from slotfit.model.statistics import Statistics
from slotfit.results.rows import ClockRow, PausedClockRow, PausedRow, Row
from slotfit.timebase.scale import Scale
from slotfit.timebase.types import Moment, Number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BATCH = 4096  # rows converted at a time: enough to be quick, and few enough to take little memory


@dataclass(frozen=True, repr=False)
class Result:
    """A checked schedule, with a proved lower bound on the best makespan. `solve` makes it.

    Attributes:
        instance: What was solved.
        method: The method's name.
        guarantee: The ratio to the optimum that theory promises for the makespan, or None.
        seconds: How long the run took.
        interrupted: Whether Ctrl-C ended the run.
        steps: The horizons that a bisection tried, in ticks, and what settled each.

    Raises:
        SlotfitError: If the checker rejects the schedule or the bound, which is a bug in the method.

    >>> from slotfit import solve
    >>> result = solve(Instance(2, [3, 3, 2, 2, 2]), method="lpt")
    >>> result.status, result.makespan, result.lower_bound
    ('approximate', 7, 6)
    """

    instance: Instance
    method: str
    ticks: Schedule  # by the instance's job numbers, jobs of length 0 included
    bound_ticks: int
    proof: Proof
    guarantee: Fraction | None
    seconds: float
    stopped: bool = False
    interrupted: bool = False
    steps: tuple[Trial, ...] = ()
    statistics: Statistics | None = None  # of the hybrid's steps
    searched: bool = False  # `ptas` began its search, or `fptas` its table
    lpt_stood: bool = False  # an approximation method answers with LPT's schedule, having found none better
    settled: bool = False  # it ended at a tiny gap that nobody asked for
    makespan_ticks: int = field(init=False)

    def __post_init__(self) -> None:
        # Made anew, so that no method's ends are trusted, and nothing changes after the check.
        lengths = self.instance.job_ticks
        ticks = Schedule.of(lengths, tuple(self.ticks.machines), tuple(self.ticks.starts))
        if not len(lengths) == len(ticks.machines) == len(ticks.starts):
            raise FaultyAnswerError(
                f"{self.method} scheduled {len(ticks.starts)} of {len(lengths)} jobs", cause="missing"
            )
        downtime, jobs = Downtime(self.instance), range(len(lengths))
        for violation in find_violations(self.instance, jobs, ticks.machines, ticks.starts, downtime):
            raise FaultyAnswerError(
                f"{self.method} gave an invalid schedule: {violation}", cause=violation.kind
            )
        if downtime.has_pauses:
            ends = job_ends(self.instance, jobs, ticks.machines, ticks.starts, downtime)
            ticks = Schedule(ticks.machines, ticks.starts, tuple(map(int, ends)))
        vars(self).update(ticks=ticks, makespan_ticks=ticks.makespan)
        if self.bound_ticks > self.makespan_ticks:
            raise FaultyAnswerError(
                f"{self.method} claimed the bound {self.lower_bound}, above its makespan {self.makespan}",
                check="bound",
            )
        # A method that saw too much downtime gives a valid schedule, but its bound is for another problem.
        if not self._bound_is_for(downtime):
            raise FaultyAnswerError(
                f"{self.method} proved the bound {self.lower_bound} for downtime that is not the checker's",
                check="bound",
            )

    def _bound_is_for(self, downtime: Downtime) -> bool:
        if self.proof.kind == "floor":
            return self.bound_ticks <= Reduction(self.instance, downtime).floor
        return not self.bound_ticks or agrees_on_packing(self.instance, downtime, self.bound_ticks - 1)

    @property
    def status(self) -> Literal["optimal", "approximate", "stopped"]:
        """It is "optimal" if the makespan meets the bound, else "stopped" if the run was cut short."""
        if self.makespan_ticks == self.bound_ticks:
            return "optimal"
        return "stopped" if self.stopped else "approximate"

    @property
    def makespan(self) -> Number:
        """When the last job ends, counted from time 0."""
        return self.instance.scale.to_user(self.makespan_ticks)

    @property
    def lower_bound(self) -> Number:
        """No schedule has a shorter makespan than this."""
        return self.instance.scale.to_user(self.bound_ticks)

    @property
    def gap(self) -> float:
        """(makespan − lower bound) / lower bound."""
        return relative_gap(self.makespan_ticks, self.bound_ticks)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """Integers from which `verify` confirms the bound, unless the proof was a search."""
        return self.proof.certificate(self.bound_ticks)

    @property
    def reason(self) -> str:
        """Why nothing can finish before the lower bound, in a sentence."""
        return reason_in(self, self.instance.scale)

    @cached_property
    def paused(self) -> dict[int, tuple[Span, ...]]:
        """The pieces in ticks of each job that stops for a pause, by the job's number."""
        if not self.instance.has_pauses:
            return {}
        downtime, ticks = Downtime(self.instance), self.ticks
        rows = zip(ticks.machines, ticks.starts, ticks.ends, self.instance.job_ticks, strict=True)
        return {
            job: tuple((int(a), int(b)) for a, b in follow(downtime, machine, start, length).pieces)
            for job, (machine, start, end, length) in enumerate(rows)
            if end - start > length
        }

    def piece_ticks(self, job: int) -> tuple[Span, ...]:
        """The start and end of each stretch in which the job of this number runs."""
        return self.paused.get(job) or ((self.ticks.starts[job], self.ticks.ends[job]),)

    @cached_property
    def schedule(self) -> tuple[Row | ClockRow, ...]:
        """One row a job, in the instance's order."""
        scale = self.instance.scale
        make: Callable[..., Row | ClockRow] = ClockRow if scale.has_clock else Row
        batches = column_batches(self, scale.to_user, scale.to_datetime)
        rows = [row for columns in batches for row in map(make, *columns)]
        for job, pieces in self.paused.items():
            rows[job] = (PausedClockRow if scale.has_clock else PausedRow)._make(rows[job])
            vars(rows[job])["pieces"] = tuple((scale.to_user(a), scale.to_user(b)) for a, b in pieces)
        return tuple(rows)

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data.

        Returns:
            What `--format json` prints, and `verify` takes. A time that no float holds exactly is a
            Decimal, and one with no decimal is text such as "1/3".

        >>> from slotfit import solve
        >>> solve(Instance(1, [5])).to_dict()["schedule"]
        [{'job': '1', 'machine': '1', 'start': 0, 'end': 5}]
        """
        scale, keys = self.instance.scale, column_names(self)
        rows = [
            dict(zip(keys, row, strict=True))
            for columns in column_batches(self, scale.to_json, iso_writer(scale))
            for row in zip(*columns, strict=True)
        ]
        for job, pieces in self.paused.items():
            rows[job]["pieces"] = [list(map(scale.to_json, piece)) for piece in pieces]
        return summary_dict(self) | {"schedule": rows}

    def plot(
        self, axes: "Axes | None" = None, *, start: Moment | None = None, end: Moment | None = None
    ) -> "Figure":
        """Draw a Gantt chart.

        Args:
            axes: The Matplotlib axes to draw on. Without them, the chart gets a figure of its own.
            start: Where the chart begins: a date, a clock time, or a length since time 0.
            end: Where it ends. A date includes its day.

        Returns:
            The figure that holds the chart.

        Raises:
            SlotfitError: If the `plot` extra is not installed, or the range cannot be read.

        >>> from slotfit import solve
        >>> solve(Instance(2, [5, 4, 3])).plot().axes[0].get_ylabel()
        'machine'
        """
        from slotfit.report.chart_range import ChartRange
        from slotfit.report.gantt import draw_gantt

        return draw_gantt(self, axes, ChartRange.read(start, end, self.instance.scale))

    def _repr_html_(self) -> str:
        from slotfit.report.notebook import result_html

        return result_html(self)

    def __str__(self) -> str:
        from slotfit.report.text import result_text

        return result_text(self)

    def __dir__(self) -> list[str]:
        """Only the public names. The others are the answer in ticks, for slotfit's own use."""
        answer = ["method", "status", "makespan", "lower_bound", "gap", "guarantee", "seconds", "schedule"]
        return [*answer, "certificate", "reason", "interrupted", "steps", "instance", "to_dict", "plot"]

    def __repr__(self) -> str:
        return f"<Result {self.method} {self.status} makespan={self.makespan} lower_bound={self.lower_bound}>"


def reason_in(result: Result, scale: Scale) -> str:
    """`Result.reason`, with its times as this scale writes them."""
    if not result.bound_ticks:
        return "No job takes any time."
    bound, min_length = scale.format_moment(result.bound_ticks), scale.format(result.proof.min_length)
    has_groups = bool(result.instance.job_groups) and result.proof.kind != "floor"
    return result.proof.explain(bound, min_length) + " A group counts as one job." * has_groups


def summary_dict(result: Result) -> dict[str, Any]:
    """All of `to_dict` but the schedule."""
    instance, scale = result.instance, result.instance.scale
    data = {
        "format_version": FORMAT_VERSION,
        "method": result.method,
        "status": result.status,
        "makespan": scale.to_json(result.makespan_ticks),
        "lower_bound": scale.to_json(result.bound_ticks),
        "gap": result.gap,
        "guarantee": None if result.guarantee is None else printable_ratio(result.guarantee),
        "seconds": result.seconds,
        "proof": result.proof.kind,
        "certificate": result.certificate,
    }
    if scale.unit:
        data["unit"] = scale.unit
    if instance.placed:
        data["placed_reservations"] = placed = []
        iso = iso_writer(scale)
        for machine, start, end in placed_spans(instance):
            row = {"machine": machine, "start": scale.to_json(start), "end": scale.to_json(end)}
            placed.append(row | {"start_at": iso(start), "end_at": iso(end)} if scale.has_clock else row)
    return data


def placed_spans(instance: Instance) -> list[tuple[str, int, int]]:
    """The machine's name, start and end of each reservation that named no machine."""
    spans = map(instance.reserved_ticks.__getitem__, instance.placed)
    return [(instance.machines[machine], start, end) for machine, start, end in spans]


def column_names(result: Result) -> tuple[str, ...]:
    return ClockRow._fields if result.instance.scale.has_clock else Row._fields


def column_batches(
    result: Result, number: Callable[[int], Any], moment: Callable[[int], Any]
) -> Iterator[list[Sequence[Any]]]:
    """The schedule's columns, a few thousand rows at a time, so that writing it takes little memory.

    `number` converts the ticks of start and end, and `moment` those of start_at and end_at.
    """
    instance, ticks = result.instance, result.ticks
    converters = (number, moment) if instance.scale.has_clock else (number,)
    for first in range(0, len(ticks.starts), _BATCH):
        batch = slice(first, first + _BATCH)
        starts, ends = ticks.starts[batch], ticks.ends[batch]
        machines = list(map(instance.machines.__getitem__, ticks.machines[batch]))
        times = [list(map(convert, column)) for convert in converters for column in (starts, ends)]
        yield [instance.job_names[batch], machines, *times]


def piece_texts(result: Result, write: Callable[[Sequence[Span]], str]) -> Iterator[str]:
    """For each job in turn, its pieces as written if it pauses, and else no text."""
    texts = {job: write(pieces) for job, pieces in result.paused.items()}
    return map(texts.get, range(len(result.ticks.starts)), repeat(""))


def iso_writer(scale: Scale) -> Callable[[int], str]:
    return lambda ticks: scale.to_datetime(ticks).isoformat()


def relative_gap(makespan: int, bound: int) -> float:
    """The gap, for display. One too large for a float is cut to 1e300."""
    return 0.0 if makespan == bound else float(min(Fraction(makespan - bound, bound), Fraction(10**300)))


def printable_ratio(ratio: Fraction) -> float:
    """A float that does not print below the ratio, so that the printed promise still holds."""
    nearest = float(ratio)
    return nearest if Fraction(repr(nearest)) >= ratio else nextafter(nearest, inf)
