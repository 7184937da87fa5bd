import random
from collections import Counter
from itertools import combinations

from slotfit_formulations import time_indexed
from slotfit_formulations.time_indexed import Shop, allowed_starts


def test_the_starts_are_exactly_those_of_jobs_run_longest_first():
    for seed in range(200):
        rng = random.Random(seed)
        jobs = sorted(rng.choices(range(1, 9), k=rng.randint(1, 7)), reverse=True)
        start, end, horizon = sorted(rng.sample(range(40), 3))
        expected = {
            (0, opens + sum(run[:-1]), run[-1])
            for opens, closes in [(0, start), (end, horizon)]
            for size in range(1, len(jobs) + 1)
            for run in combinations(jobs, size)
            if opens + sum(run) <= closes
        }
        shop = Shop(Counter(jobs), [[(start, end), (horizon + 3, horizon + 4)]], 0, horizon)
        assert sorted(allowed_starts(shop)) == sorted(expected)


def test_every_number_of_threads_searches_with_the_full_lp():
    alone, several = (time_indexed._solver(threads, 0, 1).parameters for threads in (1, 2))
    assert (alone.linearization_level, alone.add_lp_constraints_lazily) == (2, False)
    assert (list(several.subsolvers), several.num_full_subsolvers) == (["max_lp"], 1)
