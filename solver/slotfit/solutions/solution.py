"""A schedule in ticks with its lower bound. It cannot exist unless the checker accepts the schedule."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from math import inf, nextafter
from typing import Any, Literal

from slotfit.base.errors import FaultyAnswerError
from slotfit.checking.downtime import Downtime
from slotfit.checking.pieces import follow
from slotfit.checking.reduction import Reduction, agrees_on_packing
from slotfit.checking.schedule import find_violations, job_ends
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.file_content import FORMAT_VERSION
from slotfit.model.problem import Schedule, Span
from slotfit.model.proof import Proof
from slotfit.model.run import Trial
from slotfit.model.statistics import Statistics
from slotfit.timebase.scale import Scale

Status = Literal["optimal", "approximate", "stopped"]
COLUMNS = ("job", "machine", "start", "end")
CLOCK_COLUMNS = (*COLUMNS, "start_at", "end_at")
_BATCH = 4096  # rows converted at a time: enough to be quick, and few enough to take little memory


@dataclass(frozen=True, repr=False)
class Solution:
    """What a Result wraps. Making one raises FaultyAnswerError if the checker rejects it."""

    instance: DiscreteInstance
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
    compiling: bool = False  # it was held up by kernels that were still being compiled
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
        bound, makespan = map(self.instance.scale.to_text, (self.bound_ticks, self.makespan_ticks))
        if self.bound_ticks > self.makespan_ticks:
            raise FaultyAnswerError(
                f"{self.method} claimed the bound {bound}, above its makespan {makespan}", check="bound"
            )
        # A method that saw too much downtime gives a valid schedule, but its bound is for another problem.
        if not self._bound_is_for(downtime):
            raise FaultyAnswerError(
                f"{self.method} proved the bound {bound} for downtime that is not the checker's",
                check="bound",
            )

    def _bound_is_for(self, downtime: Downtime) -> bool:
        if self.proof.kind == "floor":
            return self.bound_ticks <= Reduction(self.instance, downtime).floor
        return not self.bound_ticks or agrees_on_packing(self.instance, downtime, self.bound_ticks - 1)

    @property
    def status(self) -> Status:
        if self.makespan_ticks == self.bound_ticks:
            return "optimal"
        return "stopped" if self.stopped else "approximate"

    @property
    def gap(self) -> float:
        return relative_gap(self.makespan_ticks, self.bound_ticks)

    @property
    def certificate(self) -> dict[str, Any] | None:
        return self.proof.certificate(self.bound_ticks)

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

    def to_dict(self) -> dict[str, Any]:
        scale, keys = self.instance.scale, column_names(self)
        rows = [
            dict(zip(keys, row, strict=True))
            for columns in column_batches(self, scale.to_json, iso_writer(scale))
            for row in zip(*columns, strict=True)
        ]
        for job, pieces in self.paused.items():
            rows[job]["pieces"] = [list(map(scale.to_json, piece)) for piece in pieces]
        return summary_dict(self) | {"schedule": rows}


def reason_in(solution: Solution, scale: Scale) -> str:
    """Why nothing can finish before the lower bound, in a sentence with times as this scale writes them."""
    if not solution.bound_ticks:
        return "No job takes any time."
    bound, min_length = scale.format_moment(solution.bound_ticks), scale.format(solution.proof.min_length)
    has_groups = bool(solution.instance.job_groups) and solution.proof.kind != "floor"
    return solution.proof.explain(bound, min_length) + " A group counts as one job." * has_groups


def summary_dict(solution: Solution) -> dict[str, Any]:
    """All of `to_dict` but the schedule."""
    instance, scale = solution.instance, solution.instance.scale
    data = {
        "format_version": FORMAT_VERSION,
        "method": solution.method,
        "status": solution.status,
        "makespan": scale.to_json(solution.makespan_ticks),
        "lower_bound": scale.to_json(solution.bound_ticks),
        "gap": solution.gap,
        "guarantee": None if solution.guarantee is None else printable_ratio(solution.guarantee),
        "seconds": solution.seconds,
        "proof": solution.proof.kind,
        "certificate": solution.certificate,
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


def placed_spans(instance: DiscreteInstance) -> list[tuple[str, int, int]]:
    """The machine's name, start and end of each reservation that named no machine."""
    spans = map(instance.reserved_ticks.__getitem__, instance.placed)
    return [(instance.machines[machine], start, end) for machine, start, end in spans]


def column_names(solution: Solution) -> tuple[str, ...]:
    return CLOCK_COLUMNS if solution.instance.scale.has_clock else COLUMNS


def column_batches(
    solution: Solution, number: Callable[[int], Any], moment: Callable[[int], Any]
) -> Iterator[list[Sequence[Any]]]:
    """The schedule's columns, a few thousand rows at a time, so that writing it takes little memory.

    `number` converts the ticks of start and end, and `moment` those of start_at and end_at.
    """
    instance, ticks = solution.instance, solution.ticks
    converters = (number, moment) if instance.scale.has_clock else (number,)
    for first in range(0, len(ticks.starts), _BATCH):
        batch = slice(first, first + _BATCH)
        starts, ends = ticks.starts[batch], ticks.ends[batch]
        machines = list(map(instance.machines.__getitem__, ticks.machines[batch]))
        times = [list(map(convert, column)) for convert in converters for column in (starts, ends)]
        yield [instance.job_names[batch], machines, *times]


def piece_texts(solution: Solution, write: Callable[[Sequence[Span]], str]) -> Iterator[str]:
    """For each job in turn, its pieces as written if it pauses, and else no text."""
    texts = {job: write(pieces) for job, pieces in solution.paused.items()}
    return map(texts.get, range(len(solution.ticks.starts)), repeat(""))


def iso_writer(scale: Scale) -> Callable[[int], str]:
    return lambda ticks: scale.to_datetime(ticks).isoformat()


def relative_gap(makespan: int, bound: int) -> float:
    """The gap, for display. One too large for a float is cut to 1e300."""
    return 0.0 if makespan == bound else float(min(Fraction(makespan - bound, bound), Fraction(10**300)))


def printable_ratio(ratio: Fraction) -> float:
    """A float that does not print below the ratio, so that the printed promise still holds."""
    nearest = float(ratio)
    return nearest if Fraction(repr(nearest)) >= ratio else nextafter(nearest, inf)
