"""Checks what a result says beside its rows: where reservations went, its makespan, and its bound."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from slotfit.base.errors import InputError, located, show
from slotfit.checking.downtime import Downtime
from slotfit.checking.outcomes import TooMuchWorkError
from slotfit.checking.reduction import Reduction
from slotfit.checking.schedule import Violation
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.rules import ANY
from slotfit.results.schedule_rows import ScheduleColumns
from slotfit.timebase.scale import Exact
from slotfit.timebase.time_reader import TimeReader


def adopt_placement(
    instance: DiscreteInstance, rows: Any, reader: TimeReader, found: list[Violation]
) -> DiscreteInstance:
    """The instance with its movable reservations where the result put them. Faults are added to `found`."""
    columns, time = ScheduleColumns.of(rows, "placed_reservations"), instance.scale.format_moment
    numbers = {name: number for number, name in enumerate(instance.machines)}
    waiting: dict[tuple[Any, Any], list[int]] = defaultdict(list)
    for position, index in reversed(list(enumerate(instance.placed))):
        waiting[instance.given_ticks[index][1:]].append(position)
    chosen = [instance.given_ticks[index][0] for index in instance.placed]
    fixed = _fixed_spans(instance)
    already_there = Counter(() if instance.placed else fixed)

    def report(start: Exact, end: Exact, fault: str) -> None:
        found.append(Violation("placement", f"the reservation from {time(start)} to {time(end)} {fault}"))

    times = columns.ticks("start", reader), columns.ticks("end", reader)
    for row, (name, start, end) in enumerate(zip(columns.names("machine"), *times, strict=True)):
        if start is None or end is None:
            raise columns.fault(row, "a time is missing; give machine, start and end")
        if waiting[start, end]:
            position = waiting[start, end].pop()
            if name in numbers:
                chosen[position] = numbers[name]
            else:
                report(start, end, f"is placed on machine {show(name)}, which is not in the instance")
        elif (numbers.get(name), start, end) not in already_there:
            report(start, end, f"on machine {show(name)} is not one that the instance leaves to be placed")
    for start, end in (span for span, positions in waiting.items() for _ in positions):
        report(start, end, "names no machine, and is not placed")
    for machine, start, end in _clashing_placements(instance, chosen, fixed):
        report(start, end, f"is placed on machine {show(instance.machines[machine])}, which is not free then")
    unchanged = chosen == [instance.given_ticks[index][0] for index in instance.placed]
    return instance if unchanged else instance.placed_on(chosen)


def _fixed_spans(instance: DiscreteInstance) -> list[tuple[int, int, int]]:
    """The downtime that names a machine, as far as the reservations that name none reach."""
    reach = max((instance.given_ticks[index][2] for index in instance.placed), default=0)
    rules = instance.rules.reservations
    return [
        (machine, *span)
        for source, machine, spans in Downtime(instance, reach).taken()
        if source is None or rules[source].machines[0] != ANY
        for span in spans
    ]


def _clashing_placements(
    instance: DiscreteInstance, chosen: Sequence[int], fixed: Sequence[tuple[int, int, int]]
) -> Iterator[tuple[int, int, int]]:
    """The machine, start and end of each placed reservation that meets another reservation."""
    movable = [(m, *instance.given_ticks[i][1:], True) for m, i in zip(chosen, instance.placed, strict=True)]
    # How long each machine is taken so far: by any reservation, and by a placed one.
    taken: dict[int, int] = defaultdict(int)
    placed_last: dict[int, tuple[int, int]] = defaultdict(lambda: (0, 0))
    for machine, start, end, is_placed in sorted([*movable, *((*span, False) for span in fixed)]):
        if start < end:
            if start < (taken[machine] if is_placed else placed_last[machine][1]):
                yield machine, *((start, end) if is_placed else placed_last[machine])
            taken[machine] = max(taken[machine], end)
            if is_placed and end > placed_last[machine][1]:
                placed_last[machine] = (start, end)


def check_claims(
    instance: DiscreteInstance,
    downtime: Downtime,
    claims: Mapping[str, Any],
    makespan: Exact,
    reader: TimeReader,
    found: list[Violation],
) -> int | None:
    """Return the bound that the certificate proves, if there is one. Faults are added to `found`.

    Raise TooMuchWorkError, once all else is checked, if the certificate is too much to check.
    """
    length, rows_are_valid = instance.scale.format, not found

    def report(kind: str, message: str) -> None:
        found.append(Violation(kind, message))

    claimed_makespan, claimed_bound = (_claimed(claims, key, reader) for key in ("makespan", "lower_bound"))
    optimal = claims.get("status") == "optimal"
    if claimed_makespan is not None and claimed_makespan != makespan:
        given = length(claimed_makespan)
        report("makespan", f"the makespan is given as {given}, but the last job ends at {length(makespan)}")
    if claimed_bound is not None and rows_are_valid:
        given = length(claimed_bound)
        if claimed_bound > makespan:
            report("bound", f"the lower bound is given as {given}, above the makespan {length(makespan)}")
        elif optimal and claimed_bound < makespan:
            report("bound", f"the status is 'optimal', but the bound {given} is below {length(makespan)}")
    bound = _certified_bound(instance, downtime, claims.get("certificate"), found)
    if bound is None:
        return None
    proves = f"but the certificate proves only {length(bound)}"
    if claimed_bound is not None and claimed_bound > bound:
        report("certificate", f"the lower bound is given as {length(claimed_bound)}, {proves}")
    elif optimal and rows_are_valid and makespan > bound and claimed_bound is None:
        report("certificate", f"the makespan {length(makespan)} is called optimal, {proves}")
    return bound


def _claimed(claims: Mapping[str, Any], key: str, reader: TimeReader) -> Exact | None:
    with located(key):
        return None if claims.get(key) is None else reader.read(claims[key])


def _certified_bound(
    instance: DiscreteInstance, downtime: Downtime, certificate: Any, found: list[Violation]
) -> int | None:
    if certificate is None:
        return None
    try:
        return Reduction(instance, downtime).confirm(certificate)
    except TooMuchWorkError:
        raise
    except InputError as error:
        found.append(Violation("certificate", str(error)))
        return None
