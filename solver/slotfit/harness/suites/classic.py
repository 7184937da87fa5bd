"""Families in whole numbers: random and planted instances, the paper's constructions, and traps for LPT."""

from random import Random

from slotfit.harness import constructions
from slotfit.harness.suites.draws import (
    Made,
    Size,
    draw_job_count,
    draw_lengths,
    draw_machine_count,
    draw_reservable,
    draw_reservations,
    split,
)
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation

_MOST_PLANTED_PAUSES = 3  # on one machine
_SPOILT_WINDOW_CHANCE = 0.5
_GRAHAMS_FEWEST_JOBS = 5  # on two machines
_NO_INSTANCE_RATIO = 3  # by which a wrong split misses the optimum
_ALTERNATING_RATIO = 2  # the same, where a greater one takes more reservations


def random(rng: Random, size: Size) -> Made:
    machines, jobs = draw_machine_count(rng, size), draw_lengths(rng, size)
    return Instance(machines, jobs, draw_reservations(rng, machines, sum(jobs), size.max_length)), None


def no_reservations(rng: Random, size: Size) -> Made:
    return Instance(draw_machine_count(rng, size, 2), draw_lengths(rng, size)), None


def shifts(rng: Random, size: Size) -> Made:
    machines, jobs = draw_machine_count(rng, size, 2), draw_lengths(rng, size)
    shift, rest = rng.randint(max(jobs), 2 * max(jobs)), rng.randint(1, size.max_length)
    reservations = []
    for machine in draw_reservable(rng, machines) or [1]:
        first = rng.choice((shift, rng.randint(0, shift)))
        for day in range(sum(jobs) // (machines * shift) + 2):
            start = first + day * (shift + rest)
            reservations.append(Reservation(machine, start, start + rest))
    return Instance(machines, jobs, reservations), None


def planted(rng: Random, size: Size) -> Made:
    """Jobs and reservations that fill every machine up to one time, which is therefore the optimum."""
    count = draw_job_count(rng, size)
    most = min(size.max_machines, count)
    machines = most if size.all_machines else rng.randint(min(2, most), min(most, max(2, count // 2)))
    shares = split(rng, count, machines)
    optimum = max(2 * max(shares), max(shares) * size.max_length // 2)
    reservable, jobs, reservations = set(draw_reservable(rng, machines)), [], []
    for machine, share in enumerate(shares, 1):
        pauses = rng.randint(1, min(share, _MOST_PLANTED_PAUSES)) if machine in reservable else 0
        # The last piece is always a job.
        paused = set(rng.sample(range(share + pauses - 1), pauses))
        now = 0
        for piece, length in enumerate(split(rng, optimum, share + pauses)):
            if piece in paused:
                reservations.append(Reservation(machine, now, now + length))
            else:
                jobs.append(length)
            now += length
    rng.shuffle(jobs)
    return Instance(machines, jobs, reservations), optimum


def _halves(rng: Random, size: Size, first: int, second: int) -> list[int]:
    """A yes-instance of Partition, with so many numbers on each side."""
    half = max(first, second) * rng.randint(max(1, size.max_length // 3), max(1, size.max_length // 2))
    numbers = split(rng, half, first) + split(rng, half, second)
    rng.shuffle(numbers)
    return numbers


def _even_split(rng: Random, size: Size) -> list[int]:
    return _halves(rng, size, *split(rng, draw_job_count(rng, size, 2), 2))


def partition(rng: Random, size: Size) -> Made:
    return constructions.partition(_even_split(rng, size), ratio=_NO_INSTANCE_RATIO)


def two_machine_partition(rng: Random, size: Size) -> Made:
    return constructions.two_machine_partition(_even_split(rng, size))


def alternating(rng: Random, size: Size) -> Made:
    # The reservations are shorter than the least number, so numbers far apart would take too many.
    side, padding = draw_job_count(rng, size, 2) // 2, (size.max_length + 1) // 2
    return constructions.alternating(
        [n + padding for n in _halves(rng, size, side, side)], ratio=_ALTERNATING_RATIO
    )


def _triples(rng: Random, size: Size, count: int) -> list[int]:
    """A yes-instance of 3-Partition."""
    # Each number is more than a quarter of a triple's sum, 4 × quarter + 3, and less than half of it.
    quarter = max(1, size.max_length // 2)
    numbers = [quarter + part for _ in range(count) for part in split(rng, quarter + 3, 3)]
    rng.shuffle(numbers)
    return numbers


def three_partition(rng: Random, size: Size) -> Made:
    return constructions.three_partition(_triples(rng, size, (draw_job_count(rng, size, 4) - 1) // 3))


def one_machine_three_partition(rng: Random, size: Size) -> Made:
    numbers = _triples(rng, size, draw_job_count(rng, size, 3) // 3)
    return constructions.one_machine_three_partition(numbers, ratio=_NO_INSTANCE_RATIO)


def equal_cardinality(rng: Random, size: Size) -> Made:
    side = (draw_job_count(rng, size, 3) - 1) // 2
    return constructions.equal_cardinality_partition(_halves(rng, size, side, side))


def lpt_traps(rng: Random, size: Size) -> Made:
    """Graham's worst case, alone or with all machines closing at the optimum, or a window spoilt."""
    if size.max_jobs < _GRAHAMS_FEWEST_JOBS or rng.random() < _SPOILT_WINDOW_CHANCE:
        # LPT puts the long job on the free machine, and the window takes only one of the short ones.
        short = rng.randint(2, max(2, size.max_length // 2))
        long = rng.randint(short + 1, 2 * short - 1)
        return Instance(2, [long, short, short], [Reservation(2, long, 4 * short)]), 2 * short
    most = min(size.max_machines, (size.max_jobs - 1) // 2)
    machines = most if size.all_machines else rng.randint(2, most)
    unit = rng.randint(1, max(1, size.max_length // (2 * machines - 1)))
    jobs = [unit * length for length in [machines, *2 * list(range(machines, 2 * machines))]]
    rng.shuffle(jobs)
    optimum = 3 * machines * unit
    closed = [Reservation(m, optimum, 2 * optimum) for m in range(1, machines + 1)]
    return Instance(machines, jobs, rng.choice(([], closed))), optimum
