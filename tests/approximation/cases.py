"""Seeded instances for the tests of the paper's algorithms, and the check of a guarantee."""

import random
from fractions import Fraction

from slotfit import Instance, solve
from tests.exhaustive import optimum

EPSILONS = [Fraction(1, 100), Fraction(1, 20), Fraction(1, 10), Fraction(1, 4), Fraction(1, 2), Fraction(1)]


def random_sizes(rng, count):
    """Sizes up to 10¹²: small, alike, or spread over every magnitude."""
    top = rng.choice([6, 30, 1000, 10**12])
    if rng.random() < 0.25:
        return [rng.randint(1, 10 ** rng.randint(0, 12)) for _ in range(count)]
    least = rng.choice([1, top // 3, top * 4 // 5])
    return [rng.randint(least, top) for _ in range(count)]


def random_packing_problem(seed, items=8, bins=3):
    rng = random.Random(seed)
    sizes = random_sizes(rng, rng.randint(2, items))
    sums = (sum(rng.sample(sizes, rng.randint(1, len(sizes) // 2))) for _ in range(rng.randint(1, bins)))
    return sizes, [rng.choice([total, rng.randint(total // 2, total)]) for total in sums]


def assert_valid(packing, items, bins):
    packed = [item for content in packing.bins for item in content]
    assert len(packed) == len(set(packed))
    assert packing.length == sum(items[item] for item in packed)
    for content, capacity in zip(packing.bins, bins, strict=True):
        assert sum(items[item] for item in content) <= capacity


def one_reservation(seed, machines):
    """One reservation, or now and then none, on either machine."""
    rng = random.Random(seed)
    jobs = random_sizes(rng, rng.randint(3, 7))
    start = rng.choice([sum(rng.sample(jobs, rng.randint(0, 3))), rng.randint(0, sum(jobs) // machines + 1)])
    end = start + rng.choice([1, rng.choice(jobs), sum(jobs)])
    reservations = [{"machine": rng.randint(1, machines), "start": start, "end": end}]
    return {"machines": machines, "jobs": jobs, "reservations": reservations if seed % 10 else []}


def one_free_machine(seed):
    """Up to four machines, of which the free one is in any position and all others have reservations."""
    rng = random.Random(seed)
    machines, jobs = rng.randint(1, 4), random_sizes(rng, rng.randint(3, 7))
    free, reservations = rng.randint(1, machines), []
    for machine in set(range(1, machines + 1)) - {free}:
        for _ in range(rng.randint(1, 3)):
            start = rng.choice([0, rng.choice(jobs), rng.randint(0, sum(jobs) // 2), max(jobs)])
            reservations.append({"machine": machine, "start": start, "end": start + rng.choice([1, *jobs])})
    return {"machines": machines, "jobs": jobs, "reservations": reservations}


def held_ratio(data, method, promise, **options):
    """The method's true ratio, after checking that it reports the promise, keeps it, and bounds truly."""
    result, best = solve(Instance.from_dict(data), method, **options), optimum(data)
    assert result.guarantee == promise, data
    assert result.lower_bound <= best <= result.makespan <= promise * best, (data, options)
    assert method in ("lpt", "single") or result.makespan <= promise * result.lower_bound, (data, options)
    return Fraction(result.makespan, best)
