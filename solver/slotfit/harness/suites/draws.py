"""The size of a generated instance, and the random draws that families share.

Each family's chances and order of draws are fixed: a seed gives the same instances in every release.
"""

from dataclasses import dataclass
from itertools import pairwise
from random import Random

from slotfit.base import limits
from slotfit.base.errors import InputError, show
from slotfit.base.option_names import option, option_place
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation
from slotfit.methods.options import read_whole

_LONGEST = 10**50
_MOST_DIGITS = 50  # of a number of machines given as text; far past the limit, and quick to convert
_FREE_MACHINE_CHANCE, _RESERVED_FROM_ZERO_CHANCE = 0.75, 0.1
_SHORTEST_IN_QUARTERS = (0, 0, 1, 2)  # of the longest job


@dataclass(frozen=True)
class Size:
    """The most jobs and machines that an instance has, and the scale of its lengths."""

    max_jobs: int = 10
    max_machines: int = 4
    max_length: int = 30
    all_machines: bool = False  # every instance has `max_machines`

    def __post_init__(self) -> None:
        for keyword, value, limit in (
            ("max_jobs", self.max_jobs, limits.JOBS),
            ("machines" if self.all_machines else "max_machines", self.max_machines, limits.MACHINES),
            ("max_length", self.max_length, _LONGEST),
        ):
            place = option_place(keyword)
            if read_whole(value, place, 1) > limit:
                raise InputError(f"{place}: {show(value)} is too large; give at most {limit:,}")

    @classmethod
    def read(
        cls, max_jobs: int | None, max_machines: int | None, max_length: int | None, machines: object = None
    ) -> "Size":
        """From the options, where None keeps the default."""
        if machines is not None:
            if max_machines is not None:
                raise InputError(f"machines: it contradicts {option('max_machines')}; give one of the two")
            is_digits = isinstance(machines, str) and machines.isdecimal() and len(machines) < _MOST_DIGITS
            max_machines = read_whole(int(str(machines)) if is_digits else machines, "machines", 1)
        return cls(
            cls.max_jobs if max_jobs is None else max_jobs,
            cls.max_machines if max_machines is None else max_machines,
            cls.max_length if max_length is None else max_length,
            machines is not None,
        )


# An instance, and its optimum if the way it was made proves one.
Made = tuple[Instance, int | None]


def draw_job_count(rng: Random, size: Size, least: int = 1) -> int:
    return rng.randint(max(least, (size.max_jobs + 1) // 2), size.max_jobs)


def draw_lengths(rng: Random, size: Size) -> list[int]:
    shortest = max(1, size.max_length * rng.choice(_SHORTEST_IN_QUARTERS) // 4)
    return [rng.randint(shortest, size.max_length) for _ in range(draw_job_count(rng, size))]


def draw_reservable(rng: Random, machines: int) -> list[int]:
    """Most of the time one machine, in any position, stays free, so that the paper's methods apply."""
    free = rng.randint(1, machines) if rng.random() < _FREE_MACHINE_CHANCE else None
    return [machine for machine in range(1, machines + 1) if machine != free]


def split(rng: Random, total: int, parts: int) -> list[int]:
    """So many positive numbers with the given sum."""
    cuts: set[int] = set()
    for top in range(total - parts + 1, total):  # Floyd's sampling, which takes numbers of any size
        cut = rng.randint(1, top)
        cuts.add(top if cut in cuts else cut)
    return [end - start for start, end in pairwise([0, *sorted(cuts), total])]


def draw_machine_count(rng: Random, size: Size, least: int = 1) -> int:
    return (
        size.max_machines
        if size.all_machines
        else rng.randint(min(least, size.max_machines), size.max_machines)
    )


def draw_reservations(rng: Random, machines: int, work: int, longest: int) -> list[Reservation]:
    """A few, of up to the longest length, while the work would last."""
    reservable = draw_reservable(rng, machines) or [1]
    reservations = []
    for _ in range(rng.choice((1, machines, rng.randint(0, 2 * machines)))):
        start = 0 if rng.random() < _RESERVED_FROM_ZERO_CHANCE else rng.randint(0, work // machines)
        reservations.append(Reservation(rng.choice(reservable), start, start + rng.randint(1, longest)))
    return reservations
