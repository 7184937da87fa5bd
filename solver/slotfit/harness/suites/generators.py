"""Seeded families of instances. The same family, seed and sizes always give the same instances."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from slotfit.base.account import counted
from slotfit.base.errors import InputError, show, suggest
from slotfit.harness.suites import awkward, calendars, classic, commitments
from slotfit.harness.suites.cases import Case
from slotfit.harness.suites.draws import Made, Size
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation
from slotfit.methods.options import read_whole

DEFAULT_COUNT = 100


@dataclass(frozen=True)
class Family:
    make: Callable[[Random, Size], Made]
    least_jobs: int = 1
    least_machines: int = 1

    def fits(self, size: Size) -> bool:
        return size.max_jobs >= self.least_jobs and size.max_machines >= self.least_machines


_FURTHER_RULES = {
    "pauses": Family(commitments.pauses),
    "groups": Family(commitments.groups),
    "fixed": Family(commitments.fixed),
}
_MIXED = {
    "random": Family(classic.random),
    "shifts": Family(classic.shifts),
    "planted": Family(classic.planted),
    "partition": Family(classic.partition, 2, 2),
    "two-machine-partition": Family(classic.two_machine_partition, 2, 2),
    "alternating": Family(classic.alternating, 2, 2),
    "three-partition": Family(classic.three_partition, 4, 2),
    "equal-cardinality-partition": Family(classic.equal_cardinality, 3, 3),
    "lpt-traps": Family(classic.lpt_traps, 3, 2),
}
_ALL = {
    "no-jobs": Family(awkward.no_jobs),
    "zeros": Family(awkward.zeros),
    "decimals": Family(awkward.decimals),
    "repeats": Family(calendars.repeats),
    "touching": Family(awkward.touching),
    "equal-jobs": Family(awkward.equal_jobs),
    "tight-windows": Family(awkward.tight_windows),
    "lumpy": Family(awkward.lumpy),
    "digits": Family(awkward.digits),
    **_MIXED,
    "one-machine-three-partition": Family(classic.one_machine_three_partition, 3),
    **_FURTHER_RULES,
}
FAMILIES = {**_ALL, "no-reservations": Family(classic.no_reservations)}
# These take families in turn, so one more family, or another order, would change their instances.
_BLENDS = {"all": _ALL, "mixed": _MIXED}
FAMILY_NAMES = (*_BLENDS, *FAMILIES)


def generate(
    family: str,
    count: int = DEFAULT_COUNT,
    *,
    seed: int = 0,
    max_jobs: int | None = None,
    max_machines: int | None = None,
    machines: int | None = None,
    max_length: int | None = None,
) -> list[Instance]:
    """Make the instances that `slotfit generate` writes with the same options.

    Args:
        family: A family such as "random", "planted" or "no-reservations". "all" takes the families in turn,
            so it has the cases that schedulers often forget. The manual's page on the harness lists them.
        count: The number of instances. A greater count only adds to them.
        seed: The seed of the instances. The same arguments give the same instances in every release.
        max_jobs: The most jobs in an instance. None means 10.
        max_machines: The most machines in an instance. None means 4.
        machines: The exact number of machines, in place of `max_machines`.
        max_length: The scale of the job lengths. None means 30.

    Returns:
        The instances, without the optima that some families give.

    Raises:
        InputError: The family is unknown, or a size cannot be used.

    Examples:
        >>> generate("no-reservations", 1, max_jobs=1, machines=3)
        [<Instance machines=3 jobs=1 reservations=0>]
    """
    size = Size.read(max_jobs, max_machines, max_length, machines)
    return [case.instance for case in generate_cases(family, count, seed, size)]


def generate_cases(family: str, count: int, seed: int, size: Size, *, plain: bool = False) -> Iterator[Case]:
    """The first `count` instances of a family. Each depends on its number alone, not on those before it.

    With `plain`, a blend leaves out the families whose rules a scheduler need not know.

    >>> [case.name for case in generate_cases("mixed", 3, 7, Size())]
    ['random-7-1', 'shifts-7-2', 'planted-7-3']
    """
    read_whole(count, "count", 1)
    read_whole(seed, "seed", 0)
    if family not in FAMILY_NAMES:
        raise InputError(f"family: {show(family)} is unknown; {suggest(family, FAMILY_NAMES)}")
    if family in _BLENDS:
        names = [name for name, kind in _BLENDS[family].items() if kind.fits(size)]
        names = [name for name in names if not (plain and name in _FURTHER_RULES)]
    elif not (kind := FAMILIES[family]).fits(size):
        needs = f"{kind.least_jobs} jobs and {counted(kind.least_machines, 'machine')}"
        raise InputError(f"family: {show(family)} needs at least {needs}; allow more")
    else:
        names = [family]
    return (_case(names[index % len(names)], seed, index + 1, size) for index in range(count))


def _case(family: str, seed: int, number: int, size: Size) -> Case:
    name = f"{family}-{seed}-{number}"
    instance, optimum = FAMILIES[family].make(Random(name), size)
    if size.all_machines and len(instance.machines) < size.max_machines:
        assert optimum is not None
        instance = _padded(instance, size.max_machines, optimum)
    known = None if optimum is None else Fraction(optimum)
    return Case(name, instance, known, known)


def _padded(instance: Instance, machines: int, optimum: int) -> Instance:
    """Add machines as the paper does: away for as long as matters, so that the optimum stays."""
    spans = [Reservation(machine + 1, start, end) for machine, start, end in instance._discrete.given_ticks]
    back = max([optimum, *(end for _, _, end in instance._discrete.given_ticks)])
    away = [Reservation(machine, 0, back) for machine in range(len(instance.machines) + 1, machines + 1)]
    return Instance(machines, instance.job_ticks, spans + away)
