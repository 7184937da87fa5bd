"""The answer that users get. It cannot exist unless the checker accepts its schedule."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import inf, nextafter
from typing import Any, Literal, NamedTuple

from slotfit.model.checker import find_violations
from slotfit.model.errors import FaultyAnswerError
from slotfit.model.instance import FORMAT_VERSION, Instance
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Step


class Row(NamedTuple):
    """One job's place in the schedule, in the user's units."""

    job: str
    machine: str
    start: Any
    end: Any


@dataclass(frozen=True, repr=False)
class Result:
    """A checked schedule, with a proved lower bound on the best makespan."""

    instance: Instance
    method: str
    ticks: Schedule  # by the instance's job numbers, jobs of length 0 included
    bound_ticks: int
    proof: Proof
    guarantee: Fraction | None
    seconds: float
    stopped: bool = False
    interrupted: bool = False
    steps: tuple[Step, ...] = ()
    makespan_ticks: int = field(init=False)

    def __post_init__(self) -> None:
        # Copied, so that nothing can change the schedule after its check.
        ticks = Schedule(tuple(self.ticks.machines), tuple(self.ticks.starts))
        lengths = self.instance.job_ticks
        if not len(lengths) == len(ticks.machines) == len(ticks.starts):
            raise FaultyAnswerError(f"{self.method} scheduled {len(ticks.starts)} of {len(lengths)} jobs")
        for violation in find_violations(self.instance, range(len(lengths)), ticks.machines, ticks.starts):
            raise FaultyAnswerError(f"{self.method} gave an invalid schedule: {violation}")
        vars(self).update(ticks=ticks, makespan_ticks=ticks.makespan(lengths))
        if self.bound_ticks > self.makespan_ticks:
            raise FaultyAnswerError(
                f"{self.method} claimed the bound {self.lower_bound}, above its makespan {self.makespan}"
            )

    @property
    def status(self) -> Literal["optimal", "approximate", "stopped"]:
        if self.makespan_ticks == self.bound_ticks:
            return "optimal"
        return "stopped" if self.stopped else "approximate"

    @property
    def makespan(self) -> Any:
        return self.instance.scale.to_user(self.makespan_ticks)

    @property
    def lower_bound(self) -> Any:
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
        if not self.bound_ticks:
            return "No job takes any time."
        time = self.instance.scale.format
        return self.proof.explain(time(self.bound_ticks), time(self.proof.min_length))

    @cached_property
    def schedule(self) -> tuple[Row, ...]:
        """One row a job, in the instance's order."""
        return tuple(map(Row._make, self._rows(self.instance.scale.to_user)))

    def _rows(self, convert: Any) -> Any:
        instance, ticks = self.instance, self.ticks
        ends = map(int.__add__, ticks.starts, instance.job_ticks)
        machines = map(instance.machines.__getitem__, ticks.machines)
        return zip(instance.job_names, machines, map(convert, ticks.starts), map(convert, ends), strict=True)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        instance, number = self.instance, self.instance.scale.to_json
        data = {
            "format_version": FORMAT_VERSION,
            "method": self.method,
            "status": self.status,
            "makespan": number(self.makespan_ticks),
            "lower_bound": number(self.bound_ticks),
            "gap": self.gap,
            "guarantee": None if self.guarantee is None else printable_ratio(self.guarantee),
            "seconds": self.seconds,
            "proof": self.proof.kind,
            "certificate": self.certificate,
        }
        if instance.placed:
            data["placed_reservations"] = [
                {"machine": instance.machines[machine], "start": number(start), "end": number(end)}
                for machine, start, end in map(instance.reserved_ticks.__getitem__, instance.placed)
            ]
        data["schedule"] = [
            {"job": job, "machine": machine, "start": start, "end": end}
            for job, machine, start, end in self._rows(number)
        ]
        return data

    def plot(self, axes: Any = None) -> Any:
        """Draw a Gantt chart, on the Matplotlib axes if given, and return the figure."""
        from slotfit.report.gantt import draw_gantt

        return draw_gantt(self, axes)

    def _repr_html_(self) -> str:
        from slotfit.report.notebook import result_html

        return result_html(self)

    def __str__(self) -> str:
        from slotfit.report.text import result_text

        return result_text(self)

    def __repr__(self) -> str:
        return f"<Result {self.method} {self.status} makespan={self.makespan} lower_bound={self.lower_bound}>"


def relative_gap(makespan: int, bound: int) -> float:
    """The gap, for display. One too large for a float is cut to 1e300."""
    return 0.0 if makespan == bound else float(min(Fraction(makespan - bound, bound), Fraction(10**300)))


def printable_ratio(ratio: Fraction) -> float:
    """A float that does not print below the ratio, so that the printed promise still holds."""
    nearest = float(ratio)
    return nearest if Fraction(repr(nearest)) >= ratio else nextafter(nearest, inf)
