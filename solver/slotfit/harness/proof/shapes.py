"""The instances that a proof covers, divided by all that is no real number in them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations

from slotfit.harness.counterexamples.scope import Scope
from slotfit.harness.proof.linear import Clause, Form, Point
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation

Order = tuple[int, ...]  # the reservations' numbers, as an instance lists them
Span = tuple[int, Form, Form]  # a machine's number, a start and an end


@dataclass(frozen=True)
class Shape:
    """The counts of an instance, and the machine of each reservation.

    The reservations are numbered by machine and then by start. An instance may list them in any order.
    """

    machines: int
    jobs: int
    reserved: tuple[int, ...]

    def __reduce__(self) -> tuple[object, ...]:
        """It is sent with every path, and its forms need be worked out only once."""
        return _shape, (self.machines, self.jobs, self.reserved)

    @cached_property
    def unknowns(self) -> list[Form]:
        """The unit of time, a horizon by which some schedule ends, the lengths and the reserved times."""
        count = 2 + self.jobs + 2 * len(self.reserved)
        return [Form(tuple(int(row == column) for column in range(count))) for row in range(count)]

    @property
    def unit(self) -> Form:
        return self.unknowns[0]

    @property
    def horizon(self) -> Form:
        return self.unknowns[1]

    @cached_property
    def zero(self) -> Form:
        return self.unit * 0

    @cached_property
    def lengths(self) -> list[Form]:
        return self.unknowns[2 : 2 + self.jobs]

    @cached_property
    def reservations(self) -> list[Span]:
        times = self.unknowns[2 + self.jobs :]
        return list(zip(self.reserved, times[::2], times[1::2], strict=True))

    def orders(self) -> Iterator[Order]:
        return permutations(range(len(self.reserved)))

    def domain(self, scope: Scope) -> list[Clause]:
        """What holds at just those points that are instances. Reservations may touch and overlap."""
        spans = self.reservations
        clauses: list[Clause] = [[form > self.zero] for form in (self.unit, *self.lengths)]
        clauses += [[rule] for _, start, end in spans for rule in (start >= self.zero, end > start)]
        clauses += [[a <= b] for (one, a, _), (other, b, _) in pairwise(spans) if one == other]
        if scope.sorted:
            clauses += [[first >= second] for first, second in pairwise(self.lengths)]
        if scope.max_down is not None:
            # Intervals share a moment unless one of them ends before another starts.
            for group in combinations(spans, scope.max_down + 1):
                if len({machine for machine, _, _ in group}) == len(group):
                    clauses.append([end <= start for (_, _, end), (_, start, _) in permutations(group, 2)])
        return clauses

    def validity(self, schedule: Sequence[Span]) -> Iterator[Clause]:
        """What holds at just those points where the schedule, with a span for each job, is valid."""
        for job, (machine, start, end) in enumerate(schedule):
            yield from ([start >= self.zero], [end - start >= self.lengths[job]])
            yield [end - start <= self.lengths[job]]
            for other, other_start, other_end in (*schedule[:job], *self.reservations):
                if other == machine:
                    yield [end <= other_start, other_end <= start]

    def instance(self, order: Order, point: Point) -> Instance:
        """In whole numbers if all are whole, and else in fractions."""
        whole = not any(value % point[0] for value in point[2:])

        def time(form: Form) -> int | Fraction:
            return form.at(point) // point[0] if whole else Fraction(form.at(point), point[0])

        spans = [self.reservations[number] for number in order]
        away = [Reservation(str(machine + 1), time(start), time(end)) for machine, start, end in spans]
        return Instance(self.machines, list(map(time, self.lengths)), away)


@lru_cache(1)
def _shape(machines: int, jobs: int, reserved: tuple[int, ...]) -> Shape:
    return Shape(machines, jobs, reserved)


def shapes(scope: Scope, jobs: int) -> Iterator[Shape]:
    """All with so many jobs. No machine stands for another, since a function may tell them apart."""
    for count in range(scope.most_reservations + 1):
        for reserved in combinations_with_replacement(range(scope.machines), count):
            if scope.allows_on(reserved):
                yield Shape(scope.machines, jobs, reserved)
