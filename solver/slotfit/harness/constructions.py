"""The paper's reductions, from a source problem to an instance.

A yes-instance of the source problem has exactly the stated optimum, and a no-instance has a greater one.
"""

from collections.abc import Callable, Iterable
from inspect import signature
from typing import NamedTuple

from slotfit.base.errors import InputError, show, suggest
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation
from slotfit.methods.options import read_whole

MOST_RESERVATIONS = 100_000


class Construction(NamedTuple):
    """An instance, and the optimum that it has if and only if the source problem's answer is yes.

    Attributes:
        instance: What to schedule.
        optimum: Its least makespan if the answer is yes. If not, every schedule ends later.

    Examples:
        >>> instance, optimum = partition([3, 1, 2])
        >>> instance.job_ticks, optimum
        ((3, 1, 2), 3)
    """

    instance: Instance
    optimum: int


def partition(numbers: Iterable[int], *, machines: int = 2, ratio: int = 10) -> Construction:
    """Lemma 1. A schedule that does not split the numbers evenly ends after `ratio` times the optimum.

    Args:
        numbers: Positive whole numbers with an even sum.
        machines: At least 2. The others are reserved for as long as matters.
        ratio: A whole number of at least 1, by which a no-instance misses the optimum.

    Returns:
        The instance, and half of the sum as its optimum.

    Raises:
        InputError: An argument breaks these rules, or there are too many machines.

    Examples:
        >>> partition([3, 1, 2]).optimum
        3
    """
    jobs = _positive(numbers)
    half = _half(jobs)
    reopening = (read_whole(ratio, "ratio", 1) + 1) * half
    closed = [Reservation(machine, half, reopening) for machine in (1, 2)]
    return _build(machines, 2, jobs, closed, half)


def two_machine_partition(numbers: Iterable[int]) -> Construction:
    """Section 2. Partition on two machines, of which one is free and the other is away for one tick.

    Args:
        numbers: Positive whole numbers with an even sum.

    Returns:
        The instance, and half of the sum as its optimum.

    Raises:
        InputError: The numbers break these rules.

    Examples:
        >>> two_machine_partition([3, 1, 2]).instance.reservations
        (Reservation(machine='2', start=3, end=4),)
    """
    jobs = _positive(numbers)
    half = _half(jobs)
    return _build(2, 2, jobs, [Reservation(2, half, half + 1)], half)


def alternating(numbers: Iterable[int], *, machines: int = 2, ratio: int = 10) -> Construction:
    """Section 2. As `partition`, although some machine is available at every moment.

    Two machines take turns to be away, too briefly for any job to run on the other. They cannot close at
    the same moment, so the numbers are doubled: the tick that separates the closings is then of no use.

    Args:
        numbers: Positive whole numbers with an even sum.
        machines: At least 2. The others are reserved for as long as matters.
        ratio: A whole number of at least 1, by which a no-instance misses the optimum.

    Returns:
        The instance, and the sum as its optimum.

    Raises:
        InputError: An argument breaks these rules, or it would take too many machines or reservations.

    Examples:
        >>> alternating([3, 1, 2]).optimum
        6
    """
    source = _positive(numbers)
    jobs, optimum = [2 * number for number in source], 2 * _half(source)
    turn = min(jobs) - 1
    turns = 2 + (read_whole(ratio, "ratio", 1) - 1) * optimum // turn
    if turns > MOST_RESERVATIONS:
        raise InputError(
            f"alternating: it would take {show(turns)} reservations, and the limit is {MOST_RESERVATIONS}; "
            "lower the ratio, or raise the least number"
        )
    closed = [Reservation(1, optimum, optimum + 1)]
    for index in range(turns):
        start = optimum + 1 + index * turn
        closed.append(Reservation(2 - index % 2, start, start + turn))
    return _build(machines, 2, jobs, closed, optimum)


def three_partition(numbers: Iterable[int], *, machines: int = 2) -> Construction:
    """Theorem 3. One long job takes the free machine, and the second has a window for each triple.

    Args:
        numbers: 3k whole numbers with the sum kB, each strictly between B/4 and B/2.
        machines: At least 2. The others are reserved for as long as matters.

    Returns:
        The instance, and k(B + 1) as its optimum.

    Raises:
        InputError: An argument breaks these rules, or there are too many machines.

    Examples:
        >>> three_partition([4, 4, 5, 4, 4, 5]).optimum
        28
    """
    jobs = _positive(numbers)
    triples, target = _triples(jobs)
    optimum = triples * (target + 1)
    closed = [Reservation(2, end - 1, end) for end in range(target + 1, optimum + 1, target + 1)]
    return _build(machines, 2, [*jobs, optimum], closed, optimum)


