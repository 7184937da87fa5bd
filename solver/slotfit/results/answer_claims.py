"""Checks what `fit` or `machines` wrote: its rows as any schedule's, then the deadline, figures and bound."""

from collections.abc import Mapping
from math import floor
from typing import Any

from slotfit.base.account import counted
from slotfit.base.errors import InputError, located, show
from slotfit.checking.leftover import confirm_leftover
from slotfit.checking.outcomes import TooMuchWorkError
from slotfit.checking.schedule import Violation
from slotfit.instance.discrete import DiscreteInstance
from slotfit.results.schedule_check import Findings, check_schedule, why_unconfirmed
from slotfit.solutions.by_deadline import machines_of_fixed_jobs
from slotfit.timebase.scale import Exact
from slotfit.timebase.time_reader import TimeReader
from slotfit.timebase.units import read_unit

_OF_ANY_SCHEDULE = ("schedule", "unit", "placed_reservations", "makespan")


def check_answer(instance: DiscreteInstance, claims: Mapping[str, Any]) -> Findings:
    """Here the bound that is met is one on the work or the machines. None on the makespan is confirmed."""
    check = _Check(instance, claims)
    meets_bound, verdict = check.work() if "left_out" in claims else check.machines()
    return check.rows._replace(
        violations=tuple(check.found),
        too_much_to_check=check.too_much,
        meets_bound=meets_bound,
        verdict=verdict,
    )


class _Check:
    def __init__(self, instance: DiscreteInstance, claims: Mapping[str, Any]) -> None:
        self.rows = check_schedule(instance, {key: claims[key] for key in _OF_ANY_SCHEDULE if key in claims})
        self.found, self.too_much = list(self.rows.violations), False
        self._instance, self._claims, self._scale = self.rows.instance, claims, instance.scale
        self._reader = TimeReader(instance.scale, read_unit(claims.get("unit")))
        self._deadline = self._time("deadline")
        self._when = self._scale.format_moment(self._deadline)
        if self.rows.makespan > self._deadline:
            end = self._scale.format_moment(self.rows.makespan)
            self._report("late", f"the last job ends at {end}, after the deadline {self._when}")
        shown = claims.get("deadline_at")
        if shown and self._scale.has_clock and not self._reader.agrees(shown, floor(self._deadline)):
            self._report("clock", f"deadline_at is {show(shown)}, but the deadline is {self._when}")

    def work(self) -> tuple[bool, str]:
        instance, length = self._instance, self._scale.format
        absent = self._accept_left_out()
        jobs = zip(instance.job_names, instance.job_ticks, strict=True)
        work = sum(ticks for name, ticks in jobs if name not in absent)
        claimed_work, claimed_bound = self._time("work"), self._time("upper_bound")
        if claimed_work != work:
            self._report("work", f"the work is given as {length(claimed_work)}, but it is {length(work)}")
        if claimed_bound < work or (self._called_optimal and claimed_bound > work):
            self._report_bound(f"the upper bound {length(claimed_bound)}", f"the work {length(work)}")
        finding = f"{length(work)} of work ends by {self._when}, with {counted(len(absent), 'job')} left out"
        left_over = self._left_over(len(instance.machines))
        if left_over is None:
            return not absent, f"{finding}; {why_unconfirmed(self.too_much)}, so no upper bound was confirmed"
        bound = sum(instance.job_ticks) - left_over
        if claimed_bound < bound:
            given = f"the upper bound is given as {length(claimed_bound)}"
            self._report("certificate", f"{given}, but the certificate proves only {length(bound)}")
        return work == bound, f"{finding}; the certificate proves that no more than {length(bound)} can"

    def machines(self) -> tuple[bool, str]:
        count, bound = self._count("machines"), self._count("lower_bound")
        used = max(self.rows.ticks.machines, default=-1) + 1 if self.rows.ticks else count
        if used != count:
            self._report("machines", f"the machines are given as {count}, but the schedule takes {used}")
        if bound > used or (self._called_optimal and bound < used):
            self._report_bound(f"the lower bound {bound}", counted(used, "machine"))
        finding = f"every job ends by {self._when} on {counted(used, 'machine')}"
        if 1 < bound <= machines_of_fixed_jobs(self._instance):
            return used == bound, f"{finding}; the fixed jobs take at least {bound}"
        left_over = self._left_over(max(0, min(bound - 1, len(self._instance.machines))))
        if left_over is None:
            return used <= 1, f"{finding}; {why_unconfirmed(self.too_much)}, so no lower bound was confirmed"
        if bound > 1 and not left_over:
            self._report("certificate", f"the lower bound is given as {bound}, but the certificate has none")
        return used == bound, f"{finding}; the certificate proves that it takes at least {bound}"

    def _accept_left_out(self) -> set[str | None]:
        """Return the jobs that have no row. Those that are listed as left out are no fault."""
        listed = self._claims["left_out"]
        if not isinstance(listed, list | tuple) or not all(isinstance(name, str) for name in listed):
            raise InputError(f"left_out: {show(listed)} is not a list of names; give what fit wrote")
        absent, excused = {fault.job for fault in self.found if fault.kind == "missing"}, set(listed)
        self.found = [fault for fault in self.found if fault.kind != "missing" or fault.job not in excused]
        for name in (name for name in listed if name not in absent):
            message = f"job {show(name)} is listed as left out, but it is scheduled or not in the instance"
            self.found.append(Violation("left_out", message, name))
        return absent

    def _left_over(self, machine_count: int) -> int | None:
        if (certificate := self._claims.get("certificate")) is None:
            return None
        try:
            return confirm_leftover(certificate, self._instance, floor(self._deadline), machine_count)
        except TooMuchWorkError:
            self.too_much = True
        except InputError as error:
            self._report("certificate", str(error))
        return None

    @property
    def _called_optimal(self) -> bool:
        return self._claims.get("status") == "optimal"

    def _report(self, kind: str, message: str) -> None:
        self.found.append(Violation(kind, message))

    def _report_bound(self, bound: str, figure: str) -> None:
        self._report(
            "bound", f"{bound} does not go with {figure} and the status {show(self._claims.get('status'))}"
        )

    def _value(self, key: str) -> Any:
        if self._claims.get(key) is None:
            raise InputError(f"there is a deadline but no key {key!r}; give what fit or machines wrote")
        return self._claims[key]

    def _time(self, key: str) -> Exact:
        value = self._value(key)
        with located(key):
            return self._reader.read(value)

    def _count(self, key: str) -> int:
        if type(value := self._value(key)) is not int or value < 0:
            raise InputError(f"{key}: {show(value)} is not a count; give what machines wrote")
        return value
