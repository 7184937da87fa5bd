"""`verify`, which checks a schedule from any source, and what it tells the user."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias

from slotfit.base.account import counted
from slotfit.base.errors import InputError
from slotfit.base.gc_pause import collector_paused
from slotfit.checking.violation import Violation
from slotfit.instance.file_content import check_version
from slotfit.instance.instance import Instance, require_instance
from slotfit.results.answers import Answer
from slotfit.results.result import Result
from slotfit.results.schedule_check import Findings, check_schedule
from slotfit.timebase.types import DataFrame, N

Rows: TypeAlias = Iterable[Mapping[str, object] | Sequence[object]] | DataFrame
"""Rows of job, machine, start and end: dictionaries, tuples, or a table with such columns."""

_EDITED_CLOCK_TIMES = "To have edited clock times checked, delete the columns start and end, and any pieces."


@dataclass(frozen=True, repr=False)
class Verification(Generic[N]):
    """What `verify` found. It counts as true if the schedule is valid.

    Printing it gives the text that `slotfit verify` prints.

    Examples:
        >>> checked = verify(Instance(1, [3, 2]), [("1", "1", 0, 3)])
        >>> checked.valid, [(violation.kind, violation.job) for violation in checked.violations]
        (False, [('missing', '2')])
    """

    _findings: Findings

    @property
    def valid(self) -> bool:
        """Whether the schedule, and all that it claims, breaks no rule."""
        return not self.violations

    @property
    def optimal(self) -> bool:
        """Whether the schedule is valid and its certificate proves that nothing finishes sooner.

        For an answer of `fit` or `fewest_machines`, it says that no more work fits, or that no fewer
        machines are enough.
        """
        return self.valid and self._findings.meets_bound

    @property
    def violations(self) -> tuple[Violation, ...]:
        """Every rule that is broken.

        Each violation has a `kind`, such as "overlap", "reserved" or "missing", and a `message` for people.
        Its `job` is the name of the job at fault, or None if the fault is not that of one job.
        """
        return self._findings.violations

    @property
    def makespan(self) -> Any:
        """When the last job really ends. Among ints, a time that is not whole is a `Decimal`."""
        return self._findings.instance.scale.to_user(self._findings.makespan)

    @property
    def lower_bound(self) -> N | None:
        """The lower bound on the makespan that the certificate proves, or None if none was confirmed."""
        bound = self._findings.bound
        return None if bound is None else self._findings.instance.scale.to_user(bound)

    @property
    def too_much_to_check(self) -> bool:
        """Whether the certificate passed the checker's limits, and so is neither confirmed nor refuted."""
        return self._findings.too_much_to_check

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"valid{' and optimal' * self.optimal}: {self._findings.verdict}"
        count = counted(len(self.violations), "violation")
        lines = "\n  ".join([f"invalid: {count}", *map(str, self.violations)])
        edited = any(violation.kind == "clock" for violation in self.violations)
        return f"{lines}\n{_EDITED_CLOCK_TIMES}" if edited else lines

    def __repr__(self) -> str:
        return f"<Verification {str(self).splitlines()[0]}>"


@collector_paused()
def verify(instance: Instance[N], schedule: Result | Answer | Mapping[str, object] | Rows) -> Verification[N]:
    """Check a schedule from any source, and its certificate if it has one.

    Args:
        instance: The instance that the schedule is for.
        schedule: A `Result`, its dictionary, or rows of job, machine, start and end. The rows are tuples,
            dictionaries or a DataFrame, and the end may be left out. Times may be clock times if the
            instance has a `start`. An answer of `fit` or `fewest_machines`, or its dictionary, is also held
            to its deadline and to its own kind of bound.

    Returns:
        Every violation, the real makespan, and the bound that the certificate proves. An invalid schedule
            raises no error.

    Raises:
        InputError: `instance` is not an `Instance`, or a row or a time cannot be read.

    Examples:
        >>> print(verify(Instance(1, [3, 2]), [("1", "1", 0, 3), ("2", "1", 2, 4)]))
        invalid: 1 violation
          job '2' on machine '1' from 2 to 4 overlaps job '1', which runs until 3
    """
    discrete = require_instance(instance)
    claims: Any = schedule.to_dict() if isinstance(schedule, Result | Answer) else schedule
    if not isinstance(claims, Mapping):
        return Verification(check_schedule(discrete, {"schedule": claims}, rounded=True))
    check_version(claims)
    if "schedule" not in claims:
        raise InputError("there is no key 'schedule'; give what solve wrote, or a list of rows")
    if "deadline" in claims and ("left_out" in claims or "machines" in claims):
        from slotfit.results.answer_claims import check_answer

        return Verification(check_answer(discrete, claims))
    return Verification(check_schedule(discrete, claims))
