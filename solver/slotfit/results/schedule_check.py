"""Checks the rows of a schedule from any source against an instance, and then what it claims."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from itertools import compress
from math import floor
from typing import Any, NamedTuple

from slotfit.base.errors import show
from slotfit.checking.downtime import Downtime
from slotfit.checking.outcomes import TooMuchWorkError
from slotfit.checking.pieces import Piece, follow
from slotfit.checking.schedule import Violation, find_violations, job_ends
from slotfit.instance.discrete import DiscreteInstance
from slotfit.model.problem import Schedule
from slotfit.results.claims import adopt_placement, check_claims
from slotfit.results.schedule_rows import ScheduleColumns
from slotfit.timebase.scale import Exact
from slotfit.timebase.time_reader import TimeReader
from slotfit.timebase.units import read_unit


class Findings(NamedTuple):
    """What a check found, in ticks."""

    instance: DiscreteInstance  # with the reservations placed as the schedule has them
    violations: tuple[Violation, ...]
    makespan: Exact
    ticks: Schedule | None  # a valid schedule, by the instance's job numbers, starts rounded down to ticks
    bound: int | None  # on the makespan, as the certificate proves it
    too_much_to_check: bool
    meets_bound: bool
    verdict: str  # what holds if there is no violation


def check_schedule(
    instance: DiscreteInstance, claims: Mapping[str, Any], *, rounded: bool = False
) -> Findings:
    """`rounded` says that the rows are in the user's type, which may not hold every time exactly."""
    reader = TimeReader(instance.scale, read_unit(claims.get("unit")))
    found: list[Violation] = []
    if claims.get("placed_reservations") is not None:
        instance = adopt_placement(instance, claims["placed_reservations"], reader, found)

    downtime = Downtime(instance)
    rows = _Rows(instance, ScheduleColumns.of(claims["schedule"]), reader, downtime)
    if rounded and instance.scale.rounds:
        rows.undo_rounding()
    found += rows.faults()
    jobs, machines, starts = rows.known()
    misplaced = rows.on_unknown_machines()  # reported already, so not again as missing
    violations = find_violations(instance, jobs, machines, starts, downtime)
    found += [v for v in violations if not (v.kind == "missing" and v.job in misplaced)]
    ends = job_ends(instance, jobs, machines, starts, downtime)
    makespan = max(ends, default=0)
    ticks = None if found else _by_job(jobs, machines, starts, ends)
    try:
        bound, too_much = check_claims(instance, downtime, claims, makespan, reader, found), False
    except TooMuchWorkError:
        bound, too_much = None, True
    verdict = f"makespan {instance.scale.format(makespan)}"
    if bound is None:
        verdict += f"; {why_unconfirmed(too_much)}, so no lower bound was confirmed"
    elif bound == makespan:
        verdict += ", and the certificate proves that nothing finishes sooner"
    else:
        verdict += f"; the certificate proves the lower bound {instance.scale.format(bound)}"
    return Findings(instance, tuple(found), makespan, ticks, bound, too_much, bound == makespan, verdict)


def why_unconfirmed(too_much_to_check: bool) -> str:
    return "the certificate is too much to check" if too_much_to_check else "there is no certificate"


def _by_job(
    jobs: Sequence[int], machines: Sequence[int], starts: Sequence[Exact], ends: Sequence[Exact]
) -> Schedule:
    machine_of, start_of, end_of = [0] * len(jobs), [0] * len(jobs), [0] * len(jobs)
    for job, machine, start, end in zip(jobs, machines, map(floor, starts), map(floor, ends), strict=True):
        machine_of[job], start_of[job], end_of[job] = machine, start, end
    return Schedule(machine_of, start_of, tuple(end_of))


def _numbers(names: Sequence[str], known: tuple[str, ...]) -> list[int]:
    """Each name's position, or -1. Stray spaces are forgiven."""
    if len(names) == len(known) and tuple(names) == known:
        return list(range(len(known)))
    position = dict(zip(known, range(len(known)), strict=True))
    return [position[name] if name in position else position.get(name.strip(), -1) for name in names]


