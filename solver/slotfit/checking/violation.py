"""What the checkers report."""

from dataclasses import dataclass, field

from slotfit.base.errors import show
from slotfit.instance.discrete import DiscreteInstance


@dataclass(frozen=True)
class Violation:
    """One broken rule.

    Attributes:
        kind: The rule, such as "overlap", "reserved" or "missing".
        message: A line for people, which names the job, the machine and the time.
        job: The name of the job at fault, or None if the fault is not one job's.
    """

    kind: str
    message: str
    job: str | None = field(default=None, compare=False, repr=False)  # the message names it too

    def __str__(self) -> str:
        return self.message


def job_on(instance: DiscreteInstance, job: int, machine: int) -> str:
    return f"job {show(instance.job_names[job])} on machine {show(instance.machines[machine])}"
