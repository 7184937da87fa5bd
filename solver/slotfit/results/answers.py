"""The answers that users get from `fit` and `fewest_machines`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal

from slotfit.instance.instance import Instance
from slotfit.results.rows import Row, rows_of
from slotfit.solutions.by_deadline import DeadlineSolution, FitSolution, MachinesSolution
from slotfit.timebase.types import N


@dataclass(frozen=True, repr=False)
class Answer(Generic[N]):
    """What the answers of `fit` and `fewest_machines` share."""

    instance: Instance[N]
    _solution: DeadlineSolution

    @property
    def status(self) -> Literal["optimal", "stopped"]:
        """It is "optimal" if the answer meets its bound, and "stopped" if the run ended before that."""
        return self._solution.status

    @property
    def deadline(self) -> Any:
        """The deadline, counted from time 0. Among ints, a deadline that is not whole is a `Decimal`."""
        return self.instance.scale.to_user(self._solution.deadline_ticks)

    @cached_property
    def schedule(self) -> tuple[Row[N], ...]:
        """One `Row` for each job that is scheduled, in the instance's order."""
        return rows_of(self._solution.plan)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The integers from which `verify` confirms the bound, or None if the proof was a search."""
        return self._solution.certificate

    @property
    def seconds(self) -> float:
        """How long the run took."""
        return self._solution.plan.seconds

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the run."""
        return self._solution.plan.interrupted

    def to_dict(self) -> dict[str, Any]:
        """Give the answer as plain data.

        Returns:
            A dictionary with what the command prints with `--format json`, which `verify` takes.
        """
        return self._solution.to_dict()

    def __str__(self) -> str:
        from slotfit.report.answer_text import answer_text

        return answer_text(self._solution)


class FitResult(Answer[N]):
    """The most work that ends by a deadline, with a proved upper bound on that work.

    Only `fit` makes one, and only once the checker has accepted its schedule. Printing it gives the text
    that `slotfit fit` prints.

    Attributes:
        instance: The instance that was asked about.

    Examples:
        >>> from slotfit import fit
        >>> fit(Instance(1, [5, 4, 3]), 7)
        <FitResult optimal work=7 upper_bound=7>
    """

    _solution: FitSolution

    @property
    def work(self) -> N:
        """The total length of the scheduled jobs."""
        return self.instance._time(self._solution.work_ticks)

    @property
    def upper_bound(self) -> N:
        """A proved upper bound: no schedule ends more work by the deadline."""
        return self.instance._time(self._solution.bound_ticks)

    @property
    def left_out(self) -> list[str]:
        """The names of the jobs that are not scheduled, in the instance's order."""
        return self._solution.left_out

    def __repr__(self) -> str:
        return f"<FitResult {self.status} work={self.work} upper_bound={self.upper_bound}>"


class MachinesResult(Answer[N]):
    """The fewest machines that end every job by a deadline, with a proved lower bound on their number.

    Only `fewest_machines` makes one, and only once the checker has accepted its schedule. Printing it gives
    the text that `slotfit machines` prints.

    Attributes:
        instance: The instance that was asked about.

    Examples:
        >>> from slotfit import fewest_machines
        >>> fewest_machines(Instance(3, [5, 4, 3]), 7)
        <MachinesResult optimal machines=2 lower_bound=2>
    """

    _solution: MachinesSolution

    @property
    def machines(self) -> int:
        """How many machines the schedule takes, counted in the instance's order up to the last with a job."""
        return self._solution.machines

    @property
    def lower_bound(self) -> int:
        """A proved lower bound: no smaller number of the instance's first machines is enough."""
        return self._solution.lower_bound

    def __repr__(self) -> str:
        return f"<MachinesResult {self.status} machines={self.machines} lower_bound={self.lower_bound}>"