def one_machine_three_partition(numbers: Iterable[int], *, ratio: int = 10) -> Construction:
    """Section 3.1. One machine has a window for each triple, and is then away until `ratio` times that.

    Args:
        numbers: 3k whole numbers with the sum kB, each strictly between B/4 and B/2.
        ratio: A whole number of at least 1, by which a no-instance misses the optimum.

    Returns:
        The instance, and k(B + 1) − 1 as its optimum.

    Raises:
        InputError: An argument breaks these rules.

    Examples:
        >>> one_machine_three_partition([4, 4, 5, 4, 4, 5]).optimum
        27
    """
    jobs = _positive(numbers)
    triples, target = _triples(jobs)
    optimum = triples * (target + 1) - 1
    closed = [Reservation(1, start, start + 1) for start in range(target, optimum, target + 1)]
    closed.append(Reservation(1, optimum, read_whole(ratio, "ratio", 1) * optimum + 1))
    return _build(1, 1, jobs, closed, optimum)


def equal_cardinality_partition(numbers: Iterable[int], *, machines: int = 3) -> Construction:
    """Theorem 4. The numbers are padded until neither of two windows can take more than half of them.

    Args:
        numbers: An even count n of positive whole numbers, with an even sum.
        machines: At least 3. The others are reserved for as long as matters.

    Returns:
        The instance, and n + 1 times the sum as its optimum.

    Raises:
        InputError: An argument breaks these rules, or there are too many machines.

    Examples:
        >>> equal_cardinality_partition([1, 2, 3, 4]).optimum
        50
    """
    source = _positive(numbers)
    if len(source) % 2:
        raise InputError(f"numbers: {len(source)} of them do not make two equal halves; give an even count")
    half = _half(source)
    window = half * (len(source) + 1)
    jobs = [2 * half + number for number in source]
    closed = [Reservation(machine, window, 2 * window) for machine in (2, 3)]
    return _build(machines, 3, [*jobs, 2 * window], closed, 2 * window)


CONSTRUCTIONS: dict[str, Callable[..., Construction]] = {
    "partition": partition,
    "two-machine-partition": two_machine_partition,
    "alternating": alternating,
    "three-partition": three_partition,
    "one-machine-three-partition": one_machine_three_partition,
    "equal-cardinality-partition": equal_cardinality_partition,
}


def construct(name: str, numbers: Iterable[int], **options: int | None) -> Construction:
    """Apply a construction by its name.

    Args:
        name: A key of CONSTRUCTIONS, such as "three-partition".
        numbers: The source problem's numbers.
        **options: `machines` and `ratio`, where the construction has them. None keeps the default.

    Returns:
        What that construction returns.

    Raises:
        InputError: The name or an option is unknown, or the construction refuses its arguments.

    Examples:
        >>> construct("partition", [3, 1, 2], machines=3).instance.machines
        ('1', '2', '3')
    """
    if name not in CONSTRUCTIONS:
        raise InputError(f"construction: {show(name)} is unknown; {suggest(name, CONSTRUCTIONS)}")
    given = {option: value for option, value in options.items() if value is not None}
    for option in given.keys() - signature(CONSTRUCTIONS[name]).parameters:
        raise InputError(f"{option}: {name} has no such option; leave it out")
    return CONSTRUCTIONS[name](numbers, **given)


def _build(
    machines: int, used: int, jobs: list[int], closed: list[Reservation], optimum: int
) -> Construction:
    """Make the instance, with the machines beyond those used away until every other reservation ends."""
    if read_whole(machines, "machines", used) > MOST_RESERVATIONS:
        raise InputError(f"machines: {show(machines)} is too many; give at most {MOST_RESERVATIONS}")
    away = [Reservation(machine, 0, closed[-1].end) for machine in range(used + 1, machines + 1)]
    return Construction(Instance(machines, jobs, closed + away), optimum)


def _positive(numbers: Iterable[int]) -> list[int]:
    checked = [read_whole(number, "numbers", 1) for number in numbers]
    if not checked:
        raise InputError("numbers: there are none; give the source problem's numbers")
    return checked


def _half(numbers: list[int]) -> int:
    half, odd = divmod(sum(numbers), 2)
    if odd:
        raise InputError(f"numbers: their sum {show(sum(numbers))} is odd; double each to keep the question")
    return half


def _triples(numbers: list[int]) -> tuple[int, int]:
    """How many triples an instance of 3-Partition asks for, and the sum of each."""
    triples, spare = divmod(len(numbers), 3)
    if spare:
        raise InputError(f"numbers: {len(numbers)} of them do not make triples; give a multiple of 3")
    target, excess = divmod(sum(numbers), triples)
    if excess:
        raise InputError(
            f"numbers: their sum {show(sum(numbers))} cannot be shared by {triples} triples; "
            f"make it a multiple of {triples}"
        )
    for number in numbers:
        if not 2 * number < target < 4 * number:
            raise InputError(
                f"numbers: {show(number)} is not strictly between a quarter and a half of a triple's sum "
                f"{show(target)}; add {show(target)} to every number, which keeps the answer"
            )
    return triples, target
