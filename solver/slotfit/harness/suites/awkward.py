"""Families that find a scheduler's blind spots: empty and equal jobs, odd numbers, and cramped windows."""

from decimal import Decimal
from random import Random

from slotfit.harness.suites.draws import (
    Made,
    Size,
    draw_job_count,
    draw_lengths,
    draw_machine_count,
    draw_reservable,
    draw_reservations,
)
from slotfit.instance.instance import Instance
from slotfit.instance.reservation import Reservation

_MOST_DECIMAL_PLACES = 3
_EXTRA_DIGITS = (6, 18)  # the fewest and the most; the most pass both a float's 53 bits and 64
_MOST_TOUCHING = 4  # reservations in one chain
_MOST_DISTINCT_LENGTHS = 3
# In a real log most jobs are brief, many run into a round time limit, and the rest spread widely.
_BRIEF_CHANCE, _AT_LIMIT_CHANCE = 0.4, 0.5
_LIMITS = (1, 2, 4, 8, 24)  # in multiples of the longest brief job


def _with_reservations(rng: Random, size: Size, jobs: list[int], longest: int) -> Made:
    machines = draw_machine_count(rng, size)
    return Instance(machines, jobs, draw_reservations(rng, machines, sum(jobs), longest)), None


def no_jobs(rng: Random, size: Size) -> Made:
    machines = draw_machine_count(rng, size)
    reservations = draw_reservations(rng, machines, size.max_length, size.max_length)
    return Instance(machines, [], rng.choice(([], reservations))), 0


def zeros(rng: Random, size: Size) -> Made:
    """At least one job takes no time, and perhaps all. So may a reservation."""
    machines, jobs = draw_machine_count(rng, size), draw_lengths(rng, size)
    for job in rng.sample(range(len(jobs)), rng.choice((1, rng.randint(1, len(jobs))))):
        jobs[job] = 0
    reservations = draw_reservations(rng, machines, sum(jobs), size.max_length)
    moment = rng.randint(0, sum(jobs) // machines)
    empty = rng.choice(([], [Reservation(rng.randint(1, machines), moment, moment)]))
    return Instance(machines, jobs, reservations + empty), None


def decimals(rng: Random, size: Size) -> Made:
    """Tenths to thousandths, most of which no float holds."""
    machines, jobs = draw_machine_count(rng, size), draw_lengths(rng, size)
    whole = Instance(machines, jobs, draw_reservations(rng, machines, sum(jobs), size.max_length))
    places = rng.randint(1, _MOST_DECIMAL_PLACES)

    def shifted(number: int) -> Decimal:
        return Decimal(f"{number}e-{places}")

    spans = [
        Reservation(m + 1, shifted(start), shifted(end)) for m, start, end in whole._discrete.given_ticks
    ]
    return Instance(machines, list(map(shifted, jobs)), spans), None


def touching(rng: Random, size: Size) -> Made:
    """Chains of reservations that touch, overlap, nest, coincide or leave one tick, in any order."""
    machines, jobs = draw_machine_count(rng, size), draw_lengths(rng, size)
    reservations = []
    for machine in draw_reservable(rng, machines) or [1]:
        start = rng.choice((0, rng.choice(jobs), rng.randint(0, sum(jobs) // machines)))
        for _ in range(rng.randint(2, _MOST_TOUCHING)):
            end = start + rng.randint(1, size.max_length)
            reservations += rng.choice((1, 1, 2)) * [Reservation(machine, start, end)]
            start = rng.choice((end, end, end + 1, rng.randint(start, end)))
    rng.shuffle(reservations)
    return Instance(machines, jobs, reservations), None


def equal_jobs(rng: Random, size: Size) -> Made:
    lengths = [rng.randint(1, size.max_length) for _ in range(rng.randint(1, _MOST_DISTINCT_LENGTHS))]
    return _with_reservations(rng, size, [rng.choice(lengths) for _ in range(size.max_jobs)], size.max_length)


def tight_windows(rng: Random, size: Size) -> Made:
    """Early windows that one job fills, or just misses. A presolve can use up every window or every job."""
    machines, jobs = draw_machine_count(rng, size), draw_lengths(rng, size)
    slacks = rng.choice(((0,), (0, 0, 1, -1)))
    free_from, reservations = [0] * machines, []
    for length in rng.sample(jobs, rng.choice((len(jobs), rng.randint(1, len(jobs))))):
        machine = rng.randrange(machines)
        closes = free_from[machine] + length + rng.choice(slacks)
        free_from[machine] = closes + rng.randint(1, size.max_length)
        reservations.append(Reservation(machine + 1, closes, free_from[machine]))
    # Half of the time, the machines offer nothing but those windows for long.
    reopening = rng.choice((0, max(free_from) + sum(jobs)))
    reservations += [Reservation(m, at, reopening) for m, at in enumerate(free_from, 1) if at < reopening]
    return Instance(machines, jobs, reservations), None


def lumpy(rng: Random, size: Size) -> Made:
    def length() -> int:
        if rng.random() < _BRIEF_CHANCE:
            return rng.randint(1, rng.randint(1, size.max_length))
        limit = size.max_length * rng.choice(_LIMITS)
        return limit + rng.randint(0, 1) if rng.random() < _AT_LIMIT_CHANCE else rng.randint(1, limit)

    jobs = [length() for _ in range(draw_job_count(rng, size))]
    return _with_reservations(rng, size, jobs, max(jobs))


def digits(rng: Random, size: Size) -> Made:
    """Long numbers, which either differ throughout or only in their last digit."""
    factor = 10 ** rng.randint(*_EXTRA_DIGITS)
    noise = rng.choice((factor, 10))
    jobs = [length * factor + rng.randrange(noise) for length in draw_lengths(rng, size)]
    return _with_reservations(rng, size, jobs, size.max_length * factor)
