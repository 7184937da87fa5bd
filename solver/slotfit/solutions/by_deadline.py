"""What `fit` and `fewest_machines` find, in ticks. Neither can exist unless the checker accepts it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import floor
from typing import Any, Literal

from slotfit.base.errors import FaultyAnswerError
from slotfit.checking.downtime import Downtime
from slotfit.checking.reduction import agrees_on_packing
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.file_content import FORMAT_VERSION
from slotfit.model.proof import Proof
from slotfit.solutions.solution import Solution, iso_writer, summary_dict
from slotfit.timebase.scale import Exact

_FROM_THE_PLAN = ("makespan", "seconds", "unit", "placed_reservations")


def machines_of_fixed_jobs(instance: DiscreteInstance) -> int:
    """How many of the first machines it takes to keep them."""
    return max((row.machine + 1 for row in instance.fixed_ticks), default=0)


@dataclass(frozen=True, repr=False)
class DeadlineSolution(ABC):
    """A checked schedule that ends by a deadline, and a proof that some work does not."""

    instance: DiscreteInstance
    deadline_ticks: Exact
    plan: Solution  # of the scheduled jobs alone, whose bound and status mean nothing
    left_over_ticks: int  # what the proof shows
    proof: Proof

    def __post_init__(self) -> None:
        if fault := self._shared_fault() or self._fault():
            raise FaultyAnswerError(f"{self.plan.method} gave an invalid answer: {fault}")

    def _shared_fault(self) -> str | None:
        instance, part, horizon = self.instance, self.plan.instance, floor(self.deadline_ticks)
        kept = set(part.job_names)
        if part != instance.with_jobs([job for job, name in enumerate(instance.job_names) if name in kept]):
            return "its schedule is for another instance"
        names = instance.job_names
        if any(names[row.job] not in kept for row in instance.fixed_ticks):
            return "it leaves a fixed job out"
        if any(len({names[job] in kept for job in group.jobs}) > 1 for group in instance.job_groups):
            return "it leaves part of a group out"
        if self.plan.makespan_ticks > horizon:
            return "a job ends after the deadline"
        # A method that saw too much downtime gives a valid schedule, but its bound is for another problem.
        if self._bound_rests_on_downtime and not agrees_on_packing(
            instance, Downtime(instance, horizon), horizon
        ):
            return "its bound is for downtime that is not the checker's"
        return None

    @abstractmethod
    def _fault(self) -> str | None: ...

    @abstractmethod
    def _figures(self) -> dict[str, Any]: ...

    @property
    @abstractmethod
    def _bound_rests_on_downtime(self) -> bool: ...

    @property
    @abstractmethod
    def status(self) -> Literal["optimal", "stopped"]:
        """It is "optimal" if the answer meets its bound. Otherwise the run was cut short."""

    @property
    def certificate(self) -> dict[str, Any] | None:
        return self.proof.certificate(self.left_over_ticks)

    def summary(self) -> dict[str, Any]:
        """All of `to_dict` but the schedule."""
        scale = self.instance.scale
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "deadline": scale.to_json(self.deadline_ticks),
            **({"deadline_at": iso_writer(scale)(floor(self.deadline_ticks))} if scale.has_clock else {}),
            **self._figures(),
            **{key: value for key, value in summary_dict(self.plan).items() if key in _FROM_THE_PLAN},
            "proof": self.proof.kind,
            "certificate": self.certificate,
        }

    def to_dict(self) -> dict[str, Any]:
        return self.summary() | {"schedule": self.plan.to_dict()["schedule"]}


@dataclass(frozen=True, repr=False)
class FitSolution(DeadlineSolution):
    """The most work that ends by a deadline."""

    def _fault(self) -> str | None:
        return "its work is above its upper bound" if self.work_ticks > self.bound_ticks else None

    @property
    def _bound_rests_on_downtime(self) -> bool:
        return self.left_over_ticks > 0

    @property
    def work_ticks(self) -> int:
        return sum(self.plan.instance.job_ticks)

    @property
    def bound_ticks(self) -> int:
        return sum(self.instance.job_ticks) - self.left_over_ticks

    @property
    def status(self) -> Literal["optimal", "stopped"]:
        return "optimal" if self.work_ticks == self.bound_ticks else "stopped"

    @property
    def left_out(self) -> list[str]:
        """The names of the jobs that are not scheduled, in the instance's order."""
        kept = set(self.plan.instance.job_names)
        return [name for name in self.instance.job_names if name not in kept]

    def _figures(self) -> dict[str, Any]:
        work, bound = map(self.instance.scale.to_json, (self.work_ticks, self.bound_ticks))
        return {"work": work, "upper_bound": bound, "left_out": self.left_out}


@dataclass(frozen=True, repr=False)
class MachinesSolution(DeadlineSolution):
    """The fewest machines that end every job by a deadline."""

    lower_bound: int

    def _fault(self) -> str | None:
        if self.plan.instance.job_names != self.instance.job_names:
            return "it leaves jobs out"
        if self._bound_rests_on_downtime and self.left_over_ticks <= 0:
            return "its lower bound has no proof"
        return "its lower bound is above its count" if self.lower_bound > self.machines else None

    @property
    def _bound_rests_on_downtime(self) -> bool:
        return self.lower_bound > max(1, machines_of_fixed_jobs(self.instance))

    @property
    def status(self) -> Literal["optimal", "stopped"]:
        return "optimal" if self.machines == self.lower_bound else "stopped"

    @property
    def machines(self) -> int:
        """How many machines the schedule takes: all up to the last that has a job."""
        return max(self.plan.ticks.machines, default=-1) + 1

    def _figures(self) -> dict[str, Any]:
        return {"machines": self.machines, "lower_bound": self.lower_bound}
