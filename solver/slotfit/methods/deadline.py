"""What `fit` and `fewest_machines` share: their arguments, and the way from a packing to a checked plan."""

from datetime import timedelta
from math import floor
from typing import TypeVar

from slotfit.base import limits
from slotfit.base.cores import usable_cores
from slotfit.base.errors import InputError, located, show
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.instance import Instance, require_instance
from slotfit.kernels.delays import compiling_within
from slotfit.methods.options import read_time_limit, read_whole
from slotfit.model.problem import Schedule
from slotfit.model.proof import Proof
from slotfit.model.run import Budget, Settings
from slotfit.packing.close_up import close_up
from slotfit.packing.deadline import leave_time_to_finish
from slotfit.solutions.by_deadline import DeadlineSolution
from slotfit.solutions.solution import Solution
from slotfit.timebase.scale import Exact
from slotfit.timebase.time_reader import read_deadline
from slotfit.timebase.types import Moment

# About what it takes after a stop, for each job and reservation, to complete a packing and to check it.
_CLOSING_SECONDS = 2e-5

_Answer = TypeVar("_Answer", bound=DeadlineSolution)


class Question:
    """The arguments, read. Every job and window is whole ticks, so `horizon` is as good as the deadline."""

    def __init__(
        self,
        instance: Instance,
        deadline: Moment,
        time_limit: float | timedelta | None,
        seed: int,
        threads: int | None,
        certify: bool,
    ) -> None:
        self.budget = Budget(read_time_limit(time_limit))
        self.instance = require_instance(instance)
        self.settings = Settings(
            seed=read_whole(seed, "seed", 0),
            threads=usable_cores() if threads is None else read_whole(threads, "threads", 1),
            certify=certify,
        )
        with located("deadline"):
            self.deadline = read_deadline(deadline, instance.scale)
            _require_after_commitments(self.instance, self.deadline)
        self.horizon = floor(self.deadline)
        leave_time_to_finish(
            self.budget, len(instance.job_ticks) + len(self.instance.reserved_ticks), _CLOSING_SECONDS
        )

    def unrolled(self, instance: DiscreteInstance, until: int) -> DiscreteInstance:
        """The instance with its endless repeats written out up to a tick."""
        try:
            return instance.unrolled_to(until)
        except InputError:
            raise InputError(
                f"deadline: the repeats on all {len(instance.machines):,} machines before then pass the "
                f"limit of {limits.RESERVATIONS:,} reservations; give an earlier deadline, or fewer machines"
            ) from None

    def plan(self, instance: DiscreteInstance, schedule: Schedule) -> Solution:
        """The checked schedule of those jobs that have a machine, as a result for them alone.

        This is the one place where the problem's jobs turn back into the instance's.
        """
        problem = instance.problem
        whole = instance.workload.of_instance(
            problem, close_up(problem, schedule) if problem.pauses else schedule
        )
        jobs = [job for job, machine in enumerate(whole.machines) if machine >= 0]
        part = instance.with_jobs(jobs)
        machines, starts = ([column[job] for job in jobs] for column in (whole.machines, whole.starts))
        ticks, budget = Schedule.of(part.job_ticks, machines, starts), self.budget
        bound, proof = min(1, ticks.makespan), Proof("volume")  # the makespan is not what was asked
        return Solution(
            part,
            "hybrid",
            ticks,
            bound,
            proof,
            None,
            budget.elapsed,
            interrupted=budget.interrupted,
            compiling=compiling_within(budget.elapsed),
        )

    def timed(self, answer: _Answer) -> _Answer:
        """Count the answer's own checks in its seconds."""
        vars(answer.plan)["seconds"] = self.budget.elapsed
        return answer


def _require_after_commitments(instance: DiscreteInstance, deadline: Exact) -> None:
    moment = instance.scale.format_moment
    if deadline < instance.now_ticks:
        raise InputError(f"{moment(deadline)} is before now, {moment(instance.now_ticks)}; give a later time")
    for pin in instance.pins:
        if deadline < pin.end:
            raise InputError(
                f"job {show(instance.job_names[pin.job])} is fixed to end at {moment(pin.end)}, after "
                f"{moment(deadline)}; give a later time, or leave the job free"
            )
