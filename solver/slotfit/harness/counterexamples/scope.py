"""The instances among which the worst one is sought or proved."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from slotfit.approximation.lpt import most_down_at_once
from slotfit.base.option_names import option_place
from slotfit.instance.instance import Instance
from slotfit.methods.options import read_whole
from slotfit.model.problem import Problem


@dataclass(frozen=True)
class Scope:
    """Exactly so many machines. Each other count is the most that an instance has, and None sets no limit."""

    machines: int
    max_jobs: int
    reservations: int
    free_machine: bool = False
    sorted: bool = False  # the jobs come longest first
    per_machine: int | None = None  # reservations
    max_down: int | None = None  # machines that are reserved at one moment

    def __post_init__(self) -> None:
        read_whole(self.reservations, "reservations", 0)
        for keyword in ("per_machine", "max_down"):
            if getattr(self, keyword) is not None:
                read_whole(getattr(self, keyword), option_place(keyword), 0)

    @property
    def most_reservations(self) -> int:
        each = self.reservations if self.per_machine is None else self.per_machine
        return 0 if self.max_down == 0 else min(self.reservations, each * (self.machines - self.free_machine))

    def allows_on(self, machines: Sequence[int]) -> bool:
        """Whether there may be a reservation on each of these machines, which may repeat."""
        counts = Counter(machines).values()
        return (
            len(machines) <= self.most_reservations
            and len(counts) <= self.machines - self.free_machine
            and (self.per_machine is None or max(counts, default=0) <= self.per_machine)
        )

    def allows(self, spans: Sequence[tuple[int, int, int]]) -> bool:
        """Whether there may be these reservations, each a machine's number, a start and an end."""
        return self.allows_on([machine for machine, _, _ in spans]) and (
            self.max_down is None
            or most_down_at_once(Problem.build(self.machines, (), spans)) <= self.max_down
        )

    def holds(self, instance: Instance) -> bool:
        in_order = not self.sorted or all(first >= second for first, second in pairwise(instance.job_ticks))
        return (
            in_order
            and len(instance.machines) == self.machines
            and self.allows(instance._discrete.reserved_ticks)
        )