class _Rows:
    """A schedule's rows, matched with an instance."""

    def __init__(
        self, instance: DiscreteInstance, columns: ScheduleColumns, reader: TimeReader, downtime: Downtime
    ) -> None:
        self._downtime = downtime
        self._instance, self._columns, self._reader = instance, columns, reader
        self._job_names, self._machine_names = columns.names("job"), columns.names("machine")
        self._jobs = _numbers(self._job_names, instance.job_names)
        self._machines = _numbers(self._machine_names, instance.machines)
        self._starts, self._ends = columns.ticks("start", reader), columns.ticks("end", reader)
        if None in self._starts:
            raise columns.fault(self._starts.index(None), "it has no start; give one")

    def known(self) -> tuple[list[int], list[int], list[Exact]]:
        """The job, machine and start of each row that names a job and a machine of the instance."""
        if -1 not in self._jobs and -1 not in self._machines:
            return self._jobs, self._machines, self._starts
        keep = [min(pair) >= 0 for pair in zip(self._jobs, self._machines, strict=True)]
        return (
            list(compress(self._jobs, keep)),
            list(compress(self._machines, keep)),
            list(compress(self._starts, keep)),
        )

    def on_unknown_machines(self) -> set[str]:
        return {name for name, machine in zip(self._job_names, self._machines, strict=True) if machine < 0}

    def faults(self) -> list[Violation]:
        """What is wrong with rows taken one at a time."""
        return [*self._wrong_names_and_ends(), *self._wrong_pieces(), *self._wrong_clock_times()]

    def _violation(self, row: int, kind: str, fault: str) -> Violation:
        job, start = self._job_names[row], self._instance.scale.format_moment(self._starts[row])
        return Violation(
            kind, f"job {show(job)} on machine {show(self._machine_names[row])} at {start} {fault}", job
        )

    def _wrong_names_and_ends(self) -> Iterator[Violation]:
        scale, lengths = self._instance.scale, self._instance.job_ticks
        pausing = self._downtime.has_pauses
        rows = zip(self._jobs, self._machines, self._starts, self._ends, strict=True)
        for row, (job, machine, start, end) in enumerate(rows):
            if machine < 0:
                yield self._violation(row, "unknown_machine", "is on a machine that is not in the instance")
            if job < 0:
                yield self._violation(row, "unknown_job", "is not a job of the instance")
            elif end is not None and end != (self._pieces(row)[-1][1] if pausing else start + lengths[job]):
                real_end = scale.format_moment(self._pieces(row)[-1][1])
                takes = f"it takes {scale.format(lengths[job])}, until {real_end}"
                yield self._violation(row, "end", f"is given the end {scale.format_moment(end)}, but {takes}")

    def _pieces(self, row: int) -> list[Piece]:
        machine, start, length = (
            self._machines[row],
            self._starts[row],
            self._instance.job_ticks[self._jobs[row]],
        )
        if machine < 0 or not self._downtime.has_pauses:
            return [(start, start + length)]
        return follow(self._downtime, machine, start, length).pieces

    def _wrong_pieces(self) -> Iterator[Violation]:
        moment = self._instance.scale.format_moment
        for row, given in self._columns.pieces(self._reader):
            if self._jobs[row] >= 0 and given != (real := self._pieces(row)):
                runs = ", ".join(f"{moment(start)} to {moment(end)}" for start, end in real)
                yield self._violation(row, "pieces", f"is given other pieces than its own, which are {runs}")

    def _wrong_clock_times(self) -> Iterator[Violation]:
        for key, ticks in (("start", self._starts), ("end", self._ends)):
            if not self._instance.scale.has_clock or key not in self._columns.values:
                continue
            for row, value in enumerate(self._columns.values.get(key + "_at", ())):
                if (
                    value is not None
                    and ticks[row] is not None
                    and not self._reader.agrees(value, ticks[row])
                ):
                    yield self._violation(
                        row, "clock", f"has the {key}_at {show(value)}, which is not its {key}"
                    )

    def undo_rounding(self) -> None:
        """Take a float or a timedelta for the exact time that rounds to it, if a job could start then."""
        instance, rounded = self._instance, self._instance.scale.to_user
        free_from = [(machine, end) for machine, _, end in instance.reserved_ticks]
        free_from += [(pin.machine, pin.start) for pin in instance.pins]
        free_from += [(machine, instance.now_ticks) for machine in range(len(instance.machines))]
        exact: dict[tuple[int, object], Exact] = {(machine, rounded(at)): at for machine, at in free_from}
        starts, ends = self._columns.get("start"), self._columns.get("end")
        for row in sorted(range(len(starts)), key=self._starts.__getitem__):
            job, machine = self._jobs[row], self._machines[row]
            if job >= 0 and isinstance(starts[row], float | timedelta):
                self._starts[row] = exact.get((machine, starts[row]), self._starts[row])
                end = self._pieces(row)[-1][1]
                exact[machine, rounded(end)] = end
                if isinstance(ends[row], float | timedelta) and ends[row] == rounded(end):
                    self._ends[row] = end
